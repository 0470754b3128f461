/**
 * Neighbours change places: statements, the parts of a parallel assignment, operands, or arms.
 *
 *     x := e; S        ≡   S[e / x]; x := e           if S changes neither x nor e
 *     S; x := x + 1    ≡   x := x + 1; S[x - 1 / x]   if S does not change x
 */

import { allOf, negate } from "../../analysis/algebra/logic.ts";
import { commute, effectsOf, isPure, isTotal } from "../../analysis/tree/effects.ts";
import { type Context, inverseOf, valuesOf } from "../../analysis/tree/facts.ts";
import { overlap, touches } from "../../analysis/tree/locations.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { knowingNothing } from "../../analysis/tree/simplify.ts";
import { substituteIn, type Values } from "../../analysis/tree/substitution.ts";
import { isProper } from "../../analysis/tree/terminals.ts";
import type { Arm, Of, Stmt, Term } from "../../wsl/ast.ts";
import { children, type Item } from "../../wsl/positions.ts";
import { subterms, withSubterms } from "../../wsl/terms.ts";
import { withSimplerTests } from "../conditionals/arms.ts";
import { andThen, isRefusal, onSelection, type Result, withNext, withPrevious } from "../rule.ts";
import { armsOf, conditional } from "../shapes.ts";
import { Selection } from "../site.ts";
import { simplifiedTerms } from "../sweep.ts";
import { type Refusal, refuse, type Transformation } from "../transformation.ts";

function rewritten(statement: Stmt, values: Values | undefined, scope: Scope): Stmt | undefined {
  if (!values || touches(effectsOf([statement], scope).writes, values.keys())) return undefined;
  const result = substituteIn([statement], values, scope);
  return result && simplifiedTerms(result, scope)[0];
}

function swappedStatements(first: Stmt, second: Stmt, scope: Scope): Result {
  if (!isProper([first, second])) return refuse("one of the statements can leave the sequence");
  const [before, following] = [effectsOf([first], scope), effectsOf([second], scope)];
  if (commute(before, following, scope)) return [second, first];
  const moved = rewritten(second, valuesOf(first, scope), scope);
  if (moved && !overlap(following.writes, before.reads)) return [moved, first];
  const ahead = moved ?? second;
  const compensated = rewritten(first, inverseOf(ahead, scope), scope);
  return compensated ? [ahead, compensated] : refuse("the statements affect one another");
}

function swappedArms(statement: Of<"if">, index: number, context: Context): Result {
  const { scope } = context;
  const arms = armsOf(statement);
  const [first, second] = arms.slice(index) as [Arm, Arm];
  if (!isPure(first.test, scope) || !isPure(second.test, scope)) return refuse("a test has an effect");
  const parts = [negate(first.test), second.test];
  const test = allOf(...(isTotal(second.test, scope) ? parts.reverse() : parts));
  const reordered = arms.toSpliced(index, 2, { ...second, test }, first);
  return conditional(withSimplerTests(reordered, knowingNothing(scope)), statement.origin);
}

const swapped = <T>(items: readonly T[], index: number): T[] =>
  items.toSpliced(index, 2, items[index + 1] as T, items[index] as T);

/** A term whose operands may come in any order, with two of them swapped. */
export function swappedOperands(term: Term, index: number, scope: Scope): Term | Refusal {
  const isConnective = term.kind === "and" || term.kind === "or";
  const name = "operator" in term ? term.operator : term.kind === "builtin" ? term.name : "";
  if (!isConnective && !["+", "*", "\\/", "/\\", "=", "<>", "MAX", "MIN"].includes(name))
    return refuse("the order of these operands matters");
  const parts = subterms(term);
  const [first, second] = parts.slice(index) as [Term, Term];
  if (!isPure(first, scope) || !(isConnective ? isTotal : isPure)(second, scope))
    return refuse("an operand has an effect, or may fail unless the other is tested first");
  return withSubterms(term, swapped(parts, index));
}

/** Swaps the selected item with the next, or with an offset of -1 the previous one. */
function swap(offset: 0 | -1): Transformation["apply"] {
  const statements = (offset === 0 ? withNext : withPrevious)((first, second, { scope }) =>
    swappedStatements(first, second, scope),
  );
  const parts = onSelection((selection) => {
    const { site, item } = selection;
    const owner = selection.path.at(-2) as Item;
    const index = selection.index + offset;
    if (!site || index < 0 || index + 1 >= children(owner).length)
      return refuse("the item has no neighbour on that side");
    const { statement } = site;
    if (item.sort === "guarded" && statement.kind === "if")
      return andThen(swappedArms(statement, index, site), (code) => site.replace(code));
    if (item.sort === "guarded" && "arms" in statement)
      return site.replace([{ ...statement, arms: swapped(statement.arms, index) }]);
    if (item.sort === "action" || item.sort === "definition")
      return selection.replace({ ...owner, node: swapped(owner.node as never[], index) } as Item, 1);
    if (statement.kind === "parallel" && item.sort === "assign" && valuesOf(statement, site.scope))
      return site.replace([{ ...statement, assigns: swapped(statement.assigns, index) }]);
    if (owner.sort !== "expression" && owner.sort !== "condition") return refuse("the order of these items matters");
    const node = swappedOperands(owner.node, index, site.scope.inside(statement));
    return isRefusal(node) ? node : selection.replace({ ...owner, node } as Item, 1);
  });
  return (program, request) => {
    const { item, site } = new Selection(program, request);
    const isWhole = item.sort.startsWith("statement") || (item.sort === "assign" && site?.statement.kind === "assign");
    return (isWhole ? statements : parts)(program, request);
  };
}

export const moveToRight: Transformation = {
  name: "Move_To_Right",
  summary: "Swaps the selected statement, assignment, operand, arm, action or definition with the next.",
  law: "x := e; S ≡ S[e / x]; x := e\nS; x := x + 1 ≡ x := x + 1; S[x - 1 / x]",
  relation: "equivalence",
  apply: swap(0),
};

export const moveToLeft: Transformation = {
  ...moveToRight,
  name: "Move_To_Left",
  summary: "Swaps the selected statement, assignment, operand, arm, action or definition with the previous one.",
  apply: swap(-1),
};
