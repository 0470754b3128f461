/** Places in storage before data translation: `a[p, n]`, and slices of records, `a[p].record[i, n]`. */
import type { Block, Expr, Of, Term } from "../wsl/ast.ts";
import { number, operation, segment, variable } from "../wsl/build.ts";
import { someStatement, termsOf } from "../wsl/statements.ts";
import { isPlace, subterms } from "../wsl/terms.ts";
import { constantOf, distance, plus } from "./algebra/linear.ts";
import type { Lifted } from "./lifted.ts";

export type Stored = Of<"segment">;

export const STORAGE = variable("a");
export const isAllStorage = (term: Term): boolean => term.kind === "variable" && term.name === "a";

/** For a slice of a record, the address that the record is laid over. */
export function recordPointer({ base }: Stored): Expr | undefined {
  return base.kind === "field" && base.base.kind === "element" && isAllStorage(base.base.base)
    ? base.base.index
    : undefined;
}

export function isStored(term: Term): term is Stored {
  return term.kind === "segment" && (isAllStorage(term.base) || recordPointer(term) !== undefined);
}

export function addressOfStored(place: Stored): Expr {
  const pointer = recordPointer(place);
  return pointer ? plus(operation("+", pointer, place.start), -1) : place.start;
}

export const partOf = (place: Stored, offset: number, length: number): Stored =>
  segment(place.base, plus(place.start, offset), number(length));

/** How far `place` starts after `from`, if that is fixed. */
export const offsetFrom = (from: Stored, place: Stored): number | undefined =>
  distance(addressOfStored(place), addressOfStored(from));

export function mayOverlap(first: Stored, second: Stored): boolean {
  const gap = offsetFrom(first, second);
  if (gap === undefined) return true;
  return gap >= 0 ? gap < (constantOf(first.length) ?? Infinity) : -gap < (constantOf(second.length) ?? Infinity);
}

/** Where `inner` starts in `outer`, if it certainly lies within it. */
export function offsetWithin(outer: Stored, inner: Stored): number | undefined {
  const gap = offsetFrom(outer, inner);
  const room = distance(outer.length, inner.length);
  return gap !== undefined && room !== undefined && gap >= 0 && gap <= room ? gap : undefined;
}

export const samePlace = (first: Stored, second: Stored): boolean =>
  distance(first.length, second.length) === 0 && offsetFrom(first, second) === 0;

export type Extent = Readonly<{ offset: number; length: number }>;

/** The bytes of the module that a place stands for, if they are fixed. */
export function fixedExtent(place: Stored, lifted: Lifted): Extent | undefined {
  const offset = lifted.offsetOf(addressOfStored(place));
  const length = constantOf(place.length);
  return offset === undefined || length === undefined ? undefined : { offset, length };
}

/** Whether a program reaches storage in any other way than these places, as it does after data translation. */
export function namesFields(program: Block, lifted: Lifted): boolean {
  const fields = new Set(lifted.layout.fields.map(({ name }) => name));
  const isOther = (term: Term): boolean => {
    if (term.kind === "variable") return fields.has(term.name);
    if (lifted.isStart(term as Expr)) return false;
    if (!isStored(term)) return isPlace(term) || subterms(term).some(isOther);
    return [recordPointer(term) ?? STORAGE, term.start, term.length].some(isOther);
  };
  return someStatement(program, (statement) => termsOf(statement).some(isOther));
}
