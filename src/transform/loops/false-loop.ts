/**
 * A false loop runs its body once, since every way through the body ends in an EXIT.
 *
 *     S   ≡   DO S + 1 OD
 */
import type { Scope } from "../../analysis/tree/scope.ts";
import { fallsThrough, increment } from "../../analysis/tree/terminals.ts";
import type { Block, Of } from "../../wsl/ast.ts";
import { decrement, sizeOf } from "../exits.ts";
import { andThen, on, onCode, type Result } from "../rule.ts";
import { loop } from "../shapes.ts";
import { refuse, type Transformation } from "../transformation.ts";

export const makeLoop: Transformation = {
  name: "Make_Loop",
  summary: "Wraps the selection in a loop that runs once.",
  law: "S ≡ DO S + 1 OD",
  relation: "equivalence",
  apply: onCode((code, { scope }) => [loop(increment(code, scope, 1), code[0]?.origin ?? [])]),
};

/** How many statements may be added by copying, to be rid of a loop. */
export const MODEST_GROWTH = 12;

export function decrementWithin(growth: number, body: Block, scope: Scope): Result {
  return andThen(decrement(body, scope), (code) =>
    sizeOf(code) - sizeOf(body) > growth ? refuse("too much code would have to be copied") : code,
  );
}

export function withoutDummyLoop({ body }: Of<"do">, scope: Scope): Result {
  return fallsThrough(body, scope) ? refuse("the loop can repeat") : decrementWithin(MODEST_GROWTH, body, scope);
}

export const removeDummyLoop: Transformation = {
  name: "Remove_Dummy_Loop",
  summary: "Unwraps a DO loop that never repeats, if little code has to be copied.",
  law: "DO S + 1 OD ≡ S",
  relation: "equivalence",
  apply: on("do", (statement, { scope }) => withoutDummyLoop(statement, scope)),
};
