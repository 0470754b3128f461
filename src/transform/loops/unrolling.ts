/**
 * Unrolling puts a copy of a loop after ends of its own body; rolling takes it away again.
 *
 *     WHILE B DO S OD   ≡   IF B THEN S; WHILE B DO S OD FI
 *     DO S OD           ≡   (S; DO S OD + 1) - 1
 */
import type { Scope } from "../../analysis/tree/scope.ts";
import { endsOf, findOpen, increment, substituteEnds } from "../../analysis/tree/terminals.ts";
import type { Stmt } from "../../wsl/ast.ts";
import { ifThen } from "../../wsl/build.ts";
import { sameBlock } from "../../wsl/statements.ts";
import { decrement, followedBy } from "../exits.ts";
import { isRefusal, on, onStatement, type Result, withRest } from "../rule.ts";
import { loop } from "../shapes.ts";
import { refuse, type Transformation } from "../transformation.ts";
import { choiceOfEnds, innerBody } from "./doubling.ts";

function unrolled(statement: Stmt, scope: Scope): Result {
  if (statement.kind === "while") return [ifThen(statement.test, [...statement.body, statement], [], statement.origin)];
  if (statement.kind !== "do") return refuse("this is not a WHILE loop or a DO loop");
  return decrement(followedBy(statement.body, increment([statement], scope, 1), scope), scope);
}

export const unrollLoop: Transformation = {
  name: "Unroll_Loop",
  summary: "Peels off the first turn of a WHILE loop or a DO loop.",
  law: "WHILE B DO S OD ≡ IF B THEN S; WHILE B DO S OD FI\nDO S OD ≡ (S; DO S OD + 1) - 1",
  relation: "equivalence",
  apply: onStatement((statement, { scope }) => unrolled(statement, scope)),
};

export const rollLoop: Transformation = {
  name: "Roll_Loop",
  summary: "Folds a peeled first turn, which starts at the selected statement, back into its loop.",
  law: "IF B THEN S; WHILE B DO S OD FI ≡ WHILE B DO S OD",
  relation: "equivalence",
  apply: withRest((statement, rest, { scope }) => {
    const code = [statement, ...rest];
    let rolled: Result = refuse("this is not the first turn of a loop that follows it");
    findOpen(code.slice(0, FURTHEST_LOOP), (candidate) => {
      const peeled = unrolled(candidate, scope);
      if (isRefusal(peeled) || !sameBlock(peeled, code.slice(0, peeled.length))) return false;
      rolled = [candidate, ...code.slice(peeled.length)];
      return true;
    });
    return rolled;
  }),
};

const FURTHEST_LOOP = 200;

export const selectiveUnrolling: Transformation = {
  name: "Selective_Unrolling",
  summary: "Puts a copy of a whole DO loop after chosen ends of its own body.",
  law: "DO S OD ≡ DO S[DO S' OD + δ / p | τ = 0 AND Ψ] OD, where S' = S[EXIT(δ + 1) / p | τ > 0 OR τ = 0 AND Φ]",
  data: "`Ψ/Φ`: the ends that get a copy, and the ends at which a copy goes back to the outer loop. Each is `all` (the default), `none`, or numbers, from 1 as written",
  relation: "equivalence",
  apply: on("do", ({ body, origin }, { scope, data }) => {
    const [where = "", leaving = ""] = data.split("/").map((part) => part.trim());
    const [copied, returning] = [choiceOfEnds(where, body, scope), choiceOfEnds(leaving, body, scope)];
    if (isRefusal(copied)) return copied;
    if (isRefusal(returning)) return returning;
    if (endsOf(body, scope).some(({ value, sealed }) => value === 0 && sealed))
      return refuse("an end of the body is inside a block with names of its own");
    const copy = loop(innerBody(body, scope, returning), origin);
    let ordinal = 0;
    const result = substituteEnds(body, scope, ({ value, depth }) =>
      value === 0 && copied(++ordinal) ? increment([copy], scope, depth) : undefined,
    );
    return result === body ? refuse("no end of the body that repeats the loop is chosen") : [loop(result, origin)];
  }),
};
