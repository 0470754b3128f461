/** The values and attributes of expressions. */
import { lengthAttribute } from "./constant-shapes.ts";
import { type Context, ONE, type Scope } from "./context.ts";
import { Fault, UNKNOWN_VALUE } from "./fault.ts";
import { encodeText } from "./nominal-values.ts";
import { type Expression, leftmost } from "./syntax.ts";
import { absolute, combine, isAbsolute, unknown, type Value } from "./value.ts";

export function evaluate(expression: Expression, scope: Scope, context: Context): Value {
  switch (expression.kind) {
    case "number":
      return absolute(expression.value);
    case "symbol":
      return context.force(context.lookUp(expression.name, scope, expression.at).value);
    case "here":
      return scope.here;
    case "characters":
      return characterTerm(expression, context);
    case "attribute":
      return attribute(expression, scope, context);
    case "literal": {
      const location = scope.pool?.locationOf(expression, scope.source);
      if (!location) throw new Fault("misplaced-literal", "only an instruction can use a literal", expression.at);
      return location;
    }
    case "binary":
      return operate(expression, scope, context);
  }
}

/** In 64 bits, as for type AD; or nothing, unless every term is absolute. */
export function evaluateWide(expression: Expression, scope: Scope, context: Context): bigint | undefined {
  if (expression.kind !== "binary") {
    const value = context.settle(evaluate(expression, scope, context));
    return isAbsolute(value) ? BigInt(value.offset) : undefined;
  }
  const { operator, left, right } = expression;
  const x = evaluateWide(left, scope, context);
  const y = evaluateWide(right, scope, context);
  if (x === undefined || y === undefined) return undefined;
  if (operator === "/") return y === 0n ? 0n : x / y;
  return BigInt.asIntN(64, operator === "*" ? x * y : operator === "+" ? x + y : x - y);
}

/** The value of an expression that must be absolute and known. `what` names its part in the statement. */
export function evaluateNumber(expression: Expression, scope: Scope, context: Context, what: string): number {
  return numberOf(evaluate(expression, scope, context), context, what, leftmost(expression).at);
}

export function numberOf(value: Value, context: Context, what: string, at: number): number {
  if (value.unknown) throw new UnknownValue(value.unknown.symbol, what);
  const settled = context.settle(value);
  if (settled.terms.length > 0) throw new Fault("not-absolute", `${what} must be absolute, not an address`, at);
  return settled.offset;
}

export class UnknownValue extends Fault {
  readonly symbol: string;

  constructor(symbol: string, what: string) {
    super(UNKNOWN_VALUE, `${what} depends on ${symbol}, whose value is not known`);
    this.symbol = symbol;
  }
}

export function inRange(value: number, least: number, most: number, what: string, at: number): number {
  if (value >= least && value <= most) return value;
  throw new Fault("out-of-range", `${what} must be from ${least} to ${most}, not ${value}`, at);
}

/** The length attribute of an expression, which is that of its leftmost term. */
export function lengthOf(expression: Expression, scope: Scope, context: Context): Value {
  const term = leftmost(expression);
  if (term.kind === "symbol") return context.force(context.lookUp(term.name, scope, term.at).length);
  if (term.kind === "literal") return absolute(lengthAttribute(term.constant, scope, context));
  return term.kind === "here" ? absolute(scope.hereLength ?? 1) : ONE;
}

function operate(expression: Extract<Expression, { kind: "binary" }>, scope: Scope, context: Context): Value {
  const { operator, at } = expression;
  const left = evaluate(expression.left, scope, context);
  const right = evaluate(expression.right, scope, context);
  if (operator === "+" || operator === "-") return combine(left, right, operator === "+" ? 1 : -1);

  const lost = left.unknown ?? right.unknown;
  if (lost) return unknown(lost.symbol, false);
  const what = `an operand of "${operator}"`;
  const x = numberOf(left, context, what, at);
  const y = numberOf(right, context, what, at);
  // Division by zero gives zero.
  if (operator === "/") return absolute(y === 0 ? 0 : (x / y) | 0);
  if (x * y >= 2 ** 32 || x * y < -(2 ** 31)) throw new Fault("overflow", "this product does not fit 32 bits", at);
  return absolute(Math.imul(x, y));
}

function characterTerm({ type, text, at }: Extract<Expression, { kind: "characters" }>, context: Context): Value {
  const bytes = encodeText(type, text, context.page, at);
  if (bytes.length > 4) throw new Fault("bad-term", "a character term has at most 4 bytes", at);
  return absolute(bytes.reduce((value, byte) => (value << 8) | byte, 0));
}

function attribute(expression: Extract<Expression, { kind: "attribute" }>, scope: Scope, context: Context): Value {
  const { letter, of, at } = expression;
  if (letter === "L") return lengthOf(of, scope, context);
  if (of.kind !== "symbol") throw new Fault("bad-term", `${letter}' needs a symbol`, at);
  const { type, scale, integer, value } = context.lookUp(of.name, scope, of.at);
  if ("unknown" in value && value.unknown) return unknown(of.name, false);
  if (letter === "T") return absolute(context.page.byteOf(type) ?? 0);
  return absolute((letter === "S" ? scale : integer) ?? 0);
}
