/** The C of a lifted module. */
import { Lifted } from "../../../analysis/lifted.ts";
import type { Block, Expr, Stmt } from "../../../wsl/ast.ts";
import { variable } from "../../../wsl/build.ts";
import type { Layout } from "../../../wsl/layout.ts";
import { printTerm } from "../../../wsl/printer.ts";
import { condition } from "../conditions.ts";
import { define, functionScope, functionText, mainProgram, neededFunctions, unitOf } from "../functions.ts";
import { lower, temporaries } from "../lower.ts";
import { Namer } from "../names.ts";
import {
  type Binding,
  bind,
  type Dialect,
  type Emitted,
  line,
  reading,
  refuse,
  type Scope,
  type Variable,
  valueFor,
  variableIn,
  writing,
} from "../scope.ts";
import { comments, statements } from "../statements.ts";
import { callOf, commentLines, indented, layOut, type Part, paragraphs, quoted } from "../text.ts";
import { variablesOf } from "../variables.ts";
import { toStorage, toVariable, valueAs } from "./assignments.ts";
import type { Context } from "./context.ts";
import { calledNames, descriptor, moduleSymbol } from "./descriptor.ts";
import { testOf } from "./expressions.ts";
import { firstValues } from "./first-values.ts";
import { RESERVED } from "./runtime-names.ts";
import { service, withIdioms } from "./services.ts";
import { Structs } from "./structs.ts";
import { Types } from "./types.ts";

/** What a module's variables hold on entry, as members of its Linkage. All others hold 0. */
const GIVEN: ReadonlyMap<string, string> = new Map([
  ...["r0", "r1", "r13", "r14", "r15", "entry_point"].map((name) => [name, name] as const),
  ["return_address", "r14"],
  ["result_r0", "r0"],
  ["result_r1", "r1"],
]);

const RETURN_CODE = "return_code";

function dialectOf(types: Types, module: Pick<Context, "lifted" | "structs" | "constant">): Dialect {
  const contextIn = (scope: Scope): Context => ({
    ...module,
    condition: (test) => condition(scope, test),
    variable(name) {
      const code = reading(variableIn(scope, name) ?? refuse(`${name} cannot be used as a value`));
      const value = types.codeOf(name, scope.routine, code.text);
      return value.kind === "integer" ? { ...value, level: code.level } : value;
    },
  });
  return {
    typeOf: (name, routine) => types.typeOf(name, routine),
    blank: (type) => (type === "Buffer" ? "(Buffer){0}" : "0"),
    value(scope, expr, type) {
      return type === "Buffer" && expr.kind === "number" ? this.blank(type) : valueAs(contextIn(scope), expr, type);
    },
    assignment(scope, target, value) {
      const found = target.kind === "variable" ? variableIn(scope, target.name) : undefined;
      return found ? toVariable(contextIn(scope), found, target, value) : toStorage(contextIn(scope), target, value);
    },
    test: (scope, test) => testOf(contextIn(scope), test),
    statement(scope, stmt) {
      if (stmt.kind === "service") return service(scope, contextIn(scope), stmt);
      if (stmt.kind !== "assert") return refuse(`a statement of the kind "${stmt.kind}" is not for a lifted program`);
      return line(
        scope,
        `${callOf("require", condition(scope, stmt.test).text, quoted(printTerm(stmt.test).replace(/\s+/g, " ")))};`,
      );
    },
  };
}

/** A last assignment to the return code becomes the `return` itself. */
function withResult(body: Block): [Block, Expr, Stmt["origin"]] {
  const last = body.at(-1);
  const returns = last?.kind === "assign" && last.target.kind === "variable" && last.target.name === RETURN_CODE;
  return returns ? [body.slice(0, -1), last.value, last.origin] : [body, variable(RETURN_CODE), []];
}

function entryBody(scope: Scope, whole: Block, names: readonly string[]): Part {
  const [body, result, origin] = withResult(whole);
  const bindings = names.map((name): Binding => {
    const given = GIVEN.get(name);
    return { name, value: (type) => (given ? `linkage->${given}` : scope.unit.dialect.blank(type)), isIdle: true };
  });
  const results = names.filter((name) => name === "result_r0" || name === "result_r1");
  const { inner, before, after } = bind(scope, bindings, { body, after: [result, ...results.map(variable)] });
  const work = statements(inner, body);
  const handedBack = results.map(
    (name) => `linkage->${GIVEN.get(name)} = ${valueFor(inner, variable(name), "int64_t")};`,
  );
  const code = valueFor({ ...inner, origin }, result, "int64_t");
  const held = after.length > 0 ? scope.unit.names.local("code", inner.visible) : undefined;
  const ending = held
    ? [line({ origin }, `int64_t ${held} = ${code};`), after, `return ${held};`]
    : line({ origin }, `return ${code};`);
  const usesLinkage = (): boolean =>
    results.length > 0 || names.some((name) => GIVEN.has(name) && isGiven(variableIn(inner, name)));
  return [() => (usesLinkage() ? [] : "(void)linkage;"), before, work, handedBack, ending];
}

const isGiven = (it: Variable | undefined): boolean => it?.undeclared === undefined && !!(it?.read || it?.written);

/** `name` is the stem of the module's files. */
export function emitC(source: Block, layout: Layout, name: string): Emitted {
  const lifted = Lifted.of(layout);
  const program = withIdioms(lower(source, temporaries()));
  const names = new Namer(new Set([...RESERVED, moduleSymbol(name)]));
  const structs = new Structs(lifted, names);
  const { shared, free } = variablesOf(program);
  const isVariable = (it: string): boolean => !lifted.names.has(it);
  const globals = new Set([...lifted.statics, ...[...shared].filter(isVariable)]);
  const types = new Types(program, globals, { lifted, structs: new Structs(lifted, new Namer()) });
  const constants = new Map<string, string>();
  const constant = (it: string): string =>
    constants.get(it) ?? (constants.set(it, names.claim(it.toUpperCase())).get(it) as string);
  const unit = unitOf(dialectOf(types, { lifted, structs, constant }), names, globals);

  const entry = names.claim(layout.module);
  const { run, body, definitions } = mainProgram(program);
  const scope = define(functionScope({ unit, definitions: new Map() }, undefined), definitions);
  const main = entryBody(scope, body, [...new Set([...free, RETURN_CODE])].filter(isVariable));
  const starts = Object.entries(layout.statics).map(
    ([it, value]) => `${writing(unit.shared.get(it) as Variable)} = ${value};`,
  );
  const { statics, prototypes, functions } = neededFunctions(unit);
  const enumerated = Array.from(constants, ([it, cName]) => `${cName} = ${lifted.constants.get(it)},`);
  const calls = calledNames(program, lifted);

  const parts = paragraphs([
    commentLines([
      `${name}, translated from assembler by Unspool. The numbers after // are lines of the source.`,
      "",
      "The Makefile links modules by these lines:",
      `Entries: ${layout.entries.flatMap(({ name }) => name || []).join(" ")}`,
      `Calls: ${calls.join(" ")}`,
    ]),
    comments(run),
    '#include "runtime/unspool.h"',
    enumerated.length > 0 ? ["enum {", indented(enumerated), "};"] : [],
    ...structs.declarations(),
    statics,
    prototypes,
    functionText(`static int64_t ${entry}(Linkage *linkage)`, main),
    ...functions,
    functionText("static void initialise(void *storage)", ["ws = storage;", starts, firstValues({ lifted, structs })]),
    ...descriptor(lifted, name, entry),
  ]);
  return { ...layOut(parts), findings: unit.findings };
}
