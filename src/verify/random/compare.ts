/** Runs a random program on the emulator and at a lifted level, and shrinks it if the two differ. */
import { assemble } from "../../hlasm/assemble.ts";
import type { Module } from "../../hlasm/module.ts";
import { recordDataSet } from "../../machine/system/data-sets/data-set.ts";
import { liftedProgram } from "../../machine/system/lifted.ts";
import type { Program } from "../../machine/system/program.ts";
import { type Behaviour, run } from "../../machine/system/run.ts";
import type { Level } from "../../pipeline.ts";
import { assembledProgram } from "../../programs.ts";
import { restructure } from "../../restructure/restructure.ts";
import { translate } from "../../translate/translate.ts";
import type { Block } from "../../wsl/ast.ts";
import { codePage } from "../../wsl/code-page.ts";
import { hexOf } from "../../wsl/hex.ts";
import { INPUT_LENGTH } from "./data.ts";
import { type Piece, shrink, sourceOf } from "./piece.ts";
import { INPUT_DD, OUTPUT_DD, randomProgram } from "./program.ts";

/** Gives the program to set against the emulator, or the reason why there is none. */
export type Lifter = (module: Module) => Program | Runner | string;

type Seen = Pick<Behaviour, "ending" | "records">;

/** Runs, on some records, what is not a `Program`. */
type Runner = (records: readonly string[]) => Seen;

export type Verdict = Readonly<
  | { kind: "same"; ending: string }
  /** `what` names the sort of difference, which shrinking keeps. */
  | { kind: "different"; what: string; detail: string }
  /** It does not assemble, or the emulator cannot finish it: a fault of the generator, or a cut too far. */
  | { kind: "invalid"; detail: string }
>;

const MOST_STEPS = 5_000_000;

export const liftingTo =
  (level: Exclude<Level, "spec">): Lifter =>
  (module) => {
    const { program: raw, layout, complete, findings } = translate(module);
    if (complete) return liftedProgram(level, level === "raw" ? raw : restructure(raw, layout).program, layout);
    return findings.flatMap(({ code, message }) => (code === "self-modifying" ? [] : message)).join("; ");
  };

function behaviourOf(program: Program | Runner, input: readonly string[]): Seen {
  const records = input.map((line) => codePage().encode(line.padEnd(INPUT_LENGTH)));
  if (typeof program === "function") return program(records);
  return run([program], {
    dataSets: new Map([[INPUT_DD, recordDataSet(records)]]),
    keepOutput: true,
    maxSteps: MOST_STEPS,
  });
}

const endingOf = ({ ending }: Seen): string =>
  ending.kind === "failure" ? `failure: ${ending.message}` : `${ending.kind} ${ending.code}`;

export const compare = (program: Piece, input: readonly string[], lift: Lifter): Verdict =>
  compareSource(sourceOf(program), input, lift);

function compareSource(text: string, input: readonly string[], lift: Lifter): Verdict {
  const [module] = assemble({ file: "random.asm", text });
  const fault = module?.diagnostics[0];
  if (!module || fault) return { kind: "invalid", detail: `line ${fault?.line}: ${fault?.message}` };
  const expected = behaviourOf(assembledProgram("random.asm", module), input);
  if (expected.ending.kind === "failure") return { kind: "invalid", detail: expected.ending.message };

  const lifted = lift(module);
  if (typeof lifted === "string") return { kind: "different", what: "not lifted", detail: lifted };
  const actual = behaviourOf(lifted, input);
  const ending = endingOf(expected);
  if (endingOf(actual) !== ending)
    return {
      kind: "different",
      what: actual.ending.kind,
      detail: `the emulator gives ${ending}, and the lifted program ${endingOf(actual)}`,
    };

  const [wanted, written] = [expected.records.get(OUTPUT_DD) ?? [], actual.records.get(OUTPUT_DD) ?? []];
  for (let index = 0; index < Math.max(wanted.length, written.length); index++) {
    if (wanted[index] === written[index]) continue;
    const detail = `record ${index + 1}\n  emulator ${hexOf(wanted[index] ?? "")}\n  lifted   ${hexOf(written[index] ?? "")}`;
    return { kind: "different", what: "records", detail };
  }
  return { kind: "same", ending };
}

export type Trial = Readonly<{ verdict: Verdict; source: string; input: readonly string[] }>;

/** Where there is a difference, the source is that of the shrunk program. */
export function trySeed(seed: number, lift: Lifter, shrinks = true): Trial {
  const { program, input } = randomProgram(seed);
  const verdict = compare(program, input, lift);
  if (verdict.kind !== "different" || !shrinks) return { verdict, source: sourceOf(program), input };
  const smallest = shrink(program, (candidate) => {
    const again = compare(candidate, input, lift);
    return again.kind === "different" && again.what === verdict.what;
  });
  return { verdict: compare(smallest, input, lift), source: sourceOf(smallest), input };
}

/** Checks behaviour after every step of restructuring, and names the first step after which it differs. */
export function stepAtFault(source: string, input: readonly string[]): string | undefined {
  const [module] = assemble({ file: "random.asm", text: source }) as [Module];
  const { program: raw, layout } = translate(module);
  const stages: [string, Block][] = [["translation", raw]];
  restructure(raw, layout, ({ name }, program) => stages.push([`step ${stages.length}, ${name}`, program]));
  const differs = (program: Block): boolean =>
    compareSource(source, input, () => liftedProgram("step", program, layout)).kind === "different";
  return stages.find(([, program]) => differs(program))?.[0];
}
