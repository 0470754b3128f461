/** Turns chains of branches into AND and OR. */

import { anyOf, negate } from "../../../analysis/algebra/logic.ts";
import { type FlowNode, noOf, yesOf } from "../../../analysis/flow/graph.ts";
import type { Condition, Expr } from "../../../wsl/ast.ts";
import { mergeOrigins, number } from "../../../wsl/build.ts";
import { sameTerm } from "../../../wsl/terms.ts";

/** `nodes` must be in order. Gives whether any were joined. */
export function joinTests(nodes: readonly FlowNode[]): boolean {
  let joined = false;
  for (const node of nodes.toReversed()) while (absorbNextTest(node) || absorbLaterCase(node)) joined = true;
  return joined;
}

/** IF p THEN goto X FI; IF q THEN goto X FI   ≡   IF p OR q THEN goto X FI */
function absorbNextTest(node: FlowNode): boolean {
  if (!node.test) return false;
  for (const [second, shared] of [
    [noOf(node), yesOf(node)],
    [yesOf(node), noOf(node)],
  ] as const) {
    if (!second.test || second.body.length > 0 || second.from.length > 1 || second === node) continue;
    const other = second.next.find((next) => next !== shared);
    if (!other || !second.next.includes(shared)) continue;
    node.test = anyOf(testFor(node, node.test, shared), testFor(second, second.test, shared));
    node.origin = mergeOrigins(node, second);
    node.next = [shared, other];
    shared.from = shared.from.filter((from) => from !== second);
    other.from = other.from.map((from) => (from === second ? node : from));
    return true;
  }
  return false;
}

const testFor = (node: FlowNode, test: Condition, target: FlowNode): Condition =>
  yesOf(node) === target ? test : negate(test);

type Case = Readonly<{ subject: Expr; values: readonly Expr[] }>;

/** A test that a variable or a place has one of some constant values. */
function caseOf(test: Condition | undefined): Case | undefined {
  if (test?.kind === "relation") {
    const isConstant = test.right.kind === "number" || test.right.kind === "string";
    return test.operator === "=" && isConstant ? { subject: test.left, values: [test.right] } : undefined;
  }
  const [first, ...others] = test?.kind === "or" ? test.tests.map(caseOf) : [];
  if (!first || !others.every((other) => other && sameTerm(other.subject, first.subject))) return undefined;
  return { subject: first.subject, values: [first, ...others].flatMap((one) => one?.values ?? []) };
}

/** The next test in a table of cases, if the node is in one. */
export function nextCase(node: FlowNode): FlowNode | undefined {
  const [own, next] = [caseOf(node.test), node.next[1]];
  if (!own || !next || next === node || next.body.length > 0 || next.from.length > 1) return undefined;
  return sameTerm(own.subject, caseOf(next.test)?.subject ?? number(0)) ? next : undefined;
}

const FURTHEST_CASE = 64;

/** Cases for different numbers may be tested in any order, so those that lead to one place come together. */
function absorbLaterCase(node: FlowNode): boolean {
  const passed: Expr[] = [];
  let before = node;
  for (let later = nextCase(node); later && passed.length < FURTHEST_CASE; before = later, later = nextCase(later)) {
    const { subject, values } = caseOf(later.test) as Case;
    if (subject.kind !== "variable" || values.some(({ kind }) => kind !== "number")) return false;
    if (yesOf(later) === yesOf(node) && !values.some((value) => passed.some((other) => sameTerm(value, other)))) {
      const [shared, rest] = [yesOf(later), noOf(later)];
      node.test = anyOf(node.test as Condition, later.test as Condition);
      node.origin = mergeOrigins(node, later);
      before.next[1] = rest;
      shared.from = shared.from.filter((from) => from !== later);
      rest.from = rest.from.map((from) => (from === later ? before : from));
      if (rest === shared) shared.from.push(before);
      return true;
    }
    passed.push(...values);
  }
  return false;
}
