/**
 * A loop that cannot end is ABORT.
 *
 *     WHILE B DO S OD   ≡   IF B THEN ABORT FI      if B still holds after S
 */
import { effectsOf, isPure } from "../../analysis/tree/effects.ts";
import { after, type Context, inside } from "../../analysis/tree/facts.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { decide } from "../../analysis/tree/simplify.ts";
import { fallsThrough, isProper } from "../../analysis/tree/terminals.ts";
import type { Of, Stmt } from "../../wsl/ast.ts";
import { on, type Result } from "../rule.ts";
import { conditional } from "../shapes.ts";
import { refuse, type Transformation } from "../transformation.ts";

/** Whether a statement counts for nothing in a run that aborts. In a lifted program, a service may end the run first. */
export function vanishesInAbort(statement: Stmt, scope: Scope): boolean {
  const { acts, traps } = effectsOf([statement], scope);
  return isProper([statement]) && !traps && !(acts && scope.layout);
}

export function endlessAsAbort(statement: Of<"while">, context: Context): Result {
  const { test, body, origin } = statement;
  if (decide(test, after(body, inside(statement, 0, context))) !== true && !staysTrue(statement, context.scope))
    return refuse("the loop's test is not known to hold still after its body");
  if (!vanishesInAbort(statement, context.scope)) return refuse("the body may leave the loop, or end the run");
  return conditional([{ test, body: [{ kind: "abort", origin }] }], origin);
}

const staysTrue = ({ test, body }: Of<"while">, scope: Scope): boolean =>
  isPure(test, scope) && !fallsThrough(body, scope);

export const whileToAbort: Transformation = {
  name: "While_To_Abort",
  summary: "Replaces a WHILE loop that cannot end, once it is entered, by a guarded ABORT.",
  law: "WHILE B DO S OD ≡ IF B THEN ABORT FI, if B still holds after S",
  relation: "equivalence",
  apply: on("while", endlessAsAbort),
};
