/**
 * What every block of a statement begins with can come before it.
 *
 *     IF B THEN S; S1 ELSE S; S2 FI   ≡   S; IF B THEN S1 ELSE S2 FI      if S does not affect B
 */
import { commute, effectsOf, effectsOfTerms, isPure } from "../../analysis/tree/effects.ts";
import { after, type Context, inverseOf } from "../../analysis/tree/facts.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { substitute } from "../../analysis/tree/substitution.ts";
import { isProper } from "../../analysis/tree/terminals.ts";
import type { Arm, Block, Of, Stmt, Term } from "../../wsl/ast.ts";
import { subBlocks } from "../../wsl/statements.ts";
import { captures } from "../exits.ts";
import { vanishesInAbort } from "../loops/while-to-abort.ts";
import { isRefusal, onSite, onStatement, type Result } from "../rule.ts";
import { armsOf, commonStart, orSkip, tidyConditional } from "../shapes.ts";
import { type Refusal, refuse, type Transformation } from "../transformation.ts";
import { isCounted, whyNotFirst } from "./invariant.ts";

/** A statement that has been taken out, and what is left of the one that it was in. */
export type Separated = Readonly<{ taken: Block; left: Block }>;

/** What a term that is evaluated before a statement must be, to be evaluated after it. */
function later<T extends Term>(term: T, statement: Stmt, scope: Scope): T | undefined {
  const isSafe = isProper([statement]) || isPure(term, scope);
  if (isSafe && commute(effectsOf([statement], scope), effectsOfTerms([term], scope), scope)) return term;
  const undone = inverseOf(statement, scope);
  return undone && isPure(term, scope) ? (substitute(term, undone, scope) as T | undefined) : undefined;
}

/** A conditional with other arms, tidied if it is an IF. */
export const withArms = (statement: Of<"if" | "guardedIf">, arms: readonly Arm[], scope: Scope): Block =>
  statement.kind === "if"
    ? tidyConditional(arms, statement.origin, scope)
    : [{ ...statement, arms: arms.map(({ test, body }) => ({ test, body: orSkip(body) })) }];

function outOfArms(first: Stmt, statement: Of<"if" | "guardedIf">, scope: Scope): Block | Refusal {
  if (commonStart(subBlocks(statement)) === 0) return refuse("the arms do not all begin with the same statement");
  if (statement.kind === "guardedIf" && !vanishesInAbort(first, scope))
    return refuse("the D_IF may abort before the statement has its effect");
  const arms: Arm[] = [];
  for (const arm of armsOf(statement)) {
    const test = later(arm.test, first, scope);
    if (!test) return refuse("the statement affects a test", first);
    arms.push({ test, body: arm.body.slice(1) });
  }
  return withArms(statement, arms, scope);
}

/** A VAR or WHERE block with another body; or nothing, if that is empty and no first value has an effect. */
export function withBody(statement: Of<"var" | "where">, body: Block, scope: Scope): Block {
  const isIdle = statement.kind === "where" || statement.locals.every(({ value }) => isPure(value, scope));
  return body.length === 0 && isIdle ? [] : [{ ...statement, body: orSkip(body) }];
}

function withoutFirst(first: Stmt, statement: Stmt, context: Context): Result {
  const { scope } = context;
  if (statement.kind === "if" || statement.kind === "guardedIf") return outOfArms(first, statement, scope);
  if (isCounted(statement)) {
    const rest = { ...statement, body: orSkip(statement.body.slice(1)) };
    return whyNotFirst(first, rest, context) ?? [rest];
  }
  if (statement.kind !== "var" && statement.kind !== "where")
    return refuse("nothing can be taken out before a statement of this kind", statement);
  if (captures(statement, [first], scope)) return refuse("the statement uses a name that belongs to the block", first);
  if (statement.kind === "var" && statement.locals.some(({ value }) => later(value, first, scope) !== value))
    return refuse("the statement affects the first value of a local", first);
  return withBody(statement, statement.body.slice(1), scope);
}

function firstTakenOut(statement: Stmt, context: Context): Separated | Refusal {
  const first = subBlocks(statement)[0]?.[0];
  if (!first || first.kind === "skip") return refuse("there is nothing to take out");
  const left = withoutFirst(first, statement, context);
  return isRefusal(left) ? left : { taken: [first], left };
}

export const takeOutLeft: Transformation = {
  name: "Take_Out_Left",
  summary: "Hoists the selected statement to before the statement around it.",
  law: "IF B THEN S; S1 ELSE S; S2 FI ≡ S; IF B THEN S1 ELSE S2 FI",
  relation: "equivalence",
  apply: onSite(({ parent, index, branch }) => {
    if (!parent || (parent.statement.kind === "where" && branch > 0)) return refuse("no statement is around this one");
    if (index > 0) return refuse("the statement is not the first of its sequence");
    const result = firstTakenOut(parent.statement, parent);
    return isRefusal(result) ? result : parent.replace([...result.taken, ...result.left]);
  }),
};

export function separatedLeft(statement: Stmt, context: Context): Separated | Refusal {
  let result = firstTakenOut(statement, context);
  while (!isRefusal(result)) {
    const { taken, left }: Separated = result;
    const next = left.length === 1 ? firstTakenOut(left[0] as Stmt, after(taken, context)) : undefined;
    if (!next || isRefusal(next)) break;
    result = { taken: [...taken, ...next.taken], left: next.left };
  }
  return result;
}

export const separateLeft: Transformation = {
  ...takeOutLeft,
  name: "Separate_Left",
  summary: "Takes as much code as it can out of the selected statement, to before it.",
  apply: onStatement((statement, site) => {
    const result = separatedLeft(statement, site);
    return isRefusal(result) ? result : [...result.taken, ...result.left];
  }),
};
