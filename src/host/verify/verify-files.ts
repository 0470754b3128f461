/** Verifies the levels in a folder: one that the user names, or one into which the sources have just been lifted. */
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import type { Program } from "../../machine/system/program.ts";
import { Checker, type Runner, runnerOf, type Verdict } from "../../verify/check.ts";
import { newConstants } from "../../verify/edits.ts";
import type { Outcome, Subject } from "../../verify/input.ts";
import { stepAtFault } from "../../verify/steps.ts";
import { prepareTrial, type Trial, type TrialOptions } from "../../verify/trial.ts";
import { InputError } from "../../wsl/note.ts";
import { runtimeFiles } from "../c-runtime.ts";
import { isFile, isFolder, readSource, writeText } from "../files.ts";
import { readPrograms } from "../programs.ts";
import { CBuild, missingTool } from "./c-level.ts";
import { type SubjectOptions, subjectsIn } from "./subjects.ts";

export const LEVELS = { raw: ".raw.wsl", structured: ".wsl", c: ".c", spec: ".spec.wsl" } as const;
export type LevelName = keyof typeof LEVELS;

export type VerifyOptions = SubjectOptions &
  TrialOptions &
  Readonly<{ against?: string | undefined; levels?: readonly LevelName[] | undefined }>;

export type LevelResult = Readonly<
  { level: LevelName } & (
    | { kind: "checked"; verdict: Verdict; step: string | undefined }
    /** Not there to be checked. */
    | { kind: "skipped"; reason: string }
    /** It does not parse, or does not compile. */
    | { kind: "broken"; reason: string }
  )
>;

export type Result = Readonly<
  { subject: Subject } & ({ trial: Trial; levels: readonly LevelResult[] } | { trial: undefined; fault: string })
>;

/** The first module is run with the user's input. Then so is each that no earlier one calls, with none. */
export async function* verifyFiles(sources: readonly string[], options: VerifyOptions): AsyncGenerator<Result> {
  const { against, dataSets: _, parm: __, ...common } = options;
  if (against !== undefined && !isFolder(against)) throw new InputError(`${against} is not a folder`);
  const wanted = options.levels ?? (Object.keys(LEVELS) as LevelName[]);
  const subjects = subjectsIn(
    sources,
    options,
    against,
    against === undefined && wanted.includes("spec") ? "spec" : "structured",
  );
  const scratch = mkdtempSync(join(tmpdir(), "unspool-"));
  const folder = new Levels(against, scratch);

  const done = new Set<Subject>();
  try {
    if (wanted.includes("c")) folder.startC();
    for (const subject of subjects) {
      if (done.has(subject)) continue;
      const own = subject === subjects[0] ? options : common;
      try {
        const trial = prepareTrial(subject, subjects, { ...own, constantsOf: (it) => folder.constantsOf(it) });
        for (const linked of trial.linkage.subjects) done.add(linked);
        const levels: LevelResult[] = [];
        for (const level of wanted) levels.push(await folder.check(trial, level));
        yield { subject, trial, levels };
      } catch (error) {
        if (!(error instanceof Error) || (!(error instanceof InputError) && process.env.UNSPOOL_DEBUG)) throw error;
        yield {
          subject,
          trial: undefined,
          fault: `${error instanceof InputError ? "" : "internal error: "}${error.message}`,
        };
      }
    }
  } finally {
    await folder.idle();
    rmSync(scratch, { recursive: true, force: true });
  }
}

class Levels {
  private readonly folder: string;
  private readonly isEdited: boolean;
  private readonly scratch: string;

  /** The build, once its runtime is compiled; or why there can be none. */
  private c: Promise<CBuild | string> | undefined;

  constructor(against: string | undefined, scratch: string) {
    this.folder = against ?? join(scratch, "lifted");
    this.isEdited = against !== undefined;
    this.scratch = scratch;
  }

  private pathOf({ name }: Subject, level: LevelName): string | undefined {
    const path = join(this.folder, name + LEVELS[level]);
    return isFile(path) ? path : undefined;
  }

  constantsOf(subject: Subject): ReturnType<typeof newConstants> {
    if (!this.isEdited) return [];
    return (["structured", "c"] as const).flatMap((level) => {
      const [path, lifted] = [this.pathOf(subject, level), subject.files.get(subject.name + LEVELS[level])];
      return path && lifted ? newConstants(lifted, readSource(path).text, subject.module.codePage) : [];
    });
  }

  private write(files: Iterable<readonly [string, string]>): void {
    for (const [file, text] of files) {
      mkdirSync(dirname(join(this.folder, file)), { recursive: true });
      if (!isFile(join(this.folder, file))) writeText(join(this.folder, file), text);
    }
  }

  async check(trial: Trial, level: LevelName): Promise<LevelResult> {
    const { subjects } = trial.linkage;
    if (!this.isEdited) this.write(subjects.flatMap((subject) => [...subject.files]));
    const skipped = (reason: string): LevelResult => ({ level, kind: "skipped", reason });
    const lacking = subjects.filter((subject) => !this.pathOf(subject, level));
    if (lacking.length === subjects.length || (level === "c" && lacking.length > 0))
      return skipped(
        this.isEdited
          ? `there is no ${join(this.folder, lacking[0]?.name + LEVELS[level])}`
          : (lacking[0]?.findings.find(({ code }) => code === "stage-failed")?.message ?? "lifting does not give one"),
      );
    const build = level === "c" ? await this.c : undefined;
    if (typeof build === "string") return skipped(build);
    if (level === "c" && !build)
      return { level, kind: "broken", reason: `there is no ${join(this.folder, "Makefile")}` };
    try {
      const runner = build ? this.cRunner(trial, build) : await this.wslRunner(trial, level);
      if (typeof runner === "string") return { level, kind: "broken", reason: runner };
      // Shrinking is slow in C, and what breaks an assumption there has mostly been shown for the WSL.
      const verdict = new Checker(trial).check(runner, { mayRefuse: level === "spec", shrinksBreaches: level !== "c" });
      const traced = verdict.different && level === "structured" && !this.isEdited;
      return {
        level,
        kind: "checked",
        verdict,
        step: traced ? stepAtFault(trial, verdict.different.input) : undefined,
      };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { level, kind: "broken", reason: error.message };
    }
  }

  /** A module that lacks the level runs as machine code. */
  private async wslRunner(trial: Trial, level: LevelName): Promise<Runner> {
    const programs = new Map<Subject, Program | undefined>();
    for (const subject of trial.linkage.subjects) {
      const path = this.pathOf(subject, level);
      if (path) programs.set(subject, (await readPrograms([path]))[0]);
    }
    const runner = runnerOf(trial, (subject) => programs.get(subject));
    // A scratch folder means nothing to the user.
    const placed = (it: Outcome | undefined) => it && { ...it, where: it.where?.replace(this.folder + sep, "") };
    return this.isEdited ? runner : { ...runner, run: (jobs) => runner.run(jobs).map(placed) };
  }

  startC(): void {
    if (!this.isEdited) this.write(Object.entries(runtimeFiles()));
    if (!isFile(join(this.folder, "Makefile"))) return;
    const build = missingTool() ?? new CBuild(this.folder, join(this.scratch, "c"));
    this.c = typeof build === "string" ? Promise.resolve(build) : build.prepare().then(() => build);
  }

  async idle(): Promise<void> {
    await this.c;
  }

  private cRunner(trial: Trial, build: CBuild): Runner | string {
    if (!this.isEdited)
      for (const subject of trial.linkage.subjects)
        build.put(subject.name, subject.files.get(`${subject.name}.c`) ?? "");
    return build.runner(trial);
  }
}
