/** The C of plain WSL, which has no assembler behind it. */
import type { Block, Expr, Stmt } from "../../../wsl/ast.ts";
import { number, operation, string } from "../../../wsl/build.ts";
import { printTerm } from "../../../wsl/printer.ts";
import { sameTerm } from "../../../wsl/terms.ts";
import { condition, denying } from "../conditions.ts";
import { define, functionScope, functionText, mainProgram, neededFunctions, needing, unitOf } from "../functions.ts";
import { lower, temporaries } from "../lower.ts";
import { Namer, words } from "../names.ts";
import {
  bind,
  type Dialect,
  type Emitted,
  line,
  pointerTo,
  refuse,
  type Scope,
  variableIn,
  writing,
} from "../scope.ts";
import { comments, statements } from "../statements.ts";
import { callOf, layOut, type Part, paragraphs, quoted, remark } from "../text.ts";
import { variablesOf } from "../variables.ts";
import { Expressions, FUNCTIONS, OPERATORS } from "./expressions.ts";
import { type Facts, factsOf } from "./facts.ts";
import { lowerPlain } from "./lower.ts";

/** What runtime/value.h calls things. */
const RESERVED: ReadonlySet<string> = new Set([
  ...Object.values(OPERATORS),
  ...Object.values(FUNCTIONS),
  ...words(`Kind UNSET INTEGER STRING LIST TABLE Value NO_VALUE Mapper Combiner num big str list_of list empty_list
    negative same collate larger smaller item segment range rest as_string index_of with_item with_segment lookup
    with_entry for_each_entry set_item set_entry shared map reduce filter split put print fail stop_run`),
]);

function assignment(scope: Scope, code: Expressions, target: Expr, value: Expr): string {
  const named = (place: Expr) => (place.kind === "variable" ? variableIn(scope, place.name) : undefined);
  const whole = named(target);
  if (whole) {
    // Adding to the end of a variable's own list shares it with nothing.
    const appends = value.kind === "operation" && value.operator === "++" && sameTerm(value.args[0] as Expr, target);
    const text = appends ? code.all(value.args, true).reduce((x, y) => callOf("concat", x, y)) : code.value(value);
    return `${writing(whole)} = ${text}`;
  }
  const owner = "base" in target && named(target.base);
  if (owner && target.kind === "element")
    return callOf("set_item", pointerTo(owner), ...code.all([target.index, value]));
  if (owner && target.kind === "lookup") return callOf("set_entry", pointerTo(owner), ...code.all([target.key, value]));
  return replacing(scope, code, target, value);
}

/** Assigns to a variable the whole of it, with one part replaced. */
function replacing(scope: Scope, code: Expressions, place: Expr, value: Expr): string {
  const steps: [name: string, operands: Expr[]][] = [];
  let target = place;
  for (; "base" in target; target = target.base) steps.push(replacement(target));
  const root = (target.kind === "variable" && variableIn(scope, target.name)) || refuse("this cannot be assigned to");
  // This only checks that the order of all the operands cannot matter.
  const [first = ""] = code.all([value, place]);
  return `${writing(root)} = ${steps.reduce((part, [name, operands]) => callOf(name, ...code.all(operands), part), first)}`;
}

function replacement(place: Extract<Expr, { base: Expr }>): [name: string, operands: Expr[]] {
  const { base } = place;
  const upTo = (start: Expr, end: Expr): Expr[] => [base, start, operation("+", operation("-", end, start), number(1))];
  switch (place.kind) {
    case "element":
      return ["with_item", [base, place.index]];
    case "lookup":
      return ["with_entry", [base, place.key]];
    case "segment":
      return ["with_segment", [base, place.start, place.length]];
    case "range":
      return ["with_segment", upTo(place.start, place.end)];
    case "rest":
      return ["with_segment", upTo(place.start, { kind: "builtin", name: "LENGTH", args: [base] })];
    case "field":
      return refuse("plain WSL has no records");
  }
}

function statement(scope: Scope, code: Expressions, stmt: Stmt): Part {
  switch (stmt.kind) {
    case "print": {
      const parts = code.all(stmt.args.length > 0 ? stmt.args : [string("")]);
      const name = stmt.form === "ERROR" ? "fail" : "put";
      return line(
        scope,
        `${stmt.form === "PRINT" ? callOf("print", ...parts) : callOf(name, callOf("list", ...parts))};`,
      );
    }
    case "assert": {
      const message = quoted(`the assertion {${printTerm(stmt.test).replace(/\s+/g, " ")}} does not hold`);
      return line(scope, `if (${denying(condition(scope, stmt.test)).text}) stop_run("%s", ${message});`);
    }
    case "maphash": {
      const callee = scope.definitions.get(`proc ${stmt.name}`);
      const takesPair =
        callee?.definition?.kind === "proc" &&
        callee.definition.parameters.length === 2 &&
        callee.definition.results.length === 0;
      if (!takesPair) return refuse(`there is no procedure ${stmt.name} of a key and a value`);
      return line(scope, `${callOf("for_each_entry", code.value(stmt.table), needing(scope, callee))};`);
    }
    case "spec":
      return refuse("this SPEC cannot be run: nothing confines its new values to a list or a range");
    case "join":
      return refuse("JOIN cannot be run: it specifies a program, and is not one");
    default:
      return refuse("an external procedure is only for a lifted program");
  }
}

function dialectOf(facts: Facts): Dialect {
  const codeIn = (scope: Scope): Expressions => new Expressions(scope, facts);
  return {
    typeOf: () => "Value",
    blank: () => "NO_VALUE",
    value: (scope, expr) => codeIn(scope).value(expr),
    assignment: (scope, target, value) => assignment(scope, codeIn(scope), target, value),
    test: (scope, test) => codeIn(scope).test(test),
    statement: (scope, stmt) => statement(scope, codeIn(scope), stmt),
  };
}

/** `name` is the stem of the file. */
export function emitPlainC(source: Block, name: string): Emitted {
  const fresh = temporaries();
  const program = lower(lowerPlain(source, fresh), fresh);
  const { shared, free } = variablesOf(program);
  const unit = unitOf(dialectOf(factsOf(program, shared)), new Namer(RESERVED), shared);
  const { run, body, definitions } = mainProgram(program);
  const scope = define(functionScope({ unit, definitions: new Map() }, undefined), definitions);
  const locals = [...free]
    .filter((it) => !shared.has(it))
    .map((it) => ({ name: it, value: () => "NO_VALUE", isIdle: true }));
  const { inner, before } = bind(scope, locals, { body });
  const main = functionText("int main(void)", [before, statements(inner, body), "return 0;"]);
  const { statics, prototypes, functions } = neededFunctions(unit);
  const heading = remark(`${name}, translated from WSL by Unspool. The numbers after // are lines of the source.`);
  const parts = paragraphs([
    heading,
    comments(run),
    '#include "runtime/value.h"',
    statics,
    prototypes,
    main,
    ...functions,
  ]);
  return { ...layOut(parts), findings: unit.findings };
}
