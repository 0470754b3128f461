/** Writes a flow graph as a regular action system, an action to a node. */
import type { Block, Stmt } from "../../wsl/ast.ts";
import { call, ifThen, skip } from "../../wsl/build.ts";
import { NameSupply } from "../names.ts";
import { aborts, type FlowNode, noOf, yesOf } from "./graph.ts";

/** `nodes` must be in order. */
export function actionsOf(nodes: readonly FlowNode[]): Block {
  const first = nodes[0] as FlowNode;
  if (first.next.length === 0) return first.body.length > 0 ? first.body : [skip()];

  const supply = new NameSupply(["Z"]);
  const names = nodes.map((node) => supply.fresh(node.name));
  const nameOf = (node: FlowNode): string => names[node.index] as string;
  const ending = (node: FlowNode): Stmt[] => {
    if (node.test) return [ifThen(node.test, [call(nameOf(yesOf(node)))], [call(nameOf(noOf(node)))], node.origin)];
    return aborts(node) ? [] : [call(node.next[0] ? nameOf(node.next[0]) : "Z")];
  };
  const actions = nodes.map((node) => ({ name: nameOf(node), body: [...node.body, ...ending(node)] }));
  return [{ kind: "actions", start: nameOf(first), actions, origin: [] }];
}
