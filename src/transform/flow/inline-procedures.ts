/** Unfolds procedures that do not earn their name. */
import { effectsOf } from "../../analysis/flow/effects.ts";
import { copyNode, type FlowNode, flowNode, returns } from "../../analysis/flow/graph.ts";
import {
  allRoutines,
  callOrder,
  callsIn,
  isRecursive,
  type Routine,
  tidyGraph,
  variablesOf,
} from "../../analysis/flow/routines.ts";
import type { Lifted } from "../../analysis/lifted.ts";
import { NameSupply } from "../../analysis/names.ts";
import type { Expr, Of, Term } from "../../wsl/ast.ts";
import { assign, variable } from "../../wsl/build.ts";
import { mapTerms } from "../../wsl/statements.ts";
import { rewriteTerm } from "../../wsl/terms.ts";
import type { Transformation } from "../transformation.ts";
import { routinePass } from "./routine-pass.ts";

/** A procedure with one call is unfolded up to this size; or the larger, if it has several ways out. */
const SMALL = 5;
const SMALL_WITH_OUTCOMES = 12;

export const inlineSmallProcedures: Transformation = {
  name: "Inline_Small_Procedures",
  summary: "Unfolds procedures that do nothing, and small ones that are called once.",
  relation: "equivalence",
  apply: routinePass("every procedure is worth keeping", (routines, lifted) => {
    const calls = new Map<string, number>();
    for (const { name } of allRoutines(routines).flatMap(callsIn)) calls.set(name, (calls.get(name) ?? 0) + 1);
    const unfolded = new Map<string, Routine>();
    for (const group of callOrder(routines))
      for (const routine of group) {
        unfoldCalls(routine, unfolded, lifted);
        if (routine !== routines.main && !isRecursive(group) && isSlight(routine, calls.get(routine.name) ?? 0))
          unfolded.set(routine.name, routine);
      }
    for (const name of unfolded.keys()) routines.procedures.delete(name);
    return unfolded.size > 0;
  }),
};

function isSlight({ nodes, results }: Routine, calls: number): boolean {
  const isWork = (defined: string | undefined): boolean => defined === undefined || !results.includes(defined);
  const size = nodes.reduce(
    (sum, { body, test }) =>
      sum + body.filter((statement) => isWork(effectsOf(statement).defines[0])).length + (test ? 1 : 0),
    0,
  );
  const hasOutcomes = results.some((result) => /^(outcome|cc)_/.test(result));
  return (size === 0 && results.length === 0) || (calls === 1 && size <= (hasOutcomes ? SMALL_WITH_OUTCOMES : SMALL));
}

function unfoldCalls(caller: Routine, unfolded: ReadonlyMap<string, Routine>, lifted: Lifted): void {
  if (!callsIn(caller).some(({ name }) => unfolded.has(name))) return;
  const names = new NameSupply(
    [...variablesOf(caller.nodes, lifted), ...caller.parameters, ...caller.results],
    lifted.names,
  );
  for (const node of caller.nodes)
    for (let index = node.body.length - 1; index >= 0; index--) {
      const call = node.body[index];
      const callee = call?.kind === "invoke" && unfolded.get(call.name);
      if (!callee) continue;
      const rest = { ...copyNode(node), body: node.body.slice(index + 1) };
      Object.assign(node, {
        body: node.body.slice(0, index),
        test: undefined,
        next: [bodyFor(call, callee, rest, names, lifted)],
      });
    }
  tidyGraph(caller);
}

function bodyFor(call: Of<"invoke">, callee: Routine, rest: FlowNode, names: NameSupply, lifted: Lifted): FlowNode {
  const own = new Set([...variablesOf(callee.nodes, lifted), ...callee.parameters, ...callee.results]);
  const renamed = new Map([...own].map((name) => [name, variable(names.fresh(name))]));
  const local = (name: string) => renamed.get(name) as Of<"variable">;
  const rename = <T extends Term>(term: T) =>
    rewriteTerm(term, (part) => (part.kind === "variable" && renamed.get(part.name)) || part);

  const leave = flowNode(
    callee.name,
    call.results.map((place, index) => assign(place, local(callee.results[index] as string))),
    [rest],
  );
  const copies = callee.nodes.map(
    (node): FlowNode => ({
      ...copyNode(node),
      body: node.body.map((statement) => mapTerms(statement, rename)),
      test: node.test && rename(node.test),
    }),
  );
  for (const copy of copies)
    copy.next = returns(copy) ? [leave] : copy.next.map(({ index }) => copies[index] as FlowNode);
  const passing = callee.parameters.map((name, index) => assign(local(name), call.args[index] as Expr, call.origin));
  return flowNode(callee.name, passing, copies.slice(0, 1));
}
