/**
 * Loops that walk along a list are FOR ... IN loops, and those that only accumulate are REDUCE and MAP.
 *
 *     WHILE NOT EMPTY?(l) DO S(HEAD(l)); l := TAIL(l) OD   ≡   FOR x IN l DO S(x) OD; l := < >
 *     FOR x IN l DO s := s + f(x) OD                       ≡   s := s + REDUCE("+", MAP("f", l))
 */

import { negate } from "../../analysis/algebra/logic.ts";
import { boundBy, effectsOf, effectsOfTerms, isPure, isTotal, uses } from "../../analysis/tree/effects.ts";
import { valuesOf } from "../../analysis/tree/facts.ts";
import type { Locations } from "../../analysis/tree/locations.ts";
import { overlap, touches } from "../../analysis/tree/locations.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { knowingNothing, simplify } from "../../analysis/tree/simplify.ts";
import { mentions, numberedName } from "../../analysis/tree/substitution.ts";
import { isProper } from "../../analysis/tree/terminals.ts";
import type { Block, Condition, Expr, Of, Stmt } from "../../wsl/ast.ts";
import { assign, builtin, element, ifThen, number, operation, range, variable } from "../../wsl/build.ts";
import { mapAllTerms, sameStatement, someStatement, termsOf } from "../../wsl/statements.ts";
import { forEachTerm, rewriteTerm, sameTerm } from "../../wsl/terms.ts";
import { andThen, isRefusal, on, type Result } from "../rule.ts";
import { dropEnd, endsWith, orSkip, withoutSkips } from "../shapes.ts";
import { refuse, type Transformation } from "../transformation.ts";

const EMPTY: Expr = { kind: "sequence", items: [] };

const replaced = (block: Block, old: Expr, fresh: Expr): Block =>
  mapAllTerms(block, (whole) => rewriteTerm(whole, (term) => (sameTerm(term, old) ? fresh : term)));

function listTested(test: Condition): Expr | undefined {
  if (test.kind === "relation") return test.operator === "<>" && sameTerm(test.right, EMPTY) ? test.left : undefined;
  const empty = negate(test);
  return empty.kind === "predicate" && empty.name === "EMPTY?" ? empty.args[0] : undefined;
}

/** Whether nothing in the code binds or uses a name, so that its terms can be replaced as they stand. */
const bindsNone = (block: Block, names: readonly string[]): boolean =>
  !someStatement(
    block,
    (statement) => statement.kind === "where" || boundBy(statement).some((name) => names.includes(name)),
  );

export function whileAsForIn(statement: Of<"while">, scope: Scope, taken: Set<string>): Result {
  const { origin } = statement;
  const list = listTested(statement.test);
  if (list?.kind !== "variable" || !scope.isPlain(list.name))
    return refuse("the loop does not run while a list is not empty");
  const advance = assign(list, builtin("TAIL", list));
  const steps = statement.body.flatMap((step) =>
    step.kind === "pop" && sameTerm(step.stack, list)
      ? [assign(step.target, builtin("HEAD", list), step.origin), advance]
      : [step],
  );
  const index = steps.findIndex((step) => sameStatement(step, advance));
  if (index < 0) return refuse("the loop does not take the head off the list");
  const counter = taken.has("elt") ? numberedName("elt_", taken) : "elt";
  const body = [
    ...replaced(steps.slice(0, index), builtin("HEAD", list), variable(counter)),
    ...steps.slice(index + 1),
  ];
  if (!isProper(body) || !bindsNone(steps, [list.name]) || uses(effectsOf(body, scope), [list.name]))
    return refuse("the loop has another way out, or uses more of the list than its head");
  return [{ kind: "forIn", counter, list, body: orSkip(body), origin }, assign(list, EMPTY, origin)];
}

export const whileToForIn: Transformation = {
  name: "While_To_For_In",
  summary: "Rewrites a WHILE loop that consumes a list as FOR ... IN.",
  law: "WHILE NOT EMPTY?(l) DO S(HEAD(l)); l := TAIL(l) OD ≡ FOR x IN l DO S(x) OD; l := < >",
  relation: "equivalence",
  apply: on("while", (statement, { scope, selection }) => whileAsForIn(statement, scope, selection.takenNames())),
};

/** The list of the values that an expression takes, where it is the element or a function of it alone. */
function mapped(value: Expr, element: Expr, list: Expr): Expr | undefined {
  if (sameTerm(value, element)) return list;
  const inner = value.kind === "apply" && value.args.length === 1 && mapped(value.args[0] as Expr, element, list);
  return inner ? { kind: "map", name: value.name, list: inner } : undefined;
}

/** What `total := total op value`, done for each element, comes to. */
function accumulated(step: Stmt, counter: string, list: Expr, changed: Locations, scope: Scope): Stmt | undefined {
  if (step.kind !== "assign" || step.target.kind !== "variable" || !valuesOf(step, scope)) return undefined;
  const { target, value } = step;
  if (value.kind !== "operation" || value.args.length !== 2 || !["+", "*", "++"].includes(value.operator))
    return undefined;
  const { operator, args } = value;
  const added = args[args.findIndex((arg, at) => sameTerm(arg, target) && (at === 0 || operator !== "++")) ^ 1];
  if (!added) return undefined;
  const { reads, unseen } = effectsOfTerms([added], scope);
  if (overlap(reads, changed) || touches(unseen, [counter])) return undefined;
  const isItem = operator === "++" && added.kind === "sequence" && added.items.length === 1;
  const values = mapped(isItem ? (added.items[0] as Expr) : added, variable(counter), list);
  const isCount = operator === "+" && !touches(reads, [counter]) && isTotal(added, scope);
  const sum: Expr | undefined = values && (isItem ? values : { kind: "reduce", name: operator, list: values });
  const whole = isCount
    ? operation("*", added, builtin("LENGTH", list))
    : operator === "++" && !isItem
      ? undefined
      : sum;
  return whole && { ...step, value: simplify(operation(operator, target, whole), knowingNothing(scope)) };
}

export function forInAsReduce({ counter, list, body }: Of<"forIn">, scope: Scope): Result {
  const { writes } = effectsOf(body, scope);
  const steps = withoutSkips(body);
  const results = steps.flatMap((step) => accumulated(step, counter, list, writes, scope) ?? []);
  if (results.length < steps.length || writes.size < steps.length || touches(writes, [counter]))
    return refuse("the body does more than add each element, or a function of it, to totals");
  if (!isPure(list, scope) || overlap(writes, effectsOfTerms([list], scope).reads))
    return refuse("the list depends on a total, or has an effect");
  return results;
}

export const forInToReduce: Transformation = {
  name: "For_In_To_Reduce",
  summary: "Rewrites a FOR ... IN loop that only accumulates as REDUCE and MAP.",
  law: 'FOR x IN l DO s := s + f(x) OD ≡ s := s + REDUCE("+", MAP("f", l))',
  relation: "equivalence",
  apply: on("forIn", (statement, { scope }) => forInAsReduce(statement, scope)),
};

/** WHILE i <= n DO S(l[i]); i := i + 1 OD ≡ IF i <= n THEN FOR x IN l[i..n] DO S(x) OD; i := n + 1 FI */
function countingAsReduce({ test, body, origin }: Of<"while">, scope: Scope, taken: Set<string>): Result {
  const notCounting = refuse("the loop neither consumes a list nor counts along one");
  if (test.kind !== "relation" || test.operator !== "<=" || test.left.kind !== "variable") return notCounting;
  const { left: index, right: last } = test;
  const next = (from: Expr): Expr => operation("+", from, number(1));
  const lists: Expr[] = [];
  for (const term of body.flatMap(termsOf))
    forEachTerm(term, (it) => it.kind === "element" && sameTerm(it.index, index) && lists.push(it.base));
  const [list] = lists;
  if (list?.kind !== "variable" || !scope.isPlain(list.name) || !endsWith(body, [assign(index, next(index))]))
    return notCounting;
  const counter = numberedName("elt_", taken);
  const steps = replaced(dropEnd(body, 1), element(list, index), variable(counter));
  if (uses(effectsOf(steps, scope), [index.name]) || mentions(last, index.name))
    return refuse("the body has another use for the index");
  return andThen(
    forInAsReduce({ kind: "forIn", counter, list: range(list, index, last), body: steps, origin }, scope),
    (totals) => [ifThen(test, [...totals, assign(index, next(last), origin)], [], origin)],
  );
}

export function whileAsReduce(statement: Of<"while">, scope: Scope, taken: Set<string>): Result {
  const consuming = whileAsForIn(statement, scope, taken);
  if (isRefusal(consuming)) return countingAsReduce(statement, scope, taken);
  return andThen(forInAsReduce(consuming[0] as Of<"forIn">, scope), (totals) => [...totals, ...consuming.slice(1)]);
}

export const whileToReduce: Transformation = {
  name: "While_To_Reduce",
  summary: "Rewrites a WHILE loop that accumulates over a list as REDUCE and MAP.",
  law: 'WHILE i <= n DO s := s + l[i]; i := i + 1 OD ≡ IF i <= n THEN s := s + REDUCE("+", l[i..n]); i := n + 1 FI',
  relation: "equivalence",
  apply: on("while", (statement, { scope, selection }) => whileAsReduce(statement, scope, selection.takenNames())),
};
