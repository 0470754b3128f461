/** When a statement gives the same result inside a loop, at each turn, as once outside it. */

import { constantOf } from "../../analysis/algebra/linear.ts";
import { boundBy, effectsOf, effectsOfTerms, isPure, isQuiet, isTotal, uses } from "../../analysis/tree/effects.ts";
import { type Context, valuesOf } from "../../analysis/tree/facts.ts";
import { overlap } from "../../analysis/tree/locations.ts";
import { decide } from "../../analysis/tree/simplify.ts";
import { isProper } from "../../analysis/tree/terminals.ts";
import type { Of, Stmt } from "../../wsl/ast.ts";
import { FALSE, relation } from "../../wsl/build.ts";
import { termsOf } from "../../wsl/statements.ts";
import { type Refusal, refuse } from "../transformation.ts";

export type Counted = Of<"while" | "for">;

export const isCounted = (statement: Stmt): statement is Counted =>
  statement.kind === "while" || statement.kind === "for";

function whyNotRepeatable(statement: Stmt, rest: Counted, context: Context): Refusal | undefined {
  const { scope } = context;
  const effects = effectsOf([statement], scope);
  if (!isQuiet(effects) || !isProper([statement]) || overlap(effects.writes, effects.reads))
    return refuse("doing the statement twice is not the same as doing it once", statement);
  if (uses(effects, boundBy(rest)) || overlap(effects.writes, effectsOfTerms(termsOf(rest), scope).reads))
    return refuse("the statement shares a variable with the loop's own test or limits", statement);
  if (!termsOf(rest).every((term) => isPure(term, scope))) return refuse("the loop's test has an effect");
  const step = rest.kind === "for" ? constantOf(rest.step) : undefined;
  const entry =
    rest.kind === "while"
      ? rest.test
      : step === undefined
        ? FALSE
        : relation(rest.start, step < 0 ? ">=" : "<=", rest.end);
  return decide(entry, context) ? undefined : refuse("the loop is not known to run at least once");
}

/** Why `S; LOOP body` is not `LOOP S; body`. `rest` is the loop without the statement. */
export function whyNotFirst(statement: Stmt, rest: Counted, context: Context): Refusal | undefined {
  const { reads, writes } = effectsOf([statement], context.scope);
  const changed = effectsOf([rest], context.scope).writes;
  const isDisturbed = overlap(changed, reads) || overlap(changed, writes);
  return (
    whyNotRepeatable(statement, rest, context) ??
    (isDisturbed ? refuse("the loop changes what the statement uses") : undefined)
  );
}

/** Why `LOOP body; S` is not the loop followed by S. */
export function whyNotLast(statement: Stmt, rest: Counted, context: Context): Refusal | undefined {
  const { scope } = context;
  const [own, others] = [effectsOf([statement], scope), effectsOf([rest], scope)];
  const values = valuesOf(statement, scope);
  const overwrites = values !== undefined && [...values.values()].every((value) => isTotal(value, scope));
  const isDisturbed = !overwrites && (overlap(others.writes, own.reads) || overlap(others.writes, own.writes));
  if (!isProper(rest.body)) return refuse("the loop has another way out");
  if (isDisturbed || overlap(own.writes, others.reads))
    return refuse("the loop uses what the statement changes, or changes what it uses");
  return whyNotRepeatable(statement, rest, context);
}
