/**
 * WHILE, FOR and D_DO are special cases of the DO loop.
 *
 *     WHILE B DO S OD   ≡   DO IF NOT B THEN EXIT(1) FI; S OD
 */

import { constantOf } from "../../analysis/algebra/linear.ts";
import { allOf, anyOf, negate } from "../../analysis/algebra/logic.ts";
import { effectsOf, effectsOfTerms, isPure } from "../../analysis/tree/effects.ts";
import { overlap } from "../../analysis/tree/locations.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { knowingNothing, opposite, simplify } from "../../analysis/tree/simplify.ts";
import { numberedName } from "../../analysis/tree/substitution.ts";
import { increment } from "../../analysis/tree/terminals.ts";
import type { Assign, Block, Expr, Of } from "../../wsl/ast.ts";
import { assign, exit, ifThen, number, operation, relation, variable } from "../../wsl/build.ts";
import { on, type Result } from "../rule.ts";
import { loop, withLocals } from "../shapes.ts";
import { refuse, type Transformation } from "../transformation.ts";

export function whileAsFloop({ test, body, origin }: Of<"while">, scope: Scope): Of<"do"> {
  return loop([ifThen(negate(test), [exit(1, origin)], [], origin), ...increment(body, scope, 1, 1)], origin);
}

export const whileToFloop: Transformation = {
  name: "While_To_Floop",
  summary: "Rewrites a WHILE loop as a DO loop that begins with its exit test.",
  law: "WHILE B DO S OD ≡ DO IF NOT B THEN EXIT(1) FI; S OD",
  relation: "equivalence",
  apply: on("while", (statement, { scope }) => [whileAsFloop(statement, scope)]),
};

export function guardedAsFloop({ arms, origin }: Of<"guardedDo">, scope: Scope): Result {
  if (!arms.every(({ test }) => isPure(test, scope)))
    return refuse("a guard has an effect, so it cannot be tested twice");
  const none = simplify(opposite(anyOf(...arms.map(({ test }) => test))), knowingNothing(scope));
  const steps = arms.map(({ test, body }) => ({ test, body: increment(body, scope, 1, 1) }));
  return [loop([{ kind: "guardedIf", arms: [...steps, { test: none, body: [exit(1, origin)] }], origin }], origin)];
}

export const dDoToFloop: Transformation = {
  name: "D_Do_To_Floop",
  summary: "Rewrites a D_DO loop as a DO loop around a D_IF.",
  law: "D_DO B1 -> S1 [] B2 -> S2 OD ≡ DO D_IF B1 -> S1 [] B2 -> S2 [] NOT (B1 OR B2) -> EXIT(1) FI OD",
  relation: "equivalence",
  apply: on("guardedDo", (statement, { scope }) => guardedAsFloop(statement, scope)),
};

/** The limit and the step are evaluated once, so they get locals of their own if the loop could change them. */
export function forAsWhile(statement: Of<"for">, scope: Scope, taken: Set<string>): Block {
  const { start, body, origin } = statement;
  const counter = variable(statement.counter);
  const changed = new Set([statement.counter, ...effectsOf([statement], scope).writes]);
  const locals: Assign[] = [{ target: counter, value: start }];
  const held = (value: Expr, stem: string): Expr => {
    if (isPure(value, scope) && !overlap(effectsOfTerms([value], scope).reads, changed)) return value;
    const target = variable(numberedName(stem, taken));
    locals.push({ target, value });
    return target;
  };
  const [end, step] = [held(statement.end, "limit_"), held(statement.step, "step_")];
  const amount = constantOf(step);
  const [up, down] = [relation(counter, "<=", end), relation(counter, ">=", end)];
  const either = anyOf(allOf(relation(step, ">=", number(0)), up), allOf(relation(step, "<", number(0)), down));
  const test = amount === undefined ? either : amount < 0 ? down : up;
  const next =
    amount !== undefined && amount < 0 ? operation("-", counter, number(-amount)) : operation("+", counter, step);
  return withLocals(locals, [{ kind: "while", test, body: [...body, assign(counter, next, origin)], origin }], origin);
}

export const forToWhile: Transformation = {
  name: "For_To_While",
  summary: "Rewrites a FOR loop as a local counter and a WHILE loop.",
  law: "FOR i := s TO e STEP 1 DO S OD ≡ VAR <i := s>: WHILE i <= e DO S; i := i + 1 OD ENDVAR",
  relation: "equivalence",
  apply: on("for", (statement, { scope, selection }) => forAsWhile(statement, scope, selection.takenNames())),
};
