/** Flag bits, and the functions that give condition codes. */
import type { Integer } from "../ast.ts";
import { wrap } from "./binary.ts";
import { type Bytes, type Decimal, define } from "./entry.ts";
import { ToolFailure } from "./errors.ts";
import { isWord, magnitude, powerOfTen } from "./exact.ts";

function compare(x: Decimal, y: Decimal): number {
  if ((typeof x === "string") !== (typeof y === "string")) throw new ToolFailure("bytes are compared with an integer");
  return x < y ? 1 : x > y ? 2 : 0;
}

const byte = (value: number): Bytes => String.fromCharCode(value & 255);
const selected = (b: Bytes, mask: Integer): number => b.charCodeAt(0) & wrap(mask);
const testBits = (b: Bytes, mask: Integer): number =>
  selected(b, mask) === 0 ? 0 : selected(b, mask) === mask ? 3 : 1;

const fitsDigits = (n: Integer, digits: number): boolean =>
  digits >= 1 && digits <= 31 ? magnitude(n) < powerOfTen(digits) : n === 0 || String(magnitude(n)).length <= digits;

const FLAGS = ["bytes", "integer"] as const;

export const conditionFunctions = {
  set_bits: define(
    FLAGS,
    "bytes",
    (b, mask) => byte(b.charCodeAt(0) | wrap(mask)),
    "The byte with the mask's bits on.",
  ),
  clear_bits: define(
    FLAGS,
    "bytes",
    (b, mask) => byte(b.charCodeAt(0) & ~wrap(mask)),
    "The byte with the mask's bits off.",
  ),
  flip_bits: define(
    FLAGS,
    "bytes",
    (b, mask) => byte(b.charCodeAt(0) ^ wrap(mask)),
    "The byte with the mask's bits inverted.",
  ),
  all_set: define(FLAGS, "truth", (b, mask) => selected(b, mask) === mask, "No bit of the mask is off in the byte."),
  any_set: define(FLAGS, "truth", (b, mask) => selected(b, mask) !== 0, "Some bit of the mask is on in the byte."),
  test_bits: define(FLAGS, "integer", testBits, "0 if none of the mask's bits is on, else 3 if all are, else 1.", {
    range: [0, 3],
  }),
  compare: define(
    ["decimal", "decimal"],
    "integer",
    compare,
    "0 equal, 1 low, 2 high. Takes two integers, or two byte strings of one length, which are compared as bytes.",
    { range: [0, 2] },
  ),
  sign: define(
    ["integer", "integer"],
    "integer",
    (n, overflow) => (overflow === 1 ? 3 : n < 0 ? 1 : n > 0 ? 2 : 0),
    "sign(n, overflow): 3 if overflow = 1, else compare(n, 0).",
    { range: [0, 3] },
  ),
  overflows: define(["integer"], "integer", (n) => (isWord(n) ? 0 : 1), "0 if the integer fits in a word, else 1.", {
    range: [0, 1],
  }),
  overflows64: define(
    ["integer"],
    "integer",
    (n) => (typeof n === "number" || BigInt.asIntN(64, n) === n ? 0 : 1),
    "0 if the integer fits in a doubleword, else 1.",
    { range: [0, 1] },
  ),
  overflows_digits: define(
    ["integer", "integer"],
    "integer",
    (n, digits) => (fitsDigits(n, Number(digits)) ? 0 : 1),
    "overflows_digits(n, digits): 0 if n fits in that many decimal digits, else 1.",
    { range: [0, 1] },
  ),
};
