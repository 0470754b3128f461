/** Dominators and loops of a flow graph whose nodes are in reverse postorder. */
import type { FlowNode } from "./graph.ts";

export class Dominators {
  readonly #nodes: readonly FlowNode[];
  readonly #parent: Int32Array;
  /** A node's descendants have the preorder numbers from its own to its own plus its count. */
  readonly #preorder: Int32Array;
  readonly #count: Int32Array;

  /** Cooper, Harvey and Kennedy's iteration, which settles in two passes on a reducible graph. */
  constructor(nodes: readonly FlowNode[]) {
    this.#nodes = nodes;
    this.#parent = new Int32Array(nodes.length).fill(-1);
    this.#parent[0] = 0;
    for (let changed = true; changed; ) {
      changed = false;
      for (const node of nodes.slice(1)) {
        const known = node.from.map(({ index }) => index).filter((index) => this.#parent[index] !== -1);
        const parent = known.reduceRight((a, b) => this.#meet(a, b));
        changed ||= parent !== this.#parent[node.index];
        this.#parent[node.index] = parent;
      }
    }
    this.#count = this.totals(() => 1);
    this.#preorder = new Int32Array(nodes.length);
    const used = new Int32Array(nodes.length).fill(1);
    for (let index = 1; index < nodes.length; index++) {
      const parent = this.#parent[index] as number;
      this.#preorder[index] = (this.#preorder[parent] as number) + (used[parent] as number);
      used[parent] = (used[parent] as number) + (this.#count[index] as number);
    }
  }

  parentOf(node: FlowNode): FlowNode {
    return this.#nodes[this.#parent[node.index] as number] as FlowNode;
  }

  dominates(above: FlowNode, below: FlowNode): boolean {
    const distance = (this.#preorder[below.index] as number) - (this.#preorder[above.index] as number);
    return distance >= 0 && distance < (this.#count[above.index] as number);
  }

  /** For each node, by index, the sum of `weight` over all that it dominates. */
  totals(weight: (node: FlowNode) => number): Int32Array {
    const totals = Int32Array.from(this.#nodes, weight);
    for (let index = totals.length - 1; index > 0; index--) {
      const parent = this.#parent[index] as number;
      totals[parent] = (totals[parent] as number) + (totals[index] as number);
    }
    return totals;
  }

  /** Whether every loop has a single entry. */
  get reducible(): boolean {
    return this.#nodes.every((node) =>
      node.next.every((next) => next.index > node.index || this.dominates(next, node)),
    );
  }

  #meet(first: number, second: number): number {
    let [a, b] = [first, second];
    while (a !== b) {
      if (a > b) a = this.#parent[a] as number;
      else b = this.#parent[b] as number;
    }
    return a;
  }
}

export const isLoopHead = (node: FlowNode): boolean => node.from.some((from) => from.index >= node.index);

/** The natural loops of a reducible graph. A loop is known by its head. */
export class Loops {
  /** The innermost loop around each node; for a head, the loop around its own. */
  readonly #around = new Map<FlowNode, FlowNode>();

  constructor(nodes: readonly FlowNode[]) {
    for (const head of nodes.filter(isLoopHead).reverse()) {
      const pending = head.from.filter((from) => from.index >= head.index);
      for (let node = pending.pop(); node; node = pending.pop()) {
        const outermost = this.around(node).at(-1) ?? node;
        if (outermost === head) continue;
        this.#around.set(outermost, head);
        for (const from of outermost.from) pending.push(from);
      }
    }
  }

  /** The loops that hold a node, innermost first. A head is in its own loop. */
  around(node: FlowNode): FlowNode[] {
    const heads = isLoopHead(node) ? [node] : [];
    for (let head = this.#around.get(node); head; head = this.#around.get(head)) heads.push(head);
    return heads;
  }
}
