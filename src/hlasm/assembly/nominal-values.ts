/** The bits of the nominal values that are written in quotes: characters, hexadecimal, binary, decimal, fixed point. */
import { type CodePage, describeCharacter } from "../../wsl/code-page.ts";
import { Fault } from "./fault.ts";

/** `digits` times ten to the power `exponent`. */
export type Decimal = Readonly<{ negative: boolean; digits: bigint; exponent: number }>;

/** Beyond the range of every format, and small enough to compute with. */
const LARGEST_EXPONENT = 7000;

export function encodeText(type: string, text: string, page: CodePage, at: number): number[] {
  const bytes: number[] = [];
  // Double-byte data stand between shift-out and shift-in, which are not assembled.
  for (const character of type === "G" ? text.replace(/[<>]/g, "") : text) {
    const code = character.codePointAt(0) ?? 0;
    const byte = type === "CA" || type === "CU" ? code : page.byteOf(character);
    if (byte === undefined || byte > (type === "CU" ? 0xffff : 0xff))
      throw new Fault("bad-character", `${describeCharacter(character)} is not in code page ${page.name}`, at);
    if (type === "CU") bytes.push(byte >> 8);
    bytes.push(byte & 0xff);
  }
  return bytes;
}

/** The bytes that fill out a character constant. */
export function padding(type: string): readonly number[] {
  if (type === "CU") return [0, 0x20];
  return type === "CA" ? [0x20] : [0x40];
}

/** The length of a constant whose type has no length of its own. */
export function impliedLength(type: string, text: string): number {
  if (type === "X") return Math.ceil(text.length / 2);
  if (type === "B") return Math.ceil(text.length / 8);
  if (type === "P") return (digitsOf(text).length >> 1) + 1;
  if (type === "Z") return digitsOf(text).length;
  if (type === "G") return text.replace(/[<>]/g, "").length;
  return [...text].length * (type === "CU" ? 2 : 1);
}

/** The digits after the point in a decimal constant. */
export function decimalPlaces(text: string): number {
  return text.includes(".") ? text.length - text.indexOf(".") - 1 : 0;
}

/** X, B, P and Z as a number, of which a constant takes the low `bits`. */
export function encodeDigits(type: string, text: string, bits: number, at: number): bigint {
  if (type === "X" && /^[\da-f]+$/i.test(text)) return BigInt(`0x${text}`);
  if (type === "B" && /^[01]+$/.test(text)) return BigInt(`0b${text}`);
  if (type === "X" || type === "B" || !/^[+-]?(\d+\.?\d*|\.\d+)$/.test(text)) throw badValue(type, text, at);
  const sign = text.startsWith("-") ? "D" : "C";
  const digits = digitsOf(text);
  if (type === "P") return BigInt(`0x${digits}${sign}`);
  const zoned = digits.padStart(Math.ceil(bits / 8), "0").replace(/\d/g, "F$&");
  return BigInt(`0x${zoned.slice(0, -2)}${sign}${zoned.slice(-1)}`);
}

/** F and H: the value times two to the power `scale`, rounded. */
export function encodeFixed(decimal: Decimal, scale: number, bits: number, at: number): bigint {
  const [numerator, denominator] = ratio(decimal, scale);
  const size = (2n * numerator + denominator) / (2n * denominator);
  // Older assemblers take the whole unsigned range, as in H'65535', and programs count on it.
  if (decimal.negative ? size > 1n << BigInt(bits - 1) : size >= 1n << BigInt(bits))
    throw new Fault("out-of-range", `this value does not fit ${bits} bits`, at);
  return decimal.negative ? -size : size;
}

export function parseDecimal(type: string, text: string, exponentModifier: number, at: number): Decimal {
  const [, sign, whole = "", fraction = "", power = "0"] =
    /^([+\-U]?)(\d*)(?:\.(\d*))?(?:E([+-]?\d+))?$/i.exec(text) ?? [];
  if (whole + fraction === "") throw badValue(type, text, at);
  const exponent = Number(power) + exponentModifier - fraction.length;
  if (Math.abs(exponent) > LARGEST_EXPONENT) throw new Fault("out-of-range", "this exponent is too large", at);
  return { negative: sign === "-", digits: BigInt(whole + fraction), exponent };
}

/** The size of a number times two to the power `shift`, as a numerator and a denominator. */
export function ratio({ digits, exponent }: Decimal, shift: number): [bigint, bigint] {
  const part = (sign: number): bigint =>
    (10n ** BigInt(Math.max(0, sign * exponent))) << BigInt(Math.max(0, sign * shift));
  return [digits * part(1), part(-1)];
}

export function badValue(type: string, text: string, at: number): Fault {
  return new Fault("bad-constant", `'${text}' is not a value of type ${type}`, at);
}

function digitsOf(text: string): string {
  return text.replace(/\D/g, "");
}
