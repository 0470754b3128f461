/** Which variables of a routine may still be read. */
import type { Stmt } from "../../wsl/ast.ts";
import { effectsOf } from "./effects.ts";
import { type FlowNode, iterate, returns } from "./graph.ts";
import { NameSet, Numbering, type ReadonlyNameSet } from "./name-set.ts";

/** Moves a set of live variables from after a statement to before it. */
export type Backward = (statement: Stmt, live: NameSet) => void;

export const readsAndWrites: Backward = (statement, live) => {
  const { uses, defines } = effectsOf(statement);
  for (const name of defines) live.delete(name);
  for (const name of uses) live.add(name);
};

export class Liveness {
  readonly #numbering = new Numbering();
  readonly #atStart: NameSet[];
  readonly #results: readonly string[];

  /** `results` are live where the routine returns. */
  constructor(nodes: readonly FlowNode[], results: readonly string[], step: Backward = readsAndWrites) {
    this.#atStart = nodes.map(() => new NameSet(this.#numbering));
    this.#results = results;
    iterate(nodes.toReversed(), (node) => {
      const live = this.beforeTest(node);
      for (let index = node.body.length - 1; index >= 0; index--) step(node.body[index] as Stmt, live);
      return this.#atStart[node.index]?.addAll(live) ? node.from : [];
    });
  }

  atStart(node: FlowNode): ReadonlyNameSet {
    return this.#atStart[node.index] as NameSet;
  }

  /** A new set, which the caller may change. */
  atEnd(node: FlowNode): NameSet {
    const live = new NameSet(this.#numbering);
    if (returns(node)) for (const name of this.#results) live.add(name);
    for (const next of node.next) live.addAll(this.#atStart[next.index] as NameSet);
    return live;
  }

  beforeTest(node: FlowNode): NameSet {
    const live = this.atEnd(node);
    if (node.test) for (const name of effectsOf(node.test).uses) live.add(name);
    return live;
  }
}
