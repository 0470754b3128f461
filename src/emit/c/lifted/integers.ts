/**
 * Exact integer arithmetic in C. Each value has known bounds, which choose the narrowest type that cannot overflow. Where
 * not even a Wide is sure to do, the runtime checks.
 */
import { asNumber, between, fits, type Range, rangeOf } from "../../../analysis/algebra/ranges.ts";
import type { Expr, Integer, Operator } from "../../../wsl/ast.ts";
import { number, operation, segment, variable } from "../../../wsl/build.ts";
import { hexNumber } from "../../../wsl/hex.ts";
import { refuse } from "../scope.ts";
import { atLeast, callOf, LEVEL, quoted } from "../text.ts";
import type { Context, IntegerCode, Value } from "./context.ts";

const INT = between(-(2 ** 31) + 1, 2 ** 31 - 1);
/** Bounds this large are not exact, so they keep a bit in hand. */
export const INT64 = between(-(2 ** 62), 2 ** 62);
/** The runtime's functions give nothing larger. */
const WIDE = between(-(2 ** 126), 2 ** 126);
/** What a sum may come to without being checked. */
const SUMS = between(1.5 * WIDE.low, 1.5 * WIDE.high);

const bitsFor = (range: Range): IntegerCode["bits"] => (fits(range, INT) ? 32 : fits(range, INT64) ? 64 : 128);

/** A call or a name whose type is int64_t. */
export const wordCode = (text: string, range: Range): IntegerCode => ({
  text,
  level: LEVEL.primary,
  kind: "integer",
  range,
  bits: 64,
});

export function wideCode(text: string, { low, high }: Range): IntegerCode {
  return { ...wordCode(text, between(Math.max(low, WIDE.low), Math.min(high, WIDE.high))), bits: 128 };
}

export function numeral(value: Integer, inHex = false): IntegerCode {
  const range = between(Number(value), Number(value));
  if (typeof value === "bigint") return wideCode(callOf("huge", quoted(`${value}`)), range);
  const bits = bitsFor(range);
  // A hexadecimal constant above INT_MAX would be unsigned.
  const text = inHex && value > 9 && bits === 32 ? `0x${hexNumber(value, 2)}` : `${value}`;
  return { text, level: value < 0 ? LEVEL.unary : LEVEL.primary, kind: "integer", range, bits };
}

export const constantIn = ({ text, range }: IntegerCode): number | undefined =>
  /^-?\d+$/.test(text) ? range.low : undefined;

export const asMask = (code: IntegerCode): IntegerCode =>
  constantIn(code) === undefined ? code : numeral(code.range.low, true);

/** The bounds of an operation, which `make` builds from stand-ins for its operands. */
export function boundsOf({ lifted }: Context, operands: readonly Value[], make: (args: Expr[]) => Expr): Range {
  const args = operands.map((operand, index) =>
    operand.kind === "bytes" && operand.length !== undefined
      ? segment(variable("a"), number(0), number(operand.length))
      : variable(`${index}`),
  );
  const rangeAt = (name: string): Range => {
    const operand = operands[Number(name)];
    return operand?.kind === "integer" ? operand.range : WIDE;
  };
  return asNumber(rangeOf(make(args), { lifted, variable: rangeAt }));
}

function widened(code: IntegerCode, bits: IntegerCode["bits"]): IntegerCode {
  if (code.bits >= bits) return code;
  return {
    ...code,
    text: `(${bits === 64 ? "int64_t" : "Wide"})${atLeast(LEVEL.unary, code)}`,
    level: LEVEL.unary,
    bits,
  };
}

function infix(left: IntegerCode, symbol: string, right: IntegerCode, range: Range): IntegerCode {
  const level = "+-".includes(symbol) ? LEVEL.sum : LEVEL.product;
  const first = right.bits < bitsFor(range) ? widened(left, bitsFor(range)) : left;
  const text = `${atLeast(level, first)} ${symbol} ${atLeast(level + 1, right)}`;
  return { text, level, kind: "integer", range, bits: Math.max(first.bits, right.bits) as IntegerCode["bits"] };
}

export function bitwise(left: IntegerCode, symbol: string, right: IntegerCode, range: Range): IntegerCode {
  const [x, y] = [left, right].map((code) => atLeast(LEVEL.unary, asMask(code)));
  const bits = Math.max(left.bits, right.bits) as IntegerCode["bits"];
  // The result has no more bits than the longer operand.
  const most = 2 * Math.max(-left.range.low, left.range.high, -right.range.low, right.range.high);
  const bounds = between(Math.max(range.low, -most), Math.min(range.high, most));
  return { text: `${x} ${symbol} ${y}`, level: LEVEL.bits, kind: "integer", range: bounds, bits };
}

export function negated(code: IntegerCode): IntegerCode {
  const range = between(0 - code.range.high, 0 - code.range.low);
  const operand = widened(code, bitsFor(range));
  return { ...operand, text: `-${atLeast(LEVEL.primary, operand)}`, level: LEVEL.unary, range };
}

/** A product of which only the low 64 bits are wanted. */
export function lowProduct(context: Context, left: IntegerCode, right: IntegerCode): IntegerCode {
  const exact = boundsOf(context, [left, right], (args) => operation("*", ...args));
  return fits(exact, WIDE)
    ? infix(left, "*", right, exact)
    : wordCode(callOf("low_product", left.text, right.text), between(-(2 ** 63), 2 ** 63));
}

export function arithmetic(context: Context, operator: Operator, left: IntegerCode, right: IntegerCode): IntegerCode {
  const range = boundsOf(context, [left, right], (args) => operation(operator, ...args));
  const checked = (name: string): IntegerCode => wideCode(callOf(name, left.text, right.text), range);
  const known = constantIn(right) ?? 0;
  if ((operator === "+" || operator === "-") && !fits(range, SUMS))
    return wideCode(callOf("total", left.text, (operator === "+" ? right : negated(right)).text), range);
  switch (operator) {
    case "+":
      return known < 0 ? infix(left, "-", numeral(-known), range) : infix(left, "+", right, range);
    case "-":
      return infix(left, "-", right, range);
    case "*":
      return fits(range, WIDE) ? infix(left, "*", right, range) : checked("product");
    case "DIV":
      return right.range.low > 0 ? infix(left, "/", right, range) : checked("divided");
    case "MOD":
      if (left.range.low >= 0 && right.range.low > 0) return infix(left, "%", right, range);
      return known > 4 && Number.isInteger(Math.log2(known)) && known <= 2 ** 32
        ? bitwise(left, "&", numeral(known - 1), range)
        : checked("modulo");
    case "**":
      return checked("power");
    default:
      return refuse(`the operator ${operator} is not for a lifted program`);
  }
}
