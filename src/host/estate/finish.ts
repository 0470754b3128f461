/** The end of a run or of a merge: the summary, and the files that are made from it. */
import { type Summary, summarise } from "../../summary.ts";
import { folderFiles } from "../folder-files.ts";
import { FOLDER_FILES, type Kept, type OutputFolder } from "./output-folder.ts";
import type { FileResult, ModuleResult } from "./task.ts";

export type RunResult = Readonly<{
  summary: Summary;
  modules: readonly ModuleResult[];
  kept: readonly Kept[];
  /** How many modules were not done again. */
  unchanged: number;
}>;

export function resultOf(results: readonly FileResult[], passedOver: readonly string[]): RunResult {
  const modules = results.flatMap((result) => result.modules);
  return {
    summary: summarise(
      modules.map(({ summary }) => summary),
      passedOver.toSorted(),
    ),
    modules,
    kept: results.flatMap(({ kept }) => kept),
    unchanged: results.flatMap((result) => (result.work === "unchanged" ? result.modules : [])).length,
  };
}

export async function finishFolder(folder: OutputFolder, result: RunResult): Promise<RunResult> {
  const kept = folder.publish(FOLDER_FILES, await folderFiles(result.summary), {});
  folder.sweep();
  return { ...result, kept: [...result.kept, ...kept] };
}
