/** Compiles the statements that declare, set and branch, each once, to functions of a scope. */
import type { Written } from "../source/cards.ts";
import { arithmetic, character, logical, nameOf, substitute } from "./evaluate.ts";
import { Fault } from "./fault.ts";
import type { Value } from "./functions.ts";
import type { Scope, SetType } from "./scope.ts";
import { oncePerStatement } from "./script.ts";
import { type Expression, Parser, parseTemplate } from "./syntax.ts";

/** Gives the sequence symbol to branch to, if any. */
type Action = (scope: Scope) => string | undefined;

const EVALUATORS: Readonly<Record<SetType, (expression: Expression, scope: Scope) => Value>> = {
  A: arithmetic,
  B: (expression, scope) => Number(logical(expression, scope)),
  C: character,
};

/** Reads a list to the end of the operands; a trailing comma is allowed. */
function listOf<T>(parser: Parser, item: () => T): T[] {
  const items = [item()];
  while (parser.accept(",") && !parser.atEnd()) items.push(item());
  parser.expectEnd();
  return items;
}

function declaration(type: SetType, global: boolean, { operands }: Written): Action {
  const parser = new Parser(operands);
  const variables = listOf(parser, () => parser.variable());
  return (scope) => {
    for (const variable of variables)
      scope.declare(nameOf(variable, scope), type, variable.subscripts.length > 0, global);
    return undefined;
  };
}

/** Compiles the name field of SETx or AREAD. Further values go to the following elements. */
export const setterOf = oncePerStatement(({ label }) => {
  if (!label.startsWith("&")) throw new Fault("bad-expression", "the name field must hold a SET symbol");
  const target = new Parser(label).variable();
  const [subscript] = target.subscripts;
  return (scope: Scope, type: SetType, values: readonly (Value | undefined)[]): void => {
    const name = nameOf(target, scope);
    const first = subscript && arithmetic(subscript, scope);
    if (first === undefined && values.length > 1) throw new Fault("bad-subscript", `&${name} takes only one value`);
    for (const [offset, value] of values.entries())
      if (value !== undefined) scope.assign(name, type, first === undefined ? first : first + offset, value);
  };
});

function assignment(type: SetType, statement: Written): Action {
  const set = setterOf(statement);
  const parser = new Parser(statement.operands);
  const operands = listOf(parser, () => (parser.isAt(",") ? undefined : parser.expression()));
  const evaluate = EVALUATORS[type];
  return (scope) => {
    const values = operands.map((operand) => operand && evaluate(operand, scope));
    set(scope, type, values);
    return undefined;
  };
}

function sequenceSymbol(parser: Parser): string {
  parser.expect(".");
  return `.${parser.word()}`;
}

/** AIF (condition).A,(condition).B */
function conditionalBranch({ operands }: Written): Action {
  const parser = new Parser(operands);
  const branches = listOf(parser, () => ({ condition: parser.parenthesised(), target: sequenceSymbol(parser) }));
  return (scope) => branches.find(({ condition }) => logical(condition, scope))?.target;
}

/** AGO .A, or AGO (index).A,.B */
function branch({ operands }: Written): Action {
  if (!operands.startsWith("(")) {
    const target = parseTemplate(operands.toUpperCase());
    return (scope) => substitute(target, scope).toUpperCase();
  }
  const parser = new Parser(operands);
  const index = parser.parenthesised();
  const targets = listOf(parser, () => sequenceSymbol(parser));
  return (scope) => targets[arithmetic(index, scope) - 1];
}

type Compiler = (statement: Written) => Action;

const compilers: [string, Compiler][] = [
  ["AIF", conditionalBranch],
  ["AIFB", conditionalBranch],
  ["AGO", branch],
  ["AGOB", branch],
  ...(["A", "B", "C"] as const).flatMap((type): [string, Compiler][] => [
    [`LCL${type}`, (statement) => declaration(type, false, statement)],
    [`GBL${type}`, (statement) => declaration(type, true, statement)],
    [`SET${type}`, (statement) => assignment(type, statement)],
  ]),
];

export const CONDITIONALS: ReadonlyMap<string, Compiler> = new Map(
  compilers.map(([operation, compile]) => [operation, oncePerStatement(compile)]),
);
