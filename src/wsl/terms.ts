/** Walking and rebuilding expressions and conditions. */
import type { Condition, Expr, Place, Term } from "./ast.ts";

/** A rewrite that keeps expressions expressions, and conditions conditions. */
export type TermMapper = (term: Term) => Term;

const PLACES = new Set(["variable", "element", "segment", "range", "rest", "field", "lookup", "memory"]);
const CONDITIONS = new Set(["truth", "relation", "not", "and", "or", "predicate", "quantifier", "ask", "externalTest"]);
const NONE: readonly Term[] = [];

export const isPlace = (term: Term): term is Place => PLACES.has(term.kind);
export const isCondition = (term: Term): term is Condition => CONDITIONS.has(term.kind);

/** The direct parts of a term, in the order of evaluation. A quantifier's bound names are not parts. */
export function subterms(term: Term): readonly Term[] {
  switch (term.kind) {
    case "variable":
    case "number":
    case "string":
    case "primed":
    case "truth":
      return NONE;
    case "element":
      return [term.base, term.index];
    case "segment":
      return [term.base, term.start, term.length];
    case "range":
      return [term.base, term.start, term.end];
    case "rest":
      return [term.base, term.start];
    case "field":
      return [term.base];
    case "lookup":
      return [term.base, term.key];
    case "negate":
      return [term.operand];
    case "sequence":
      return term.items;
    case "set":
      return [term.element, term.test];
    case "choice":
      return [term.test, term.ifTrue, term.ifFalse];
    case "map":
    case "reduce":
      return [term.list];
    case "relation":
      return [term.left, term.right];
    case "not":
    case "quantifier":
      return [term.test];
    case "and":
    case "or":
      return term.tests;
    default:
      return term.args;
  }
}

/** The same node over other parts, given as `subterms` lists them. */
export function withSubterms<T extends Term>(term: T, parts: readonly Term[]): T {
  return { ...term, ...partFields(term, parts) };
}

function partFields(term: Term, parts: readonly Term[]): object {
  const [first, second, third] = parts;
  switch (term.kind) {
    case "variable":
    case "number":
    case "string":
    case "primed":
    case "truth":
      return {};
    case "element":
      return { base: first, index: second };
    case "segment":
      return { base: first, start: second, length: third };
    case "range":
      return { base: first, start: second, end: third };
    case "rest":
      return { base: first, start: second };
    case "field":
      return { base: first };
    case "lookup":
      return { base: first, key: second };
    case "negate":
      return { operand: first };
    case "sequence":
      return { items: parts };
    case "set":
      return { element: first, test: second };
    case "choice":
      return { test: first, ifTrue: second, ifFalse: third };
    case "map":
    case "reduce":
      return { list: first };
    case "relation":
      return { left: first, right: second };
    case "not":
    case "quantifier":
      return { test: first };
    case "and":
    case "or":
      return { tests: parts };
    default:
      return { args: parts };
  }
}

/** Maps the direct parts. Gives back the very same node if none changed. */
export function mapSubterms<T extends Term>(term: T, map: TermMapper): T {
  const parts = subterms(term);
  const mapped = mapShared(parts, map);
  return mapped === parts ? term : withSubterms(term, mapped);
}

/** Maps a list, and gives back the very same list if no item changed. */
export function mapShared<T>(items: readonly T[], map: (item: T) => T): readonly T[] {
  let mapped: T[] | undefined;
  for (let index = 0; index < items.length; index++) {
    const item = items[index] as T;
    const result = map(item);
    if (result !== item) mapped ??= items.slice(0, index);
    mapped?.push(result);
  }
  return mapped ?? items;
}

type Sort<T> = T extends Condition ? Condition : Expr;

/** Rewrites every node, innermost first. */
export function rewriteTerm<T extends Term>(term: T, rewrite: TermMapper): Sort<T> {
  const visit: TermMapper = (node) => rewrite(mapSubterms(node, visit));
  return visit(term) as Sort<T>;
}

export function forEachTerm(term: Term, visit: (term: Term) => void): void {
  visit(term);
  for (const part of subterms(term)) forEachTerm(part, visit);
}

export function someTerm(term: Term, test: (term: Term) => boolean): boolean {
  return test(term) || subterms(term).some((part) => someTerm(part, test));
}

export function termSize(term: Term): number {
  return subterms(term).reduce((size, part) => size + termSize(part), 1);
}

const keys = new WeakMap<Term, string>();

/** A text that is equal for equal terms, and for no others. */
export function termKey(term: Term): string {
  if (term.kind === "variable") return term.name;
  if (term.kind === "number") return String(term.value);
  let key = keys.get(term);
  if (key === undefined) {
    key = `${term.kind} ${label(term)}(${subterms(term).map(termKey).join()})`;
    keys.set(term, key);
  }
  return key;
}

export function sameTerm(a: Term, b: Term): boolean {
  if (a === b) return true;
  if (a.kind !== b.kind || label(a) !== label(b)) return false;
  const left = subterms(a);
  const right = subterms(b);
  return left.length === right.length && left.every((part, index) => sameTerm(part, right[index] as Term));
}

function label(term: Term): string {
  if (term.kind === "string") return JSON.stringify(term.value);
  if (term.kind === "quantifier") return `${term.quantifier} ${term.bound.map(termKey).join()}`;
  if (term.kind === "memory") return term.form;
  if ("name" in term) return term.name;
  if ("operator" in term) return term.operator;
  return "value" in term ? String(term.value) : "";
}

/** The variable at the root of a place: `x` in `x.f[i]`. */
export function rootName(place: Expr): string | undefined {
  if (place.kind === "variable") return place.name;
  return "base" in place ? rootName(place.base) : undefined;
}
