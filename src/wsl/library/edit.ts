/** Laying packed digits out under the control of a pattern. */
import type { Integer } from "../ast.ts";
import { wrap } from "./binary.ts";
import { isMinusSign, notPacked } from "./decimal.ts";
import { type Bytes, define, WORD } from "./entry.ts";
import { ToolFailure } from "./errors.ts";

const DIGIT_SELECTOR = 0x20;
const SIGNIFICANCE_STARTER = 0x21;
const FIELD_SEPARATOR = 0x22;

/** `mark` is the offset of the last digit that turned significance on by being non-zero, or -1. */
type Edited = Readonly<{ text: Bytes; sign: number; mark: number }>;

function edit(pattern: Bytes, source: Bytes): Edited {
  const fill = pattern.charCodeAt(0);
  const text: number[] = [];
  let nibble = 0;
  let significant = false;
  let zero = true;
  let mark = -1;
  for (let index = 0; index < pattern.length; index++) {
    const control = pattern.charCodeAt(index);
    if (control === FIELD_SEPARATOR) {
      significant = false;
      zero = true;
    }
    if (control !== DIGIT_SELECTOR && control !== SIGNIFICANCE_STARTER) {
      text.push(significant ? control : fill);
      continue;
    }
    if (nibble >= 2 * source.length) throw new ToolFailure("an edit pattern asks for more digits than its source has");
    const byte = source.charCodeAt(nibble >> 1);
    const digit = nibble % 2 === 0 ? byte >> 4 : byte & 15;
    if (digit > 9) throw notPacked(source.slice(0, (nibble >> 1) + 1));
    if (digit !== 0) {
      if (!significant) mark = index;
      significant = true;
      zero = false;
    }
    text.push(significant ? 0xf0 | digit : fill);
    if (control === SIGNIFICANCE_STARTER) significant = true;
    const signFollows = (byte & 15) > 9;
    if (signFollows && !isMinusSign(byte & 15)) significant = false;
    nibble += signFollows ? 2 : 1;
  }
  return { text: String.fromCharCode(...text), sign: zero ? 0 : significant ? 1 : 2, mark };
}

const marker =
  (addressMask: number, keptBits: number) =>
  (pattern: Bytes, source: Bytes, address: Integer, old: Integer): Integer => {
    const { mark } = edit(pattern, source);
    return mark < 0 ? old : (wrap(old) & keptBits) | ((wrap(address) + mark) & addressMask);
  };

const CHECKS = { traps: ["S0C7"] };
const MARKING = ["bytes", "bytes", "integer", "integer"] as const;

export const editFunctions = {
  edit: define(
    ["bytes", "bytes"],
    "bytes",
    (pattern, source) => edit(pattern, source).text,
    "edit(pattern, source): the pattern with the source's digits in it. The source may be longer than needed.",
    CHECKS,
  ),
  edit_sign: define(
    ["bytes", "bytes"],
    "integer",
    (pattern, source) => edit(pattern, source).sign,
    "Of the last field edited: 0 if it is zero, 1 if negative, 2 if positive.",
    { ...CHECKS, range: [0, 2] },
  ),
  edit_mark: define(
    MARKING,
    "integer",
    marker(0xffffff, 0xff000000),
    "edit_mark(pattern, source, address, old): the first significant digit's address, under the top byte of `old`; or `old`, if none is marked.",
    { ...CHECKS, ...WORD },
  ),
  edit_mark31: define(MARKING, "integer", marker(0x7fffffff, 0), "As edit_mark, with a 31-bit address.", {
    ...CHECKS,
    ...WORD,
  }),
};
