/**
 * A lifted program between recovering its procedures and structuring them: a flow graph for each routine. A
 * procedure's variables are all its own, so only storage, statics, parameters and results connect it to others.
 * Results are never read on entry.
 */

import type { Block, Definition, Of, Origin, Stmt } from "../../wsl/ast.ts";
import { assign, number, variable } from "../../wsl/build.ts";
import { components } from "../components.ts";
import type { Lifted } from "../lifted.ts";
import { namesFields } from "../storage.ts";
import { effectsOf } from "./effects.ts";
import { graphOf } from "./from-wsl.ts";
import { compacted, type FlowNode } from "./graph.ts";
import { Liveness } from "./liveness.ts";
import { actionsOf } from "./to-actions.ts";

export type Routine = {
  name: string;
  parameters: readonly string[];
  results: readonly string[];
  /** In order, as `compacted` gives them. */
  nodes: FlowNode[];
  origin: Origin;
};

export type Routines = Readonly<{
  /** The comments that stand before the program. */
  preface: Block;
  main: Routine;
  procedures: Map<string, Routine>;
}>;

/** What the caller of a module sees of its variables. */
export const MODULE_RESULTS: readonly string[] = ["return_code", "result_r0", "result_r1"];

export const allRoutines = ({ main, procedures }: Routines): Routine[] => [main, ...procedures.values()];

export function tidyGraph(routine: Routine): void {
  routine.nodes = compacted(routine.nodes[0] as FlowNode);
}

export function callsIn(routine: Routine): Of<"invoke">[] {
  return routine.nodes.flatMap(({ body }) => body.filter((statement) => statement.kind === "invoke"));
}

/** Groups of routines that call one another, those that are called before those that call them. */
export function callOrder(routines: Routines): Routine[][] {
  return components([routines.main], (routine) => [
    ...new Set(callsIn(routine).flatMap(({ name }) => routines.procedures.get(name) ?? [])),
  ]);
}

export const isRecursive = (group: readonly Routine[]): boolean =>
  group.length > 1 || group.some((routine) => callsIn(routine).some(({ name }) => name === routine.name));

export function variablesOf(nodes: readonly FlowNode[], lifted: Lifted): Set<string> {
  const names = new Set<string>();
  for (const { body, test } of nodes)
    for (const item of test ? [...body, test] : body) {
      const { uses, defines } = effectsOf(item);
      for (const name of uses) if (!lifted.names.has(name)) names.add(name);
      for (const name of defines) if (!lifted.names.has(name)) names.add(name);
    }
  return names;
}

export function writeRoutines({ preface, main, procedures }: Routines, lifted: Lifted): Block {
  const definitions = [...procedures.values()].map(({ name, parameters, results, nodes, origin }): Definition => {
    const names = [...variablesOf(nodes, lifted)].filter(
      (local) => !parameters.includes(local) && !results.includes(local),
    );
    const locals = names.map((local) => ({ target: variable(local), value: number(0) }));
    const body = actionsOf(nodes);
    return {
      kind: "proc",
      name,
      parameters,
      results,
      body: locals.length > 0 ? [{ kind: "var", locals, body, origin: [] }] : body,
      origin,
    };
  });
  const body = actionsOf(main.nodes);
  return [...preface, ...(definitions.length > 0 ? [{ kind: "where", body, definitions, origin: [] } as const] : body)];
}

const SIMPLE = new Set(["assign", "service", "invoke", "assert", "abort", "comment"]);

/** Undefined if the program is not in this form. */
export function readRoutines(program: Block, lifted: Lifted): Routines | undefined {
  if (namesFields(program, lifted)) return undefined;
  const start = program.findIndex(({ kind }) => kind !== "comment");
  const code = program.slice(Math.max(start, 0));
  const where = code.length === 1 && code[0]?.kind === "where" ? code[0] : undefined;
  const nodes = simpleGraph(where?.body ?? code, lifted);
  const procedures = (where?.definitions ?? []).map((definition) => readProcedure(definition, lifted));
  if (!nodes || !procedures.every((procedure) => procedure !== undefined)) return undefined;
  const main = { name: "", parameters: [], results: MODULE_RESULTS, nodes, origin: [] };
  return {
    preface: program.slice(0, Math.max(start, 0)),
    main,
    procedures: new Map(procedures.map((procedure) => [procedure.name, procedure])),
  };
}

function readProcedure(definition: Definition, lifted: Lifted): Routine | undefined {
  if (definition.kind !== "proc") return undefined;
  const { name, parameters, results, body, origin } = definition;
  const scope = body.length === 1 && body[0]?.kind === "var" ? body[0] : undefined;
  const nodes = simpleGraph(scope?.body ?? body, lifted);
  const zeroed = (scope?.locals ?? []).flatMap(({ target, value }) =>
    target.kind === "variable" && value.kind === "number" && value.value === 0 ? [target.name] : [],
  );
  const declared = new Set([...parameters, ...results, ...zeroed]);
  if (!nodes || ![...variablesOf(nodes, lifted)].every((used) => declared.has(used))) return undefined;
  const readOnEntry = new Liveness(nodes, results).atStart(nodes[0] as FlowNode);
  return results.some((result) => readOnEntry.has(result)) ? undefined : { name, parameters, results, nodes, origin };
}

function simpleGraph(block: Block, lifted: Lifted): FlowNode[] | undefined {
  const entry = graphOf(block);
  const nodes = entry && compacted(entry);
  for (const node of nodes ?? []) node.body = node.body.flatMap((statement) => inSequence(statement, lifted));
  return nodes?.every(({ body }) => body.every(({ kind }) => SIMPLE.has(kind))) ? nodes : undefined;
}

/** A parallel assignment as single ones. */
export function inSequence(statement: Stmt, lifted: Lifted): Block {
  if (statement.kind !== "parallel" || statement.assigns.some(({ target }) => target.kind !== "variable"))
    return [statement];
  const temporary = (index: number) => variable(lifted.unused(`t${index + 1}_new`));
  return [
    ...statement.assigns.map(({ value }, index) => assign(temporary(index), value, statement.origin)),
    ...statement.assigns.map(({ target }, index) => assign(target, temporary(index), statement.origin)),
  ];
}
