/** Assignments of a lifted program. The commonest have a statement of their own, such as `add_packed(total, 1)`. */
import { constantOf } from "../../../analysis/algebra/linear.ts";
import type { Expr } from "../../../wsl/ast.ts";
import { operation } from "../../../wsl/build.ts";
import { looksHex } from "../../../wsl/hex.ts";
import { typeOfPlace } from "../../../wsl/layout.ts";
import { sameTerm } from "../../../wsl/terms.ts";
import { refuse, type Variable, writing } from "../scope.ts";
import { callOf } from "../text.ts";
import type { Context } from "./context.ts";
import { bytesOf, decimalOf, integerOf, literal } from "./expressions.ts";
import { asMask } from "./integers.ts";
import { bytesAt, locate } from "./places.ts";

export const valueAs = (context: Context, expr: Expr, type: string): string =>
  type === "Buffer" ? callOf("keep", bytesOf(context, expr).text) : integerOf(context, expr).text;

export function toVariable(context: Context, variable: Variable, target: Expr, value: Expr): string {
  const [first, ...rest] = value.kind === "operation" ? value.args : [];
  const sign = value.kind === "operation" && (value.operator === "+" || value.operator === "-") && value.operator;
  if (!sign || !first || !sameTerm(first, target))
    return `${writing(variable)} = ${valueAs(context, value, variable.type)}`;
  const step = integerOf(context, rest.length === 1 ? (rest[0] as Expr) : operation("+", ...rest)).text;
  return step === "1" && !variable.isPointer
    ? `${writing(variable)}${sign}${sign}`
    : `${writing(variable)} ${sign}= ${step}`;
}

/** Those that change their first operand, and those that make a value of a given length. */
const UPDATES: Readonly<Record<string, string>> = {
  ap: "add_packed",
  sp: "subtract_packed",
  set_bits: "turn_on",
  clear_bits: "turn_off",
};
const SETTERS: Readonly<Record<string, string>> = { packed: "set_packed", bytes: "set_int", fill: "fill_with" };

/** On a single byte, it cannot matter how the operands overlap. */
const IN_PLACE: Readonly<Record<string, string>> = { with_numerics: "move_numerics", with_zones: "move_zones" };

/** Storing a number takes its low bytes, and so wraps it anyway. */
function unwrapped(value: Expr, length: number | undefined): Expr {
  const wraps = value.kind === "external" && value.name === { 2: "wrap16", 4: "wrap", 8: "wrap64" }[length ?? 0];
  return (wraps && value.args[0]) || value;
}

/** A literal, less the blanks that pad it. */
export function storingLiteral(context: Pick<Context, "lifted">, target: string, text: string): string {
  if (/^(.)\1{3,}$/.test(text)) return callOf("fill_with", target, literal(context.lifted, text.charAt(0)).text);
  const trimmed = text.replace(/(?<=[^ ]) +$/, "");
  const isPadded = trimmed !== text && !looksHex(text);
  return callOf(isPadded ? "set_text" : "move", target, literal(context.lifted, isPadded ? trimmed : text).text);
}

export function toStorage(context: Context, target: Expr, value: Expr): string {
  const place = locate(context, target) ?? refuse("this cannot be assigned to");
  const { text, length } = bytesAt(context, place);
  if (typeOfPlace(place) === "binary")
    return callOf("set_int", text, integerOf(context, unwrapped(value, length)).text);
  if (value.kind === "string" && literal(context.lifted, value.value).length === length)
    return storingLiteral(context, text, value.value);
  const [first, second] = value.kind === "external" ? value.args : [];
  if (value.kind === "external" && first && second) {
    const [update, setter] = [UPDATES[value.name], SETTERS[value.name]];
    if (update && sameTerm(first, target)) {
      const operand = decimalOf(context, second);
      return callOf(update, text, (update.startsWith("turn") ? asMask(operand) : operand).text);
    }
    const inPlace = length === 1 && sameTerm(first, target) && IN_PLACE[value.name];
    if (inPlace) return callOf(inPlace, text, bytesOf(context, second).text);
    const fitsPlace = length === undefined ? sameTerm(second, place.length) : constantOf(second) === length;
    if (setter && fitsPlace)
      return callOf(setter, text, (value.name === "fill" ? bytesOf : decimalOf)(context, first).text);
  }
  return callOf("move", text, bytesOf(context, value).text);
}
