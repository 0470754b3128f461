/**
 * From a loop that counts, to FOR, and from there to the algebra of lists.
 *
 *     WHILE i <= n DO S; i := i + 1 OD                  ≡   FOR i := m TO n STEP 1 DO S OD; i := MAX(m, n + 1)
 *     DO S; i := i + 1; IF i > n THEN EXIT(1) FI OD     ≡   the same, if i <= n at the start
 *     FOR i := 1 TO LENGTH(l) STEP 1 DO s := s + f(l[i]) OD   ≡   s := s + REDUCE("+", MAP("f", l))
 */
import { negate } from "../../analysis/algebra/logic.ts";
import { holds } from "../../analysis/prover/claims.ts";
import { Kinds } from "../../analysis/prover/kinds.ts";
import { effectsOf, effectsOfTerms, isPure, uses } from "../../analysis/tree/effects.ts";
import { overlap, touches } from "../../analysis/tree/locations.ts";
import { knowingNothing, simplify } from "../../analysis/tree/simplify.ts";
import { mentions, numberedName } from "../../analysis/tree/substitution.ts";
import { isProper } from "../../analysis/tree/terminals.ts";
import type { Block, Condition, Expr, Of, Stmt } from "../../wsl/ast.ts";
import { assign, element, number, operation, relation, variable } from "../../wsl/build.ts";
import { parseExpr } from "../../wsl/parser.ts";
import { printTerm } from "../../wsl/printer.ts";
import { mapAllTerms, sameStatement } from "../../wsl/statements.ts";
import { rewriteTerm, sameTerm } from "../../wsl/terms.ts";
import { forInAsReduce } from "../loops/over-lists.ts";
import { on } from "../rule.ts";
import { isExit, orSkip } from "../shapes.ts";
import { refuse, type Transformation } from "../transformation.ts";
import { byProof, siteOf, USING } from "./proof.ts";

const ONE = number(1);

/** The test on which a loop goes round again, and the rest of its body. */
function testAndBody(loop: Stmt): Readonly<{ test: Condition; body: Block }> | undefined {
  if (loop.kind === "while") return loop;
  const last = loop.kind === "do" ? loop.body.at(-1) : undefined;
  const [arm, other] = last?.kind === "if" && last.otherwise.length === 0 ? last.arms : [];
  return loop.kind === "do" && arm && !other && isExit(arm.body)
    ? { test: negate(arm.test), body: loop.body.slice(0, -1) }
    : undefined;
}

/** The greatest value of the counter that passes the test. */
function limitOf(test: Condition, counter: Expr): Expr | undefined {
  if (test.kind !== "relation") return undefined;
  const [below, bound] = sameTerm(test.left, counter)
    ? ["<", test.right]
    : sameTerm(test.right, counter)
      ? [">", test.left]
      : [];
  if (!bound || !below) return undefined;
  return test.operator === `${below}=` ? bound : test.operator === below ? operation("-", bound, ONE) : undefined;
}

export const loopToFor: Transformation = {
  name: "Loop_To_For",
  summary: "Rewrites as FOR a WHILE loop, or a DO loop that ends with its test, which counts up by 1.",
  law: "WHILE i <= n DO S; i := i + 1 OD ≡ FOR i := m TO n STEP 1 DO S OD; i := MAX(m, n + 1), if i = m at the start",
  data: `the counter's first value; by default, whatever it holds. ${USING}`,
  relation: "equivalence",
  slow: true,
  apply: byProof((selection, data) => {
    const site = siteOf(selection);
    const { statement: loop, scope } = site;
    const parts = testAndBody(loop);
    if (!parts) return refuse("this is not a WHILE loop, or a DO loop that ends with IF ... THEN EXIT(1) FI");
    const [body, advance] = [parts.body.slice(0, -1), parts.body.at(-1)];
    const counter = advance?.kind === "assign" && advance.target.kind === "variable" ? advance.target : undefined;
    const steps = counter ? [operation("+", counter, ONE), operation("+", ONE, counter)] : [];
    if (
      !counter ||
      !scope.isPlain(counter.name) ||
      !steps.some((it) => sameStatement(advance as Stmt, assign(counter, it)))
    )
      return refuse("the loop does not add 1 to a variable just before its test");
    const limit = limitOf(parts.test, counter);
    if (!limit || mentions(limit, counter.name)) return refuse(`the test does not hold ${counter.name} below a limit`);
    if (!isProper(body)) return refuse("the loop has a second way out");

    const start = data === "" ? counter : parseExpr(data, "the data");
    const { writes } = effectsOf(body, scope);
    const limitReads = effectsOfTerms([limit], scope).reads;
    if (
      touches(writes, [counter.name]) ||
      touches(limitReads, [counter.name]) ||
      overlap(writes, effectsOfTerms([start, limit], scope).reads)
    )
      return refuse("the body changes the counter, its first value or its limit");
    if (!isPure(start, scope) || !isPure(limit, scope))
      return refuse("the first value or the limit may have an effect");

    const { origin } = loop;
    const tidy = (expr: Expr): Expr => simplify(expr, knowingNothing(scope));
    const beyond = operation("+", limit, ONE);
    const last =
      loop.kind === "do" ? tidy(beyond) : ({ kind: "builtin", name: "MAX", args: [start, tidy(beyond)] } as const);
    const counted: Stmt = {
      kind: "for",
      counter: counter.name,
      start,
      end: limit,
      step: ONE,
      body: orSkip(body),
      origin,
    };
    const needs = [
      ...(start === counter ? [] : [relation(counter, "=", start)]),
      ...(loop.kind === "do" ? [parts.test] : []),
    ];
    return {
      result: site.replace([counted, assign(counter, last, origin)]),
      claimed: site.replace([...needs.map(holds), loop]),
    };
  }),
};

function listWalked({ start, end, step }: Of<"for">): Expr | undefined {
  const isWhole = sameTerm(start, ONE) && sameTerm(step, ONE) && end.kind === "builtin" && end.name === "LENGTH";
  return isWhole ? end.args[0] : undefined;
}

export const forToReduce: Transformation = {
  name: "For_To_Reduce",
  summary: "Rewrites as REDUCE and MAP a FOR loop over the places of a list, which only accumulates.",
  law: [
    'FOR i := 1 TO LENGTH(l) STEP 1 DO s := s + f(l[i]) OD ≡ s := s + REDUCE("+", MAP("f", l))',
    'FOR i := 1 TO LENGTH(l) STEP 1 DO s := s ++ <f(l[i])> OD ≡ s := s ++ MAP("f", l)',
  ].join("\n"),
  relation: "equivalence",
  apply: on("for", (loop, { scope, selection }) => {
    const list = listWalked(loop);
    if (!list) return refuse("the loop does not go from 1 to the LENGTH of a list, in steps of 1");
    if (touches(effectsOfTerms([list], scope).reads, [loop.counter])) return refuse("the list depends on the counter");
    if (new Kinds(selection.program, selection.outermost, []).of(list).kind !== "list")
      return refuse(`${printTerm(list)} may not be a list`);
    const counter = numberedName("item_", selection.takenNames());
    const current = element(list, variable(loop.counter));
    const body = mapAllTerms(loop.body, (whole) =>
      rewriteTerm(whole, (term) => (sameTerm(term, current) ? variable(counter) : term)),
    );
    if (uses(effectsOf(body, scope), [loop.counter])) return refuse("the body has another use for the counter");
    return forInAsReduce({ kind: "forIn", counter, list, body, origin: loop.origin }, scope);
  }),
};
