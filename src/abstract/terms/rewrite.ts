/** Substitution. A term is always rebuilt by its own constructor, so that the result is in normal form. */

import { fromHex, hexOf } from "../../wsl/hex.ts";
import { type Decimal, library } from "../../wsl/library/index.ts";
import { byCases, choice, isEnumerated, mapOutcomes, under } from "./choice.ts";
import { edit, isValid, mark, marks, overlay, readField } from "./decimal.ts";
import {
  abs,
  atLeast,
  combine,
  isZero,
  modulo,
  multiply,
  number,
  quotient,
  type Range,
  rangeOf,
  remainder,
  rounded,
  sameNumber,
  subtract,
  within,
} from "./integers.ts";
import { inherit } from "./labels.ts";
import { isApplied, length, sourcesOf } from "./lists.ts";
import { atomsOf, differ, holds, not, or, select, simplify, truth } from "./logic.ts";
import { arg, FALSE, isConstant, isLeaf, leavesOf, make, type Op, type Term, TRUE, termTable } from "./term.ts";
import { binary, digits, join, less, readBinary, same, slice, substring, text } from "./text.ts";

/** The operations whose meaning the prover is not told. */
export const UNINTERPRETED: ReadonlySet<Op> = new Set<Op>([
  ...(["product", "quotient", "rounded", "read", "mark", "marks", "valid"] as const),
  ...(["digits", "binary", "edit", "overlay", "call"] as const),
]);

/** What such operations have come to, where their constructors simplified them. The prover is given these as laws. */
export const simplifications = termTable<Term, Term>();

/** An atom comes back as a condition. */
export function rebuild(term: Term, args: readonly Term[]): Term {
  if (args.every((part, index) => part === term.args[index])) return asValue(term);
  const result = construct(term, args);
  if (UNINTERPRETED.has(term.op)) {
    const plain = make(term.op, term.sort, { ...term, args });
    if (asValue(plain) !== result) simplifications.set(plain, result);
  }
  return inherit(term, result);
}

function construct(term: Term, args: readonly Term[]): Term {
  const [a, b, c] = args as readonly [Term, Term, Term];
  switch (term.op) {
    case "branch":
      return select(a, b, c);
    case "choice":
      return choice(a, b, c);
    case "linear":
      return combine(
        args.map((part, index) => [part, term.factors[index] ?? 0n]),
        term.value,
      );
    case "product":
      return multiply(a, b);
    case "quotient":
      return quotient(a, b);
    case "modulo":
      return modulo(a, term.value);
    case "abs":
      return abs(a);
    case "rounded":
      return rounded(a, term.value);
    case "read":
      return term.name.endsWith("int") ? readBinary(a, term.name === "int") : readField(term.name, a);
    case "slice":
      return slice(a, Number(term.value), term.width);
    case "join":
      return join(args);
    case "digits":
      return digits(a, term.width);
    case "binary":
      return binary(a, term.width);
    case "edit":
      return edit(term.name, a);
    case "mark":
      return mark(term.name, a);
    case "marks":
      return marks(term.name, a);
    case "overlay":
      return overlay(a, b, c);
    case "atLeast":
      return atLeast(a, term.value);
    case "within":
      return within(a, term.factors as Range);
    case "same":
      return a.sort === "integer" ? sameNumber(a, b) : same(a, b);
    case "less":
      return less(a, b);
    case "valid":
      return isValid(term.name, a);
    case "apply":
    case "lambda":
    case "wrapped":
      return term.name === "length" ? length(a) : asValue(make(term.op, term.sort, { ...term, args }));
    default:
      if (term.name === "substring") return substring(a, b, term.width);
      return term.name === "rem" ? remainder(a, b) : call(term.name, args, term.width);
  }
}

/** An atom as the condition that it holds; any other term as it is. */
export const asValue = (term: Term): Term =>
  term.sort === "truth" && term.op !== "branch" && term.op !== "constant" ? holds(term) : term;

/** Replaces parts from the outside in, and does not look inside a replacement. */
export function substitution(replace: (part: Term) => Term | undefined): (term: Term) => Term {
  const done = new Map<Term, Term>();
  function visit(term: Term): Term {
    let result = done.get(term);
    if (result) return result;
    const replaced = replace(term);
    if (replaced || isLeaf(term)) result = asValue(replaced ?? term);
    else if (term.op === "lambda") {
      const parameters = term.args.slice(1);
      const inner = substitution((part) =>
        leavesOf(part).some((leaf) => parameters.includes(leaf)) ? undefined : replace(part),
      );
      result = rebuild(term, [inner(arg(term)), ...parameters]);
    } else if (term.op === "choice") {
      const test = visit(arg(term));
      result = isConstant(test)
        ? inherit(term, visit(arg(term, test.value ? 1 : 2)))
        : rebuild(term, term.args.map(visit));
    } else result = rebuild(term, term.args.map(visit));
    done.set(term, result);
    return result;
  }
  return visit;
}

export const replacing = (pairs: Iterable<readonly [Term, Term]>): ((term: Term) => Term) => {
  const table = new Map(pairs);
  return substitution((part) => table.get(part));
};

export const assuming = (atom: Term, value: boolean): ((term: Term) => Term) => replacing([[atom, truth(value)]]);

/** A simpler term that is equal wherever `care` holds. Unlike `under`, it looks at every depth. */
export function given(term: Term, care: Term): Term {
  if (care === TRUE || care === FALSE) return term;
  const decided = substitution((part) => {
    if (part.op !== "branch") return undefined;
    const test = simplify(part, care);
    return test.op === "constant" ? test : undefined;
  });
  return under(decided(term), care);
}

/** A condition under which two terms are equal. It may be stronger than need be. */
export function equal(a: Term, b: Term): Term {
  if (a === b || a.sort !== b.sort || a.width !== b.width || a.sort === "list") return truth(a === b);
  if (a.sort === "truth") return not(differ(a, b));
  if (a.sort === "text") return same(a, b);
  return byCases(subtract(a, b), (difference, when) => {
    const states = ({ op, args: [p, q] }: Term): boolean =>
      op === "same" && p?.sort === "integer" && !!q && [subtract(p, q), subtract(q, p)].includes(difference);
    return or(isZero(difference), ...atomsOf(when).filter(states).map(holds));
  });
}

/** Runs a function of the data library on constants, case by case. Undefined unless every argument is enumerated. */
export function fold(name: string, args: readonly Term[]): Term | undefined {
  if (!args.every(isEnumerated)) return undefined;
  const open = args.findIndex((part) => !isConstant(part));
  if (open >= 0) {
    const withCase = (outcome: Term): Term[] => args.map((part, index) => (index === open ? outcome : part));
    return mapOutcomes(args[open] as Term, (outcome) => fold(name, withCase(outcome)) as Term);
  }
  const exact = (n: bigint): Decimal => (Number.isSafeInteger(Number(n)) ? Number(n) : n);
  const result = library
    .get(name)
    ?.run(...args.map((part) => (part.op === "text" ? fromHex(part.name) : exact(part.value))));
  if (typeof result === "boolean") return truth(result);
  return typeof result === "string" ? text(hexOf(result)) : number(result ?? 0);
}

/** A function of the data library that cannot fail, left as it is. */
export function call(name: string, args: readonly Term[], width = 0): Term {
  const { result, range = [] } = library.get(name) ?? {};
  const sort = result === "bytes" ? "text" : result === "truth" ? "truth" : "integer";
  return fold(name, args) ?? asValue(make("call", sort, { name, args, width, factors: range.map(BigInt) }));
}

/** Gives a number its least value. If it is the length of a list, all counts and sums over that list become 0. */
export function atItsLeast(n: Term): (term: Term) => Term {
  const least = number(rangeOf(n)[0]);
  const isOverIt = (part: Term): boolean =>
    (isApplied(part, "length") || isApplied(part, "sum")) && sourcesOf(arg(part)).includes(arg(n));
  return substitution((part) =>
    part === n || (least === number(0) && isApplied(n, "length") && isOverIt(part)) ? least : undefined,
  );
}
