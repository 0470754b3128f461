/** A compiled expression with what is known of its value, and arithmetic that uses the knowledge to stay in numbers. */
import type { Integer, Operator } from "../ast.ts";
import { wrap } from "../library/binary.ts";
import type { Unit } from "./unit.ts";
import { integer, OPERATIONS, small, text } from "./values.ts";

type Range = readonly [least: number, most: number];

/** With a `range`, the value is a JavaScript number within it. */
export type Code = Readonly<{ js: string; type?: "integer" | "string"; range?: Range; constant?: Integer | string }>;

export const WORD: Range = [-(2 ** 31), 2 ** 31 - 1];

export function ranged(js: string, range: Range): Code {
  return { js, type: "integer", range };
}

export function numeral(value: number): Code {
  return { ...ranged(value < 0 ? `(${value})` : String(value), [value, value]), constant: value };
}

export function literal(unit: Unit, value: Integer | string): Code {
  if (typeof value === "number") return numeral(value);
  return { js: unit.constant(value), type: typeof value === "string" ? "string" : "integer", constant: value };
}

export const within = ({ range }: Code, [least, most]: Range): boolean =>
  range !== undefined && range[0] >= least && range[1] <= most;

export const asInteger = (unit: Unit, code: Code): string =>
  code.type === "integer" ? code.js : unit.call(integer, code.js);
export const asText = (unit: Unit, code: Code): string => (code.type === "string" ? code.js : unit.call(text, code.js));
export const asNumber = (unit: Unit, code: Code): string => (code.range ? code.js : unit.call(small, code.js));

/** A number with the same low 32 bits. */
export const lowBits = (unit: Unit, code: Code): string =>
  code.range ? code.js : unit.call(wrap, asInteger(unit, code));

/** The bits of a value under a mask of up to 31 low bits. */
export function masked(unit: Unit, code: Code, mask: number): Code {
  if (typeof code.constant === "number") return numeral(code.constant & mask);
  return within(code, [0, mask]) ? code : ranged(`(${lowBits(unit, code)} & ${mask})`, [0, mask]);
}

export function operate(unit: Unit, operator: Operator, left: Code, right: Code): Code {
  const direct = left.range && right.range && inNumbers(operator, left.js, right.js, left.range, right.range);
  if (direct?.range?.every(Number.isSafeInteger)) {
    const known = left.constant !== undefined && right.constant !== undefined;
    return known ? numeral(OPERATIONS[operator](left.constant, right.constant) as number) : direct;
  }
  if (operator === "++" && left.type === "string")
    return { js: `(${left.js} + ${asText(unit, right)})`, type: "string" };
  const js = unit.call(OPERATIONS[operator], left.js, right.js);
  return ["++", "\\/", "/\\", "\\"].includes(operator) ? { js } : { js, type: "integer" };
}

/** The operation on JavaScript numbers, which is exact if the range of its result is safe. */
function inNumbers(operator: Operator, x: string, y: string, [a, b]: Range, [c, d]: Range): Code | undefined {
  if (operator === "+") return ranged(`(${x} + ${y})`, [a + c, b + d]);
  if (operator === "-") return ranged(`(${x} - ${y})`, [a - d, b - c]);
  if (operator === "*") {
    const corners = [a * c, a * d, b * c, b * d];
    // Adding 0 turns a negative zero into zero.
    return ranged(`(${x} * ${y} + 0)`, [Math.min(...corners), Math.max(...corners)]);
  }
  if (operator === "**" && a === 2 && b === 2 && c >= 0) return ranged(`(2 ** ${y})`, [2 ** c, 2 ** d]);
  if (c !== d || c <= 0 || c > WORD[1]) return undefined;
  if (operator === "MOD")
    return ranged((c & (c - 1)) === 0 ? `(${x} & ${c - 1})` : `((${x} % ${c} + ${c}) % ${c})`, [0, c - 1]);
  if (operator === "DIV") return ranged(`(Math.trunc(${x} / ${c}) + 0)`, [Math.trunc(a / c), Math.trunc(b / c)]);
  return undefined;
}
