/** Compiles SPEC statements. A run searches the cases in order, and takes the first new values that it finds. */
import type { Condition, Of } from "../ast.ts";
import { type Alternative, alternativesOf } from "../specs.ts";
import { someTerm } from "../terms.ts";
import { assignCode } from "./assignments.ts";
import { compileCondition } from "./expressions.ts";
import { confinement, implied, over } from "./lists.ts";
import type { Scope } from "./unit.ts";
import { fail } from "./values.ts";

/** The unknowns in an order in which each is confined by those before it, for as far as there is one. */
export function inOrder(facts: readonly Of<"relation">[], unknowns: readonly string[]): readonly string[] {
  const others = (name: string): string[] => unknowns.filter((it) => it !== name);
  const first = unknowns.find((name) => confinement(facts, [name, ...others(name)]));
  return first === undefined ? unknowns : [first, ...inOrder(facts, others(first))];
}

/** A test that looks for values, and leaves them in the list `found`. A variable that the case does not speak of stays. */
function search(scope: Scope, { tests, unknowns }: Alternative, names: readonly string[], found: string): string {
  const isOpen = (test: Condition): boolean =>
    someTerm(test, (it) => it.kind === "variable" && unknowns.includes(it.name));
  const all = (inner: Scope, parts: readonly Condition[]): string[] =>
    parts.map((test) => compileCondition(inner, test));
  const facts = implied({ kind: "and", tests }, true);
  const values = names.map((name) => (unknowns.includes(`${name}'`) ? scope.unit.slot(`${name}'`) : "undefined"));
  const trial = (inner: Scope): string =>
    `(${[...all(inner, tests.filter(isOpen)), `(${found} = [${values}], true)`].join(" && ")})`;
  return `(${[
    ...all(
      scope,
      tests.filter((it) => !isOpen(it)),
    ),
    over(scope, inOrder(facts, unknowns), facts, "some", trial),
  ].join(" && ")})`;
}

export function compileSpec(scope: Scope, { changed, test }: Of<"spec">): string {
  const { unit } = scope;
  const names = changed.map((place) =>
    place.kind === "variable" ? place.name : fail("this SPEC cannot be run: it changes part of a variable"),
  );
  const alternatives = alternativesOf(test, names) ?? fail("this SPEC cannot be run: it has too many cases");
  const found = unit.fresh("t");
  const assigns = changed.map(
    (place, at) => `if (${found}[${at}] !== undefined) { ${assignCode(scope, place, { js: `${found}[${at}]` })}}\n`,
  );
  const searches = alternatives.map((alternative) => search(scope, alternative, names, found));
  return `{ let ${found};\nif (!(${searches.join(" || ")})) ${unit.failure("no values satisfy this SPEC", "abort")};\n${assigns.join("")}}\n`;
}
