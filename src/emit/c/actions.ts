/** Action systems: labels and gotos where every CALL is a jump, and otherwise a function for each action. */
import type { Of } from "../../wsl/ast.ts";
import { functionScope, needing } from "./functions.ts";
import { lazyLabel, leave } from "./loops.ts";
import { type CFunction, line, refuse, type Scope } from "./scope.ts";
import { statements } from "./statements.ts";
import { indented, type Part } from "./text.ts";
import { callsAreJumps } from "./variables.ts";

const unknown = (name: string): never => refuse(`there is no action called ${name}`);

export const actionSystem = (scope: Scope, stmt: Of<"actions">): Part =>
  (callsAreJumps(stmt) ? asLabels : asFunctions)(scope, stmt);

function asLabels(scope: Scope, { start, actions }: Of<"actions">): Part {
  const labels = new Map(actions.map(({ name }) => [name, lazyLabel(() => scope.labels.claim(name))]));
  const end = lazyLabel(() => scope.labels.claim("finished"));
  const jump = (from: Scope, name: string): Part => {
    const { label } = name === "Z" ? end : (labels.get(name) ?? unknown(name));
    return leave(from, { label, restores: scope.restores.length });
  };
  const inner: Scope = { ...scope, exits: [], call: (from, { action }) => jump(from, action) };
  const entry = start === actions[0]?.name ? [] : jump(scope, start);
  const bodies = actions.map(({ name, body }, index) => {
    const last = body.at(-1);
    const runsOn = last?.kind === "call" && last.action === (actions[index + 1]?.name ?? "Z");
    return [labels.get(name)?.mark ?? [], indented(statements(inner, runsOn ? body.slice(0, -1) : body))];
  });
  return [entry, bodies, end.mark];
}

/** Each gives true if it came to CALL Z. */
function asFunctions(scope: Scope, { start, actions, origin }: Of<"actions">): Part {
  const functions = new Map<string, CFunction>();
  const named = (name: string): string => needing(scope, functions.get(name) ?? unknown(name));
  const call = (from: Scope, { action }: Of<"call">): Part => {
    const out = [from.restores.toReversed(), "return true;"];
    return action === "Z" ? out : [line(from, `if (${named(action)}()) {`), indented(out), "}"];
  };
  for (const { name, body } of actions) {
    const cName = scope.unit.names.claim(name);
    const write = () => ({
      comment: [],
      heading: `static bool ${cName}(void)`,
      body: [statements({ ...functionScope(scope, scope.routine), call }, body), "return false;"],
    });
    functions.set(name, { name: cName, origin, write });
  }
  return start === "Z" ? [] : line(scope, `${named(start)}();`);
}
