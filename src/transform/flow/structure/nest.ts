/**
 * Nests a reducible graph by its dominators (after Ramsey, "Beyond Relooper", 2022). A node with several ways in comes
 * after a block, which those ways leave; a loop's head starts a loop; any other node stands where it is reached.
 */

import { negate } from "../../../analysis/algebra/logic.ts";
import { Dominators, isLoopHead, Loops } from "../../../analysis/flow/dominators.ts";
import { type FlowNode, noOf, returns, yesOf } from "../../../analysis/flow/graph.ts";
import type { Condition, Origin, Stmt } from "../../../wsl/ast.ts";
import { nextCase } from "./compound-tests.ts";

/** The end of the block before a node, the end of the body of the loop that a node heads, or the end of everything. */
export type Label = number;
const END: Label = -1;
const before = (node: FlowNode): Label => 2 * node.index;
const again = (head: FlowNode): Label => 2 * head.index + 1;

/** Control never falls out of the end of a list of shapes. */
export type Shape =
  | Readonly<{ kind: "plain"; statement: Stmt }>
  | Readonly<{ kind: "guard"; test: Condition; origin: Origin; isCase: boolean; body: readonly Shape[] }>
  | Readonly<{ kind: "block"; label: Label; follower: FlowNode | undefined; body: readonly Shape[] }>
  | Readonly<{ kind: "loop"; label: Label; body: readonly Shape[] }>
  | Readonly<{ kind: "jump"; label: Label }>;

/** Code that runs only on leaving a loop stays inside it, beside its test, up to this size. */
const LARGEST_EXIT_INSIDE = 12;

export function nest(nodes: readonly FlowNode[]): Shape {
  const dominators = new Dominators(nodes);
  if (!dominators.reducible) throw new Error("a loop still has several entries");
  const sizes = dominators.totals(
    (node) => node.body.length + (isLoopHead(node) ? LARGEST_EXIT_INSIDE : node.test ? 1 : 0),
  );
  const sizeOf = (node: FlowNode): number => sizes[node.index] as number;
  const { afterNode, afterLoop, labelled } = placeNodes(nodes, dominators, sizeOf);

  const isInline = (from: FlowNode, to: FlowNode): boolean => to.index > from.index && !labelled.has(to);
  const jump = (from: FlowNode, to: FlowNode): Shape => ({
    kind: "jump",
    label: to.index > from.index ? before(to) : again(to),
  });

  /** Works along a sequence by iteration, so that only real nesting uses the stack. */
  function chain(shapes: Shape[], start: FlowNode | undefined): Shape[] {
    for (let node = start; node; ) {
      const head: FlowNode = node;
      node = isLoopHead(head)
        ? followedBy(shapes, afterLoop.get(head), (into) => void into.push(loop(head)))
        : inside(shapes, head);
    }
    return shapes;
  }

  function loop(head: FlowNode): Shape {
    const body: Shape[] = [];
    return { kind: "loop", label: again(head), body: chain(body, inside(body, head)) };
  }

  function inside(shapes: Shape[], node: FlowNode): FlowNode | undefined {
    for (const statement of node.body) shapes.push({ kind: "plain", statement });
    return followedBy(shapes, afterNode.get(node), (into) => leave(into, node));
  }

  /** Adds what `fill` makes inside a block for each follower, and gives the node to go on with. */
  function followedBy(
    shapes: Shape[],
    followers: readonly FlowNode[] | undefined,
    fill: (into: Shape[]) => FlowNode | undefined,
  ) {
    if (!followers) return fill(shapes);
    let body: Shape[] = [];
    let next = fill(body);
    for (const follower of followers) {
      body = [{ kind: "block", label: before(follower), follower, body: chain(body, next) }];
      next = follower;
    }
    shapes.push(...body);
    return next;
  }

  function leave(shapes: Shape[], node: FlowNode): FlowNode | undefined {
    const edge = (into: Shape[], to: FlowNode) => (isInline(node, to) ? to : void into.push(jump(node, to)));
    if (returns(node)) shapes.push({ kind: "jump", label: END });
    if (!node.test) return node.next[0] && edge(shapes, node.next[0]);

    const weight = (to: FlowNode): number => (isInline(node, to) ? sizeOf(to) : 0);
    const isCase = nextCase(node) !== undefined || node.from.some((from) => nextCase(from) === node);
    const yesFirst = weight(yesOf(node)) <= weight(noOf(node)) || isCase;
    const body: Shape[] = [];
    chain(body, edge(body, yesFirst ? yesOf(node) : noOf(node)));
    shapes.push({ kind: "guard", test: yesFirst ? node.test : negate(node.test), origin: node.origin, isCase, body });
    return edge(shapes, yesFirst ? noOf(node) : yesOf(node));
  }

  return { kind: "block", label: END, follower: undefined, body: chain([], nodes[0]) };
}

/** Chooses the nodes that come after a block, and whether that block holds their dominator or a whole loop. */
function placeNodes(nodes: readonly FlowNode[], dominators: Dominators, sizeOf: (node: FlowNode) => number) {
  const loops = new Loops(nodes);
  const afterNode = new Map<FlowNode, FlowNode[]>();
  const afterLoop = new Map<FlowNode, FlowNode[]>();
  const labelled = new Set<FlowNode>();
  const place = (followers: Map<FlowNode, FlowNode[]>, host: FlowNode, node: FlowNode): void => {
    const list = followers.get(host) ?? [];
    list.push(node);
    followers.set(host, list);
    labelled.add(node);
  };
  const loopsLeft = (from: FlowNode, to: FlowNode): FlowNode[] => {
    const staying = loops.around(to);
    return loops.around(from).filter((head) => !staying.includes(head));
  };

  // A way out that can only abort never comes back to the code after the loop, so it does not count.
  const escapes = escapesFrom(nodes, dominators);
  const waysOut = new Map<FlowNode, Set<FlowNode>>();
  for (const node of nodes)
    for (const next of node.next.filter(escapes))
      for (const head of loopsLeft(node, next)) waysOut.set(head, (waysOut.get(head) ?? new Set<FlowNode>()).add(next));

  const staysInside = (node: FlowNode, head: FlowNode): boolean => {
    const ways = [...(waysOut.get(head) ?? [])];
    if (ways.length === 1 && ways[0] === node) return false;
    const rival = ways.some((way) => way !== node && !isMerge(way) && sizeOf(way) > sizeOf(node));
    return sizeOf(node) <= LARGEST_EXIT_INSIDE || rival;
  };

  for (const node of nodes.slice(1)) {
    const parent = dominators.parentOf(node);
    const head = loopsLeft(parent, node).at(-1);
    if (head && (isMerge(node) || !staysInside(node, head))) place(afterLoop, head, node);
    else if (isMerge(node)) place(afterNode, parent, node);
  }
  return { afterNode, afterLoop, labelled };
}

const isMerge = (node: FlowNode): boolean => node.from.filter((from) => from.index < node.index).length > 1;

/** Tells whether control can get from a node to a return, or round a loop that is outside it. */
function escapesFrom(nodes: readonly FlowNode[], dominators: Dominators): (node: FlowNode) => boolean {
  const escaping = new Set<FlowNode>();
  for (const node of nodes.toReversed())
    if (returns(node) || node.next.some((next) => escaping.has(next) || !dominators.dominates(node, next)))
      escaping.add(node);
  return (node) => escaping.has(node) || isMerge(node);
}
