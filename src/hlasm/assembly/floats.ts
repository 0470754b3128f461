/** Floating-point constants: hexadecimal, binary (IEEE 754) and decimal (densely packed). */
import { Fault } from "./fault.ts";
import { badValue, type Decimal, parseDecimal, ratio } from "./nominal-values.ts";

type Modifiers = Readonly<{ bits: number; scale: number; exponent: number }>;

/** Whether to go one step away from zero, given how the remainder compares with a half: -1, 0 or 1. */
type Rounding = (half: number, odd: boolean, negative: boolean) => boolean;

const halfAway: Rounding = (half) => half >= 0;
const halfEven: Rounding = (half, odd) => half > 0 || (half === 0 && odd);
const towardZero: Rounding = () => false;
const upward: Rounding = (_half, _odd, negative) => !negative;
const downward: Rounding = (_half, _odd, negative) => negative;

/** By the number that follows R in a nominal value. */
const ROUNDINGS = new Map<number, Rounding>([
  [1, halfAway],
  [4, halfEven],
  [5, towardZero],
  [6, upward],
  [7, downward],
  [8, halfEven],
  [9, towardZero],
  [10, upward],
  [11, downward],
  [12, halfAway],
  [13, (half) => half > 0],
  [14, () => true],
]);

export function encodeFloat(type: string, text: string, modifiers: Modifiers, at: number): bigint {
  const { bits } = modifiers;
  const radix = type.charAt(1);
  const [, number = "", mode] = /^(.*?)(?:R(\d+))?$/s.exec(text.toUpperCase()) ?? [];
  const sign = number.startsWith("-") ? 1n << BigInt(bits - 1) : 0n;
  if ((radix === "B" || radix === "D") && bits !== 32 && bits !== 64 && bits !== 128)
    throw new Fault("bad-constant", `a constant of type ${type} has 4, 8 or 16 bytes`, at);

  const special = /^[+-]?\((\w+)\)$/.exec(number)?.[1];
  const rounding = mode ? ROUNDINGS.get(Number(mode)) : radix === "B" || radix === "D" ? halfEven : halfAway;
  if (!rounding) throw badValue(type, text, at);
  const value = special ?? parseDecimal(type, number, modifiers.exponent, at);
  const encode = radix === "B" ? binary : radix === "D" ? decimal : hexadecimal;
  const size = encode(value, modifiers, rounding);
  if (size === undefined) throw new Fault("out-of-range", `'${text}' cannot be held in type ${type}`, at);
  return sign | size;
}

function hexadecimal(value: Decimal | string, { bits, scale }: Modifiers, rounding: Rounding): bigint | undefined {
  // The second half of an extended number has a sign and characteristic of its own.
  const width = bits > 72 ? bits - 16 : Math.min(bits, 64) - 8;
  if (width < 4) return undefined;
  let fraction: bigint;
  let power: number;
  if (typeof value === "string") {
    if (!["MAX", "MIN", "DMIN"].includes(value)) return undefined;
    fraction = value === "MAX" ? ones(width) : value === "MIN" ? 1n << BigInt(width - 4) : 1n;
    power = value === "MAX" ? 63 : -64;
  } else {
    if (value.digits === 0n) return 0n;
    power = Math.floor(binaryExponent(value) / 4) + 1 + scale;
    fraction = divide(ratio(value, width - 4 * power), value.negative, rounding);
    if (fraction > ones(width)) [fraction, power] = [fraction >> 4n, power + 1];
    if (power < -64 || power > 63) return undefined;
  }
  if (bits <= 72) return ((BigInt(power + 64) << BigInt(width)) | fraction) << BigInt(bits - 8 - width);
  const low = BigInt(width - 56);
  const second = BigInt(((power + 64 - 14) & 127) | (typeof value !== "string" && value.negative ? 128 : 0));
  const high = (BigInt(power + 64) << 56n) | (fraction >> low);
  return (((high << 8n) | second) << low) | (fraction & ones(width - 56));
}

function binary(value: Decimal | string, { bits }: Modifiers, rounding: Rounding): bigint | undefined {
  const width = bits === 32 ? 23 : bits === 64 ? 52 : 112;
  const infinity = ones(bits - 1 - width) << BigInt(width);
  const top = 1n << BigInt(width - 1);
  if (typeof value === "string")
    return new Map([
      ["INF", infinity],
      ["NAN", infinity | top],
      ["QNAN", infinity | top | (top >> 1n)],
      ["SNAN", infinity | (top >> 1n)],
      ["MAX", infinity - 1n],
      ["MIN", top << 1n],
      ["DMIN", 1n],
    ]).get(value);
  if (value.digits === 0n) return 0n;
  const least = 2 - 2 ** (bits - 2 - width);
  const power = Math.max(binaryExponent(value), least);
  // The significand's leading bit adds one to the exponent field, as does a carry out of rounding.
  const size = (BigInt(power - least) << BigInt(width)) + divide(ratio(value, width - power), value.negative, rounding);
  return size < infinity ? size : undefined;
}

function decimal(value: Decimal | string, { bits }: Modifiers, rounding: Rounding): bigint | undefined {
  const declets = (bits * 3) / 32 - 1;
  const precision = 3 * declets + 1;
  const continuation = bits - 6 - 10 * declets;
  const most = 3 * 2 ** continuation - 1;
  const bias = 3 * 2 ** (continuation - 1) + precision - 2;
  const limit = 10n ** BigInt(precision);
  const pack = (digits: bigint, biased: number): bigint => {
    const text = digits.toString().padStart(precision, "0");
    const [lead, high] = [Number(text[0]), biased >> continuation];
    const combination = lead < 8 ? (high << 3) | lead : 24 | (high << 1) | (lead & 1);
    let result = BigInt((combination << continuation) | (biased % 2 ** continuation));
    for (let at = 1; at < precision; at += 3) result = (result << 10n) | BigInt(declet(text.slice(at, at + 3)));
    return result;
  };
  if (typeof value === "string")
    return new Map([
      ["INF", 0x78n << BigInt(bits - 8)],
      ["NAN", 0x7cn << BigInt(bits - 8)],
      ["QNAN", 0x7cn << BigInt(bits - 8)],
      ["SNAN", 0x7en << BigInt(bits - 8)],
      ["MAX", pack(limit - 1n, most)],
      ["MIN", pack(1n, precision - 1)],
      ["DMIN", pack(1n, 0)],
    ]).get(value);

  const dropped = Math.max(0, value.digits.toString().length - precision, -(value.exponent + bias));
  let digits = divide([value.digits, 10n ** BigInt(dropped)], value.negative, rounding);
  let biased = value.exponent + bias + dropped;
  if (digits === limit) [digits, biased] = [digits / 10n, biased + 1];
  if (biased > most) [digits, biased] = [digits * 10n ** BigInt(biased - most), most];
  return digits < limit ? pack(digits, biased) : undefined;
}

/** Three digits in ten bits. The low bit of each has its own place; the rest depends on which digits are 8 or 9. */
function declet(digits: string): number {
  const [x = 0, y = 0, z = 0] = [...digits].map(Number);
  const [a, b, c] = [x >> 1, y >> 1, z >> 1];
  const layouts = [
    [a, b, c],
    [a, b, 4],
    [a, c, 5],
    [a, 2, 7],
    [c, b, 6],
    [b, 1, 7],
    [c, 0, 7],
    [0, 3, 7],
  ];
  const [first = 0, second = 0, third = 0] = layouts[(x >> 3) * 4 + (y >> 3) * 2 + (z >> 3)] ?? [];
  return (first << 8) | ((x & 1) << 7) | (second << 5) | ((y & 1) << 4) | (third << 1) | (z & 1);
}

/** The floor of the base-2 logarithm. */
function binaryExponent(value: Decimal): number {
  const [numerator, denominator] = ratio(value, 0);
  const guess = numerator.toString(2).length - denominator.toString(2).length;
  const [scaled, unit] = ratio(value, -guess);
  return scaled >= unit ? guess : guess - 1;
}

function divide([numerator, denominator]: [bigint, bigint], negative: boolean, rounding: Rounding): bigint {
  const quotient = numerator / denominator;
  const twice = 2n * (numerator % denominator);
  const half = twice === denominator ? 0 : twice > denominator ? 1 : -1;
  return twice !== 0n && rounding(half, quotient % 2n === 1n, negative) ? quotient + 1n : quotient;
}

function ones(bits: number): bigint {
  return (1n << BigInt(bits)) - 1n;
}
