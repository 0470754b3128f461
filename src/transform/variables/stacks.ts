/**
 * A value that is pushed, and popped again with the stack untouched between, need not go by the stack.
 *
 *     PUSH(s, x); S; POP(x, s)   ≡   VAR <x := x>: S ENDVAR
 */

import { effectsOf, effectsOfTerms, isPure, uses } from "../../analysis/tree/effects.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { mapBranches } from "../../analysis/tree/scope.ts";
import { mentions, numberedName } from "../../analysis/tree/substitution.ts";
import { isProper } from "../../analysis/tree/terminals.ts";
import type { Block, Expr, Origin, Place, Stmt } from "../../wsl/ast.ts";
import { assign, mergeOrigins, variable } from "../../wsl/build.ts";
import { sameTerm } from "../../wsl/terms.ts";
import type { Result } from "../rule.ts";
import { isRefusal, onCode, unlessSame, withRest } from "../rule.ts";
import { withLocals } from "../shapes.ts";
import type { Refusal, Transformation } from "../transformation.ts";
import { refuse } from "../transformation.ts";

export type Push = Readonly<{ stack: string; value: Expr }>;
export type Pop = Readonly<{ stack: string; target: Place }>;

const nameOf = (place: Expr, scope: Scope): string | undefined =>
  place.kind === "variable" && scope.isPlain(place.name) ? place.name : undefined;

/** The code with `s := <e> ++ s` written as PUSH, and `x := HEAD(s); s := TAIL(s)` as POP. */
export function withStackStatements(code: Block): Block {
  const isPart = (it: Stmt | undefined, name: string, stack: Expr): boolean =>
    it?.kind === "assign" &&
    it.value.kind === "builtin" &&
    it.value.name === name &&
    sameTerm(it.value.args[0] as Expr, stack);
  const popped = (first: Stmt | undefined, second: Stmt | undefined): Stmt | undefined =>
    first?.kind === "assign" &&
    second?.kind === "assign" &&
    second.target.kind === "variable" &&
    !mentions(first.target, second.target.name) &&
    isPart(first, "HEAD", second.target) &&
    isPart(second, "TAIL", second.target)
      ? { kind: "pop", target: first.target, stack: second.target, origin: mergeOrigins(first, second) }
      : undefined;
  return code.flatMap((it, at): Block => {
    if (popped(code[at - 1], it)) return [];
    const [items, rest, more] =
      it.kind === "assign" && it.value.kind === "operation" && it.value.operator === "++" ? it.value.args : [];
    const [value, other] = items?.kind === "sequence" ? items.items : [];
    if (it.kind === "assign" && value && !other && rest && !more && sameTerm(rest, it.target))
      return [{ kind: "push", stack: it.target, value, origin: it.origin }];
    return [popped(it, code[at + 1]) ?? it];
  });
}

export function pushOf(statement: Stmt | undefined, scope: Scope): Push | undefined {
  const stack = statement?.kind === "push" && isPure(statement.value, scope) && nameOf(statement.stack, scope);
  return stack ? { stack, value: statement.value } : undefined;
}

export function popOf(statement: Stmt | undefined, scope: Scope): Pop | undefined {
  const stack = statement?.kind === "pop" && isPure(statement.target, scope) && nameOf(statement.stack, scope);
  return stack && !uses(effectsOfTerms([statement.target], scope), [stack])
    ? { stack, target: statement.target }
    : undefined;
}

type Pair = Readonly<{ push: Push; pop: Pop; between: Block; rest: Block; origin: Origin }>;

/** The PUSH that begins some code, and its POP. */
function pairIn(given: Block, scope: Scope): Pair | Refusal {
  const [first, ...later] = withStackStatements(given);
  const push = pushOf(first, scope);
  if (!first || !push) return refuse("this does not push a value on a stack");
  const at = later.findIndex((it) => uses(effectsOf([it], scope), [push.stack]));
  const pop = popOf(later[at], scope);
  if (pop?.stack !== push.stack) return refuse("the next use of the stack is not a POP in the same sequence");
  const between = later.slice(0, at);
  if (!isProper(between)) return refuse("an EXIT or a CALL may leave before the POP");
  return { push, pop, between, rest: later.slice(at + 1), origin: mergeOrigins(first, later[at] as Stmt) };
}

function savedInLocal(code: Block, scope: Scope): Result {
  const pair = pairIn(code, scope);
  if (isRefusal(pair)) return pair;
  const { push, pop, between, rest, origin } = pair;
  if (!nameOf(pop.target, scope) || !sameTerm(push.value, pop.target))
    return refuse("the POP does not restore the variable that was pushed");
  return [...withLocals([{ target: pop.target, value: push.value }], between, origin), ...rest];
}

export const pushPop: Transformation = {
  name: "Push_Pop",
  summary: "Replaces the saving and restoring of a variable on a stack by a VAR block.",
  law: "PUSH(s, x); S; POP(x, s) ≡ VAR <x := x>: S ENDVAR",
  relation: "equivalence",
  apply: withRest((statement, rest, { scope }) => savedInLocal([statement, ...rest], scope)),
};

export const allPushPop: Transformation = {
  name: "All_Push_Pop",
  summary: "Applies `Push_Pop` wherever it holds in the selection.",
  relation: "equivalence",
  apply: onCode((code, site) => {
    const visit = (block: Block, scope: Scope): Block =>
      block
        .map((it) => mapBranches(it, scope, visit))
        .reduceRight<Block>((rest, statement) => {
          const whole = [statement].concat(rest);
          const result = pushOf(withStackStatements([statement])[0], scope) ? savedInLocal(whole, scope) : whole;
          return isRefusal(result) ? whole : result;
        }, []);
    return unlessSame(code, visit(code, site.scope), "no variable is saved and restored on a stack");
  }),
};

export const stackToVar: Transformation = {
  name: "Stack_To_Var",
  summary: "Passes a value from the selected PUSH to its POP in a local variable.",
  law: "PUSH(s, e); S; POP(v, s) ≡ VAR <t := e>: S; v := t ENDVAR",
  relation: "equivalence",
  apply: withRest((statement, later, { scope, selection }) => {
    const pair = pairIn([statement, ...later], scope);
    if (isRefusal(pair)) return pair;
    const { push, pop, between, rest, origin } = pair;
    const target = variable(numberedName("pushed_", selection.takenNames()));
    return [
      ...withLocals([{ target, value: push.value }], [...between, assign(pop.target, target, origin)], origin),
      ...rest,
    ];
  }),
};
