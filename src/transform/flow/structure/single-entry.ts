/** Gives every loop a single entry: by copying code while a budget lasts, and then by a state variable. */
import { components } from "../../../analysis/components.ts";
import { Dominators } from "../../../analysis/flow/dominators.ts";
import { branchNode, copyNode, type FlowNode, flowNode, ordered, redirect } from "../../../analysis/flow/graph.ts";
import type { Origin } from "../../../wsl/ast.ts";
import { assign, number, relation, variable } from "../../../wsl/build.ts";

/** Copying may add this many statements, and as many again as the routine has. */
const COPY_ALLOWANCE = 400;
const SMALL_ALLOWANCE = 40;

const sizeOf = (nodes: Iterable<FlowNode>): number => [...nodes].reduce((size, node) => size + node.body.length + 1, 0);

/** `tangles` has the origin of each loop that needed the variable `state`. */
export function withSingleEntryLoops(entry: FlowNode, state: string): { entry: FlowNode; tangles: Origin[] } {
  const nodes = ordered(entry);
  if (new Dominators(nodes).reducible) return { entry, tangles: [] };
  const spare = nodes.map(copyNode);
  for (const copy of spare) copy.next = copy.next.map(({ index }) => spare[index] as FlowNode);
  if (giveSingleEntries(nodes, COPY_ALLOWANCE + sizeOf(nodes), undefined)) return { entry, tangles: [] };
  // Copies that do not spare the state variable only add to what must be read.
  const start = spare[0] as FlowNode;
  return { entry: start, tangles: giveSingleEntries(ordered(start), SMALL_ALLOWANCE, state) ?? [] };
}

/** With no `state`, it gives up once the budget is spent. */
function giveSingleEntries(nodes: readonly FlowNode[], allowance: number, state: string | undefined) {
  const withState: Origin[] = [];
  let budget = allowance;
  const regions = [new Set(nodes)];
  for (let region = regions.pop(); region; region = regions.pop()) {
    const inside = region;
    for (const members of components(region, (node) => node.next.filter((next) => inside.has(next))).reverse()) {
      if (members.length === 1) continue;
      const loop = new Set(members);
      const entries = members.filter((node) => node.from.some((from) => !loop.has(from)));
      const { head, copied, cost } = cheapestHead(entries, loop);
      if (cost <= budget) {
        budget -= cost;
        regions.push(copyForOutsiders(copied, loop));
        loop.delete(head);
      } else if (state === undefined) return undefined;
      else {
        enterByState(entries, loop, state);
        withState.push(head.body[0]?.origin ?? head.origin);
      }
      regions.push(loop);
    }
  }
  return withState;
}

/** The entry to keep, and the nodes that the others reach before they come to it. */
function cheapestHead(entries: readonly FlowNode[], loop: ReadonlySet<FlowNode>) {
  const choices = entries.slice(0, 12).map((head) => {
    const copied = new Set(entries.filter((entry) => entry !== head));
    for (const node of copied) for (const next of node.next) if (next !== head && loop.has(next)) copied.add(next);
    return { head, copied, cost: sizeOf(copied) };
  });
  return choices.reduce((best, choice) => (choice.cost < best.cost ? choice : best));
}

function copyForOutsiders(originals: ReadonlySet<FlowNode>, loop: ReadonlySet<FlowNode>): Set<FlowNode> {
  const copies = new Map([...originals].map((node) => [node, copyNode(node)]));
  for (const [node, copy] of copies) {
    copy.from = node.from.filter((from) => !loop.has(from));
    node.from = node.from.filter((from) => loop.has(from));
    for (const from of copy.from) redirect(from, node, copy);
  }
  for (const copy of copies.values()) {
    copy.next = copy.next.map((next) => copies.get(next) ?? next);
    for (const next of copy.next) next.from.push(copy);
  }
  return new Set(copies.values());
}

/** Every way to one of the entries now says which it wants, and goes to a new head that tests for it. */
function enterByState(entries: readonly FlowNode[], loop: ReadonlySet<FlowNode>, state: string): void {
  const head = flowNode("choose");
  entries.forEach((entry, code) => {
    const inner = flowNode(entry.name, [assign(variable(state), number(code))], [head]);
    // One node for both would itself be a way into the loop.
    const outer = copyNode(inner);
    for (const from of entry.from) redirect(from, entry, loop.has(from) ? inner : outer);
    entry.from = [head];
  });
  const chain = entries.reduceRight((otherwise, entry, code) =>
    branchNode("choose", relation(variable(state), "=", number(code)), entry, otherwise, []),
  );
  head.next = [chain];
}
