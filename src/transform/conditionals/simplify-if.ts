/**
 * An arm whose test cannot hold is never run, and the test of one that must hold need not be made.
 *
 *     {B}; IF B THEN S1 ELSE S2 FI   ≡   {B}; S1
 */
import type { Context } from "../../analysis/tree/facts.ts";
import { simplify } from "../../analysis/tree/simplify.ts";
import type { Block } from "../../wsl/ast.ts";
import { guardedLoopAsWhile } from "../loops/floop-to-while.ts";
import { separatedBoth } from "../move/take-out-right.ts";
import { on, unlessSame } from "../rule.ts";
import { armsOf, tidyConditional, withoutSkips } from "../shapes.ts";
import { mapValues, sweep } from "../sweep.ts";
import type { Transformation } from "../transformation.ts";

export function prunedConditionals(code: Block, context: Context): Block {
  return sweep(code, context, {
    before: (statement, known) => (statement.kind === "if" ? mapValues(statement, known, simplify) : statement),
    after: (statement, { scope }) => {
      if (statement.kind === "if") return withoutSkips(tidyConditional(armsOf(statement), statement.origin, scope));
      return withoutSkips([statement]);
    },
  });
}

export const simplifyIf: Transformation = {
  name: "Simplify_If",
  summary: "Prunes the impossible arms of an IF and of those inside it, tidies their tests, and takes out shared code.",
  law: "{B}; IF B THEN S1 ELSE S2 FI ≡ {B}; S1",
  relation: "equivalence",
  apply: on("if", (statement, site) => {
    const pruned = guardedLoopAsWhile(statement, site.scope) ?? prunedConditionals([statement], site);
    const [only, other] = pruned;
    return unlessSame(
      [statement],
      only?.kind === "if" && !other ? separatedBoth(only, site) : pruned,
      "the IF is as simple as it can be made",
    );
  }),
};
