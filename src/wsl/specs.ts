/** The cases of a SPEC statement, for running it and for refining it. */
import type { Condition, Term } from "./ast.ts";
import { variable } from "./build.ts";
import { mapSubterms, rewriteTerm, rootName, someTerm } from "./terms.ts";

/** Conditions that must all hold. In them, each new value `x'` is a variable of that name, and is one of the unknowns. */
export type Alternative = Readonly<{ tests: readonly Condition[]; unknowns: readonly string[] }>;

const MOST_ALTERNATIVES = 500;

/** The cases of a condition, in order; or nothing, if it has too many. The variables of an outermost EXISTS are unknowns too. */
export function alternativesOf(condition: Condition, changed: readonly string[]): readonly Alternative[] | undefined {
  const unknowns = changed.map((name) => `${name}'`);
  const isOpen = (test: Term): boolean => someTerm(test, (it) => it.kind === "variable" && unknowns.includes(it.name));

  function cases(test: Condition): Condition[][] | undefined {
    if (test.kind === "quantifier" && test.quantifier === "EXISTS" && isOpen(test)) {
      const names = new Map(test.bound.map((place) => [rootName(place), `${rootName(place)} ${unknowns.length}`]));
      unknowns.push(...names.values());
      return cases(renamed(test.test, names) as Condition);
    }
    if (test.kind !== "and" && (test.kind !== "or" || !isOpen(test))) return [[test]];
    let all: Condition[][] = test.kind === "and" ? [[]] : [];
    for (const part of test.tests) {
      const more = cases(part);
      if (!more) return undefined;
      all = test.kind === "or" ? all.concat(more) : all.flatMap((tests) => more.map((others) => tests.concat(others)));
      if (all.length > MOST_ALTERNATIVES) return undefined;
    }
    return all;
  }

  const unprimed = rewriteTerm(condition, (it) =>
    it.kind === "primed" ? variable(changed.includes(it.name) ? `${it.name}'` : it.name) : it,
  );
  return cases(unprimed)?.map((tests) => ({
    tests,
    unknowns: unknowns.filter((name) =>
      tests.some((test) => someTerm(test, (it) => it.kind === "variable" && it.name === name)),
    ),
  }));
}

function renamed(term: Term, names: ReadonlyMap<string | undefined, string>): Term {
  if (term.kind === "variable") return variable(names.get(term.name) ?? term.name);
  const hidden = term.kind === "quantifier" ? term.bound.map(rootName) : [];
  const free = new Map([...names].filter(([name]) => !hidden.includes(name)));
  return mapSubterms(term, (part) => renamed(part, free));
}
