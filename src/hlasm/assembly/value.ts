/** The value of an expression: a number, plus multiples of addresses that are not known until later. */
import type { Lazy } from "./resolver.ts";
import type { Section } from "./sections.ts";

/**
 * A point that locations are measured from: the start of a section, or of a fragment of it whose offset is not known
 * yet. A fragment begins at each LOCTR, and after each statement whose size or origin depends on later symbols.
 */
export type Anchor = Readonly<
  { section: Section /** The boundary that it is known to lie on. */; alignment: number } & (
    | { kind: "section" }
    | { kind: "fragment"; start: Lazy<number> }
  )
>;

export type External = Readonly<{ kind: "external"; name: string; weak: boolean }>;

export type Term = Readonly<{ base: Anchor | External; times: number }>;

export type Value = Readonly<{
  offset: number;
  terms: readonly Term[];
  /** An undefined symbol that it depends on. If `exact`, the value is that symbol plus `offset`. */
  unknown: Readonly<{ symbol: string; exact: boolean }> | undefined;
}>;

const NO_TERMS: readonly Term[] = [];

export function absolute(offset: number): Value {
  return { offset, terms: NO_TERMS, unknown: undefined };
}

export function relative(base: Anchor | External, offset: number): Value {
  return { offset, terms: [{ base, times: 1 }], unknown: undefined };
}

export function unknown(symbol: string, exact: boolean): Value {
  return { offset: 0, terms: NO_TERMS, unknown: { symbol, exact } };
}

export function isAbsolute(value: Value): boolean {
  return value.terms.length === 0 && !value.unknown;
}

export function displaced(value: Value, by: number): Value {
  return by === 0 ? value : { offset: (value.offset + by) | 0, terms: value.terms, unknown: value.unknown };
}

/** `left + times * right`, in 32 bits. */
export function combine(left: Value, right: Value, times: number): Value {
  if (isAbsolute(right)) return displaced(left, times * right.offset);
  if (isAbsolute(left) && times === 1) return displaced(right, left.offset);
  const lost = left.unknown ?? right.unknown;
  if (lost) return unknown(lost.symbol, false);

  const sums = new Map(left.terms.map((term) => [term.base, term.times]));
  for (const term of right.terms) sums.set(term.base, (sums.get(term.base) ?? 0) + times * term.times);
  const terms = [...sums].filter(([, sum]) => sum !== 0).map(([base, sum]) => ({ base, times: sum }));
  return { offset: (left.offset + times * right.offset) | 0, terms, unknown: undefined };
}

/** The one thing that a simply relocatable value is relative to. */
export function baseOf(value: Value): Anchor | External | undefined {
  const term = value.terms[0];
  return value.terms.length === 1 && term?.times === 1 ? term.base : undefined;
}
