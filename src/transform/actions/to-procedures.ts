/** An action is a procedure without parameters, from which `CALL Z` does not return. */

import { calledActions } from "../../analysis/tree/action-calls.ts";
import { numberedName } from "../../analysis/tree/substitution.ts";
import { firstExit, mapOpen } from "../../analysis/tree/terminals.ts";
import type { Block, Of, Origin, Stmt } from "../../wsl/ast.ts";
import { call, exit } from "../../wsl/build.ts";
import { forEachStatement } from "../../wsl/statements.ts";
import type { Procedure } from "../calls.ts";
import { sizeOf } from "../exits.ts";
import { isRefusal, namesOf, on } from "../rule.ts";
import { loop, orSkip, withDefinitions } from "../shapes.ts";
import type { Site } from "../site.ts";
import type { Transformation } from "../transformation.ts";
import { refuse } from "../transformation.ts";
import { leavingAtCalls, NOT_REGULAR, unwrapped } from "./calls-as-exits.ts";

const invocation = (name: string, origin: Origin): Stmt => ({ kind: "invoke", name, args: [], results: [], origin });

export const procedureOf = (name: string, body: Block): Procedure => ({
  kind: "proc",
  name,
  parameters: [],
  results: [],
  body: orSkip(body),
  origin: body[0]?.origin ?? [],
});

export const callOf = ({ name, origin }: Procedure): Stmt => invocation(name, origin);

/** For each action, its own name if no procedure has that. */
function procedureNames({ actions }: Of<"actions">, { selection }: Site): Map<string, string> {
  const taken = selection.takenNames();
  const procedures = new Set<string>();
  forEachStatement(selection.program, (it) => {
    for (const { name } of it.kind === "where"
      ? it.definitions
      : it.kind === "invoke" || it.kind === "maphash"
        ? [it]
        : [])
      procedures.add(name);
  });
  return new Map(actions.map(({ name }) => [name, procedures.has(name) ? numberedName(`${name}_`, taken) : name]));
}

export const actionsToProcs: Transformation = {
  name: "Actions_To_Procs",
  summary: "Makes a procedure of each action of a regular system that always goes on to the same other action.",
  law: "A == S; CALL B ≡ A == A(); CALL B, where PROC A() == S",
  data: "actions to leave alone",
  relation: "equivalence",
  slow: true,
  apply: on("actions", (system, site) => {
    const scope = site.scope.inside(system);
    if (scope.callsReturn) return NOT_REGULAR;
    const names = procedureNames(system, site);
    const procedures: Procedure[] = [];
    const actions = system.actions.map((action) => {
      const [next, ...others] = new Set(calledActions(action.body));
      const isSpared =
        next === action.name || namesOf(site.data).includes(action.name) || sizeOf(action.body) < SMALLEST;
      const once =
        next === undefined || others.length > 0 || isSpared || firstExit(action.body)
          ? undefined
          : leavingAtCalls(action.body, next);
      if (!once || isRefusal(once)) return action;
      const procedure = procedureOf(names.get(action.name) as string, unwrapped(once, scope));
      procedures.push(procedure);
      return { ...action, body: [callOf(procedure), call(next as string, once.origin)] };
    });
    return procedures.length > 0
      ? withDefinitions([{ ...system, actions }], procedures, system.origin)
      : refuse("no action of two statements or more has a single successor");
  }),
};

/** Two statements, and the call. */
const SMALLEST = 3;

export const actionsToWhere: Transformation = {
  name: "Actions_To_Where",
  summary: "Rewrites an action system as a WHERE block, with a procedure for each action.",
  law: "ACTIONS A: A == S; CALL B END B == T; CALL Z END ENDACTIONS ≡ BEGIN A() WHERE PROC A() == S; B() END PROC B() == T END END",
  relation: "equivalence",
  slow: true,
  apply: on("actions", (system, site) => {
    const scope = site.scope.inside(system);
    const names = procedureNames(system, site);
    const called = [system.start, ...system.actions.flatMap(({ body }) => calledActions(body))];
    if (scope.callsReturn && called.includes("Z"))
      return refuse("calls in this system return, and a procedure cannot do what CALL Z then does");
    if (
      names.has("Z") ||
      system.start === "Z" ||
      names.size < system.actions.length ||
      called.some((name) => name !== "Z" && !names.has(name))
    )
      return refuse("an action is missing, or is defined twice");
    if (system.actions.some(({ body }) => firstExit(body))) return refuse("an EXIT leaves an action");
    const invoked = (name: string, origin: Origin): Block =>
      name === "Z" ? [] : [invocation(names.get(name) as string, origin)];
    const procedures = system.actions.map(({ name, body }) => {
      const code = mapOpen(body, (it, depth) =>
        it.kind === "call"
          ? [...invoked(it.action, it.origin), ...(scope.callsReturn ? [] : [exit(depth + 1, it.origin)])]
          : it,
      );
      return procedureOf(
        names.get(name) as string,
        scope.callsReturn ? code : unwrapped(loop(code, system.origin), scope),
      );
    });
    return withDefinitions(invoked(system.start, system.origin), procedures, system.origin);
  }),
};
