/** Simplifies the terms of one statement of a lifted program. */
import { constantOf } from "../../analysis/algebra/linear.ts";
import type { Known } from "../../analysis/algebra/ranges.ts";
import { simplify } from "../../analysis/algebra/simplify.ts";
import { mayTrap } from "../../analysis/algebra/traps.ts";
import { effectsOf } from "../../analysis/flow/effects.ts";
import { isStored, offsetFrom, type Stored, samePlace } from "../../analysis/storage.ts";
import type { Stmt } from "../../wsl/ast.ts";
import { mapTerms, termsOf } from "../../wsl/statements.ts";

/** Undefined if it does nothing. */
export function simplifyStatement(statement: Stmt, known: Known): Stmt | undefined {
  const { defines } = effectsOf(statement);
  const firstWritten = statement.kind === "assign" ? 0 : "results" in statement ? statement.args.length : Infinity;
  const lastWritten = statement.kind === "assign" ? 0 : termsOf(statement).length;
  let position = -1;
  const simple = mapTerms(statement, (term) => {
    position++;
    const isWritten =
      defines.length > 0 && position >= firstWritten && position <= lastWritten && term.kind === "variable";
    return isWritten ? term : simplify(term, known);
  });
  if (simple.kind === "assert" && simple.test.kind === "truth" && simple.test.value) return undefined;
  if (simple.kind !== "assign" || !isStored(simple.target) || mayTrap(simple.target)) return simple;
  if (!isStored(simple.value)) return simple;
  if (samePlace(simple.target, simple.value) || constantOf(simple.target.length) === 0) return undefined;
  return copiesOntoItself(simple.value, simple.target) ? statement : simple;
}

/** A lifted program never assigns one place to another that starts inside it. */
function copiesOntoItself(source: Stored, target: Stored): boolean {
  const gap = offsetFrom(source, target);
  return gap !== undefined && gap > 0 && gap < (constantOf(source.length) ?? Infinity);
}
