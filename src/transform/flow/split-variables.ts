/** Makes a separate variable of each value that a register holds, from where it is set to where it is last used. */
import { mayTrap } from "../../analysis/algebra/traps.ts";
import { effectsOf } from "../../analysis/flow/effects.ts";
import { allRoutines, callOrder, callsIn, type Routine, writeRoutines } from "../../analysis/flow/routines.ts";
import type { Expr, Of, Place, Stmt } from "../../wsl/ast.ts";
import { assign } from "../../wsl/build.ts";
import { rootName, sameTerm } from "../../wsl/terms.ts";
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
    const withoutDropped = (call: Stmt): Stmt[] => {
      const merged = call.kind === "invoke" && dropped.get(call.name);
      if (!merged) return [call];
      const copies = [...merged].map(([from, to]) =>
        assign(call.results[to] as Place, call.args[from] as Expr, call.origin),
      );
      const args = call.args.filter((_, index) => !merged.has(index));
      return [...copies.filter((copy) => !sameTerm(copy.target, copy.value)), { ...call, args }];
    };
    for (const routine of allRoutines(routines)) {
      for (const node of routine.nodes) node.body = node.body.flatMap(withoutDropped);
      giveNames(routine, lifted);
    }
    return rewrite(writeRoutines(routines, lifted));
  }),
};

/**
 * p(x VAR x) becomes p(VAR x), where the procedure's last act is to copy that parameter to that result, and some call
 * has this form. Gives the position of each parameter that goes, with that of its result.
 */
function mergeInputsWithResults(procedure: Routine, calls: readonly Of<"invoke">[]): Map<number, number> {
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
      calls.some((call) => passesInPlace(call, index, place)) &&
      calls.every((call) => passesInPlace(call, index, place) || canAssignFirst(call, index, place))
    )
      merged.set(source, result);
  });
  procedure.parameters = parameters.filter((name) => !merged.has(name));
  renameAll(procedure, (name) => merged.get(name) ?? name);
  return new Map([...merged].map(([source, result]) => [parameters.indexOf(source), results.indexOf(result)]));
}

const passesInPlace = ({ args, results }: Of<"invoke">, from: number, to: number): boolean =>
  sameTerm(args[from] as Expr, results[to] as Expr);

function canAssignFirst({ args, results }: Of<"invoke">, from: number, to: number): boolean {
  const name = rootName(results[to] as Expr) as string;
  return args.every((arg, index) => !mayTrap(arg) && (index === from || !effectsOf(arg).uses.includes(name)));
}
