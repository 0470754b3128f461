/**
 * In a regular action system no call returns, so calls of one action can be exits that lead to a single call.
 *
 *     A == S   ≡   A == DO S[EXIT(δ + 1) / CALL B] OD; CALL B
 */

import { calledActions } from "../../analysis/tree/action-calls.ts";
import { boundBy } from "../../analysis/tree/effects.ts";
import { unshared } from "../../analysis/tree/needs.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { rewriteInScope } from "../../analysis/tree/scope.ts";
import { findOpen, isProper, mapOpen, raised, substituteEnds } from "../../analysis/tree/terminals.ts";
import type { Action, Block, Expr, Of, Stmt } from "../../wsl/ast.ts";
import { call, exit, variable } from "../../wsl/build.ts";
import { itemAt } from "../../wsl/positions.ts";
import { sameTerm } from "../../wsl/terms.ts";
import { fits } from "../calls.ts";
import { singleLoop } from "../loops/doubling.ts";
import { decrementWithin } from "../loops/false-loop.ts";
import type { Result } from "../rule.ts";
import { andThen, isRefusal, namesOf, on, onAction, onProcedure, replacing, unlessSame } from "../rule.ts";
import { assignment, loop, orSkip, withoutSkips } from "../shapes.ts";
import { withoutEmptyParts } from "../simplify/simplify.ts";
import type { Refusal, Transformation } from "../transformation.ts";
import { refuse } from "../transformation.ts";

export const NOT_REGULAR = refuse("the action system is not regular: an action can end without calling another");

const TRANSPARENT = new Set(["if", "guardedIf", "do", "call"]);

/** A loop that runs the body of a regular action once, and is left where the body called the target. */
export function leavingAtCalls(body: Block, target: string): Of<"do"> | Refusal {
  const hiding = findOpen(body, (it) => !TRANSPARENT.has(it.kind) && calledActions([it]).includes(target));
  if (hiding) return refuse(`${target} is called from a statement that an EXIT may not leave`, hiding);
  const leaving = mapOpen(body, (it, depth) =>
    it.kind === "call" && it.action === target ? exit(depth + 1, it.origin) : it,
  );
  return loop(leaving, body[0]?.origin ?? []);
}

/** Drops what a loop that ran once leaves behind, where that needs no copying. */
export function unwrapped(once: Of<"do">, scope: Scope): Block {
  const code = decrementWithin(0, once.body, scope);
  return isRefusal(code) ? [once] : orSkip(withoutIdleSkips(code, scope));
}

const withoutIdleSkips = (code: Block, scope: Scope): Block =>
  rewriteInScope(code, scope, (it, within) =>
    it.kind === "skip" ? [] : it.kind === "if" ? withoutEmptyParts(it, within) : it,
  );

function mostCalled({ name, body }: Action, spared: readonly string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const target of calledActions(body))
    if (target !== name && !spared.includes(target)) counts.set(target, (counts.get(target) ?? 0) + 1);
  return [...counts].filter(([, count]) => count > 1).sort((x, y) => y[1] - x[1])[0]?.[0];
}

type Finish = (once: Of<"do">, scope: Scope) => Block;

function withOneCall(action: Action, scope: Scope, spared: readonly string[], finish: Finish): Result {
  if (scope.callsReturn) return NOT_REGULAR;
  const target = mostCalled(action, spared);
  if (target === undefined) return refuse("no other action is called twice");
  const once = leavingAtCalls(action.body, target);
  return isRefusal(once) ? once : [...withoutSkips(finish(once, scope)), call(target, action.body.at(-1)?.origin)];
}

/** A rule for the body of the selected action. */
const onActionBody = (rule: (action: Action, scope: Scope, data: string) => Result): Transformation["apply"] =>
  onAction((action, system, { scope, data }) =>
    andThen(rule(action, scope.inside(system), data), (body) => [
      { ...system, actions: replacing(system.actions, action, { ...action, body }) },
    ]),
  );

export const addLoopToAction: Transformation = {
  name: "Add_Loop_To_Action",
  summary: "Wraps an action's body in a loop, so that its calls of one action become exits that lead to a single call.",
  law: "A == S ≡ A == DO S[EXIT(δ + 1) / CALL B] OD; CALL B",
  data: "actions whose calls are to be left alone",
  relation: "equivalence",
  apply: onActionBody((action, scope, data) => withOneCall(action, scope, namesOf(data), (once) => [once])),
};

export const mergeCallsInAction: Transformation = {
  name: "Merge_Calls_In_Action",
  summary: "Makes one call of the calls that an action makes most often, with no loop if none is needed.",
  law: "IF B THEN S1; CALL A ELSE S2; CALL A FI ≡ IF B THEN S1 ELSE S2 FI; CALL A",
  relation: "equivalence",
  apply: onActionBody((action, scope) => withOneCall(action, scope, [], unwrapped)),
};

export const mergeCallsInSystem: Transformation = {
  name: "Merge_Calls_In_System",
  summary: "Applies `Merge_Calls_In_Action` to each action of a regular system.",
  relation: "equivalence",
  apply: on("actions", (system, site) => {
    const scope = site.scope.inside(system);
    if (scope.callsReturn) return NOT_REGULAR;
    const actions = system.actions.map((action) => {
      const body = withOneCall(action, scope, [], unwrapped);
      return isRefusal(body) ? action : { ...action, body };
    });
    return unlessSame([system], [{ ...system, actions }], "no action has calls that can be merged");
  }),
};

/** A loop whose body is run again where it would leave by `EXIT(1)`. */
function repeating(inner: Of<"do">, scope: Scope): Block {
  const double = loop([inner], inner.origin);
  const single = singleLoop(double, scope, 0);
  return isRefusal(single) ? [double] : withoutIdleSkips(single, scope);
}

/** `again` gives the code that takes the place of a last statement, if that is a recursive call. */
function tailCallsAsLoop(body: Block, scope: Scope, again: (statement: Stmt) => Block | undefined): Result {
  const tails = new Set<Stmt>();
  const ended = substituteEnds(unshared(body), scope, (end) => {
    const start = end.statement && end.value === 0 && again(end.statement);
    if (!start || !end.statement) return raised(end, 2);
    tails.add(end.statement);
    return [...start, ...raised(end, 1)];
  });
  if (tails.size === 0) return refuse("it does not call itself as the last thing that it does");
  return repeating(
    loop(
      mapOpen(ended, (it) => (tails.has(it) ? [] : it)),
      body[0]?.origin ?? [],
    ),
    scope,
  );
}

function actionAsLoop({ name, body }: Action, scope: Scope): Result {
  if (scope.callsReturn)
    return tailCallsAsLoop(body, scope, (it) => (it.kind === "call" && it.action === name ? [] : undefined));
  if (!calledActions(body).includes(name)) return refuse("the action does not call itself");
  const once = leavingAtCalls(body, name);
  if (isRefusal(once)) return once;
  const looped = repeating(once, scope);
  const [only, ...others] = new Set(calledActions(looped));
  const outer = only !== undefined && others.length === 0 ? leavingAtCalls(looped, only) : undefined;
  return outer && !isRefusal(outer) ? [...unwrapped(outer, scope), call(only as string, once.origin)] : looped;
}

const procedureAsLoop = onProcedure((procedure, where, site) => {
  const { name, parameters, results, body } = procedure;
  const scope = site.scope.inside(where, 1 + where.definitions.indexOf(procedure));
  if (new Set(boundBy(procedure)).size < boundBy(procedure).length) return refuse("two parameters have the same name");
  const again = (it: Stmt): Block | undefined => {
    if (it.kind !== "invoke" || it.name !== name || !fits(it, procedure)) return undefined;
    if (!results.every((result, at) => sameTerm(variable(result), it.results[at] as Expr))) return undefined;
    return assignment(
      it.args.map((value, at) => ({ target: variable(parameters[at] as string), value })),
      it.origin,
    );
  };
  return andThen(
    isProper(body) ? tailCallsAsLoop(body, scope, again) : refuse("an EXIT or a CALL leaves the body"),
    (code) => [{ ...where, definitions: replacing(where.definitions, procedure, { ...procedure, body: code }) }],
  );
});

export const recursionToLoop: Transformation = {
  name: "Recursion_To_Loop",
  summary:
    "Turns the calls that an action or a procedure makes of itself, and after which it does nothing, into a loop.",
  law: "A == IF B THEN S; CALL A ELSE CALL C FI ≡ A == DO IF B THEN S ELSE EXIT(1) FI OD; CALL C",
  relation: "equivalence",
  apply: (program, request) =>
    (itemAt(program, request.position).sort === "definition" ? procedureAsLoop : onActionBody(actionAsLoop))(
      program,
      request,
    ),
};
