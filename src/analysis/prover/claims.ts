/**
 * What a step must prove is written into a copy of the program, at the places where it must hold. The same copy is
 * then read by the prover, and run in search of a counterexample.
 */
import type { Block, Condition, Expr, Of, Stmt, Term } from "../../wsl/ast.ts";
import { choice, external, number, relation, string } from "../../wsl/build.ts";
import { printTerm } from "../../wsl/printer.ts";
import { isCondition } from "../../wsl/terms.ts";

/** No program can spell this name. */
export const SAME = "same value";

const asExpr = (term: Term): Expr => (isCondition(term) ? choice(term, number(1), number(0)) : term);

/** Stands for `old`, and claims that whenever it is evaluated, `fresh` can be too, and gives the same. */
export function sameValue(old: Term, fresh: Term): Term {
  const claim = external(SAME, asExpr(old), asExpr(fresh), string(`${printTerm(old)} can become ${printTerm(fresh)}`));
  return isCondition(old) ? relation(claim, "=", number(1)) : claim;
}

export type SameValue = Readonly<{ old: Expr; fresh: Expr; text: string }>;

export function claimIn(term: Term): SameValue | undefined {
  if (term.kind !== "external" || term.name !== SAME) return undefined;
  const [old, fresh, text] = term.args as readonly [Expr, Expr, Of<"string">];
  return { old, fresh, text: text.value };
}

/** Claims that wherever `old` runs, `fresh` runs too, leaves by the same way, and sets the same values. */
export const sameEffect = (old: Block, fresh: Block): Stmt => ({ kind: "join", left: old, right: fresh, origin: [] });

export const holds = (test: Condition): Stmt => sameEffect([], [{ kind: "assert", test, origin: [] }]);
