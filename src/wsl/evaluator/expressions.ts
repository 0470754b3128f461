/** Compiles expressions and conditions. */
import type { Condition, Expr, Of } from "../ast.ts";
import { digitsOfLiteral, fromHex } from "../hex.ts";
import { subterms } from "../terms.ts";
import { type Code, literal, numeral, operate, ranged, WORD } from "./code.ts";
import { compareDirectly, compileExternal } from "./externals.ts";
import { compileListAlgebra, compileQuantifier, compileReduce, compileSet, lambda } from "./lists.ts";
import { addressOf, isAllStorage, locate, readPlace } from "./places.ts";
import type { Scope } from "./unit.ts";
import * as values from "./values.ts";

const COMPARISONS = { "=": "===", "<>": "!==", "<": "<", "<=": "<=", ">": ">", ">=": ">=" } as const;

/** The built-in functions whose result cannot share the list that they are given. */
const LOOKS_ONLY: ReadonlySet<string> = new Set(["LENGTH", "HEAD", "LAST", "EMPTY?"]);

export function compileExpr(scope: Scope, expr: Expr): Code {
  const { unit } = scope;
  const place = locate(scope, expr);
  if (place) return readPlace(unit, place);
  const all = (exprs: readonly Expr[]): string[] => exprs.map((part) => compileExpr(scope, part).js);
  switch (expr.kind) {
    case "number":
      return literal(unit, expr.value);
    case "string":
      return literal(unit, bytesOf(scope, expr.value));
    case "variable":
      return shared(scope, expr.name, readVariable(scope, expr));
    case "element":
    case "segment":
    case "range":
    case "rest":
    case "lookup": {
      const rest = all(subterms(expr).slice(1) as Expr[]);
      return { js: unit.call(values.SELECTIONS[expr.kind], compileInPlace(scope, expr.base).js, ...rest) };
    }
    case "field":
      return { js: unit.call(values.field, compileExpr(scope, expr.base).js, unit.constant(expr.name)) };
    case "memory":
      return { js: unit.failure("this program has no storage for @[...] to address") };
    case "primed":
      return scope.locals.get(`${expr.name}'`) ?? { js: unit.failure(`${expr.name}' has no value here`) };
    case "negate":
      return operate(unit, "-", numeral(0), compileExpr(scope, expr.operand));
    case "operation":
      return expr.args.map((arg) => compileExpr(scope, arg)).reduce((x, y) => operate(unit, expr.operator, x, y));
    case "builtin": {
      const addressed = expr.name === "ADDRESS_OF" && expr.args[0] && locate(scope, expr.args[0]);
      return addressed
        ? addressOf(unit, addressed)
        : { js: callBuiltin(scope, values.BUILTIN_FUNCTIONS[expr.name], expr) };
    }
    case "sequence":
      return { js: `[${all(expr.items)}]` };
    case "set":
      return { js: compileSet(scope, expr) };
    case "choice":
      return compileChoice(scope, expr);
    case "apply":
      return { js: callFunction(scope, expr) };
    case "external":
      return compileExternal(scope, expr);
    case "map":
      return { js: `${unit.call(values.list, ...all([expr.list]))}.map(${lambda(scope, expr.name, 1)})` };
    case "reduce":
      return { js: compileReduce(scope, expr) };
  }
}

function bytesOf({ unit }: Scope, text: string): string {
  const { storage } = unit.environment;
  if (!storage) return text;
  const digits = digitsOfLiteral(text);
  return digits === undefined ? storage.encode(text) : fromHex(digits);
}

export function namedConstant({ unit, locals }: Scope, name: string): Code | undefined {
  const constants = unit.environment.storage?.module?.layout.constants;
  return constants && !locals.has(name) && Object.hasOwn(constants, name)
    ? numeral(Number(constants[name]))
    : undefined;
}

function readVariable(scope: Scope, variable: Of<"variable">): Code {
  const { unit } = scope;
  const { name } = variable;
  const fixed = scope.locals.get(name) ?? namedConstant(scope, name);
  if (fixed) return fixed;
  if (isAllStorage(scope, variable)) return { js: unit.failure("the whole of storage cannot be used as a value") };
  if (unit.isRegister(name)) return ranged(unit.slot(name), WORD);
  if (unit.environment.storage) return { js: unit.slot(name) };
  return { js: `(${unit.slot(name)} ?? ${unit.failure(`${name} has no value`)})` };
}

/** Once a variable's value may be kept elsewhere, it must be copied before it is next changed in place. */
function shared({ unit }: Scope, name: string, code: Code): Code {
  return unit.updatedInPlace.has(name) ? { js: `(${unit.owner(name)} = 0, ${code.js})` } : code;
}

/** A value that is looked into, and not kept. */
export function compileInPlace(scope: Scope, expr: Expr): Code {
  return expr.kind === "variable" && !locate(scope, expr) ? readVariable(scope, expr) : compileExpr(scope, expr);
}

/** The first value of a VAR argument, which may well not have been set yet. */
export function compileOrUnset(scope: Scope, expr: Expr): string {
  if (expr.kind !== "variable" || scope.unit.environment.storage) return compileExpr(scope, expr).js;
  return shared(scope, expr.name, { js: scope.unit.slot(expr.name) }).js;
}

function callBuiltin(
  scope: Scope,
  run: (...args: never[]) => unknown,
  { name, args }: Of<"builtin" | "predicate">,
): string {
  const compile = LOOKS_ONLY.has(name) ? compileInPlace : compileExpr;
  return scope.unit.call(run, ...args.map((arg) => compile(scope, arg).js));
}

function compileChoice(scope: Scope, { test, ifTrue, ifFalse }: Of<"choice">): Code {
  const [yes, no] = [compileExpr(scope, ifTrue), compileExpr(scope, ifFalse)];
  const js = `(${compileCondition(scope, test)} ? ${yes.js} : ${no.js})`;
  if (yes.range && no.range)
    return ranged(js, [Math.min(yes.range[0], no.range[0]), Math.max(yes.range[1], no.range[1])]);
  return yes.type === no.type ? { js, type: yes.type } : { js };
}

function callFunction(scope: Scope, call: Of<"apply" | "ask">): string {
  const { name, args } = call;
  const found = scope.definitions.get(`${call.kind === "apply" ? "funct" : "bfunct"} ${name}`);
  if (!found) return compileListAlgebra(scope, call) ?? scope.unit.failure(`there is no function called ${name}`);
  const count = found.definition.parameters.length;
  if (count !== args.length) return scope.unit.failure(`${name} takes ${count} arguments, not ${args.length}`);
  return `${found.js}(${args.map((arg) => compileExpr(scope, arg).js)})`;
}

export function compileCondition(scope: Scope, test: Condition): string {
  switch (test.kind) {
    case "truth":
      return test.value ? "true" : "false";
    case "relation":
      return compileRelation(scope, test);
    case "not":
      return `(!${compileCondition(scope, test.test)})`;
    case "and":
    case "or": {
      const parts = test.tests.map((part) => compileCondition(scope, part));
      return `(${parts.join(test.kind === "and" ? " && " : " || ") || test.kind === "and"})`;
    }
    case "predicate":
      return callBuiltin(scope, values.PREDICATE_TESTS[test.name], test);
    case "quantifier":
      return compileQuantifier(scope, test);
    case "ask":
      return callFunction(scope, test);
    case "externalTest":
      return compileExternal(scope, test).js;
  }
}

function compileRelation(scope: Scope, { operator, left, right }: Of<"relation">): string {
  const { unit } = scope;
  const direct = operator !== "IN" && operator !== "NOTIN" && compareDirectly(scope, left, right);
  if (direct) return `(${direct} ${COMPARISONS[operator]} 0)`;
  const [x, y] = [compileInPlace(scope, left), compileInPlace(scope, right)];
  if (operator === "IN" || operator === "NOTIN")
    return `(${operator === "IN" ? "" : "!"}${unit.call(values.member, x.js, y.js)})`;
  const isEquality = operator === "=" || operator === "<>";
  if (isEquality ? x.type || y.type : x.type && x.type === y.type) return `(${x.js} ${COMPARISONS[operator]} ${y.js})`;
  if (isEquality) return `(${unit.call(values.equal, x.js, y.js)} ${COMPARISONS[operator]} true)`;
  return `(${unit.call(values.order, x.js, y.js)} ${COMPARISONS[operator]} 0)`;
}
