/** Compiles the list algebra, and those quantifiers and sets whose variables run over something finite. */
import type { Builtin, Condition, Expr, Of, Operator, Relation, Term } from "../ast.ts";
import { number, operation, variable } from "../build.ts";
import { BUILTINS, OPERATOR_LEVEL, OPPOSITE } from "../syntax/words.ts";
import { forEachTerm, isCondition, someTerm } from "../terms.ts";
import type { Value } from "./environment.ts";
import { compileCondition, compileExpr } from "./expressions.ts";
import { type Scope, withLocals } from "./unit.ts";
import * as values from "./values.ts";
import { VOCABULARY } from "./vocabulary.ts";

const IDENTITIES = new Map<string, Value>([
  ["+", 0],
  ["*", 1],
  ["\\/", []],
]);

const listOf = (scope: Scope, expr: Expr): string => scope.unit.call(values.list, compileExpr(scope, expr).js);

/** A JavaScript function for the operator or function that a string names. */
export function lambda(scope: Scope, name: string, arity: number, sort: "value" | "test" = "value"): string {
  const parameters = Array.from({ length: arity }, () => scope.unit.fresh("x"));
  // No variable of the user's has a blank in its name.
  const names = parameters.map((js) => ` ${js}`);
  const inner = withLocals(
    scope,
    names,
    parameters.map((js) => ({ js })),
  );
  const args = names.map(variable);
  const term: Term =
    sort === "test"
      ? { kind: "ask", name: name.replace(/\?$/, ""), args }
      : application(name, args, scope.definitions.has(`funct ${name}`));
  return `(${parameters}) => ${isCondition(term) ? compileCondition(inner, term) : compileExpr(inner, term).js}`;
}

/** What the name in a MAP or a REDUCE stands for. */
export function application(name: string, args: readonly Expr[], isDefined: boolean): Expr {
  if (Object.hasOwn(OPERATOR_LEVEL, name) && args.length === 2) return operation(name as Operator, ...args);
  const arity = Object.hasOwn(BUILTINS, name) && BUILTINS[name as Builtin];
  if (arity && args.length >= arity[0] && args.length <= arity[1])
    return { kind: "builtin", name: name as Builtin, args };
  return { kind: isDefined || VOCABULARY.has(name) ? "apply" : "external", name, args };
}

export function compileReduce(scope: Scope, { name, list }: Of<"reduce">): string {
  const { unit } = scope;
  if (name === "++") return unit.call(values.flatten, listOf(scope, list));
  return unit.call(
    values.reduce,
    listOf(scope, list),
    lambda(scope, name, 2),
    unit.constant(name),
    unit.constant(IDENTITIES.get(name)),
  );
}

/** The predefined functions. A function is given by its name, as a string; further arguments of `filter` go to its test. */
export function compileListAlgebra(scope: Scope, { kind, name, args }: Of<"apply" | "ask">): string | undefined {
  const entry = kind === "apply" ? VOCABULARY.get(name) : undefined;
  if (!entry || (name === "filter" ? args.length < 2 : args.length !== entry.parameters.length)) return undefined;
  const operands: string[] = [];
  for (const [at, operand] of args.entries()) {
    const parameter = entry.parameters[at] ?? "value";
    if (parameter === "value") operands.push(compileExpr(scope, operand).js);
    else if (operand.kind !== "string") return undefined;
    else {
      const defined = scope.definitions.get(`funct ${operand.value}`)?.definition.parameters.length;
      const arity = name === "filter" ? args.length - 1 : name === "fold" ? defined : parameter.arity;
      operands.push(lambda(scope, operand.value, arity ?? parameter.arity, parameter.sort));
    }
  }
  return scope.unit.call(entry.run, ...operands);
}

const MIRRORED: Partial<Record<Relation, Relation>> = { "=": "=", "<": ">", ">": "<", "<=": ">=", ">=": "<=" };

/** The relations that must hold if the test comes out as `holds`, each both ways round where it can be turned. */
export function implied(test: Condition, holds: boolean): readonly Of<"relation">[] {
  if (test.kind === "not") return implied(test.test, !holds);
  if (test.kind === (holds ? "and" : "or")) return (test as Of<"and">).tests.flatMap((part) => implied(part, holds));
  if (test.kind !== "relation") return [];
  const operator = holds ? test.operator : OPPOSITE[test.operator];
  const mirrored = MIRRORED[operator];
  const turned = mirrored ? [{ ...test, operator: mirrored, left: test.right, right: test.left }] : [];
  return [{ ...test, operator }, ...turned];
}

type Confinement = Readonly<{ list: Expr } | { least: Expr; most: Expr }>;

/** All the values that the facts leave to the first name. They may not depend on any of the names. */
export function confinement(facts: readonly Of<"relation">[], names: readonly string[]): Confinement | undefined {
  const isOpen = (term: Term): boolean => term.kind === "variable" && names.includes(term.name);
  const limit = (operator: Relation, adjustment = 0): Expr | undefined => {
    const right = facts.find(
      (fact) =>
        fact.operator === operator &&
        fact.left.kind === "variable" &&
        fact.left.name === names[0] &&
        !someTerm(fact.right, isOpen),
    )?.right;
    return right && adjustment ? operation("+", right, number(adjustment)) : right;
  };
  const [set, only] = [limit("IN"), limit("=")];
  if (set) return { list: set };
  if (only) return { list: { kind: "sequence", items: [only] } };
  const [least, most] = [limit(">=") ?? limit(">", 1), limit("<=") ?? limit("<", -1)];
  return least && most && { least, most };
}

function domain(scope: Scope, facts: readonly Of<"relation">[], names: readonly string[]): string | undefined {
  const found = confinement(facts, names);
  if (!found || "list" in found) return found && listOf(scope, found.list);
  return scope.unit.call(values.integersFrom, compileExpr(scope, found.least).js, compileExpr(scope, found.most).js);
}

/** Calls an array method over the domain of each name in turn. */
export function over(
  scope: Scope,
  names: readonly string[],
  facts: readonly Of<"relation">[],
  method: string,
  body: (inner: Scope) => string,
): string {
  const [name, ...rest] = names;
  if (name === undefined) return body(scope);
  const { unit } = scope;
  const members = domain(scope, facts, names);
  if (!members) return unit.failure(`this cannot be run: nothing confines ${name} to a list or a range of integers`);
  const [js, slot, saved] = [unit.fresh("x"), unit.slot(name), unit.fresh("t")];
  const inner = over(withLocals(scope, [name]), rest, facts, method, body);
  return `${members}.${method}((${js}) => { ${unit.step()}const ${saved} = ${slot}; ${slot} = ${js};
    try { return ${inner}; } finally { ${slot} = ${saved}; } })`;
}

export function compileQuantifier(scope: Scope, { quantifier, bound, test }: Of<"quantifier">): string {
  const names = bound.map((place) =>
    place.kind === "variable" ? place.name : values.fail(`${quantifier} binds only variables`),
  );
  const exists = quantifier === "EXISTS";
  return over(scope, names, implied(test, exists), exists ? "some" : "every", (inner) => compileCondition(inner, test));
}

/** The bound variables of `{e | b}` are taken to be those of `e` that `b` confines. */
export function boundNamesOf(element: Expr, facts: readonly Of<"relation">[]): string[] {
  const names = new Set<string>();
  forEachTerm(element, (term) => {
    if (term.kind === "variable" && confinement(facts, [term.name])) names.add(term.name);
  });
  return [...names];
}

export function compileSet(scope: Scope, { element, test }: Of<"set">): string {
  const facts = implied(test, true);
  const names = boundNamesOf(element, facts);
  if (names.length === 0)
    return scope.unit.failure("this set cannot be listed: its condition confines no variable to a list or a range");
  const member = (inner: Scope): string =>
    `(${compileCondition(inner, test)} ? [${compileExpr(inner, element).js}] : [])`;
  return scope.unit.call(values.toSet, over(scope, names, facts, "flatMap", member));
}
