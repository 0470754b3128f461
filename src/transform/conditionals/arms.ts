/** Shared by the transformations of IF statements. */
import { negate } from "../../analysis/algebra/logic.ts";
import { isPure } from "../../analysis/tree/effects.ts";
import { assuming, type Context } from "../../analysis/tree/facts.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { simplify } from "../../analysis/tree/simplify.ts";
import type { Arm } from "../../wsl/ast.ts";
import { isRefusal, on } from "../rule.ts";
import { armsOf, conditional } from "../shapes.ts";
import type { Site } from "../site.ts";
import { type Refusal, refuse, type Transformation } from "../transformation.ts";

/** Each test simplified by the failure of those before it. */
export function withSimplerTests(arms: readonly Arm[], context: Context): Arm[] {
  let known = context;
  return arms.map((arm) => {
    const test = simplify(arm.test, known);
    known = assuming(known, negate(test));
    return test === arm.test ? arm : { ...arm, test };
  });
}

export const havePureTests = (arms: readonly Arm[], scope: Scope): boolean =>
  arms.every(({ test }) => isPure(test, scope));

export const TEST_HAS_EFFECT = refuse("a test has an effect, so it cannot be made twice");

/** A rule for an IF, or one of its arms, which is given by its number from 0. The ELSE is the last arm. */
export function onArms(
  rule: (arms: readonly Arm[], selected: number | undefined, site: Site) => readonly Arm[] | Refusal,
): Transformation["apply"] {
  return on("if", (statement, site) => {
    const { item, index } = site.selection;
    const arms = rule(armsOf(statement), item.sort === "guarded" ? index : undefined, site);
    return isRefusal(arms) ? arms : conditional(arms, statement.origin);
  });
}
