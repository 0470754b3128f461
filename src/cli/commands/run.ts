/** `unspool run`. Console lines go to standard output, and all else to standard error. */
import { formatDiagnostic } from "../../hlasm/diagnostics.ts";
import { diskDataSets } from "../../host/data-files.ts";
import { isFile, readText } from "../../host/files.ts";
import type { SourceOptions } from "../../host/modules.ts";
import { isWsl, layoutPathOf, readPrograms } from "../../host/programs.ts";
import { parseDefinition } from "../../machine/system/data-sets/file.ts";
import { type Behaviour, run } from "../../machine/system/run.ts";
import { compile, lineOf } from "../../wsl/evaluator/compile.ts";
import { RunError } from "../../wsl/evaluator/environment.ts";
import { Abend, ToolFailure } from "../../wsl/library/errors.ts";
import { InputError } from "../../wsl/note.ts";
import { parse } from "../../wsl/parser.ts";
import { EXIT, say, warn } from "../output.ts";

type Options = SourceOptions & Readonly<{ dd?: readonly string[]; parm?: string; clock?: string; maxSteps?: string }>;

/** A return code that an exit status cannot hold must not pass for success, or for an abend. */
const LARGEST_STATUS = 254;

export async function main(paths: readonly string[], options: Options): Promise<number> {
  const maxSteps = options.maxSteps === undefined ? undefined : parseCount(options.maxSteps);
  const [first = ""] = paths;
  if (paths.length === 1 && !options.dd && isPlainWsl(first)) return runPlain(first, maxSteps);

  const clock = options.clock === undefined ? undefined : parseClock(options.clock);
  const inputs = [...paths, ...paths.filter(isWsl).map(layoutPathOf)];
  const dataSets = diskDataSets((options.dd ?? []).map(parseDefinition), inputs);
  const programs = await readPrograms(paths, options, (diagnostics) => {
    for (const diagnostic of diagnostics) warn(formatDiagnostic(diagnostic));
  });
  return report(run(programs, { dataSets, parm: options.parm, clock, maxSteps, console: say }));
}

function report({ ending, where, notes }: Behaviour): number {
  for (const note of notes) warn(`unspool: ${note}`);
  if (ending.kind === "return") {
    if (ending.code >= 0 && ending.code <= LARGEST_STATUS) return ending.code;
    warn(`unspool: the return code is ${ending.code}`);
    return LARGEST_STATUS;
  }
  warn(`unspool: ${ending.kind === "abend" ? "abend " : ""}${ending.message}${where ? ` (running ${where})` : ""}`);
  return ending.kind === "abend" ? EXIT.abend : EXIT.toolFailure;
}

/** WSL that was not lifted has no layout and no storage, and speaks through PRINT. */
const isPlainWsl = (path: string): boolean => isWsl(path) && !isFile(layoutPathOf(path));

function runPlain(path: string, maxSteps: number | undefined): number {
  const program = parse(readText(path), path);
  const budget = maxSteps === undefined ? undefined : { steps: maxSteps };
  try {
    compile(program, { write: (text) => process.stdout.write(text), budget })();
    return EXIT.ok;
  } catch (error) {
    if (!(error instanceof RunError || error instanceof Abend || error instanceof ToolFailure)) throw error;
    const line = lineOf(error) ? `:${lineOf(error)}` : "";
    throw new InputError(
      `${path}${line}: ${error.message} (run as plain WSL, since there is no ${layoutPathOf(path)})`,
    );
  }
}

function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InputError(`--max-steps needs a positive whole number, not "${text}"`);
  return Number(text);
}

function parseClock(text: string): Date {
  const clock = new Date(`${text.includes("T") ? text : `${text}T00:00`}Z`);
  // The round trip refuses a day such as 30 February, which Date would carry into March.
  if (/^(19|20)\d\d-\d\d-\d\d/.test(text) && clock.toJSON()?.startsWith(text)) return clock;
  throw new InputError(`--clock needs a time from 1900 to 2099, such as 2024-02-29T13:05:00, not "${text}"`);
}
