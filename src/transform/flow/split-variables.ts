/** Makes a separate variable of each value that a register holds, from where it is set to where it is last used. */
import { effectsOf } from "../../analysis/flow/effects.ts";
import { allRoutines, callOrder, callsIn, type Routine, writeRoutines } from "../../analysis/flow/routines.ts";
import type { Expr, Of, Stmt } from "../../wsl/ast.ts";
import { sameTerm } from "../../wsl/terms.ts";
import { rewrite, type Transformation } from "../transformation.ts";
import { withRoutines } from "./routine-pass.ts";
import { type AddressParameters, unwrapAddresses } from "./variables/addresses.ts";
import { joinCopies, splitByLiveRange } from "./variables/live-ranges.ts";
import { renameAll } from "./variables/rename.ts";
import { giveNames } from "./variables/stems.ts";

export const splitVariables: Transformation = {
  name: "Split_Variables",
  summary: "Splits the registers of a lifted program into variables by live range, and names them for what they hold.",
  relation: "refinement",
  apply: withRoutines((routines, lifted) => {
    const addressParameters: AddressParameters = new Map();
    for (const routine of callOrder(routines).flat()) {
      splitByLiveRange(routine, lifted);
      joinCopies(routine, lifted);
      unwrapAddresses(routine, addressParameters, lifted);
    }
    const calls = new Map([...routines.procedures.keys()].map((name): [string, Of<"invoke">[]] => [name, []]));
    for (const call of allRoutines(routines).flatMap(callsIn)) calls.get(call.name)?.push(call);
    const dropped = new Map(
      [...routines.procedures].map(([name, procedure]) => [
        name,
        mergeInputsWithResults(procedure, calls.get(name) ?? []),
      ]),
    );
    const withoutDropped = (statement: Stmt): Stmt =>
      statement.kind === "invoke"
        ? { ...statement, args: statement.args.filter((_, index) => !dropped.get(statement.name)?.has(index)) }
        : statement;
    for (const routine of allRoutines(routines)) {
      for (const node of routine.nodes) node.body = node.body.map(withoutDropped);
      giveNames(routine, lifted);
    }
    return rewrite(writeRoutines(routines, lifted));
  }),
};

/**
 * p(x VAR x) becomes p(VAR x), where the procedure's last act is to copy that parameter to that result, and every call
 * has this form. Gives the positions of the parameters that go.
 */
function mergeInputsWithResults(procedure: Routine, calls: readonly Of<"invoke">[]): Set<number> {
  const { parameters, results, nodes } = procedure;
  const statements = nodes.flatMap(({ body }) => body);
  const ending = nodes.find(({ next, body }) => next.length === 0 && body.at(-1)?.kind !== "abort")?.body ?? [];
  const merged = new Map<string, string>();
  results.forEach((result, place) => {
    const [copy, ...others] = statements.filter((statement) => effectsOf(statement).defines.includes(result));
    if (copy?.kind !== "assign" || copy.value.kind !== "variable" || others.length > 0 || !ending.includes(copy))
      return;
    const source = copy.value.name;
    const index = parameters.indexOf(source);
    const staysSame = !ending
      .slice(ending.indexOf(copy))
      .some((statement) => effectsOf(statement).defines.includes(source));
    if (
      index >= 0 &&
      staysSame &&
      !merged.has(source) &&
      calls.every((call) => sameTerm(call.args[index] as Expr, call.results[place] as Expr))
    )
      merged.set(source, result);
  });
  procedure.parameters = parameters.filter((name) => !merged.has(name));
  renameAll(procedure, (name) => merged.get(name) ?? name);
  return new Set([...merged.keys()].map((name) => parameters.indexOf(name)));
}
