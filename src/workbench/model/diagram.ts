/** A graph that is to be drawn, and the part of a large one that can be. */
import type { Origin } from "../../wsl/ast.ts";

export type DiagramNode = Readonly<{
  id: string;
  text: readonly string[];
  shape: "block" | "test" | "terminal" | "outside";
  origin: Origin;
}>;

export type DiagramEdge = Readonly<{ from: string; to: string; label?: string }>;

export type Diagram = Readonly<{ nodes: readonly DiagramNode[]; edges: readonly DiagramEdge[] }>;

/** `beyond` counts, for a node at the rim, its neighbours that were left out. */
export type Excerpt = Diagram & Readonly<{ beyond: ReadonlyMap<string, number> }>;

/** More than this can neither be read nor laid out without a wait. */
const MOST_NODES = 60;
/** So that one busy node, such as `dispatch`, does not fill an excerpt with its neighbours. */
const MOST_NEIGHBOURS = 8;

/** The whole of a small diagram; of a large one, the nodes nearest to `centre`. */
export function excerpt(diagram: Diagram, centre: string | undefined): Excerpt {
  if (diagram.nodes.length <= MOST_NODES) return { ...diagram, beyond: new Map() };
  const neighbours = new Map(diagram.nodes.map(({ id }) => [id, new Set<string>()]));
  for (const { from, to } of diagram.edges) neighbours.get(from)?.add(to);
  for (const { from, to } of diagram.edges) neighbours.get(to)?.add(from);

  const first = centre !== undefined && neighbours.has(centre) ? centre : (diagram.nodes[0] as DiagramNode).id;
  const kept = new Set([first]);
  for (const id of kept) {
    const fresh = [...(neighbours.get(id) ?? [])].filter((other) => !kept.has(other));
    const room = Math.min(MOST_NODES - kept.size, id === first ? MOST_NODES / 2 : MOST_NEIGHBOURS);
    for (const other of fresh.slice(0, room)) kept.add(other);
  }
  const missed = (id: string): number => [...(neighbours.get(id) ?? [])].filter((other) => !kept.has(other)).length;
  return {
    nodes: diagram.nodes.filter(({ id }) => kept.has(id)),
    edges: diagram.edges.filter(({ from, to }) => kept.has(from) && kept.has(to)),
    beyond: new Map([...kept].map((id) => [id, missed(id)])),
  };
}
