/**
 * An assertion of what is known to hold has no effect, so it can be added; and what one says can be used.
 *
 *     IF B THEN S FI   ≡   IF B THEN {B}; S FI          WHILE B DO S OD   ≡   WHILE B DO S OD; {NOT B}
 */
import { allOf, negate } from "../../analysis/algebra/logic.ts";
import { isPure, isTotal } from "../../analysis/tree/effects.ts";
import { after } from "../../analysis/tree/facts.ts";
import { mapBranches, type Scope } from "../../analysis/tree/scope.ts";
import { knowingNothing, simplify } from "../../analysis/tree/simplify.ts";
import type { Condition, Stmt } from "../../wsl/ast.ts";
import { TRUE } from "../../wsl/build.ts";
import { sameTerm } from "../../wsl/terms.ts";
import { havePureTests, TEST_HAS_EFFECT } from "../conditionals/arms.ts";
import { onStatement, type Result, unlessSame, withNext, withRest } from "../rule.ts";
import { assertion, orSkip } from "../shapes.ts";
import type { Site } from "../site.ts";
import { mapValues } from "../sweep.ts";
import { refuse, type Transformation } from "../transformation.ts";
import { withConstants } from "./known-values.ts";
import { simplerStatement, simplified } from "./simplify.ts";

function withAssertions(statement: Stmt, scope: Scope, only?: number): Result {
  const arms = statement.kind === "while" ? [statement] : "arms" in statement ? statement.arms : [];
  if (arms.length === 0) return refuse("this statement has no test");
  if (!havePureTests(arms, scope)) return TEST_HAS_EFFECT;
  const none = (): Condition => simplify(allOf(...arms.map(({ test }) => negate(test))), knowingNothing(scope));
  return [
    mapBranches(statement, scope, (body, _, branch) =>
      (only ?? branch) === branch ? [assertion(arms[branch]?.test ?? none(), statement.origin), ...body] : body,
    ),
  ];
}

/** The number of the arm, or of the arm whose test, is selected. */
function selectedArm({ selection, position, statement }: Site): number | undefined {
  const number = selection.position[position.length];
  return number && (statement.kind === "while" ? 0 : "arms" in statement ? number - 1 : undefined);
}

export const insertAssertion: Transformation = {
  name: "Insert_Assertion",
  summary: "Begins each arm of the selected statement, or the selected arm, with an assertion of its test.",
  law: "IF B THEN S1 ELSE S2 FI ≡ IF B THEN {B}; S1 ELSE {NOT B}; S2 FI",
  relation: "equivalence",
  apply: onStatement((statement, site) => withAssertions(statement, site.scope, selectedArm(site))),
};

export const addAssertion: Transformation = {
  name: "Add_Assertion",
  summary: "States, after the selected statement or test, what it is known to establish.",
  law: "WHILE B DO S OD ≡ WHILE B DO S OD; {NOT B}",
  relation: "equivalence",
  apply: onStatement((statement, site) => {
    const { scope } = site;
    const arm = selectedArm(site);
    if (arm !== undefined) return withAssertions(statement, scope, arm);
    // What held at the end of one arm may not even have a value after another.
    const canState = "arms" in statement ? isTotal : isPure;
    const facts = after([statement], knowingNothing(scope)).facts.filter((fact) => canState(fact, scope));
    const test = simplify(allOf(...facts), knowingNothing(scope));
    return sameTerm(test, TRUE)
      ? refuse("nothing is known after this statement")
      : [statement, assertion(test, statement.origin)];
  }),
};

export const applyToRight: Transformation = {
  name: "Apply_To_Right",
  summary: "Uses what the selected statement establishes to simplify the next.",
  law: "{B}; IF B THEN S1 ELSE S2 FI ≡ {B}; S1",
  relation: "equivalence",
  apply: withNext((first, second, { scope }) => {
    const known = after([first], knowingNothing(scope));
    const prepared = second.kind === "guardedDo" ? second : mapValues(second, known, withConstants);
    return unlessSame(
      [first, second],
      [first, ...orSkip(simplerStatement(prepared, known))],
      "it does not help to simplify the next statement",
    );
  }),
};

export const useAssertion: Transformation = {
  name: "Use_Assertion",
  summary: "Uses the selected assertion to simplify the rest of its sequence.",
  law: "{x = 1}; y := x + 1 ≡ {x = 1}; y := 2",
  relation: "equivalence",
  apply: withRest((statement, rest, { scope }) => {
    if (statement.kind !== "assert") return refuse("this is not an assertion");
    const result = simplified(rest, after([statement], knowingNothing(scope)), withConstants);
    return unlessSame([statement, ...rest], [statement, ...result], "it does not help to simplify what follows");
  }),
};
