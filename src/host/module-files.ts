/** The files of one module: those of its stages, and those that show the module as a whole. */
import type { Source } from "../hlasm/source/statement.ts";
import type { Lifted } from "../pipeline.ts";
import type { ModuleSummary } from "../summary.ts";

export function moduleFiles(lifted: Lifted, _source: Source, _summary: ModuleSummary): ReadonlyMap<string, string> {
  return lifted.files;
}
