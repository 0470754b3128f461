/** Loops are removed one level at a time, by the laws of the double loop and the false loop. */
import type { Scope } from "../../analysis/tree/scope.ts";
import type { Block, Of } from "../../wsl/ast.ts";
import { exitsLast } from "../exits.ts";
import { andThen, isRefusal, on, onCode, type Result, unlessSame } from "../rule.ts";
import type { Transformation } from "../transformation.ts";
import { singleLoop } from "./doubling.ts";
import { withoutDummyLoop } from "./false-loop.ts";
import { plainWhile } from "./floop-to-while.ts";

function withFewerLevels(statement: Of<"do">, scope: Scope): Block {
  const single = singleLoop(statement, scope);
  if (!isRefusal(single)) return withFewerLevels(single[0] as Of<"do">, scope);
  const body = withoutDummyLoop(statement, scope);
  return isRefusal(body) ? [statement] : body;
}

export const reduceMultipleLoops: Transformation = {
  name: "Reduce_Multiple_Loops",
  summary: "Removes as many levels of directly nested loops as it can.",
  law: "DO DO DO S OD OD OD ≡ DO S - 2 OD",
  relation: "equivalence",
  apply: on("do", (statement, { scope }) =>
    unlessSame([statement], withFewerLevels(statement, scope), "no level of this loop can be removed"),
  ),
};

export const reduceLoop: Transformation = {
  name: "Reduce_Loop",
  summary: "Removes a DO loop or makes it a WHILE; failing that, absorbs code until nothing follows its exits.",
  relation: "equivalence",
  apply: on("do", (statement, site) => {
    const simpler = [withoutDummyLoop(statement, site.scope), plainWhile(statement, site)].find((it) => !isRefusal(it));
    const reshaped = (body: Block): Result =>
      unlessSame([statement], [{ ...statement, body }], "nothing follows any exit of the loop as it is");
    return (
      simpler ??
      andThen(
        exitsLast(statement.body, site.scope, () => true),
        reshaped,
      )
    );
  }),
};

export const makeReducible: Transformation = {
  name: "Make_Reducible",
  summary: "Absorbs code until nothing follows an EXIT that leaves just one loop around the selection.",
  law: "IF B THEN EXIT(1) FI; S ≡ IF B THEN EXIT(1) ELSE S FI",
  relation: "equivalence",
  apply: onCode((code, { scope }) =>
    andThen(
      exitsLast(code, scope, (value) => value === 1),
      (result) => unlessSame(code, result, "the code is reducible as it is"),
    ),
  ),
};
