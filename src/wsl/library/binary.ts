/** Binary integers: to and from bytes, wrapping to a register's width, addresses, bit operations and division. */
import type { Integer } from "../ast.ts";
import { type Bytes, define, WORD } from "./entry.ts";
import { Abend } from "./errors.ts";
import { divide, isWord, normal, remainder } from "./exact.ts";

const TWO_32 = 2 ** 32;
/** Six bytes always fit a safe number. */
const SAFE_BYTES = 6;

function uint(b: Bytes): Integer {
  let value = 0;
  for (let index = 0; index < b.length; index++) value = value * 256 + b.charCodeAt(index);
  if (value <= Number.MAX_SAFE_INTEGER) return value;
  let big = 0n;
  for (let index = 0; index < b.length; index++) big = (big << 8n) | BigInt(b.charCodeAt(index));
  return big;
}

function int(b: Bytes): Integer {
  if (b.length === 4)
    return (b.charCodeAt(0) << 24) | (b.charCodeAt(1) << 16) | (b.charCodeAt(2) << 8) | b.charCodeAt(3);
  const value = uint(b);
  if (!(b.charCodeAt(0) & 0x80)) return value;
  return b.length <= SAFE_BYTES ? Number(value) - 256 ** b.length : normal(BigInt.asIntN(8 * b.length, BigInt(value)));
}

function bytes(n: Integer, length: Integer): Bytes {
  if (length === 4 && typeof n === "number")
    return String.fromCharCode(n >>> 24, (n >> 16) & 255, (n >> 8) & 255, n & 255);
  let result = "";
  for (let rest = n; result.length < length; rest = shiftRight(rest, 8))
    result = String.fromCharCode(wrap(rest) & 255) + result;
  return result;
}

export const wrap = (n: Integer): number => (typeof n === "number" ? n | 0 : Number(BigInt.asIntN(32, n)));
const wrap64 = (n: Integer): Integer => (typeof n === "number" ? n : normal(BigInt.asIntN(64, n)));
const unsigned64 = (n: Integer): Integer =>
  typeof n === "number" && n >= 0 ? n : normal(BigInt.asUintN(64, BigInt(n)));

function pair(high: Integer, low: Integer): Integer {
  const value = wrap(high) * TWO_32 + (wrap(low) >>> 0);
  return Number.isSafeInteger(value) ? value : (BigInt(wrap(high)) << 32n) + BigInt(wrap(low) >>> 0);
}

function shiftRight(n: Integer, places: Integer): Integer {
  if (typeof n === "number" && places < 1024) return Math.floor(n / 2 ** Number(places));
  return normal(BigInt(n) >> BigInt(places));
}

const bitAnd = (x: Integer, y: Integer) => (isWord(x) && isWord(y) ? x & y : normal(BigInt(x) & BigInt(y)));
const bitOr = (x: Integer, y: Integer) => (isWord(x) && isWord(y) ? x | y : normal(BigInt(x) | BigInt(y)));
const bitXor = (x: Integer, y: Integer) => (isWord(x) && isWord(y) ? x ^ y : normal(BigInt(x) ^ BigInt(y)));

function divisor(d: Integer): Integer {
  if (d === 0) throw new Abend("S0C9", "division by zero");
  return d;
}

function binary(n: Integer): Integer {
  if (!isWord(n)) throw new Abend("S0C9", `${n} does not fit in a word`);
  return n;
}

const ONE = ["integer"] as const;
const TWO = ["integer", "integer"] as const;
const DOUBLEWORD = { range: [-(2n ** 63n), 2n ** 63n - 1n] } as const;
const DIVIDES = { traps: ["S0C9"] };

export const binaryFunctions = {
  int: define(["bytes"], "integer", int, "The bytes as a signed big-endian integer."),
  uint: define(["bytes"], "integer", uint, "The bytes as an unsigned big-endian integer."),
  bytes: define(TWO, "bytes", bytes, "bytes(n, length): the low bytes of n in two's complement."),
  wrap: define(ONE, "integer", wrap, "The low 32 bits, signed.", WORD),
  wrap16: define(ONE, "integer", (n) => (wrap(n) << 16) >> 16, "The low 16 bits, signed.", { range: [-32768, 32767] }),
  wrap64: define(ONE, "integer", wrap64, "The low 64 bits, signed.", DOUBLEWORD),
  unsigned: define(ONE, "integer", (n) => wrap(n) >>> 0, "The low 32 bits, unsigned.", { range: [0, TWO_32 - 1] }),
  unsigned64: define(ONE, "integer", unsigned64, "The low 64 bits, unsigned.", { range: [0, 2n ** 64n - 1n] }),
  addr24: define(ONE, "integer", (n) => wrap(n) & 0xffffff, "The low 24 bits.", { range: [0, 0xffffff] }),
  addr31: define(ONE, "integer", (n) => wrap(n) & 0x7fffffff, "The low 31 bits.", { range: [0, 0x7fffffff] }),
  link24: define(
    TWO,
    "integer",
    (address, top) => (wrap(top) << 24) | (wrap(address) & 0xffffff),
    "link24(address, top): a 24-bit link word, with the length code, condition code and program mask in its top byte.",
    WORD,
  ),
  link31: define(
    ONE,
    "integer",
    (address) => wrap(address) | 0x80000000,
    "A 31-bit link word: the address, with the mode bit on.",
    { range: [-(2 ** 31), -1] },
  ),
  pair: define(TWO, "integer", pair, "pair(high, low): the signed 64-bit value of two words.", DOUBLEWORD),
  high: define(ONE, "integer", (n) => wrap(shiftRight(n, 32)), "The high word of a 64-bit value, signed.", WORD),
  bit_and: define(TWO, "integer", bitAnd, "Bitwise AND, in two's complement."),
  bit_or: define(TWO, "integer", bitOr, "Bitwise OR, in two's complement."),
  bit_xor: define(TWO, "integer", bitXor, "Bitwise exclusive OR, in two's complement."),
  shift_right: define(TWO, "integer", shiftRight, "shift_right(n, k): n over 2 ** k, rounded down."),
  quotient: define(
    TWO,
    "integer",
    (n, d) => binary(divide(n, divisor(d))),
    "quotient(n, d): n DIV d, which must fit in a word.",
    { ...WORD, ...DIVIDES },
  ),
  rem: define(
    TWO,
    "integer",
    (n, d) => remainder(n, divisor(d)),
    "rem(n, d): the remainder, with the sign of n.",
    DIVIDES,
  ),
  binary: define(ONE, "integer", binary, "The integer itself, which must fit in a word.", { ...WORD, ...DIVIDES }),
};
