/** Sums of terms with constant factors: the normal form of addresses and of most register arithmetic. */
import type { Expr } from "../../wsl/ast.ts";
import { number, operation } from "../../wsl/build.ts";
import { sameTerm } from "../../wsl/terms.ts";

export type Summand = Readonly<{ term: Expr; factor: number }>;

/** Terms that have cancelled stay, with the factor 0, since evaluating them may fail. */
export type Linear = Readonly<{ summands: readonly Summand[]; constant: number }>;

/** Larger numbers are left as terms, so that no arithmetic here is inexact. */
const LARGEST_CONSTANT = 2 ** 44;

export function constantOf(expr: Expr | undefined): number | undefined {
  return expr?.kind === "number" && typeof expr.value === "number" ? expr.value : undefined;
}

export function linear(expr: Expr): Linear {
  const summands: { term: Expr; factor: number }[] = [];
  let constant = 0;
  const fits = (value: number | undefined, factor: number): value is number =>
    value !== undefined && Math.abs(value * factor) <= LARGEST_CONSTANT;

  function collect(term: Expr, factor: number): void {
    const value = constantOf(term);
    if (fits(value, factor)) constant += value * factor;
    else if (term.kind === "negate") collect(term.operand, -factor);
    else if (term.kind === "operation" && (term.operator === "+" || term.operator === "-"))
      for (let index = 0; index < term.args.length; index++)
        collect(term.args[index] as Expr, index > 0 && term.operator === "-" ? -factor : factor);
    else if (!collectMultiple(term, factor)) {
      const same = summands.find((summand) => sameTerm(summand.term, term));
      if (same) same.factor += factor;
      else summands.push({ term, factor });
    }
  }

  function collectMultiple(term: Expr, factor: number): boolean {
    if (term.kind !== "operation" || term.operator !== "*" || term.args.length !== 2) return false;
    const [left, right] = term.args as [Expr, Expr];
    const [other, value] = right.kind === "number" ? [left, constantOf(right)] : [right, constantOf(left)];
    if (!fits(value, factor) || linear(other).summands.length > 1) return false;
    collect(other, factor * value);
    return true;
  }

  collect(expr, 1);
  return { summands, constant };
}

const isAddress = (term: Expr): boolean => term.kind === "builtin" && term.name === "ADDRESS_OF";
export const remaining = ({ summands }: Linear): Summand[] => summands.filter(({ factor }) => factor !== 0);

/** Writes addresses first, then what is added, what is taken away, and the constant. Drops cancelled terms. */
export function fromLinear(sum: Linear): Expr {
  const scaled = (term: Expr, factor: number): Expr => (factor === 1 ? term : operation("*", term, number(factor)));
  const added = sum.summands
    .filter(({ factor }) => factor > 0)
    .sort((a, b) => Number(isAddress(b.term)) - Number(isAddress(a.term)));
  const plus = added.map(({ term, factor }) => scaled(term, factor));
  const minus = sum.summands.filter(({ factor }) => factor < 0).map(({ term, factor }) => scaled(term, -factor));
  if (plus.length + minus.length === 0) return number(sum.constant);
  if (sum.constant !== 0) (sum.constant > 0 ? plus : minus).push(number(Math.abs(sum.constant)));
  const first: Expr =
    plus.length > 1 ? operation("+", ...plus) : (plus[0] ?? { kind: "negate", operand: minus.shift() as Expr });
  return minus.length > 0 ? operation("-", first, ...minus) : first;
}

export const plus = (expr: Expr, amount: number): Expr =>
  amount === 0 ? expr : fromLinear(linear(operation("+", expr, number(amount))));

/** `left - right`, if that is a constant. */
export function distance(left: Expr, right: Expr): number | undefined {
  const difference = linear(operation("-", left, right));
  return remaining(difference).length === 0 ? difference.constant : undefined;
}
