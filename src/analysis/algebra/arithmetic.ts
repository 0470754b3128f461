/** Laws of integer arithmetic, and of the library's functions on binary numbers. Each takes simplified operands. */
import type { Expr, Of } from "../../wsl/ast.ts";
import { external, number, operation } from "../../wsl/build.ts";
import { mapSubterms, sameTerm } from "../../wsl/terms.ts";
import { lengthOf } from "./lengths.ts";
import { constantOf, fromLinear, linear } from "./linear.ts";
import { between, fits, isUnchangedBy, type Known, NARROWING, rangeOf, WORD } from "./ranges.ts";
import { isCallOf, mayTrap, trapsOf } from "./traps.ts";

/** Gives a simpler expression for a call with these arguments, or undefined. */
export type Law = (known: Known, x: Expr, y: Expr, z: Expr) => Expr | undefined;

export const droppable = (term: Expr, known: Known): boolean => known.safe === true || !mayTrap(term);

export function simplerArithmetic(expr: Of<"operation" | "negate">, known: Known): Expr | undefined {
  if (expr.kind === "negate" || ["+", "-", "*"].includes(expr.operator)) return normalSum(expr, known);
  const [x, y] = expr.args as [Expr, Expr];
  const [a, b] = [constantOf(x), constantOf(y)];
  if (expr.args.length > 2 || b === undefined) return undefined;
  if (expr.operator === "**") return a !== undefined && b >= 0 && b <= 64 ? number(BigInt(a) ** BigInt(b)) : undefined;
  if (expr.operator === "DIV") return b === 1 ? x : highPart(x, b, known);
  if (expr.operator !== "MOD" || b <= 0) return undefined;
  if (a !== undefined) return number(((a % b) + b) % b);
  const reduced = modulo(x, b, known);
  if (fits(rangeOf(x, known), between(0, b - 1))) return x;
  return reduced === x ? undefined : operation("MOD", reduced, y);
}

/** The x in x * unit + y, where y is less than a unit and neither is negative. */
function highPart(sum: Expr, unit: number, known: Known): Expr | undefined {
  const { summands, constant } = linear(sum);
  const high = summands.find(({ factor }) => factor === unit);
  const low = fromLinear({ summands: summands.filter((summand) => summand !== high), constant });
  const isSmall = fits(rangeOf(low, known), between(0, unit - 1)) && !mayTrap(sum);
  return high && isSmall && isNatural(high.term, known) ? high.term : undefined;
}

/** Bytes that are inserted at the top of a register and shifted down with their sign. */
function signedField(n: Expr, places: number, known: Known): Expr | undefined {
  const field = isCallOf(n, "wrap") ? highPart(n.args[0] as Expr, 2 ** places, known) : undefined;
  const fills = isCallOf(field, "uint") && 8 * (lengthOf(field.args[0], known.lifted) ?? 0) + places === 32;
  return fills ? external("int", ...field.args) : undefined;
}

function normalSum(expr: Expr, known: Known): Expr | undefined {
  const sum = linear(expr);
  if (sum.summands.some(({ term, factor }) => factor === 0 && !droppable(term, known))) return undefined;
  const normal = fromLinear(sum);
  // Reordering terms that fail in different ways could change which failure comes first.
  return sameTerm(normal, expr) || trapsOf(expr).size > 1 ? undefined : normal;
}

/** How many low bits of its first argument each of these keeps. */
const BITS_KEPT: ReadonlyMap<string, number> = new Map(
  Object.entries({
    wrap: 32,
    wrap16: 16,
    wrap64: 64,
    unsigned: 32,
    unsigned64: 64,
    addr24: 24,
    addr31: 31,
    link24: 24,
    link31: 31,
  }),
);

/** A simpler expression that differs from this one by a multiple of `modulus`; or this very one. */
export function modulo(expr: Expr, modulus: number, known: Known): Expr {
  const divides = (value: number | undefined): boolean => value !== undefined && value !== 0 && value % modulus === 0;
  if (expr.kind === "external") {
    const bits = BITS_KEPT.get(expr.name);
    if (bits && divides(2 ** bits)) return modulo(expr.args[0] as Expr, modulus, known);
    const isLowWord = expr.name === "pair" && divides(2 ** 32) && droppable(expr.args[0] as Expr, known);
    return isLowWord ? modulo(expr.args[1] as Expr, modulus, known) : expr;
  }
  if (
    expr.kind === "operation" &&
    expr.operator === "MOD" &&
    expr.args.length === 2 &&
    divides(constantOf(expr.args[1]))
  )
    return modulo(expr.args[0] as Expr, modulus, known);
  if (!(expr.kind === "negate" || (expr.kind === "operation" && ["+", "-", "*"].includes(expr.operator)))) return expr;

  const inner: Expr = mapSubterms(expr, (part) => modulo(part as Expr, modulus, known));
  const sum = linear(inner);
  const summands = sum.summands.filter(({ term, factor }) => !(divides(factor) && droppable(term, known)));
  const constant = Math.abs(sum.constant) >= modulus ? sum.constant % modulus : sum.constant;
  const isSimpler = summands.length < sum.summands.length || constant !== sum.constant;
  if (isSimpler && summands.every(({ factor }) => factor !== 0) && trapsOf(inner).size <= 1)
    return fromLinear({ summands, constant });
  return inner === expr ? expr : (normalSum(inner, known) ?? inner);
}

function narrowed(name: string): Law {
  return (known, x) => {
    if (isUnchangedBy(name, rangeOf(x, known))) return x;
    if (name === "wrap64" && (isCallOf(x, "pair") || (isCallOf(x, "int") && lengthOf(x.args[0], known.lifted) === 8)))
      return x;
    const bits = BITS_KEPT.get(name);
    const reduced = bits && bits <= 32 ? modulo(x, 2 ** bits, known) : x;
    return reduced === x ? undefined : external(name, reduced);
  };
}

function bytes(known: Known, n: Expr, length: Expr): Expr | undefined {
  const count = constantOf(length);
  if (count === undefined) return undefined;
  if (isCallOf(n, "int", "uint") && lengthOf(n.args[0], known.lifted) === count) return n.args[0];
  const reduced = count <= 4 ? modulo(n, 256 ** count, known) : n;
  return reduced === n ? undefined : external("bytes", reduced, length);
}

function bitAnd(_: Known, x: Expr, y: Expr): Expr | undefined {
  const mask = constantOf(y);
  if (mask === undefined) return x.kind === "number" ? external("bit_and", y, x) : sameTerm(x, y) ? x : undefined;
  return mask === -1
    ? x
    : mask > 0 && Number.isInteger(Math.log2(mask + 1)) && mask < 2 ** 32
      ? operation("MOD", x, number(mask + 1))
      : undefined;
}

const withoutZero = (x: Expr, y: Expr): Expr | undefined =>
  constantOf(y) === 0 ? x : constantOf(x) === 0 ? y : undefined;

function pair(known: Known, high: Expr, low: Expr): Expr | undefined {
  if (constantOf(high) === 0) return external("unsigned", low);
  const whole = isCallOf(high, "high") ? high.args[0] : undefined;
  const lowOfWhole =
    whole && (sameTerm(low, whole) || sameTerm(modulo(low, 2 ** 32, known), modulo(whole, 2 ** 32, known)));
  return whole && lowOfWhole ? external("wrap64", whole) : undefined;
}

const isPositive = (expr: Expr, known: Known): boolean => fits(rangeOf(expr, known), between(1, Infinity));
const isNatural = (expr: Expr, known: Known): boolean => fits(rangeOf(expr, known), between(0, Infinity));
const madeFrom = (b: Expr, length: number): Expr | undefined =>
  isCallOf(b, "bytes") && constantOf(b.args[1]) === length ? b.args[0] : undefined;

export const binaryLaws: Readonly<Record<string, Law>> = {
  ...Object.fromEntries([...NARROWING].map((name) => [name, narrowed(name)])),
  bytes,
  pair,
  int: (_, b) => {
    const [word, half] = [madeFrom(b, 4), madeFrom(b, 2)];
    return word ? external("wrap", word) : half && external("wrap16", half);
  },
  uint: (_, b) => {
    const length = isCallOf(b, "bytes") ? constantOf(b.args[1]) : undefined;
    return length && length <= 4 ? operation("MOD", madeFrom(b, length) as Expr, number(256 ** length)) : undefined;
  },
  high: (known, n) => (isCallOf(n, "pair") && droppable(n, known) ? external("wrap", n.args[0] as Expr) : undefined),
  bit_and: bitAnd,
  bit_or: (_, x, y) => (sameTerm(x, y) ? x : withoutZero(x, y)),
  bit_xor: (known, x, y) => (sameTerm(x, y) && droppable(x, known) ? number(0) : withoutZero(x, y)),
  shift_right: (known, n, places) => {
    const count = constantOf(places);
    if (count === 32 && isCallOf(n, "pair")) return external("high", n);
    if (count === 0) return n;
    if (count === undefined || count >= 32) return undefined;
    return isNatural(n, known) ? operation("DIV", n, number(2 ** count)) : signedField(n, count, known);
  },
  quotient: (known, n, d) => {
    const result = operation("DIV", n, d);
    return isPositive(d, known) && fits(rangeOf(result, known), WORD) ? result : undefined;
  },
  rem: (known, n, d) => (isPositive(d, known) && isNatural(n, known) ? operation("MOD", n, d) : undefined),
  overflows: (known, n) => (fits(rangeOf(n, known), WORD) && droppable(n, known) ? number(0) : undefined),
};
