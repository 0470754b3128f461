/** Flow graphs: the working form of whole-program transformations. Unlike trees, they are changed in place. */
import type { Condition, Origin, Stmt } from "../../wsl/ast.ts";

export type FlowNode = {
  /** The action that it came from. Names need not be unique. */
  name: string;
  body: readonly Stmt[];
  /** With a test, `next` is where to go if it holds, and then where to go if not. */
  test: Condition | undefined;
  /** Of the test. */
  origin: Origin;
  /** Empty where the routine returns, or aborts. */
  next: FlowNode[];
  /** Its predecessors and its place in reverse postorder, as of the last call of `ordered`. */
  from: FlowNode[];
  index: number;
};

export function flowNode(name: string, body: readonly Stmt[] = [], next: FlowNode[] = []): FlowNode {
  return { name, body, test: undefined, origin: [], next, from: [], index: -1 };
}

export function branchNode(name: string, test: Condition, yes: FlowNode, no: FlowNode, origin: Origin): FlowNode {
  return { name, body: [], test, origin, next: [yes, no], from: [], index: -1 };
}

/** What a node evaluates, in order: its statements, and then its test. */
export const itemsOf = ({ body, test }: FlowNode): readonly (Stmt | Condition)[] => (test ? [...body, test] : body);

export const copyNode = (node: FlowNode): FlowNode => ({ ...node, next: [...node.next], from: [] });
export const aborts = (node: FlowNode): boolean => node.body.at(-1)?.kind === "abort";
export const returns = (node: FlowNode): boolean => node.next.length === 0 && !aborts(node);
export const yesOf = (node: FlowNode): FlowNode => node.next[0] as FlowNode;
export const noOf = (node: FlowNode): FlowNode => node.next[1] as FlowNode;

export function redirect(node: FlowNode, from: FlowNode, to: FlowNode): void {
  node.next = node.next.map((next) => (next === from ? to : next));
}

export function goTo(node: FlowNode, target: FlowNode): void {
  node.test = undefined;
  node.next = [target];
}

/** The reachable nodes in reverse postorder, with `index` and `from` brought up to date. */
export function ordered(entry: FlowNode): FlowNode[] {
  const nodes: FlowNode[] = [];
  const seen = new Set([entry]);
  const path = [entry];
  const visited = [0];
  for (let node = path.at(-1); node; node = path.at(-1)) {
    const count = visited.pop() as number;
    const next = node.next[count];
    if (!next) {
      nodes.push(node);
      path.pop();
      continue;
    }
    visited.push(count + 1);
    if (seen.has(next)) continue;
    seen.add(next);
    path.push(next);
    visited.push(0);
  }
  nodes.reverse();
  nodes.forEach((node, index) => {
    node.index = index;
    node.from = [];
  });
  for (const node of nodes) for (const next of node.next) next.from.push(node);
  return nodes;
}

/**
 * Removes empty nodes and joins straight runs. Gives the nodes that remain, in order; the first is the entry, and
 * nothing leads back to it.
 */
export function compacted(start: FlowNode): FlowNode[] {
  const entry = flowNode(start.name, [], [start]);
  for (const node of ordered(entry)) node.next = node.next.map(pastEmpty);
  const absorbed = new Set<FlowNode>();
  for (const node of ordered(entry)) {
    if (absorbed.has(node)) continue;
    let body: Stmt[] | undefined;
    while (node.next.length === 1 && yesOf(node).from.length === 1) {
      const next = yesOf(node);
      absorbed.add(next);
      body ??= [...node.body];
      for (const statement of next.body) body.push(statement);
      Object.assign(node, { body, test: next.test, origin: next.origin, next: next.next });
    }
  }
  return ordered(entry);
}

const isEmpty = (node: FlowNode): boolean => node.body.length === 0 && node.next.length === 1;

function pastEmpty(start: FlowNode): FlowNode {
  if (!isEmpty(start)) return start;
  const passed = new Set<FlowNode>();
  let end = start;
  for (; isEmpty(end) && !passed.has(end); end = yesOf(end)) passed.add(end);
  for (const node of passed) node.next = [end];
  return end;
}

/**
 * Visits nodes until none is pending, earliest first. `visit` gives the nodes whose input it changed.
 * For a backward problem, pass the nodes reversed.
 */
export function iterate(nodes: readonly FlowNode[], visit: (node: FlowNode) => readonly FlowNode[]): void {
  const forward = nodes[0]?.index === 0;
  const pending = new Uint8Array(nodes.length).fill(1);
  for (let again = true; again; ) {
    again = false;
    nodes.forEach((node, place) => {
      if (!pending[place]) return;
      pending[place] = 0;
      for (const changed of visit(node)) {
        const at = forward ? changed.index : nodes.length - 1 - changed.index;
        pending[at] = 1;
        again ||= at <= place;
      }
    });
  }
}
