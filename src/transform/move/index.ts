/** The transformations that move statements into, out of and past one another. */

import type { Transformation } from "../transformation.ts";
import { absorbLeft, mergeRight } from "./absorb-left.ts";
import { absorbRight, fullyAbsorbRight, mergeLeft } from "./absorb-right.ts";
import { findTerminals, moveCommentLeft, moveCommentRight, moveComments } from "./comments.ts";
import {
  addLeft,
  expandAndSeparate,
  expandAndSeparateAll,
  expandForward,
  fullyExpandForward,
} from "./expand-forward.ts";
import { reverseOrder } from "./reverse-order.ts";
import { moveToLeft, moveToRight } from "./swap.ts";
import { separateLeft, takeOutLeft } from "./take-out-left.ts";
import { separateExitCode, takeOutOfLoop } from "./take-out-of-loop.ts";
import { separateBoth, separateRight, takeOutRight } from "./take-out-right.ts";

export const movingTransformations: readonly Transformation[] = [
  absorbRight,
  mergeLeft,
  fullyAbsorbRight,
  absorbLeft,
  mergeRight,
  expandForward,
  addLeft,
  fullyExpandForward,
  expandAndSeparate,
  expandAndSeparateAll,
  takeOutLeft,
  separateLeft,
  takeOutRight,
  separateRight,
  separateBoth,
  takeOutOfLoop,
  separateExitCode,
  moveToRight,
  moveToLeft,
  reverseOrder,
  moveCommentLeft,
  moveCommentRight,
  moveComments,
  findTerminals,
];
