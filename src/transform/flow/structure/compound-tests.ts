/** Turns chains of branches into AND and OR. */
import { anyOf, negate } from "../../../analysis/algebra/logic.ts";
import { type FlowNode, noOf, yesOf } from "../../../analysis/flow/graph.ts";
import type { Condition } from "../../../wsl/ast.ts";
import { mergeOrigins } from "../../../wsl/build.ts";

/** `nodes` must be in order. Gives whether any were joined. */
export function joinTests(nodes: readonly FlowNode[]): boolean {
  let joined = false;
  for (const node of nodes.toReversed()) while (absorbNextTest(node)) joined = true;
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
