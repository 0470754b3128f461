/** Where control must come from outside, if most of a module is to run at all. */
import { type CallGraph, reachFrom } from "../../analysis/tree/action-calls.ts";
import type { Action } from "../../wsl/ast.ts";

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
  const entries: string[] = [];
  for (const name of uncalledFirst) {
    if (reached.has(name)) continue;
    entries.push(name);
    reachFrom(name, direct, reached);
  }
  return entries;
}
