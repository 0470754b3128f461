/** `unspool replay`. The steps are told on standard error, and the last program is printed. */
import { dirname, relative, resolve } from "node:path";
import { identityOf, readText, writeText } from "../../host/files.ts";
import { prover } from "../../host/prover.ts";
import { type Derivation, parseDerivation, printDerivation } from "../../transform/derivation/file.ts";
import { type Applied, replay } from "../../transform/derivation/replay.ts";
import type { CheckedStep, Step } from "../../transform/step.ts";
import { EVIDENCE, RELATIONS } from "../../transform/transformation.ts";
import type { Block } from "../../wsl/ast.ts";
import { parseLayout } from "../../wsl/layout-file.ts";
import { InputError } from "../../wsl/note.ts";
import { listOrigins, withOrigins } from "../../wsl/origins.ts";
import { parse } from "../../wsl/parser.ts";
import { print } from "../../wsl/printer.ts";
import { EXIT, plural, say, warn } from "../output.ts";

type Options = Readonly<{ from?: string; steps?: string; record?: string }>;

export function main(file: string, options: Options): number {
  const derivation = parseDerivation(readText(file), file);
  const pathOf = (name: string): string => relative(".", resolve(options.from ?? dirname(file), name)) || ".";
  const read = (name: string): Block => parse(readText(pathOf(name)), pathOf(name));
  const layoutPath = derivation.layout && pathOf(derivation.layout);
  const layout = layoutPath ? parseLayout(readText(layoutPath), layoutPath) : undefined;
  const start = placed(read(derivation.start), derivation);
  if (options.steps !== undefined && !/^\d+$/.test(options.steps))
    throw new InputError(`--steps needs a whole number, not ${JSON.stringify(options.steps)}`);
  const written = derivation.steps.slice(0, Number(options.steps ?? Infinity));

  const { program, steps, stopped } = replay(start, written, { layout, prover, read, observe: tell });
  if (stopped) {
    const step = heading(written[steps.length] as Step);
    warn(`unspool: ${file}: step ${steps.length + 1}, ${step}, does not hold: ${stopped.reason}`);
    warn(`(--steps ${steps.length} prints the program that it was given)`);
    return EXIT.badInput;
  }
  say(print(program));
  warn(verdict(steps));
  if (options.record) record({ ...derivation, steps }, options.record, file, pathOf);
  return EXIT.ok;
}

function placed(program: Block, { start, origins }: Derivation): Block {
  if (!origins) return program;
  if (origins.length === listOrigins(program).length) return withOrigins(program, origins);
  warn(`unspool: ${start} has gained or lost statements since the derivation was written, so its origins are ignored`);
  return program;
}

const heading = ({ name, position }: Step): string => (position.length > 0 ? `${name} at ${position}` : name);

function tell({ step }: Applied, number: number): void {
  warn(`${`${number}`.padStart(3)}. ${heading(step)}: ${step.relation}, ${step.evidence}`);
  for (const { line, message } of step.assumptions)
    warn(`       assuming${line > 0 ? `, at line ${line}` : ""}: ${message}`);
}

function verdict(steps: readonly CheckedStep[]): string {
  const counts = EVIDENCE.flatMap((kind) => {
    const count = steps.filter(({ evidence }) => evidence === kind).length;
    return count > 0 ? [`${count} ${kind === "law" ? "by law" : kind}`] : [];
  });
  const weakest = RELATIONS.findLast((kind) => steps.some(({ relation }) => relation === kind)) ?? "equivalence";
  const assumptions = steps.reduce((count, step) => count + step.assumptions.length, 0);
  const assumed = assumptions > 0 ? plural(assumptions, "assumption") : "nothing assumed";
  return `${plural(steps.length, "step")} checked: ${[...counts, assumed].join(", ")}. In all: ${weakest}.`;
}

/** Writes the derivation again, naming its files as they are seen from the new place. */
function record(derivation: Derivation, target: string, source: string, pathOf: (name: string) => string): void {
  const { start, layout, steps } = derivation;
  const named = [start, layout, ...steps.map(({ gives }) => gives)].flatMap((name) => (name ? [pathOf(name)] : []));
  const identity = identityOf(target);
  if (identity && [source, ...named].some((path) => identityOf(path) === identity))
    throw new InputError(`${target} is an input, and will not be overwritten`);
  const moved = (name: string): string => relative(dirname(target), pathOf(name));
  writeText(
    target,
    printDerivation({
      ...derivation,
      start: moved(start),
      layout: layout && moved(layout),
      steps: steps.map((step) => ({ ...step, gives: step.gives && moved(step.gives) })),
    }),
  );
}
