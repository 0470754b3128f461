/** Lines that are each written under a condition, as one list. */

import type { Guarded } from "../execute/path.ts";
import { choice } from "../terms/choice.ts";
import { atLeast } from "../terms/integers.ts";
import { append, isApplied, sequence } from "../terms/lists.ts";
import { and, atomsOf, implies, not, or, possible, simplify } from "../terms/logic.ts";
import { atItsLeast, given } from "../terms/rewrite.ts";
import { arg, type Term, TRUE } from "../terms/term.ts";

/** Leaves out the lines that are never written, and makes one of a line that is written on several paths. */
export function mergeLines(lines: readonly Guarded[]): Guarded[] {
  const merged: Guarded[] = [];
  const overlap = (a: Guarded, b: Guarded): boolean => possible(and(a.guard, b.guard));
  for (const { guard, value } of lines.filter((line) => possible(line.guard))) {
    const line = { guard, value: given(value, guard) };
    const from = merged.findLastIndex((other) => overlap(other, line)) + 1;
    const isTwin = (other: Guarded): boolean => covers(other, line) || covers(line, other);
    const at = merged.findIndex((other, index) => index >= from && isTwin(other));
    const twin = merged[at];
    if (twin)
      merged[at] = { guard: simplify(or(twin.guard, guard)), value: covers(twin, line) ? twin.value : line.value };
    else merged.push(line);
  }
  return merged;
}

export function linesOf(lines: readonly Guarded[], care: Term = TRUE): Term {
  const rest = mergeLines(
    lines
      .filter(({ guard }) => possible(and(guard, care)))
      .map(({ guard, value }) => ({ guard: simplify(guard, care), value })),
  );
  const parts: Term[] = [];
  const runOf = (test: Term): number => {
    const end = rest.findIndex(({ guard }) => !implies(and(guard, care), test));
    return end < 0 ? rest.length : end;
  };
  for (let [line] = rest; line; [line] = rest) {
    if (implies(care, line.guard)) {
      parts.push(line.value.sort === "list" ? line.value : sequence([line.value]));
      rest.shift();
      continue;
    }
    // The test that governs the longest run of lines comes first.
    const tests = rest.flatMap(({ guard }) => [guard, not(guard)]).filter((test) => !implies(care, test));
    const test = tests.reduce((best, other) => (runOf(other) > runOf(best) ? other : best), line.guard);
    const ifTrue = linesOf(rest.splice(0, runOf(test)), and(care, test));
    parts.push(choice(test, ifTrue, linesOf(rest.splice(0, runOf(not(test))), and(care, not(test)))));
  }
  return append(parts);
}

/** Whether one line is the same as another, when that is written. An empty list may have shown as a count of 0. */
function covers({ value }: Guarded, other: Guarded): boolean {
  if (value === other.value || value.width !== other.value.width) return value === other.value;
  const empty = atomsOf(other.guard).filter(
    (atom) =>
      atom.op === "atLeast" && isApplied(arg(atom), "length") && implies(other.guard, not(atLeast(arg(atom), 1n))),
  );
  return empty.reduce((line, atom) => atItsLeast(arg(atom))(line), given(value, other.guard)) === other.value;
}
