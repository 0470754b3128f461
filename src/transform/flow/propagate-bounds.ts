/**
 * Works out the bounds of every variable, through calls too, and simplifies by them: constants replace variables,
 * wrap-around goes where it cannot happen, and a test whose answer is known is skipped.
 */

import { exactly, type Known, type Range, rangeOf, union } from "../../analysis/algebra/ranges.ts";
import { simplify } from "../../analysis/algebra/simplify.ts";
import { isCallOf } from "../../analysis/algebra/traps.ts";
import { applyStatement, type Bounds, boundsOf, boundsOut, knownFrom } from "../../analysis/flow/bounds.ts";
import { isLoopHead } from "../../analysis/flow/dominators.ts";
import { effectsOf, isInPlace } from "../../analysis/flow/effects.ts";
import { type FlowNode, goTo } from "../../analysis/flow/graph.ts";
import { callOrder, isRecursive, type Routine, type Routines } from "../../analysis/flow/routines.ts";
import type { Lifted } from "../../analysis/lifted.ts";
import type { Condition, Stmt } from "../../wsl/ast.ts";
import type { Note } from "../../wsl/note.ts";
import { termSize } from "../../wsl/terms.ts";
import type { Remarks, Transformation } from "../transformation.ts";
import { checksFor } from "./checks.ts";
import { asAssignment, type Kinship } from "./in-place.ts";
import { routinePass } from "./routine-pass.ts";
import { simplifyStatement } from "./simplify-statement.ts";

export const propagateBounds: Transformation = {
  name: "Propagate_Bounds",
  summary:
    "Carries constants and bounds of a lifted program's variables forward, through calls, and simplifies by them.",
  relation: "refinement",
  apply: routinePass("nothing is known that simplifies the program", propagate),
};

const AT_START: Bounds = new Map([
  ["cc", exactly(0)],
  ["program_mask", exactly(0)],
  ["stacked", exactly(0)],
]);
const APART = "the operands here are reached by unrelated pointers, and are taken not to overlap";

function propagate(routines: Routines, lifted: Lifted): Remarks | false {
  const passed = new Map<string, Range[]>();
  const assumptions: Note[] = [];
  let changed = false;

  function simplifyBody(node: FlowNode, bounds: Map<string, Range>, areKin: Kinship): void {
    const known = knownFrom(bounds, lifted);
    node.body = node.body.flatMap((original) => {
      const simple = simplifyStatement(original, known);
      const direct = simple?.kind === "service" && isInPlace(simple) ? asAssignment(simple, known, areKin) : undefined;
      if (direct?.assumed) assumptions.push({ code: "operands-apart", line: original.origin[0] ?? 0, message: APART });
      const statement = direct ? simplifyStatement(direct.statement, known) : simple;
      if (statement?.kind === "invoke") {
        const earlier = passed.get(statement.name);
        passed.set(
          statement.name,
          statement.args.map((arg, index) => unionWith(earlier?.[index], rangeOf(arg, known))),
        );
      }
      const split = statement && withSettledOverflow(statement, known);
      applyStatement(statement ?? original, bounds, lifted);
      changed ||= statement !== original || split !== undefined;
      return split ?? statement ?? [];
    });
  }

  function improve(routine: Routine, atEntry: Bounds): void {
    const atStart = boundsOf(routine.nodes, atEntry, lifted);
    const areKin = kinshipIn(routine);
    const arrivals = new Map<FlowNode, Arrival[]>();
    for (const node of routine.nodes) {
      const start = atStart[node.index];
      if (!start) continue;
      const bounds = new Map(start);
      const ways = boundsOut(node, afterBody(node, start, lifted), lifted);
      simplifyBody(node, bounds, areKin);
      const open = node.next.map((next, way) => ({ next, bounds: ways[way] })).filter((way) => way.bounds);
      const test = node.test && simplerTest(node, node.test, knownFrom(bounds, lifted));
      changed ||= test !== node.test;
      node.test = test;
      const taken =
        test?.kind === "truth"
          ? node.next[test.value ? 0 : 1]
          : open.length === 1 || node.next[0] === node.next[1]
            ? open[0]?.next
            : undefined;
      if (test && taken) {
        node.body = [...node.body, ...checksFor(test, node.origin)];
        goTo(node, taken);
        changed = true;
      }
      for (const { next, bounds } of open)
        if (isOnlyTest(next))
          arrivals.set(next, [...(arrivals.get(next) ?? []), { from: node, bounds: bounds as Bounds }]);
    }
    for (const [node, ways] of arrivals) changed = bypass(node, ways, lifted) || changed;
  }

  for (const group of callOrder(routines).reverse()) {
    const ranges = (routine: Routine): Range[] => (isRecursive(group) ? [] : (passed.get(routine.name) ?? []));
    for (const routine of group)
      improve(
        routine,
        routine === routines.main
          ? AT_START
          : new Map(ranges(routine).map((range, index) => [routine.parameters[index] as string, range])),
      );
  }
  return changed && { assumptions };
}

/** A test before a loop often repeats the loop's own, and a constant put in it would hide that. */
function simplerTest({ next }: FlowNode, test: Condition, known: Known): Condition {
  const simple = simplify(test, known);
  return next.some(isLoopHead) && termSize(simple) >= termSize(test) ? test : simple;
}

/** An overflow that cannot happen is 0, but its operands must still be checked. */
function withSettledOverflow(statement: Stmt, known: Known): Stmt[] | undefined {
  if (statement.kind !== "assign" || !isCallOf(statement.value, "overflows_digits")) return undefined;
  const value = simplify(statement.value, { ...known, safe: true });
  return value.kind === "number"
    ? [...checksFor(statement.value, statement.origin), { ...statement, value }]
    : undefined;
}

const unionWith = (earlier: Range | undefined, range: Range): Range => (earlier ? union(earlier, range) : range);

function afterBody(node: FlowNode, start: Bounds, lifted: Lifted): Bounds {
  const bounds = new Map(start);
  for (const statement of node.body) applyStatement(statement, bounds, lifted);
  return bounds;
}

function kinshipIn({ nodes }: Routine): Kinship {
  let pairs: Set<string> | undefined;
  const pairsIn = (statement: Stmt): string[] => {
    const { defines, uses, loads } = effectsOf(statement);
    return statement.kind === "assign" && loads.length === 0
      ? defines.flatMap((name) => uses.map((used) => `${name} ${used}`))
      : [];
  };
  return (first, second) => {
    pairs ??= new Set(nodes.flatMap(({ body }) => body.flatMap(pairsIn)));
    return pairs.has(`${first} ${second}`) || pairs.has(`${second} ${first}`);
  };
}

type Arrival = Readonly<{ from: FlowNode; bounds: Bounds }>;

const isOnlyTest = (node: FlowNode): boolean =>
  node.body.length === 0 && node.test !== undefined && node.from.length > 1 && !isLoopHead(node);

/** The variables that translation made up. The author's own flags stay, unless they go altogether. */
const MADE_UP = /^(cc|overflow|outcome|destination)(_|$)/;

/** Sends the ways into a test that settle it straight to where it would send them. */
function bypass(node: FlowNode, arrivals: readonly Arrival[], lifted: Lifted): boolean {
  const { test } = node;
  if (!test || node.body.length > 0) return false;
  const answerFor = (known: Known) => simplify(test, known);
  const answers = arrivals.map(({ bounds }) => answerFor(knownFrom(bounds, lifted)));
  if (!answers.every(({ kind }) => kind === "truth") && !effectsOf(test).uses.some((name) => MADE_UP.test(name)))
    return false;
  let changed = false;
  arrivals.forEach(({ from }, index) => {
    const answer = answers[index];
    if (answer?.kind !== "truth" || from.next.filter((next) => next === node).length !== 1) return;
    if (arrivals.some((other, position) => other.from === from && position !== index)) return;
    from.next = from.next.map((next) => (next === node ? (node.next[answer.value ? 0 : 1] as FlowNode) : next));
    changed = true;
  });
  return changed;
}
