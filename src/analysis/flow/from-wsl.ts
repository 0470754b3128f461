/** Builds the flow graph of a piece of WSL. */
import type { Block, Of, Stmt } from "../../wsl/ast.ts";
import { branchNode, type FlowNode, flowNode, ordered } from "./graph.ts";

type Scope = Readonly<{
  name: string;
  /** Where EXIT(1), EXIT(2)... lead. */
  exits: readonly FlowNode[];
  actions: ReadonlyMap<string, FlowNode>;
}>;

type Options = Readonly<{
  /** Picks statements not to take apart. Those with no counterpart in a graph never are. */
  staysWhole?: (statement: Stmt) => boolean;
  /** Is given the empty node that starts each action, in the order written. */
  onAction?: (head: FlowNode) => void;
}>;

/**
 * The graph's entry; or undefined if control can leave the block other than at its end, or an action can end without
 * a call.
 */
export function graphOf(block: Block, { staysWhole, onAction }: Options = {}): FlowNode | undefined {
  const stray = flowNode("stray");

  function sequence(statements: Block, end: FlowNode, scope: Scope): FlowNode {
    let next = end;
    let run: Stmt[] = [];
    const flush = (): FlowNode => {
      const body = run.reverse();
      run = [];
      return body.length === 0 ? next : flowNode(scope.name, body, body.at(-1)?.kind === "abort" ? [] : [next]);
    };
    for (const statement of statements.toReversed()) {
      if (statement.kind === "abort") run = [statement];
      else if (CONTROL.has(statement.kind) && !staysWhole?.(statement)) next = control(statement, flush(), scope);
      else if (statement.kind !== "skip") run.push(statement);
    }
    return flush();
  }

  function control(statement: Stmt, end: FlowNode, scope: Scope): FlowNode {
    switch (statement.kind) {
      case "if":
        return statement.arms.reduceRight(
          (otherwise, arm) =>
            branchNode(scope.name, arm.test, sequence(arm.body, end, scope), otherwise, statement.origin),
          sequence(statement.otherwise, end, scope),
        );
      case "while": {
        const head = branchNode(scope.name, statement.test, end, end, statement.origin);
        head.next[0] = sequence(statement.body, head, scope);
        return head;
      }
      case "do": {
        const head = flowNode(scope.name);
        head.next = [sequence(statement.body, head, { ...scope, exits: [end, ...scope.exits] })];
        return head;
      }
      case "exit":
        return scope.exits[statement.loops - 1] ?? stray;
      case "call":
        return scope.actions.get(statement.action) ?? stray;
      case "actions":
        return system(statement, end);
      default:
        return stray;
    }
  }

  function system({ start, actions }: Of<"actions">, end: FlowNode): FlowNode {
    const heads = new Map(actions.map(({ name }) => [name, flowNode(name)]));
    heads.set("Z", end);
    for (const { name, body } of actions) {
      const head = heads.get(name) as FlowNode;
      head.next = [sequence(body, stray, { name, exits: [], actions: heads })];
      onAction?.(head);
    }
    return heads.get(start) ?? stray;
  }

  const entry = sequence(block, flowNode("finish"), { name: "start", exits: [], actions: new Map() });
  return ordered(entry).includes(stray) ? undefined : entry;
}

const CONTROL = new Set(["if", "while", "do", "exit", "call", "actions"]);
