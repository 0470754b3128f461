/** Writes the values of constants into the image. */
import { resolveAddress, type Surroundings } from "./addresses.ts";
import type { Shape } from "./constant-shapes.ts";
import type { Context, Scope } from "./context.ts";
import { evaluate, evaluateNumber, evaluateWide, inRange, UnknownValue } from "./evaluate.ts";
import { Fault } from "./fault.ts";
import { encodeFloat } from "./floats.ts";
import type { Image } from "./image.ts";
import { encodeDigits, encodeFixed, encodeText, padding, parseDecimal } from "./nominal-values.ts";
import type { Address, Constant, Expression } from "./syntax.ts";
import { baseOf, displaced, relative, type Value } from "./value.ts";

export type Writer = Surroundings & Readonly<{ image: Image }>;

/** Values that cannot simply be copied are computed one by one, which must not take for ever. */
const MOST_VALUES = 2 ** 20;

/** Writes a constant from the bit `start`. `scope.here` is its first byte, and `*` moves with each value if `moving`. */
export function writeConstant(shape: Shape, start: number, scope: Scope, moving: boolean, writer: Writer): void {
  const { constant, count, widths } = shape;
  const { texts, addresses, inBits, at } = constant;
  if (count === 0) return;
  if (texts.length + addresses.length === 0) throw new Fault("bad-constant", "this constant needs a value", at);
  const copied = texts.length > 0 && !inBits;
  if (!copied && count * widths.length > MOST_VALUES)
    throw new Fault("too-large", `a constant of this type may have at most ${MOST_VALUES} values`, at);

  let position = start;
  for (let round = copied ? 1 : count; round > 0; round--)
    for (const [index, width] of widths.entries()) {
      const address = addresses[index];
      if (address) {
        const here = displaced(scope.here, Math.floor(position / 8) - Math.floor(start / 8));
        const own = moving ? { source: scope.source, here, hereLength: Math.ceil(width / 8) } : scope;
        const wide =
          constant.type === "AD" && !address.first ? evaluateWide(address.value, own, writer.context) : undefined;
        if (wide !== undefined) writer.image.writeBits(position, width, wide);
        else writer.image.writeNumber(position, width, addressValue(constant, address, position, width, own, writer));
      } else writeQuoted(constant, texts[index] ?? "", position, width, scope, writer);
      position += width;
    }
  if (copied) writer.image.repeat(start / 8, (position - start) / 8, (start + count * (position - start)) / 8);
}

function writeQuoted(
  constant: Constant,
  text: string,
  start: number,
  width: number,
  scope: Scope,
  writer: Writer,
): void {
  const { context, image } = writer;
  const { type, at } = constant;
  if (text === "" && width === 0)
    context.warn(scope.source, "empty-constant", "this constant is empty, and takes no room", at);
  else if (type[0] === "C" || type === "G") {
    const bytes = encodeText(type, text, context.page, at);
    const pad = padding(type);
    for (let index = 0; 8 * index < width; index++) {
      const byte = bytes[index] ?? pad[index % pad.length] ?? 0;
      const bits = Math.min(8, width - 8 * index);
      if (constant.inBits) image.writeBits(start + 8 * index, bits, BigInt(byte >> (8 - bits)));
      else image.bytes[start / 8 + index] = byte;
    }
  } else image.writeBits(start, width, numericValue(constant, text, width, scope, context));
}

function numericValue(constant: Constant, text: string, bits: number, scope: Scope, context: Context): bigint {
  const { type, at } = constant;
  if ("XBPZ".includes(type)) return encodeDigits(type, text, bits, at);
  const modifier = (given: Expression | undefined, what: string, least: number, most: number): number =>
    given ? inRange(evaluateNumber(given, scope, context, what), least, most, what, given.at) : 0;
  const exponent = modifier(constant.exponent, "an exponent modifier", -85, 75);
  if (type[0] !== "F" && type !== "H")
    return encodeFloat(type, text, { bits, exponent, scale: modifier(constant.scale, "a scale modifier", 0, 27) }, at);
  return encodeFixed(
    parseDecimal(type, text, exponent, at),
    modifier(constant.scale, "a scale modifier", -187, 346),
    bits,
    at,
  );
}

function addressValue(
  { type }: Constant,
  address: Address,
  start: number,
  width: number,
  scope: Scope,
  writer: Writer,
): number {
  const { context, image } = writer;
  if (type[0] === "S") return baseAndDisplacement(address, type === "SY", scope, writer);
  if (address.first || address.second) throw new Fault("bad-syntax", `type ${type} takes no register`, address.at);
  const external = type[0] === "V" || type[0] === "R";
  const value = external ? externalNamed(address, context) : context.settle(evaluate(address.value, scope, context));
  if (value.unknown) throw new UnknownValue(value.unknown.symbol, "the constant");

  if (type[0] === "Q" || type[0] === "J") {
    const base = baseOf(value);
    if (base?.kind !== "section")
      throw new Fault("bad-constant", `type ${type} needs the name of a section`, address.at);
    const { section } = base;
    const number = type[0] === "J" ? section.length : image.pseudoRegister(section);
    return type === "QY" ? longDisplacement(number) : number;
  }
  if (value.terms.length > 0) return relocate(value, start, width, address, image);
  if (width < 32 && (value.offset >= 2 ** width || value.offset < -(2 ** width)))
    context.warn(scope.source, "truncated", `${value.offset} does not fit ${width} bits, and is cut short`, address.at);
  return value.offset;
}

/** Records what the loader must add to a constant, and returns the rest. A dummy section starts at 0, and stays there. */
function relocate(value: Value, start: number, width: number, address: Address, image: Image): number {
  const place = { offset: start / 8, length: width / 8 };
  const record = (times: number, outside?: Readonly<{ external: string; weak: boolean }>): void => {
    if (times !== 0 && (start % 8 !== 0 || width % 8 !== 0))
      throw new Fault("not-absolute", "an address needs whole bytes", address.at);
    inRange(times, -256, 256, "the number of relocatable terms", address.at);
    for (let left = Math.abs(times); left > 0; left--)
      image.relocations.push({ ...place, sign: times < 0 ? -1 : 1, ...outside });
  };
  let sum = value.offset;
  let own = 0;
  for (const { base, times } of value.terms) {
    if (base.kind === "external") record(times, { external: base.name, weak: base.weak });
    else if (base.section.kind !== "dummy") {
      sum += times * base.section.offset;
      own += times;
    }
  }
  record(own);
  return sum;
}

/** The name in V(NAME) is not a symbol of this assembly, though the module may have an entry by that name. */
function externalNamed({ value, at }: Address, context: Context): Value {
  if (value.kind !== "symbol") throw new Fault("bad-constant", "an external name is needed here", at);
  const { name } = value;
  return relative({ kind: "external", name, weak: context.symbols.get(name)?.definition.type === "$" }, 0);
}

function baseAndDisplacement(address: Address, long: boolean, scope: Scope, writer: Writer): number {
  const { base, displacement, unresolved } = resolveAddress(
    address,
    address.second ?? address.first,
    long,
    scope,
    writer,
  );
  if (unresolved) throw new UnknownValue("symbol" in unresolved ? unresolved.symbol : address.text, "the constant");
  return long ? (base << 20) | longDisplacement(displacement) : (base << 12) | displacement;
}

/** The low twelve bits come first, then the high eight. */
function longDisplacement(displacement: number): number {
  return ((displacement & 0xfff) << 8) | ((displacement >> 12) & 0xff);
}
