/** The last touches to a structured program: WHILE and FOR where they fit, and the plainest form of each test. */

import { simplerConnective } from "../../analysis/algebra/comparisons.ts";
import { constantOf, distance } from "../../analysis/algebra/linear.ts";
import { anyOf, negate } from "../../analysis/algebra/logic.ts";
import { knownAnywhere } from "../../analysis/algebra/ranges.ts";
import { simplify } from "../../analysis/algebra/simplify.ts";
import { Lifted } from "../../analysis/lifted.ts";
import { isProper } from "../../analysis/tree/terminals.ts";
import type { Block, Condition, Expr, Of, Stmt, Term } from "../../wsl/ast.ts";
import { FALSE, mergeOrigins, number, skip } from "../../wsl/build.ts";
import { forEachStatement, mapBlocks, mapTerms, someStatement, termsOf } from "../../wsl/statements.ts";
import { forEachTerm, rewriteTerm, rootName, sameTerm, someTerm } from "../../wsl/terms.ts";
import { refuse, rewrite, type Transformation } from "../transformation.ts";
import { NEEDS_LAYOUT } from "./routine-pass.ts";

export const tidyStructure: Transformation = {
  name: "Tidy_Structure",
  summary: "Writes the loops of a lifted program as WHILE and FOR where they fit, and joins tests of the same values.",
  relation: "equivalence",
  apply(program, { layout }) {
    if (!layout) return refuse(NEEDS_LAYOUT);
    const lifted = Lifted.of(layout);
    const joinTests = (term: Term): Term =>
      ((term.kind === "and" || term.kind === "or") && simplerConnective(term, knownAnywhere(lifted))) || term;

    function tidyRoutine(body: Block, formals: readonly string[]): Block {
      const mentions = mentionsIn(body);
      const isOnlyIn = (name: string, part: Block): boolean =>
        !formals.includes(name) && !lifted.names.has(name) && mentions.get(name) === mentionsIn(part).get(name);
      const tidy = (block: Block): Block => withTestsFirst(withForLoops(block.map(tidyOne), isOnlyIn), lifted);
      const tidyOne = (statement: Stmt): Stmt => {
        if (statement.kind === "where") {
          const definitions = statement.definitions.map((one) =>
            one.kind === "proc" ? { ...one, body: tidyProcedure(one) } : one,
          );
          return { ...statement, body: tidyRoutine(statement.body, formals), definitions };
        }
        const inner = mapBlocks(
          statement.kind === "if" ? mapTerms(statement, (test) => rewriteTerm(test, joinTests)) : statement,
          tidy,
        );
        return inner.kind === "do"
          ? (asWhile(inner) ?? inner)
          : inner.kind === "if"
            ? (asGuardedLoop(inner) ?? inner)
            : inner;
      };
      return tidy(body);
    }

    function tidyProcedure({ body, parameters, results }: Of<"proc">): Block {
      const [scope] = body;
      if (body.length > 1 || scope?.kind !== "var") return tidyRoutine(body, [...parameters, ...results]);
      return withFewestLocals({ ...scope, body: tidyRoutine(scope.body, [...parameters, ...results]) });
    }

    return rewrite(tidyRoutine(program, ["return_code", "result_r0", "result_r1"]));
  },
};

function mentionsIn(block: Block): Map<string, number> {
  const counts = new Map<string, number>();
  const count = (term: Term): void =>
    void (term.kind === "variable" && counts.set(term.name, (counts.get(term.name) ?? 0) + 1));
  forEachStatement(block, (statement) => {
    for (const term of termsOf(statement)) forEachTerm(term, count);
  });
  return counts;
}

/** The condition in `IF condition THEN EXIT(1) FI`. */
function exitTest(statement: Stmt | undefined): Condition | undefined {
  const [arm, ...others] = statement?.kind === "if" && statement.otherwise.length === 0 ? statement.arms : [];
  const [only, ...rest] = arm?.body ?? [];
  return others.length + rest.length === 0 && only?.kind === "exit" && only.loops === 1 ? arm?.test : undefined;
}

/** DO IF B THEN EXIT(1) FI; S OD   ≡   WHILE NOT B DO S OD,  and likewise with several such tests. */
function asWhile({ body }: Of<"do">): Stmt | undefined {
  const count = body.findIndex((statement) => !exitTest(statement));
  const [guards, rest] = count < 0 ? [body, [skip()]] : [body.slice(0, count), body.slice(count)];
  if (guards.length === 0 || !isProper(rest)) return undefined;
  const test = negate(anyOf(...guards.map((guard) => exitTest(guard) as Condition)));
  return { kind: "while", test, body: rest, origin: mergeOrigins(...guards) };
}

/** IF B THEN DO S; IF NOT B THEN EXIT(1) FI OD FI   ≡   WHILE B DO S OD */
function asGuardedLoop(guard: Of<"if">): Stmt | undefined {
  const [arm, ...others] = guard.arms;
  const [loop, ...rest] = arm?.body ?? [];
  if (!arm || loop?.kind !== "do" || others.length + rest.length + guard.otherwise.length > 0) return undefined;
  const test = exitTest(loop.body.at(-1));
  const body = loop.body.slice(0, -1);
  if (!test || !sameTerm(negate(test), arm.test) || body.length === 0) return undefined;
  const last = loop.body.at(-1) as Stmt;
  const turned = { ...loop, body: [{ ...last, origin: mergeOrigins(guard, last) }, ...body] };
  return asWhile(turned) ?? turned;
}

/** i := 9; DO S; IF i = 0 THEN EXIT(1) FI OD   ≡   i := 9; WHILE i <> 0 DO S OD,  since the test fails at first. */
function withTestsFirst(block: Block, lifted: Lifted): Block {
  return block.map((loop, index) => {
    const test = loop.kind === "do" && loop.body.length > 1 ? exitTest(loop.body.at(-1)) : undefined;
    if (loop.kind !== "do" || test?.kind !== "relation" || test.left.kind !== "variable") return loop;
    const { name } = test.left;
    let at = index - 1;
    while (block[at]?.kind === "assign" && !mentions(block[at] as Stmt, name)) at--;
    const setting = block[at];
    if (setting?.kind !== "assign" || !sameTerm(setting.target, test.left) || lifted.names.has(name)) return loop;
    if (setting.value.kind !== "number" || test.right.kind !== "number") return loop;
    if (!sameTerm(simplify({ ...test, left: setting.value }, knownAnywhere(lifted)), FALSE)) return loop;
    return asWhile({ ...loop, body: [loop.body.at(-1) as Stmt, ...loop.body.slice(0, -1)] }) ?? loop;
  });
}

const mentions = (statement: Stmt, name: string): boolean =>
  someStatement([statement], (inner) =>
    termsOf(inner).some((whole) => someTerm(whole, (term) => term.kind === "variable" && term.name === name)),
  );

/** i := n; DO S; i := i - 1; IF i = 0 THEN EXIT(1) FI OD   ≡   FOR i := n TO 1 STEP -1 DO S OD,  and the like. */
function withForLoops(block: Block, isOnlyIn: (name: string, part: Block) => boolean): Block {
  const result: Stmt[] = [];
  for (const statement of block) {
    const counted = statement.kind === "do" ? countedLoop(statement) : undefined;
    const at = counted
      ? result.findLastIndex((earlier) => earlier.kind !== "assign" || mentions(earlier, counted.counter))
      : -1;
    const setting = result[at];
    const start =
      counted && setting?.kind === "assign" && rootName(setting.target) === counted.counter
        ? constantOf(setting.value)
        : undefined;
    const end = start === undefined ? undefined : counted?.endFrom(start);
    if (
      !counted ||
      !setting ||
      start === undefined ||
      end === undefined ||
      !isOnlyIn(counted.counter, [setting, statement])
    )
      result.push(statement);
    else {
      const { counter, step, body, origin } = counted;
      result.splice(at, 1);
      result.push({
        kind: "for",
        counter,
        start: number(start),
        end: number(end),
        step: number(step),
        body,
        origin: mergeOrigins(setting, { origin }),
      });
    }
  }
  return result;
}

function countedLoop(loop: Of<"do">) {
  const [stepping, guard] = loop.body.slice(-2);
  const test = exitTest(guard);
  const body = loop.body.slice(0, -2);
  if (
    stepping?.kind !== "assign" ||
    stepping.target.kind !== "variable" ||
    test?.kind !== "relation" ||
    body.length === 0
  )
    return undefined;
  const counter = stepping.target.name;
  const step = distance(stepping.value, stepping.target);
  const limit = constantOf(test.right);
  const sets = (statement: Stmt): boolean => {
    const written: readonly Expr[] =
      statement.kind === "assign" ? [statement.target] : "results" in statement ? statement.results : [];
    return written.some((place) => sameTerm(place, stepping.target));
  };
  if (
    !step ||
    limit === undefined ||
    !sameTerm(test.left, stepping.target) ||
    !isProper(body) ||
    someStatement(body, sets)
  )
    return undefined;

  /** The last value for which the body runs, if it is sure to run at least once. */
  const endFrom = (start: number): number | undefined => {
    const reachesLimit = test.operator === "=" && (limit - start) % step === 0;
    const end = reachesLimit ? limit - step : test.operator === (step > 0 ? ">" : "<") ? limit : undefined;
    return end !== undefined && (end - start) * step >= 0 ? end : undefined;
  };
  return { counter, step, body, endFrom, origin: mergeOrigins(stepping, guard as Stmt) };
}

/** Counters that FOR now declares go, and a first assignment becomes the declaration. */
function withFewestLocals(scope: Of<"var">): Block {
  const counters = new Set<string>();
  forEachStatement(scope.body, (statement) => void (statement.kind === "for" && counters.add(statement.counter)));
  const used = mentionsIn(scope.body);
  const locals = new Map(scope.locals.map((local) => [rootName(local.target) as string, local]));
  for (const name of locals.keys()) if (counters.has(name) || !used.has(name)) locals.delete(name);

  const firsts: Of<"assign">[] = [];
  for (const statement of scope.body.slice(0, -1)) {
    if (statement.kind !== "assign" || statement.target.kind !== "variable" || !locals.has(statement.target.name))
      break;
    if (
      someTerm(
        statement.value,
        (term) => term.kind === "external" || (term.kind === "variable" && locals.has(term.name)),
      )
    )
      break;
    locals.set(statement.target.name, { target: statement.target, value: statement.value });
    firsts.push(statement);
  }
  const body = scope.body.slice(firsts.length);
  return locals.size > 0 ? [{ ...scope, locals: [...locals.values()], body, origin: mergeOrigins(...firsts) }] : body;
}
