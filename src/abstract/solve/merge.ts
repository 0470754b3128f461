import type { Arrivals, Path } from "../execute/path.ts";
import type { DataFile } from "../execute/world.ts";
import { giveUp } from "../obstacle.ts";
import type { Run } from "./phases.ts";

export function mergeFiles(_run: Run, _entry: Path, _sites: ReadonlyMap<DataFile, readonly number[]>): Arrivals {
  return giveUp("it reads several files in one loop");
}
