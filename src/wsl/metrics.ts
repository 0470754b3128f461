/** FermaT's six measures of a program's size and complexity, taken on the tree as FermaT sees it. */
import type { Block, Expr, Stmt } from "./ast.ts";
import { components, type Item } from "./items.ts";
import { isSkip, rewriteStatements } from "./statements.ts";

export type Metrics = Readonly<{
  statements: number;
  expressions: number;
  mccabe: number;
  cfdf: number;
  branchLoop: number;
  structural: number;
}>;

export const METRIC_TITLES: readonly (readonly [keyof Metrics, string])[] = [
  ["statements", "Statements"],
  ["expressions", "Expressions"],
  ["mccabe", "McCabe"],
  ["cfdf", "Control/data flow"],
  ["branchLoop", "Branch-loop"],
  ["structural", "Structural"],
];

/** What an item adds to a measure, and whether its components are left out. */
type Score = number | Readonly<{ whole: number }>;

export function metrics(program: Block, { comments = true }: Readonly<{ comments?: boolean }> = {}): Metrics {
  const node = comments ? program : rewriteStatements(program, (stmt) => (stmt.kind === "comment" ? [] : stmt));
  const measure = (score: (item: Item) => Score): number => total({ sort: "statements", node }, score);
  return {
    statements: measure(({ sort }) => (sort === "statement" ? 1 : sort === "expression" ? { whole: 0 } : 0)),
    expressions: measure(({ sort }) => (sort === "expression" ? 1 : 0)),
    mccabe: mccabe(node),
    cfdf: measure(controlAndData),
    branchLoop: measure((item) => (isStatement(item, LOOPS) || isStatement(item, CALLS) ? { whole: 1 } : 0)),
    structural: measure(weight),
  };
}

export const mccabe = (node: Block): number => 1 + total({ sort: "statements", node }, decisions);

function total(item: Item, score: (item: Item) => Score): number {
  const own = score(item);
  return typeof own === "number" ? components(item).reduce((sum, part) => sum + total(part, score), own) : own.whole;
}

type Kinds = readonly Stmt["kind"][];

const CALLS: Kinds = ["call", "invoke", "service", "effect"];
const LOOPS: Kinds = ["do", "while", "for", "guardedDo"];

const isStatement = (item: Item, kinds: Kinds): boolean => item.sort === "statement" && kinds.includes(item.node.kind);

function decisions(item: Item): Score {
  if (item.sort === "condition") return { whole: item.node.kind === "truth" ? 0 : 1 };
  if (item.sort === "expression" || isStatement(item, ["assert", "spec"])) return { whole: 0 };
  if (item.sort === "definition" || isStatement(item, ["for"])) return 1;
  return isStatement(item, ["guardedIf"]) ? -1 : 0;
}

function controlAndData(item: Item): Score {
  const reads = item.sort === "expression" && (item.node.kind === "variable" || item.node.kind === "element");
  return reads || item.sort === "lvalue" || isStatement(item, CALLS) ? { whole: 1 } : 0;
}

function weight(item: Item): number {
  switch (item.sort) {
    case "statement":
      return statementWeight(item.node);
    case "statements":
      return item.node.at(-1)?.kind === "exit" ? item.node.length : 0;
    case "expression":
      return expressionWeight(item.node);
    case "lvalue":
      return item.node.kind === "variable" ? 1 : 0;
    case "condition":
      return item.node.kind === "and" || item.node.kind === "or" ? 2 : 0;
    case "assign":
      return 4;
    default:
      return 0;
  }
}

const LIGHT_OPERATIONS = new Map(
  Object.entries({ "+": 1, "*": 1, "-": 2, "/": 2, "**": 2, DIV: 2, MOD: 2, ABS: 2, SGN: 2, FRAC: 2, INT: 2 }),
);

function expressionWeight(expr: Expr): number {
  if (expr.kind === "variable") return 1;
  return (
    LIGHT_OPERATIONS.get(expr.kind === "operation" ? expr.operator : expr.kind === "builtin" ? expr.name : "") ?? 4
  );
}

function statementWeight(stmt: Stmt): number {
  switch (stmt.kind) {
    case "skip":
      return 1;
    case "if":
      return 5 * (stmt.arms.length + (isSkip(stmt.otherwise) ? 0 : 1));
    case "guardedIf":
    case "guardedDo":
      return 5 * stmt.arms.length;
    case "invoke":
    case "service":
      return 17;
    case "call":
      return 20;
    case "exit":
      return stmt.loops * (stmt.loops + 8);
    case "var":
      return 8 + Math.max(1, stmt.body.length);
    default:
      return 4;
  }
}
