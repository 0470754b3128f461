/** The local transformations of action systems. */
import type { Transformation } from "../transformation.ts";
import { addLoopToAction, mergeCallsInAction, mergeCallsInSystem, recursionToLoop } from "./calls-as-exits.ts";
import { pruneDispatch } from "./prune-dispatch.ts";
import { actionsToProcs, actionsToWhere } from "./to-procedures.ts";
import { simplifyActionSystem, substituteAndDeleteList } from "./unfolding.ts";

export const actionTransformations: readonly Transformation[] = [
  simplifyActionSystem,
  substituteAndDeleteList,
  recursionToLoop,
  addLoopToAction,
  mergeCallsInAction,
  mergeCallsInSystem,
  actionsToProcs,
  actionsToWhere,
  pruneDispatch,
];
