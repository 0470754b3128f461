/** Bounds on the integers in a lifted program. */

import type { Expr, Of } from "../../wsl/ast.ts";
import { library } from "../../wsl/library/index.ts";
import { sameTerm } from "../../wsl/terms.ts";
import type { Lifted } from "../lifted.ts";
import { lengthOf } from "./lengths.ts";
import { constantOf, fromLinear, linear } from "./linear.ts";

/**
 * With a `base`, the value is a pointer: that base's address plus an offset within the bounds. Pointers are assumed to
 * stay in storage, so they never wrap.
 */
export type Range = Readonly<{ low: number; high: number; base?: string }>;

/** What is known at a point in a program. */
export type Known = Readonly<{
  lifted: Lifted;
  variable: (name: string) => Range;
  /** The bounds of the packed number in a place, if one is known to have been put there. */
  held?: (place: Expr) => Range | undefined;
  /** Set where the terms at hand are known not to fail, so that they may be dropped. */
  safe?: boolean;
}>;

export const MODULE = "module";
/** The base of `!XF undefined()`. */
export const UNDEFINED = "undefined";

export const between = (low: number, high: number): Range => ({ low, high });
export const exactly = (value: number): Range => between(value, value);
const ANY = between(-Infinity, Infinity);
export const WORD = between(-(2 ** 31), 2 ** 31 - 1);
const ADDRESS = between(0, 2 ** 24 - 1);
/** What a pointer may move by. Anything more that is taken from it may be another address. */
const STEP = between(-(2 ** 16), 2 ** 24);

const REGISTER = /^[rh]\d+(_|$)/;
const SMALL: ReadonlyMap<string, Range> = new Map([
  ["cc", between(0, 3)],
  ["overflow", between(0, 1)],
  ["program_mask", between(0, 15)],
]);

/** What holds of a variable wherever it is: registers, and the variables named after them, only ever hold words. */
export function standingRange(name: string, lifted: Lifted): Range {
  const constant = lifted.constants.get(name);
  if (constant !== undefined) return exactly(constant);
  return REGISTER.test(name) ? WORD : (SMALL.get(name) ?? ANY);
}

export const knownAnywhere = (lifted: Lifted): Known => ({ lifted, variable: (name) => standingRange(name, lifted) });

export const asNumber = (range: Range): Range => (range.base ? ADDRESS : range);

export function fits(range: Range, bounds: Range): boolean {
  const { low, high } = asNumber(range);
  return low >= bounds.low && high <= bounds.high;
}

export function union(a: Range, b: Range): Range {
  if (a.base !== b.base) return union(asNumber(a), asNumber(b));
  return a.low <= b.low && a.high >= b.high
    ? a
    : { low: Math.min(a.low, b.low), high: Math.max(a.high, b.high), base: a.base };
}

/** Numbers of that many digits. Past 15, `around` errs outwards and `within` inwards. */
const around = (digits: number): Range => symmetric(digits > 15 ? 10 ** digits * (1 + 1e-9) : 10 ** digits - 1);
export const withinDigits = (digits: number): Range =>
  symmetric(digits > 15 ? 10 ** digits * (1 - 1e-9) : 10 ** digits - 1);
const symmetric = (bound: number): Range => between(-bound, bound);
const magnitude = ({ low, high }: Range): number => Math.max(-low, high);
const negated = ({ low, high }: Range): Range => between(0 - high, 0 - low);

/** Floating-point results too large to be exact are moved outwards. */
function outward(low: number, high: number): Range {
  const slack = (bound: number): number =>
    Math.abs(bound) > 2 ** 53 && Number.isFinite(bound) ? Math.abs(bound) * 1e-12 : 0;
  return between(low - slack(low), high + slack(high));
}

function sum(a: Range, b: Range): Range {
  if (b.base && !a.base) return sum(b, a);
  if (a.base && a.base !== UNDEFINED && !b.base && fits(b, STEP))
    return { low: a.low + b.low, high: a.high + b.high, base: a.base };
  return outward(asNumber(a).low + asNumber(b).low, asNumber(a).high + asNumber(b).high);
}

export function difference(a: Range, b: Range): Range {
  if (!b.base) return sum(a, negated(b));
  if (a.base !== b.base) return sum(asNumber(a), negated(ADDRESS));
  return between(Math.max(a.low - b.high, -ADDRESS.high), Math.min(a.high - b.low, ADDRESS.high));
}

function product(a: Range, b: Range): Range {
  const corners = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high].map((corner) => corner || 0);
  return outward(Math.min(...corners), Math.max(...corners));
}

function quotient(a: Range, b: Range): Range {
  if (b.low <= 0) return symmetric(magnitude(a));
  if (magnitude(a) > 2 ** 53) return outward(Math.min(a.low / b.low, 0), Math.max(a.high / b.low, 0));
  return between(
    Math.trunc(a.low / (a.low < 0 ? b.low : b.high)) + 0,
    Math.trunc(a.high / (a.high > 0 ? b.low : b.high)) + 0,
  );
}

export function rangeOf(expr: Expr, known: Known): Range {
  switch (expr.kind) {
    case "number":
      return outward(Number(expr.value), Number(expr.value));
    case "variable":
      return known.variable(expr.name);
    case "negate":
      return negated(asNumber(rangeOf(expr.operand, known)));
    case "choice":
      return union(rangeOf(expr.ifTrue, known), rangeOf(expr.ifFalse, known));
    case "operation":
      return (
        withLowPartReplaced(expr, known) ??
        expr.args.map((arg) => rangeOf(arg, known)).reduce((a, b) => ofOperation(expr.operator, a, b))
      );
    case "builtin":
      return ofBuiltin(expr, known);
    case "external":
      return ofCall(expr, known);
    default:
      return ANY;
  }
}

/** x + y - x MOD n, which is how a character is inserted, depends on x only by its multiple of n. */
function withLowPartReplaced(expr: Of<"operation">, known: Known): Range | undefined {
  const low = expr.operator === "-" ? expr.args.at(-1) : undefined;
  if (low?.kind !== "operation" || low.operator !== "MOD") return undefined;
  const [whole, modulus] = [low.args[0] as Expr, constantOf(low.args[1])];
  const { summands, constant } = linear(expr);
  const others = summands.filter(
    ({ term, factor }) => !sameTerm(term, factor === 1 ? whole : factor === -1 ? low : expr),
  );
  const bounds = rangeOf(whole, known);
  if (!modulus || modulus < 0 || others.length !== summands.length - 2 || bounds.base) return undefined;
  const multiple = (bound: number): number => Math.floor(bound / modulus) * modulus;
  const rest = asNumber(rangeOf(fromLinear({ summands: others, constant }), known));
  return sum(between(multiple(bounds.low), multiple(bounds.high)), rest);
}

function ofOperation(operator: string, left: Range, right: Range): Range {
  const [a, b] = [asNumber(left), asNumber(right)];
  switch (operator) {
    case "+":
      return sum(left, right);
    case "-":
      return difference(left, right);
    case "*":
      return product(a, b);
    case "DIV":
      return quotient(a, b);
    case "MOD":
      return b.low > 0 ? outward(0, a.low >= 0 ? Math.min(a.high, b.high - 1) : b.high - 1) : ANY;
    case "**":
      return a.low >= 1 && b.low >= 0 && Number.isFinite(a.high + b.high)
        ? outward(Math.min(a.low ** b.low, 2 ** 53), a.high ** b.high)
        : ANY;
    default:
      return ANY;
  }
}

function ofBuiltin(expr: Of<"builtin">, known: Known): Range {
  if (expr.name === "ADDRESS_OF") return known.lifted.isStart(expr) ? { low: 0, high: 0, base: MODULE } : ADDRESS;
  const args = expr.args.map((arg) => asNumber(rangeOf(arg, known)));
  if (expr.name === "ABS") return between(0, magnitude(args[0] ?? ANY));
  if (expr.name !== "MIN" && expr.name !== "MAX") return ANY;
  const pick = expr.name === "MIN" ? Math.min : Math.max;
  return between(pick(...args.map(({ low }) => low)), pick(...args.map(({ high }) => high)));
}

/** Functions that give back any argument that is within their own range. */
export const NARROWING = new Set(["wrap", "wrap16", "wrap64", "unsigned", "unsigned64", "addr24", "addr31", "binary"]);

function declaredRange(name: string): Range {
  const range = library.get(name)?.range;
  return range ? outward(Number(range[0]), Number(range[1])) : ANY;
}

/** Whether a narrowing function leaves all of a range as it is. */
export const isUnchangedBy = (name: string, range: Range): boolean =>
  fits(range, declaredRange(name)) && (!name.endsWith("64") || fits(range, symmetric(2 ** 62)));

function ofCall(call: Of<"external">, known: Known): Range {
  const range = (index: number): Range => (call.args[index] ? rangeOf(call.args[index], known) : ANY);
  const numeric = (index: number): Range => asNumber(range(index));
  const length = (): number => lengthOf(call.args[0], known.lifted) ?? Infinity;
  if (NARROWING.has(call.name)) return isUnchangedBy(call.name, range(0)) ? range(0) : declaredRange(call.name);
  switch (call.name) {
    case "undefined":
      return { low: 0, high: 0, base: UNDEFINED };
    case "int":
      return outward(-(256 ** length()) / 2, 256 ** length() / 2 - 1);
    case "uint":
      return outward(0, 256 ** length() - 1);
    case "dec":
      return known.held?.(call.args[0] as Expr) ?? around(2 * length() - 1);
    case "zoned":
      return around(length());
    case "scan":
    case "mismatch": {
      const [text] = call.args;
      const most = text?.kind === "segment" ? asNumber(rangeOf(text.length, known)).high : length();
      return between(0, Math.min(Math.max(most, 0), WORD.high));
    }
    case "rounded":
      return symmetric(Math.ceil(magnitude(numeric(0)) / 10 ** numeric(1).low));
    case "shift_right": {
      const [{ low, high }, least] = [numeric(0), 2 ** Math.max(numeric(1).low, 0)];
      return outward(Math.min(Math.floor(low / least), 0), Math.max(Math.floor(high / least), 0));
    }
    case "high":
      return fits(numeric(0), WORD) ? between(numeric(0).low < 0 ? -1 : 0, 0) : WORD;
    case "rem": {
      const bound = Math.min(magnitude(numeric(1)), magnitude(numeric(0)));
      return between(numeric(0).low < 0 ? -bound : 0, bound);
    }
    case "bit_and":
    case "bit_or":
    case "bit_xor":
      return ofBits(call.name, numeric(0), numeric(1));
    case "link24":
      return fits(numeric(1), between(128, 255)) ? between(WORD.low, -1) : WORD;
    case "edit_mark":
    case "edit_mark31":
      return fits(numeric(3), ADDRESS) && fits(numeric(2), ADDRESS) ? ADDRESS : WORD;
    default:
      return declaredRange(call.name);
  }
}

function ofBits(name: string, a: Range, b: Range): Range {
  const limits = [a, b].filter(({ low }) => low >= 0).map(({ high }) => high);
  if (name === "bit_and" && limits.length > 0) return between(0, Math.min(...limits));
  if (!fits(a, WORD) || !fits(b, WORD)) return ANY;
  return limits.length === 2 ? between(0, 2 ** (32 - Math.clz32(Math.max(...limits))) - 1) : WORD;
}
