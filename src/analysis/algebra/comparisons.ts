/** Laws of conditions. Above all, a test of a condition code becomes the comparison that set it. */
import type { Condition, Expr, Of, Relation } from "../../wsl/ast.ts";
import { externalTest, FALSE, number, operation, relation, TRUE, truth } from "../../wsl/build.ts";
import { sameTerm, termSize } from "../../wsl/terms.ts";
import { droppable } from "./arithmetic.ts";
import { constantValue } from "./lengths.ts";
import { constantOf, fromLinear, linear, remaining } from "./linear.ts";
import { allOf, anyOf, connect, negate } from "./logic.ts";
import { difference, type Known, rangeOf } from "./ranges.ts";
import { isCallOf, isInteger, mayTrap, trapsOf } from "./traps.ts";

/** A relation as the set of outcomes for which it holds: 1 equal, 2 low, 4 high. These are bits 0 to 2 of a code. */
const RELATIONS: readonly (Relation | undefined)[] = [undefined, "=", "<", "<=", ">", ">=", "<>"];
export const [EQUAL, LOW, HIGH] = [1, 2, 4];
const EVERY = 7;

export const outcomesOf = (operator: Relation): number => Math.max(RELATIONS.indexOf(operator), 0);
export const mirrored = (outcomes: number): number =>
  (outcomes & EQUAL) | ((outcomes & LOW) << 1) | ((outcomes & HIGH) >> 1);
const outcome = (a: unknown, b: unknown): number =>
  (a as number) < (b as number) ? LOW : (a as number) > (b as number) ? HIGH : EQUAL;

function comparison(left: Expr, outcomes: number, right: Expr): Condition {
  const operator = RELATIONS[outcomes & EVERY];
  return operator ? relation(left, operator, right) : truth((outcomes & EVERY) === EVERY);
}

/** If a condition only asks which of the codes 0 to 3 an expression gives: that expression, and those codes as bits. */
function codesTested(test: Condition): Readonly<{ code: Expr; codes: number }> | undefined {
  if (test.kind === "relation") {
    const value = constantOf(test.right);
    if (value === undefined || !isCode(test.left)) return undefined;
    const holds = (code: number): number => (outcomesOf(test.operator) & outcome(code, value) ? 1 << code : 0);
    return { code: test.left, codes: holds(0) | holds(1) | holds(2) | holds(3) };
  }
  if (test.kind !== "and" && test.kind !== "or") return undefined;
  const [first, ...others] = test.tests.map(codesTested);
  if (!first || !others.every((other) => other && sameTerm(other.code, first.code))) return undefined;
  const combine = (a: number, b: number): number => (test.kind === "and" ? a & b : a | b);
  return { code: first.code, codes: others.map((other) => other?.codes ?? 0).reduce(combine, first.codes) };
}

function isCode(expr: Expr): boolean {
  if (expr.kind !== "choice") return isCallOf(expr, "compare", "sign", "test_bits");
  return [expr.ifTrue, expr.ifFalse].every((leaf) => isCode(leaf) || [0, 1, 2, 3].includes(constantOf(leaf) ?? -1));
}

/** The same condition with no code in it, or undefined. */
export function withoutCode(test: Condition, known: Known): Condition | undefined {
  const tested = codesTested(test);
  if (!tested) return undefined;
  const direct = gives(tested.code, tested.codes, known);
  return droppable(tested.code, known) || (direct.kind === "relation" && isCallOf(tested.code, "compare"))
    ? direct
    : undefined;
}

function gives(code: Expr, codes: number, known: Known): Condition {
  if (code.kind === "choice")
    return either(code.test, gives(code.ifTrue, codes, known), gives(code.ifFalse, codes, known));
  if (code.kind !== "external") return truth((codes & (1 << (constantOf(code) as number))) !== 0);
  const [x, y] = code.args as [Expr, Expr];
  if (code.name === "compare") return comparison(x, codes, y);
  if (code.name === "sign")
    return either(relation(y, "=", number(1)), truth(codes >= 8), comparison(x, codes, number(0)));

  const [none, mixed, all] = [codes & 1, codes & 2, codes & 8].map(Boolean) as [boolean, boolean, boolean];
  const anySet = externalTest("any_set", x, y);
  const mask = constantValue(y, known.lifted);
  const isOneBit = typeof mask === "number" && (mask & (mask - 1)) === 0;
  if (isOneBit || mixed === all) return either(anySet, truth(all), truth(none));
  const allSet = either(externalTest("all_set", x, y), truth(all), truth(mixed));
  return typeof mask === "number" && none === mixed ? allSet : either(anySet, allSet, truth(none));
}

/** IF test THEN yes ELSE no FI, as a condition. */
function either(test: Condition, yes: Condition, no: Condition): Condition {
  if (sameTerm(yes, no)) return yes;
  if (yes.kind === "truth" && no.kind === "truth") return yes.value ? test : negate(test);
  if (yes.kind === "truth") return yes.value ? anyOf(test, no) : allOf(negate(test), no);
  if (no.kind === "truth") return no.value ? anyOf(negate(test), yes) : allOf(test, yes);
  return anyOf(allOf(test, yes), allOf(negate(test), no));
}

export function simplerRelation(test: Of<"relation">, known: Known): Condition | undefined {
  const outcomes = outcomesOf(test.operator);
  if (outcomes === 0) return undefined;
  const { left, right } = test;
  const possible = possibleOutcomes(left, right, known);
  const isSettled = (possible & outcomes) === 0 || (possible & ~outcomes) === 0;
  if (isSettled && droppable(left, known) && droppable(right, known)) return truth((possible & outcomes) !== 0);
  const isLiteral = (expr: Expr): boolean => expr.kind === "number" || expr.kind === "string";
  if (isLiteral(left) && !isLiteral(right)) return comparison(right, mirrored(outcomes), left);
  if (isCallOf(left, "unsigned") && isCallOf(right, "unsigned") && (outcomes === EQUAL || outcomes === LOW + HIGH))
    return comparison({ ...left, name: "wrap" }, outcomes, { ...right, name: "wrap" });
  return isInteger(left) && isInteger(right) ? rearranged(left, outcomes, right, known) : undefined;
}

function possibleOutcomes(left: Expr, right: Expr, known: Known): number {
  if (sameTerm(left, right)) return EQUAL;
  if (!isInteger(left) || !isInteger(right)) {
    const [a, b] = [constantValue(left, known.lifted), constantValue(right, known.lifted)];
    return a === undefined || b === undefined ? EVERY : outcome(a, b);
  }
  const { low, high, base } = difference(rangeOf(left, known), rangeOf(right, known));
  if (base) return possibleAgainstPointer(rangeOf(right, known).high);
  return (low <= 0 && high >= 0 ? EQUAL : 0) | (low < 0 ? LOW : 0) | (high > 0 ? HIGH : 0);
}

/** A pointer is positive, and that is all that is known of how it compares with a number. */
const possibleAgainstPointer = (greatest: number): number => (greatest <= 0 ? HIGH : EVERY);

/** Cancels what both sides share, and gathers constants on the right, if that is shorter. */
function rearranged(left: Expr, outcomes: number, right: Expr, known: Known): Condition | undefined {
  const whole = operation("-", left, right);
  const sum = linear(whole);
  if (sum.summands.some(({ term, factor }) => factor === 0 && !droppable(term, known)) || trapsOf(whole).size > 1)
    return undefined;
  const summands = remaining(sum);
  const [only] = summands;
  const divisor = only && summands.length === 1 && sum.constant % only.factor === 0 ? only.factor : 1;
  const side = (sign: number, constant: number): Expr =>
    fromLinear({
      summands: summands
        .map(({ term, factor }) => ({ term, factor: (sign * factor) / divisor }))
        .filter(({ factor }) => factor > 0),
      constant,
    });
  const result = comparison(
    side(1, 0),
    divisor < 0 ? mirrored(outcomes) : outcomes,
    side(-1, 0 - sum.constant / divisor),
  );
  return termSize(result) < termSize(whole) ? result : undefined;
}

/** Joins neighbours that compare the same two things, and drops what cannot matter. */
export function simplerConnective(test: Of<"and" | "or">, known: Known): Condition | undefined {
  const settling = test.kind === "and" ? FALSE : TRUE;
  const canDrop = known.safe || !mayTrap(test);
  if (canDrop && test.tests.some((part) => sameTerm(part, settling))) return settling;
  const tests: Condition[] = [];
  for (const part of test.tests) {
    const joined = tests.length > 0 ? joinedRelations(test.kind, tests.at(-1) as Condition, part) : undefined;
    if (joined && (canDrop || joined.kind !== "truth")) tests[tests.length - 1] = joined;
    else if (!tests.some((earlier) => sameTerm(earlier, part))) tests.push(part);
  }
  const result = connect(test.kind, tests);
  return sameTerm(result, test) ? undefined : result;
}

function joinedRelations(kind: "and" | "or", first: Condition, second: Condition): Condition | undefined {
  if (first.kind !== "relation" || second.kind !== "relation") return undefined;
  const [a, b] = [outcomesOf(first.operator), outcomesOf(second.operator)];
  if (!a || !b || !sameTerm(first.left, second.left) || !sameTerm(first.right, second.right)) return undefined;
  return comparison(first.left, kind === "and" ? a & b : a | b, first.right);
}
