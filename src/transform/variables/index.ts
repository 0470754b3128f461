/** The transformations of locals, flags and stacks. */
import type { Transformation } from "../transformation.ts";
import { flagRemoval } from "./flag-removal.ts";
import { renameLocalVars, restoreLocalVars } from "./local-names.ts";
import { alignNestedVars, arrayToVars, removeAllRedundantVars, removeRedundantVars } from "./locals.ts";
import { staticSingleAssignment } from "./single-assignment.ts";
import { allPushPop, pushPop, stackToVar } from "./stacks.ts";

export const variableTransformations: readonly Transformation[] = [
  flagRemoval,
  removeRedundantVars,
  removeAllRedundantVars,
  alignNestedVars,
  arrayToVars,
  renameLocalVars,
  restoreLocalVars,
  pushPop,
  allPushPop,
  stackToVar,
  staticSingleAssignment,
];
