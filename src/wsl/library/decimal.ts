/** Packed decimal arithmetic, exact to the machine: negative zero, lost digits and data exceptions included. */
import type { Integer } from "../ast.ts";
import { hexOf } from "../hex.ts";
import { type Bytes, type Decimal, define } from "./entry.ts";
import { Abend } from "./errors.ts";
import { add, divide, magnitude, multiply, negate, normal, powerOfTen, remainder } from "./exact.ts";
import { pack } from "./storage.ts";

export const isMinusSign = (nibble: number): boolean => nibble === 0xb || nibble === 0xd;
export const notPacked = (b: Bytes): Abend => new Abend("S0C7", `X'${hexOf(b)}' is not a packed decimal number`);

function dec(b: Decimal): Integer {
  if (typeof b !== "string") return b;
  const last = b.length - 1;
  let digits = 0;
  for (let index = 0; index < last; index++) {
    const byte = b.charCodeAt(index);
    if (byte > 0x99 || (byte & 15) > 9) throw notPacked(b);
    digits = digits * 100 + (byte >> 4) * 10 + (byte & 15);
  }
  const byte = b.charCodeAt(last);
  if (!(byte <= 0x9f && (byte & 15) > 9)) throw notPacked(b);
  digits = digits * 10 + (byte >> 4);
  const value = digits <= Number.MAX_SAFE_INTEGER ? digits : normal(BigInt(hexOf(b).slice(0, -1)));
  return isMinusSign(byte & 15) ? negate(value) : value;
}

/** True of a negative zero too. */
const isMinus = (d: Decimal): boolean => (typeof d === "string" ? isMinusSign(d.charCodeAt(d.length - 1) & 15) : d < 0);

/** The low digits of `n` that fit, with the given sign. */
function signed(n: Integer, minus: boolean, length: number): Bytes {
  const digits = magnitude(n);
  let result = String.fromCharCode((Number(remainder(digits, 10)) << 4) | (minus ? 0xd : 0xc));
  for (let rest = divide(digits, 10); result.length < length; rest = divide(rest, 100)) {
    const two = Number(remainder(rest, 100));
    result = String.fromCharCode(two + 6 * ((two / 10) | 0)) + result;
  }
  return result;
}

const packed = (n: Integer, length: number): Bytes => signed(n, n < 0, length);

function mp(b: Bytes, multiplier: Decimal): Bytes {
  const product = multiply(dec(b), dec(multiplier));
  const room = typeof multiplier === "string" ? multiplier.length : (String(magnitude(multiplier)).length >> 1) + 1;
  for (let index = 0; index < room; index++)
    if (b.charCodeAt(index) !== 0) throw new Abend("S0C7", `X'${hexOf(b)}' has too few leading zeros to be multiplied`);
  return signed(product, isMinus(b) !== isMinus(multiplier), b.length);
}

function dp(b: Bytes, divisor: Decimal, divisorLength: Integer): Bytes {
  const n = dec(b);
  const d = dec(divisor);
  if (d === 0) throw new Abend("S0CB", "decimal division by zero");
  const quotient = divide(n, d);
  const length = b.length - Number(divisorLength);
  if (magnitude(quotient) >= powerOfTen(2 * length - 1))
    throw new Abend("S0CB", `the quotient ${quotient} does not fit`);
  return (
    signed(quotient, isMinus(b) !== isMinus(divisor), length) +
    signed(remainder(n, d), isMinus(b), Number(divisorLength))
  );
}

function srp(b: Bytes, shift: Integer, round: Integer): Bytes {
  const n = dec(b);
  if (round > 9) throw new Abend("S0C7", `${round} is not a rounding digit`);
  if (shift >= 0) return packed(multiply(n, powerOfTen(Number(shift))), b.length);
  const rounded = divide(add(divide(magnitude(n), powerOfTen(-Number(shift) - 1)), round), 10);
  return packed(n < 0 ? negate(rounded) : rounded, b.length);
}

function testDecimal(b: Bytes): number {
  const digits = hexOf(b);
  return (/[A-F]./.test(digits) ? 2 : 0) + (/\d$/.test(digits) ? 1 : 0);
}

const CHECKS = { traps: ["S0C7"] };
const FIELD_AND_NUMBER = ["bytes", "decimal"] as const;

export const decimalFunctions = {
  dec: define(["decimal"], "integer", dec, "The value of a packed decimal number.", CHECKS),
  test_decimal: define(
    ["bytes"],
    "integer",
    testDecimal,
    "0 if the bytes are packed decimal; 1 for a bad sign, 2 for a bad digit, 3 for both.",
    { range: [0, 3] },
  ),
  zoned: define(
    ["bytes"],
    "integer",
    (b) => dec(pack(b, (b.length >> 1) + 1)),
    "The value of a zoned decimal number, once packed.",
    CHECKS,
  ),
  packed: define(
    ["decimal", "integer"],
    "bytes",
    (d, length) => packed(dec(d), Number(length)),
    "packed(d, length): the low digits of d, with the sign C or D.",
    CHECKS,
  ),
  ap: define(
    FIELD_AND_NUMBER,
    "bytes",
    (b, d) => packed(add(dec(b), dec(d)), b.length),
    "The packed sum, in the length of the first.",
    CHECKS,
  ),
  sp: define(
    FIELD_AND_NUMBER,
    "bytes",
    (b, d) => packed(add(dec(b), negate(dec(d))), b.length),
    "The packed difference, in the length of the first.",
    CHECKS,
  ),
  mp: define(
    FIELD_AND_NUMBER,
    "bytes",
    mp,
    "The packed product. The first must begin with a zero byte for each byte of the second (of its shortest packed form, if it is an integer).",
    CHECKS,
  ),
  dp: define(
    ["bytes", "decimal", "integer"],
    "bytes",
    dp,
    "dp(b, d, length): the packed quotient, followed by the remainder in `length` bytes.",
    { traps: ["S0C7", "S0CB"] },
  ),
  srp: define(
    ["bytes", "integer", "integer"],
    "bytes",
    srp,
    "srp(b, shift, round): b times 10 ** shift. The digit `round` is added to the first digit lost on the right.",
    CHECKS,
  ),
};
