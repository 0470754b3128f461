/**
 * Our tree as FermaT sees it, which is what positions and metrics count. FermaT has nodes for lists and names, shows
 * ELSE as a last arm guarded by TRUE, and has no empty block and no negative number.
 */
import type { Action, Arm, Assign, Block, Condition, Definition, Expr, Of, Origin, Stmt, Term } from "./ast.ts";
import { number, skip, TRUE, variable } from "./build.ts";
import { InputError } from "./note.ts";
import { isSkip } from "./statements.ts";
import { CHAINING } from "./syntax/words.ts";
import { isCondition, subterms, withSubterms } from "./terms.ts";

type Nodes = {
  statements: Block;
  statement: Stmt;
  expressions: readonly Expr[];
  expression: Expr;
  lvalues: readonly Expr[];
  lvalue: Expr;
  assigns: readonly Assign[];
  assign: Assign;
  definitions: readonly Definition[];
  definition: Definition;
  actions: readonly Action[];
  action: Action;
  condition: Condition;
  guarded: Arm;
  name: string;
};

export type Sort = keyof Nodes;
export type Item = { [S in Sort]: Readonly<{ sort: S; node: Nodes[S] }> }[Sort];

/** An item inside another. `put` gives the other's node, with this one's replaced. */
export type Component = Item & Readonly<{ put: (node: never) => unknown }>;

function component<S extends Sort>(sort: S, node: Nodes[S], put: (node: Nodes[S]) => unknown): Component {
  return { sort, node, put } as Component;
}

function members<S extends Sort>(
  sort: S,
  list: readonly Nodes[S][],
  put: (list: Nodes[S][]) => unknown = (it) => it,
): Component[] {
  return list.map((node, index) => component(sort, node, (it) => put(list.with(index, it))));
}

/** The fields of a node as components, in the order given. */
function fields<T extends object>(node: T, sorts: { [Key in keyof T]?: Sort }): Component[] {
  return (Object.entries(sorts) as [keyof T, Sort][]).map(([key, sort]) =>
    component(sort, node[key] as never, (it) => ({ ...node, [key]: it })),
  );
}

export function components(item: Item): readonly Component[] {
  switch (item.sort) {
    case "statements":
      return members("statement", item.node.length > 0 ? item.node : [skip()]);
    case "expressions":
      return members("expression", item.node);
    case "lvalues":
      return members("lvalue", item.node);
    case "assigns":
      return members("assign", item.node);
    case "definitions":
      return members("definition", item.node);
    case "actions":
      return members("action", item.node);
    case "statement":
      return ofStatement(item.node);
    case "definition":
      return ofDefinition(item.node);
    case "assign":
      return fields(item.node, { target: "lvalue", value: "expression" });
    case "action":
      return fields(item.node, { name: "name", body: "statements" });
    case "guarded":
      return fields(item.node, { test: "condition", body: "statements" });
    case "name":
      return [];
    default:
      return ofTerm(item.node, item.sort === "lvalue" ? "lvalue" : "expression");
  }
}

function ofStatement(stmt: Stmt): readonly Component[] {
  switch (stmt.kind) {
    case "assert":
      return fields(stmt, { test: "condition" });
    case "assign":
      return ofAssignment(stmt);
    case "parallel":
      return members("assign", stmt.assigns, (assigns) => ({ ...stmt, assigns }));
    case "if":
      return members("guarded", [...stmt.arms, { test: TRUE, body: stmt.otherwise }], (arms) =>
        ifOf(arms, stmt.origin),
      );
    case "guardedIf":
    case "guardedDo":
      return members("guarded", stmt.arms, (arms) => ({ ...stmt, arms }));
    case "while":
      return fields(stmt, { test: "condition", body: "statements" });
    case "do":
      return fields(stmt, { body: "statements" });
    case "for":
      return [
        counterOf(stmt),
        ...fields(stmt, { start: "expression", end: "expression", step: "expression", body: "statements" }),
      ];
    case "forIn":
      return [counterOf(stmt), ...fields(stmt, { list: "expression", body: "statements" })];
    case "var":
      return fields(stmt, { locals: "assigns", body: "statements" });
    case "actions":
      return fields(stmt, { start: "name", actions: "actions" });
    case "where":
      return fields(stmt, { body: "statements", definitions: "definitions" });
    case "invoke":
    case "service":
      return fields(stmt, { name: "name", args: "expressions", results: "lvalues" });
    case "effect":
      return fields(stmt, { name: "name", args: "expressions" });
    case "spec":
      return fields(stmt, { changed: "lvalues", test: "condition" });
    case "join":
      return fields(stmt, { left: "statements", right: "statements" });
    case "push":
      return fields(stmt, { stack: "lvalue", value: "expression" });
    case "pop":
      return fields(stmt, { target: "lvalue", stack: "lvalue" });
    case "print":
      return fields(stmt, { args: "expressions" });
    case "maphash":
      return fields(stmt, { name: "name", table: "expression" });
    default:
      return [];
  }
}

function ofAssignment(stmt: Of<"assign">): readonly Component[] {
  const { target, value } = stmt;
  if (target.kind !== "lookup") return [component("assign", { target, value }, (assign) => ({ ...stmt, ...assign }))];
  return [
    component("lvalue", target.base, (base) => ({ ...stmt, target: { ...target, base } })),
    component("expression", target.key, (key) => ({ ...stmt, target: { ...target, key } })),
    ...fields(stmt, { value: "expression" }),
  ];
}

function ifOf(arms: readonly Arm[], origin: Origin): Stmt {
  const last = arms.at(-1);
  if (last?.test.kind !== "truth" || !last.test.value) return { kind: "if", arms, otherwise: [], origin };
  return { kind: "if", arms: arms.slice(0, -1), otherwise: isSkip(last.body) ? [] : last.body, origin };
}

function nameOf(place: Expr): string {
  if (place.kind !== "variable") throw new InputError("a counter or a parameter must be a plain variable");
  return place.name;
}

function counterOf(loop: Of<"for" | "forIn">): Component {
  return component("lvalue", variable(loop.counter), (place) => ({ ...loop, counter: nameOf(place) }));
}

function ofDefinition(definition: Definition): readonly Component[] {
  const names = (key: string, list: readonly string[]): Component =>
    component("lvalues", list.map(variable), (places) => ({ ...definition, [key]: places.map(nameOf) }));
  const head = [...fields(definition, { name: "name" }), names("parameters", definition.parameters)];
  if (definition.kind === "proc")
    return [...head, names("results", definition.results), ...fields(definition, { body: "statements" })];
  const result = definition.kind === "funct" ? "expression" : "condition";
  return [...head, ...fields(definition, { locals: "assigns", body: "statements", result })];
}

/** `base` is the sort of the `x` in `x[i]` or `x.f`. */
function ofTerm(term: Term, base: "lvalue" | "expression"): readonly Component[] {
  switch (term.kind) {
    case "number":
      return term.value < 0 ? [component("expression", number(-term.value), negated)] : [];
    case "element":
      return [...fields(term, { base }), component("expressions", [term.index], ([index]) => ({ ...term, index }))];
    case "segment":
      return fields(term, { base, start: "expression", length: "expression" });
    case "range":
      return fields(term, { base, start: "expression", end: "expression" });
    case "rest":
      return fields(term, { base, start: "expression" });
    case "field":
      return fields(term, { name: "name", base });
    case "sequence":
      return fields(term, { items: "expressions" });
    case "apply":
    case "external":
    case "ask":
    case "externalTest":
      return fields(term, { name: "name", args: "expressions" });
    case "map":
    case "reduce":
      return fields(term, { name: "name", list: "expression" });
    case "quantifier":
      return fields(term, { bound: "lvalues", test: "condition" });
    case "builtin":
      return term.name === "SUBSTR" || term.name === "INDEX" ? fields(term, { args: "expressions" }) : operands(term);
    case "operation":
      if (CHAINING.has(term.operator) || term.args.length <= 2) return operands(term);
      return operands({ ...term, args: [{ ...term, args: term.args.slice(0, -1) }, ...term.args.slice(-1)] });
    default:
      return operands(term);
  }
}

function negated(operand: Expr): Expr {
  return operand.kind === "number" && operand.value > 0 ? number(-operand.value) : { kind: "negate", operand };
}

function operands(term: Term): readonly Component[] {
  const parts = subterms(term);
  return parts.map((part, index) =>
    component(isCondition(part) ? "condition" : "expression", part, (it) => withSubterms(term, parts.with(index, it))),
  );
}
