/** The data library on symbolic values. Decimal and binary arithmetic become arithmetic on integers. */

import { library } from "../../wsl/library/index.ts";
import { giveUp } from "../obstacle.ts";
import { choice, isEnumerated, mapOutcomes } from "../terms/choice.ts";
import { codesOf, digitsIn, edit, isValid, mark, marks, packed, selectsDigit } from "../terms/decimal.ts";
import * as integers from "../terms/integers.ts";
import {
  add,
  atLeast,
  digitRange,
  isNegative,
  isZero,
  number,
  type Range,
  scale,
  tenTo,
  WORD,
  within,
} from "../terms/integers.ts";
import { and, differ, not } from "../terms/logic.ts";
import { call, equal, fold } from "../terms/rewrite.ts";
import { type Term, unknown } from "../terms/term.ts";
import { binary, digits, join, less, nibblesOf, readBinary, same, slice, text } from "../terms/text.ts";
import { binaryOf, decimalOf, demandFit, nameOf, shown } from "./numbers.ts";
import type { Step } from "./path.ts";
import { constant, decided } from "./storage.ts";
import { USED_REGISTER } from "./world.ts";

type Meaning = (step: Step, a: Term, b: Term, c: Term, d: Term) => Term;

/** The ranges to which functions confine an integer. A specification asks that it is within them already. */
export const CONFINES: Readonly<Record<string, Range>> = {
  wrap: WORD,
  wrap16: [-32768n, 32767n],
  wrap64: [-(2n ** 63n), 2n ** 63n - 1n],
  addr24: [0n, 0xffffffn],
  addr31: [0n, 0x7fffffffn],
};

const TWO_32 = 2n ** 32n;
const size = (step: Step, term: Term): number => constant(step, term, "a length");
const dec = (step: Step, value: Term): Term => decimalOf(step, value).value;
const flag = (test: Term): Term => choice(test, number(1), number(0));
const bitsOf = (mask: Term): Term => binary(mask, 2);

function fitted(step: Step, n: Term, range: Range): Term {
  demandFit(step, n, range);
  return n;
}

function divisor(step: Step, d: Term): Term {
  step.trace.demand(not(isZero(d)), step.when, "divisor", `${nameOf(d, "the divisor")} is not zero`, step.line);
  return d;
}

/** Cut or padded with zeros on the left. */
const rightmost = (term: Term, width: number): Term =>
  term.width >= width ? slice(term, term.width - width) : join([text("0".repeat(width - term.width)), term]);

function pack(b: Term, length: number): Term {
  const nibbles = nibblesOf(b);
  return rightmost(join([...nibbles.filter((_, at) => at % 2 === 1), slice(b, b.width - 2, 1)]), 2 * length);
}

function unpack(b: Term, length: number, given?: Term): Term {
  if (b.op === "choice") return mapOutcomes(b, (outcome) => unpack(outcome, length, given));
  const zone = given ?? slice(b, b.width - 1);
  const figures = nibblesOf(rightmost(slice(b, 0, b.width - 1), length));
  return join(figures.flatMap((figure, at) => [at === length - 1 ? zone : text("F"), figure]));
}

const interleaved = (zones: Term, numerics: Term): Term =>
  join(Array.from({ length: zones.width }, (_, at) => slice(at % 2 === 0 ? zones : numerics, at, 1)));

/** `keeps` is the half byte that leaves the other as it is, and `forces` the one that overrides it. */
function bitwise(name: string, keeps: string, forces?: string): (a: Term, b: Term) => Term {
  const nibble = (p: Term, q: Term): Term | undefined => {
    if (p === text(keeps) || q === text(keeps)) return p === text(keeps) ? q : p;
    if (forces && (p === text(forces) || q === text(forces))) return text(forces);
    const folded = fold(name, [join([text("0"), p]), join([text("0"), q])]);
    return folded && slice(folded, 1);
  };
  return (a, b) => {
    if (a === b) return forces ? a : text("0".repeat(a.width));
    if (isEnumerated(a) && isEnumerated(b)) return call(name, [a, b], a.width);
    const nibbles = nibblesOf(a).map((p, at) => nibble(p, slice(b, at, 1)));
    return nibbles.every(Boolean) ? join(nibbles as Term[]) : call(name, [a, b], a.width);
  };
}

const [orBytes, andBytes, xorBytes] = [
  bitwise("or_bytes", "0", "F"),
  bitwise("and_bytes", "F", "0"),
  bitwise("xor_bytes", "0"),
];

function allSet(b: Term, mask: Term): Term {
  const isOneBit = mask.op === "number" && mask.value > 0n && (mask.value & (mask.value - 1n)) === 0n;
  return mapOutcomes(b, (byte) => call(isOneBit ? "any_set" : "all_set", [byte, mask]));
}

const anySet = (b: Term, mask: Term): Term => mapOutcomes(b, (byte) => call("any_set", [byte, mask]));
const order = (isLow: Term, isSame: Term): Term => choice(isSame, number(0), choice(isLow, number(1), number(2)));

function unsigned(step: Step, n: Term): Term {
  if (within(n, [0n, TWO_32 - 1n]).value) return n;
  return add(fitted(step, n, WORD), choice(isNegative(n), number(TWO_32), number(0)));
}

/** The pattern, and the number that it shows. */
function edited(step: Step, given: Term, source: Term, isShown = true): readonly [string, Term] {
  const { op, name: pattern } = decided(step, given);
  const count = op === "text" ? digitsIn(pattern) : giveUp("it edits by a pattern that depends on the data", step.line);
  const codes = codesOf(pattern);
  if (count % 2 === 0 || count >= source.width || codes.includes("22"))
    giveUp("it edits by a pattern that does not match one packed number", step.line);
  const { value, minus } = decimalOf(step, slice(source, 0, count + 1), isShown);
  if (!selectsDigit(codes.at(-1) ?? "") && minus !== isNegative(value)) {
    const message = `${nameOf(value, step.world.fieldNames.get(source) ?? "the number edited")} is not a negative zero`;
    step.trace.demand(not(and(minus, isZero(value))), step.when, "negative-zero", message, step.line);
  }
  return [pattern, value];
}

const editMark: Meaning = (step, given, source, address, old) => {
  const [pattern, n] = edited(step, given, source);
  if (old.op !== "undefined") fitted(step, old, [0n, 0xffffffn]);
  return choice(marks(pattern, n), add(address, mark(pattern, n)), old);
};

function shifted(step: Step, n: Term, shift: number, round: number): Term {
  if (shift >= 0) return scale(n, tenTo(shift));
  if (round === 5) return integers.rounded(n, BigInt(-shift));
  if (round > 9) giveUp("it rounds with something that is not a digit", step.line);
  const nudge = number(BigInt(round) * tenTo(-shift - 1));
  return integers.quotient(add(n, choice(isNegative(n), integers.negate(nudge), nudge)), number(tenTo(-shift)));
}

const MEANINGS: Readonly<Record<string, Meaning>> = {
  undefined: () => unknown(USED_REGISTER),
  dec,
  zoned: (step, b) => dec(step, pack(b, (b.width >> 2) + 1)),
  packed: (step, d, length) => packed(dec(step, d), 2 * size(step, length)),
  ap: (step, b, d) => packed(add(dec(step, b), dec(step, d)), b.width),
  sp: (step, b, d) => packed(integers.subtract(dec(step, b), dec(step, d)), b.width),
  mp(step, b, d) {
    const [x, y] = [decimalOf(step, b), decimalOf(step, d)];
    const room =
      d.sort === "text"
        ? d.width
        : 2 * ((`${integers.abs(number(constant(step, d, "a multiplier"))).value}`.length >> 1) + 1);
    fitted(step, x.value, digitRange(b.width - room - 1));
    return packed(integers.multiply(x.value, y.value), b.width, differ(x.minus, y.minus));
  },
  dp(step, b, d, length) {
    const [x, y, width] = [decimalOf(step, b), decimalOf(step, d), 2 * size(step, length)];
    const quotient = fitted(step, integers.quotient(x.value, divisor(step, y.value)), digitRange(b.width - width - 1));
    const remainder = integers.remainder(x.value, y.value);
    return join([packed(quotient, b.width - width, differ(x.minus, y.minus)), packed(remainder, width, x.minus)]);
  },
  srp: (step, b, shift, round) =>
    packed(
      shifted(step, dec(step, b), constant(step, shift, "a shift"), constant(step, round, "a rounding digit")),
      b.width,
    ),
  rounded: (step, n, places) => integers.rounded(n, BigInt(constant(step, places, "a shift"))),
  test_decimal: (_, b) =>
    choice(
      isValid("packed", b),
      number(0),
      integers.plus(integers.modulo(integers.plus(call("test_decimal", [b]), -1), 3n), 1),
    ),
  pack: (step, b, length) => mapOutcomes(b, (value) => pack(value, size(step, length))),
  unpack: (step, b, length) => unpack(shown(step, b), size(step, length)),
  unpack_unsigned: (step, b, length) => unpack(shown(step, b), size(step, length), text("F")),
  digits: (step, n, length) => unpack(join([digits(n, size(step, length)), text("F")]), size(step, length)),
  packed_unsigned: (step, n, length) => join([digits(n, 2 * size(step, length) - 1), text("F")]),
  edit: (step, pattern, source) => edit(...edited(step, pattern, source)),
  edit_sign(step, pattern, source) {
    const [, n] = edited(step, pattern, source, false);
    return order(isNegative(n), isZero(n));
  },
  edit_mark: editMark,
  edit_mark31: editMark,
  int: binaryOf,
  uint: (_, b) => readBinary(b, false),
  bytes: (step, n, length) => binary(n, 2 * size(step, length)),
  unsigned,
  binary: (step, n) => fitted(step, n, WORD),
  pair: (step, high, low) => add(scale(fitted(step, high, WORD), TWO_32), unsigned(step, low)),
  high: (_, n) => (within(n, WORD).value ? choice(isNegative(n), number(-1), number(0)) : call("high", [n])),
  quotient: (step, n, d) => fitted(step, integers.quotient(n, divisor(step, d)), WORD),
  rem: (step, n, d) => integers.remainder(n, divisor(step, d)),
  bit_and: (_, n, mask) =>
    mask.op === "number" && mask.value > 0n && (mask.value & (mask.value + 1n)) === 0n
      ? integers.modulo(n, mask.value + 1n)
      : call("bit_and", [n, mask]),
  shift_right: (_, n, places) =>
    places.op === "number" && atLeast(n, 0n).value
      ? integers.quotient(n, number(2n ** places.value))
      : call("shift_right", [n, places]),
  fill: (step, byte, length) => join(Array.from({ length: size(step, length) }, () => byte)),
  padded: (step, b, length, pad) =>
    slice(join([b, ...Array.from({ length: size(step, length) }, () => pad)]), 0, 2 * size(step, length)),
  with_numerics: (_, a, b) => interleaved(a, b),
  with_zones: (_, a, b) => interleaved(b, a),
  with_offset: (_, a, b) => rightmost(join([b, slice(a, a.width - 1)]), a.width),
  or_bytes: (_, a, b) => orBytes(a, b),
  and_bytes: (_, a, b) => andBytes(a, b),
  xor_bytes: (_, a, b) => xorBytes(a, b),
  set_bits: (_, b, mask) => orBytes(b, bitsOf(mask)),
  clear_bits: (_, b, mask) => andBytes(b, bitsOf(integers.subtract(number(255), mask))),
  flip_bits: (_, b, mask) => xorBytes(b, bitsOf(mask)),
  any_set: (_, b, mask) => anySet(b, mask),
  all_set: (_, b, mask) => allSet(b, mask),
  test_bits: (_, b, mask) => choice(anySet(b, mask), choice(allSet(b, mask), number(3), number(1)), number(0)),
  compare: (_, a, b) => (a.sort === "text" ? order(less(a, b), same(a, b)) : order(integers.below(a, b), equal(a, b))),
  sign: (_, n, overflow) => choice(isZero(integers.plus(overflow, -1)), number(3), order(isNegative(n), isZero(n))),
  overflows: (_, n) => flag(not(within(n, WORD))),
  overflows_digits: (step, n, count) => flag(not(within(n, digitRange(size(step, count))))),
  translated: (step, b, table) =>
    table.width >= 512
      ? call("translated", [b, table], b.width)
      : giveUp("it translates by part of a table", step.line),
  reversed: (_, b) => call("reversed", [b], b.width),
};

export function applyFunction(step: Step, name: string, args: readonly Term[]): Term {
  const [a, b, c, d] = args as readonly [Term, Term, Term, Term];
  if (name === "missing") giveUp("it needs a symbol that the source does not define", step.line);
  const range = CONFINES[name];
  if (range) return fold(name, args) ?? fitted(step, a, range);
  const entry = library.get(name);
  if (!entry || entry.parameters.length !== args.length) giveUp(`it uses the function ${name}`, step.line);
  if (Object.hasOwn(MEANINGS, name)) return (MEANINGS[name] as Meaning)(step, a, b, c, d);
  if (entry.traps || entry.symbolic || entry.result === "bytes") giveUp(`it uses the function ${name}`, step.line);
  return call(name, args);
}
