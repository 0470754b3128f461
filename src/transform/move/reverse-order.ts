/**
 * Two operands, or two arms, change places.
 *
 *     IF B THEN S1 ELSE S2 FI   ≡   IF NOT B THEN S2 ELSE S1 FI          a < b   ≡   b > a
 */
import { negate } from "../../analysis/algebra/logic.ts";
import { isPure } from "../../analysis/tree/effects.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import type { Arm, Relation, Term } from "../../wsl/ast.ts";
import { choice, relation, TRUE } from "../../wsl/build.ts";
import type { Item } from "../../wsl/positions.ts";
import { subterms } from "../../wsl/terms.ts";
import { isRefusal, onSelection } from "../rule.ts";
import { conditional } from "../shapes.ts";
import { type Refusal, refuse, type Transformation } from "../transformation.ts";
import { swappedOperands } from "./swap.ts";

const MIRRORED: Partial<Record<Relation, Relation>> = { "<": ">", ">": "<", "<=": ">=", ">=": "<=" };

function reversed(term: Term, scope: Scope): Term | Refusal {
  if (term.kind === "choice") return choice(negate(term.test), term.ifFalse, term.ifTrue);
  if (subterms(term).length !== 2) return refuse("this does not have just two operands");
  const operator = term.kind === "relation" ? MIRRORED[term.operator] : undefined;
  if (term.kind !== "relation" || !operator) return swappedOperands(term, 0, scope);
  return isPure(term, scope) ? relation(term.right, operator, term.left) : refuse("an operand has an effect");
}

export const reverseOrder: Transformation = {
  name: "Reverse_Order",
  summary: "Swaps two operands, or the two arms of an IF, keeping the meaning.",
  law: "IF B THEN S1 ELSE S2 FI ≡ IF NOT B THEN S2 ELSE S1 FI",
  relation: "equivalence",
  apply: onSelection((selection) => {
    const { item, site } = selection;
    if (site && (item.sort === "expression" || item.sort === "condition")) {
      const node = reversed(item.node, site.scope.inside(site.statement));
      return isRefusal(node) ? node : selection.replace({ ...item, node } as Item);
    }
    if (item.sort !== "statement" || item.node.kind !== "if" || item.node.arms.length > 1)
      return refuse("this is not an IF with two arms, nor an operation");
    const { arms, otherwise, origin } = item.node;
    const { test, body } = arms[0] as Arm;
    return selection.replace({
      sort: "statements",
      node: conditional(
        [
          { test: negate(test), body: otherwise },
          { test: TRUE, body },
        ],
        origin,
      ),
    });
  }),
};
