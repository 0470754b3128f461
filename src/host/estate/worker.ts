/** A worker thread's tasks. The engine is loaded only for a file whose results are not up to date. */
import { parentPort, workerData } from "node:worker_threads";
import { sourceKind } from "../../hlasm/macro/expand.ts";
import type { ExpandOptions } from "../../hlasm/source/statement.ts";
import { failedModule } from "../../summary.ts";
import { InputError, type Note } from "../../wsl/note.ts";
import { readBytes, readSource } from "../files.ts";
import { assemblyOptions, modulesFound, type SourceOptions } from "../modules.ts";
import { digestOf, OutputFolder } from "./output-folder.ts";
import type {
  Attempt,
  FileResult,
  LiftTask,
  ModuleResult,
  Reply,
  RunSettings,
  SourceFile,
  StageBegun,
  StageName,
} from "./task.ts";
import { stageKey } from "./task.ts";
import { toolDigest } from "./tool.ts";

const { to, rename, budget, folder: folderSettings }: RunSettings = workerData;
const folder = new OutputFolder(folderSettings);
const tool = toolDigest();

/** A file's result, and all that it depends on. */
type Stored = Readonly<{
  /** A digest of the tool, the options and the source. */
  key: string;
  /** Every name that was looked up in the macro libraries, found or not, and a digest of what was found. */
  members: readonly string[];
  membersKey: string;
  /** The budget, if a stage overran it. */
  exceeded?: string;
  modules: readonly ModuleResult[];
}>;

/** The libraries that some sources share, with the digests of the members that have been asked for. */
type Libraries = Readonly<{ assembly: ExpandOptions; digests: Map<string, string> }>;

let current: (Libraries & Readonly<{ key: string }>) | undefined;

/** The files that share libraries come one after another, so only the latest are kept parsed. */
function librariesFor(options: SourceOptions): Libraries {
  const key = JSON.stringify(options);
  if (current?.key !== key) current = { key, assembly: assemblyOptions(options), digests: new Map() };
  return current;
}

function membersKey(members: readonly string[], { assembly, digests }: Libraries): string {
  const digestOfMember = (member: string): string => {
    try {
      const source = assembly.library?.find(member);
      return source ? digestOf(`${source.file}\n${source.text}`) : "";
    } catch (error) {
      return `${error}`;
    }
  };
  for (const member of members) if (!digests.has(member)) digests.set(member, digestOfMember(member));
  return digestOf(members.map((member) => digests.get(member)).join());
}

/** Says that a stage begins; or gives the finding that replaces it if it has overrun before. */
function begin({ id, overruns }: Attempt<unknown>, stage?: StageName): Note | undefined {
  const overrun = stage && overruns[stageKey(stage)];
  if (!overrun) parentPort?.postMessage({ id, stage } satisfies StageBegun);
  return overrun;
}

/** Spares most modules a second assembly. */
const END_CARD = /^ +END\b/im;

/** A file that cannot be told counts as a module, so that its fault is reported. */
export function holdsModule(attempt: Attempt<SourceFile>): Reply<boolean> {
  const { path, options } = attempt.task;
  if (begin(attempt, { module: 0, name: "read" })) return { value: true };
  try {
    const source = readSource(path, options.codepage);
    const isWhole = (): boolean =>
      END_CARD.test(source.text) || modulesFound(source, librariesFor(options).assembly).length > 0;
    return { value: sourceKind(source) === "module" && isWhole() };
  } catch {
    return { value: true };
  }
}

export async function lift(attempt: Attempt<LiftTask>): Promise<Reply<FileResult>> {
  try {
    return { value: await bringUpToDate(attempt) };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}

async function bringUpToDate(attempt: Attempt<LiftTask>): Promise<FileResult> {
  const { task, overruns } = attempt;
  const { path, stem, options, found, detailed } = task;
  const libraries = librariesFor(options);
  let bytes: Uint8Array;
  try {
    bytes = readBytes(path);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const summary = failedModule(stem, path, { code: "bad-input", line: 0, message: error.message });
    return { modules: [{ summary }], kept: [], work: "untouched" };
  }
  const key = digestOf(JSON.stringify([tool, to, rename, path, options, found, digestOf(bytes)]));
  const budgetKey = JSON.stringify(budget);

  const record = folder.record<Stored>(stem);
  const stored = record.result;
  const stands =
    stored?.key === key &&
    (stored.exceeded ?? budgetKey) === budgetKey &&
    (!detailed || stored.modules.every(({ details, summary }) => details || summary.status === "failed")) &&
    stored.membersKey === membersKey(stored.members, libraries);
  const edited = stands && folder.inspect(record);
  if (edited) return { modules: stored.modules, kept: edited, work: "unchanged" };

  const { liftSource } = await import("./lift-source.ts");
  const wanted = new Set<string>();
  const assembly = { ...libraries.assembly, onLookup: (member: string) => void wanted.add(member) };
  const { modules, files } = liftSource(task, bytes, assembly, { to, rename }, (stage) => begin(attempt, stage));
  begin(attempt);
  // Whatever else has this stem, such as a job beside its program, must not take the program's files away.
  if (modules.length === 0 && Object.keys(record.files).length > 0) return { modules, kept: [], work: "untouched" };
  const members = [...wanted].sort();
  const exceeded = Object.keys(overruns).length > 0 ? budgetKey : undefined;
  const result: Stored = { key, members, membersKey: membersKey(members, libraries), exceeded, modules };
  return { modules, kept: folder.publish(stem, files, result), work: "done" };
}
