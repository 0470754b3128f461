/**
 * Loop doubling. In a double loop, ending the inner body and leaving the inner loop come to the same.
 *
 *     DO S OD   ≡   DO DO S[EXIT(δ + 1) / p | τ > 0 OR τ = 0 AND Ψ] OD OD
 *
 * for any choice Ψ among the terminal statements with the value 0.
 */
import type { Scope } from "../../analysis/tree/scope.ts";
import { endsOf, raised, substituteEnds } from "../../analysis/tree/terminals.ts";
import type { Block, Of } from "../../wsl/ast.ts";
import { andThen, isRefusal, namesOf, on, type Result } from "../rule.ts";
import { loop } from "../shapes.ts";
import { type Refusal, refuse, type Transformation } from "../transformation.ts";
import { decrementWithin, MODEST_GROWTH } from "./false-loop.ts";

export type Choice = (ordinal: number) => boolean;

/** Reads a choice among the ends of a loop's body that repeat the loop, which are numbered from 1 as written. */
export function choiceOfEnds(text: string, body: Block, scope: Scope): Choice | Refusal {
  const count = endsOf(body, scope).filter(({ value }) => value === 0).length;
  if (text === "" || text === "all" || text === "none") return () => text !== "none";
  const chosen = namesOf(text).map(Number);
  return chosen.every((ordinal) => Number.isInteger(ordinal) && ordinal >= 1 && ordinal <= count)
    ? (ordinal) => chosen.includes(ordinal)
    : refuse(`the data must be all, none, or numbers of the places where the body ends and repeats: it has ${count}`);
}

/** The body of the inner loop. */
export function innerBody(body: Block, scope: Scope, chosen: Choice): Block {
  let ordinal = 0;
  return substituteEnds(body, scope, (end) => (end.value > 0 || chosen(++ordinal) ? raised(end, 1) : undefined));
}

export const singleToDoubleLoop: Transformation = {
  name: "Single_To_Double_Loop",
  summary: "Makes a double loop of a single one, as the paper's loop doubling does.",
  law: "DO S OD ≡ DO DO S[EXIT(δ + 1) / p | τ > 0 OR τ = 0 AND Ψ] OD OD",
  data: "which ends of the body leave the inner loop: `all` (the default), `none`, or their numbers, from 1 as written",
  relation: "equivalence",
  apply: on("do", ({ body, origin }, { scope, data }) => {
    const chosen = choiceOfEnds(data, body, scope);
    return isRefusal(chosen) ? chosen : [loop([loop(innerBody(body, scope, chosen), origin)], origin)];
  }),
};

export function singleLoop({ body, origin }: Of<"do">, scope: Scope, growth = MODEST_GROWTH): Result {
  const [inner, other] = body;
  if (inner?.kind !== "do" || other) return refuse("the loop's body is not just another loop");
  return andThen(decrementWithin(growth, inner.body, scope), (code) => [loop(code, origin)]);
}

export const doubleToSingleLoop: Transformation = {
  name: "Double_To_Single_Loop",
  summary: "Makes one loop of a double loop, if little code has to be copied.",
  law: "DO DO S OD OD ≡ DO S - 1 OD",
  relation: "equivalence",
  apply: on("do", (statement, { scope }) => singleLoop(statement, scope)),
};

export const forceDoubleToSingleLoop: Transformation = {
  ...doubleToSingleLoop,
  name: "Force_Double_To_Single_Loop",
  summary: "Makes one loop of a double loop, copying up to thousands of statements.",
  apply: on("do", (statement, { scope }) => singleLoop(statement, scope, Infinity)),
};

export const loopDoubling: Transformation = {
  name: "Loop_Doubling",
  summary: "Repeats a DO loop's body twice in each turn. The paper's doubling is `Single_To_Double_Loop`.",
  law: "DO S OD ≡ DO S; S OD",
  relation: "equivalence",
  apply: on("do", ({ body, origin }) => [loop([...body, ...body], origin)]),
};
