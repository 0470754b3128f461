/** Which actions control can come to, and where it must come from outside if most of them are to run at all. */
import type { Action } from "../../wsl/ast.ts";
import { forEachStatement } from "../../wsl/statements.ts";

/** The names that each action calls. */
export type CallGraph = ReadonlyMap<string, readonly string[]>;

export function callGraph(actions: readonly Action[]): CallGraph {
  return new Map(
    actions.map(({ name, body }) => {
      const called: string[] = [];
      forEachStatement(body, (statement) => void (statement.kind === "call" && called.push(statement.action)));
      return [name, called];
    }),
  );
}

/** Adds to `reached` all that a name leads to. */
export function reachFrom(start: string, graph: CallGraph, reached = new Set<string>()): Set<string> {
  const pending = [start];
  for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
    if (reached.has(name)) continue;
    reached.add(name);
    pending.push(...(graph.get(name) ?? []));
  }
  return reached;
}

/**
 * The system enters some modules past a control block, or through a vector, and no ENTRY says so. If the declared
 * entries lead to under half of the code, this gives the actions from which the rest is reached.
 * `blocks` are in the order of the source.
 */
export function undeclaredEntries(
  blocks: readonly Action[],
  graph: CallGraph,
  isReturnPoint: (name: string) => boolean,
): string[] {
  const sizeOf = (actions: readonly Action[]): number =>
    actions.reduce((size, { body }) => size + body.filter(({ kind }) => kind !== "comment").length, 0);
  const declared = reachFrom("start", graph);
  if (2 * sizeOf(blocks.filter(({ name }) => declared.has(name))) >= sizeOf(blocks)) return [];

  // `dispatch` lists all code whose address is taken, so here a register branch only returns from a call.
  const names = blocks.map(({ name }) => name);
  const direct = new Map(graph).set("dispatch", []);
  names.forEach((name, at) => {
    const next = names[at + 1];
    if (next !== undefined && isReturnPoint(next)) direct.set(name, [...(graph.get(name) ?? []), next]);
  });
  const called = new Set([...direct.values()].flat());
  const reached = reachFrom("start", direct);
  const uncalledFirst = [...names.filter((name) => !called.has(name)), ...names];
  return uncalledFirst.filter((name) => !reached.has(name) && reachFrom(name, direct, reached));
}
