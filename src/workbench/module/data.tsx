/** The fields: the type of each, who reads and writes it, and its slice. */
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { sliceField } from "../../transform/slicing/field.ts";
import { SLICE_ASSUMPTION } from "../../transform/slicing/slice.ts";
import type { Block } from "../../wsl/ast.ts";
import type { Field, Layout } from "../../wsl/layout.ts";
import { type Access, describeType, type FieldEntry, FieldUses, fieldEntries, type Use } from "../model/fields.ts";
import { painted } from "../parts/browser.ts";
import { Button, counted, Empty, Filter, figure, matches, messageOf, sentence, useFirst } from "../parts/controls.tsx";
import type { ViewProps } from "./focus.ts";
import { LevelPane } from "./level-pane.tsx";

const linesOf = (uses: readonly Use[], wanted?: Access): number[] =>
  [...new Set(uses.flatMap(({ access, origin }) => (!wanted || access === wanted ? origin : [])))].sort(
    (a, b) => a - b,
  );

export function FieldsView(props: ViewProps): JSX.Element {
  const { module, point } = props;
  const layout = module.layout as Layout;
  const entries = useMemo(() => fieldEntries(layout), [layout]);
  const uses = useMemo(() => new FieldUses(layout, module.has("structured") ? module.routines : []), [layout, module]);
  const [filter, setFilter] = useState("");
  const [chosen, setChosen] = useState<FieldEntry>();
  const [shown, more] = useFirst(entries.filter(({ path, field }) => matches(filter, path, field.type, field.remark)));
  const count = (entry: FieldEntry, access: Access): number | string =>
    new Set(uses.of(entry).flatMap((use) => (use.access === access ? `${use.origin}` : []))).size || "–";

  const table = useRef<HTMLTableElement>(null);
  // The details take room from the table.
  useLayoutEffect(() => table.current?.querySelector(".chosen")?.scrollIntoView({ block: "nearest" }), [chosen]);

  function choose(entry: FieldEntry): void {
    setChosen(entry);
    point([entry.field.line, ...entry.field.usedAt, ...linesOf(uses.of(entry))]);
  }
  return (
    <div class="split">
      <section class="pane" aria-label="Fields">
        <header class="bar">
          <Filter label="Filter by name, type or remark" value={filter} onChange={setFilter} />
          <span class="hint end">{counted(entries.length, "field")}</span>
        </header>
        <div class="scroll">
          <table class="grid choosable" ref={table}>
            <thead>
              <tr>
                <th>Field</th>
                <th>Type</th>
                {["Bytes", ...(uses.areUnknown ? [] : ["Reads", "Writes"])].map((title) => (
                  <th key={title} class="number">
                    {title}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {shown.map((entry) => (
                <tr
                  key={`${entry.mapped} ${entry.path}`}
                  class={entry === chosen ? "chosen" : undefined}
                  onClick={() => choose(entry)}
                >
                  <th scope="row" style={{ paddingLeft: `${16 + (filter ? 0 : 16 * entry.depth)}px` }}>
                    <button type="button" class="name">
                      {filter ? entry.path : entry.field.name}
                    </button>
                  </th>
                  <td>
                    {describeType(entry.field)}
                    {entry.mapped && entry.depth === 0 && " (DSECT)"}
                  </td>
                  <td class="number">{figure(entry.length)}</td>
                  {!uses.areUnknown && <td class="number">{count(entry, "read")}</td>}
                  {!uses.areUnknown && <td class="number">{count(entry, "write")}</td>}
                </tr>
              ))}
            </tbody>
          </table>
          {more}
          {shown.length === 0 && <Empty title={filter ? "No field matches" : "The module declares no fields"} />}
        </div>
        {chosen ? (
          <Details key={chosen.path} {...props} entry={chosen} uses={uses.areUnknown ? undefined : uses.of(chosen)} />
        ) : (
          <footer class="bar hint">Choose a field to see who reads and writes it, and its slice.</footer>
        )}
      </section>
      <LevelPane {...props} label="Code" first="assembler" />
    </div>
  );
}

const ACCESSES = [
  ["write", "Written by"],
  ["read", "Read by"],
  ["address", "Address taken by"],
] as const;

function caveat({ usedAt }: Field, uses: readonly Use[] | undefined): string | undefined {
  if (!uses) return "Who reads and writes it is not known, since the WSL names no field.";
  if (uses.length > 0 || usedAt.length === 0) return undefined;
  return "The source names it, and the structured WSL does not: restructuring has removed it, or reaches it by a pointer.";
}

function Details({
  entry,
  uses,
  module,
  point,
}: ViewProps & Readonly<{ entry: FieldEntry; uses: readonly Use[] | undefined }>): JSX.Element {
  const { field, path } = entry;
  const [said, setSaid] = useState<string>();
  async function markSlice(program: Block, layout: Layout): Promise<void> {
    setSaid("Slicing…");
    await painted();
    try {
      const { lines, definitions } = sliceField(program, layout, path);
      point([...lines, ...definitions]);
      const found =
        lines.length > 0
          ? `${counted(lines.length, "line")} of code can affect its values`
          : "No statement of the structured WSL sets it";
      setSaid(`${found}. ${sentence(SLICE_ASSUMPTION.message)}.`);
    } catch (error) {
      setSaid(`It has no slice: ${messageOf(error)}.`);
    }
  }
  const program = module.program("structured");
  const chips = (lines: readonly number[]): JSX.Element[] =>
    lines.map((line) => (
      <Button key={line} look="link" onClick={() => point([line])}>
        {line}
      </Button>
    ));
  const byRoutine = (uses: readonly Use[], access: Access): JSX.Element[] =>
    Array.from(new Set(uses.filter((use) => use.access === access).map(({ routine }) => routine)), (routine) => (
      <span key={routine} class="lines">
        <code>{routine}</code>
        {chips(
          linesOf(
            uses.filter((use) => use.routine === routine),
            access,
          ),
        )}
      </span>
    ));
  return (
    <aside class="details" aria-label="The chosen field">
      <header>
        <h2>
          <code>{path}</code>
        </h2>
        <span class="hint">{field.remark}</span>
        <span class="end" />
        {program && <Button onClick={() => markSlice(program, module.layout as Layout)}>Mark its slice</Button>}
      </header>
      <p class="hint" role="status">
        {said ?? caveat(field, uses)}
      </p>
      <dl>
        <dt>Declared at</dt>
        <dd>
          <span class="lines">{chips([field.line])}</span>
          {field.initialised && <span class="hint">with a first value</span>}
        </dd>
        {uses &&
          ACCESSES.map(([access, title]) => {
            const users = byRoutine(uses, access);
            return (
              (users.length > 0 || access !== "address") && (
                <div key={access}>
                  <dt>{title}</dt>
                  <dd>{users.length > 0 ? users : <span class="hint">no statement that names it</span>}</dd>
                </div>
              )
            );
          })}
        <dt>Named in the source at</dt>
        <dd>
          {field.usedAt.length > 0 ? (
            <span class="lines">{chips(field.usedAt)}</span>
          ) : (
            <span class="hint">no line</span>
          )}
        </dd>
      </dl>
    </aside>
  );
}
