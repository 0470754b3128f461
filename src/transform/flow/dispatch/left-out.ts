/** Reports the code of raw WSL that no branch was followed to, and that so is in no later level. */
import type { FlowNode } from "../../../analysis/flow/graph.ts";
import type { Survey } from "../../../analysis/linkage/survey.ts";
import type { Block } from "../../../wsl/ast.ts";
import type { Note } from "../../../wsl/note.ts";
import { forEachStatement } from "../../../wsl/statements.ts";

/** The code of the finding for a result that holds too little of its module to stand for it. */
export const MOSTLY_LEFT_OUT = "mostly-left-out";

const linesOf = (nodes: readonly FlowNode[]): number[] =>
  nodes.flatMap(({ body, origin }) => [...body.flatMap((statement) => statement.origin), ...origin]);

export function codeLeftOut(raw: Block, { machine, sites, taken }: Survey): Note[] {
  const { system, lifted } = machine;
  const points = [...sites.keys()].flatMap((context) => context.points);
  const kept = new Set(points.map(({ node }) => node));
  const addressed = new Set([
    ...lifted.innerAddresses.map(({ target }) => target),
    ...taken.filter((one) => machine.isCode(one) && !one.dirty).map(({ offset }) => offset),
  ]);
  // If every branch was followed in full, the rest can run only if its address is given away, as a DCB exit's is.
  const isOpen = points.some(({ kind }) => kind === "lost");
  const mayRun = new Set(
    [...system.targets].flatMap(([offset, node]) => (isOpen || addressed.has(offset) ? node : [])),
  );
  const findings = stretchesOf(system.nodes, (node) => !kept.has(node)).flatMap((nodes) => {
    const entry = nodes.find((node) => mayRun.has(node));
    const lines = linesOf(nodes).sort((a, b) => a - b);
    const message = `no branch was found to ${entry?.name}; the code from here to line ${lines.at(-1)} is in the raw WSL only`;
    return entry && lines[0] ? [{ code: "code-left-out", line: lines[0], message }] : [];
  });
  return [...mostlyLeftOut(raw, new Set(linesOf([...kept]))), ...findings];
}

function mostlyLeftOut(raw: Block, kept: ReadonlySet<number>): Note[] {
  const all = new Set<number>();
  forEachStatement(raw, ({ kind, origin: [line] }) => {
    if (line && kind !== "comment" && kind !== "call") all.add(line);
  });
  const lost = [...all].filter((line) => !kept.has(line));
  const message = `no branch was found to ${lost.length} of the ${all.size} lines of code, which are in the raw WSL only`;
  return 2 * lost.length > all.size ? [{ code: MOSTLY_LEFT_OUT, line: lost[0] ?? 0, message }] : [];
}

/** The longest runs of neighbours that pass a test. */
function stretchesOf(nodes: readonly FlowNode[], passes: (node: FlowNode) => boolean): FlowNode[][] {
  const stretches: FlowNode[][] = [[]];
  for (const node of nodes) {
    if (passes(node)) stretches.at(-1)?.push(node);
    else if (stretches.at(-1)?.length) stretches.push([]);
  }
  return stretches;
}
