/** What a simple statement of a lifted program reads, writes and may do. */
import type { Expr, Of, Stmt, Term } from "../../wsl/ast.ts";
import { procedures } from "../../wsl/library/index.ts";
import { mapTerms } from "../../wsl/statements.ts";
import { mapSubterms, subterms, type TermMapper } from "../../wsl/terms.ts";
import { ownTraps } from "../algebra/traps.ts";
import { isAllStorage, isStored, type Stored } from "../storage.ts";

export type Effects = {
  /** Variables, once for each time that they are read. */
  uses: string[];
  defines: string[];
  loads: Stored[];
  stores: Stored[];
  traps: string[];
  /** Whether it does something that can be seen from outside, or may touch any storage. */
  acts: boolean;
};

/** Emptied when full. A weak map of this size slows every garbage collection. */
const cache = new Map<Stmt | Term, Effects>();
const MOST_CACHED = 100_000;

export const isCheck = (statement: Stmt): statement is Of<"service"> & { name: "evaluate" } =>
  statement.kind === "service" && statement.name === "evaluate";

/** A library procedure that works on two places in storage, and on nothing else. */
export const isInPlace = (statement: Stmt): boolean => statement.kind === "service" && procedures.has(statement.name);

export function effectsOf(item: Stmt | Term): Readonly<Effects> {
  let effects = cache.get(item);
  if (!effects) {
    effects = { uses: [], defines: [], loads: [], stores: [], traps: [], acts: false };
    if ("origin" in item) addStatement(item, effects);
    else addRead(item, effects);
    if (cache.size >= MOST_CACHED) cache.clear();
    cache.set(item, effects);
  }
  return effects;
}

function addStatement(statement: Stmt, effects: Effects): void {
  if (statement.kind === "assign") {
    addRead(statement.value, effects);
    addWrite(statement.target, effects);
  } else if (statement.kind === "service" || statement.kind === "invoke") {
    for (const arg of statement.args) addRead(arg, effects);
    for (const result of statement.results) {
      addWrite(result, effects);
      if (isStored(result)) effects.loads.push(result);
    }
    effects.acts ||= !isCheck(statement) && !isInPlace(statement);
  } else {
    if (statement.kind === "assert") addRead(statement.test, effects);
    effects.acts = statement.kind !== "comment";
  }
}

function addWrite(place: Expr, effects: Effects): void {
  if (place.kind === "variable" && !isAllStorage(place)) effects.defines.push(place.name);
  if (isStored(place)) effects.stores.push(place);
  for (const part of subterms(place)) addRead(part, effects);
}

function addRead(term: Term, effects: Effects): void {
  if (term.kind === "builtin" && term.name === "ADDRESS_OF") return;
  if (term.kind === "variable" && !isAllStorage(term)) effects.uses.push(term.name);
  if (isStored(term)) effects.loads.push(term);
  for (const part of subterms(term)) addRead(part, effects);
  for (const code of ownTraps(term)) effects.traps.push(code);
}

/** Maps what a statement reads: its values, and the subscripts of the places that it writes. */
export function mapReads(statement: Stmt, map: TermMapper): Stmt {
  const written: readonly Term[] =
    statement.kind === "assign" ? [statement.target] : "results" in statement ? statement.results : [];
  // A term can be both read and written, so go by position: targets come first, and results last.
  const first = "args" in statement ? statement.args.length : 0;
  let position = 0;
  return mapTerms(statement, (term) => {
    const index = position++ - first;
    return index >= 0 && index < written.length ? mapSubterms(term, map) : map(term);
  });
}
