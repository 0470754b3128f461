/** A value that is not wanted may still have to be checked. These make such checks, and drop those made twice. */
import { checksOf, isCallOf, isValidDecimal, makesCheck, trapsOf } from "../../analysis/algebra/traps.ts";
import { effectsOf, isCheck } from "../../analysis/flow/effects.ts";
import type { FlowNode } from "../../analysis/flow/graph.ts";
import { mayChange } from "../../analysis/flow/interference.ts";
import type { Lifted } from "../../analysis/lifted.ts";
import { isStored, samePlace } from "../../analysis/storage.ts";
import type { Expr, Origin, Stmt, Term } from "../../wsl/ast.ts";
import { service } from "../../wsl/build.ts";
import { termsOf } from "../../wsl/statements.ts";

export const checksFor = (term: Term, origin: Origin): Stmt[] =>
  checksOf(term).map((check) => service("evaluate", [check], [], origin));

/** Gives whether it dropped any. */
export function dropRepeatedChecks(node: FlowNode, lifted: Lifted): boolean {
  if (!node.body.some(isCheck)) return false;
  const body = node.body.flatMap((statement) =>
    isCheck(statement) ? checksFor(statement.args[0] as Expr, statement.origin) : [statement],
  );
  for (let index = body.length - 1; index >= 0; index--) {
    const statement = body[index] as Stmt;
    const check = isCheck(statement) ? (statement.args[0] as Expr) : undefined;
    if (
      check &&
      (wasMade(check, body.slice(0, index), node, lifted) || willBeMade(check, body.slice(index + 1), node, lifted))
    )
      body.splice(index, 1);
  }
  const changed = body.length !== node.body.length;
  node.body = body;
  return changed;
}

const FURTHEST_BACK = 4;
const MOST_WAYS_IN = 3;

function wasMade(check: Expr, before: readonly Stmt[], node: FlowNode, lifted: Lifted, depth = 0): boolean {
  for (const statement of before.toReversed()) {
    if (storesValid(statement, check)) return true;
    if (mayChange(statement, check, lifted)) return false;
    if (termsOf(statement).some((term) => makesCheck(term, check))) return true;
  }
  const made = (from: FlowNode): boolean =>
    (from.test && makesCheck(from.test, check)) || wasMade(check, from.body, from, lifted, depth + 1);
  return depth < FURTHEST_BACK && node.from.length > 0 && node.from.length <= MOST_WAYS_IN && node.from.every(made);
}

function storesValid(statement: Stmt, check: Expr): boolean {
  const place = isCallOf(check, "dec") ? check.args[0] : undefined;
  if (statement.kind !== "assign" || !place || !isStored(place) || !isStored(statement.target)) return false;
  return samePlace(statement.target, place) && isValidDecimal(statement.value) && effectsOf(place).loads.length === 1;
}

function willBeMade(check: Expr, after: readonly Stmt[], node: FlowNode, lifted: Lifted): boolean {
  const codes = trapsOf(check);
  for (const statement of after) {
    const { acts, traps } = effectsOf(statement);
    if (termsOf(statement).some((term) => makesCheck(term, check))) return true;
    if (acts || traps.some((code) => codes.size > 1 || !codes.has(code)) || mayChange(statement, check, lifted))
      return false;
  }
  return node.test !== undefined && makesCheck(node.test, check);
}
