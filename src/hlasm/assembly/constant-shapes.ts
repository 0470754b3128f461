/** How much room a constant takes, and what attributes it gives its label. */
import { type ConstantType, constantType } from "./constant-types.ts";
import type { Context, Scope } from "./context.ts";
import { evaluateNumber, inRange } from "./evaluate.ts";
import { Fault } from "./fault.ts";
import { decimalPlaces, impliedLength } from "./nominal-values.ts";
import type { Constant } from "./syntax.ts";

/** A constant's nominal values, each of the given width in bits, come `count` times over. */
export type Shape = Readonly<{ constant: Constant; count: number; widths: readonly number[] }>;

export function shapeOf(constant: Constant, scope: Scope, context: Context): Shape {
  const { duplication, at } = constant;
  const what = "a duplication factor";
  const count = duplication ? inRange(evaluateNumber(duplication, scope, context, what), 0, 2 ** 31 - 1, what, at) : 1;
  return { constant, count, widths: widthsOf(constant, scope, context) };
}

/** The bytes taken by constants that follow one another with no gap. */
export function sizeOf(shapes: readonly Shape[]): number {
  let bits = 0;
  for (const { count, widths } of shapes) for (const width of widths) bits += count * width;
  return Math.ceil(bits / 8);
}

export function alignmentOf(constant: Constant): number {
  return constant.length ? 1 : typeOf(constant).alignment;
}

export function lengthAttribute(constant: Constant, scope: Scope, context: Context): number {
  return Math.ceil((widthsOf(constant, scope, context)[0] ?? 8) / 8);
}

export function typeAttribute(constant: Constant): string {
  return constant.length || constant.type === "G" ? typeOf(constant).modifiedType : constant.type.charAt(0);
}

/** The scale and integer attributes of a numeric constant whose modifiers are plain numbers. */
export function numericAttributes(constant: Constant, length: number): Readonly<{ scale?: number; integer?: number }> {
  const letter = constant.type.charAt(0);
  if (letter === "P" || letter === "Z") {
    const scale = decimalPlaces(constant.texts[0] ?? "");
    return { scale, integer: (letter === "P" ? 2 * length - 1 : length) - scale };
  }
  const scale = constant.scale?.kind === "number" ? constant.scale.value : 0;
  if ("FH".includes(letter)) return { scale, integer: 8 * length - scale - 1 };
  return "EDL".includes(letter) ? { scale, integer: 2 * (length - 1) - scale - (length > 8 ? 2 : 0) } : {};
}

function widthsOf(constant: Constant, scope: Scope, context: Context): number[] {
  const { type, texts, addresses, length, inBits } = constant;
  const { length: usual, longest } = typeOf(constant);
  const values = Math.max(1, texts.length + addresses.length);
  if (length) {
    const what = `the length of type ${type}`;
    const given = evaluateNumber(length, scope, context, what);
    const width = inRange(given, 1, inBits ? 8 * longest : longest, what, length.at) * (inBits ? 1 : 8);
    return new Array<number>(values).fill(width);
  }
  if (usual === undefined && texts.length > 0)
    return texts.map(
      (text) => 8 * inRange(impliedLength(type, text), 0, longest, `the length of type ${type}`, constant.at),
    );
  return new Array<number>(values).fill(8 * (usual ?? (type === "CU" || type === "G" ? 2 : 1)));
}

function typeOf({ type, at }: Constant): ConstantType {
  const found = constantType(type);
  if (!found) throw new Fault("bad-syntax", `${type} is not a type of constant`, at);
  return found;
}
