/** WSL's values as Z3's terms. Each keeps the sort that it was made in until another is needed. */
import type { Kind } from "./kinds.ts";
import { app, ite, type Smt } from "./script.ts";

export type Sort = "Int" | "L" | "V" | "Bool";
export type Value = Readonly<{ smt: Smt; sort: Sort }>;

/** A value, and the condition on which evaluating it succeeds. */
export type Reading = Value & Readonly<{ ok: Smt }>;

const WRAPPERS = { Int: "num", L: "items" } as const;

export const sortOf = (kind: Kind): Sort => (kind === "integer" ? "Int" : kind === "list" ? "L" : "V");

export function as(sort: Sort, value: Value): Smt {
  if (value.sort === sort || value.sort === "Bool" || sort === "Bool") return value.smt;
  const boxed = value.sort === "V" ? value.smt : app(WRAPPERS[value.sort], value.smt);
  return sort === "V" ? boxed : app(`${WRAPPERS[sort]}.of`, boxed);
}

/** The sort in which to compare or merge two values of a kind. */
const shared = (x: Value, y: Value, kind: Kind): Sort => (x.sort === y.sort ? x.sort : sortOf(kind));

export function equal(x: Value, y: Value, kind: Kind): Smt {
  const sort = kind === "any" ? shared(x, y, kind) : sortOf(kind);
  return x.smt === y.smt ? "true" : app(sort === "L" ? "alike" : "=", as(sort, x), as(sort, y));
}

export function either(test: Smt, yes: Value, no: Value, kind: Kind): Value {
  const sort = shared(yes, no, kind);
  return { sort, smt: ite(test, as(sort, yes), as(sort, no)) };
}
