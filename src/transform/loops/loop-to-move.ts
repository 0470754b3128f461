/**
 * A loop that copies elements one by one is an assignment of a segment.
 *
 *     WHILE n <> 0 DO d[i] := s[j]; i := i + 1; j := j + 1; n := n - 1 OD
 *        ≡   IF n <> 0 THEN d[i, n] := s[j, n]; i := i + n; j := j + n; n := 0 FI
 *
 * provided that no element is read after it has been written. The indexes may also both count down.
 */
import { constantOf, distance } from "../../analysis/algebra/linear.ts";
import { anyOf } from "../../analysis/algebra/logic.ts";
import { inverseOf } from "../../analysis/tree/facts.ts";
import { decide } from "../../analysis/tree/simplify.ts";
import type { Expr, Of, Place } from "../../wsl/ast.ts";
import { assign, ifThen, number, operation, relation, segment } from "../../wsl/build.ts";
import { sameTerm, termKey } from "../../wsl/terms.ts";
import { on, type Result } from "../rule.ts";
import type { Site } from "../site.ts";
import { refuse, type Transformation } from "../transformation.ts";

function asMove(statement: Of<"while">, site: Site): Result {
  const { test, body, origin } = statement;
  const { scope } = site;
  const [copy, ...steps] = body.filter(({ kind }) => kind !== "comment" && kind !== "skip");
  const notCopying = refuse("the loop does not just copy one element, step its indexes, and count down to 0");
  if (copy?.kind !== "assign" || copy.target.kind !== "element" || copy.value.kind !== "element") return notCopying;
  if (test.kind !== "relation" || !["<>", ">"].includes(test.operator) || constantOf(test.right) !== 0)
    return notCopying;
  const [count, to, from] = [test.left, copy.target, copy.value];
  const moves = new Map(
    steps.flatMap((step) =>
      step.kind === "assign" && inverseOf(step, scope)
        ? [[termKey(step.target), distance(step.value, step.target)]]
        : [],
    ),
  );
  const direction = moves.get(termKey(to.index)) ?? 0;
  const stepped = new Set([count, to.index, from.index].map(termKey));
  const isCounted =
    Math.abs(direction) === 1 && moves.get(termKey(from.index)) === direction && moves.get(termKey(count)) === -1;
  const isWhole = (base: Expr): boolean =>
    base.kind === "variable" && scope.isPlain(base.name) && !stepped.has(base.name);
  const hasOwnCount = !sameTerm(count, to.index) && !sameTerm(count, from.index);
  if (!isCounted || steps.length !== stepped.size || !hasOwnCount || !isWhole(to.base) || !isWhole(from.base))
    return notCopying;

  const ahead = direction > 0 ? operation("-", to.index, from.index) : operation("-", from.index, to.index);
  const isClear = anyOf(relation(ahead, "<=", number(0)), relation(ahead, ">=", count));
  if (sameTerm(to.base, from.base) && !decide(isClear, site))
    return refuse("the two segments may overlap, and the loop would then read what it has written");
  const whole = ({ base, index }: Of<"element">): Place =>
    segment(base, direction > 0 ? index : operation("+", operation("-", index, count), number(1)), count);
  const indexes = sameTerm(to.index, from.index) ? [to.index] : [to.index, from.index];
  const advanced = indexes.map((index) =>
    assign(index as Place, operation(direction > 0 ? "+" : "-", index, count), origin),
  );
  return [
    ifThen(
      test,
      [assign(whole(to), whole(from), copy.origin), ...advanced, assign(count as Place, number(0), origin)],
      [],
      origin,
    ),
  ];
}

export const loopToMove: Transformation = {
  name: "Loop_To_Move",
  summary: "Replaces a loop that copies elements by the assignment of a segment, if the two cannot overlap harmfully.",
  law: "WHILE n <> 0 DO d[i] := s[j]; i := i + 1; j := j + 1; n := n - 1 OD\n≡ IF n <> 0 THEN d[i, n] := s[j, n]; i := i + n; j := j + n; n := 0 FI",
  relation: "equivalence",
  apply: on("while", asMove),
};
