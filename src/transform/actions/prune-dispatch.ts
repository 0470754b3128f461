/** An arm of the `dispatch` action cannot run if no assignment anywhere makes the code that it tests for. */

import { boundBy, effectsOf, isPure, targetsOf } from "../../analysis/tree/effects.ts";
import { assignsOf } from "../../analysis/tree/facts.ts";
import { ANYTHING } from "../../analysis/tree/locations.ts";
import { Needs, unshared } from "../../analysis/tree/needs.ts";
import { canHold } from "../../analysis/tree/solver.ts";
import type { Arm, Expr } from "../../wsl/ast.ts";
import { relation, TRUE } from "../../wsl/build.ts";
import { flatMapBlock, forEachStatement } from "../../wsl/statements.ts";
import { rootName } from "../../wsl/terms.ts";
import { isRefusal, on, replacing, unlessSame } from "../rule.ts";
import { conditional, orSkip } from "../shapes.ts";
import type { Selection } from "../site.ts";
import type { Refusal, Transformation } from "../transformation.ts";
import { refuse } from "../transformation.ts";

/** Every value that a variable can have when it is read, if all of them come from constants by plain copying. */
function possibleValues(name: string, { program, outermost: scope }: Selection): Expr[] | Refusal {
  const sources = new Map<string, (Expr | undefined)[]>();
  const note = (target: string | undefined, value?: Expr): unknown =>
    sources.set(target ?? "", [...(sources.get(target ?? "") ?? []), value]);
  forEachStatement(program, (statement) => {
    const assigns = statement.kind === "var" ? statement.locals : assignsOf(statement);
    for (const { target, value } of assigns) note(rootName(target), target.kind === "variable" ? value : undefined);
    if (assigns.length > 0) return;
    for (const target of targetsOf(statement)) note(rootName(target));
    for (const bound of (statement.kind === "where" ? statement.definitions : [statement]).flatMap(boundBy))
      note(bound);
  });
  if (effectsOf(program, scope).writes.has(ANYTHING)) return refuse("code that is not in sight may set any variable");
  const needs = new Needs(unshared(program), scope, { atEnd: [], stays: () => true });
  const [names, values] = [new Set([name]), [] as Expr[]];
  for (const carrier of names) {
    if (!scope.isPlain(carrier) || needs.isInput(carrier))
      return refuse(`${name} may get a value, through ${carrier}, that the program did not make`);
    for (const value of sources.get(carrier) ?? []) {
      if (value?.kind === "variable") names.add(value.name);
      else if (value?.kind === "number") values.push(value);
      else return refuse(`${name} may get a value, through ${carrier}, that is not a constant`);
    }
  }
  return values;
}

export const pruneDispatch: Transformation = {
  name: "Prune_Dispatch",
  summary: "Deletes the arms of the `dispatch` action that test for a code which nothing in the program makes.",
  relation: "equivalence",
  slow: true,
  apply: on("actions", (system, { selection }) => {
    const action = system.actions.find(({ name }) => name === "dispatch");
    const choice = action?.body.find((it) => it.kind === "if");
    const first = choice?.arms[0]?.test;
    if (!action || !choice || first?.kind !== "relation" || first.left.kind !== "variable")
      return refuse("the system has no action `dispatch` that tests a variable");
    const values = possibleValues(first.left.name, selection);
    if (isRefusal(values)) return values;
    const scope = selection.outermost;
    const mayRun = ({ test }: Arm): boolean =>
      !isPure(test, scope) || values.some((value) => canHold([relation(first.left, "=", value), test]));
    const arms = [...choice.arms.filter(mayRun), { test: TRUE, body: choice.otherwise }];
    const body = orSkip(flatMapBlock(action.body, (it) => (it === choice ? conditional(arms, it.origin) : it)));
    return unlessSame(
      [system],
      [{ ...system, actions: replacing(system.actions, action, { ...action, body }) }],
      "every arm's code is made somewhere",
    );
  }),
};
