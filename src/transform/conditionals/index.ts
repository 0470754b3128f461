/** The transformations of IF statements. */

import type { Transformation } from "../transformation.ts";
import { joinAllCases, joinCasesLeft, joinCasesRight, partiallyJoinCases } from "./join-cases.ts";
import { mergeCondRight } from "./merge-cond-right.ts";
import { alignNestedStatements, elseIfToElsif, elsifToElseIf } from "./nesting.ts";
import { simplifyIf } from "./simplify-if.ts";

export const conditionalTransformations: readonly Transformation[] = [
  alignNestedStatements,
  elseIfToElsif,
  elsifToElseIf,
  joinCasesRight,
  joinCasesLeft,
  partiallyJoinCases,
  joinAllCases,
  mergeCondRight,
  simplifyIf,
];
