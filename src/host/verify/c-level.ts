/** Builds the C of a folder with its own Makefile, in a copy, and runs it as a process for each input. */
import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { memoryFile, type RecordFormat } from "../../machine/system/data-sets/data-set.ts";
import { fileDataSet } from "../../machine/system/data-sets/file.ts";
import type { Ending } from "../../machine/system/run.ts";
import { liftModule } from "../../pipeline.ts";
import type { Job, Runner } from "../../verify/check.ts";
import { inLoadOrder } from "../../verify/harness/linkage.ts";
import { CLOCK, type Outcome, parmOf } from "../../verify/input.ts";
import { bytesOfRecords, recordsOf } from "../../verify/records.ts";
import { shellWord } from "../../verify/shell.ts";
import type { Trial } from "../../verify/trial.ts";
import { InputError } from "../../wsl/note.ts";
import { isFile, isFolder, namesIn, readBytes } from "../files.ts";

const COPIED = /\.(c|h|mk|awk)$|^Makefile$/;

const STATUS = { failure: 125, signalled: 128, largeCode: 254, abend: 255 } as const;
const STEPS_PER_SECOND = 1_000_000;
const LONGEST_BATCH_MS = 600_000;

const compilerFlags = (): string => `CFLAGS=-O0 -DUNSPOOL_COUNT_STEPS ${process.env.CFLAGS ?? ""}`;
/** A make that has started `verify` must not pass its own options on. */
const buildEnvironment = (): NodeJS.ProcessEnv => ({ ...process.env, MAKEFLAGS: "" });

/** Why C cannot be built here, if it cannot. */
export function missingTool(): string | undefined {
  const compiler = process.env.CC || "cc";
  const works = (command: string): boolean => spawnSync(command, ["--version"], { stdio: "ignore" }).status === 0;
  if (!works(compiler.split(" ")[0] as string))
    return `there is no C compiler (${compiler} does not run; set CC to name one)`;
  return works("make") ? undefined : "there is no make";
}

export class CBuild {
  readonly folder: string;

  /** `folder` is new, and takes the sources in `from` and in the folders directly within it. */
  constructor(from: string, folder: string) {
    this.folder = folder;
    for (const inner of ["", ...namesIn(from).filter((name) => !name.startsWith(".") && isFolder(join(from, name)))]) {
      const files = namesIn(join(from, inner)).filter((name) => COPIED.test(name) && isFile(join(from, inner, name)));
      if (inner === "" || files.length > 0) mkdirSync(join(folder, inner));
      for (const name of files) writeFileSync(join(folder, inner, name), readBytes(join(from, inner, name)));
    }
  }

  /** Compiles the runtime while other work goes on. If that fails, so will the build, which then says why. */
  prepare(): Promise<unknown> {
    const child = spawn("make", ["-s", "runtime/libunspool.a", compilerFlags()], {
      cwd: this.folder,
      env: buildEnvironment(),
      stdio: "ignore",
    });
    return new Promise((resolve) => child.on("close", resolve).on("error", resolve));
  }

  put(name: string, text: string): void {
    writeFileSync(join(this.folder, `${name}.c`), text);
    rmSync(join(this.folder, `${name}.o`), { force: true });
  }

  /** Gives what the compiler said, if the build fails. */
  runner(trial: Trial): Runner | string {
    const names = inLoadOrder(
      trial.linkage,
      ({ name }) => name,
      ({ name, module }) => {
        const text = liftModule(module, name, "structured").files.get(`${name}.c`);
        if (text === undefined) throw new Error(`the harness's module ${name} was not lifted to C`);
        this.put(name, text);
        return name;
      },
    );
    const [program = ""] = names;

    const settings = [`MODULES=${names.join(" ")}`, compilerFlags()];
    const made = spawnSync("make", ["-s", `-j${availableParallelism()}`, program, ...settings], {
      cwd: this.folder,
      env: buildEnvironment(),
      encoding: "utf8",
    });
    if (made.status !== 0) return `${made.stderr ?? made.error}`.trim();
    return {
      run: (jobs) => runAll(join(this.folder, program), join(this.folder, ".runs"), jobs, trial),
      patience: 60,
    };
  }
}

/** What goes after the path in a DD. */
export function optionsOf({ attributes }: Trial, ddname: string): string {
  const { recfm, lrecl } = attributes.get(ddname) ?? {};
  return `${recfm ? `,recfm=${recfm}` : ""}${lrecl ? `,lrecl=${lrecl}` : ""}`;
}

/** One shell starts all the processes, which costs far less than starting each from here. */
function runAll(program: string, folder: string, jobs: readonly Job[], trial: Trial): Outcome[] {
  const { codePage } = trial.linkage.subjects[0].module;
  const files = [...trial.search.formats];
  mkdirSync(folder);
  try {
    const commands = jobs.map(({ input, maxSteps }, run) => {
      const settings = files.map(([ddname, format], file) => {
        if (trial.search.study.shapes.has(ddname))
          writeFileSync(join(folder, `${run}.${file}.bin`), bytesOfRecords(input.get(ddname) ?? [], format));
        return shellWord(`DD_${ddname}=${run}.${file}.bin${optionsOf(trial, ddname)}`);
      });
      const launch = files.every(([ddname]) => /^\w+$/.test(ddname)) ? "" : "env ";
      const command = `${launch}${settings.join(" ")} UNSPOOL_MAX_STEPS=${maxSteps} ${shellWord(program)} ${shellWord(parmOf(input, codePage))}`;
      // After a process that had to be killed, the rest wait to be asked for again.
      return `{ ${command} </dev/null >${run}.out; } 2>${run}.err; s=$?; echo "${run} $s"; case $s in 137|152|153) exit;; esac`;
    });
    const seconds = 2 + Math.ceil(Math.max(...jobs.map(({ maxSteps }) => maxSteps)) / STEPS_PER_SECOND);
    const limits = `ulimit -c 0; ulimit -t ${seconds}; ulimit -f ${seconds * 100_000}`;
    const env = {
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("DD_"))),
      UNSPOOL_CLOCK: CLOCK,
    };
    const workers = Math.min(availableParallelism(), jobs.length);
    const shares = Array.from({ length: workers }, (_, worker) =>
      commands.filter((_, run) => run % workers === worker),
    );
    const script = [limits, ...shares.map((share) => `(${share.join("\n")}\n) &`), "wait"].join("\n");
    const { stdout, error } = spawnSync("sh", {
      cwd: folder,
      env,
      input: script,
      encoding: "utf8",
      timeout: LONGEST_BATCH_MS,
    });
    if (!stdout) throw new InputError(`the C could not be run: ${error?.message ?? "its shell gave no answer"}`);
    const outcomes: Outcome[] = [];
    for (const [, run = "", status] of stdout.matchAll(/(\d+) (\d+)/g))
      outcomes[Number(run)] = outcomeOf(join(folder, run), Number(status), files);
    return outcomes;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Edited C may print any bytes. */
const printedIn = (path: string): string => Buffer.from(readBytes(path)).toString();

function outcomeOf(stem: string, status: number, files: readonly (readonly [string, RecordFormat])[]): Outcome {
  let ending = endingOf(status, printedIn(`${stem}.err`));
  const records = new Map<string, string[]>();
  for (const [file, [ddname, format]] of files.entries()) {
    const path = `${stem}.${file}.bin`;
    if (ending.kind === "failure" || !isFile(path)) continue;
    try {
      records.set(ddname, recordsOf(fileDataSet(memoryFile(ddname, readBytes(path)), { mode: "binary" }), format));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      ending = { kind: "failure", message: error.message, outOfSteps: false };
    }
  }
  const text = ending.kind === "failure" ? "" : printedIn(`${stem}.out`);
  return {
    ending,
    where: undefined,
    console: text === "" ? [] : text.replace(/\n$/, "").split("\n"),
    records,
    steps: 0,
  };
}

function endingOf(status: number, errors: string): Ending {
  const message =
    errors
      .trimEnd()
      .split("\n")
      .at(-1)
      ?.replace(/^unspool: /, "") ?? "";
  const abend = status === STATUS.abend ? /\b(S[0-9A-F]{3}|U\d{4})\b/.exec(message)?.[1] : undefined;
  if (abend) return { kind: "abend", code: abend, message };
  // The shell names the signal that ends a process, and the runtime's own lines have its prefix.
  const crashed = status > STATUS.signalled && message !== "" && !errors.includes(`unspool: ${message}`);
  if (crashed || (status === STATUS.failure && message !== ""))
    return { kind: "failure", message, outOfSteps: /limit|killed/i.test(message) };
  const large = status === STATUS.largeCode ? /the return code is (-?\d+)/.exec(errors)?.[1] : undefined;
  return { kind: "return", code: large === undefined ? status : Number(large) };
}
