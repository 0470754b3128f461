/**
 * Compiles statements. As in FermaT, locals and parameters are bound dynamically: each name has one slot, whose value
 * is saved on the way into a scope and put back on the way out. So every procedure and action is a plain function.
 */
import type { Arm, Assign, Block, Definition, Expr, Of, Stmt } from "../ast.ts";
import { mergeOrigins, operation } from "../build.ts";
import { printTerm } from "../printer.ts";
import { mapSubterms } from "../terms.ts";
import { compileActions } from "./actions.ts";
import { assignCode, compileAssign, setVariable } from "./assignments.ts";
import { asInteger, type Code, operate } from "./code.ts";
import { RunError, type Value } from "./environment.ts";
import { compileCondition, compileExpr, compileOrUnset } from "./expressions.ts";
import { compileService } from "./externals.ts";
import { compileSpec } from "./specs.ts";
import { type Scope, withLocals } from "./unit.ts";
import { display, fail, list, table } from "./values.ts";

type Placed = Pick<Stmt, "origin">;

/** `last` says that nothing follows the block in its action. An empty block is probed under its owner's lines. */
export function compileBlock(scope: Scope, block: Block, last = false, owner: Placed = { origin: [] }): string {
  const { unit } = scope;
  const probe = unit.environment.probe?.(block.length > 0 ? mergeOrigins(...block) : owner.origin);
  const end = block.findLastIndex((stmt) => stmt.kind !== "comment" && stmt.kind !== "skip");
  const code = block.map((stmt, index) => compileOrRefuse(scope, stmt, last && index >= end));
  return (probe ? `${unit.call(probe)};\n` : "") + code.join("");
}

const atLine = ({ origin }: Placed): string => `line = ${Number(origin[0] ?? 0)}`;

/** A statement that cannot be run is an error only if it is reached. */
function compileOrRefuse(scope: Scope, stmt: Stmt, last: boolean): string {
  if (stmt.kind === "comment" || stmt.kind === "skip") return "";
  try {
    return `${atLine(stmt)}; ${compileStatement(scope, stmt, last)}`;
  } catch (error) {
    if (!(error instanceof RunError)) throw error;
    return `${atLine(stmt)}; ${scope.unit.failure(error.message)};\n`;
  }
}

function compileStatement(scope: Scope, stmt: Exclude<Stmt, { kind: "comment" | "skip" }>, last: boolean): string {
  const { unit } = scope;
  const loop = (inner: string): string => `for (;;) {\n${unit.step()}${atLine(stmt)};\n${inner}}\n`;
  switch (stmt.kind) {
    case "abort":
      return `${unit.failure("the program reached ABORT", "abort")};\n`;
    case "assert":
      return `if (!${compileCondition(scope, stmt.test)}) ${unit.call(() => fail(`the assertion {${printTerm(stmt.test)}} does not hold`, "assertion"))};\n`;
    case "assign":
      return compileAssign(scope, stmt.target, stmt.value);
    case "parallel":
      return compileParallel(scope, stmt.assigns);
    case "if":
      return compileArms(scope, stmt.arms, compileBlock(scope, stmt.otherwise, last, stmt), last);
    case "guardedIf":
      return compileArms(scope, stmt.arms, `${unit.failure("no guard of this D_IF holds", "abort")};`, last);
    case "guardedDo":
      return loop(compileArms(scope, stmt.arms, "break;", false));
    case "while":
      return loop(compileArms(scope, [stmt], "break;", false));
    case "do": {
      const label = unit.fresh("loop");
      return `${label}: ${loop(compileBlock({ ...scope, loops: [...scope.loops, label] }, stmt.body))}`;
    }
    case "exit":
      if (stmt.loops === 0) return "\n";
      return `break ${scope.loops.at(-stmt.loops) ?? fail(`EXIT(${stmt.loops}) is not inside that many DO loops`)};\n`;
    case "for":
      return compileFor(scope, stmt);
    case "forIn": {
      const item = unit.fresh("t");
      const body = bind(scope, [stmt.counter], [{ js: item }], (inner) => compileBlock(inner, stmt.body));
      return `for (const ${item} of ${unit.call(list, compileExpr(scope, stmt.list).js)}) {\n${unit.step()}${body}}\n`;
    }
    case "var":
      return bindLocals(scope, stmt.locals, (inner) => compileBlock(inner, stmt.body));
    case "actions":
      return compileActions(scope, stmt);
    case "call":
      return (
        scope.call?.(stmt.action, { last, nested: scope.nested ?? false }) ??
        fail("this CALL is not in an action system")
      );
    case "where":
      return compileBlock(define(scope, stmt.definitions), stmt.body, last);
    case "invoke":
      return compileInvoke(scope, stmt);
    case "service":
    case "effect":
      return compileService(scope, stmt);
    case "spec":
      return compileSpec(scope, stmt);
    case "join":
      return fail("JOIN cannot be run: it specifies a program, and is not one");
    case "push":
      return compileAssign(scope, stmt.stack, operation("++", { kind: "sequence", items: [stmt.value] }, stmt.stack));
    case "pop": {
      const part = (name: "HEAD" | "TAIL"): Expr => ({ kind: "builtin", name, args: [stmt.stack] });
      return compileParallel(scope, [
        { target: stmt.target, value: part("HEAD") },
        { target: stmt.stack, value: part("TAIL") },
      ]);
    }
    case "print":
      return compilePrint(scope, stmt);
    case "maphash": {
      const pairs = `[...${unit.call(table, compileExpr(scope, stmt.table).js)}.entries.values()]`;
      return `for (const pair of ${pairs}) ${procedure(scope, stmt.name, 2, 0)}(...pair);\n`;
    }
  }
}

/** Arms follow one another, not nested, since an engine's parser recurses on a long chain of `else if`. */
function compileArms(scope: Scope, arms: readonly Arm[], otherwise: string, last: boolean): string {
  const label = scope.unit.fresh("arms");
  const tried = arms.map(
    ({ test, body }) =>
      `if (${compileCondition(scope, test)}) {\n${compileBlock(scope, body, last)}break ${label}; }\n`,
  );
  return `${label}: {\n${tried.join("")}${otherwise}}\n`;
}

/** Evaluates values into constants, and gives `use` the codes that name them. */
function holding(scope: Scope, codes: readonly Code[], use: (held: readonly Code[]) => string): string {
  const held = codes.map((code) => ({ ...code, js: scope.unit.fresh("t") }));
  return `{\n${held.map(({ js }, index) => `const ${js} = ${codes[index]?.js};\n`).join("")}${use(held)}}\n`;
}

/** Every value and every subscript is evaluated before anything is assigned. */
function compileParallel(scope: Scope, assigns: readonly Assign[]): string {
  const names: string[] = [];
  const codes: Code[] = [];
  const early = (expr: Expr): Expr => {
    if (expr.kind === "number") return expr;
    const name = ` ${scope.unit.fresh("early")}`;
    names.push(name);
    codes.push(compileExpr(scope, expr));
    return { kind: "variable", name };
  };
  const fixed = (place: Expr): Expr =>
    mapSubterms(place, (part) => ("base" in place && part === place.base ? fixed(place.base) : early(part as Expr)));
  const steps = assigns.map(({ target, value }) => ({ value: early(value), target: fixed(target) }));
  return holding(scope, codes, (held) => {
    const inner = withLocals(scope, names, held);
    return steps.map(({ target, value }) => assignCode(inner, target, compileExpr(inner, value))).join("");
  });
}

/** Runs a body with some names bound to new values. */
function bind(scope: Scope, names: readonly string[], codes: readonly Code[], body: (inner: Scope) => string): string {
  const { unit } = scope;
  const slots = names.map((name) => unit.slot(name));
  return holding(scope, [...codes, ...slots.map((js) => ({ js }))], (held) => {
    const enter = names.map((name, index) => setVariable(unit, name, held[index] as Code));
    const leave = slots.map((slot, index) => `${slot} = ${held[names.length + index]?.js};`);
    return `${enter.join("")}try {\n${body(withLocals(scope, names))}} finally { ${leave.join(" ")} }\n`;
  });
}

function bindLocals(scope: Scope, locals: readonly Assign[], body: (inner: Scope) => string): string {
  const names = locals.map(({ target }) =>
    target.kind === "variable" ? target.name : fail("a local must be a plain variable"),
  );
  return bind(
    scope,
    names,
    locals.map(({ value }) => compileExpr(scope, value)),
    body,
  );
}

/** The limit and the step are evaluated once. A negative step counts down. */
function compileFor(scope: Scope, stmt: Of<"for">): string {
  const { unit } = scope;
  const limits = [stmt.start, stmt.end, stmt.step].map(
    (expr): Code => ({ js: asInteger(unit, compileExpr(scope, expr)), type: "integer" }),
  );
  return holding(scope, limits, (held) => {
    const [start, end, step] = held as readonly [Code, Code, Code];
    const counter: Code = { js: unit.slot(stmt.counter) };
    return bind(scope, [stmt.counter], [start], (inner) => {
      const next = setVariable(unit, stmt.counter, operate(unit, "+", counter, step));
      const test = `${step.js} < 0 ? ${counter.js} >= ${end.js} : ${counter.js} <= ${end.js}`;
      return `while (${test}) {\n${unit.step()}${compileBlock(inner, stmt.body)}${next}}\n`;
    });
  });
}

function define(scope: Scope, definitions: readonly Definition[]): Scope {
  const { unit } = scope;
  const named = definitions.map((definition) => ({ js: unit.fresh("f"), definition }));
  const visible = new Map(scope.definitions);
  for (const entry of named) visible.set(`${entry.definition.kind} ${entry.definition.name}`, entry);
  for (const { js, definition } of named) {
    const names = [...definition.parameters, ...(definition.kind === "proc" ? definition.results : [])];
    const given = names.map(() => ({ js: unit.fresh("x") }));
    const outer: Scope = { unit, definitions: visible, locals: scope.locals, loops: [] };
    const body = bind(outer, names, given, (inner) => compileDefinition(inner, definition));
    unit.functions.push(`function ${js}(${given.map((code) => code.js)}) {\n${unit.step()}${body}}`);
  }
  return { ...scope, definitions: visible };
}

/** A procedure returns the last values of its VAR parameters. A function leaves the line as its caller's. */
function compileDefinition(scope: Scope, definition: Definition): string {
  if (definition.kind === "proc") {
    const results = definition.results.map((name) => compileOrUnset(scope, { kind: "variable", name }));
    return `${compileBlock(scope, definition.body)}${results.length > 0 ? `return [${results}];` : ""}\n`;
  }
  const body = bindLocals(scope, definition.locals, (inner) => {
    const result =
      definition.kind === "funct"
        ? compileExpr(inner, definition.result).js
        : compileCondition(inner, definition.result);
    const statements = definition.body.length > 0 ? compileBlock(inner, definition.body) : "";
    return `${statements}${atLine(definition)}; const result = ${result}; line = caller; return result;\n`;
  });
  return `const caller = line; ${atLine(definition)};\n${body}`;
}

function procedure(scope: Scope, name: string, parameters: number, results: number): string {
  const found = scope.definitions.get(`proc ${name}`);
  if (found?.definition.kind !== "proc") return fail(`there is no procedure called ${name}`);
  const wanted = [found.definition.parameters.length, found.definition.results.length];
  if (wanted[0] === parameters && wanted[1] === results) return found.js;
  return fail(`${name} takes ${wanted[0]} arguments and ${wanted[1]} VAR arguments, not ${parameters} and ${results}`);
}

function compileInvoke(scope: Scope, stmt: Of<"invoke">): string {
  const { name, args, results } = stmt;
  const given = [
    ...args.map((arg) => compileExpr(scope, arg).js),
    ...results.map((place) => compileOrUnset(scope, place)),
  ];
  const js = `${procedure(scope, name, args.length, results.length)}(${given})`;
  if (results.length === 0) return `${js};\n`;
  return holding(
    scope,
    [{ js }],
    ([last]) =>
      `${atLine(stmt)};\n${results.map((place, index) => assignCode(scope, place, { js: `${last?.js}[${index}]` })).join("")}`,
  );
}

function compilePrint(scope: Scope, { form, args }: Of<"print">): string {
  const { write } = scope.unit.environment;
  const emit = (parts: readonly Value[]): void => {
    const text = parts.map(display).join("");
    if (form === "ERROR") fail(text);
    write?.(form === "PRINT" ? `${text}\n` : text);
  };
  return `${scope.unit.call(emit, `[${args.map((arg) => compileExpr(scope, arg).js)}]`)};\n`;
}
