/**
 * A statement goes to the start of each block of the next, whose tests and first values are made to allow for it.
 *
 *     x := e; IF B THEN S1 ELSE S2 FI   ≡   IF B[e / x] THEN x := e; S1 ELSE x := e; S2 FI
 *     S1; DO S2; S1 OD                  ≡   DO S1; S2 OD
 */
import { commute, effectsOf, effectsOfTerms, isPure, isTotal } from "../../analysis/tree/effects.ts";
import { assignsOf, valuesOf } from "../../analysis/tree/facts.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { substitute } from "../../analysis/tree/substitution.ts";
import { increment, isProper } from "../../analysis/tree/terminals.ts";
import type { Arm, Assign, Of, Stmt, Term } from "../../wsl/ast.ts";
import { captures } from "../exits.ts";
import { vanishesInAbort } from "../loops/while-to-abort.ts";
import { type Result, withNext, withPrevious } from "../rule.ts";
import { dropEnd, endsWith } from "../shapes.ts";
import type { Site } from "../site.ts";
import { refuse, type Transformation } from "../transformation.ts";
import { mergedAssignments } from "./absorb-right.ts";
import { isCounted, whyNotFirst } from "./invariant.ts";

/** What a term that is evaluated after a statement must be, to be evaluated before it. */
function earlier<T extends Term>(term: T, statement: Stmt, scope: Scope): T | undefined {
  const effects = effectsOf([statement], scope);
  const values = valuesOf(statement, scope);
  const isSafe = (isProper([statement]) && !effects.stops) || isTotal(term, scope);
  if (isSafe && commute(effects, effectsOfTerms([term], scope), scope)) return term;
  return values && isPure(term, scope) ? (substitute(term, values, scope) as T | undefined) : undefined;
}

function intoArms(first: Stmt, second: Of<"if" | "guardedIf">, scope: Scope): Result {
  if (second.kind === "guardedIf" && !vanishesInAbort(first, scope))
    return refuse("the D_IF may abort before the statement has had its effect");
  const arms: Arm[] = [];
  for (const arm of second.arms) {
    const test = earlier(arm.test, first, scope);
    if (!test) return refuse("the statement affects a test", first);
    arms.push({ test, body: [first, ...arm.body] });
  }
  return [second.kind === "if" ? { ...second, arms, otherwise: [first, ...second.otherwise] } : { ...second, arms }];
}

function intoLocals(first: Stmt, second: Of<"var">, scope: Scope): Result {
  if (captures(second, [first], scope))
    return refuse("the statement uses a variable that the block makes local", first);
  const locals: Assign[] = [];
  for (const local of second.locals) {
    const value = earlier(local.value, first, scope);
    if (!value) return refuse("the statement affects the first value of a local", first);
    locals.push({ ...local, value });
  }
  return [{ ...second, locals, body: [first, ...second.body] }];
}

function absorbedLeft(first: Stmt, second: Stmt, site: Site): Result {
  const { scope } = site;
  if (assignsOf(second).length > 0) return mergedAssignments(first, second, scope);
  if (second.kind === "if" || second.kind === "guardedIf") return intoArms(first, second, scope);
  if (second.kind === "var") return intoLocals(first, second, scope);
  if (isCounted(second)) return whyNotFirst(first, second, site) ?? [{ ...second, body: [first, ...second.body] }];
  if (second.kind === "where")
    return captures(second, [first], scope)
      ? refuse("the statement calls a name that the block defines anew", first)
      : [{ ...second, body: [first, ...second.body] }];
  if (second.kind !== "do") return refuse("a statement of this kind cannot take in another", second);
  const copy = increment([first], scope, 1, 1);
  return endsWith(second.body, copy)
    ? [{ ...second, body: [...copy, ...dropEnd(second.body, copy.length)] }]
    : refuse("the loop's body does not end with the same statement");
}

export const absorbLeft: Transformation = {
  name: "Absorb_Left",
  summary: "Pulls the previous statement inside the selected one.",
  law: "x := e; IF B THEN S1 ELSE S2 FI ≡ IF B[e / x] THEN x := e; S1 ELSE x := e; S2 FI\nS1; DO S2; S1 OD ≡ DO S1; S2 OD",
  relation: "equivalence",
  apply: withPrevious(absorbedLeft),
};

export const mergeRight: Transformation = {
  ...absorbLeft,
  name: "Merge_Right",
  summary: "Merges the selected statement into the one after it.",
  apply: withNext(absorbedLeft),
};
