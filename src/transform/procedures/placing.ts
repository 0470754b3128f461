/** Making procedures, naming them, and moving their definitions. A definition can move wherever each call still finds it. */

import { unshared } from "../../analysis/tree/needs.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { keyOf } from "../../analysis/tree/scope.ts";
import { numberedName } from "../../analysis/tree/substitution.ts";
import { isProper } from "../../analysis/tree/terminals.ts";
import type { Block, Definition, Of } from "../../wsl/ast.ts";
import { itemAt } from "../../wsl/positions.ts";
import { forEachStatement, rewriteStatements } from "../../wsl/statements.ts";
import { callOf, procedureOf } from "../actions/to-procedures.ts";
import type { Procedure } from "../calls.ts";
import { calledBy, calledIn, mapCalls, reachedFrom, whyFixed } from "../calls.ts";
import type { Result } from "../rule.ts";
import { checkedName, on, onCode, onProcedure, onSite, unlessSame } from "../rule.ts";
import { dropEnd, withDefinitions } from "../shapes.ts";
import type { Refusal, Transformation } from "../transformation.ts";
import { refuse } from "../transformation.ts";

export const makeProc: Transformation = {
  name: "Make_Proc",
  summary: "Makes a procedure of the selected code, or of an action's body up to its last call.",
  law: "S ≡ BEGIN p() WHERE PROC p() == S END END",
  data: "a name for the procedure",
  relation: "equivalence",
  apply: onCode((code, { data, selection }) => {
    const taken = selection.takenNames();
    const name = data === "" ? numberedName("proc_", taken) : checkedName(data, taken);
    if (typeof name !== "string") return name;
    const body = code.length > 1 && code.at(-1)?.kind === "call" ? dropEnd(code, 1) : code;
    if (!isProper(body)) return refuse("an EXIT or a CALL leaves the code");
    const procedure = procedureOf(name, body);
    return [...withDefinitions([callOf(procedure)], [procedure], procedure.origin), ...code.slice(body.length)];
  }),
};

function withNames(code: Block, scope: Scope, names: ReadonlyMap<Procedure, string>): Result {
  const renamed = <T extends { name: string }>(node: T, procedure: Procedure): T => ({
    ...node,
    name: names.get(procedure) ?? node.name,
  });
  return whyFixed(code, scope) ?? mapCalls(code, scope, { call: renamed, procedure: renamed });
}

export const renameProc: Transformation = {
  name: "Rename_Proc",
  summary: "Gives the selected procedure, and its calls, another name.",
  data: "the new name",
  relation: "equivalence",
  apply: onProcedure((procedure, where, { data, scope, selection }) => {
    const name = checkedName(data, selection.takenNames());
    return typeof name === "string" ? withNames([where], scope, new Map([[procedure, name]])) : name;
  }),
};

function definitionsIn(code: Block): Definition[] {
  const definitions: Definition[] = [];
  forEachStatement(code, (it) => it.kind === "where" && definitions.push(...it.definitions));
  return definitions;
}

export const renameDefns: Transformation = {
  name: "Rename_Defns",
  summary: "Gives each procedure in the selection a name of its own: `p__1`, `p__2` and so on.",
  relation: "equivalence",
  slow: true,
  apply: onCode((given, { scope, selection }) => {
    const code = unshared(given);
    const taken = selection.takenNames();
    const procedures = definitionsIn(code).filter((it) => it.kind === "proc");
    const names = new Map(procedures.map((it) => [it, numberedName(`${it.name}__`, taken)]));
    return names.size > 0 ? withNames(code, scope, names) : refuse("no procedure is defined here");
  }),
};

/** Why some definitions cannot all stand in one WHERE block around the code that holds them. */
function whyApart(definitions: readonly Definition[], code: Block): Refusal | undefined {
  const seen = calledIn(code);
  const clash = definitions.find((it) => seen.has(keyOf(it)) || !seen.add(keyOf(it)));
  return clash && refuse(`the name ${clash.name} has two meanings; Rename_Defns gives each procedure its own`);
}

export const combineWheres: Transformation = {
  name: "Combine_Wheres",
  summary: "Fuses a WHERE block with those that are statements of its body.",
  law: "BEGIN BEGIN S WHERE D1 END WHERE D2 END ≡ BEGIN S WHERE D2 D1 END",
  relation: "equivalence",
  apply: on("where", (where) => {
    const inner = where.body.flatMap((it) => (it.kind === "where" ? it.definitions : []));
    if (inner.length === 0) return refuse("no statement of the body is a WHERE block");
    const definitions = [...where.definitions, ...inner];
    const body = where.body.flatMap((it) => (it.kind === "where" ? it.body : [it]));
    return whyApart(definitions, [where]) ?? [{ ...where, body, definitions }];
  }),
};

export const globaliseProcs: Transformation = {
  name: "Globalise_Procs",
  summary: "Gathers all the definitions in the selection into one WHERE block around it.",
  relation: "equivalence",
  apply: onCode((code) => {
    const definitions: Definition[] = [];
    const body = rewriteStatements(code, (it) => {
      if (it.kind === "where") definitions.push(...it.definitions);
      return it.kind === "where" ? it.body : it;
    });
    const result = withDefinitions(body, definitions, code[0]?.origin ?? []);
    return whyApart(definitions, code) ?? unlessSame(code, result, "there is no inner definition");
  }),
};

export const localiseProcs: Transformation = {
  name: "Localise_Procs",
  summary: "Moves the definitions that only the selected statement uses into a WHERE block around it.",
  relation: "equivalence",
  apply: onSite((site) => {
    let outer = site.parent;
    while (outer && outer.statement.kind !== "where") outer = outer.parent;
    if (!outer) return refuse("no WHERE block is around the statement");
    const whereIn = (program: Block): Of<"where"> => itemAt(program, outer.position).node as Of<"where">;
    const { body, definitions } = whereIn(site.replace([]));
    const own = reachedFrom(calledIn([site.statement]), definitions);
    const number =
      site.position[outer.position.length] === 2 ? (site.position[outer.position.length + 1] as number) : 0;
    const staying = definitions.filter((it, at) => !own.has(keyOf(it)) || at + 1 === number).map(keyOf);
    const shared = reachedFrom([...calledIn(body), ...staying], definitions);
    const moved = definitions.filter((it) => !shared.has(keyOf(it)));
    if (moved.length === 0) return refuse("no definition is used by this statement alone");
    const whole = whereIn(site.replace(withDefinitions([site.statement], moved, site.statement.origin)));
    return outer.replace(
      withDefinitions(
        whole.body,
        whole.definitions.filter((it) => shared.has(keyOf(it))),
        whole.origin,
      ),
    );
  }),
};

export const sortProcs: Transformation = {
  name: "Sort_Procs",
  summary: "Orders the definitions of a WHERE block with callers before those that they call.",
  relation: "equivalence",
  apply: on("where", (where) => {
    const unplaced = new Map(where.definitions.map((it) => [keyOf(it), it]));
    if (unplaced.size < where.definitions.length) return refuse("a name is defined twice");
    const order: Definition[] = [];
    const place = (keys: Iterable<string>): void => {
      for (const key of [...keys].reverse()) {
        const definition = unplaced.get(key);
        if (!definition || !unplaced.delete(key)) continue;
        place(calledBy(definition));
        order.push(definition);
      }
    };
    place([...unplaced.keys(), ...calledIn(where.body)]);
    return unlessSame([where], [{ ...where, definitions: order.reverse() }], "the definitions are in order");
  }),
};
