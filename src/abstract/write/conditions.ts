/** A decision diagram as a condition that a person would write. */

import type { Condition, Expr, Relation } from "../../wsl/ast.ts";
import * as build from "../../wsl/build.ts";
import { OPPOSITE } from "../../wsl/syntax/words.ts";
import { combine, linearOf } from "../terms/integers.ts";
import { isApplied } from "../terms/lists.ts";
import { atomsOf, type Cube, cubesOf, fix, type Literal, not } from "../terms/logic.ts";
import { arg, FALSE, mentions, partsOf, type Term, TRUE } from "../terms/term.ts";

export type ConditionWriter = Readonly<{
  expr(term: Term): Expr;
  /** Of one side of a comparison. */
  operand(term: Term): Expr;
  /** Of an atom that is no comparison. */
  test(atom: Term): Condition;
}>;

/** A literal; or the first of two that make one comparison. */
type Clause = Literal & Readonly<{ isPair?: boolean }>;

const PARTIAL = ["head", "last", "item", "least", "greatest", "butlast", "tail"];

/** Whether it may have no value: it takes from a list that may be empty, or divides by what may be zero. */
export const isPartial = (term: Term): boolean =>
  partsOf([term], ({ op }) => op !== "lambda").some(
    (part) =>
      (PARTIAL.some((name) => isApplied(part, name)) && arg(part).op !== "group") ||
      isApplied(part, "butlast") ||
      ((part.op === "quotient" || part.name === "rem") && part.args[1]?.op !== "number"),
  );

const isLength = (atom: Term): boolean => atom.op === "atLeast" && isApplied(arg(atom), "length");

function connect(kind: "and" | "or", parts: readonly Condition[]): Condition {
  const tests = parts.flatMap((part) => (part.kind === kind ? part.tests : [part]));
  return tests.length === 1
    ? (tests[0] as Condition)
    : tests.length === 0
      ? build.truth(kind === "and")
      : { kind, tests };
}

export function writeCondition(writer: ConditionWriter, test: Term): Condition {
  if (test.op === "constant") return build.truth(test === TRUE);
  const atoms = atomsOf(test);
  // A list is tested for items before one is taken, and a merged record for its file before a field is read.
  const guards = atoms.filter((atom) => isApplied(atom, "from") || (isLength(atom) && atoms.some(isPartial)));
  const guard = guards.find((atom) => !isPartial(atom)) ?? guards[0];
  if (guard && atoms.length > 1) {
    const [yes, no] = [fix(test, guard, true), fix(test, guard, false)];
    const side = (holds: boolean): Condition => writeClause(writer, { atom: guard, holds });
    const both = (holds: boolean, rest: Term): Condition[] =>
      rest === FALSE ? [] : [connect("and", [side(holds), ...(rest === TRUE ? [] : [writeCondition(writer, rest)])])];
    if (yes === TRUE || no === TRUE)
      return connect("or", [side(yes === TRUE), writeCondition(writer, yes === TRUE ? no : yes)]);
    return connect("or", [...both(true, yes), ...both(false, no)]);
  }
  const [direct, dual] = [factored(writer, cubesOf(test), true), factored(writer, cubesOf(not(test)), false)];
  return 1.4 * weight(dual) < weight(direct) ? dual : direct;
}

const weight = (test: Condition): number =>
  test.kind === "and" || test.kind === "or" ? test.tests.reduce((sum, part) => sum + weight(part), 0) : 1;

/** The sum of products, with common factors taken out; or, unless `isDirect`, its negation. */
function factored(writer: ConditionWriter, cubes: readonly Cube[], isDirect: boolean): Condition {
  const [sum, product] = isDirect ? (["or", "and"] as const) : (["and", "or"] as const);
  const write = (clause: Clause): Condition => writeClause(writer, { ...clause, holds: clause.holds === isDirect });
  const has = (cube: Cube, { atom, holds }: Literal): boolean =>
    cube.some((one) => one.atom === atom && one.holds === holds);
  const without = (cube: Cube, taken: Cube): Cube => cube.filter((literal) => !has(taken, literal));
  const quotient = (literal: Literal): Cube[] =>
    cubes.filter((cube) => has(cube, literal)).map((cube) => without(cube, [literal]));
  const keyOf = (literal: Literal): string =>
    quotient(literal)
      .map((cube) => cube.map(({ atom, holds }) => `${atom.id}${holds}`))
      .sort()
      .join(" ");
  const literals = cubes
    .flat()
    .filter((literal, at, all) => !has(all.slice(0, at), literal))
    .sort((a, b) => a.atom.id - b.atom.id);
  // Literals that go with just the same others are alternatives, and are taken out together.
  const factors = literals.map((literal) => literals.filter((other) => keyOf(other) === keyOf(literal)));
  const covered = (factor: Cube): Cube[] => cubes.filter((cube) => factor.some((literal) => has(cube, literal)));
  const [factor] = factors
    .filter(([literal]) => quotient(literal as Literal).flat().length > 0)
    .sort((a, b) => covered(b).length - covered(a).length);
  const alternatives = (singles: Cube): Condition[] => paired(singles, false).map(write);
  if (!factor || covered(factor).length === 1) {
    const products = cubes
      .filter((cube) => cube.length !== 1)
      .map((cube) => connect(product, paired(cube, true).map(write)));
    return connect(sum, [...alternatives(cubes.filter((cube) => cube.length === 1).flat()), ...products]);
  }
  const [sharing, rests] = [covered(factor), quotient(factor[0] as Literal)];
  const common =
    factor.length > 1 ? [] : (sharing[0] as Cube).filter((literal) => sharing.every((cube) => has(cube, literal)));
  const outside = factor.length > 1 ? [connect(sum, alternatives(factor))] : paired(common, true).map(write);
  const first = connect(product, [
    ...outside,
    factored(
      writer,
      rests.map((cube) => without(cube, common)),
      isDirect,
    ),
  ]);
  const others = cubes.filter((cube) => !sharing.includes(cube));
  return connect(sum, others.length > 0 ? [first, factored(writer, others, isDirect)] : [first]);
}

/** n >= k and not n >= k + 1 is n = k; a = b or a < b is a <= b; and likewise for their negations. */
function paired(literals: readonly Literal[], isProduct: boolean): Clause[] {
  function areMates({ atom: p, holds }: Literal, { atom: q, holds: other }: Literal): boolean {
    if (p.args[0] !== q.args[0]) return false;
    if (p.op === "less")
      return q.op === "same" && p.args[1] === q.args[1] && holds !== isProduct && other !== isProduct;
    return (
      p.op === "atLeast" && q.op === "atLeast" && p.value + 1n === q.value && holds === isProduct && other !== isProduct
    );
  }
  return literals
    .filter((mate) => !literals.some((literal) => areMates(literal, mate)))
    .map((literal) => ({ ...literal, isPair: literals.some((mate) => areMates(literal, mate)) }));
}

const negated = (test: Condition, holds: boolean): Condition => (holds ? test : { kind: "not", test });

function writeClause({ expr, operand, test }: ConditionWriter, { atom, holds, isPair }: Clause): Condition {
  const relate = (left: Expr, yes: Relation, no: Relation, right: Expr): Condition =>
    build.relation(left, holds ? yes : no, right);
  if (atom.op === "same") {
    const [left, right] = mentions(arg(atom, 1), "other") ? atom.args.toReversed() : atom.args;
    return relate(operand(left as Term), "=", "<>", operand(right as Term));
  }
  if (atom.op === "less")
    return relate(operand(arg(atom)), isPair ? "<=" : "<", isPair ? ">" : ">=", operand(arg(atom, 1)));
  if (atom.op === "within") {
    const [n, low, high] = [expr(arg(atom)), atom.factors[0] ?? 0n, atom.factors[1] ?? 0n];
    if (low === -high) return relate({ kind: "builtin", name: "ABS", args: [n] }, "<=", ">", build.number(high));
    return connect(holds ? "and" : "or", [
      relate(n, ">=", "<", build.number(low)),
      relate(n, "<=", ">", build.number(high)),
    ]);
  }
  if (atom.op !== "atLeast") {
    const own = test(atom);
    return own.kind === "relation" && !holds ? { ...own, operator: OPPOSITE[own.operator] } : negated(own, holds);
  }
  if (isLength(atom) && atom.value === 1n && !isPair)
    return negated({ kind: "predicate", name: "EMPTY?", args: [expr(arg(arg(atom)))] }, !holds);
  const { parts } = linearOf(arg(atom));
  const left = expr(combine(parts.filter(([, factor]) => factor > 0n)));
  const right = (bound: bigint): Expr =>
    expr(
      combine(
        parts.filter(([, factor]) => factor < 0n).map(([part, factor]) => [part, -factor]),
        bound,
      ),
    );
  if (isPair) return relate(left, "=", "<>", right(atom.value));
  const isJustPast = (atom.value - 1n) % 10n === 0n;
  return isJustPast ? relate(left, ">", "<=", right(atom.value - 1n)) : relate(left, ">=", "<", right(atom.value));
}
