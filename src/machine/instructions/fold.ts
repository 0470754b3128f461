/** Constructors that fold what is trivial once an instruction's operands are known, so that meanings come out plain. */

import type { Condition, Expr, Integer, Of, Operator, Relation } from "../../wsl/ast.ts";
import { external, number, operation, relation, truth } from "../../wsl/build.ts";
import { hexLiteral } from "../../wsl/hex.ts";
import { add, divide, multiply, negate, normal, remainder } from "../../wsl/library/exact.ts";
import { library } from "../../wsl/library/index.ts";
import { sameTerm } from "../../wsl/terms.ts";

const ZERO = number(0);
const TWO_31 = 2 ** 31;
const is = (term: Expr | undefined, value: number): boolean => term?.kind === "number" && term.value === value;
const isCall = <Name extends string>(term: Expr, name: Name): term is Of<"external"> & { name: Name } =>
  term.kind === "external" && term.name === name;
const isOperation = <Name extends Operator>(term: Expr, operator: Name): term is Of<"operation"> & { operator: Name } =>
  term.kind === "operation" && term.operator === operator;

/** Equal, and free of storage operands, which might trap or stand for something else. */
function sameRegisters(x: Expr | undefined, y: Expr | undefined): boolean {
  const isRegisters = (term: Expr): boolean =>
    term.kind === "variable" || (term.kind === "external" && term.args.every(isRegisters));
  return x !== undefined && y !== undefined && isRegisters(x) && sameTerm(x, y);
}

/** A flat sum, with its constants gathered at the end. */
export function sum(terms: readonly Expr[]): Expr {
  const parts: Expr[] = [];
  let constant: Integer = 0;
  function gather(term: Expr): void {
    if (term.kind === "number") constant = add(constant, term.value);
    else if (isOperation(term, "+")) term.args.forEach(gather);
    else if (isOperation(term, "-") && term.args.length === 2 && term.args[1]?.kind === "number") {
      gather(term.args[0] as Expr);
      constant = add(constant, negate(term.args[1].value));
    } else parts.push(term);
  }
  terms.forEach(gather);
  if (constant > 0 || parts.length === 0) parts.push(number(constant));
  const total = parts.length === 1 ? (parts[0] as Expr) : operation("+", ...parts);
  return constant < 0 && total.kind !== "number" ? operation("-", total, number(negate(constant))) : total;
}

function constantResult(operator: Operator, x: Integer, y: Integer): Integer | undefined {
  if (operator === "*") return multiply(x, y);
  if (operator === "**" && y >= 0) return normal(BigInt(x) ** BigInt(y));
  if (operator === "DIV" && y > 0) return divide(x, y);
  return operator === "MOD" && y > 0 ? remainder(add(remainder(x, y), y), y) : undefined;
}

export function arithmetic(operator: Operator, x: Expr, y: Expr): Expr {
  if (operator === "+") return sum([x, y]);
  if (operator === "-" && y.kind === "number") return sum([x, number(negate(y.value))]);
  if (operator === "-" && sameRegisters(x, y)) return ZERO;
  const constant = x.kind === "number" && y.kind === "number" ? constantResult(operator, x.value, y.value) : undefined;
  if (constant !== undefined) return number(constant);
  if ((operator === "*" || operator === "DIV") && is(y, 1)) return x;
  if (operator === "MOD" && is(y, 1)) return ZERO;
  return operation(operator, x, y);
}

type Bounds = readonly [Integer, Integer];
const ANY: Bounds = [-Infinity, Infinity];
const REGISTER = /^[rh]\d+$/;

function bounds(term: Expr): Bounds {
  if (term.kind === "number") return [term.value, term.value];
  if (term.kind === "variable") return REGISTER.test(term.name) ? [-TWO_31, TWO_31 - 1] : ANY;
  if (term.kind !== "external") return ANY;
  const [first, second] = term.args;
  if (first?.kind === "segment" && first.length.kind === "number" && first.length.value <= 4) {
    const size = 256 ** Number(first.length.value);
    if (term.name === "int") return [-size / 2, size / 2 - 1];
    if (term.name === "uint") return [0, size - 1];
  }
  if (term.name === "shift_right" && first && second?.kind === "number") {
    const [least, most] = bounds(first);
    const scale = 2 ** Number(second.value);
    return [Math.floor(Number(least) / scale), Math.floor(Number(most) / scale)];
  }
  return library.get(term.name)?.range ?? ANY;
}

function within(term: Expr, least: number, most: number): boolean {
  const [low, high] = bounds(term);
  return low >= least && high <= most;
}

/** A term with the same low 32 bits, from which high words have been dropped. */
function lowBits(term: Expr): Expr {
  if (isCall(term, "pair")) return term.args[1] as Expr;
  if (term.kind === "external" && ["unsigned", "unsigned64", "wrap64"].includes(term.name))
    return lowBits(term.args[0] as Expr);
  if (term.kind !== "operation" || !["+", "-", "*"].includes(term.operator)) return term;
  return term.args.map(lowBits).reduce((x, y) => arithmetic(term.operator, x, y));
}

function simplerCall(name: string, x: Expr, y: Expr | undefined): Expr | undefined {
  switch (name) {
    case "wrap": {
      const low = lowBits(x);
      return within(low, -TWO_31, TWO_31 - 1) ? low : external(name, low);
    }
    case "high":
      return isCall(x, "pair") ? x.args[0] : within(x, 0, 2 * TWO_31 - 1) ? ZERO : undefined;
    case "shift_right":
      return is(y, 0) ? x : undefined;
    case "bit_or":
      return is(y, 0) || sameRegisters(x, y) ? x : undefined;
    case "bit_and":
      return sameRegisters(x, y) ? x : undefined;
    case "bit_xor":
    case "compare":
      return sameRegisters(x, y) ? ZERO : undefined;
    case "sign":
      return is(y, 0) ? libraryCall("compare", [x, ZERO]) : undefined;
    default:
      return undefined;
  }
}

/** Only calls on integers are run: what a string literal means depends on the code page. */
export function libraryCall(name: string, args: readonly Expr[]): Expr {
  const entry = library.get(name);
  if (entry && !entry.traps && !entry.symbolic && args.every((arg) => arg.kind === "number")) {
    const result = entry.run(...args.map((arg) => arg.value));
    if (typeof result !== "boolean") return typeof result === "string" ? hexLiteral(result) : number(result);
  }
  return (args[0] && simplerCall(name, args[0], args[1])) ?? { kind: "external", name, args };
}

const HOLDS: Partial<Record<Relation, (x: Integer, y: Integer) => boolean>> = {
  "=": (x, y) => x === y,
  "<>": (x, y) => x !== y,
  "<": (x, y) => x < y,
  "<=": (x, y) => x <= y,
  ">": (x, y) => x > y,
  ">=": (x, y) => x >= y,
};

export function comparison(x: Expr, operator: Relation, y: Expr): Condition {
  const holds = HOLDS[operator];
  if (holds && x.kind === "number" && y.kind === "number") return truth(holds(x.value, y.value));
  return holds && sameRegisters(x, y) ? truth(holds(0, 0)) : relation(x, operator, y);
}

export function junction(kind: "and" | "or", tests: readonly Condition[]): Condition {
  const decisive = kind === "or";
  if (tests.some((test) => test.kind === "truth" && test.value === decisive)) return truth(decisive);
  const open = tests.filter((test) => test.kind !== "truth");
  return open.length > 1 ? { kind, tests: open } : (open[0] ?? truth(!decisive));
}
