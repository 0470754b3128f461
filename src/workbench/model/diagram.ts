/** A graph that is to be drawn, and the part of a large one that can be. */
import type { Origin } from "../../wsl/ast.ts";

export type DiagramNode = Readonly<{
  id: string;
  text: readonly string[];
  shape: "block" | "test" | "terminal" | "outside";
  origin: Origin;
}>;

export type DiagramEdge = Readonly<{ from: string; to: string; label?: string }>;

export type Diagram = Readonly<{
  nodes: readonly DiagramNode[];
  edges: readonly DiagramEdge[];
  /** Whether the nodes are in the order of the code, so that those near in the list belong together. */
  inOrder?: boolean;
}>;

/** `beyond` counts, for a node at the rim, its neighbours that were left out. */
export type Excerpt = Diagram & Readonly<{ beyond: ReadonlyMap<string, number> }>;

/** More than this can neither be read nor laid out without a wait. */
const MOST_NODES = 80;
const EXCERPT_NODES = 28;
/** A busier node, such as `dispatch`, would fill an excerpt with its neighbours, so it leads on only as the centre. */
const MOST_NEIGHBOURS = 10;

export const isLarge = ({ nodes }: Diagram): boolean => nodes.length > MOST_NODES;

/**
 * The whole of a small diagram; of a large one, `centre`, its neighbours, and the nodes that they lead to. If the
 * neighbours are too many, each `turn` shows the next of them.
 */
export function excerpt(diagram: Diagram, centre: string | undefined, turn = 0): Excerpt {
  const { nodes, inOrder } = diagram;
  if (!isLarge(diagram)) return { ...diagram, beyond: new Map() };
  const successors = new Map(nodes.map(({ id }) => [id, new Set<string>()]));
  const neighbours = new Map(nodes.map(({ id }) => [id, new Set<string>()]));
  for (const { from, to } of diagram.edges) for (const sets of [successors, neighbours]) sets.get(from)?.add(to);
  for (const { from, to } of diagram.edges) neighbours.get(to)?.add(from);

  const at = Math.max(
    0,
    nodes.findIndex(({ id }) => id === centre),
  );
  const seeds = nodes.slice(at, inOrder ? at + EXCERPT_NODES : at + 1).map(({ id }) => id);
  const kept = new Set<string>();
  for (const seed of seeds) {
    if (kept.size > EXCERPT_NODES / 2) break;
    const reached = new Set([seed]);
    for (const id of reached) {
      if (kept.size === EXCERPT_NODES) break;
      kept.add(id);
      const others = [...((id === seeds[0] ? neighbours : successors).get(id) as Set<string>)];
      const first = others.length < EXCERPT_NODES ? 0 : (turn * (EXCERPT_NODES - 1)) % others.length;
      if (id === seeds[0] || others.length <= MOST_NEIGHBOURS)
        for (const other of [...others.slice(first), ...others.slice(0, first)]) reached.add(other);
    }
  }
  const missed = (id: string): number => [...(neighbours.get(id) ?? [])].filter((other) => !kept.has(other)).length;
  return {
    nodes: diagram.nodes.filter(({ id }) => kept.has(id)),
    edges: diagram.edges.filter(({ from, to }) => kept.has(from) && kept.has(to)),
    beyond: new Map([...kept].map((id) => [id, missed(id)])),
  };
}
