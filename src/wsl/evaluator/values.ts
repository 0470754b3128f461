/** WSL's operations on values, as compiled programs call them. Each checks the kinds of its operands. */
import type { Builtin, Integer, Operator, Predicate } from "../ast.ts";
import { add, divide, magnitude, multiply, negate, normal, remainder } from "../library/exact.ts";
import { type HashTable, type RecordValue, RunError, type Stop, type Value } from "./environment.ts";

type List = readonly Value[];

const MAX_POWER_BITS = 1 << 24;
const MAX_LIST = 1 << 24;
const SHOWN = 60;

export function fail(message: string, stop?: Stop): never {
  throw new RunError(message, stop);
}

const isInteger = (x: Value): x is Integer => typeof x === "number" || typeof x === "bigint";
const isList = (x: Value): x is List => Array.isArray(x);
const isRecord = (x: Value): x is RecordValue => x instanceof Map;
const isTable = (x: Value): x is HashTable => typeof x === "object" && !isList(x) && !isRecord(x);

/** A text that is equal for equal values, and for no others. */
function show(x: Value): string {
  if (typeof x !== "object") return typeof x === "string" ? JSON.stringify(x) : String(x);
  if (isList(x)) return x.length === 0 ? "< >" : `<${x.map(show).join(", ")}>`;
  const pairs = isRecord(x) ? [...x] : [...x.entries].map(([key, [, value]]) => [`(${key})`, value] as const);
  return `${isRecord(x) ? "" : "HASH_TABLE"}{${pairs
    .map(([key, value]) => `${key}: ${show(value)}`)
    .sort()
    .join(", ")}}`;
}

export const display = (x: Value): string => (typeof x === "string" ? x : show(x));

const wanted = (kind: string, x: Value): never => fail(`expected ${kind}, found ${show(x).slice(0, SHOWN)}`);

export const integer = (x: Value): Integer => (isInteger(x) ? x : wanted("an integer", x));
export const text = (x: Value): string => (typeof x === "string" ? x : wanted("a string", x));
export const list = (x: Value): List => (isList(x) ? x : wanted("a list", x));
export const scalar = (x: Value): Value => (typeof x === "object" ? wanted("an integer or a string", x) : x);
export const table = (x: Value): HashTable => (isTable(x) ? x : wanted("a hash table", x));
export const small = (x: Value): number => (typeof x === "number" ? x : wanted("an integer of a usable size", x));
export const word = (x: Value): number =>
  typeof x === "number" && (x | 0) === x ? x | 0 : wanted("a 32-bit integer for a register", x);
const items = (x: Value): List | string => (typeof x === "string" ? x : list(x));

export function equal(x: Value, y: Value): boolean {
  if (x === y || typeof x !== "object" || typeof y !== "object") return x === y;
  if (isList(x) && isList(y)) return x.length === y.length && x.every((item, at) => equal(item, y[at] as Value));
  return show(x) === show(y);
}

const rank = (x: Value): number => (isInteger(x) ? 0 : typeof x === "string" ? 1 : isList(x) ? 2 : 3);

/** The order in which a set keeps its members. */
function collate(x: Value, y: Value): number {
  if (rank(x) !== rank(y)) return rank(x) - rank(y);
  if (typeof x !== "object") return x < y ? -1 : x > y ? 1 : 0;
  if (!isList(x) || !isList(y)) return collate(show(x), show(y));
  const at = x.findIndex((item, index) => index >= y.length || !equal(item, y[index] as Value));
  return at < 0 || at >= y.length ? x.length - y.length : collate(x[at] as Value, y[at] as Value);
}

export function order(x: Value, y: Value): number {
  return rank(x) === rank(y) ? collate(x, y) : wanted(`something to compare with ${show(x).slice(0, SHOWN)}`, y);
}

export function toSet(members: List): List {
  return members.toSorted(collate).filter((item, at, all) => at === 0 || !equal(item, all[at - 1] as Value));
}

export const member = (x: Value, set: Value): boolean => list(set).some((item) => equal(item, x));

function keepMembers(x: Value, y: Value, kept: boolean): List {
  const keys = new Set(list(y).map(show));
  return toSet(list(x).filter((item) => keys.has(show(item)) === kept));
}

const divisor = (x: Value): Integer => (x === 0 ? fail("division by zero") : integer(x));

function modulo(x: Value, y: Value): Integer {
  const rest = remainder(integer(x), divisor(y));
  return rest < 0 ? add(rest, magnitude(integer(y))) : rest;
}

function power(x: Value, y: Value): Integer {
  const [base, exponent] = [integer(x), integer(y)];
  if (exponent < 0) fail(`the exponent ${exponent} is negative`);
  if (base === 2 && exponent < 53) return 2 ** Number(exponent);
  const bits = magnitude(base).toString(2).length - 1;
  if (bits * Number(exponent) > MAX_POWER_BITS) fail("this power is too large to compute");
  return normal(BigInt(base) ** BigInt(exponent));
}

function concatenate(x: Value, y: Value): Value {
  return typeof x === "string" ? x + text(y) : sized(list(x).concat(list(y)));
}

/** REDUCE("++", parts), in linear time. */
export function flatten(parts: List): Value {
  return typeof parts[0] === "string" ? parts.map(text).join("") : parts.flatMap(list);
}

export const sized = (x: List): List => (x.length > MAX_LIST ? fail("this list is too long to hold") : x);

export const OPERATIONS: Readonly<Record<Operator, (x: Value, y: Value) => Value>> = {
  "+": (x, y) => add(integer(x), integer(y)),
  "-": (x, y) => add(integer(x), negate(integer(y))),
  "*": (x, y) => multiply(integer(x), integer(y)),
  "/": (x, y) => (modulo(x, y) === 0 ? divide(integer(x), integer(y)) : fail(`${x} / ${y} is not a whole number`)),
  DIV: (x, y) => divide(integer(x), divisor(y)),
  MOD: modulo,
  "**": power,
  "++": concatenate,
  "\\/": (x, y) => toSet(list(x).concat(list(y))),
  "/\\": (x, y) => keepMembers(x, y, true),
  "\\": (x, y) => keepMembers(x, y, false),
};

/** The offset of `count` items from position `start`, which counts from 1. */
export function offset(within: List | string, start: Value, count: number): number {
  const from = small(start) - 1;
  if (from >= 0 && count >= 0 && from + count <= within.length) return from;
  const part = count === 1 ? `position ${start} is` : `positions ${start} to ${from + count} are`;
  return fail(`${part} not within a ${typeof within === "string" ? "string" : "list"} of length ${within.length}`);
}

const element = (x: Value, index: Value): Value => items(x)[offset(items(x), index, 1)] as Value;

function segment(x: Value, start: Value, count: Value): Value {
  const from = offset(items(x), start, small(count));
  return items(x).slice(from, from + small(count));
}

const range = (x: Value, start: Value, end: Value): Value => segment(x, start, small(end) - small(start) + 1);
const rest = (x: Value, start: Value): Value => range(x, start, items(x).length);

export function field(x: Value, name: string): Value {
  return (isRecord(x) ? x.get(name) : undefined) ?? wanted(`a record with the field ${name}`, x);
}

/** A key that is absent gives the empty list. */
const lookup = (x: Value, key: Value): Value => table(x).entries.get(show(key))?.[1] ?? [];

function withSegment(x: Value, start: Value, count: Value, part: Value): Value {
  const from = offset(items(x), start, small(count));
  return concatenate(concatenate(items(x).slice(0, from), part), items(x).slice(from + small(count)));
}

/** Changes a table that nothing else refers to. */
export function store(owned: HashTable, key: Value, value: Value): HashTable {
  (owned.entries as Map<string, readonly [Value, Value]>).set(show(key), [key, value]);
  return owned;
}

export function copy(x: Value): Value {
  return isList(x) ? x.slice() : isTable(x) ? { entries: new Map(x.entries) } : x;
}

export const SELECTIONS = { element, segment, range, rest, lookup } as const;

/** For each kind of place: the whole, with that part of it replaced by the last argument. */
export const UPDATES = {
  element: (x: Value, index: Value, item: Value) => withSegment(x, index, 1, typeof x === "string" ? item : [item]),
  segment: withSegment,
  range: (x: Value, start: Value, end: Value, part: Value) =>
    withSegment(x, start, small(end) - small(start) + 1, part),
  rest: (x: Value, start: Value, part: Value) => withSegment(x, start, items(x).length - small(start) + 1, part),
  field: (x: Value, name: string, value: Value) => new Map(isRecord(x) ? x : wanted("a record", x)).set(name, value),
  lookup: (x: Value, key: Value, value: Value) => store(table(copy(x)), key, value),
} as const;

const filled = (x: Value): List | string => (items(x).length > 0 ? items(x) : wanted("a list that is not empty", x));

function substring(x: Value, from: Value, count?: Value): string {
  const start = small(from) + 1;
  return text(count === undefined ? rest(x, start) : segment(x, start, count));
}

function subsets(x: Value): List {
  const grow = (sets: readonly List[], item: Value): readonly List[] => {
    sized(sets.concat(sets));
    return sets.concat(sets.map((set) => [...set, item]));
  };
  return toSet(toSet(list(x)).reduce(grow, [[]]));
}

export function integersFrom(first: Value, last: Value): List {
  const length = Math.max(0, small(last) - small(first) + 1);
  if (length > MAX_LIST) fail("this list is too long to hold");
  return Array.from({ length }, (_, at) => small(first) + at);
}

export const BUILTIN_FUNCTIONS: Readonly<Record<Builtin, (...args: Value[]) => Value>> = {
  ABS: (x) => magnitude(integer(x)),
  INT: integer,
  FRAC: (x) => modulo(x, 1),
  SGN: (x) => collate(integer(x), 0),
  LENGTH: (x) => items(x).length,
  SLENGTH: (x) => text(x).length,
  ADDRESS_OF: () => fail("ADDRESS_OF needs a field or a part of storage"),
  HEAD: (x) => element(filled(x), 1),
  TAIL: (x) => filled(x).slice(1),
  LAST: (x) => element(x, filled(x).length),
  BUTLAST: (x) => filled(x).slice(0, -1),
  REVERSE: (x) => (typeof x === "string" ? [...x].reverse().join("") : list(x).toReversed()),
  POWERSET: subsets,
  MAX: (...args) => args.reduce((best, x) => (order(x, best) > 0 ? x : best)),
  MIN: (...args) => args.reduce((best, x) => (order(x, best) < 0 ? x : best)),
  SUBSTR: substring,
  INDEX: (part, whole, from = 0) => text(whole).indexOf(text(part), small(from)),
  ARRAY: (count, item) => integersFrom(1, count).map(() => item),
  HASH_TABLE: () => ({ entries: new Map() }),
};

export const PREDICATE_TESTS: Readonly<Record<Predicate, (...args: Value[]) => boolean>> = {
  "EVEN?": (x) => modulo(x, 2) === 0,
  "ODD?": (x) => modulo(x, 2) === 1,
  "EMPTY?": (x) => typeof x !== "number" && (x === "" || (isList(x) && x.length === 0)),
  "NUMBER?": isInteger,
  "STRING?": (x) => typeof x === "string",
  "SEQUENCE?": isList,
  "MEMBER?": member,
  "SUBSET?": (x, y) => keepMembers(x, y, false).length === 0,
};

/** Cuts a list into runs, between each two neighbours that do not belong together. */
export function split(whole: List, together: (x: Value, y: Value) => boolean): List {
  const runs: Value[][] = [];
  for (const item of whole) {
    const run = runs.at(-1);
    if (run && together(run.at(-1) as Value, item)) run.push(item);
    else runs.push([item]);
  }
  return runs;
}

export function reduce(whole: List, combine: (x: Value, y: Value) => Value, name: string, empty?: Value): Value {
  if (whole.length > 0) return whole.reduce((x, y) => combine(x, y));
  return empty ?? fail(`REDUCE("${name}") of an empty list has no value`);
}
