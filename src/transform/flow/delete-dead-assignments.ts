/** Drops assignments, parameters and results whose values nothing needs, across all procedures at once. */
import { checksOf } from "../../analysis/algebra/traps.ts";
import { effectsOf } from "../../analysis/flow/effects.ts";
import type { FlowNode } from "../../analysis/flow/graph.ts";
import { type Backward, Liveness, readsAndWrites } from "../../analysis/flow/liveness.ts";
import type { ReadonlyNameSet } from "../../analysis/flow/name-set.ts";
import { callOrder, callsIn, type Routine, type Routines } from "../../analysis/flow/routines.ts";
import type { Lifted } from "../../analysis/lifted.ts";
import type { Of, Stmt } from "../../wsl/ast.ts";
import { rootName, sameTerm } from "../../wsl/terms.ts";
import type { Transformation } from "../transformation.ts";
import { checksFor, dropRepeatedChecks } from "./checks.ts";
import { routinePass } from "./routine-pass.ts";

export const deleteDeadAssignments: Transformation = {
  name: "Delete_Dead_Assignments",
  summary: "Drops assignments, parameters and results that nothing reads, keeping any data check that they made.",
  relation: "equivalence",
  apply: routinePass("every assignment is needed", deleteDead),
};

/** The parameters and results of a routine that are needed, as far as has been found. */
type Needs = { formals: Set<string>; callers: Set<Routine>; liveness?: Liveness };

function deleteDead(routines: Routines, lifted: Lifted): boolean {
  const order = callOrder(routines).flat();
  const needs = new Map(
    order.map((routine): [Routine, Needs] => [routine, { formals: new Set(), callers: new Set() }]),
  );
  const needsOf = (routine: Routine): Needs => needs.get(routine) as Needs;
  const calleeOf = ({ name }: Of<"invoke">): Routine => routines.procedures.get(name) as Routine;
  for (const routine of order) for (const call of callsIn(routine)) needsOf(calleeOf(call)).callers.add(routine);
  for (const result of routines.main.results) needsOf(routines.main).formals.add(result);

  const stale = new Set(order);
  const need = (routine: Routine, formal: string, affected: Iterable<Routine>): void => {
    if (needsOf(routine).formals.has(formal)) return;
    needsOf(routine).formals.add(formal);
    for (const other of affected) stale.add(other);
  };
  const isDead = (statement: Stmt, live: ReadonlyNameSet): statement is Of<"assign"> & { dead?: true } => {
    if (statement.kind !== "assign" || statement.target.kind !== "variable") return false;
    return (
      sameTerm(statement.target, statement.value) ||
      !(live.has(statement.target.name) || lifted.names.has(statement.target.name))
    );
  };
  const step: Backward = (statement, live) => {
    if (statement.kind === "invoke") {
      const callee = calleeOf(statement);
      for (const [index, result] of statement.results.entries())
        if (live.delete(rootName(result) as string)) need(callee, callee.results[index] as string, [callee]);
      const read = statement.args.flatMap((arg, index) =>
        needsOf(callee).formals.has(callee.parameters[index] as string) ? [arg] : checksOf(arg),
      );
      for (const arg of read) for (const name of effectsOf(arg).uses) live.add(name);
    } else if (!isDead(statement, live)) readsAndWrites(statement, live);
    else if (effectsOf(statement).traps.length > 0)
      for (const check of checksOf(statement.value)) for (const name of effectsOf(check).uses) live.add(name);
  };

  // Needs pass up through parameters and down through results, so sweep both ways in turn.
  for (let sweep = order; stale.size > 0; sweep = sweep.toReversed())
    for (const routine of sweep) {
      if (!stale.delete(routine)) continue;
      const own = needsOf(routine);
      own.liveness = new Liveness(
        routine.nodes,
        routine.results.filter((result) => own.formals.has(result)),
        step,
      );
      const read = own.liveness.atStart(routine.nodes[0] as FlowNode);
      for (const parameter of routine.parameters) if (read.has(parameter)) need(routine, parameter, own.callers);
    }

  const trimmedCall = (call: Of<"invoke">): Stmt[] => {
    const { parameters, results } = calleeOf(call);
    const { formals } = needsOf(calleeOf(call));
    if (formals.size === parameters.length + results.length) return [call];
    const isNeeded = (names: readonly string[]) => (_: unknown, index: number) => formals.has(names[index] as string);
    const checks = call.args.flatMap((arg, index) =>
      isNeeded(parameters)(arg, index) ? [] : checksFor(arg, call.origin),
    );
    return [
      ...checks,
      { ...call, args: call.args.filter(isNeeded(parameters)), results: call.results.filter(isNeeded(results)) },
    ];
  };

  let changed = false;
  for (const routine of order)
    for (const node of routine.nodes) {
      const live = (needsOf(routine).liveness as Liveness).beforeTest(node);
      const kept: Stmt[] = [];
      for (const statement of node.body.toReversed()) {
        if (isDead(statement, live)) kept.push(...checksFor(statement.value, statement.origin).reverse());
        else kept.push(...(statement.kind === "invoke" ? trimmedCall(statement).reverse() : [statement]));
        changed ||= kept.at(-1) !== statement && kept.at(-2) !== statement;
        step(statement, live);
      }
      node.body = kept.reverse();
      changed = dropRepeatedChecks(node, lifted) || changed;
    }

  for (const [name, procedure] of routines.procedures) {
    const formals = needs.get(procedure)?.formals;
    changed ||= !formals;
    if (!formals) routines.procedures.delete(name);
    procedure.parameters = procedure.parameters.filter((parameter) => formals?.has(parameter));
    procedure.results = procedure.results.filter((result) => formals?.has(result));
  }
  return changed;
}
