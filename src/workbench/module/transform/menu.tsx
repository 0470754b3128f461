/** The catalogue at the selected code: what applies, with its law, and why the rest do not. */
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { effectsOf } from "../../../analysis/tree/effects.ts";
import { Scope } from "../../../analysis/tree/scope.ts";
import { catalogue } from "../../../transform/catalogue.ts";
import { type Applied, applyStep } from "../../../transform/derivation/replay.ts";
import { type Refusal, refuse, type Transformation } from "../../../transform/transformation.ts";
import type { Block } from "../../../wsl/ast.ts";
import type { Layout } from "../../../wsl/layout.ts";
import type { Position } from "../../../wsl/positions.ts";
import { Selectable } from "../../model/selection.ts";
import { painted } from "../../parts/browser.ts";
import { Button, counted, Empty, Filter, matches, messageOf, sentence } from "../../parts/controls.tsx";
import { Evidence } from "../evidence.tsx";

type Props = Readonly<{
  program: Block;
  position: Position | undefined;
  layout: Layout | undefined;
  /** How many later steps a new one would take the place of. */
  replaced: number;
  onPreview: (applied: Applied | undefined) => void;
  onApply: (applied: Applied) => void;
}>;

type Result = Applied | Refusal;
type Attempt = (transformation: Transformation, data: string) => Result;

/** The catalogue's sentences are Markdown, with code between back quotes. */
const withCode = (text: string): (string | JSX.Element)[] =>
  text.split("`").map((part, index) => (index % 2 === 0 ? part : <code key={index}>{part}</code>));

/** How long to go on trying before the browser has a turn. */
const TURN_MS = 150;

/** In a program of more lines, those that analyse all of it are tried only on request. */
const MOST_LINES = 1000;

/** Tries transformations a little at a time. */
function useResults(
  attempt: Attempt | undefined,
  wanted: readonly Transformation[],
): ReadonlyMap<Transformation, Result> {
  const results = useMemo(() => new Map<Transformation, Result>(), [attempt]);
  const [, redraw] = useState({});
  useLayoutEffect(() => {
    let isCurrent = true;
    async function tryAll(one: Attempt): Promise<void> {
      await painted();
      let turnEnds = performance.now() + TURN_MS;
      for (const transformation of wanted.filter((it) => !results.has(it))) {
        if (performance.now() > turnEnds) {
          redraw({});
          await painted();
          turnEnds = performance.now() + TURN_MS;
        }
        if (!isCurrent) return;
        results.set(transformation, one(transformation, ""));
      }
      redraw({});
    }
    if (attempt) void tryAll(attempt);
    return () => {
      isCurrent = false;
    };
  }, [attempt, wanted, results]);
  return results;
}

const QUICK = catalogue.filter(({ slow }) => !slow);

type Group = Result["kind"] | "waiting";

/** One that takes data, and has refused for want of them, has not yet been given its chance. */
const groupOf = (result: Result, data: string | undefined): Group =>
  result.kind === "refused" && data && /\bdata\b(?! exception)/.test(result.reason) ? "waiting" : result.kind;

export function Menu({ program, position, layout, replaced, onPreview, onApply }: Props): JSX.Element {
  const [filter, setFilter] = useState("");
  const attempt = useMemo((): Attempt | undefined => {
    if (!position) return undefined;
    return (transformation, data) => {
      try {
        return applyStep(program, { name: transformation.name, position, data }, { layout });
      } catch (error) {
        return refuse(`it failed, which is a fault in Unspool: ${messageOf(error)}`);
      }
    };
  }, [program, position, layout]);
  const [thorough, setThorough] = useState<Readonly<{ attempt?: Attempt }>>({});
  const isSmall = Selectable.of(program).listing.rows.length <= MOST_LINES;
  const wanted = isSmall || thorough.attempt === attempt ? catalogue : QUICK;
  const results = useResults(attempt, wanted);
  // The effects of procedures are kept once known, so find them while the user is still choosing.
  useEffect(() => void (position || effectsOf(program, Scope.of(layout))), [program]);
  const [opened, setOpened] = useState<Readonly<{ transformation: Transformation; attempt: Attempt }>>();

  const entries = (group: Group): JSX.Element[] =>
    [...results]
      .filter(
        ([{ name, summary, data }, result]) =>
          groupOf(result, data) === group && matches(filter, name, name.replaceAll("_", " "), summary),
      )
      .map(([transformation, result]) => {
        const isOpen = opened?.transformation === transformation && opened.attempt === attempt;
        const toggle = (): void => setOpened(isOpen || !attempt ? undefined : { transformation, attempt });
        return (
          <li key={transformation.name} class={isOpen ? "open" : undefined}>
            <button type="button" class="row entry" aria-expanded={isOpen} onClick={toggle}>
              <span class="title">{transformation.name.replaceAll("_", " ")}</span>
              <span class="hint">
                {result.kind === "refused" && group === "refused" && !isOpen
                  ? sentence(result.reason)
                  : withCode(transformation.summary)}
              </span>
            </button>
            {isOpen && <Offer {...{ ...opened, result, replaced, onPreview, onApply }} />}
          </li>
        );
      });
  const [applying, waiting, refused] = [entries("applied"), entries("waiting"), entries("refused")];
  const isBusy = !!attempt && results.size < wanted.length;
  return (
    <section class="pane" aria-label="Transformations" aria-busy={isBusy}>
      <header class="bar">
        <Filter label="Filter the transformations" value={filter} onChange={setFilter} />
      </header>
      {attempt ? (
        <div class="scroll">
          <h2 class="label">
            Apply here <span class="count">{isBusy ? "…" : applying.length || "none"}</span>
          </h2>
          <ul class="rows" aria-label="Apply here">
            {applying}
          </ul>
          {waiting.length > 0 && (
            <h2 class="label">
              May apply, given data <span class="count">{waiting.length}</span>
            </h2>
          )}
          <ul class="rows" aria-label="May apply">
            {waiting}
          </ul>
          {wanted === QUICK && (
            <p class="more">
              <Button onClick={() => setThorough({ attempt })}>Try {catalogue.length - QUICK.length} more</Button>
              They analyse the whole program, which takes a while.
            </p>
          )}
          <h2 class="label">
            Do not apply, and why <span class="count">{isBusy ? "…" : refused.length || "none"}</span>
          </h2>
          <ul class="rows refused" aria-label="Do not apply">
            {refused}
          </ul>
        </div>
      ) : (
        <Empty title="Select a statement">
          Click a line of the program, to see which of the {catalogue.length} transformations apply there.
        </Empty>
      )}
    </section>
  );
}

type OfferProps = Pick<Props, "replaced" | "onPreview" | "onApply"> &
  Readonly<{ transformation: Transformation; attempt: Attempt; result: Result }>;

const TYPING_PAUSE_MS = 250;

function Offer({ transformation, attempt, result: plain, replaced, onPreview, onApply }: OfferProps): JSX.Element {
  const [data, setData] = useState("");
  const [tried, setTried] = useState({ data, result: plain });
  const { result } = tried;
  const panel = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => panel.current?.parentElement?.scrollIntoView({ block: "nearest" }), []);
  useEffect(() => {
    if (data === tried.data) return;
    const timer = setTimeout(() => setTried({ data, result: attempt(transformation, data) }), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [data, tried]);
  useLayoutEffect(() => {
    onPreview(result.kind === "applied" ? result : undefined);
    return () => onPreview(undefined);
  }, [result]);

  return (
    <div class="offer" ref={panel}>
      {transformation.law && <pre class="law">{transformation.law}</pre>}
      {transformation.data && (
        <label class="labelled">
          <span class="hint">Data: {withCode(transformation.data)}</span>
          <textarea
            rows={1 + data.split("\n").length}
            spellcheck={false}
            value={data}
            onInput={(event) => setData(event.currentTarget.value)}
          />
        </label>
      )}
      {result.kind === "refused" ? (
        <p class="refusal" role="status">
          {sentence(result.reason)}.
        </p>
      ) : (
        <>
          {result.step.assumptions.slice(0, 3).map(({ message }, index) => (
            <p key={index} class="hint">
              Assuming that {message}.
            </p>
          ))}
          <p class="actions">
            <Button look="primary" disabled={data !== tried.data} onClick={() => onApply(result)}>
              Apply
            </Button>
            <Evidence kind={result.step.evidence} />
            <span class="hint">
              {result.step.relation}
              {replaced > 0 && `; replaces ${counted(replaced, "later step")}`}
            </span>
          </p>
        </>
      )}
    </div>
  );
}
