/** A function of C for each procedure and function that the program calls. */
import type { Block, Definition, Of } from "../../wsl/ast.ts";
import { variable } from "../../wsl/build.ts";
import { condition } from "./conditions.ts";
import { Namer } from "./names.ts";
import {
  type Binding,
  bind,
  bindingOf,
  type CFunction,
  type Dialect,
  line,
  type Routine,
  reading,
  type Scope,
  silencing,
  type Unit,
  valueFor,
  withLocal,
} from "./scope.ts";
import { comments, functionBody, leadingComments, statements } from "./statements.ts";
import { indented, type Part } from "./text.ts";
import { namesOf, parametersOf } from "./variables.ts";

export function unitOf(dialect: Dialect, names: Namer, sharedNames: Iterable<string>): Unit {
  const shared = new Map(
    Array.from(sharedNames, (name) => [name, { name: names.claim(name), type: dialect.typeOf(name, undefined) }]),
  );
  return { dialect, names, shared, needed: new Set(), findings: [] };
}

/** The scope at the start of a function. */
export function functionScope(outer: Pick<Scope, "unit" | "definitions">, routine: Routine): Scope {
  const { unit, definitions } = outer;
  const nothing = { variables: new Map(), visible: new Set<string>(), restores: [], exits: [] };
  return { unit, definitions, routine, origin: [], labels: new Namer(), ...nothing };
}

/** Gives its name, and sees that it will be written. */
export function needing({ unit }: Scope, callee: CFunction): string {
  unit.needed.add(callee);
  return callee.name;
}

export function define(scope: Scope, definitions: readonly Definition[]): Scope {
  const visible = new Map(scope.definitions);
  const inner = { ...scope, definitions: visible };
  for (const definition of definitions) {
    const name = scope.unit.names.claim(definition.name);
    const write = () => writeDefinition(functionScope(inner, definition), definition, name);
    visible.set(`${definition.kind} ${definition.name}`, { name, origin: definition.origin, definition, write });
  }
  return inner;
}

function writeDefinition(start: Scope, definition: Definition, name: string): ReturnType<CFunction["write"]> {
  const { dialect, shared } = start.unit;
  const [run, body] = leadingComments(definition.body);
  const [declared, silenced, bindings, results]: [string[], Part[], Binding[], string[]] = [[], [], [], []];
  let scope = start;
  for (const [index, parameter] of parametersOf(definition).entries()) {
    const isPointer = index >= definition.parameters.length;
    const global = shared.get(parameter);
    const [next, local] = withLocal(scope, parameter, { isPointer }, global ? `given_${parameter}` : parameter);
    scope = next;
    declared.push(`${local.type} ${isPointer ? "*" : ""}${local.name}`);
    silenced.push(() => (isPointer && local.written ? [] : silencing(local)));
    if (global) bindings.push({ name: parameter, value: () => reading(local).text, isIdle: true });
    if (global && isPointer) results.push(`*${local.name} = ${global.name};`);
  }
  const { inner, before, after } = bind(scope, bindings, { body });
  const type =
    definition.kind === "proc" ? "void" : definition.kind === "bfunct" ? "bool" : dialect.typeOf("", definition);
  const rest =
    definition.kind === "proc"
      ? [functionBody(inner, body), results, after]
      : valueBody(inner, { ...definition, body }, type);
  return {
    comment: comments(run),
    heading: `static ${type} ${name}(${declared.join(", ") || "void"})`,
    body: [silenced, before, rest],
  };
}

function valueBody(outer: Scope, definition: Exclude<Definition, { kind: "proc" }>, type: string): Part {
  const { locals, body, result, origin } = definition;
  const scope = { ...outer, origin };
  const bindings = namesOf(locals).map((name, index) => bindingOf(scope, name, locals[index]?.value ?? variable(name)));
  const { inner, before } = bind(scope, bindings, { body, after: [result] });
  const work = statements(inner, body);
  const value =
    definition.kind === "funct" ? valueFor(inner, definition.result, type) : condition(inner, definition.result).text;
  if (inner.restores.length === 0) return [before, work, line(scope, `return ${value};`)];
  const name = scope.unit.names.local("result", inner.visible);
  return [before, work, line(scope, `${type} ${name} = ${value};`), inner.restores.toReversed(), `return ${name};`];
}

/** Takes apart the usual shape of a program: comments, then a body with its procedures. */
export function mainProgram(
  program: Block,
): Readonly<{ run: readonly Of<"comment">[]; body: Block; definitions: readonly Definition[] }> {
  const [run, rest] = leadingComments(program);
  const [only] = rest;
  const hasProcedures = only?.kind === "where" && rest.length === 1;
  return { run, body: hasProcedures ? only.body : rest, definitions: hasProcedures ? only.definitions : [] };
}

export const functionText = (heading: Part, body: Part): Part => [heading, "{", indented(body), "}"];

/** Writes all that are needed, which may come to need others. They stand in the order of the source. */
export function neededFunctions(unit: Unit): Readonly<Record<"statics" | "prototypes" | "functions", Part[]>> {
  const written: (ReturnType<CFunction["write"]> & Pick<CFunction, "origin">)[] = [];
  for (const { write, origin } of unit.needed) written.push({ ...write(), origin });
  written.sort((a, b) => (a.origin[0] ?? 0) - (b.origin[0] ?? 0));
  return {
    statics: [...unit.shared.values()]
      .filter(({ read, written }) => read || written)
      .map(({ type, name }) => `static ${type} ${name};`),
    prototypes: written.map(({ heading }) => `${heading};`),
    functions: written.map(({ comment, heading, body, origin }) => [
      comment,
      functionText({ text: heading, origin: origin.slice(0, 1) }, body),
    ]),
  };
}
