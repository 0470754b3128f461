/**
 * Absorption: the next statement goes to each place at which a statement ends and falls through.
 *
 *     S1; S2   ≡   S1[S2 + δ / p | τ = 0]
 */

import { effectsOfTerms } from "../../analysis/tree/effects.ts";
import { assignsOf, type Context, valuesOf } from "../../analysis/tree/facts.ts";
import { touches } from "../../analysis/tree/locations.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { knowingNothing, simplify } from "../../analysis/tree/simplify.ts";
import { substitute } from "../../analysis/tree/substitution.ts";
import type { Block, Expr, Stmt } from "../../wsl/ast.ts";
import { mergeOrigins, variable } from "../../wsl/build.ts";
import { absorb, captures } from "../exits.ts";
import { isRefusal, type Result, withNext, withPrevious, withRest } from "../rule.ts";
import { assignment } from "../shapes.ts";
import { refuse, type Transformation } from "../transformation.ts";
import { isCounted, whyNotLast } from "./invariant.ts";

/** Two assignments in a row as one, unless one part of it would then read what another sets. */
export function mergedAssignments(first: Stmt, second: Stmt, scope: Scope): Result {
  const [earlier, later] = [valuesOf(first, scope), valuesOf(second, scope)];
  if (!earlier || !later) return refuse("only assignments of pure values to whole variables can be merged");
  const values = new Map<string, Expr>();
  for (const [name, value] of later) {
    const result = substitute(value, earlier, scope);
    if (!result) return refuse("a function that is called reads a variable that the first assignment sets");
    values.set(name, simplify(result, knowingNothing(scope)));
  }
  for (const [name, value] of [...earlier].reverse()) if (!values.has(name)) values.set(name, value);
  const readsAnother = ([name, value]: [string, Expr]): boolean =>
    touches(
      effectsOfTerms([value], scope).reads,
      [...values.keys()].filter((other) => other !== name),
    );
  if ([...values].some(readsAnother)) return refuse("one assignment would read a variable that another sets");
  return assignment(
    [...values].map(([name, value]) => ({ target: variable(name), value })),
    mergeOrigins(first, second),
  );
}

function absorbedRight(first: Stmt, second: Stmt, context: Context): Result {
  const { scope } = context;
  if (assignsOf(first).length > 0) return mergedAssignments(first, second, scope);
  if (first.kind === "var" || first.kind === "where")
    return captures(first, [second], scope)
      ? refuse("the next statement uses a name that this block gives another meaning", second)
      : [{ ...first, body: [...first.body, second] }];
  if (isCounted(first)) return whyNotLast(second, first, context) ?? [{ ...first, body: [...first.body, second] }];
  if (first.kind === "if" || first.kind === "guardedIf" || first.kind === "do") return absorb([first], [second], scope);
  return refuse("a statement of this kind cannot take in another", first);
}

export const absorbRight: Transformation = {
  name: "Absorb_Right",
  summary: "Pulls the next statement inside the selected one.",
  law: "S1; S2 ≡ S1[S2 + δ / p | τ = 0]",
  relation: "equivalence",
  apply: withNext(absorbedRight),
};

export const mergeLeft: Transformation = {
  ...absorbRight,
  name: "Merge_Left",
  summary: "Merges the selected statement into the one before it.",
  apply: withPrevious(absorbedRight),
};

function fullyAbsorbed(statement: Stmt, rest: Block, context: Context): Result {
  const { scope } = context;
  const [next] = rest;
  const first = next ? absorbedRight(statement, next, context) : refuse("no statement follows this one");
  if (isRefusal(first)) return first;
  if (["if", "guardedIf", "do"].includes(statement.kind)) {
    const whole = absorb([statement], rest, scope);
    if (!isRefusal(whole)) return whole;
  }
  let [current, taken] = [first[0] as Stmt, 1];
  for (; taken < rest.length; taken++) {
    const result = absorbedRight(current, rest[taken] as Stmt, context);
    if (isRefusal(result)) break;
    current = result[0] as Stmt;
  }
  return [current, ...rest.slice(taken)];
}

export const fullyAbsorbRight: Transformation = {
  ...absorbRight,
  name: "Fully_Absorb_Right",
  summary: "Pulls as much of the rest of the sequence as it can inside the selected statement.",
  slow: true,
  apply: withRest(fullyAbsorbed),
};
