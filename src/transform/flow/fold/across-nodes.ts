/** Replaces a variable by the expression that was assigned to it, wherever that still has the same value. */
import { knownAnywhere } from "../../../analysis/algebra/ranges.ts";
import { effectsOf } from "../../../analysis/flow/effects.ts";
import { type FlowNode, iterate } from "../../../analysis/flow/graph.ts";
import { mayChange } from "../../../analysis/flow/interference.ts";
import { Liveness } from "../../../analysis/flow/liveness.ts";
import type { Routine } from "../../../analysis/flow/routines.ts";
import type { Lifted } from "../../../analysis/lifted.ts";
import type { Condition, Of, Stmt, Term } from "../../../wsl/ast.ts";
import { mergeOrigins } from "../../../wsl/build.ts";
import { mapSubterms, termSize } from "../../../wsl/terms.ts";
import { type Item, isStatement, substitute } from "./substitute.ts";

type Assignment = Of<"assign">;

/** The one assignment that reaches here for each variable. It is stale once what it read may have changed. */
type Reaching = Map<string, Readonly<{ assignment: Assignment; stale: boolean }>>;

const isConditionCode = (name: string): boolean => /^(cc|overflow)(_|$)/.test(name);

/** Larger expressions stay where they are computed. */
const LARGEST_MOVED = 8;

export function foldAcrossNodes(routine: Routine, lifted: Lifted): boolean {
  const { nodes } = routine;
  const { atStart, pinned } = reachingAssignments(routine, lifted);
  const uses = new Map<Assignment, number>();
  walk(nodes, atStart, lifted, (item, reaching) => {
    for (const name of effectsOf(item).uses) {
      const found = reaching.get(name);
      if (found?.stale) pinned.add(found.assignment);
      if (found) uses.set(found.assignment, (uses.get(found.assignment) ?? 0) + 1);
    }
  });

  // Other than for a condition code, this pays only if the assignment can then go.
  const isWorthIt = (name: string, assignment: Assignment): boolean => {
    if (isConditionCode(name)) return true;
    const { value } = assignment;
    if (pinned.has(assignment) || effectsOf(value).traps.length > 0 || routine.results.includes(name)) return false;
    return (
      value.kind === "variable" ||
      (uses.get(assignment) === 1 && termSize(value) <= LARGEST_MOVED + 4 * effectsOf(value).loads.length)
    );
  };

  const replaced = new Map<FlowNode, Map<number, Item | undefined>>();
  walk(nodes, atStart, lifted, (item, reaching, node, index) => {
    const sources: Assignment[] = [];
    const replace = (term: Term): Term | undefined => {
      const found = term.kind === "variable" ? reaching.get(term.name) : undefined;
      if (!found || found.stale || term.kind !== "variable" || !isWorthIt(term.name, found.assignment))
        return undefined;
      sources.push(found.assignment);
      const inside = (part: Term): Term => replace(part) ?? mapSubterms(part, inside);
      return inside(found.assignment.value);
    };
    if (!effectsOf(item).uses.some((name) => reaching.has(name))) return;
    // What is put in has been evaluated already, and so cannot fail.
    const result = substitute(item, replace, { ...knownAnywhere(lifted), safe: effectsOf(item).traps.length === 0 });
    if (result === item) return;
    if (!isStatement(item)) node.origin = mergeOrigins(node, ...sources);
    const traced = result && isStatement(result) ? { ...result, origin: mergeOrigins(result, ...sources) } : result;
    replaced.set(node, (replaced.get(node) ?? new Map<number, Item | undefined>()).set(index, traced));
  });

  for (const [node, items] of replaced) {
    node.test = (items.get(node.body.length) as Condition | undefined) ?? node.test;
    node.body = node.body.flatMap((statement, index) =>
      items.has(index) ? ((items.get(index) as Stmt | undefined) ?? []) : statement,
    );
  }
  return replaced.size > 0;
}

function advance(statement: Stmt, reaching: Reaching, lifted: Lifted): void {
  const { defines } = effectsOf(statement);
  for (const name of defines) reaching.delete(name);
  if (statement.kind === "assign" && defines[0] && !lifted.names.has(defines[0]))
    reaching.set(defines[0], { assignment: statement, stale: false });
  for (const [name, { assignment, stale }] of reaching)
    if (!stale && mayChange(statement, assignment.value, lifted)) reaching.set(name, { assignment, stale: true });
}

function walk(
  nodes: readonly FlowNode[],
  atStart: readonly (Reaching | undefined)[],
  lifted: Lifted,
  visit: (item: Item, reaching: Reaching, node: FlowNode, index: number) => void,
): void {
  for (const node of nodes) {
    const reaching: Reaching = new Map(atStart[node.index]);
    node.body.forEach((statement, index) => {
      visit(statement, reaching, node, index);
      advance(statement, reaching, lifted);
    });
    if (node.test) visit(node.test, reaching, node, node.body.length);
  }
}

/** An assignment is `pinned` if its value meets another on the way to a use. */
function reachingAssignments({ nodes, results }: Routine, lifted: Lifted) {
  const liveness = new Liveness(nodes, results);
  const pinned = new Set<Assignment>();
  const atStart: (Reaching | undefined)[] = nodes.map((_, index) => (index === 0 ? new Map() : undefined));

  function arrive(node: FlowNode, reaching: Reaching): boolean {
    const live = liveness.atStart(node);
    const old = atStart[node.index];
    const kept: Reaching = old ?? new Map();
    atStart[node.index] = kept;
    let changed = !old;
    reaching.forEach((second, name) => {
      if (!live.has(name)) return;
      const first = kept.get(name);
      if (old && first?.assignment !== second.assignment) pinned.add(second.assignment);
      else if (!first || (second.stale && !first.stale)) {
        kept.set(name, second);
        changed = true;
      }
    });
    old?.forEach(({ assignment }, name) => {
      if (assignment === reaching.get(name)?.assignment) return;
      pinned.add(assignment);
      changed = old.delete(name);
    });
    return changed;
  }

  iterate(nodes, (node) => {
    const reaching: Reaching = new Map(atStart[node.index]);
    for (const statement of node.body) advance(statement, reaching, lifted);
    return node.next.filter((next) => arrive(next, reaching));
  });
  return { atStart, pinned };
}
