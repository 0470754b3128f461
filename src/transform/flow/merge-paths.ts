/** Shares code that paths have in common, and gives each path its own copy of a test of the condition code. */
import { isLoopHead } from "../../analysis/flow/dominators.ts";
import { effectsOf } from "../../analysis/flow/effects.ts";
import { copyNode, type FlowNode, flowNode, goTo, redirect } from "../../analysis/flow/graph.ts";
import { allRoutines } from "../../analysis/flow/routines.ts";
import type { Stmt } from "../../wsl/ast.ts";
import { mergeOrigins } from "../../wsl/build.ts";
import { sameStatement } from "../../wsl/statements.ts";
import { sameTerm } from "../../wsl/terms.ts";
import type { Transformation } from "../transformation.ts";
import { routinePass } from "./routine-pass.ts";

export const mergePaths: Transformation = {
  name: "Merge_Paths",
  summary: "Shares the endings that paths have in common, and separates a condition code that has several sources.",
  relation: "equivalence",
  apply: routinePass("no paths have anything in common", (routines) => {
    let changed = false;
    for (const { nodes } of allRoutines(routines)) {
      // Each rewrite spoils the `from` lists near it, so a node takes part in one at most.
      const touched = new Set<FlowNode>();
      for (const node of nodes) {
        const near = [node, ...node.from, ...node.next];
        if (node.from.length < 2 || near.some((other) => touched.has(other))) continue;
        const [forward, backward] = [
          node.from.filter(({ index }) => index < node.index),
          node.from.filter(({ index }) => index >= node.index),
        ];
        if (!(separateCodeTest(node) || shareEnding(forward, node) || shareEnding(backward, node) || shareTest(node)))
          continue;
        for (const other of [node, ...node.from]) touched.add(other);
        changed = true;
      }
    }
    return changed;
  }),
};

const MOST_COPIES = 4;

function separateCodeTest(node: FlowNode): boolean {
  const testsCode =
    node.test && node.body.length === 0 && effectsOf(node.test).uses.some((name) => /^cc(_|$)/.test(name));
  if (!testsCode || node.from.length > MOST_COPIES || isLoopHead(node)) return false;
  for (const from of node.from.slice(1)) redirect(from, node, copyNode(node));
  return true;
}

function shareEnding(paths: readonly FlowNode[], target: FlowNode): boolean {
  if (paths.length < 2 || paths.some(({ test }) => test)) return false;
  const shared: Stmt[] = [];
  for (;;) {
    const ends = paths.map(({ body }) => body.at(-1 - shared.length));
    const [first] = ends;
    if (!first || !ends.every((end): end is Stmt => end !== undefined && sameStatement(end, first))) break;
    shared.unshift({ ...first, origin: mergeOrigins(...ends) });
  }
  if (shared.length === 0) return false;
  const ending = flowNode(target.name, shared, [target]);
  for (const path of paths) Object.assign(path, { body: path.body.slice(0, -shared.length), next: [ending] });
  return true;
}

function shareTest(target: FlowNode): boolean {
  const [first, second] = target.from.length <= MOST_COPIES ? target.from.filter(({ test }) => test) : [];
  if (!first?.test || !second?.test || first === second || !sameTerm(first.test, second.test)) return false;
  if (!first.next.every((next, way) => next === second.next[way] && next.index > Math.max(first.index, second.index)))
    return false;
  if (effectsOf(first.test).uses.some((name) => /^cc(_|$)/.test(name))) return false;
  const shared = { ...copyNode(first), body: [], origin: mergeOrigins(first, second) };
  goTo(first, shared);
  goTo(second, shared);
  return true;
}
