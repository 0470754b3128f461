/** Decimal numbers in text: writing them, reading them back, and editing them. */

import { fromHex, hexOf } from "../../wsl/hex.ts";
import { type Decimal, library } from "../../wsl/library/index.ts";
import { giveUp } from "../obstacle.ts";
import { choice, firstTest, isEnumerated, mapOutcomes, under } from "./choice.ts";
import { decodeField } from "./hex.ts";
import {
  abs,
  add,
  digitRange,
  isNegative,
  isZero,
  modulo,
  negate,
  number,
  quotient,
  scale,
  tenTo,
  within,
} from "./integers.ts";
import { and, differ, holds, not, or, possible, select, truth } from "./logic.ts";
import { arg, FALSE, make, type Term } from "./term.ts";
import { digits, join, nibblesOf, piecesOf, same, slice, sourceOf, text } from "./text.ts";

/** `minus` is the sign as written, which a zero may have too. */
export type Signed = Readonly<{ value: Term; minus: Term }>;

/** Is told what must hold of some text, and when, for a reading to be right. */
export type Require = (test: Term, when: Term, subject: Term) => void;

/** How digits lie in a record. The zones of "figures" are all ignored. */
export type Notation = "packed" | "zoned" | "figures";

/** Dropping the high digits of a longer number than this is taken for an oversight, and of a shorter for arithmetic. */
const FEWEST_DIGITS_MEANT_TO_FIT = 5;

export const signCode = (minus: Term): Term => choice(minus, text("D"), text("C"));

/** `zeroIsMinus` gives the sign of a zero, which multiplying and dividing may leave negative. */
export const packed = (n: Term, width: number, zeroIsMinus: Term = FALSE): Term =>
  join([
    digits(n, width - 1),
    signCode(zeroIsMinus === FALSE ? isNegative(n) : select(isZero(n), zeroIsMinus, isNegative(n))),
  ]);

const isMinusCode = (sign: Term): Term => or(same(sign, text("D")), same(sign, text("B")));
const withSign = (size: Term, minus: Term): Term => choice(minus, negate(size), size);

/** With `isShown`, the low digits of a longer field are given as its whole number, since showing it drops the rest. */
export function readDecimal(term: Term, care: Term, demand: Require, isShown = false): Signed {
  const [body, sign] = [slice(term, 0, term.width - 1), slice(term, term.width - 1)];
  const test =
    term.op === "choice" ? arg(term) : (firstTest(body) ?? (isEnumerated(sign) ? undefined : firstTest(sign)));
  if (test) {
    const half = (side: Term): Signed => readDecimal(under(term, and(care, side)), and(care, side), demand, isShown);
    if (!possible(and(care, test))) return half(not(test));
    if (!possible(and(care, not(test)))) return half(test);
    const [yes, no] = [half(test), half(not(test))];
    // What is no number at all has been demanded away.
    const isJunk = (side: Term): boolean => {
      const { op, name } = under(term, and(care, side));
      return op === "text" && decodeField("packed", name) === undefined;
    };
    if (isJunk(test) || isJunk(not(test))) return isJunk(test) ? no : yes;
    const value = choice(test, yes.value, no.value);
    const isPlain = yes.minus === isNegative(yes.value) && no.minus === isNegative(no.value);
    return { value, minus: isPlain ? isNegative(value) : choice(test, yes.minus, no.minus) };
  }
  const isRemembered = sign.op === "apply";
  const minus = isRemembered ? isNegative(arg(sign)) : isMinusCode(sign);
  const figures = piecesOf(body).filter(
    (piece, index) => index > 0 || !/^0+$/.test(piece.op === "text" ? piece.name : ""),
  );
  const field = fieldBehind(join(figures), sign);
  if (field) demand(isValid(field.notation, field.bytes), care, field.bytes);
  if (field?.hasSign) return { value: readField(field.notation, field.bytes), minus };
  if (!isEnumerated(sign) && sourceOf(sign).base.op === "digits") giveUp("it takes a digit for the sign of a number");
  if (!isRemembered) demand(isSignCode(sign), care, term);
  if (field) return { value: withSign(abs(readField(field.notation, field.bytes)), minus), minus };
  return { value: valueOfFigures(figures, minus, care, demand, isShown && figures[0] === body), minus };
}

/** A valid number whose sign may be in any of its codes. `code` stands for what is not known of it. */
export const looselyPacked = (n: Term, width: number, code: Term): Term =>
  join([digits(n, width - 1), make("apply", "text", { name: "sign code", args: [n, code], width: 1 })]);

const isSignCode = (sign: Term): Term => or(...Array.from("ABCDEF", (code) => same(sign, text(code))));

function valueOfFigures(figures: readonly Term[], minus: Term, care: Term, demand: Require, isShown: boolean): Term {
  const parts: Term[] = [];
  const sources = new Set<Term>();
  let place = 0;
  for (const piece of [...figures].reverse()) {
    const { base, from } = sourceOf(piece);
    let part: Term;
    if (piece.op === "text") {
      const isDecimal = /^\d*$/.test(piece.name);
      demand(truth(isDecimal), care, piece);
      part = number(isDecimal ? BigInt(piece.name) : 0);
    } else if (base.op === "digits") {
      sources.add(arg(base));
      part = quotient(arg(base), number(tenTo(base.width - from - piece.width)));
      const fits =
        isShown && from > 0 ? within(arg(base), digitRange(base.width)) : within(part, digitRange(piece.width));
      if (from === 0 || isShown || piece.width >= FEWEST_DIGITS_MEANT_TO_FIT) demand(fits, care, base);
      else part = choice(fits, part, lowDigits(part, piece.width));
    } else giveUp("it makes a number out of scattered half bytes");
    if (part !== number(0)) parts.push(scale(part, tenTo(place)));
    place += piece.width;
  }
  const [[source], [only, other]] = [sources, parts];
  const keepsSign = source && !possible(and(care, not(isZero(source)), differ(minus, isNegative(source))));
  return only && !other && keepsSign ? only : withSign(add(...parts.map(abs)), minus);
}

/** What is left of a number in a field that is too short for it. */
const lowDigits = (n: Term, count: number): Term => withSign(modulo(abs(n), tenTo(count)), isNegative(n));

type Behind = Readonly<{ notation: Notation; bytes: Term; hasSign: boolean }>;

/** The bytes that these digits came from, if they have only been copied or packed. */
function fieldBehind(figures: Term, sign: Term): Behind | undefined {
  if (figures.width === 0) return undefined;
  const places = nibblesOf(figures).map(sourceOf);
  const { base, from } = places[0] as ReturnType<typeof sourceOf>;
  if (base.op === "text" || base.op === "digits") return undefined;
  const stepsBy = (step: number): boolean =>
    places.every((at, index) => at.base === base && at.from === from + step * index);
  const count = places.length;
  if (from % 2 === 1 && stepsBy(2)) {
    const hasSign = sign === slice(base, from + 2 * count - 3, 1);
    return { notation: hasSign ? "zoned" : "figures", bytes: slice(base, from - 1, 2 * count), hasSign };
  }
  if (from % 2 === 1 || count % 2 === 0 || !stepsBy(1)) return undefined;
  return { notation: "packed", bytes: slice(base, from, count + 1), hasSign: sign === slice(base, from + count, 1) };
}

const digitCount = (notation: string, width: number): number => (notation === "packed" ? width - 1 : width / 2);

export function readField(notation: string, bytes: Term): Term {
  return mapOutcomes(bytes, (value) => {
    if (value.op === "text") return number(decodeField(notation, value.name) ?? 0);
    const [low, high] = digitRange(digitCount(notation, value.width));
    return make("read", "integer", {
      name: notation,
      args: [value],
      factors: [notation === "figures" ? 0n : low, high],
    });
  });
}

export function isValid(notation: string, bytes: Term): Term {
  return mapOutcomes(bytes, (value) =>
    value.op === "text"
      ? truth(decodeField(notation, value.name) !== undefined)
      : holds(make("valid", "truth", { name: notation, args: [value] })),
  );
}

export const codesOf = (pattern: string): string[] => pattern.match(/../g) ?? [];
export const selectsDigit = (code: string): boolean => code === "20" || code === "21";
export const digitsIn = (pattern: string): number => codesOf(pattern).filter(selectsDigit).length;

function runOnPattern(name: string, pattern: string, n: bigint, ...more: number[]): Decimal {
  const source = fromHex(packed(number(n), digitsIn(pattern) + 1).name);
  return library.get(name)?.run(fromHex(pattern), source, ...more) as Decimal;
}

/** A number laid out by a pattern with an odd number of digits. */
export function edit(pattern: string, n: Term): Term {
  if (n.op === "number") return text(hexOf(runOnPattern("edit", pattern, n.value) as string));
  return make("edit", "text", { name: pattern, args: [n], width: pattern.length });
}

/** The offsets at which a digit can be the first significant one. */
function markable(pattern: string): number[] {
  const codes = codesOf(pattern);
  const last = codes.includes("21") ? codes.indexOf("21") : codes.length;
  return codes.flatMap((code, at) => (selectsDigit(code) && at <= last ? [at] : []));
}

/** The least magnitude of which EDMK marks a digit. */
export const leastMarked = (pattern: string): bigint => tenTo(digitsIn(pattern) - markable(pattern).length);

export function marks(pattern: string, n: Term): Term {
  if (n.op === "number") return truth(runOnPattern("edit_mark", pattern, n.value, 0, -1) !== -1);
  return holds(make("marks", "truth", { name: pattern, args: [n] }));
}

/** The offset of the digit that EDMK marks, if it marks one. */
export function mark(pattern: string, n: Term): Term {
  const offsets = markable(pattern);
  const [first = 0, last = 0] = [offsets[0], offsets.at(-1)];
  if (n.op === "number") return number(runOnPattern("edit_mark", pattern, n.value, 0, last) as number);
  return make("mark", "integer", { name: pattern, args: [n], factors: [BigInt(first), BigInt(last)] });
}

/** `base`, with `piece` written over it at an offset in bytes. */
export function overlay(base: Term, offset: Term, piece: Term): Term {
  const at = 2 * Number(offset.value);
  const isFixed = offset.op === "number" && at >= 0 && at + piece.width <= base.width;
  if (!isFixed) return make("overlay", "text", { args: [base, offset, piece], width: base.width });
  return join([slice(base, 0, at), piece, slice(base, at + piece.width)]);
}
