/** Evaluates WSL's expressions and conditions on a symbolic path, and assigns to its places. */
import type { Condition, Expr, Of, Place } from "../../wsl/ast.ts";
import type { Field } from "../../wsl/layout.ts";
import { typeOfPlace } from "../../wsl/layout.ts";
import { giveUp } from "../obstacle.ts";
import { choice, isEnumerated, under } from "../terms/choice.ts";
import * as integers from "../terms/integers.ts";
import { add, below, isZero, number, plus, sameNumber, scale, subtract } from "../terms/integers.ts";
import { and, not, or, possible, truth } from "../terms/logic.ts";
import { FALSE, type Term, TRUE } from "../terms/term.ts";
import { binary, join, less, same } from "../terms/text.ts";
import { applyFunction, CONFINES } from "./functions.ts";
import { binaryOf, nameAfter, unwrapped, wrapped } from "./numbers.ts";
import type { Step } from "./path.ts";
import { type Address, constant, load, store } from "./storage.ts";
import { ORIGIN } from "./world.ts";

/** `field` is absent from a run of bytes that has no type. */
export type Located = Address & Readonly<{ length: Term; field?: Field }>;

const fieldAt = (base: Term, field: Field): Located => ({
  address: plus(base, field.offset),
  length: number(field.length * (field.count ?? 1)),
  field,
});

/** Gives nothing if the expression is not a place in storage. */
export function locate(step: Step, expr: Expr): Located | undefined {
  const { layout, fields } = step.world;
  switch (expr.kind) {
    case "variable": {
      const field = fields.get(expr.name);
      if (field) return fieldAt(number(ORIGIN), field);
      return expr.name === layout.module
        ? { address: number(ORIGIN), length: number(layout.image.length / 2) }
        : undefined;
    }
    case "field": {
      const base = locate(step, expr.base);
      const field = (base?.field ? base.field.fields : layout.records)?.find(({ name }) => name === expr.name);
      return base && field ? fieldAt(base.address, field) : giveUp(`the layout has no field ${expr.name}`, step.line);
    }
    case "element":
    case "segment":
    case "range":
    case "rest":
      return locateSlice(step, expr);
    default:
      return undefined;
  }
}

function locateSlice(step: Step, slice: Of<"element" | "segment" | "range" | "rest">): Located | undefined {
  const isAll = slice.base.kind === "variable" && slice.base.name === "a";
  const base: Located | undefined = isAll ? { address: number(1), length: number(0) } : locate(step, slice.base);
  if (!base) return undefined;
  const skipped = plus(evaluate(step, slice.kind === "element" ? slice.index : slice.start), -1);
  const start = Number(base.address.value);
  const extent =
    base.field && base.address.op === "number" ? { start, end: start + Number(base.length.value) } : undefined;
  const at = { address: add(base.address, skipped), extent };
  if (slice.kind === "segment") return { ...at, length: evaluate(step, slice.length) };
  if (slice.kind === "range") return { ...at, length: subtract(evaluate(step, slice.end), skipped) };
  if (slice.kind === "rest") return { ...at, length: subtract(base.length, skipped) };
  if (base.field?.count === undefined) return { ...at, length: number(1) };
  const { count: _, ...field } = base.field;
  return {
    address: add(base.address, scale(skipped, BigInt(field.length))),
    extent,
    length: number(field.length),
    field,
  };
}

export function lengthOf(step: Step, place: Located): number {
  const length = constant(step, place.length, "the length of a move");
  return length >= 0 && length <= 32768 ? length : giveUp(`it moves ${length} bytes`, step.line);
}

function readPlace(step: Step, place: Located): Term {
  if (typeOfPlace(place) === "file") return place.address;
  const value = load(step, place, lengthOf(step, place));
  if (place.field && !place.field.name.startsWith("unnamed")) nameAfter(step, value, place.field.name);
  return typeOfPlace(place) === "binary" ? binaryOf(step, value) : value;
}

export function assign(step: Step, target: Place, value: Term): void {
  const place = locate(step, target);
  if (!place) {
    if (target.kind !== "variable") giveUp("it assigns to a part of a variable", step.line);
    nameAfter(step, value, target.name);
    return void step.path.variables.set(target.name, value);
  }
  const width = 2 * lengthOf(step, place);
  if (place.field) nameAfter(step, value, place.field.name);
  const bytes = typeOfPlace(place) === "binary" ? binary(unwrapped(step, value), width) : value;
  if (bytes.sort !== "text" || bytes.width !== width) giveUp("it assigns a value of the wrong length", step.line);
  if (place.field) nameAfter(step, bytes, place.field.name);
  store(step, place, bytes);
}

/** As `evaluate`, but a register is only asked to hold its value when that is used. */
export function evaluateToKeep(step: Step, expr: Expr): Term {
  if (expr.kind === "variable" && !locate(step, expr) && step.path.variables.has(expr.name))
    return step.path.get(expr.name);
  const range = expr.kind === "external" && CONFINES[expr.name];
  if (!range || !expr.args[0]) return evaluate(step, expr);
  const n = evaluate(step, expr.args[0]);
  return isEnumerated(n) ? applyFunction(step, expr.name, [n]) : wrapped(n, range);
}

/** Gives nothing if the test cannot hold there. */
function narrowed(step: Step, test: Term): Step | undefined {
  const when = and(step.when, test);
  return possible(and(when, step.trace.facts)) ? { ...step, when } : undefined;
}

export function evaluate(step: Step, expr: Expr): Term {
  const { world, path, line } = step;
  const place = locate(step, expr);
  if (place) return readPlace(step, place);
  const all = (exprs: readonly Expr[]): Term[] => exprs.map((part) => evaluate(step, part));
  switch (expr.kind) {
    case "number":
      return number(expr.value);
    case "string":
      return world.literal(expr.value);
    case "variable":
      if (Object.hasOwn(world.layout.constants, expr.name)) return number(world.layout.constants[expr.name] ?? 0);
      return unwrapped(step, under(world.settle(path.get(expr.name)), step.when));
    case "negate":
      return integers.negate(evaluate(step, expr.operand));
    case "operation":
      return all(expr.args).reduce((a, b) => operate(step, expr.operator, a, b));
    case "builtin":
      if (expr.name === "ADDRESS_OF")
        return locate(step, expr.args[0] as Expr)?.address ?? giveUp("it takes the address of a variable", line);
      return builtin(step, expr.name, all(expr.args));
    case "choice": {
      const test = decide(step, expr.test);
      const [yes, no] = [narrowed(step, test), narrowed(step, not(test))];
      if (!yes || !no) return evaluate(step, yes ? expr.ifTrue : expr.ifFalse);
      return choice(test, evaluate(yes, expr.ifTrue), evaluate(no, expr.ifFalse));
    }
    case "external":
      if (expr.name === "record_length") return number(world.fileAt(all(expr.args)[0] as Term, line).length);
      return applyFunction(step, expr.name, all(expr.args));
    default:
      return giveUp(`it has an expression of the kind ${expr.kind}`, line);
  }
}

function operate(step: Step, operator: string, a: Term, b: Term): Term {
  if (operator === "++" && a.sort === "text" && b.sort === "text") return join([a, b]);
  if (a.sort !== "integer" || b.sort !== "integer") giveUp(`it uses ${operator} on text`, step.line);
  if (operator === "+") return add(a, b);
  if (operator === "-") return subtract(a, b);
  if (operator === "*") return integers.multiply(a, b);
  if (operator === "DIV") {
    step.trace.demand(not(isZero(b)), step.when, "divisor", "the divisor is not zero", step.line);
    return integers.quotient(a, b);
  }
  const right = BigInt(constant(step, b, `the right side of ${operator}`));
  if (operator === "MOD" && right > 0n) return integers.modulo(a, right);
  if (operator === "**" && right >= 0n && right <= 64n) return number(BigInt(constant(step, a, "a power")) ** right);
  return giveUp(`it uses the operator ${operator}`, step.line);
}

function builtin({ line }: Step, name: string, args: readonly Term[]): Term {
  const [first] = args as readonly [Term];
  if (first?.sort === "text" && (name === "LENGTH" || name === "SLENGTH")) return number(first.width / 2);
  if (first?.sort !== "integer") giveUp(`it uses ${name}`, line);
  if (name === "ABS") return integers.abs(first);
  if (name === "MIN") return args.reduce((a, b) => choice(below(b, a), b, a));
  if (name === "MAX") return args.reduce((a, b) => choice(below(a, b), b, a));
  return giveUp(`it uses ${name}`, line);
}

export const endOf = (file: Readonly<{ name: string }>): string => ` end ${file.name}`;

export function decide(step: Step, test: Condition): Term {
  const { world, line } = step;
  switch (test.kind) {
    case "truth":
      return truth(test.value);
    case "not":
      return not(decide(step, test.test));
    case "and":
    case "or": {
      const isAnd = test.kind === "and";
      return test.tests.reduce(
        (sofar, part) => {
          const rest = narrowed(step, isAnd ? sofar : not(sofar));
          return rest ? (isAnd ? and : or)(sofar, decide(rest, part)) : sofar;
        },
        isAnd ? TRUE : FALSE,
      );
    }
    case "relation":
      return compare(step, evaluate(step, test.left), test.operator, evaluate(step, test.right));
    case "externalTest": {
      const args = test.args.map((part) => evaluate(step, part));
      if (test.name !== "end_of_file") return applyFunction(step, test.name, args);
      return not(isZero(world.settle(step.path.get(endOf(world.fileAt(args[0] as Term, line))))));
    }
    default:
      return giveUp(`it has a condition of the kind ${test.kind}`, line);
  }
}

function compare({ line }: Step, a: Term, operator: string, b: Term): Term {
  if (a.sort !== b.sort || a.width !== b.width) giveUp("it compares values of unlike kinds", line);
  const [isSame, isLess] = a.sort === "text" ? [same, less] : [sameNumber, below];
  if (operator === "=" || operator === "<>") return operator === "=" ? isSame(a, b) : not(isSame(a, b));
  if (operator === "<" || operator === ">=") return operator === "<" ? isLess(a, b) : not(isLess(a, b));
  if (operator === ">" || operator === "<=") return operator === ">" ? isLess(b, a) : not(isLess(b, a));
  return giveUp(`it uses the relation ${operator}`, line);
}
