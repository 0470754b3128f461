/** Which variables of a routine may still be read. */
import type { Stmt } from "../../wsl/ast.ts";
import { effectsOf } from "./effects.ts";
import { type FlowNode, iterate, returns } from "./graph.ts";

/** Moves a set of live variables from after a statement to before it. */
export type Backward = (statement: Stmt, live: Set<string>) => void;

export const readsAndWrites: Backward = (statement, live) => {
  const { uses, defines } = effectsOf(statement);
  for (const name of defines) live.delete(name);
  for (const name of uses) live.add(name);
};

export class Liveness {
  readonly #atStart: ReadonlySet<string>[];
  readonly #results: readonly string[];

  /** `results` are live where the routine returns. */
  constructor(nodes: readonly FlowNode[], results: readonly string[], step: Backward = readsAndWrites) {
    const none = new Set<string>();
    this.#atStart = nodes.map(() => none);
    this.#results = results;
    iterate(nodes.toReversed(), (node) => {
      const live = this.beforeTest(node);
      for (let index = node.body.length - 1; index >= 0; index--) step(node.body[index] as Stmt, live);
      if (live.size === this.atStart(node).size) return [];
      this.#atStart[node.index] = live;
      return node.from;
    });
  }

  atStart(node: FlowNode): ReadonlySet<string> {
    return this.#atStart[node.index] as ReadonlySet<string>;
  }

  /** A new set, which the caller may change. */
  atEnd(node: FlowNode): Set<string> {
    const live = new Set(returns(node) ? this.#results : []);
    for (const next of node.next) for (const name of this.atStart(next)) live.add(name);
    return live;
  }

  beforeTest(node: FlowNode): Set<string> {
    const live = this.atEnd(node);
    if (node.test) for (const name of effectsOf(node.test).uses) live.add(name);
    return live;
  }
}
