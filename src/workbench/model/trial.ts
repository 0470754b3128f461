/** Runs a level of a module in the page, on data that the user supplies. */
import { specProgram } from "../../abstract/run/program.ts";
import { type DataSet, memoryFile } from "../../machine/system/data-sets/data-set.ts";
import { fileDataSet } from "../../machine/system/data-sets/file.ts";
import { liftedProgram, loadable } from "../../machine/system/lifted.ts";
import { startMachineCode } from "../../machine/system/machine-code.ts";
import type { Program } from "../../machine/system/program.ts";
import { type Ending, run } from "../../machine/system/run.ts";
import type { Block } from "../../wsl/ast.ts";
import { codePage } from "../../wsl/code-page.ts";
import type { Layout } from "../../wsl/layout.ts";
import type { Opened, Shown } from "./opened.ts";

export type Runnable = Exclude<Shown, "c">;

/** Text, a record to a line; or a file, whose name says whether it is binary. */
export type Input = Readonly<{ name: string; bytes: Uint8Array }>;

export type Given = Readonly<{ inputs: ReadonlyMap<string, Input>; parm: string; clock: Date }>;

export type Outcome = Readonly<{
  ending: Ending;
  where: string | undefined;
  notes: readonly string[];
  /** The console, and then each DD, as byte strings. */
  streams: ReadonlyMap<string, readonly string[]>;
}>;

export const CONSOLE = "Console";

/** A few seconds' work: the page cannot answer while a program runs. */
const MOST_STEPS = 20_000_000;

export function programAt(module: Opened, level: Runnable, edited?: Block): Program {
  const layout = module.layout as Layout;
  const file = module.fileOf(level);
  if (level === "spec") return specProgram(file, module.specification, layout);
  if (level !== "assembler") return liftedProgram(file, edited ?? module.program(level) ?? [], layout);
  const { stops, lines } = module.contents.machine;
  function lineAt(offset: number): number | undefined {
    const at = lines.findIndex((value, index) => index % 2 === 0 && value === offset);
    return at < 0 ? undefined : lines[at + 1];
  }
  return {
    ...loadable(file, layout),
    machineCode: { stops: new Map(stops), lineAt },
    start: (context) => startMachineCode(context, layout.amode),
  };
}

export function tryOut(programs: readonly Program[], { inputs, parm, clock }: Given): Outcome {
  const dataSets = new Map<string, DataSet>();
  for (const [ddname, { name, bytes }] of inputs) dataSets.set(ddname, fileDataSet(memoryFile(name, bytes)));
  const { ending, where, notes, records, console } = run(programs, {
    dataSets,
    parm,
    clock,
    keepOutput: true,
    maxSteps: MOST_STEPS,
  });
  const { encode } = codePage(programs[0]?.codePage);
  const said = console.length > 0 ? [[CONSOLE, console.map((line) => encode(line))] as const] : [];
  return { ending, where, notes, streams: new Map([...said, ...records]) };
}

/** What differs between two runs, in words; or nothing. */
export function differenceOf(left: Outcome, right: Outcome): string | undefined {
  for (const name of new Set([...left.streams.keys(), ...right.streams.keys()])) {
    const [ours = [], theirs = []] = [left, right].map(({ streams }) => streams.get(name));
    const at = (ours.length >= theirs.length ? ours : theirs).findIndex((_, index) => ours[index] !== theirs[index]);
    if (at >= 0) return `${name} differs at ${name === CONSOLE ? "line" : "record"} ${at + 1}`;
  }
  return describeEnding(left.ending) === describeEnding(right.ending) ? undefined : "They end differently";
}

export function describeEnding(ending: Ending): string {
  return ending.kind === "return"
    ? `return code ${ending.code}`
    : ending.kind === "abend"
      ? `abend ${ending.code}`
      : "stopped";
}
