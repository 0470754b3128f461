/** The flow graph of raw WSL, with what its `dispatch` action says about where a register branch can go. */
import type { Block, Of } from "../../wsl/ast.ts";
import { forEachStatement } from "../../wsl/statements.ts";
import { graphOf } from "../flow/from-wsl.ts";
import { type FlowNode, ordered } from "../flow/graph.ts";
import { inSequence } from "../flow/routines.ts";
import type { Lifted } from "../lifted.ts";

export type RawSystem = Readonly<{
  entry: FlowNode;
  /** In the order of the source. A node's `index` is its place here. */
  nodes: readonly FlowNode[];
  dispatch: FlowNode | undefined;
  /** Where the module returns to its caller. */
  finish: FlowNode | undefined;
  /** The places that a register branch can reach, by offset in the module, and those offsets in order. */
  targets: ReadonlyMap<number, FlowNode>;
  offsets: readonly number[];
}>;

export function rawSystemOf(program: Block, lifted: Lifted): RawSystem | undefined {
  const system = program.find((statement): statement is Of<"actions"> => statement.kind === "actions");
  const heads = new Map<string, FlowNode>();
  const entry = system && graphOf([system], { onAction: (head) => heads.set(head.name, head) });
  if (!entry) return undefined;

  const targets = new Map<number, FlowNode>();
  forEachStatement(system.actions.find(({ name }) => name === "dispatch")?.body ?? [], (statement) => {
    for (const { test, body } of statement.kind === "if" ? statement.arms : []) {
      const offset = test.kind === "relation" && test.operator === "=" ? lifted.offsetOf(test.right) : undefined;
      const target = body[0]?.kind === "call" ? heads.get(body[0].action) : undefined;
      if (offset !== undefined && target) targets.set(offset, target);
    }
  });

  const rank = new Map([...heads.keys()].map((name, index) => [name, index]));
  const nodes = ordered(entry).filter((node) => node.name !== "dispatch");
  nodes.sort((a, b) => (rank.get(a.name) ?? -1) - (rank.get(b.name) ?? -1));
  nodes.forEach((node, index) => {
    node.index = index;
    node.body = node.body.flatMap((statement) => (statement.kind === "comment" ? [] : inSequence(statement, lifted)));
    node.from = node.from.filter((from) => from.name !== "dispatch");
  });
  const offsets = [...targets.keys()].sort((a, b) => a - b);
  return { entry, nodes, dispatch: heads.get("dispatch"), finish: heads.get("finish"), targets, offsets };
}

/** Where a branch to an offset plus an unknown amount may land. Several such offsets are known only by their least. */
export function computedTargets(system: RawSystem, { layout: { distances = [] } }: Lifted, offset: number): number[] {
  if (!distances.some(({ from }) => from === offset)) return targetsNear(system, offset);
  return distances.filter(({ from, to }) => from >= offset && system.targets.has(to)).map(({ to }) => to);
}

/** The furthest that a return goes past its link address, over inline parameters. */
const LONGEST_SKIP = 256;

/** Where a branch a little past an offset may land: on the first target, or on a branch in a row of them. */
export function targetsNear({ offsets }: RawSystem, offset: number): number[] {
  let [low, high] = [0, offsets.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((offsets[middle] as number) < offset) low = middle + 1;
    else high = middle;
  }
  const near: number[] = [];
  for (const next of offsets.slice(low, low + 32)) {
    if (next > (near.length === 0 ? offset + LONGEST_SKIP : (near.at(-1) as number) + 4)) break;
    near.push(next);
  }
  return near;
}
