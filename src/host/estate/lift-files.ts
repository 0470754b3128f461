/** Lifts files and folders into an output folder, on worker threads. A module that fails does not stop the others. */
import { availableParallelism } from "node:os";
import { failedModule } from "../../summary.ts";
import { InputError } from "../../wsl/note.ts";
import { identityOf } from "../files.ts";
import type { SourceOptions } from "../modules.ts";
import { finishFolder, type RunResult, resultOf } from "./finish.ts";
import { OutputFolder } from "./output-folder.ts";
import { Pool, WorkerLost } from "./pool.ts";
import { beginShard, finishShard, isInShard, type Shard } from "./shards.ts";
import { type Group, nameFiles, sourceFiles } from "./sources.ts";
import type { FileResult, Goal, LiftTask } from "./task.ts";

export type LiftOptions = SourceOptions &
  Goal &
  Readonly<{
    output: string;
    project?: string;
    jobs?: number;
    timeLimit: number;
    memoryLimit: number;
    shard?: Shard;
    force?: boolean;
  }>;

export type Observer = Readonly<{
  /** As each file is finished. */
  progress(done: number, total: number): void;
  /** For each file, in the order given. */
  finished(result: FileResult): void;
}>;

/** Among more files than this there are hardly ever so few modules that they are shown in full. */
const MOST_FILES_DETAILED = 50;

export async function liftFiles(
  paths: readonly string[],
  options: LiftOptions,
  observer: Observer,
): Promise<RunResult> {
  const { output, to, rename, project, shard, force } = options;
  const groups: Group[] = project === undefined ? [] : (await import("./project-file.ts")).readProject(project);
  if (paths.length > 0) groups.push({ sources: paths, options: {} });
  if (groups.length === 0) throw new InputError("give a source file, a folder or --project");
  const nothing = new InputError(`there is no assembler source in ${[project ?? [], paths].flat().join(", ")}`);
  const files = sourceFiles(groups, options, output);
  if (files.length === 0) throw nothing;

  const read = [...files.map(({ path }) => path), ...groups.flatMap((group) => group.options.maclib ?? [])];
  const inputs = new Set([...read, ...(options.maclib ?? []), project ?? ""].flatMap((path) => identityOf(path) ?? []));
  const folder = new OutputFolder({ path: output, force, inputs });
  folder.create();
  if (shard) beginShard(folder, shard);

  const budget = { seconds: options.timeLimit, megabytes: options.memoryLimit };
  const threads = Math.min(options.jobs ?? availableParallelism(), files.length);
  const pool = new Pool({ folder: folder.settings, to, rename, budget }, threads);
  try {
    const { named, others } = await nameFiles(files, pool, folder);
    const mine = named.filter(({ stem }) => !shard || isInShard(stem, shard));
    const tasks = mine.map((file) => ({ ...file, detailed: named.length <= MOST_FILES_DETAILED }));
    const results = await liftInOrder(tasks, pool, observer);
    const passedOver = [...others, ...mine.filter((_, index) => results[index]?.modules.length === 0)].map(
      ({ path }) => path,
    );
    const result = resultOf(results, passedOver);
    if (shard) finishShard(folder, shard, { to, files: named }, results, passedOver);
    else if (result.modules.length === 0) throw nothing;
    // The workers' memory is given back before the folder's files are made.
    await pool.close();
    return shard ? result : await finishFolder(folder, result);
  } finally {
    await pool.close();
  }
}

function liftInOrder(tasks: readonly LiftTask[], pool: Pool, observer: Observer): Promise<FileResult[]> {
  const waiting = new Map<number, FileResult>();
  let [done, told] = [0, 0];
  return pool.map(tasks, async (task, index) => {
    const result = await pool.run("lift", task).catch((error) => lost(task, error));
    waiting.set(index, result);
    for (let next = waiting.get(told); next; next = waiting.get(++told)) observer.finished(next);
    observer.progress(++done, tasks.length);
    return result;
  });
}

function lost({ stem, path }: LiftTask, error: unknown): FileResult {
  if (!(error instanceof WorkerLost)) throw error;
  const summary = failedModule(stem, path, { code: "internal-error", line: 0, message: error.message });
  return { modules: [{ summary }], kept: [], work: "untouched" };
}
