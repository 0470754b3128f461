/** Short constructors for the commonest nodes. They build exactly what they are told, and simplify nothing. */
import type { Block, Builtin, Condition, Expr, Integer, Of, Operator, Origin, Place, Relation, Stmt } from "./ast.ts";

export const TRUE: Condition = { kind: "truth", value: true };
export const FALSE: Condition = { kind: "truth", value: false };

export function number(value: Integer): Of<"number"> {
  const small = Number(value);
  return { kind: "number", value: Number.isSafeInteger(small) ? small + 0 : value };
}

export const string = (value: string): Of<"string"> => ({ kind: "string", value });
export const variable = (name: string): Of<"variable"> => ({ kind: "variable", name });
export const field = (base: Expr, name: string): Of<"field"> => ({ kind: "field", base, name });
export const element = (base: Expr, index: Expr): Of<"element"> => ({ kind: "element", base, index });
export const segment = (base: Expr, start: Expr, length: Expr): Of<"segment"> => ({
  kind: "segment",
  base,
  start,
  length,
});
export const range = (base: Expr, start: Expr, end: Expr): Of<"range"> => ({ kind: "range", base, start, end });
export const operation = (operator: Operator, ...args: Expr[]): Expr => ({ kind: "operation", operator, args });
export const external = (name: string, ...args: Expr[]): Expr => ({ kind: "external", name, args });
export const builtin = (name: Builtin, ...args: Expr[]): Expr => ({ kind: "builtin", name, args });
export const addressOf = (place: Expr): Expr => builtin("ADDRESS_OF", place);
export const choice = (test: Condition, ifTrue: Expr, ifFalse: Expr): Expr => ({
  kind: "choice",
  test,
  ifTrue,
  ifFalse,
});

export const truth = (value: boolean): Condition => (value ? TRUE : FALSE);
export const relation = (left: Expr, operator: Relation, right: Expr): Condition => ({
  kind: "relation",
  operator,
  left,
  right,
});
export const externalTest = (name: string, ...args: Expr[]): Condition => ({ kind: "externalTest", name, args });

export const assign = (target: Place, value: Expr, origin: Origin = []): Of<"assign"> => ({
  kind: "assign",
  target,
  value,
  origin,
});
export const comment = (text: string, origin: Origin = []): Stmt => ({ kind: "comment", text, origin });
export const call = (action: string, origin: Origin = []): Stmt => ({ kind: "call", action, origin });
export const exit = (loops: number, origin: Origin = []): Stmt => ({ kind: "exit", loops, origin });
export const skip = (origin: Origin = []): Stmt => ({ kind: "skip", origin });

export function ifThen(test: Condition, body: Block, otherwise: Block = [], origin: Origin = []): Of<"if"> {
  return { kind: "if", arms: [{ test, body }], otherwise, origin };
}

export function service(
  name: string,
  args: readonly Expr[],
  results: readonly Place[] = [],
  origin: Origin = [],
): Of<"service"> {
  return { kind: "service", name, args, results, origin };
}

export function mergeOrigins(...nodes: readonly Readonly<{ origin: Origin }>[]): Origin {
  return [...new Set(nodes.flatMap((node) => node.origin))].sort((a, b) => a - b);
}
