/** What common runs of decimal instructions come to. */
import type { Integer } from "../ast.ts";
import { type Bytes, define } from "./entry.ts";
import { add, divide, magnitude, negate, powerOfTen } from "./exact.ts";
import { pack, unpack } from "./storage.ts";

function digits(n: Integer, length: Integer): Bytes {
  const text = String(magnitude(n)).padStart(Number(length), "0").slice(-Number(length));
  return String.fromCharCode(...Array.from(text, (digit) => 0xf0 + Number(digit)));
}

function unpackUnsigned(b: Bytes, length: Integer): Bytes {
  const zoned = unpack(b, length);
  return zoned.slice(0, -1) + String.fromCharCode(zoned.charCodeAt(zoned.length - 1) | 0xf0);
}

function rounded(n: Integer, places: Integer): Integer {
  const result = divide(add(divide(magnitude(n), powerOfTen(Number(places) - 1)), 5), 10);
  return n < 0 ? negate(result) : result;
}

const TWO = ["integer", "integer"] as const;

export const idiomFunctions = {
  digits: define(
    TWO,
    "bytes",
    digits,
    "digits(n, length): the low digits of n as text, with leading zeros and no sign.",
  ),
  packed_unsigned: define(
    TWO,
    "bytes",
    (n, length) => pack(digits(n, 2 * Number(length) - 1), length),
    "packed_unsigned(n, length): the low digits of n, with the sign F.",
  ),
  unpack_unsigned: define(
    ["bytes", "integer"],
    "bytes",
    unpackUnsigned,
    "unpack_unsigned(b, length): packed to text, unchecked, with no sign on the last digit.",
  ),
  rounded: define(
    TWO,
    "integer",
    rounded,
    "rounded(n, places): n over 10 ** places, with halves rounded away from zero.",
  ),
};
