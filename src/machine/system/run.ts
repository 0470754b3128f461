/** Runs a program, at any level or mixture of levels, and tells how it behaved. */
import { RunError } from "../../wsl/evaluator/environment.ts";
import { Abend, ToolFailure } from "../../wsl/library/errors.ts";
import { InputError } from "../../wsl/note.ts";
import type { Program } from "./program.ts";
import { type BoundedOptions, type RunOptions, System } from "./system.ts";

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
  /** Counted only with `maxSteps`. */
  steps: number;
}>;

/** The first program is the entry; the others are there to be called. */
export function run(programs: readonly Program[], options: RunOptions = {}): Behaviour {
  return behaviourOf(new System(programs, options));
}

/**
 * For many short runs of the same programs, which are compiled only once. `coverage` and `instrument` are those of the
 * first run. Unless it is `thorough`, a run may see what an earlier one stored far outside all that it was given.
 */
export function runner(programs: readonly Program[]): (options: BoundedOptions, thorough?: boolean) => Behaviour {
  let system: System | undefined;
  return (options, thorough = false) => {
    system?.restart(options, thorough);
    system ??= new System(programs, options);
    return behaviourOf(system);
  };
}

function behaviourOf(system: System): Behaviour {
  const { options } = system;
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
  const { faultAt, records, console, notes, stepsTaken } = system;
  return { ending, where: faultAt, records, console, notes: [...notes], steps: stepsTaken };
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
