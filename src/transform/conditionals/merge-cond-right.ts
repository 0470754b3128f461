/**
 * Two IF statements in a row on the same test, or on opposite ones, are one.
 *
 *     IF B THEN S1 ELSE S2 FI; IF B THEN S3 ELSE S4 FI   ≡   IF B THEN S1; S3 ELSE S2; S4 FI
 *
 * provided that S1 and S2 do not affect B.
 */

import { negate } from "../../analysis/algebra/logic.ts";
import { effectsOf, effectsOfTerms, isPure } from "../../analysis/tree/effects.ts";
import { overlap } from "../../analysis/tree/locations.ts";
import type { Arm, Of, Stmt } from "../../wsl/ast.ts";
import { mergeOrigins, TRUE } from "../../wsl/build.ts";
import { sameTerm } from "../../wsl/terms.ts";
import { followedBy } from "../exits.ts";
import { withNext } from "../rule.ts";
import { conditional } from "../shapes.ts";
import { refuse, type Transformation } from "../transformation.ts";

const isTwoWay = (statement: Stmt): statement is Of<"if"> => statement.kind === "if" && statement.arms.length === 1;

export const mergeCondRight: Transformation = {
  name: "Merge_Cond_Right",
  summary: "Fuses two IF statements in a row that make the same test, or opposite ones.",
  law: "IF B THEN S1 ELSE S2 FI; IF B THEN S3 ELSE S4 FI ≡ IF B THEN S1; S3 ELSE S2; S4 FI",
  relation: "equivalence",
  apply: withNext((first, second, { scope }) => {
    if (!isTwoWay(first) || !isTwoWay(second)) return refuse("these are not two IF statements with one test each");
    const [one, other] = [first.arms[0], second.arms[0]] as [Arm, Arm];
    const isSame = sameTerm(one.test, other.test);
    if (!isSame && !sameTerm(negate(one.test), other.test))
      return refuse("the tests are neither the same nor opposite");
    if (!isPure(one.test, scope) || overlap(effectsOf([first], scope).writes, effectsOfTerms([one.test], scope).reads))
      return refuse("the first IF may change the outcome of the test");
    const [yes, no] = isSame ? [other.body, second.otherwise] : [second.otherwise, other.body];
    const arms = [
      { test: one.test, body: followedBy(one.body, yes, scope) },
      { test: TRUE, body: followedBy(first.otherwise, no, scope) },
    ];
    return conditional(arms, mergeOrigins(first, second));
  }),
};
