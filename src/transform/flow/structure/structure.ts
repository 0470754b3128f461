/** From any flow graph to loops and conditionals. */

import { isLoopHead } from "../../../analysis/flow/dominators.ts";
import { compacted, copyNode, type FlowNode, redirect } from "../../../analysis/flow/graph.ts";
import type { Block, Origin } from "../../../wsl/ast.ts";
import { number, skip, variable } from "../../../wsl/build.ts";
import { joinTests } from "./compound-tests.ts";
import { lower } from "./lower.ts";
import { nest } from "./nest.ts";
import { withSingleEntryLoops } from "./single-entry.ts";

/** `tangles` has the origin of each loop that needed a state variable, which is a goto in disguise. */
export type Structured = Readonly<{ body: Block; tangles: readonly Origin[] }>;

/** Code of this many statements is repeated, where the alternative is a loop that exists only to jump over it. */
const LARGEST_REPEATED = 4;
const REPEATING_ROUNDS = 3;

/** Consumes the graph. `state` is a name that the program does not use. */
export function structure(start: FlowNode, state: string): Structured {
  const { entry, tangles } = withSingleEntryLoops(simplified(start)[0] as FlowNode, state);
  let nodes = [entry];
  for (let round = 0; ; round++) {
    nodes = simplified(nodes[0] as FlowNode);
    const { body: lowered, skipped } = lower(nest(nodes));
    const repeatable = [...skipped].filter(isWorthRepeating);
    if (round < REPEATING_ROUNDS && repeatable.length > 0) {
      for (const node of repeatable) for (const from of node.from.slice(1)) redirect(from, node, copyNode(node));
      continue;
    }
    const body = lowered.length > 0 ? lowered : [skip()];
    if (tangles.length === 0) return { body, tangles };
    return {
      body: [{ kind: "var", locals: [{ target: variable(state), value: number(0) }], body, origin: [] }],
      tangles,
    };
  }
}

function simplified(entry: FlowNode): FlowNode[] {
  let nodes = compacted(entry);
  while (joinTests(nodes)) nodes = compacted(nodes[0] as FlowNode);
  return nodes;
}

function isWorthRepeating(node: FlowNode): boolean {
  // Copies of a loop's head, and of the node after it, can give the loop two entries.
  if (isLoopHead(node)) return false;
  const isSimple = node.body.every((statement) => !("body" in statement || "arms" in statement));
  const copies = node.from.length - 1;
  const leadsToShared = node.next.every((next) => next.from.length > 1 && next !== node);
  return !node.test && isSimple && copies > 0 && copies * node.body.length <= LARGEST_REPEATED && leadsToShared;
}
