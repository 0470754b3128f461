/**
 * What every way through a statement ends with can come after it.
 *
 *     IF B THEN S1; S ELSE S2; S FI   ≡   IF B THEN S1 ELSE S2 FI; S
 */

import { after, type Context } from "../../analysis/tree/facts.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { fallsThrough, openBlocks } from "../../analysis/tree/terminals.ts";
import type { Block, Stmt } from "../../wsl/ast.ts";
import { captures } from "../exits.ts";
import { andThen, isRefusal, onSite, onStatement, type Result, unlessSame } from "../rule.ts";
import { armsOf, commonEnd, dropEnd, endsWith, orSkip, takeEnd } from "../shapes.ts";
import type { Refusal } from "../transformation.ts";
import { refuse, type Transformation } from "../transformation.ts";
import { isCounted, whyNotLast } from "./invariant.ts";
import type { Separated } from "./take-out-left.ts";
import { separatedLeft, withArms, withBody } from "./take-out-left.ts";
import { separatedFromLoop } from "./take-out-of-loop.ts";

function withoutLast(last: Stmt, statement: Stmt, context: Context): Result {
  const { scope } = context;
  if (statement.kind === "if" || statement.kind === "guardedIf") {
    const arms = armsOf(statement);
    if (arms.some(({ body }) => !endsWith(body, [last]) && fallsThrough(body, scope)))
      return refuse("the arms do not all end with the same statement");
    return withArms(
      statement,
      arms.map(({ test, body }) => ({ test, body: endsWith(body, [last]) ? dropEnd(body, 1) : body })),
      scope,
    );
  }
  if (isCounted(statement)) {
    const rest = { ...statement, body: orSkip(dropEnd(statement.body, 1)) };
    return whyNotLast(last, rest, context) ?? [rest];
  }
  if (statement.kind !== "var" && statement.kind !== "where")
    return refuse("nothing can be taken out after a statement of this kind", statement);
  if (captures(statement, [last], scope)) return refuse("the statement uses a name that belongs to the block", last);
  return withBody(statement, dropEnd(statement.body, 1), scope);
}

export const takeOutRight: Transformation = {
  name: "Take_Out_Right",
  summary: "Sinks the selected statement to after the statement around it.",
  law: "IF B THEN S1; S ELSE S2; S FI ≡ IF B THEN S1 ELSE S2 FI; S",
  relation: "equivalence",
  apply: onSite(({ parent, statement, later, branch }) => {
    if (!parent || (parent.statement.kind === "where" && branch > 0)) return refuse("no statement is around this one");
    if (later.length > 0) return refuse("the statement is not the last of its sequence");
    return andThen(withoutLast(statement, parent.statement, parent), (left) => parent.replace([...left, statement]));
  }),
};

/** Of an IF, only what two arms share is taken: to empty the one arm that falls through gains nothing. */
function lastShared(statement: Stmt, scope: Scope): Stmt | undefined {
  const blocks = openBlocks(statement);
  const last = (blocks.find((body) => fallsThrough(body, scope)) ?? blocks[0])?.at(-1);
  const isShared = last && blocks.filter((body) => endsWith(body, [last])).length >= Math.min(2, blocks.length);
  return isShared && last.kind !== "skip" ? last : undefined;
}

/** What all the arms of a conditional end with is taken at once, since it may be most of a program. */
function endTakenOut(statement: Stmt, context: Context): Separated | Refusal {
  const { scope } = context;
  const arms = statement.kind === "if" || statement.kind === "guardedIf" ? armsOf(statement) : [];
  const count = arms.length > 1 ? commonEnd(arms.map(({ body }) => body)) : 0;
  if (count > 1 && (statement.kind === "if" || statement.kind === "guardedIf")) {
    const shorter = arms.map(({ test, body }) => ({ test, body: dropEnd(body, count) }));
    return { taken: takeEnd(arms[0]?.body ?? [], count), left: withArms(statement, shorter, scope) };
  }
  const last = lastShared(statement, scope);
  const left = last ? withoutLast(last, statement, context) : refuse("its blocks do not end with the same statement");
  return isRefusal(left) ? left : { taken: [last as Stmt], left };
}

function separatedRight(statement: Stmt, context: Context): Result {
  if (statement.kind === "do") return separatedFromLoop(statement, context.scope);
  const first = endTakenOut(statement, context);
  if (isRefusal(first)) return first;
  let { taken, left } = first;
  while (left.length === 1) {
    const more = endTakenOut(left[0] as Stmt, context);
    if (isRefusal(more)) break;
    [taken, left] = [more.taken.concat(taken), more.left];
  }
  return left.concat(taken);
}

export const separateRight: Transformation = {
  ...takeOutRight,
  name: "Separate_Right",
  summary: "Takes as much code as it can out of the selected statement, to after it.",
  apply: onStatement(separatedRight),
};

export function separatedBoth(statement: Stmt, context: Context): Block {
  const before = separatedLeft(statement, context);
  const { taken, left } = isRefusal(before) ? { taken: [], left: [statement] } : before;
  const rest = left.length === 1 ? separatedRight(left[0] as Stmt, after(taken, context)) : left;
  return [...taken, ...(isRefusal(rest) ? left : rest)];
}

export const separateBoth: Transformation = {
  name: "Separate_Both",
  summary: "Takes as much code as it can out of the selected statement, on both sides.",
  law: "IF B THEN S; S1; T ELSE S; S2; T FI ≡ S; IF B THEN S1 ELSE S2 FI; T",
  relation: "equivalence",
  apply: onStatement((statement, site) =>
    unlessSame([statement], separatedBoth(statement, site), "nothing can be taken out"),
  ),
};
