/** What passes between the command and the workers. */
import type { Level } from "../../pipeline.ts";
import type { ModuleSummary } from "../../summary.ts";
import type { Metrics } from "../../wsl/metrics.ts";
import type { Note } from "../../wsl/note.ts";
import type { SourceOptions } from "../modules.ts";
import type { Budget } from "./budget.ts";
import type { FolderSettings, Kept } from "./output-folder.ts";

/** The same for all the tasks of a run. */
export type RunSettings = Goal & Readonly<{ folder: FolderSettings; budget: Budget }>;

/** `rename` holds pairs of an old name in a specification and a new one. */
export type Goal = Readonly<{ to: Level; rename?: readonly (readonly [string, string])[] }>;

export type SourceFile = Readonly<{
  path: string;
  options: SourceOptions;
  /** Whether it was found in a folder, so that it is passed over if it holds no module. */
  found: boolean;
}>;

export type NamedFile = SourceFile & Readonly<{ stem: string }>;

/** The stages that ended an earlier attempt at a task, each with the finding that takes its place. */
export type Overruns = Readonly<Record<string, Note>>;

export type LiftTask = NamedFile & Readonly<{ detailed: boolean }>;

export type Attempt<Task> = Readonly<{ id: number; task: Task; overruns: Overruns }>;

/** A stage of the `module`th module of a file. */
export type StageName = Readonly<{ module: number; name: string }>;

export const stageKey = ({ module, name }: StageName): string => `${module} ${name}`;

/** Sent as each stage begins. With no stage, the worker is reading or writing files, which no budget limits. */
export type StageBegun = Readonly<{ id: number; stage?: StageName }>;

/** An `InputError` would lose its class on the way between threads. */
export type Reply<Value> = Readonly<{ value: Value } | { refusal: string }>;

/** A reply; or why there is none, and in which stage. `crashed` says that the whole process has ended. */
export type Outcome<Value> = Reply<Value> | Readonly<{ stage?: StageName; finding: Note; crashed?: true }>;

export type Report = StageBegun | Readonly<{ id: number; outcome: Outcome<unknown> }>;

/** What is shown of a module when a run has only a few. */
export type Details = Readonly<{
  errors: readonly string[];
  metrics: readonly (readonly [level: string, Metrics])[];
  specification?: string;
  files: readonly string[];
}>;

export type ModuleResult = Readonly<{ summary: ModuleSummary; details?: Details }>;

export type FileResult = Readonly<{
  modules: readonly ModuleResult[];
  kept: readonly Kept[];
  /** `unchanged`: an earlier run's files still stand. `untouched`: it failed before any could be made or removed. */
  work: "done" | "unchanged" | "untouched";
}>;
