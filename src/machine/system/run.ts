/** Runs a program, at any level or mixture of levels, and tells how it behaved. */
import { RunError } from "../../wsl/evaluator/environment.ts";
import { Abend, ToolFailure } from "../../wsl/library/errors.ts";
import { InputError } from "../../wsl/note.ts";
import type { Program } from "./program.ts";
import { type RunOptions, System } from "./system.ts";

export type Ending = Readonly<
  | { kind: "return"; code: number }
  | { kind: "abend"; code: string; message: string }
  /** The tool could not go on. This says nothing of what the program would have done. */
  | { kind: "failure"; message: string; outOfSteps: boolean }
>;

export type Behaviour = Readonly<{
  ending: Ending;
  /** For an abend or a failure, the file that was running, with the line if it is known. */
  where: string | undefined;
  /** With `keepOutput`: by DD name, the records written to DDs that had no data set, as byte strings. */
  records: ReadonlyMap<string, readonly string[]>;
  /** Empty if the options gave a `console`. */
  console: readonly string[];
  /** What the run took on trust, the data sets that it never opened, and how far it had read at an abend. */
  notes: readonly string[];
}>;

/** The first program is the entry; the others are there to be called. */
export function run(programs: readonly Program[], options: RunOptions = {}): Behaviour {
  const system = new System(programs, options);
  let ending: Ending;
  try {
    ending = { kind: "return", code: system.runStep().r15 };
    system.closeFiles(false);
    for (const ddname of options.dataSets?.keys() ?? [])
      if (!system.opened.has(ddname)) system.note(`DD ${ddname} was given, and the program never opened it`);
  } catch (error) {
    ending = endingOf(error);
    if (ending.kind === "abend") for (const position of system.qsam.positions()) system.note(position);
    system.closeFiles(true);
  }
  return { ending, where: system.faultAt, records: system.records, console: system.console, notes: [...system.notes] };
}

function endingOf(error: unknown): Ending {
  if (error instanceof Abend) return { kind: "abend", code: error.code, message: error.message };
  if (error instanceof RunError || error instanceof ToolFailure || error instanceof InputError)
    return {
      kind: "failure",
      message: error.message,
      outOfSteps: error instanceof RunError && error.stop === "step-limit",
    };
  throw error;
}
