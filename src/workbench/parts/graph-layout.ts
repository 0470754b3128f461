/** Places the nodes of a diagram, and routes its edges, with dagre. */
import { Graph, layout } from "@dagrejs/dagre";
import type { Diagram, DiagramEdge, DiagramNode } from "../model/diagram.ts";
import type { Point, Size } from "./canvas.tsx";

/** Of the drawings' 12-pixel monospaced type. */
export const CHARACTER = { width: 7.25, height: 16 } as const;
export const PADDING = 10;

export type PlacedNode = DiagramNode & Point & Size;
export type PlacedEdge = DiagramEdge & Readonly<{ path: string; arrow: string; at: Point }>;
export type Placed = Size & Readonly<{ nodes: readonly PlacedNode[]; edges: readonly PlacedEdge[] }>;

export function place({ nodes, edges }: Diagram, direction: "TB" | "LR"): Placed {
  const graph = new Graph({ multigraph: true });
  graph.setGraph({
    rankdir: direction,
    nodesep: direction === "TB" ? 22 : 12,
    edgesep: 12,
    ranksep: direction === "TB" ? 28 : 56,
  });
  for (const { id, text, shape } of nodes) {
    const columns = Math.max(...text.map((line) => line.length), 2);
    const width = columns * CHARACTER.width + (shape === "block" ? 2 : 3.5) * PADDING;
    graph.setNode(`:${id}`, { width, height: text.length * CHARACTER.height + PADDING });
  }
  for (const [index, { from, to, label }] of [...edges.entries()].reverse().filter(([, edge]) => edge.from !== edge.to))
    graph.setEdge(
      `:${from}`,
      `:${to}`,
      label ? { width: 7 * label.length + 4, height: 14, labelpos: "c" } : {},
      `${index}`,
    );
  layout(graph);

  const { width = 0, height = 0 } = graph.graph();
  return {
    width,
    height,
    nodes: nodes.map((node) => ({ ...graph.node(`:${node.id}`), ...node })),
    edges: edges.map((edge, index) => {
      if (edge.from === edge.to) return { ...edge, ...selfLoop(graph.node(`:${edge.from}`)) };
      const { points, x = 0, y = 0 } = graph.edge(`:${edge.from}`, `:${edge.to}`, `${index}`);
      return { ...edge, path: curve(points), arrow: arrowhead(points), at: { x, y } };
    }),
  };
}

/** Over the node's upper left corner. dagre's own route for such an edge does not touch the node. */
function selfLoop({ x, y, width, height }: Point & Size): Omit<PlacedEdge, keyof DiagramEdge> {
  const [left, top] = [x - width / 2, y - height / 2];
  const points = [
    [0, height / 2],
    [-12, height / 2],
    [-12, -12],
    [14, -12],
    [14, 0],
  ].map(([across = 0, down = 0]) => ({ x: left + across, y: top + down }));
  return { path: curve(points), arrow: arrowhead(points), at: { x: left - 12, y: top - 12 } };
}

/** Straight at the ends, and rounded at each bend. */
function curve(points: readonly Point[]): string {
  const at = ({ x, y }: Point): string => `${x.toFixed(1)} ${y.toFixed(1)}`;
  const between = (a: Point, b: Point): string => at({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });
  return points
    .map((point, index) => {
      const [before, after] = [points[index - 1], points[index + 1]];
      if (!before || !after) return `${before ? "L" : "M"}${at(point)}`;
      return `L${between(before, point)}Q${at(point)} ${between(point, after)}`;
    })
    .join("");
}

function arrowhead(points: readonly Point[]): string {
  const [from, to] = points.slice(-2) as [Point, Point];
  return `translate(${to.x} ${to.y}) rotate(${(Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI})`;
}
