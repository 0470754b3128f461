/** The transformations that delete. */

import type { Transformation } from "../transformation.ts";
import { deleteAllAssertions, deleteAllComments, deleteAllSkips, deleteItem } from "./idle.ts";
import { deleteAllRedundant, deleteRedundantRegs, deleteRedundantStatement } from "./redundant.ts";
import { abortProcessing, deleteUnreachableCode, deleteWhatFollows } from "./unreachable.ts";

export const deletingTransformations: readonly Transformation[] = [
  deleteUnreachableCode,
  deleteWhatFollows,
  abortProcessing,
  deleteAllSkips,
  deleteAllComments,
  deleteAllAssertions,
  deleteItem,
  deleteAllRedundant,
  deleteRedundantStatement,
  deleteRedundantRegs,
];
