/** Symbolic execution: code without loops, as a tree of tests on the first values, with the last values at its leaves. */

import { allOf, negate } from "../../analysis/algebra/logic.ts";
import { boundBy, isPure } from "../../analysis/tree/effects.ts";
import type { Context } from "../../analysis/tree/facts.ts";
import { assignsOf, assuming } from "../../analysis/tree/facts.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { knowingNothing, simplify } from "../../analysis/tree/simplify.ts";
import type { Values } from "../../analysis/tree/substitution.ts";
import { substitute } from "../../analysis/tree/substitution.ts";
import type { Assign, Block, Condition, Expr, Origin, Stmt, Term } from "../../wsl/ast.ts";
import { TRUE, variable } from "../../wsl/build.ts";
import { sameTerm, termKey, termSize } from "../../wsl/terms.ts";
import { sizeOf } from "../exits.ts";
import { armsOf, assertion, assignment, orSkip, tidyConditional } from "../shapes.ts";
import type { Refusal } from "../transformation.ts";
import { refuse } from "../transformation.ts";

export type Paths =
  | Readonly<{ kind: "end"; values: Values }>
  | Readonly<{ kind: "abort" }>
  | Readonly<{ kind: "test"; test: Condition; yes: Paths; no: Paths }>
  /** Any arm whose test holds may be taken, and one must. */
  | Readonly<{ kind: "any"; arms: readonly Readonly<{ test: Condition; paths: Paths }>[] }>;

export const ABORTS: Paths = { kind: "abort" };

const [MOST_PATHS, LARGEST_TERM, LONGEST_PATH] = [500, 2000, 500];

/** Ends the search. */
class Unfit extends Error {}

const unfit = (reason: string): never => {
  throw new Unfit(reason);
};

type Next = (values: Values, context: Context) => Paths;

const isSame = (x: Paths, y: Paths): boolean => key(x) === key(y);

function key(paths: Paths): string {
  if (paths.kind === "end")
    return [...paths.values]
      .map(([name, value]) => `${name}=${termKey(value)}`)
      .sort()
      .join();
  if (paths.kind === "test") return `${termKey(paths.test)}?(${key(paths.yes)})(${key(paths.no)})`;
  return paths.kind === "any" ? paths.arms.map((arm) => `${termKey(arm.test)}>(${key(arm.paths)})`).join() : "!";
}

/** With `wanted`, only the values of those variables are kept. */
export function pathsOf(code: Block, scope: Scope, wanted?: readonly string[]): Paths | Refusal {
  let count = 0;

  function evaluated<T extends Term>(term: T, values: Values, context: Context): T {
    if (!isPure(term, scope)) unfit("a term has an effect");
    const result =
      substitute(term, values, scope) ?? unfit("a function that is called reads a variable that has changed");
    return (termSize(result) > LARGEST_TERM ? unfit("a value is too large") : simplify(result, context)) as T;
  }

  function branch(
    test: Condition,
    context: Context,
    yes: (context: Context) => Paths,
    no: (context: Context) => Paths,
  ): Paths {
    if (test.kind === "truth") return (test.value ? yes : no)(context);
    if (++count > MOST_PATHS) unfit("the code has too many paths");
    const [first, second] = [yes(assuming(context, test)), no(assuming(context, negate(test)))];
    return isSame(first, second) ? first : { kind: "test", test, yes: first, no: second };
  }

  function assigned(assigns: readonly Assign[], values: Values, context: Context): Values {
    const nameOf = (target: Expr): string =>
      target.kind === "variable" && scope.isPlain(target.name)
        ? target.name
        : unfit("an assignment changes storage, or a part of a variable");
    return new Map([
      ...values,
      ...assigns.map(({ target, value }) => [nameOf(target), evaluated(value, values, context)] as const),
    ]);
  }

  function run(block: Block, first: Values, context: Context, next: Next): Paths {
    let values = first;
    for (const [at, statement] of block.entries()) {
      if (assignsOf(statement).length > 0) values = assigned(assignsOf(statement), values, context);
      else if (statement.kind !== "skip" && statement.kind !== "comment")
        return compound(statement, values, context, (after, known) => run(block.slice(at + 1), after, known, next));
    }
    return next(values, context);
  }

  function compound(statement: Stmt, values: Values, context: Context, next: Next): Paths {
    switch (statement.kind) {
      case "abort":
        return ABORTS;
      case "assert":
        return branch(
          evaluated(statement.test, values, context),
          context,
          (known) => next(values, known),
          () => ABORTS,
        );
      case "if": {
        const from =
          (at: number) =>
          (known: Context): Paths => {
            const arm = statement.arms[at];
            if (!arm) return run(statement.otherwise, values, known, next);
            return branch(
              evaluated(arm.test, values, known),
              known,
              (inner) => run(arm.body, values, inner, next),
              from(at + 1),
            );
          };
        return from(0)(context);
      }
      case "guardedIf":
        if (++count > MOST_PATHS) unfit("the code has too many paths");
        return {
          kind: "any",
          arms: statement.arms.map((arm) => {
            const test = evaluated(arm.test, values, context);
            return { test, paths: run(arm.body, values, assuming(context, test), next) };
          }),
        };
      case "var": {
        const outer = boundBy(statement).map((name) => [name, values.get(name) ?? variable(name)] as const);
        return run(statement.body, assigned(statement.locals, values, context), context, (after, known) =>
          next(new Map([...after, ...outer]), known),
        );
      }
      default:
        return unfit("only assignments, assertions, IF, D_IF and VAR can be followed");
    }
  }

  const end: Next = (values) => ({
    kind: "end",
    values: new Map(
      [...values].filter(([name, value]) => (wanted?.includes(name) ?? true) && !sameTerm(value, variable(name))),
    ),
  });
  if (sizeOf(code) > LONGEST_PATH) return refuse("the code is too long to follow path by path");
  try {
    return run(code, new Map(), knowingNothing(scope), end);
  } catch (error) {
    if (error instanceof Unfit) return refuse(error.message);
    throw error;
  }
}

/** Code that does what the paths say. */
export function codeOf(paths: Paths, origin: Origin, scope: Scope): Block {
  if (paths.kind === "end") {
    const assigns = [...paths.values].map(([name, value]) => ({ target: variable(name), value }));
    return assignment(
      assigns.filter(({ target, value }) => !sameTerm(target, value)),
      origin,
    );
  }
  if (paths.kind === "abort") return [{ kind: "abort", origin }];
  if (paths.kind === "any")
    return [
      {
        kind: "guardedIf",
        arms: paths.arms.map((arm) => ({ test: arm.test, body: orSkip(codeOf(arm.paths, origin, scope)) })),
        origin,
      },
    ];
  const { test, yes, no } = paths;
  if (yes === ABORTS || no === ABORTS) {
    const [first, ...rest] = codeOf(no === ABORTS ? yes : no, origin, scope);
    const holds = no === ABORTS ? test : negate(test);
    return first?.kind === "assert"
      ? [assertion(allOf(holds, first.test), origin), ...rest]
      : [assertion(holds, origin), ...(first ? [first] : []), ...rest];
  }
  const otherwise = codeOf(no, origin, scope);
  const [nested, more] = otherwise;
  const later = nested?.kind === "if" && !more ? armsOf(nested) : [{ test: TRUE, body: otherwise }];
  return tidyConditional([{ test, body: codeOf(yes, origin, scope) }, ...later], origin, scope);
}
