/** Finds instructions to which nothing leads. */
import type { Action, Block } from "../../wsl/ast.ts";
import type { Note } from "../../wsl/note.ts";
import { forEachStatement } from "../../wsl/statements.ts";
import { callGraph, reachFrom } from "../tree/action-calls.ts";

type Outline = Readonly<{ lines: readonly number[]; works: boolean; stops: boolean }>;

const STOPS = ["program_check", "branch_out"];

function outlineOf({ body }: Action): Outline {
  const lines: number[] = [];
  let [works, stops] = [false, false];
  forEachStatement(body, (statement) => {
    if (statement.kind !== "comment") lines.push(...statement.origin);
    if (statement.kind === "service" && STOPS.includes(statement.name)) stops = true;
    else works ||= statement.kind === "assign" || statement.kind === "service";
  });
  return { lines, works, stops };
}

/** Raw WSL's `dispatch` leads to every return point and every label whose address is taken, so those count as reached. */
export function unreachableCode(raw: Block): Note[] {
  const system = raw.find((statement) => statement.kind === "actions");
  if (!system) return [];
  const outlines = new Map(system.actions.map((action) => [action.name, outlineOf(action)]));
  // A module that begins with data is entered in some way of its own.
  if (outlines.get(system.start)?.stops) return [];
  const graph = callGraph(system.actions);
  const reached = reachFrom(system.start, graph);
  const liveLines = new Set([...reached].flatMap((name) => outlines.get(name)?.lines ?? []));

  // What only other dead code leads to belongs to that code's finding.
  const notes: Note[] = [];
  for (const [name, { lines, works }] of outlines) {
    if (reached.has(name)) continue;
    const line = lines[0];
    if (line === undefined || !works || liveLines.has(line)) continue;
    reachFrom(name, graph, reached);
    notes.push({ code: "unreachable-code", line, message: "nothing leads to the code that starts here" });
  }
  return notes;
}
