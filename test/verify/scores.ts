/**
 * Scores a search by the seeded faults that its inputs catch. A fault changes behaviour if there is a witness: an input
 * on which it differs from the original. No witness comes from the search that is scored.
 */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runtimeFiles } from "../../src/host/c-runtime.ts";
import { CBuild } from "../../src/host/verify/c-level.ts";
import { asProgram, Checker, type Runner, runnerOf } from "../../src/verify/check.ts";
import { type Input, PARM, type Subject, withRecords } from "../../src/verify/input.ts";
import type { Trial } from "../../src/verify/trial.ts";
import { Dice } from "../../src/wsl/dice.ts";
import { InputError } from "../../src/wsl/note.ts";
import { parse } from "../../src/wsl/parser.ts";
import { C, type Fault, faultsIn, type Language, WSL } from "./faults.ts";
import { recordedInputs, type Sample, trialOf } from "./programs.ts";

export type Trials = Readonly<Record<"scored" | "witnesses", Trial>>;
export type Scored = Readonly<{ name: string; fault: Fault; witnessed: boolean; caught: boolean }>;

const BLIND_VARIANTS = 300;

/** Changes that know nothing of the program: to a byte, to a stretch of bytes, and to the order of records. */
function blindVariants(inputs: readonly Input[], count: number): Input[] {
  const dice = new Dice(0);
  function varied(input: Input): Input {
    const [name, records = []] = dice.pick([...input].filter(([it, { length }]) => it !== PARM && length > 0)) ?? [];
    if (name === undefined) return input;
    const index = dice.between(0, records.length - 1);
    const [record, other] = [records[index] as string, dice.pick(records)];
    const at = dice.between(0, Math.min(record.length, dice.pick([20, 80])) - 1);
    const put = (bytes: string): readonly string[] =>
      records.with(index, (record.slice(0, at) + bytes + record.slice(at + bytes.length)).slice(0, record.length));
    const changed = dice.pick([
      () => put(String.fromCharCode((record.charCodeAt(at) + dice.pick([1, -1, 16, -16])) & 255)),
      () => put(String.fromCharCode(dice.pick([0, 0x40, 0x99, 0xf0, 0xf9, 0xff])).repeat(dice.between(1, 4))),
      () => put(other.substr(at, dice.between(1, 12))),
      () => records.toSpliced(index, 1),
      () => records.toSpliced(index, 0, other),
    ])();
    return withRecords(input, name, changed);
  }
  return dice.times(count, count, () =>
    dice.times(1, 4, () => varied).reduce((input, change) => change(input), dice.pick(inputs)),
  );
}

/** The program's recorded inputs, blind changes to them, and what a search of `runs` runs finds from another seed. */
export function witnessesFor(sample: Sample, scored: Trial, runs: number): Trial {
  const recorded = recordedInputs(sample, scored);
  const found = trialOf(sample, { seed: scored.limits.seed + 1, runs }).runs.map(({ input }) => input);
  const inputs = [...recorded, ...blindVariants(recorded, BLIND_VARIANTS), ...found];
  const all = inputs.map((input) => ({ input, expected: scored.original(input, 1_000_000) }));
  return { ...scored, runs: all.filter(({ expected }) => expected.ending.kind !== "failure") };
}

/** Gives nothing for a text that does not parse or compile, which is no fault to be caught by running. */
type Build = (subject: Subject, text: string) => Runner | undefined;

function score(trials: Trials, count: number, language: Language, extension: string, build: Build): Scored[] {
  const differs = (trial: Trial, level: Runner): boolean =>
    new Checker(trial).check(level, { shrinks: false }).different !== undefined;
  const { subjects } = trials.scored.linkage;
  return subjects.flatMap((subject) => {
    const name = subject.name + extension;
    const sound = subject.files.get(name) ?? "";
    const level = count > 0 ? build(subject, sound) : undefined;
    if (count > 0 && (!level || differs(trials.witnesses, level)))
      throw new Error(`${name} is wrong with no fault seeded`);
    const scores: Scored[] = [];
    for (const fault of faultsIn(sound, language, 1)) {
      if (scores.length >= count / subjects.length) break;
      const faulty = build(subject, fault.text);
      if (faulty)
        scores.push({
          name,
          fault,
          witnessed: differs(trials.witnesses, faulty),
          caught: differs(trials.scored, faulty),
        });
    }
    return scores;
  });
}

export const wslFaults = (trials: Trials, count: number): Scored[] =>
  score(trials, count, WSL, ".wsl", (subject, text) => {
    try {
      const program = asProgram(subject, parse(text));
      return runnerOf(trials.scored, (it) => (it === subject ? program : undefined));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  });

export function buildFor(scratch: string): CBuild {
  const folder = join(scratch, "runtime-files");
  mkdirSync(join(folder, "runtime"), { recursive: true });
  for (const [file, text] of Object.entries(runtimeFiles())) writeFileSync(join(folder, file), text);
  return new CBuild(folder, join(scratch, "c"));
}

export const cFaults = (trials: Trials, count: number, build: CBuild): Scored[] =>
  score(trials, count, C, ".c", (subject, text) => {
    for (const { name, files } of trials.scored.linkage.subjects)
      build.put(name, name === subject.name ? text : (files.get(`${name}.c`) ?? ""));
    const built = build.runner(trials.scored);
    return typeof built === "string" ? undefined : built;
  });
