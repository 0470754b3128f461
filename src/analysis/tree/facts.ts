/** What is known to hold at each point of a program, from its tests, assertions and assignments. */

import type { Arm, Assign, Block, Condition, Expr, Of, Stmt } from "../../wsl/ast.ts";
import { FALSE, number, operation, relation } from "../../wsl/build.ts";
import { subBlocks, termsOf } from "../../wsl/statements.ts";
import { sameTerm, someTerm, termSize } from "../../wsl/terms.ts";
import { linear, remaining } from "../algebra/linear.ts";
import { allOf, anyOf, negate } from "../algebra/logic.ts";
import { boundBy, effectsOf, effectsOfTerms, functionNamed, isPure } from "./effects.ts";
import type { Locations } from "./locations.ts";
import { overlap } from "./locations.ts";
import type { Scope } from "./scope.ts";
import { mentions, substitute, type Values } from "./substitution.ts";
import { fallsThrough } from "./terminals.ts";

export type Context = Readonly<{ scope: Scope; facts: readonly Condition[] }>;

/** Older and larger facts are forgotten, so that the work at each statement is bounded. */
const MOST_FACTS = 24;
const LARGEST_FACT = 60;
const FURTHEST_BACK = 100;

export const conjuncts = (test: Condition): readonly Condition[] =>
  test.kind === "and" ? test.tests.flatMap(conjuncts) : test.kind === "truth" && test.value ? [] : [test];

/** The context once the tests have been evaluated, and have held. */
export function assuming(context: Context, ...tests: Condition[]): Context {
  const { scope } = context;
  const { writes } = effectsOfTerms(tests, scope);
  if (writes.size > 0) return forgetting(context, writes);
  const added = tests.flatMap(conjuncts).filter((test) => termSize(test) <= LARGEST_FACT);
  return { scope, facts: [...context.facts, ...added].slice(-MOST_FACTS) };
}

export function forgetting({ scope, facts }: Context, changed: Locations): Context {
  return { scope, facts: facts.filter((fact) => !overlap(effectsOfTerms([fact], scope).reads, changed)) };
}

/** What holds all the way through a statement. */
export const throughout = (statement: Stmt, context: Context): Context =>
  context.facts.length === 0 ? context : forgetting(context, effectsOf([statement], context.scope).writes);

/** What holds when the test of an IF's arm is reached. */
export const beforeArm = (arms: readonly Arm[], index: number, context: Context): Context =>
  assuming(context, ...arms.slice(0, index).map(({ test }) => negate(test)));

/** What holds at the start of one of a statement's blocks, counted as `subBlocks` lists them. */
export function inside(statement: Stmt, branch: number, context: Context): Context {
  const scope = context.scope.inside(statement, branch);
  const testOf = (arms: readonly Arm[]): Condition[] => arms.slice(branch, branch + 1).map(({ test }) => test);
  const afterTerms = (): Context => forgetting(context, effectsOfTerms(termsOf(statement), scope).writes);
  switch (statement.kind) {
    case "if":
      return assuming(beforeArm(statement.arms, branch, context), ...testOf(statement.arms));
    case "guardedIf":
      return assuming(afterTerms(), ...testOf(statement.arms));
    case "guardedDo":
      return assuming(throughout(statement, context), ...testOf(statement.arms));
    case "while":
      return assuming(throughout(statement, context), statement.test);
    case "var":
      return afterAssigning(statement.locals, context);
    default: {
      // A fact that calls a function may mean another by that name here.
      const kept = statement.kind === "where" ? withoutCalls(context) : throughout(statement, context);
      const isDefinition = statement.kind === "where" && branch > 0;
      return { scope, facts: isDefinition ? [] : forgetting(kept, new Set(boundBy(statement))).facts };
    }
  }
}

const withoutCalls = ({ scope, facts }: Context): Context => ({
  scope,
  facts: facts.filter((fact) => !someTerm(fact, (part) => functionNamed(part) !== undefined)),
});

/** What holds if control reaches the end of a block. */
export function after(block: Block, context: Context): Context {
  const known: Context = { scope: context.scope, facts: block.length > FURTHEST_BACK ? [] : context.facts };
  return block.slice(-FURTHEST_BACK).reduce((before, statement) => afterStatement(statement, before), known);
}

function afterStatement(statement: Stmt, context: Context): Context {
  const { scope } = context;
  switch (statement.kind) {
    case "assert":
      return assuming(context, statement.test);
    case "assign":
    case "parallel":
      return afterAssigning(assignsOf(statement), context);
    case "if":
    case "guardedIf":
      return afterArms(statement, context);
    case "while":
      return assuming(throughout(statement, context), negate(statement.test));
    case "guardedDo":
      return assuming(throughout(statement, context), ...statement.arms.map(({ test }) => negate(test)));
    default:
      return fallsThrough([statement], scope) ? throughout(statement, context) : { scope, facts: [FALSE] };
  }
}

export const assignsOf = (statement: Stmt | undefined): readonly Assign[] =>
  statement?.kind === "assign" ? [statement] : statement?.kind === "parallel" ? statement.assigns : [];

function afterAssigning(assigns: readonly Assign[], context: Context): Context {
  const { scope } = context;
  const statement: Stmt = { kind: "parallel", assigns, origin: [] };
  const undone = inverseOf(statement, scope);
  if (undone) {
    const facts = context.facts.flatMap((fact) => substitute(fact, undone, scope) ?? []);
    return { scope, facts: facts.filter((fact) => termSize(fact) <= LARGEST_FACT) };
  }
  const { writes } = effectsOf([statement], scope);
  const lasts = (value: Expr): boolean =>
    isPure(value, scope) && !overlap(effectsOfTerms([value], scope).reads, writes);
  const isSole = (name: string): boolean => assigns.filter(({ target }) => mentions(target, name)).length === 1;
  const equations = assigns
    .filter(
      ({ target, value }) =>
        target.kind === "variable" && scope.isPlain(target.name) && isSole(target.name) && lasts(value),
    )
    .map(({ target, value }) => relation(target, "=", value));
  return assuming(forgetting(context, writes), ...equations);
}

function afterArms(statement: Of<"if" | "guardedIf">, context: Context): Context {
  const { scope } = context;
  const ends = subBlocks(statement)
    .map((body, branch) => after(body, inside(statement, branch, context)).facts)
    .filter((facts) => !facts.some((fact) => fact.kind === "truth"));
  const common = (ends[0] ?? []).filter((fact) => ends.every((facts) => facts.some((other) => sameTerm(fact, other))));
  const own = ends.map((facts) => allOf(...facts.filter((fact) => !common.some((other) => sameTerm(fact, other)))));
  return assuming({ scope, facts: common }, ...(own.some((fact) => fact.kind === "truth") ? [] : [anyOf(...own)]));
}

/** The values of an assignment, if it only gives pure values to ordinary variables. */
export function valuesOf(statement: Stmt | undefined, scope: Scope): Values | undefined {
  const assigns = assignsOf(statement);
  const values = new Map<string, Expr>();
  for (const { target, value } of assigns)
    if (target.kind === "variable" && scope.isPlain(target.name) && isPure(value, scope))
      values.set(target.name, value);
  return values.size > 0 && values.size === assigns.length ? values : undefined;
}

/** For an assignment that adds constants to variables: their old values in terms of the new. */
export function inverseOf(statement: Stmt, scope: Scope): Values | undefined {
  const values = valuesOf(statement, scope);
  const inverse = new Map<string, Expr>();
  for (const [name, value] of values ?? []) {
    const sum = linear(value);
    const [only, other] = remaining(sum);
    if (other || only?.factor !== 1 || only.term.kind !== "variable" || only.term.name !== name) return undefined;
    const { constant } = sum;
    inverse.set(
      name,
      constant === 0 ? only.term : operation(constant > 0 ? "-" : "+", only.term, number(Math.abs(constant))),
    );
  }
  return values && inverse;
}

/** Expressions that are known to equal the given one, the latest first. */
export function equalTo(expr: Expr, { facts }: Context): Expr[] {
  return facts.toReversed().flatMap((fact) => {
    if (fact.kind !== "relation" || fact.operator !== "=") return [];
    return sameTerm(fact.left, expr) ? [fact.right] : sameTerm(fact.right, expr) ? [fact.left] : [];
  });
}
