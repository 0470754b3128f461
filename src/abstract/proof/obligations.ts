/**
 * What Z3 is asked about a solved loop. The program's side of each claim is the step as symbolic execution gave it, in
 * terms of its own variables, so a slip in finding the keys or the closed forms cannot prove itself.
 */
import type { Prover } from "../../analysis/prover/prover.ts";
import type { Guarded } from "../execute/path.ts";
import { type Solution, valueBefore } from "../solve/solution.ts";
import { beats, isSame, start } from "../solve/stream.ts";
import { and, holds, not, or } from "../terms/logic.ts";
import { replacing } from "../terms/rewrite.ts";
import { arg, leavesOf, mentions, partsOf, type Term, TRUE } from "../terms/term.ts";
import { all, Query } from "./smt.ts";

/** A query that assumes the invariants of the record before, and `own`, which puts the program's terms in it. */
function hypotheses(solution: Solution, hasCare: boolean): Readonly<{ query: Query; own(term: Term): Term }> {
  const { loop, stream, variables, closed, sentinels } = solution;
  const query = new Query((leaf) => {
    const level = Number(leaf.value);
    if (leaf.op !== "start" || level === 0) return stream.law(leaf);
    return or(start(level - 1), ...(stream.keys[level - 1] ?? []).map((key) => not(isSame(stream.previous(key), key))));
  });
  const values = variables.flatMap((variable) => {
    const guess = closed.get(variable.leaf);
    return guess ? [[variable.leaf, valueBefore(solution, variable, guess)] as const] : [];
  });
  for (const [leaf, value] of values) query.assume(query.equation(leaf, value));
  for (const { leaf, first } of variables)
    query.assume(`(=> ${query.name(start(0))} ${query.equation(leaf, first())})`);
  for (const atom of sentinels) query.assume(query.name(not(and(start(0), solution.keep, holds(atom)))));
  if (hasCare) query.assume(query.name(loop.care));
  // Z3 does not look inside a search of a table, so the variables are replaced there beforehand.
  const inSearch = replacing(values);
  return { query, own: (term) => (partsOf([term]).some(({ op }) => op === "lambda") ? inSearch(term) : term) };
}

/** The least of some values is no more than the greatest. */
function assumeRankings({ stream }: Solution, query: Query): void {
  const picks = query.terms
    .filter((term) => term.op === "previous" && arg(term).op === "pick")
    .map((term) => arg(term));
  for (const least of picks.filter(({ name }) => name === "least"))
    for (const greatest of picks.filter(
      (pick) => pick.name === "greatest" && arg(pick) === arg(least) && pick.value === least.value,
    )) {
      const keyOf = (pick: Term): Term => stream.of(arg(pick), stream.previous(pick));
      query.assume(query.name(beats({ name: "least", takesTies: true }, keyOf(least), keyOf(greatest))));
    }
}

/** The preconditions that the variables fit. */
function assumeFits({ loop, variables }: Solution, query: Query): void {
  const isKnown = (leaf: Term): boolean => leaf.op !== "state" || variables.some((variable) => variable.leaf === leaf);
  for (const { code, breach } of loop.demands)
    if (code === "fits" && mentions(breach, "state") && leavesOf(breach).every(isKnown))
      query.assume(query.name(not(breach)));
}

const inEachCase = (query: Query, goal: string): string[] =>
  [start(0), not(start(0))].map((test) => `(=> ${query.name(test)} ${goal})`);

/** Each closed form holds after the first record, and after any other if it held before. A record left out changes nothing. */
export function provesInvariants(prover: Prover, solution: Solution): boolean {
  const { variables, closed, keep } = solution;
  const { query, own } = hypotheses(solution, true);
  const holdsAfter = variables.flatMap(({ leaf, next }) => {
    const guess = closed.get(leaf);
    return guess ? [`(=> ${query.name(guess.when ?? TRUE)} ${query.equation(own(next()), guess.value)})`] : [];
  });
  const unchanged = variables.map(({ leaf, next }) => query.equation(own(next()), leaf));
  const goals = inEachCase(query, `(ite ${query.name(keep)} ${all(holdsAfter)} ${all(unchanged)})`);
  assumeRankings(solution, query);
  assumeFits(solution, query);
  return query.proves(prover, goals);
}

/** At every record the program writes just these lines, in this order; at one left out, none. */
export function provesLines(prover: Prover, solution: Solution, lines: readonly Guarded[], hasCare: boolean): boolean {
  const { query, own } = hypotheses(solution, hasCare);
  const numbered = (list: readonly Guarded[]) => {
    const counts = list.map(({ guard }) => `(ite ${query.name(guard)} 1 0)`);
    const rows = list.map(({ guard, value }, at) => ({
      guard: query.name(guard),
      value,
      row: `(+ 0 0 ${counts.slice(0, at).join(" ")})`,
    }));
    return { rows, total: `(+ 0 0 ${counts.join(" ")})` };
  };
  const program = numbered(solution.written.map(({ guard, value }) => ({ guard: own(guard), value: own(value) })));
  const claimed = numbered(lines.map(({ guard, value }) => ({ guard: and(guard, solution.keep), value })));
  const pairs = program.rows.flatMap((a) =>
    claimed.rows.map(
      (b) => `(=> (and ${a.guard} ${b.guard} (= ${a.row} ${b.row})) ${query.equation(a.value, b.value)})`,
    ),
  );
  return query.proves(prover, inEachCase(query, all([`(= ${program.total} ${claimed.total})`, ...pairs])));
}
