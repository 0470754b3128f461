/** `unspool merge`. */
import { mergeShards } from "../../host/estate/shards.ts";
import { conclude } from "../lift-report.ts";

type Options = Readonly<{ output: string; force?: boolean; json?: boolean }>;

export async function main(folders: readonly string[], options: Options): Promise<number> {
  return conclude(await mergeShards(folders, options.output, options.force), options);
}
