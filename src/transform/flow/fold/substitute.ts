/** Puts values in place of what a statement or a test reads, and simplifies the result. */
import type { Known } from "../../../analysis/algebra/ranges.ts";
import { simplify } from "../../../analysis/algebra/simplify.ts";
import { mapReads } from "../../../analysis/flow/effects.ts";
import type { Condition, Stmt, Term } from "../../../wsl/ast.ts";
import { mapSubterms } from "../../../wsl/terms.ts";
import { simplifyStatement } from "../simplify-statement.ts";

/** A node's statements, and then its test. */
export type Item = Stmt | Condition;

export const isStatement = (item: Item): item is Stmt => "origin" in item;

/** `replace` gives what a term becomes, or undefined to look inside it. Gives undefined for a statement that vanishes. */
export function substitute(item: Item, replace: (term: Term) => Term | undefined, known: Known): Item | undefined {
  const visit = (term: Term): Term => replace(term) ?? mapSubterms(term, visit);
  const replaced = isStatement(item) ? mapReads(item, visit) : (visit(item) as Condition);
  if (replaced === item) return item;
  return isStatement(replaced) ? simplifyStatement(replaced, known) : simplify(replaced, known);
}
