/**
 * A call of an action can be replaced by the action's body.
 *
 *     CALL A   ≡   S      where A == S
 */

import { calledActions } from "../../analysis/tree/action-calls.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { findOpen, firstExit, mapOpen, mapOpenBlocks } from "../../analysis/tree/terminals.ts";
import type { Action, Block, Of } from "../../wsl/ast.ts";
import { flatMapBlock } from "../../wsl/statements.ts";
import { reachableCode, withoutUncalledActions } from "../delete/unreachable.ts";
import { captures } from "../exits.ts";
import { namesOf, on, unlessSame } from "../rule.ts";
import type { Refusal, Transformation } from "../transformation.ts";
import { refuse } from "../transformation.ts";

/** Why an action's body may not be put in the place of calls in some code. */
export function whyNotCopied({ name, body }: Action, into: Block, scope: Scope): Refusal | undefined {
  if (firstExit(body)) return refuse(`an EXIT leaves the action ${name}`);
  const hiding = findOpen(
    into,
    (it) => it.kind === "where" && calledActions([it]).includes(name) && captures(it, body, scope),
  );
  return hiding && refuse("a call is in a block that defines anew a name that the action uses", hiding);
}

const copiedInto = (body: Block, action: Action): Block =>
  mapOpen(body, (it) => (it.kind === "call" && it.action === action.name ? action.body : it));

/** The system with an action's body put for each of its calls, and without the action. */
export function withoutAction(action: Action, system: Of<"actions">, scope: Scope): Of<"actions"> | Refusal {
  if (action.name === system.start) return refuse("the system starts with this action");
  if (calledActions(action.body).includes(action.name)) return refuse("the action calls itself");
  const others = system.actions.filter((it) => it !== action);
  if (action.name === "Z" || others.some(({ name }) => name === action.name))
    return refuse("the action's name has another meaning");
  return (
    whyNotCopied(
      action,
      others.flatMap(({ body }) => body),
      scope,
    ) ?? {
      ...system,
      actions: others.map((it) => ({ ...it, body: copiedInto(it.body, action) })),
    }
  );
}

/** Puts in the body of each action that `isWorth` picks, given how often it is called. It takes time in step with the result. */
function withFewerActions(
  system: Of<"actions">,
  scope: Scope,
  isWorth: (action: Action, calls: number) => boolean,
): Of<"actions"> {
  const calls = new Map<string, number>([
    [system.start, Infinity],
    ["Z", Infinity],
  ]);
  const bodies = system.actions.flatMap(({ body }) => body);
  for (const name of calledActions(bodies)) calls.set(name, (calls.get(name) ?? 0) + 1);
  const hasWhere = findOpen(bodies, ({ kind }) => kind === "where") !== undefined;
  const chosen = new Set(
    system.actions.filter(
      (it) => isWorth(it, calls.get(it.name) ?? 0) && !whyNotCopied(it, hasWhere ? bodies : [], scope),
    ),
  );
  const kept = new Set(system.actions.filter((it) => !chosen.has(it)));
  const expanded = (body: Block, path: readonly Action[], depth: number): Block =>
    flatMapBlock(body, (statement) => {
      const action = statement.kind === "call" && statement.action !== "Z" ? scope.action(statement.action) : undefined;
      if (!action) return mapOpenBlocks(statement, (inner) => expanded(inner, path, depth + 1));
      if (chosen.has(action) && !path.includes(action) && depth < DEEPEST)
        return expanded(action.body, [...path, action], depth + 1);
      kept.add(action);
      return statement;
    });
  const results = new Map<Action, Block>();
  for (const action of kept) results.set(action, expanded(action.body, [action], 0));
  return {
    ...system,
    actions: system.actions.flatMap((it) => (kept.has(it) ? [{ ...it, body: results.get(it) as Block }] : [])),
  };
}

/** The parser takes nothing much deeper, and no reader would. */
const DEEPEST = 40;

export const substituteAndDeleteList: Transformation = {
  name: "Substitute_And_Delete_List",
  summary: "Puts the body of each action that is called once in the place of its call, and deletes the action.",
  relation: "equivalence",
  apply: on("actions", (system, { scope }) =>
    unlessSame(
      [system],
      [withFewerActions(system, scope.inside(system), (_, calls) => calls === 1)],
      "no action is called just once",
    ),
  ),
};

export const simplifyActionSystem: Transformation = {
  name: "Simplify_Action_System",
  summary:
    "Deletes the actions that are never called, and puts in the bodies of those that are called once or only call another.",
  data: "actions to leave alone",
  relation: "equivalence",
  apply: on("actions", (system, { scope, data }) => {
    const spared = namesOf(data);
    const pass = (given: Of<"actions">, isWorth: (body: Block, calls: number) => boolean): Of<"actions"> =>
      withFewerActions(
        given,
        scope.inside(given),
        ({ name, body }, calls) => calls < Infinity && !spared.includes(name) && isWorth(body, calls),
      );
    const reached = withoutUncalledActions(reachableCode([system], scope)[0] as Of<"actions">);
    const direct = pass(reached, (body) => body.length === 1 && body[0]?.kind === "call");
    return unlessSame([system], [pass(direct, (_, calls) => calls === 1)], "no action can be removed without copying");
  }),
};
