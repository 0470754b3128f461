/** Which actions call which, and which of them control can come to. */
import type { Action, Block } from "../../wsl/ast.ts";
import { findOpen } from "./terminals.ts";

/** The actions that code calls, once for each call. */
export function calledActions(block: Block): string[] {
  const names: string[] = [];
  findOpen(block, (statement) => statement.kind === "call" && names.push(statement.action) < 0);
  return names;
}

/** The names that each action calls. */
export type CallGraph = ReadonlyMap<string, readonly string[]>;

export const callGraph = (actions: readonly Action[]): Map<string, readonly string[]> =>
  new Map(actions.map(({ name, body }) => [name, calledActions(body)]));

/** Adds to `reached` all that a name leads to. */
export function reachFrom(start: string, graph: CallGraph, reached = new Set<string>()): Set<string> {
  const pending = [start];
  for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
    if (reached.has(name)) continue;
    reached.add(name);
    for (const next of graph.get(name) ?? []) pending.push(next);
  }
  return reached;
}
