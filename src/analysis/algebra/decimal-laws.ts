/** Laws of the library's functions on packed numbers and text. Each takes simplified operands. */
import type { Expr, Of } from "../../wsl/ast.ts";
import { external, number, operation, string } from "../../wsl/build.ts";
import { sameTerm } from "../../wsl/terms.ts";
import type { Lifted } from "../lifted.ts";
import { isStored, partOf } from "../storage.ts";
import { droppable, type Law } from "./arithmetic.ts";
import { constantValue, lengthOf } from "./lengths.ts";
import { constantOf } from "./linear.ts";
import { fits, type Known, rangeOf, withinDigits } from "./ranges.ts";
import { isCallOf, isInteger } from "./traps.ts";

const fitsBytes = (value: Expr, length: number | undefined, known: Known): boolean =>
  length !== undefined && fits(rangeOf(value, known), withinDigits(2 * length - 1));

const valueOr = (b: Expr, known: Known): Expr => decimalValue(b, known) ?? external("dec", b);

/** The integer that a decimal operand stands for, where that can be said without making the packed number. */
function decimalValue(b: Expr, known: Known): Expr | undefined {
  if (isInteger(b)) return b;
  if (b.kind === "string") {
    const value = constantValue(external("dec", b), known.lifted);
    return value === undefined || typeof value === "string" ? undefined : number(value);
  }
  if (b.kind !== "external") return undefined;
  const [x, y] = b.args as [Expr, Expr];
  const length = lengthOf(b, known.lifted);
  const ifFits = (value: Expr): Expr | undefined => (fitsBytes(value, length, known) ? value : undefined);
  switch (b.name) {
    case "pack":
      return (lengthOf(x, known.lifted) ?? Infinity) < 2 * (length ?? 0) ? external("zoned", x) : undefined;
    case "packed":
      return ifFits(valueOr(x, known));
    case "packed_unsigned":
      return ifFits({ kind: "builtin", name: "ABS", args: [x] });
    case "ap":
      return ifFits(operation("+", valueOr(x, known), valueOr(y, known)));
    case "sp":
      return ifFits(operation("-", valueOr(x, known), valueOr(y, known)));
    case "mp": {
      const room = multiplierLength(y, known);
      const multiplicand = valueOr(x, known);
      return length && room && fitsBytes(multiplicand, length - room, known)
        ? operation("*", multiplicand, valueOr(y, known))
        : undefined;
    }
    default:
      return undefined;
  }
}

function multiplierLength(multiplier: Expr, known: Known): number | undefined {
  const value = constantOf(multiplier);
  return value === undefined ? lengthOf(multiplier, known.lifted) : (String(Math.abs(value)).length >> 1) + 1;
}

/** A shorter way to write an operand of which only the value matters, and not the sign of a zero. */
function shorterOperand(d: Expr, known: Known): Expr | undefined {
  if (isCallOf(d, "dec")) return d.args[0];
  return isInteger(d) ? undefined : decimalValue(d, known);
}

const addOrSubtract =
  (name: string, operator: "+" | "-"): Law =>
  (known, b, d) => {
    const length = lengthOf(b, known.lifted);
    const value = decimalValue(b, known);
    if (value && length) return external("packed", operation(operator, value, valueOr(d, known)), number(length));
    const shorter = shorterOperand(d, known);
    return shorter && external(name, b, shorter);
  };

function srp(known: Known, b: Expr, shift: Expr, round: Expr): Expr | undefined {
  const [places, digit, length] = [constantOf(shift), constantOf(round), lengthOf(b, known.lifted)];
  if (places === undefined || digit === undefined || !length || digit > 9) return undefined;
  const value = valueOr(b, known);
  const power = number(10n ** BigInt(Math.abs(places)));
  const shifted =
    places >= 0
      ? operation("*", value, power)
      : digit === 0
        ? operation("DIV", value, power)
        : external("rounded", value, number(-places));
  return places >= 0 || digit === 0 || digit === 5 ? external("packed", shifted, number(length)) : undefined;
}

/** Unpacking a number that was just packed, with no sign to show, gives its digits. */
function asDigits(known: Known, b: Expr, length: Expr): Expr | undefined {
  const [n, packedLength] = b.kind === "external" ? b.args : [];
  const room = constantOf(packedLength);
  if (!n || !room) return undefined;
  const value = valueOr(n, known);
  return (constantOf(length) ?? Infinity) < 2 * room || fitsBytes(value, room, known)
    ? external("digits", value, length)
    : undefined;
}

/**
 * An edit with its source cut to the bytes that a pattern can use, at two digits to a byte. A source with a sign too
 * early needs more, and the run then stops rather than go on wrongly.
 */
export function withShorterSource(call: Of<"external">, pattern: string | undefined, lifted: Lifted): Expr | undefined {
  const [first, source, ...rest] = call.args as [Expr, Expr, ...Expr[]];
  const bytesFor = (field: string): number =>
    Math.ceil([...field].filter((byte) => byte === "\x20" || byte === "\x21").length / 2);
  const needed = pattern
    ? pattern.split("\x22").reduce((sum, field) => sum + bytesFor(field), 0)
    : Math.ceil((lengthOf(first, lifted) ?? Infinity) / 2);
  if (!isStored(source) || needed === 0 || needed >= (constantOf(source.length) ?? 0)) return undefined;
  return external(call.name, first, partOf(source, 0, needed), ...rest);
}

function asLiteral(byte: Expr, { lifted }: Known): Expr | undefined {
  const value = byte.kind === "external" ? constantValue(byte, lifted) : undefined;
  return typeof value === "string" ? lifted.literal(value) : undefined;
}

const itself: Law = (_, x, y) => (sameTerm(x, y) ? x : undefined);

export const decimalLaws: Readonly<Record<string, Law>> = {
  dec: (known, b) => decimalValue(b, known),
  packed: (known, d, length) => {
    const shorter = shorterOperand(d, known);
    return shorter && external("packed", shorter, length);
  },
  ap: addOrSubtract("ap", "+"),
  sp: addOrSubtract("sp", "-"),
  srp,
  overflows_digits: (known, n, digits) =>
    fits(rangeOf(n, known), withinDigits(constantOf(digits) ?? 0)) && droppable(n, known) ? number(0) : undefined,
  unpack: (known, b, length) => (isCallOf(b, "packed_unsigned") ? asDigits(known, b, length) : undefined),
  unpack_unsigned: (known, b, length) =>
    isCallOf(b, "packed", "packed_unsigned") ? asDigits(known, b, length) : undefined,
  and_bytes: itself,
  or_bytes: itself,
  xor_bytes: (known, x, y) =>
    x.kind === "segment" && sameTerm(x, y) && droppable(x, known)
      ? external("fill", string("hex 0x00"), x.length)
      : undefined,
  fill: (known, byte, length) => {
    const spelled = asLiteral(byte, known);
    return constantOf(length) === 1 ? byte : spelled && external("fill", spelled, length);
  },
  padded: (known, b, length, pad) => {
    const have = lengthOf(b, known.lifted);
    const spelled = asLiteral(pad, known);
    if (spelled) return external("padded", b, length, spelled);
    if (have === 0 && droppable(b, known)) return external("fill", pad, length);
    return have !== undefined && have === constantOf(length) && droppable(pad, known) ? b : undefined;
  },
};
