/** Evaluates the expressions of conditional assembly, and substitutes variable symbols in text. */
import { sublist } from "../source/operands.ts";
import { Fault } from "./fault.ts";
import { bytesOf, FUNCTIONS, selfDefiningValue, type Value } from "./functions.ts";
import { countOf, isSetSymbol, type Scope, type Surroundings, select } from "./scope.ts";
import type { Expression, Reference, Template } from "./syntax.ts";

type Of<Kind> = Extract<Expression, { kind: Kind }>;

const MAX_STRING = 4064;
/** Substitution into macro operands can double a string at each level of nesting. */
const MAX_TEXT = 65_536;

export function substitute(template: Template, scope: Scope): string {
  let text = "";
  for (const part of template) text += typeof part === "string" ? part : substituted(part, scope);
  if (text.length > MAX_TEXT) throw new Fault("string-too-long", `the text is longer than ${MAX_TEXT} characters`);
  return text;
}

function substituted(reference: Reference, scope: Scope): string {
  // Before HLASM an underscore ended a name, and old source has the likes of &SYSDATE_&SYSTIME.
  if (
    typeof reference.name === "string" &&
    reference.name.includes("_") &&
    scope.lookUp(reference.name) === undefined
  ) {
    const [name = ""] = reference.name.split("_");
    if (scope.lookUp(name) !== undefined)
      return substituted({ ...reference, name }, scope) + reference.name.slice(name.length);
  }
  if (reference.asText) {
    const name = nameOf(reference, scope);
    const variable = scope.find(name);
    if (isSetSymbol(variable) && !variable.dimensioned)
      return textOf(select(name, variable, [])) + substitute(reference.asText, scope);
  }
  return textOf(variableValue(reference, scope));
}

/** An arithmetic value loses its sign when it becomes text. */
function textOf(value: Value): string {
  return typeof value === "string" ? value : String(Math.abs(value));
}

export function nameOf({ name }: Reference, scope: Scope): string {
  return typeof name === "string" ? name : substitute(name, scope).toUpperCase();
}

function subscriptsOf({ subscripts }: Reference, scope: Scope): number[] {
  return subscripts.map((subscript) => arithmetic(subscript, scope));
}

function variableValue(reference: Reference, scope: Scope): Value {
  const name = nameOf(reference, scope);
  return select(name, scope.find(name), subscriptsOf(reference, scope));
}

export function character(expression: Expression, scope: Scope): string {
  return textOf(evaluate(expression, scope));
}

export function arithmetic(expression: Expression, scope: Scope): number {
  const value = evaluate(expression, scope);
  return typeof value === "number" ? value : termValue(value, scope.surroundings);
}

/** AND, OR, XOR and NOT work on truths here, and on bits inside an arithmetic expression. */
export function logical(expression: Expression, scope: Scope): boolean {
  if (expression.kind === "not") return !logical(expression.of, scope);
  if (expression.kind === "binary") {
    const { operator, left, right } = expression;
    if (operator === "AND") return logical(left, scope) && logical(right, scope);
    if (operator === "OR") return logical(left, scope) || logical(right, scope);
    if (operator === "XOR") return logical(left, scope) !== logical(right, scope);
  }
  return arithmetic(expression, scope) !== 0;
}

function termValue(text: string, surroundings: Surroundings): number {
  if (text === "") return 0;
  const value = selfDefiningValue(text, surroundings.page) ?? surroundings.attributes(text)?.value;
  if (value !== undefined) return value;
  surroundings.report(new Fault("not-a-number", `${text} is neither a self-defining term nor an absolute symbol`));
  return 0;
}

function evaluate(expression: Expression, scope: Scope): Value {
  switch (expression.kind) {
    case "number":
      return expression.value;
    case "term":
      return termValue(expression.text, scope.surroundings);
    case "variable":
      return variableValue(expression, scope);
    case "string":
      return limited(substitute(expression.template, scope));
    case "attribute":
      return attribute(expression, scope);
    case "substring":
      return substring(expression, scope);
    case "repeat": {
      const count = Math.min(Math.max(0, arithmetic(expression.count, scope)), MAX_STRING + 1);
      return limited(character(expression.of, scope).repeat(count));
    }
    case "join":
      return limited(character(expression.left, scope) + character(expression.right, scope));
    case "call":
      return call(expression, scope);
    case "not":
      return ~arithmetic(expression.of, scope);
    case "binary":
      return binary(expression, scope);
    case "compare":
      return Number(compare(expression, scope));
  }
}

function limited(text: string): string {
  if (text.length > MAX_STRING) throw new Fault("string-too-long", `a string is longer than ${MAX_STRING} characters`);
  return text;
}

function substring({ of, start, length }: Of<"substring">, scope: Scope): string {
  const text = character(of, scope);
  const from = arithmetic(start, scope) - 1;
  const count = length ? arithmetic(length, scope) : text.length;
  return from < 0 || count < 0 ? "" : text.slice(from, from + count);
}

function call({ name, operands }: Of<"call">, scope: Scope): Value {
  const called = FUNCTIONS.get(name);
  if (called?.parameters.length !== operands.length)
    throw new Fault("bad-function-operand", `${name} does not take ${operands.length} operands`);
  const values = operands.map((operand, index) =>
    called.parameters[index] === "A" ? arithmetic(operand, scope) : character(operand, scope),
  );
  const result = called.run(values, scope.surroundings.page);
  return typeof result === "string" ? limited(result) : result;
}

const OPERATORS = new Map<string, (left: number, right: number) => number>([
  ["+", (left, right) => left + right],
  ["-", (left, right) => left - right],
  ["*", (left, right) => left * right],
  ["/", (left, right) => (right === 0 ? 0 : Math.trunc(left / right))],
  ["AND", (left, right) => left & right],
  ["OR", (left, right) => left | right],
  ["XOR", (left, right) => left ^ right],
  ["SLA", (left, right) => left * 2 ** (right & 63)],
  ["SRA", (left, right) => left >> Math.min(31, right & 63)],
  ["SLL", (left, right) => ((right & 63) > 31 ? 0 : left << right)],
  ["SRL", (left, right) => ((right & 63) > 31 ? 0 : (left >>> right) | 0)],
]);

function binary({ operator, left, right }: Of<"binary">, scope: Scope): number {
  const result = OPERATORS.get(operator)?.(arithmetic(left, scope), arithmetic(right, scope)) ?? 0;
  if (result === (result | 0)) return result | 0;
  scope.surroundings.report(new Fault("arithmetic-overflow", "the result does not fit in 32 bits; 0 is used"));
  return 0;
}

function compare({ operator, left, right, characters }: Of<"compare">, scope: Scope): boolean {
  if (characters && (operator === "EQ" || operator === "NE"))
    return (character(left, scope) === character(right, scope)) === (operator === "EQ");
  const order = characters
    ? collate(character(left, scope), character(right, scope), scope.surroundings)
    : arithmetic(left, scope) - arithmetic(right, scope);
  if (order === 0) return operator === "EQ" || operator === "LE" || operator === "GE";
  return operator === "NE" || operator[0] === (order < 0 ? "L" : "G");
}

/** The shorter string is the lesser, whatever its characters. */
function collate(left: string, right: string, { page }: Surroundings): number {
  if (left.length !== right.length) return left.length - right.length;
  const other = bytesOf(right, page);
  return bytesOf(left, page).reduce((order, byte, index) => order || byte - (other[index] ?? 0), 0);
}

function attribute({ letter, of }: Of<"attribute">, scope: Scope): Value {
  const { surroundings } = scope;
  if (letter === "N" && "kind" in of) {
    const name = nameOf(of, scope);
    return countOf(name, scope.find(name), subscriptsOf(of, scope));
  }
  const whole = "kind" in of ? textOf(variableValue(of, scope)) : substitute(of, scope);
  if (letter === "K") return whole.length;
  if (letter === "O") return surroundings.operationType(whole.toUpperCase());

  // The other attributes are those of a sublist's first entry, and of an expression's leftmost symbol.
  const text = sublist(whole)?.[0] ?? whole;
  const symbol = /^=.*|^[A-Z_$#@][\w$#@]*(?=$|[-+*/(])/i.exec(text)?.[0];
  if (letter === "D") return Number(symbol !== undefined && surroundings.isDefined(symbol));
  const known = symbol === undefined ? undefined : surroundings.attributes(symbol);
  if (letter === "T") {
    if (text === "") return "O";
    return known?.type ?? (selfDefiningValue(text, surroundings.page) === undefined ? "U" : "N");
  }
  if (letter === "S") return known?.scale ?? 0;
  if (letter === "I") return known?.integer ?? 0;
  if (known || text === "") return known?.length ?? 0;
  if (symbol !== undefined) surroundings.report(new Fault("unknown-length", `the length of ${symbol} is not known`));
  return 1;
}
