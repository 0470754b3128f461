/**
 * What any piece of WSL may read, write and do, with all that it calls.
 *
 * Locals and parameters are bound dynamically: called code sees those of its caller.
 */

import type { Assign, Block, Definition, Expr, Of, Stmt, Term } from "../../wsl/ast.ts";
import { variable } from "../../wsl/build.ts";
import { library, procedures } from "../../wsl/library/index.ts";
import { subBlocks, termsOf } from "../../wsl/statements.ts";
import { isPlace, rootName, someTerm, subterms } from "../../wsl/terms.ts";
import { constantOf } from "../algebra/linear.ts";
import { ownTraps } from "../algebra/traps.ts";
import { isAllStorage } from "../storage.ts";
import {
  ANYTHING,
  exactLocation,
  isFile,
  isInStorage,
  isStoredBytes,
  type Locations,
  overlap,
  storageOf,
  touches,
  WORLD,
} from "./locations.ts";
import type { Defined, Scope, System } from "./scope.ts";

export type Effects = Readonly<{
  reads: Locations;
  writes: Locations;
  /** What called procedures, functions and actions use: no change to the code in hand can reach those uses. */
  unseen: Locations;
  /** It does something that can be seen from outside. */
  acts: boolean;
  /** It may raise a data exception, or an ERROR. That is behaviour, and keeps its place among the acts. */
  traps: boolean;
  /** It may abort, or never end. */
  stops: boolean;
  /** It has no meaning in some states, as a division by zero has none. */
  fails: boolean;
}>;

export const uses = ({ reads, writes }: Effects, names: readonly string[]): boolean =>
  touches(reads, names) || touches(writes, names);

/** The variables to which a statement gives a new binding inside itself. */
export function boundBy(node: Stmt | Definition): readonly string[] {
  const names = (locals: readonly Assign[]): string[] => locals.flatMap(({ target }) => rootName(target) ?? []);
  if (node.kind === "var") return names(node.locals);
  if (node.kind === "proc") return [...node.parameters, ...node.results];
  if (node.kind === "funct" || node.kind === "bfunct") return [...node.parameters, ...names(node.locals)];
  return "counter" in node ? [node.counter] : [];
}

export function targetsOf(statement: Stmt): readonly Expr[] {
  if (statement.kind === "parallel") return statement.assigns.map(({ target }) => target);
  if (statement.kind === "spec") return statement.changed;
  if ("results" in statement) return statement.results;
  return [...("target" in statement ? [statement.target] : []), ...("stack" in statement ? [statement.stack] : [])];
}

/** Which argument of a predefined list function is the name of a test. */
const QUOTED_TEST: ReadonlyMap<string, number> = new Map([
  ["filter", 0],
  ["split", 1],
]);

/** The definition that a term names, if it is a call, a MAP or a REDUCE, or one of the list functions. */
export function functionNamed(term: Term): Pick<Definition, "kind" | "name"> | undefined {
  if (term.kind === "ask") return { kind: "bfunct", name: term.name };
  const quoted = term.kind === "apply" ? term.args[QUOTED_TEST.get(term.name) ?? -1] : undefined;
  if (quoted?.kind === "string") return { kind: "bfunct", name: quoted.value };
  const isCall = term.kind === "apply" || term.kind === "map" || term.kind === "reduce";
  return isCall && /^[^-+*/\\]/.test(term.name) && !/^(MAX|MIN)$/.test(term.name)
    ? { kind: "funct", name: term.name }
    : undefined;
}

type Callee = Defined | System;

class Gatherer {
  readonly reads = new Set<string>();
  readonly writes = new Set<string>();
  readonly unseen = new Set<string>();
  acts = false;
  traps = false;
  stops = false;
  fails = false;
  #bound: readonly string[] = [];
  /** While a callee is gathered, those that it reaches are listed here, so that recursion ends. */
  readonly #reached: Set<Callee> | undefined;

  constructor(reached?: Set<Callee>) {
    this.#reached = reached;
  }

  block(block: Block, scope: Scope): void {
    for (const statement of block) this.#statement(statement, scope);
  }

  callee(callee: Callee): void {
    const { scope } = callee;
    if ("actions" in callee) for (const { body } of callee.actions) this.block(body, scope);
    else this.#definition(callee.definition, scope);
  }

  #definition(definition: Definition, scope: Scope): void {
    this.#binding(definition.parameters, () => {
      if (definition.kind !== "proc") for (const { value } of definition.locals) this.term(value, scope);
      this.#binding(boundBy(definition), () => {
        this.block(definition.body, scope);
        if (definition.kind !== "proc") this.term(definition.result, scope);
      });
    });
  }

  #binding(names: readonly string[], gather: () => void): void {
    const outer = this.#bound;
    if (names.length > 0) this.#bound = [...outer, ...names];
    gather();
    this.#bound = outer;
  }

  #add(locations: Set<string>, location: string): void {
    if (!this.#bound.includes(location)) locations.add(location);
  }

  #statement(statement: Stmt, scope: Scope): void {
    const assigns = statement.kind === "assign" ? [statement] : "assigns" in statement ? statement.assigns : undefined;
    if (assigns) {
      for (const { target, value } of assigns) {
        this.term(value, scope);
        this.#place(target, this.writes, scope);
      }
    } else if (statement.kind === "where") this.block(statement.body, scope.inside(statement));
    else if (statement.kind === "actions") {
      this.stops = true;
      for (const { body } of statement.actions) this.block(body, scope.inside(statement));
    } else {
      const terms = statement.kind === "var" ? statement.locals.map(({ value }) => value) : termsOf(statement);
      for (const term of terms) this.term(term, scope);
      for (const target of targetsOf(statement)) this.#place(target, this.writes, scope);
      this.#binding(boundBy(statement), () => {
        for (const body of subBlocks(statement)) this.block(body, scope);
      });
      this.#ownEffect(statement, scope);
    }
  }

  #ownEffect(statement: Stmt, scope: Scope): void {
    this.stops ||= MAY_STOP.has(statement.kind) || (statement.kind === "for" && !constantOf(statement.step));
    if (statement.kind === "invoke" || statement.kind === "maphash") this.#call(scope.find("proc", statement.name));
    else if (statement.kind === "call" && statement.action !== "Z") this.#call(scope.system);
    else if (statement.kind === "effect") this.#call(undefined);
    else if (statement.kind === "service") this.#service(statement, scope);
    else if (statement.kind === "print") {
      this.acts = true;
      this.traps ||= statement.form === "ERROR";
    }
  }

  #service({ name, args, results }: Of<"service">, scope: Scope): void {
    if (scope.layout && (procedures.has(name) || name === "evaluate")) return;
    this.acts = true;
    // A service also uses control blocks and buffers that it is not given, unless pointers are trusted.
    const isPlainData = (arg: Expr): boolean =>
      arg.kind === "string" || isFile(arg, scope) || isStoredBytes(arg, scope);
    const used =
      scope.pointedAt && [...args, ...results].every(isPlainData) && !results.some(isAllStorage)
        ? args.flatMap((arg) => (isFile(arg, scope) ? [...storageOf(arg, scope)] : []))
        : [WORLD, ...scope.anywhere];
    for (const location of used) {
      this.reads.add(location);
      this.writes.add(location);
    }
  }

  #call(callee: Callee | undefined, unknown: Effects = UNKNOWN_PROCEDURE): void {
    if (callee && this.#reached) {
      this.stops ||= "actions" in callee || isRecursive(callee, this.#reached);
      this.#reached.add(callee);
      return;
    }
    const effects = callee ? effectsOfCallee(callee) : unknown;
    for (const kind of ["reads", "writes"] as const)
      for (const location of effects[kind]) {
        this.#add(this[kind], location);
        this.#add(this.unseen, location);
      }
    this.acts ||= effects.acts;
    this.traps ||= effects.traps;
    this.stops ||= effects.stops;
    this.fails ||= effects.fails;
  }

  term(term: Term, scope: Scope): void {
    if (term.kind === "number") return;
    if (term.kind === "primed") this.#place(variable(term.name), this.reads, scope);
    else if (isPlace(term)) this.#place(term, this.reads, scope);
    else if (term.kind === "builtin" && term.name === "ADDRESS_OF" && scope.layout)
      for (const place of term.args) this.#place(place, new Set(), scope);
    else {
      const bound = term.kind === "quantifier" ? term.bound.flatMap((place) => rootName(place) ?? []) : [];
      this.#binding(bound, () => {
        for (const part of subterms(term)) this.term(part, scope);
      });
      this.fails ||= isPartial(term);
      const named = functionNamed(term);
      if (named) this.#call(scope.find(named.kind, named.name), UNKNOWN_FUNCTION);
      this.traps ||= named !== undefined && term.kind !== "apply" && Boolean(library.get(named.name)?.traps?.length);
      if (term.kind === "external" || term.kind === "externalTest") this.#external(term, scope);
    }
  }

  #external(term: Of<"external" | "externalTest">, scope: Scope): void {
    // `ownTraps` takes a variable for an integer, but here it may be a packed field.
    const mayBeBytes = term.kind === "externalTest" || term.args.some(({ kind }) => MAY_BE_BYTES.has(kind));
    this.traps ||= (mayBeBytes ? (library.get(term.name)?.traps ?? []) : ownTraps(term)).length > 0;
    if (library.has(term.name) || (scope.pointedAt && term.args.some((arg) => isFile(arg, scope)))) return;
    for (const location of [WORLD, ...scope.anywhere]) this.reads.add(location);
  }

  #place(place: Expr, locations: Set<string>, scope: Scope): void {
    const name = rootName(place) ?? "@";
    this.fails ||= place.kind !== "variable" && !exactLocation(place, scope);
    if (isInStorage(place, scope) && !this.#bound.includes(name)) {
      for (const location of storageOf(place, scope)) locations.add(location);
      // A local of the same name would hide the field.
      if (scope.field(name)) this.reads.add(name);
    } else if (isPlace(place)) this.#add(locations, name);
    for (let part = place; part.kind !== "variable"; part = part.base) {
      const terms = isPlace(part) ? subterms(part).slice("base" in part ? 1 : 0) : [part];
      for (const term of terms) this.term(term, scope);
      if (!("base" in part)) break;
    }
  }
}

const MAY_BE_BYTES = new Set(["variable", "builtin", "choice"]);
const MAY_STOP = new Set(["abort", "assert", "while", "do", "guardedDo", "guardedIf", "spec", "join"]);

/** Counts a second call of any callee as recursion, which errs on the safe side. */
const isRecursive = (callee: Callee, reached: ReadonlySet<Callee>): boolean => reached.has(callee);

const ALL: Locations = new Set([ANYTHING]);
const UNKNOWN_PROCEDURE: Effects = {
  reads: ALL,
  writes: ALL,
  unseen: ALL,
  acts: true,
  traps: false,
  stops: true,
  fails: true,
};
const UNKNOWN_FUNCTION: Effects = { ...UNKNOWN_PROCEDURE, writes: new Set(), acts: false, stops: false };

const ofCallees = new WeakMap<Callee, Effects>();

/** What a call does beyond its parameters. */
export function effectsOfCallee(callee: Callee): Effects {
  let effects = ofCallees.get(callee);
  if (!effects) {
    const reached = new Set([callee]);
    const gatherer = new Gatherer(reached);
    for (const next of reached) gatherer.callee(next);
    effects = gatherer;
    ofCallees.set(callee, effects);
  }
  return effects;
}

export function effectsOf(block: Block, scope: Scope): Effects {
  const gatherer = new Gatherer();
  gatherer.block(block, scope);
  return gatherer;
}

export function effectsOfTerms(terms: readonly Term[], scope: Scope): Effects {
  const gatherer = new Gatherer();
  for (const term of terms) gatherer.term(term, scope);
  return gatherer;
}

/** It only changes variables, and always ends. */
export const isQuiet = ({ acts, traps, stops }: Effects): boolean => !acts && !traps && !stops;

/** A pure term may be evaluated once more, or once less, with no one the wiser. */
export function isPure(term: Term, scope: Scope): boolean {
  const { writes, acts, traps } = effectsOfTerms([term], scope);
  return writes.size === 0 && !acts && !traps;
}

/** A total term has a value in every state, so it may be evaluated where it was not before. */
export const isTotal = (term: Term, scope: Scope): boolean => !someTerm(term, isPartial) && isPure(term, scope);

function isPartial(term: Term): boolean {
  if (term.kind === "builtin") return !["ABS", "SGN", "MAX", "MIN", "LENGTH", "ADDRESS_OF"].includes(term.name);
  if (term.kind !== "operation")
    return (isPlace(term) && term.kind !== "variable") || functionNamed(term) !== undefined;
  if (term.operator === "DIV" || term.operator === "MOD") return !term.args.slice(1).every(constantOf);
  return term.operator === "/" || term.operator === "**";
}

/**
 * Whether the order of two things cannot be seen from outside. An act may end the run before the other thing goes wrong;
 * but in plain WSL, a run that aborts has no output.
 */
function orderIsHidden(first: Effects, second: Effects, scope: Scope): boolean {
  const precedes = (one: Effects, other: Effects): boolean =>
    (one.traps && (!isQuiet(other) || other.fails)) ||
    (one.acts && (other.acts || other.fails || (other.stops && scope.layout !== undefined)));
  return !precedes(first, second) && !precedes(second, first);
}

/** Whether two things may be done in either order. */
export function commute(first: Effects, second: Effects, scope: Scope): boolean {
  const disturbs = (one: Effects, other: Effects): boolean =>
    overlap(one.writes, other.reads) || overlap(one.writes, other.writes);
  return !disturbs(first, second) && !disturbs(second, first) && orderIsHidden(first, second, scope);
}
