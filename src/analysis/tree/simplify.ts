/**
 * Simplifies the expressions and conditions of any WSL program, given what is known. No term with an effect is
 * dropped, and none that can fail is evaluated where it was not before.
 */
import type { Condition, Expr, Of, Operator, Relation, Term } from "../../wsl/ast.ts";
import { number, operation, relation, truth } from "../../wsl/build.ts";
import { isCondition, mapSubterms, sameTerm, subterms } from "../../wsl/terms.ts";
import { constantOf, type Linear, linear, remaining } from "../algebra/linear.ts";
import { connect, negate } from "../algebra/logic.ts";
import { isPure, isTotal } from "./effects.ts";
import { assuming, type Context } from "./facts.ts";
import { Scope } from "./scope.ts";
import { canHold, entails } from "./solver.ts";

type Sort<T> = T extends Condition ? Condition : Expr;

export const knowingNothing = (scope = new Scope()): Context => ({ scope, facts: [] });

export function simplify<T extends Term>(term: T, context: Context): Sort<T> {
  const known = isPure(term, context.scope) ? context : knowingNothing(context.scope);
  const simpler = isCondition(term) ? simplerCondition(term, known) : simplerExpr(term, known);
  return (sameTerm(simpler, term) ? term : simpler) as Sort<T>;
}

/** What a condition must come to, if that is known and it need not be evaluated. */
export function decide(test: Condition, { scope, facts }: Context): boolean | undefined {
  if (test.kind === "truth") return test.value;
  if (!isPure(test, scope)) return undefined;
  return canHold([test, ...facts]) ? entails(facts, test) || undefined : false;
}

function simplerCondition(test: Condition, context: Context): Condition {
  const value = decide(test, context);
  if (value !== undefined) return truth(value);
  switch (test.kind) {
    case "and":
    case "or":
      return simplerConnective(test, context);
    case "not":
      return opposite(simplerCondition(test.test, context));
    case "quantifier":
      return { ...test, test: simplerCondition(test.test, knowingNothing(context.scope)) };
    default: {
      const inner = mapSubterms(test, (part) => simplify(part, context));
      if (inner !== test) return simplerCondition(inner, context);
      return test.kind === "relation" ? constantOnRight(test) : (parityOfConstant(test) ?? test);
    }
  }
}

/** Like `negate`, and also turns EVEN? and ODD? into each other. */
export function opposite(test: Condition): Condition {
  if (test.kind === "and" || test.kind === "or")
    return connect(test.kind === "and" ? "or" : "and", test.tests.map(opposite));
  if (test.kind !== "predicate" || (test.name !== "EVEN?" && test.name !== "ODD?")) return negate(test);
  return { ...test, name: test.name === "ODD?" ? "EVEN?" : "ODD?" };
}

function parityOfConstant(test: Condition): Condition | undefined {
  const value = test.kind === "predicate" && /^(EVEN|ODD)/.test(test.name) ? constantOf(test.args[0]) : undefined;
  return value === undefined ? undefined : truth((value % 2 === 0) === ("name" in test && test.name === "EVEN?"));
}

function simplerConnective({ kind, tests }: Of<"and" | "or">, context: Context): Condition {
  const passed = (test: Condition): Condition => (kind === "and" ? test : negate(test));
  const parts = tests.flatMap((test) => (test.kind === kind ? test.tests : [test]));
  for (const [index, part] of parts.entries()) {
    const later = parts.slice(index + 1);
    // A part may be judged by those after it only if they do not rely on it to keep them from failing.
    const others = [...parts.slice(0, index), ...(later.every((test) => isTotal(test, context.scope)) ? later : [])];
    const guarded = isTotal(part, context.scope) ? others : parts.slice(0, index);
    parts[index] = simplerCondition(part, assuming(context, ...guarded.map(passed)));
  }
  const joined = connect(kind, parts);
  const [first, second, third] = joined.kind === kind ? joined.tests : [];
  return (first && second && !third ? oneRelation(joined, first, second, context) : undefined) ?? joined;
}

const RELATIONS: readonly Relation[] = ["=", "<>", "<", "<=", ">", ">="];

/** Two relations between the same operands are one. */
function oneRelation(whole: Condition, first: Condition, second: Condition, { scope }: Context): Condition | undefined {
  if (first.kind !== "relation" || second.kind !== "relation" || !isPure(whole, scope)) return undefined;
  if (!sameTerm(first.left, second.left) || !sameTerm(first.right, second.right)) return undefined;
  return RELATIONS.map((operator): Condition => ({ ...first, operator })).find(
    (test) => entails([whole], test) && entails([test], whole),
  );
}

function constantOnRight(test: Of<"relation">): Condition {
  const limit = constantOf(test.right);
  const sum = linear(test.left);
  const isPlainSum = sum.constant !== 0 && remaining(sum).length === sum.summands.length;
  if (limit === undefined || !isPlainSum || !RELATIONS.includes(test.operator)) return test;
  const moved = BigInt(limit) - BigInt(sum.constant);
  return sum.summands.length === 1 ? relation(written({ ...sum, constant: 0 }), test.operator, number(moved)) : test;
}

function simplerExpr(expr: Expr, context: Context): Expr {
  if (expr.kind === "choice") return simplerChoice(expr, context);
  if (expr.kind === "set") return expr;
  const inner = mapSubterms(expr, (part) => simplify(part, context));
  if (inner.kind !== "operation" && inner.kind !== "negate" && inner.kind !== "builtin") return inner;
  const value = folded(inner);
  if (value !== undefined) return number(value);
  if (inner.kind === "builtin" || !isPure(inner, context.scope)) return inner;
  const sum = written(linear(inner));
  return weight(sum) < weight(inner) ? sum : inner;
}

function simplerChoice(choice: Of<"choice">, context: Context): Expr {
  const test = simplify(choice.test, context);
  const ifTrue = simplify(choice.ifTrue, assuming(context, test));
  const ifFalse = simplify(choice.ifFalse, assuming(context, negate(test)));
  if (test.kind === "truth") return test.value ? ifTrue : ifFalse;
  return sameTerm(ifTrue, ifFalse) && isPure(test, context.scope) ? ifTrue : { ...choice, test, ifTrue, ifFalse };
}

const weight = (term: Term): number =>
  subterms(term).reduce((sum, part) => sum + weight(part), term.kind === "variable" ? 2 : 1);

type Fold = (x: bigint, y: bigint) => bigint | undefined;

const abs = (x: bigint): bigint => (x < 0n ? -x : x);

const FOLDS: Partial<Record<Operator | "MAX" | "MIN", Fold>> = {
  "+": (x, y) => x + y,
  "-": (x, y) => x - y,
  "*": (x, y) => x * y,
  "/": (x, y) => (y !== 0n && x % y === 0n ? x / y : undefined),
  "**": (x, y) => (y >= 0n && y <= 64n && abs(x) < 2n ** 64n ? x ** y : undefined),
  DIV: (x, y) => (y === 0n ? undefined : x / y),
  MOD: (x, y) => (y > 0n ? ((x % y) + y) % y : undefined),
  MAX: (x, y) => (x + y + abs(x - y)) / 2n,
  MIN: (x, y) => (x + y - abs(x - y)) / 2n,
};

function folded(expr: Of<"operation" | "negate" | "builtin">): bigint | undefined {
  const parts = subterms(expr);
  const [first, ...rest] = parts.flatMap((part) => (part.kind === "number" ? [BigInt(part.value)] : []));
  if (first === undefined || rest.length + 1 < parts.length) return undefined;
  if (expr.kind === "negate") return -first;
  if (expr.kind === "builtin" && expr.name === "ABS") return abs(first);
  const fold = FOLDS[(expr.kind === "operation" ? expr.operator : expr.name) as Operator];
  return fold && rest.reduce<bigint | undefined>((x, y) => (x === undefined ? x : fold(x, y)), first);
}

/** Writes a sum as people do, with factors first, and a common factor taken out. */
function written(sum: Linear): Expr {
  const summands = remaining(sum);
  const common = summands[0]?.factor ?? 1;
  if (common > 1 && summands.length > 1 && sum.constant === 0 && summands.every(({ factor }) => factor === common))
    return operation("*", number(common), operation("+", ...summands.map(({ term }) => term)));
  const withSign = (sign: number): Expr[] => [
    ...summands
      .filter(({ factor }) => Math.sign(factor) === sign)
      .map(({ term, factor }) => (factor === sign ? term : operation("*", number(factor * sign), term))),
    ...(Math.sign(sum.constant) === sign ? [number(sum.constant * sign)] : []),
  ];
  if (summands.length === 0) return number(sum.constant);
  const [added, taken] = [withSign(1), withSign(-1)];
  const first = added.length > 1 ? operation("+", ...added) : added[0];
  const [head, ...tail] = first ? [first, ...taken] : taken.with(0, { kind: "negate", operand: taken[0] as Expr });
  return tail.length > 0 ? operation("-", head as Expr, ...tail) : (head as Expr);
}
