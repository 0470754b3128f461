/**
 * Nested IF statements and ELSIF arms say the same.
 *
 *     IF B THEN IF C THEN S1 ELSE S2 FI; S ELSE S3 FI   ≡   IF B AND C THEN S1; S ELSIF B THEN S2; S ELSE S3 FI
 */
import { allOf } from "../../analysis/algebra/logic.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { knowingNothing } from "../../analysis/tree/simplify.ts";
import type { Arm } from "../../wsl/ast.ts";
import { TRUE } from "../../wsl/build.ts";
import { followedBy } from "../exits.ts";
import { armsOf, conditional } from "../shapes.ts";
import { type Refusal, refuse, type Transformation } from "../transformation.ts";
import { havePureTests, onArms, TEST_HAS_EFFECT, withSimplerTests } from "./arms.ts";

function alignedArm(arms: readonly Arm[], index: number, scope: Scope): readonly Arm[] | Refusal {
  const { test, body } = arms[index] as Arm;
  const [inner, ...rest] = body;
  if (inner?.kind !== "if") return refuse("the arm does not begin with an IF");
  if (test.kind !== "truth" && !havePureTests([...inner.arms, { test, body }], scope)) return TEST_HAS_EFFECT;
  const flattened = armsOf(inner).map((arm) => ({
    test: allOf(test, arm.test),
    body: followedBy(arm.body, rest, scope),
  }));
  return arms.toSpliced(index, 1, ...withSimplerTests(flattened, knowingNothing(scope)));
}

export const alignNestedStatements: Transformation = {
  name: "Align_Nested_Statements",
  summary: "Flattens an IF that begins the selected arm into the IF around it.",
  law: "IF B THEN IF C THEN S1 ELSE S2 FI ELSE S3 FI ≡ IF B AND C THEN S1 ELSIF B THEN S2 ELSE S3 FI",
  relation: "equivalence",
  apply: onArms((arms, selected, { scope }) =>
    alignedArm(
      arms,
      selected ??
        Math.max(
          0,
          arms.findIndex(({ body }) => body[0]?.kind === "if"),
        ),
      scope,
    ),
  ),
};

export const elseIfToElsif: Transformation = {
  name: "Else_If_To_Elsif",
  summary: "Turns an ELSE that holds only an IF, and comments, into ELSIF arms.",
  law: "IF B THEN S1 ELSE IF C THEN S2 FI FI ≡ IF B THEN S1 ELSIF C THEN S2 FI",
  relation: "equivalence",
  apply: onArms((arms, selected = arms.length - 1) => {
    const { body } = arms[selected] as Arm;
    const [inner, other] = body.filter(({ kind }) => kind !== "comment");
    if (selected < arms.length - 1 || inner?.kind !== "if" || other)
      return refuse("this is not an ELSE that holds only an IF");
    const comments = body.filter(({ kind }) => kind === "comment");
    const added = armsOf(inner).map((arm, at) => (at === 0 ? { ...arm, body: [...comments, ...arm.body] } : arm));
    return [...arms.slice(0, -1), ...added];
  }),
};

export const elsifToElseIf: Transformation = {
  name: "Elsif_To_Else_If",
  summary: "Turns the ELSIF arms, from the selected one on, into an IF inside an ELSE.",
  law: "IF B THEN S1 ELSIF C THEN S2 FI ≡ IF B THEN S1 ELSE IF C THEN S2 FI FI",
  relation: "equivalence",
  apply: onArms((arms, selected = 1, { statement }) =>
    selected === 0 || selected >= arms.length - 1
      ? refuse("this is not an ELSIF arm, nor an IF that has one")
      : [...arms.slice(0, selected), { test: TRUE, body: conditional(arms.slice(selected), statement.origin) }],
  ),
};
