/** Simplifies the expressions and conditions of a lifted program, keeping every way in which they can fail. */
import type { Condition, Expr, Of, Term } from "../../wsl/ast.ts";
import { element, external, field, number, segment, truth } from "../../wsl/build.ts";
import { library } from "../../wsl/library/index.ts";
import { isCondition, mapSubterms, sameTerm } from "../../wsl/terms.ts";
import { isStored, recordPointer, STORAGE, type Stored } from "../storage.ts";
import { binaryLaws, droppable, type Law, modulo, simplerArithmetic } from "./arithmetic.ts";
import { simplerConnective, simplerRelation, withoutCode } from "./comparisons.ts";
import { decimalLaws, withShorterSource } from "./decimal-laws.ts";
import { callOnConstants } from "./lengths.ts";
import { negate } from "./logic.ts";
import { type Known, MODULE, type Range, rangeOf, UNDEFINED } from "./ranges.ts";
import { EDITS, isInteger } from "./traps.ts";

const LAWS: ReadonlyMap<string, Law> = new Map(Object.entries({ ...binaryLaws, ...decimalLaws }));

type Sort<T> = T extends Condition ? Condition : Expr;

/** Gives back the very same term if no law applies. */
export function simplify<T extends Term>(term: T, known: Known): Sort<T> {
  function visit(node: Term): Term {
    // A code is tested as a whole: its separate relations would not come together again.
    const direct = node.kind === "and" || node.kind === "or" ? withoutCode(node, known) : undefined;
    if (direct) return visit(direct);
    const inner = mapSubterms(node, visit);
    const simpler = isCondition(inner) ? simplerCondition(inner, known) : simplerExpr(inner, known);
    return simpler ? visit(simpler) : inner;
  }
  return visit(term) as Sort<T>;
}

function simplerCondition(test: Condition, known: Known): Condition | undefined {
  switch (test.kind) {
    case "relation":
      return withoutCode(test, known) ?? simplerRelation(test, known);
    case "and":
    case "or":
      return simplerConnective(test, known);
    case "not": {
      const opposite = negate(test.test);
      return opposite.kind === "not" && opposite.test === test.test ? undefined : opposite;
    }
    case "externalTest": {
      const value = callOnConstants(test.name, test.args, known.lifted);
      return typeof value === "boolean" ? truth(value) : undefined;
    }
    default:
      return undefined;
  }
}

function simplerExpr(expr: Expr, known: Known): Expr | undefined {
  switch (expr.kind) {
    case "variable":
      return known.lifted.names.has(expr.name) ? undefined : onlyValue(known.variable(expr.name), known);
    case "segment":
      return isStored(expr) ? simplerPlace(expr, known) : undefined;
    case "choice":
      return simplerChoice(expr);
    case "operation":
    case "negate":
      return simplerArithmetic(expr, known) ?? settled(expr, known);
    case "builtin":
      return (
        settled(expr, known) ??
        (expr.name === "ABS" && rangeOf(expr.args[0] as Expr, known).low >= 0 ? expr.args[0] : undefined)
      );
    case "external":
      return simplerCall(expr, known) ?? settled(expr, known);
    default:
      return undefined;
  }
}

function onlyValue({ low, high, base }: Range, known: Known): Expr | undefined {
  if (low !== high || !Number.isSafeInteger(low)) return undefined;
  if (base === UNDEFINED) return external("undefined");
  return base === undefined ? number(low) : base === MODULE ? known.lifted.address(low) : undefined;
}

/** The number that an expression must come to. Sums of named constants keep their names. */
function settled(expr: Expr, known: Known): Expr | undefined {
  if (!isInteger(expr) || (expr.kind === "operation" && expr.operator === "+")) return undefined;
  const range = rangeOf(expr, known);
  return range.base === undefined && range.low === range.high && droppable(expr, known)
    ? onlyValue(range, known)
    : undefined;
}

function simplerPlace(place: Stored, known: Known): Expr | undefined {
  const pointer = recordPointer(place);
  const address = pointer ?? place.start;
  const reduced = modulo(address, known.lifted.addressSpace, known);
  if (reduced === address) return undefined;
  return pointer
    ? segment(field(element(STORAGE, reduced), (place.base as Of<"field">).name), place.start, place.length)
    : segment(STORAGE, reduced, place.length);
}

function simplerChoice({ test, ifTrue, ifFalse }: Of<"choice">): Expr | undefined {
  if (test.kind === "truth") return test.value ? ifTrue : ifFalse;
  return sameTerm(ifTrue, ifFalse) &&
    test.kind === "relation" &&
    test.left.kind === "variable" &&
    test.right.kind === "number"
    ? ifTrue
    : undefined;
}

function simplerCall(call: Of<"external">, known: Known): Expr | undefined {
  const value =
    library.get(call.name)?.result === "integer" ? callOnConstants(call.name, call.args, known.lifted) : undefined;
  if (typeof value === "number" || typeof value === "bigint") return number(value);
  const [x, y, z] = call.args as [Expr, Expr, Expr];
  if (EDITS.includes(call.name))
    return withShorterSource(call, x.kind === "string" ? known.lifted.bytesOf(x.value) : undefined, known.lifted);
  return call.name === "record_length" ? recordLength(x, known) : LAWS.get(call.name)?.(known, x, y, z);
}

/** A run stops with a clear error if its file's records turn out to have another length. */
function recordLength(file: Expr, { lifted }: Known): Expr | undefined {
  const offset = lifted.offsetOf(file);
  const length = lifted.layout.files.find((binding) => binding.offset === offset)?.recordLength;
  return length === undefined ? undefined : number(length);
}
