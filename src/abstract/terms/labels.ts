/** The names that the source gives to values. They only make the result readable, and never decide what it means. */
import { isConstant, type Term, termTable } from "./term.ts";

/** Of two labels the lower `rank` wins: a field that many statements set is scratch, and says little. */
export type Label = Readonly<{ name: string; line: number; rank: number }>;

const labels = termTable<Term, Label>();

export const labelOf = (term: Term): Label | undefined => labels.get(term);

export function label(term: Term, given: Label | undefined): Term {
  if (given && !isConstant(term) && given.rank < (labels.get(term)?.rank ?? Infinity)) labels.set(term, given);
  return term;
}

/** A rewritten term keeps its name, unless it has become a mere field. */
export function inherit(old: Term, term: Term): Term {
  const isField = term.op === "slice" || term.op === "read" || term.op === "record";
  const isPart = old.op === "linear" && term.op !== "linear";
  return isField || isPart || labels.has(term) ? term : label(term, labels.get(old));
}

export const labelled = (): Term[] => [...labels.keys()];

/** Of a test: what the records that pass it are for. Such labels rank below zero. */
export function purposeOf(test: Term): string | undefined {
  const { name, rank = 0 } = labels.get(test) ?? {};
  return rank < 0 ? name : undefined;
}
