/**
 * A variable can be replaced by a value that it is known to have, and the other way round.
 *
 *     x := e; S(x)   ≡   x := e; S(e)      while neither x nor e has changed
 */
import { isPure } from "../../analysis/tree/effects.ts";
import { type Context, equalTo } from "../../analysis/tree/facts.ts";
import { isStoredBytes } from "../../analysis/tree/locations.ts";
import { simplify } from "../../analysis/tree/simplify.ts";
import { substitute } from "../../analysis/tree/substitution.ts";
import type { Expr, Stmt, Term } from "../../wsl/ast.ts";
import { forEachTerm, rootName, someTerm } from "../../wsl/terms.ts";
import { onCode, onSelection, unlessSame } from "../rule.ts";
import { mapValues, sweep, type ValueMapper } from "../sweep.ts";
import { refuse, type Transformation } from "../transformation.ts";
import { contextOfTerm, simplified } from "./simplify.ts";

const isConstant = ({ kind }: Expr): boolean => kind === "number" || kind === "string";

/** Puts a known value in the place of each variable for which `pick` gives one. */
function withValues(term: Term, context: Context, pick: (name: string, values: Expr[]) => Expr | undefined): Term {
  const { scope } = context;
  const values = new Map<string, Expr>();
  const addressed = (name: string): boolean =>
    someTerm(
      term,
      (part) =>
        ("base" in part && rootName(part) === name && !scope.isPlain(name)) ||
        (part.kind === "builtin" && part.name === "ADDRESS_OF" && rootName(part.args[0] as Expr) === name),
    );
  forEachTerm(term, (part) => {
    const value = part.kind === "variable" && pick(part.name, equalTo(part, context));
    if (value && isPure(value, scope) && !addressed(part.name)) values.set(part.name, value);
  });
  return (values.size > 0 && isPure(term, scope) ? substitute(term, values, scope) : undefined) ?? term;
}

export const withConstants: ValueMapper = (term, context) =>
  simplify(
    withValues(term, context, (_, values) => values.find(isConstant)),
    context,
  );

export const constantPropagation: Transformation = {
  name: "Constant_Propagation",
  summary: "Carries known constants forward into their uses, and simplifies what results.",
  law: "x := 1; y := x + 1 ≡ x := 1; y := 2",
  data: "a budget, which is ignored: the work at each statement is bounded",
  relation: "equivalence",
  apply: onCode((code, site) => simplified(code, site, withConstants)),
};

/** Replaces a selected expression by one that is known to equal it. */
function replacingBy(isWanted: (value: Expr, selected: Expr) => boolean, reason: string): Transformation["apply"] {
  return onSelection((selection) => {
    const { item, path } = selection;
    if (item.sort !== "expression") return refuse("no expression is selected");
    const context = contextOfTerm(selection);
    const owner = path.at(-2)?.node as Term;
    const isAddressed =
      !context.scope.isPlain(rootName(item.node) ?? "") && "base" in owner && owner.base === item.node;
    if (
      isAddressed ||
      isStoredBytes(item.node, context.scope) ||
      (owner.kind === "builtin" && owner.name === "ADDRESS_OF")
    )
      return refuse("this stands for a place, not for its value");
    const value = equalTo(item.node, context).find(
      (it) => isWanted(it, item.node) && isPure(it, context.scope) && !isStoredBytes(it, context.scope),
    );
    return value && isPure(item.node, context.scope)
      ? selection.replace({ sort: "expression", node: value })
      : refuse(reason);
  });
}

export const replaceWithValue: Transformation = {
  name: "Replace_With_Value",
  summary: "Puts a variable's known value in the place of the selected use of it.",
  law: "x := e; y := x ≡ x := e; y := e",
  relation: "equivalence",
  apply: replacingBy((_, selected) => selected.kind === "variable", "this is not a variable whose value is known here"),
};

export const replaceWithVariable: Transformation = {
  name: "Replace_With_Variable",
  summary: "Puts a variable that already holds the selected expression in its place.",
  law: "x := e; y := e ≡ x := e; y := x",
  relation: "equivalence",
  apply: replacingBy((value) => value.kind === "variable", "no variable is known to hold this value here"),
};

export const replaceAccsWithValue: Transformation = {
  name: "Replace_Accs_With_Value",
  summary: "Applies `Replace_With_Value` to each use of the accumulators `a0` to `a3`.",
  relation: "equivalence",
  apply: onCode((code, site) => {
    const pick = (name: string, [latest]: Expr[]): Expr | undefined => (/^a[0-3]$/.test(name) ? latest : undefined);
    const before = (statement: Stmt, known: Context): Stmt =>
      mapValues(statement, known, (term, at) => withValues(term, at, pick));
    return unlessSame(code, sweep(code, site, { before }), "no accumulator has a known value where it is used");
  }),
};
