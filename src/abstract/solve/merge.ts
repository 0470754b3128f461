/**
 * A loop that reads two files holds a record of each, and at each turn uses one up and reads another from its file. If
 * which it uses depends on those two alone, it is a loop over one list: the merge of the files by that test.
 */
import { resume } from "../execute/execute.ts";
import { type Arrivals, arrive, type Demand, type Output, type Path, Trace } from "../execute/path.ts";
import type { DataFile } from "../execute/world.ts";
import { giveUp } from "../obstacle.ts";
import { choice } from "../terms/choice.ts";
import { butLast, fileOf, filter, hasItems, isFromFirst, last, merge, mergedRecord, otherOf, prefixes, groupOf, tail } from "../terms/lists.ts";
import { and, atomsOf, differ, holds, implies, not, or, possible, simplify } from "../terms/logic.ts";
import { asValue, equal, given, replacing, substitution } from "../terms/rewrite.ts";
import { arg, FALSE, isConstant, leavesOf, make, mentions, partsOf, type Term, TRUE, unknown } from "../terms/term.ts";
import { slice } from "../terms/text.ts";
import { mergeLines } from "./lines.ts";
import type { Run } from "./phases.ts";

export function mergeFiles(_run: Run, _entry: Path, _sites: ReadonlyMap<DataFile, readonly number[]>): Arrivals {
  return giveUp("it reads several files in one loop");
}
