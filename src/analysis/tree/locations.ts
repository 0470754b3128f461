/**
 * Locations: what code reads and writes. A variable is one location, so its parts overlap. With a layout, a fixed
 * stretch of the module is the location `a.START.END`, and overlaps every other that shares a byte with it.
 */
import type { Block, Expr, Term } from "../../wsl/ast.ts";
import type { Field, Layout } from "../../wsl/layout.ts";
import { forEachStatement, termsOf } from "../../wsl/statements.ts";
import { forEachTerm, isPlace, rootName } from "../../wsl/terms.ts";
import { constantOf } from "../algebra/linear.ts";
import { extentOf, Lifted } from "../lifted.ts";
import type { Scope } from "./scope.ts";

export type Locations = ReadonlySet<string>;

/** Stands for every location: code whose definition is not in sight may use any. */
export const ANYTHING = "*";
/** Files and the console. */
export const WORLD = "!";
export const STORAGE = "a.-Infinity.Infinity";
/** The storage outside the module. */
const ELSEWHERE = "a.-1.0";

type Stretch = readonly [start: number, end: number];

export function stretchOf(location: string): Stretch | undefined {
  if (!location.startsWith("a.")) return undefined;
  const mark = location.indexOf(".", 2);
  return [Number(location.slice(2, mark)), Number(location.slice(mark + 1))];
}

export const isVariable = (location: string): boolean =>
  location !== ANYTHING && location !== WORLD && !stretchOf(location);

/** A variable that the program could bind or rename: no field, and no constant or static of a module. */
export const isOrdinary = (location: string, scope: Scope): boolean =>
  isVariable(location) && location !== "@" && !(scope.layout && Lifted.of(scope.layout).names.has(location));

export function overlap(first: Locations, second: Locations): boolean {
  if (first.size === 0 || second.size === 0) return false;
  if (first.has(ANYTHING) || second.has(ANYTHING)) return true;
  let others: Stretch[] | undefined;
  for (const location of first) {
    if (second.has(location)) return true;
    const stretch = stretchOf(location);
    if (!stretch) continue;
    others ??= [...second].map(stretchOf).filter((other) => other !== undefined);
    if (others.some(([start, end]) => start < stretch[1] && stretch[0] < end)) return true;
  }
  return false;
}

export const touches = (locations: Locations, names: Iterable<string>): boolean => overlap(new Set(names), locations);

/** `field` is absent from a run of bytes that has no type. */
type Fixed = Readonly<{ start: number; length: number; field?: Field }>;

const fixedField = (base: number, field: Field): Fixed => ({
  start: base + field.offset,
  length: extentOf(field),
  field,
});

function fixed(place: Expr, scope: Scope): Fixed | undefined {
  if (place.kind === "variable") {
    const field = scope.field(place.name);
    return field && fixedField(0, field);
  }
  const base = "base" in place ? fixed(place.base, scope) : undefined;
  if (!base) return undefined;
  const bytes = (first: number | undefined, length: number | undefined): Fixed | undefined =>
    first === undefined || length === undefined || length < 1 ? undefined : { start: base.start + first - 1, length };
  switch (place.kind) {
    case "field": {
      const field = base.field?.fields?.find(({ name }) => name === place.name);
      return field && fixedField(base.start, field);
    }
    case "segment":
      return bytes(constantOf(place.start), constantOf(place.length));
    case "range": {
      const [first, last] = [constantOf(place.start), constantOf(place.end)];
      return first === undefined || last === undefined ? undefined : bytes(first, last - first + 1);
    }
    case "element": {
      const index = constantOf(place.index);
      if (index === undefined || base.field?.count === undefined) return bytes(index, 1);
      const field = { ...base.field, count: undefined };
      return { start: base.start + (index - 1) * field.length, length: field.length, field };
    }
    default:
      return undefined;
  }
}

const named = ({ start, length }: Fixed): string => `a.${start}.${start + length}`;

/** The one location that a place fills: a whole variable, or a fixed stretch of the module. */
export function exactLocation(place: Expr, scope: Scope): string | undefined {
  if (place.kind === "variable" && scope.isPlain(place.name)) return place.name;
  const found = fixed(place, scope);
  const size = (scope.layout?.image.length ?? 0) / 2;
  return found && found.start >= 0 && found.start + found.length <= size ? named(found) : undefined;
}

export const isInStorage = (term: Term, scope: Scope): boolean =>
  scope.layout !== undefined && isPlace(term) && (term.kind === "memory" || !scope.isPlain(rootName(term) ?? ""));

/** Bytes in storage are more than a value: it matters whether they overlap the place that they are copied to. */
export function isStoredBytes(term: Term, scope: Scope): boolean {
  const field = isInStorage(term, scope) && fixed(term as Expr, scope)?.field;
  return field !== false && (!field || field.count !== undefined || (field.type !== "binary" && field.type !== "file"));
}

export const isFile = (expr: Expr, scope: Scope): boolean => fixed(expr, scope)?.field?.type === "file";

/** The locations that a place in storage may lie in. */
export function storageOf(place: Expr, scope: Scope): Iterable<string> {
  const exact = exactLocation(place, scope);
  if (exact) return [exact];
  const { pointedAt } = scope;
  if (!pointedAt) return [STORAGE];
  const name = rootName(place);
  const field = scope.field(name ?? "");
  return field ? [named(fixedField(0, field))] : name === scope.layout?.module ? [STORAGE] : pointedAt;
}

/** What the pointers of a program reach, if each stays within the field whose address it was given. */
export function reachOfPointers(program: Block, layout: Layout): Locations {
  const lifted = Lifted.of(layout);
  const reach = new Set([ELSEWHERE]);
  const add = (field: Field | undefined): unknown => field && reach.add(named(fixedField(0, field)));
  for (const { offset, length } of layout.relocations) {
    const target = lifted.addressConstant(offset + length - 4);
    if (typeof target === "number") add(lifted.fieldAt(target));
  }
  const visit = (term: Term): void => {
    if (term.kind !== "builtin" || term.name !== "ADDRESS_OF") return;
    const name = rootName(term.args[0] as Expr);
    if (name === layout.module) reach.add(STORAGE);
    else add(layout.fields.find((field) => field.name === name));
  };
  const files = layout.fields.filter(({ type }) => type === "file");
  forEachStatement(program, (statement) => {
    for (const whole of termsOf(statement)) {
      forEachTerm(whole, visit);
      // A file reads as its own address.
      if (statement.kind !== "service" && whole.kind === "variable") add(files.find(({ name }) => name === whole.name));
    }
  });
  return reach;
}
