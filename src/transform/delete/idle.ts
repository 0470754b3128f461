/**
 * Statements that do nothing can go, and so can what is left empty without them.
 *
 *     SKIP; S   ≡   S          {B}; S   ≤   S
 */

import { calledActions } from "../../analysis/tree/action-calls.ts";
import { isPure } from "../../analysis/tree/effects.ts";
import { beforeArm } from "../../analysis/tree/facts.ts";
import { keyOf, rewriteInScope } from "../../analysis/tree/scope.ts";
import { decide, simplify } from "../../analysis/tree/simplify.ts";
import { fallsThrough } from "../../analysis/tree/terminals.ts";
import type { Stmt } from "../../wsl/ast.ts";
import { TRUE } from "../../wsl/build.ts";
import { forEachStatement, someStatement } from "../../wsl/statements.ts";
import { calledIn } from "../calls.ts";
import { onCode, onStatement, type Result } from "../rule.ts";
import { armsOf, conditional, withDefinitions } from "../shapes.ts";
import { simplerStatement, withoutEmptyParts } from "../simplify/simplify.ts";
import type { Selection, Site } from "../site.ts";
import { mapValues } from "../sweep.ts";
import { refuse, type Transformation } from "../transformation.ts";
import { withoutUncalledActions } from "./unreachable.ts";

function deletingAll(isDoomed: (statement: Stmt, data: string) => boolean, reason: string): Transformation["apply"] {
  return onCode((code, { scope, data }) => {
    if (!someStatement(code, (statement) => isDoomed(statement, data))) return refuse(reason);
    const unchanged = new Set<Stmt>();
    forEachStatement(code, (statement) => unchanged.add(statement));
    return rewriteInScope(code, scope, (statement, within) => {
      if (isDoomed(statement, data) && isPure(statement.kind === "assert" ? statement.test : TRUE, within)) return [];
      return unchanged.has(statement) ? statement : withoutEmptyParts(statement, within);
    });
  });
}

export const deleteAllSkips: Transformation = {
  name: "Delete_All_Skips",
  summary: "Deletes each SKIP, and the statements that are left empty.",
  law: "SKIP; S ≡ S",
  relation: "equivalence",
  apply: deletingAll(({ kind }) => kind === "skip", "there is no SKIP"),
};

export const deleteAllComments: Transformation = {
  name: "Delete_All_Comments",
  summary: "Deletes comments, and the statements that are left empty. By default those that begin `<FermaT>` stay.",
  data: "`y`: all comments; `f`: only those that begin `<FermaT>`",
  relation: "equivalence",
  apply: deletingAll(
    (statement, data) =>
      statement.kind === "comment" &&
      (data === "y" || statement.text.trimStart().startsWith("<FermaT>") === (data === "f")),
    "there is no such comment",
  ),
};

export const deleteAllAssertions: Transformation = {
  name: "Delete_All_Assertions",
  summary: "Deletes each assertion whose test has no effect.",
  law: "{B}; S ≤ S",
  relation: "refinement",
  apply: deletingAll(({ kind }) => kind === "assert", "there is no assertion"),
};

function withoutItem(selection: Selection, site: Site): Result {
  const { item, index } = selection;
  const { statement, scope } = site;
  if (item.sort === "action" && statement.kind === "actions")
    return withoutUncalledActions(statement).actions.includes(item.node) ||
      statement.actions.some((it) => it !== item.node && calledActions(it.body).includes(item.node.name))
      ? refuse("the action is called")
      : [{ ...statement, actions: statement.actions.toSpliced(index, 1) }];
  if (item.sort === "definition" && statement.kind === "where") {
    const rest = withDefinitions(statement.body, statement.definitions.toSpliced(index, 1), statement.origin);
    return calledIn(rest).has(keyOf(item.node)) ||
      statement.definitions.filter((it) => keyOf(it) === keyOf(item.node)).length > 1
      ? refuse("the definition is used")
      : rest;
  }
  if (item.sort === "guarded" && statement.kind === "if")
    return decide(item.node.test, beforeArm(statement.arms, index, site)) === false
      ? conditional(armsOf(statement).toSpliced(index, 1), statement.origin)
      : refuse("the arm may be run");
  const isIdle =
    ["skip", "comment"].includes(statement.kind) ||
    simplerStatement(mapValues(statement, site, simplify), site).length === 0;
  return isIdle || !fallsThrough(site.earlier, scope)
    ? []
    : refuse("the statement may be reached, and may have an effect");
}

export const deleteItem: Transformation = {
  name: "Delete_Item",
  summary: "Deletes the selected statement, arm, action or definition, if it has no effect or is never reached.",
  relation: "equivalence",
  apply: onStatement((_, site) => withoutItem(site.selection, site)),
};
