/** Pictures of control: the actions of raw WSL, the blocks of structured WSL, and who calls whom. */
import { graphOf } from "../../analysis/flow/from-wsl.ts";
import { compacted, type FlowNode, returns } from "../../analysis/flow/graph.ts";
import type { Block, Stmt } from "../../wsl/ast.ts";
import { assign, operation, relation, variable } from "../../wsl/build.ts";
import { printLines, printTerm } from "../../wsl/printer.ts";
import { forEachStatement, rewriteStatements } from "../../wsl/statements.ts";
import type { Diagram, DiagramEdge, DiagramNode } from "./diagram.ts";
import { lineSpan } from "./listing.ts";
import { linesOf, type Routine } from "./routines.ts";

const WIDEST = 52;
const TALLEST = 10;

/** A node for each action, and an edge for each that it calls. */
export function actionDiagram(program: Block): Diagram {
  const nodes: DiagramNode[] = [];
  const edges: DiagramEdge[] = [];
  for (const { name, body } of program.flatMap((stmt) => (stmt.kind === "actions" ? stmt.actions : []))) {
    const called = new Set<string>();
    forEachStatement(body, (stmt) => stmt.kind === "call" && stmt.action !== "Z" && called.add(stmt.action));
    const isEnd = nodes.length === 0 || called.size === 0;
    nodes.push({ id: name, text: [name], shape: isEnd ? "terminal" : "block", origin: linesOf(body) });
    for (const to of called) edges.push({ from: name, to });
  }
  return { nodes, edges, inOrder: true };
}

/** The same control in the forms that a flow graph is built from. */
function lowered(stmt: Stmt): Stmt | Block {
  const { origin } = stmt;
  if (stmt.kind === "comment") return [];
  if (stmt.kind === "where") return stmt.body;
  if (stmt.kind === "var")
    return [...stmt.locals.map(({ target, value }) => assign(target, value, origin)), ...stmt.body];
  if (stmt.kind !== "for") return stmt;
  const counter = variable(stmt.counter);
  const falls = stmt.step.kind === "number" && stmt.step.value < 0;
  const body = [...stmt.body, assign(counter, operation("+", counter, stmt.step), origin)];
  const test = relation(counter, falls ? ">=" : "<=", stmt.end);
  return [assign(counter, stmt.start, origin), { kind: "while", test, body, origin }];
}

const clipped = (text: string): string => (text.length > WIDEST ? `${text.slice(0, WIDEST - 1)}…` : text);

function statementsText(body: Block): string[] {
  const lines = body.flatMap((stmt) => printLines([stmt]).map(({ text }) => clipped(text)));
  return lines.length > TALLEST
    ? [...lines.slice(0, TALLEST - 1), `… and ${lines.length - TALLEST + 1} more lines`]
    : lines;
}

/** A routine's flowchart. In outline, a block and the test that ends it are one node, named by its source lines. */
export function flowchart({ name, body, origin }: Routine, style: "full" | "outline"): Diagram {
  const entry = graphOf(rewriteStatements(body, lowered));
  const nodes: DiagramNode[] = [{ id: name, text: [name], shape: "terminal", origin }];
  const edges: DiagramEdge[] = [];
  if (!entry) return { nodes, edges };
  const idOf = (node: FlowNode): string => `${name} ${node.index}`;
  const end: DiagramNode = { id: `${name} end`, text: ["return"], shape: "terminal", origin: [] };
  const isEnd = (node: FlowNode): boolean => returns(node) && node.body.length === 0;
  const past = (node: FlowNode): FlowNode =>
    (node.index === 0 && !node.test && node.body.length === 0 && node.next[0]) || node;
  const link = (from: string, to: FlowNode, label?: string): unknown =>
    edges.push({ from, to: isEnd(to) ? end.id : idOf(to), label });

  const blocks = compacted(entry);
  const first = past(blocks[0] as FlowNode);
  link(name, first);
  for (const block of blocks.filter((node) => past(node) === node && !isEnd(node))) {
    const parts = style === "full" ? fullParts(block) : [outlinePart(block)];
    const ids = parts.map((_, index) => (index === 0 ? idOf(block) : `${idOf(block)} test`));
    const last = ids.at(-1) as string;
    nodes.push(...parts.map((part, index) => ({ ...part, id: ids[index] as string })));
    if (parts.length > 1) edges.push({ from: idOf(block), to: last });
    if (returns(block)) edges.push({ from: last, to: end.id });
    for (const [index, next] of block.next.entries())
      link(last, next, block.test && style === "full" ? ["yes", "no"][index] : undefined);
  }
  return { nodes: edges.some(({ to }) => to === end.id) ? [...nodes, end] : nodes, edges };
}

type Part = Omit<DiagramNode, "id">;

function fullParts({ body, test, origin }: FlowNode): Part[] {
  const block: Part = { text: statementsText(body), shape: "block", origin: linesOf(body) };
  if (!test) return [block];
  return [...(body.length > 0 ? [block] : []), { text: [clipped(printTerm(test))], shape: "test", origin }];
}

function outlinePart({ body, test, origin }: FlowNode): Part {
  const lines = [...linesOf(body), ...(test ? origin : [])];
  return { text: [lineSpan(lines).replace(/^\w+ /, "") || "…"], shape: test ? "test" : "block", origin: lines };
}

/** The outlines of all the routines, side by side. */
export function outlineDiagram(routines: readonly Routine[]): Diagram {
  const charts = routines.map((routine) => flowchart(routine, "outline"));
  return { nodes: charts.flatMap(({ nodes }) => nodes), edges: charts.flatMap(({ edges }) => edges), inOrder: true };
}

/** The routines, and the other modules that they call by name. */
export function callDiagram(routines: readonly Routine[]): Diagram {
  const nodes = routines.map(
    ({ name, lines }, index): DiagramNode => ({
      ...{ id: name, text: [name], origin: lines },
      shape: index === 0 ? "terminal" : "block",
    }),
  );
  const edges: DiagramEdge[] = [];
  const outside = new Map<string, number[]>();
  for (const { name, body } of routines) {
    const counts = new Map<string, number>();
    forEachStatement(body, (stmt) => {
      const module = moduleCalledBy(stmt);
      if (module !== undefined) outside.set(module, [...(outside.get(module) ?? []), ...stmt.origin]);
      const to = stmt.kind === "invoke" ? stmt.name : module && `module ${module}`;
      if (to) counts.set(to, (counts.get(to) ?? 0) + 1);
    });
    for (const [to, count] of counts) edges.push({ from: name, to, label: count > 1 ? `×${count}` : undefined });
  }
  for (const [name, origin] of outside) nodes.push({ id: `module ${name}`, text: [name], shape: "outside", origin });
  return { nodes, edges };
}

function moduleCalledBy(stmt: Stmt): string | undefined {
  const [target] = stmt.kind === "service" && (stmt.name === "call" || stmt.name === "link") ? stmt.args : [];
  return target && (target.kind === "string" ? target.value.trim() : clipped(`(${printTerm(target)})`));
}
