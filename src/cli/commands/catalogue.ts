/** `unspool catalogue`: lists the transformations, describes one, or tells which apply at a place. */
import { isFile } from "../../host/files.ts";
import { isWsl } from "../../host/programs.ts";
import { prover } from "../../host/prover.ts";
import { type Attempt, attemptsAt, families, transformationNamed } from "../../transform/catalogue.ts";
import type { Transformation } from "../../transform/transformation.ts";
import type { Block } from "../../wsl/ast.ts";
import { InputError } from "../../wsl/note.ts";
import { forEachPosition } from "../../wsl/positions.ts";
import { printLines } from "../../wsl/printer.ts";
import { sameBlock } from "../../wsl/statements.ts";
import { EXIT, say } from "../output.ts";
import { type PlaceOptions, readPlace } from "../place.ts";

type Options = PlaceOptions & Readonly<{ all?: boolean; positions?: boolean; json?: boolean }>;

const sayJson = (value: unknown): void => say(JSON.stringify(value, undefined, 2));

function columns(rows: readonly (readonly [string, string])[], indent = ""): string {
  const width = rows.reduce((most, [first]) => Math.max(most, first.length), 0);
  return rows.map(([first, second]) => `${indent}${first.padEnd(width)}  ${second}`.trimEnd()).join("\n");
}

const summaries = (transformations: readonly Transformation[]): string =>
  columns(
    transformations.map(({ name, summary }) => [name, summary]),
    "  ",
  );

const entryOf = ({ name, summary, law, data, relation }: Transformation): object => ({
  name,
  summary,
  law,
  data,
  relation,
});

export async function main(subject: string | undefined, options: Options): Promise<number> {
  const { at, line, data, layout, all, positions, json } = options;
  if (subject !== undefined && (isWsl(subject) || isFile(subject))) await ofPlace(subject, options);
  else if ([at, line, data, layout, all, positions].some((option) => option !== undefined))
    throw new InputError("these options are for a place in a program: give a WSL file");
  else if (subject !== undefined) describe(transformationNamed(subject), json);
  else if (json)
    sayJson(
      families.flatMap(({ title, transformations }) =>
        transformations.map((it) => ({ ...entryOf(it), family: title })),
      ),
    );
  else say(families.map(({ title, transformations }) => `${title}\n${summaries(transformations)}`).join("\n\n"));
  return EXIT.ok;
}

function describe(transformation: Transformation, json: boolean | undefined): void {
  const { name, summary, law, data, relation } = transformation;
  const parts = [`${name} (${relation})`, summary, law?.replace(/^/gm, "    "), data && `Data: ${data}`];
  if (json) sayJson(entryOf(transformation));
  else say(parts.filter(Boolean).join("\n\n"));
}

async function ofPlace(file: string, options: Options): Promise<void> {
  const { program, ...request } = await readPlace(file, options);
  if (options.positions) return listPositions(program, options.json);
  const whyNot = ({ outcome }: Attempt): string | undefined =>
    outcome.kind === "refused" ? outcome.reason : sameBlock(outcome.node, program) ? "it changes nothing" : undefined;
  const attempts = attemptsAt(program, { ...request, prover }).map((it) => ({
    ...it.transformation,
    reason: whyNot(it),
  }));
  if (options.json)
    return sayJson({
      position: request.position,
      transformations: attempts.map(({ name, reason }) => ({ name, applies: !reason, reason })),
    });
  const place = request.position.length > 0 ? `at ${request.position}` : "to the whole program";
  const applying = attempts.filter(({ reason }) => !reason);
  say(applying.length > 0 ? `These apply ${place}:\n${summaries(applying)}` : `None applies ${place}.`);
  if (options.all)
    say(
      `\nThese do not:\n${columns(
        attempts.flatMap(({ name, reason }) => (reason ? [[name, reason]] : [])),
        "  ",
      )}`,
    );
}

function listPositions(program: Block, json: boolean | undefined): void {
  const positions = new Map<unknown, string>();
  forEachPosition(program, (node, position) => positions.set(node, `${position}`));
  const rows = printLines(program).map(({ text, node }): [string, string] => {
    const position = positions.get(node) ?? "";
    positions.delete(node);
    return [position, text];
  });
  if (json) sayJson(rows.map(([position, text]) => ({ position, text })));
  else say(columns(rows));
}
