/**
 * Code that control never reaches can go.
 *
 *     EXIT(1); S   ≡   EXIT(1)          S; ABORT   ≡   ABORT      if S is proper and has no effect to be seen
 */

import { callGraph, reachFrom } from "../../analysis/tree/action-calls.ts";
import { effectsOf } from "../../analysis/tree/effects.ts";
import type { Context } from "../../analysis/tree/facts.ts";
import { mapBranches, rewriteInScope, type Scope } from "../../analysis/tree/scope.ts";
import { decide } from "../../analysis/tree/simplify.ts";
import { fallsThrough } from "../../analysis/tree/terminals.ts";
import type { Block, Condition, Of, Stmt, Term } from "../../wsl/ast.ts";
import { truth } from "../../wsl/build.ts";
import { vanishesInAbort } from "../loops/while-to-abort.ts";
import { onCode, onSite, unlessSame, withRest } from "../rule.ts";
import { armsOf, conditional } from "../shapes.ts";
import type { Site } from "../site.ts";
import { mapValues, sweep } from "../sweep.ts";
import { refuse, type Transformation } from "../transformation.ts";

const cutShort = (block: Block, scope: Scope): Block => {
  const last = block.findIndex((statement) => !fallsThrough([statement], scope));
  return last < 0 || last === block.length - 1 ? block : block.slice(0, last + 1);
};

export function withoutUncalledActions(system: Of<"actions">): Of<"actions"> {
  const reached = reachFrom(system.start, callGraph(system.actions));
  const actions = system.actions.filter(({ name }) => reached.has(name));
  return actions.length === system.actions.length || actions.length === 0 ? system : { ...system, actions };
}

export function reachableCode(code: Block, scope: Scope): Block {
  const result = rewriteInScope(code, scope, (given, within) => {
    const statement = mapBranches(given, within, cutShort);
    return statement.kind === "actions" ? withoutUncalledActions(statement) : statement;
  });
  return cutShort(result, scope);
}

export const deleteUnreachableCode: Transformation = {
  name: "Delete_Unreachable_Code",
  summary: "Deletes the statements, arms and actions that control never reaches.",
  law: "EXIT(1); S ≡ EXIT(1)",
  relation: "equivalence",
  apply: onCode((code, site) => {
    const decided = (test: Term, known: Context): Term => {
      const value = decide(test as Condition, known);
      return value === undefined ? test : truth(value);
    };
    const pruned = sweep(code, site, {
      before: (statement, known) => (statement.kind === "if" ? mapValues(statement, known, decided) : statement),
      after: (statement) => (statement.kind === "if" ? conditional(armsOf(statement), statement.origin) : [statement]),
    });
    return unlessSame(code, reachableCode(pruned, site.scope), "all the code may be reached");
  }),
};

export const deleteWhatFollows: Transformation = {
  name: "Delete_What_Follows",
  summary: "Deletes the rest of a sequence after a statement that never falls through.",
  law: "EXIT(1); S ≡ EXIT(1)",
  relation: "equivalence",
  apply: withRest((statement, rest, { scope }) => {
    if (rest.length === 0) return refuse("no statement follows this one");
    return fallsThrough([statement], scope) ? refuse("control can go on from this statement to the next") : [statement];
  }),
};

export const abortProcessing: Transformation = {
  name: "Abort_Processing",
  summary: "Deletes the code after an ABORT, and that before it which has no effect to be seen.",
  law: "S1; ABORT; S2 ≡ ABORT",
  relation: "equivalence",
  apply: onSite((site) => {
    const { statement, earlier, block, scope } = site;
    if (statement.kind !== "abort") return refuse("this is not an ABORT");
    const isSeen = (it: Stmt): boolean => !vanishesInAbort(it, scope) || effectsOf([it], scope).acts;
    const start = 1 + earlier.findLastIndex(isSeen);
    if (start === block.length - 1) return refuse("nothing around the ABORT can be deleted");
    return (site.neighbour(start - site.index) as Site).replace([statement], block.length);
  }),
};
