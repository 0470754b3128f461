/** Text terms: strings of half bytes. A constant holds hexadecimal digits. */

import { byCases, choice, isEnumerated, mapOutcomes } from "./choice.ts";
import { congruent, magnitude, modulo, number, quotient, rangeOf, signedRange } from "./integers.ts";
import { isRecord, recordIn } from "./lists.ts";
import { and, holds, not, truth } from "./logic.ts";
import { arg, FALSE, isConstant, make, type Term, TRUE, termTable } from "./term.ts";

export const text = (hex: string): Term => make("text", "text", { name: hex, width: hex.length });

export const piecesOf = (term: Term): readonly Term[] => (term.op === "join" ? term.args : [term]);

/** What a piece is a slice of, and where in that it begins. */
export const sourceOf = (piece: Term): Readonly<{ base: Term; from: number }> =>
  piece.op === "slice" ? { base: arg(piece), from: Number(piece.value) } : { base: piece, from: 0 };

export function slice(term: Term, from: number, width: number = term.width - from): Term {
  if (from === 0 && width === term.width) return term;
  if (width <= 0) return text("");
  if (term.op === "text") return text(term.name.slice(from, from + width));
  if (term.op === "slice") return slice(arg(term), Number(term.value) + from, width);
  if (term.op === "choice") return mapOutcomes(term, (outcome) => slice(outcome, from, width));
  if (term.op !== "join") return make("slice", "text", { args: [term], value: BigInt(from), width });
  const kept: Term[] = [];
  let at = 0;
  for (const piece of term.args) {
    const [start, end] = [Math.max(from - at, 0), Math.min(from + width - at, piece.width)];
    if (start < end) kept.push(slice(piece, start, end - start));
    at += piece.width;
  }
  return join(kept);
}

export function join(terms: readonly Term[]): Term {
  const pieces: Term[] = [];
  for (const piece of terms.flatMap(piecesOf)) {
    if (piece.width === 0) continue;
    const last = pieces.at(-1);
    const fused = last && fuse(last, piece);
    if (fused) pieces[pieces.length - 1] = fused;
    else pieces.push(piece);
  }
  if (pieces.length <= 1) return pieces[0] ?? text("");
  return make("join", "text", { args: pieces, width: pieces.reduce((sum, { width }) => sum + width, 0) });
}

function fuse(a: Term, b: Term): Term | undefined {
  if (a.op === "text" && b.op === "text") return text(a.name + b.name);
  if (a.op === "choice" && b.op === "choice" && arg(a) === arg(b)) {
    const fused = choice(arg(a), join([arg(a, 1), arg(b, 1)]), join([arg(a, 2), arg(b, 2)]));
    return fused.op === "join" ? undefined : fused;
  }
  if (a.op !== "slice" || b.op !== "slice" || arg(a) !== arg(b)) return undefined;
  return Number(b.value - a.value) === a.width ? slice(arg(a), Number(a.value), a.width + b.width) : undefined;
}

/** The low decimal digits of the magnitude of `n`, one to a half byte. */
export function digits(n: Term, width: number): Term {
  if (n.op === "number") return text(`${magnitude(n.value)}`.padStart(width, "0").slice(-width));
  return make("digits", "text", { args: [n], width });
}

/** The low bits of `n`, in two's complement. */
export function binary(given: Term, width: number): Term {
  const n = congruent(given, 16n ** BigInt(width));
  if (!isEnumerated(n)) {
    const isCopy = n.op === "read" && (n.name === "int" || n.name === "uint") && arg(n).width === width;
    return isCopy ? arg(n) : make("binary", "text", { args: [n], width });
  }
  const hex = (value: bigint): string => BigInt.asUintN(4 * width, value).toString(16);
  return mapOutcomes(n, ({ value }) => text(hex(value).toUpperCase().padStart(width, "0")));
}

/** Text as a big-endian integer. */
export function readBinary(term: Term, signed: boolean): Term {
  const bits = 4 * term.width;
  const range = signed ? signedRange(bits) : ([0n, 2n ** BigInt(bits) - 1n] as const);
  return byCases(term, (value) => {
    if (value.op === "text") return number((signed ? BigInt.asIntN : BigInt.asUintN)(bits, BigInt(`0x0${value.name}`)));
    const [first, ...rest] = piecesOf(value);
    if (first?.op === "text" && /^0+$/.test(first.name) && first.width % 2 === 0) return readBinary(join(rest), false);
    const { base, from } = sourceOf(value);
    if (base.op === "binary") {
      const [low, high] = rangeOf(arg(base));
      const isLowEnd = from + value.width === base.width;
      // A value is only ever stored whole if it fits.
      if (isLowEnd && ((signed && from === 0) || (low >= range[0] && high <= range[1]))) return arg(base);
      const dropped = 16n ** BigInt(base.width - from - value.width);
      if (!signed && (isLowEnd || low >= 0n)) return modulo(quotient(arg(base), number(dropped)), range[1] + 1n);
    }
    return make("read", "integer", { name: signed ? "int" : "uint", args: [value], factors: range });
  });
}

const inOrder = (a: Term, b: Term): boolean => isConstant(b) || (!isConstant(a) && a.id < b.id);

/** Splits a comparison at the first seam or choice in either side. */
function byParts(a: Term, b: Term, compare: typeof same, combine: (cut: number) => Term): Term | undefined {
  if (a.op === "choice") return mapOutcomes(a, (outcome) => compare(outcome, b));
  if (b.op === "choice") return mapOutcomes(b, (outcome) => compare(a, outcome));
  const joined = [a, b].find((term) => term.op === "join" && arg(term).width % 2 === 0);
  return joined && combine(arg(joined).width);
}

/** A value that a field of a file's records is taken never to hold. */
export type Marker = Readonly<{ field: Term; value: Term; line?: number | undefined }>;

/** Whoever adds one owes a precondition for it. */
export const markers = termTable<string, Marker>();

function fileBehind(record: Term): string | undefined {
  if (record.op === "previous" || record.op === "pick") return fileBehind(record.args.at(-1) as Term);
  return isRecord(record) ? recordIn(record).name : undefined;
}

export function markerKey({ field, value }: Marker): string {
  const { base, from } = sourceOf(field);
  return `${fileBehind(base)} ${from} ${value.name}`;
}

export function same(a: Term, b: Term): Term {
  if (
    markers.size > 0 &&
    isConstant(a) !== isConstant(b) &&
    markers.has(markerKey(isConstant(b) ? { field: a, value: b } : { field: b, value: a }))
  )
    return FALSE;
  if (a === b || (isConstant(a) && isConstant(b))) return truth(a === b);
  return (
    byParts(a, b, same, (cut) => and(same(slice(a, 0, cut), slice(b, 0, cut)), same(slice(a, cut), slice(b, cut)))) ??
    holds(make("same", "truth", { args: inOrder(a, b) ? [a, b] : [b, a] }))
  );
}

export function less(a: Term, b: Term): Term {
  if (a === b || (b.op === "text" && /^0+$/.test(b.name))) return FALSE;
  if (isConstant(a) && isConstant(b)) return a.name < b.name ? TRUE : FALSE;
  const parted = byParts(a, b, less, (cut) => {
    const [p, q] = [slice(a, 0, cut), slice(b, 0, cut)];
    return choice(same(p, q), less(slice(a, cut), slice(b, cut)), less(p, q));
  });
  if (parted) return parted;
  if (!inOrder(a, b)) return and(not(same(a, b)), not(less(b, a)));
  return b.op === "text" && /^F+$/.test(b.name) ? not(same(a, b)) : holds(make("less", "truth", { args: [a, b] }));
}

export const nibblesOf = (term: Term): Term[] => Array.from({ length: term.width }, (_, at) => slice(term, at, 1));

/** The part of `base` at an offset in bytes, which a precondition keeps within it. */
export function substring(base: Term, offset: Term, width: number): Term {
  return mapOutcomes(offset, (at) => {
    const from = 2 * Number(at.value);
    const isFixed = at.op === "number" && from >= 0 && from + width <= base.width;
    return isFixed ? slice(base, from, width) : make("call", "text", { name: "substring", args: [base, at], width });
  });
}
