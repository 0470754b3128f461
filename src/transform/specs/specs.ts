/**
 * Between code and specification. `SPEC <x>: Q ENDSPEC` gives x some value x' for which Q holds, and aborts if there is none.
 *
 *     IF B THEN x := e ELSE x := f FI   ≡   SPEC <x>: x' = e AND B OR x' = f AND NOT B ENDSPEC
 */

import { allOf, anyOf, negate } from "../../analysis/algebra/logic.ts";
import { isPure, isTotal } from "../../analysis/tree/effects.ts";
import type { Context } from "../../analysis/tree/facts.ts";
import { assuming } from "../../analysis/tree/facts.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { knowingNothing, simplify } from "../../analysis/tree/simplify.ts";
import { canHold, entails } from "../../analysis/tree/solver.ts";
import type { Values } from "../../analysis/tree/substitution.ts";
import { mentions, substitute } from "../../analysis/tree/substitution.ts";
import type { Condition, Expr, Of, Term } from "../../wsl/ast.ts";
import { FALSE, mergeOrigins, relation, variable } from "../../wsl/build.ts";
import { alternativesOf } from "../../wsl/specs.ts";
import { sameTerm } from "../../wsl/terms.ts";
import type { Result } from "../rule.ts";
import { isRefusal, on, onCode } from "../rule.ts";
import { assertion } from "../shapes.ts";
import type { Transformation } from "../transformation.ts";
import { refuse } from "../transformation.ts";
import type { Paths } from "./paths.ts";
import { ABORTS, codeOf, pathsOf } from "./paths.ts";

const primed = (name: string): Expr => ({ kind: "primed", name });

function changedBy(paths: Paths): string[] {
  if (paths.kind === "end") return [...paths.values.keys()];
  if (paths.kind === "test") return [paths.yes, paths.no].flatMap(changedBy);
  return paths.kind === "any" ? paths.arms.flatMap((arm) => changedBy(arm.paths)) : [];
}

const mayAbort = (paths: Paths): boolean =>
  paths.kind === "test"
    ? mayAbort(paths.yes) || mayAbort(paths.no)
    : paths.kind === "any"
      ? !entails([], anyOf(...paths.arms.map(({ test }) => test))) || paths.arms.some((arm) => mayAbort(arm.paths))
      : paths.kind === "abort";

/** A D_IF may take an arm that aborts, where a SPEC would choose one that does not. */
const mayChooseAbort = (paths: Paths): boolean =>
  paths.kind === "test"
    ? mayChooseAbort(paths.yes) || mayChooseAbort(paths.no)
    : paths.kind === "any" && paths.arms.some((arm) => mayAbort(arm.paths));

function conditionOf(paths: Paths, names: readonly string[], scope: Scope): Condition {
  if (paths.kind === "abort") return FALSE;
  if (paths.kind === "end")
    return allOf(...names.map((name) => relation(primed(name), "=", paths.values.get(name) ?? variable(name))));
  const arms =
    paths.kind === "any"
      ? paths.arms
      : [
          { test: paths.test, paths: paths.yes },
          { test: negate(paths.test), paths: paths.no },
        ];
  return anyOf(
    ...arms.flatMap(({ test, paths: inner }) => {
      const result = conditionOf(inner, names, scope);
      // The result reads best first, but a test that keeps it from failing must come before it.
      return sameTerm(result, FALSE) ? [] : [isTotal(result, scope) ? allOf(result, test) : allOf(test, result)];
    }),
  );
}

const progToSpec: Transformation = {
  name: "Prog_To_Spec",
  summary: "Rewrites code that has no loop or call as one SPEC statement, which relates the last values to the first.",
  law: "IF B THEN x := e ELSE x := f FI ≡ SPEC <x>: x' = e AND B OR x' = f AND NOT B ENDSPEC",
  data: "a budget, which is ignored",
  relation: "equivalence",
  apply: onCode((code, { scope }) => {
    const paths = pathsOf(code, scope);
    if (isRefusal(paths)) return paths;
    if (mayChooseAbort(paths)) return refuse("an arm of a D_IF may abort");
    const names = [...new Set(changedBy(paths))].sort();
    const [test, origin] = [conditionOf(paths, names, scope), mergeOrigins(...code)];
    return names.length > 0
      ? [{ kind: "spec", changed: names.map(variable), test, origin }]
      : [assertion(test, origin)];
  }),
};

/** One way to meet a specification: where the tests hold, these values do. */
type Way = Readonly<{ tests: readonly Condition[]; values: Values }>;

/** Solves the equations among some conditions for the unknowns, which are variables here. */
function solved(given: readonly Condition[], unknowns: readonly string[], scope: Scope): Way | undefined {
  const isOpen = (term: Term): boolean => unknowns.some((name) => mentions(term, name));
  const values = new Map<string, Expr>();
  let tests = given;
  for (;;) {
    const equations = tests.flatMap((test) =>
      test.kind === "relation" && test.operator === "="
        ? ([
            [test, test.left, test.right],
            [test, test.right, test.left],
          ] as const)
        : [],
    );
    const [test, unknown, value] =
      equations.find(([, left, right]) => left.kind === "variable" && isOpen(left) && !isOpen(right)) ?? [];
    if (unknown?.kind !== "variable" || !value) return tests.some(isOpen) ? undefined : { tests, values };
    values.set(unknown.name, value);
    const others = tests.filter((it) => it !== test).map((it) => (isOpen(it) ? substitute(it, values, scope) : it));
    if (!others.every((it) => it !== undefined)) return undefined;
    tests = others;
  }
}

export function refinedSpec({ changed, test, origin }: Of<"spec">, scope: Scope): Result {
  const names = changed.flatMap((it) => (it.kind === "variable" && scope.isPlain(it.name) ? [it.name] : []));
  if (names.length < changed.length || !isPure(test, scope))
    return refuse("the SPEC changes storage or a part of a variable, or has an effect");
  const alternatives = alternativesOf(test, names);
  if (!alternatives) return refuse("the SPEC has too many cases");
  const ways: Way[] = [];
  for (const { tests, unknowns } of alternatives) {
    const way = solved(tests, unknowns, scope);
    if (!way && canHold(tests)) return refuse("in one of its cases, no equation gives the value of a variable");
    const values = new Map(
      names.flatMap((name) =>
        way?.values.has(`${name}'`) ? [[name, way.values.get(`${name}'`) as Expr] as const] : [],
      ),
    );
    if (way && canHold(way.tests)) ways.push({ tests: way.tests, values });
  }
  const shared = (ways[0]?.tests ?? []).filter(
    (it) => isTotal(it, scope) && ways.every(({ tests }) => tests.some((other) => sameTerm(it, other))),
  );
  const from = ([way, ...later]: readonly Way[], context: Context): Paths => {
    if (!way) return ABORTS;
    const [holds, yes]: [Condition, Paths] = [
      simplify(allOf(...way.tests), context),
      { kind: "end", values: way.values },
    ];
    if (holds.kind === "truth") return holds.value ? yes : from(later, context);
    return { kind: "test", test: holds, yes, no: from(later, assuming(context, negate(holds))) };
  };
  const nothing = knowingNothing(scope);
  const paths = from(ways, assuming(nothing, ...shared));
  const first = simplify(allOf(...shared), nothing);
  return codeOf(first.kind === "truth" ? paths : { kind: "test", test: first, yes: paths, no: ABORTS }, origin, scope);
}

const refineSpec: Transformation = {
  name: "Refine_Spec",
  summary:
    "Derives assignments, tests and assertions from a SPEC statement, each of whose cases has equations for the new values.",
  law: "SPEC <x>: x' = e AND B OR x' = f AND C ENDSPEC ≤ IF B THEN x := e ELSE {C}; x := f FI",
  data: "a budget, which is ignored",
  relation: "refinement",
  apply: on("spec", (statement, { scope }) => refinedSpec(statement, scope)),
};

export const specTransformations: readonly Transformation[] = [progToSpec, refineSpec];
