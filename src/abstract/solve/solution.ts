/**
 * Solves the part of a loop that some result needs: leaves out the records that cannot affect it, finds the keys that
 * group the rest, and gives each variable a closed form. What is left over stays a fold.
 */
import type { Demand, Guarded } from "../execute/path.ts";
import type { Evidence } from "../proof/evidence.ts";
import { provesInvariants } from "../proof/obligations.ts";
import { choice } from "../terms/choice.ts";
import { number, subtract } from "../terms/integers.ts";
import { labelOf } from "../terms/labels.ts";
import { filter, hasItems, head } from "../terms/lists.ts";
import { and, atomsOf, differ, forSome, holds, implies, not, or, truth } from "../terms/logic.ts";
import { assuming, asValue, equal, given, replacing, substitution } from "../terms/rewrite.ts";
import { arg, FALSE, isMemoryless, leavesOf, mentions, partsOf, type Term, TRUE } from "../terms/term.ts";
import { type Guess, guessesFor } from "./guesses.ts";
import { mergeLines } from "./lines.ts";
import type { Loop, Variable } from "./loop.ts";
import { folded, isSame, Stream, start } from "./stream.ts";

export type Solution = Readonly<{
  loop: Loop;
  /** Which of the loop's records matter, and the list of those. */
  keep: Term;
  list: Term;
  stream: Stream;
  variables: readonly Variable[];
  closed: ReadonlyMap<Term, Guess>;
  /** Tests of a key against the value that it has before the first record, which are taken to fail there. */
  sentinels: readonly Term[];
  /** The lines that a record gives, in terms of the variables and in terms of the stream. */
  written: readonly Guarded[];
  lines: readonly Guarded[];
}>;

/** Where solving leaves what it finds. */
export type Findings = Readonly<{ evidence: Evidence; demands: Demand[] }>;

export function coneOf(loop: Loop, terms: readonly Term[]): Variable[] {
  const leaves = new Set(terms.flatMap(leavesOf));
  for (const leaf of leaves) for (const other of leavesOf(loop.variables.get(leaf)?.next() ?? leaf)) leaves.add(other);
  return [...leaves].flatMap((leaf) => loop.variables.get(leaf) ?? []);
}

/** When a record changes a variable. A value that has a name is not looked into, so it does not become a filter. */
export function changes({ leaf, next }: Variable): Term {
  if (leaf.sort === "truth") return differ(next(), holds(leaf));
  const [change, none] = leaf.sort === "integer" ? [subtract(next(), leaf), number(0)] : [next(), leaf];
  const isPlain = (term: Term): boolean =>
    term.op === "choice" && (labelOf(term)?.name ?? leaf.name).startsWith(leaf.name);
  const visit = (term: Term, same: Term): Term =>
    isPlain(term) || (term.op === "choice" && term === next())
      ? choice(arg(term), visit(arg(term, 1), same), visit(arg(term, 2), same))
      : truth(term !== same);
  return next().op === "choice" ? visit(next(), leaf) : visit(change, none);
}

export const termsOf = (lines: readonly Guarded[]): Term[] => lines.flatMap(({ guard, value }) => [guard, value]);

export const rewriteLines = (lines: readonly Guarded[], rewrite: (term: Term) => Term): Guarded[] =>
  mergeLines(lines.map(({ guard, value }) => ({ guard: rewrite(guard), value: rewrite(value) })));

export function solve(loop: Loop, wanted: readonly Term[], outputs: readonly Guarded[], findings: Findings): Solution {
  const variables = coneOf(loop, [...wanted, ...termsOf(outputs)]);
  const matters = or(...variables.map(changes), ...outputs.map(({ guard }) => guard));
  const keep = atomsOf(matters)
    .filter((atom) => !isMemoryless(atom))
    .reduce(forSome, matters);
  const list = filter(loop.list, keep);
  const kept = (term: Term): Term => given(term, keep);
  const nexts = new Map(variables.map(({ leaf, next }) => [leaf, kept(next())]));
  const lines = rewriteLines(mergeLines(outputs), kept);
  const sentinels = sentinelsOf(loop.record, variables, nexts, lines);
  for (const atom of sentinels) findings.demands.push(sentinelDemand(loop, list, atom));

  const flat = new Stream(loop.record);
  const base = { loop, keep, list, variables, sentinels, written: outputs, lines };
  const closed = memorylessForms({ ...base, stream: flat, closed: new Map() }, nexts);
  const plain = (term: Term): Term => flat.inCase(valuesBefore({ ...base, stream: flat, closed })(term), 1);
  const stream = new Stream(loop.record, keysOf(flat, [...nexts.values()].map(plain), rewriteLines(lines, plain)));
  const solution = { ...base, stream, closed };
  closeTheRest(solution, closed, nexts, findings.evidence);
  if (!findings.evidence.invariants(solution)) closed.clear();
  for (const { leaf } of variables)
    if (!closed.has(leaf)) closed.set(leaf, { rule: "fold", value: asValue(folded(leaf)) });
  return { ...solution, lines: rewriteLines(lines, valuesBefore(solution)) };
}

/** What a variable holds when a record arrives. */
export function valueBefore(
  { stream }: Pick<Solution, "stream">,
  { leaf, first }: Variable,
  { value, when = TRUE }: Guess,
): Term {
  return choice(start(0), first(), stream.previous(choice(when, value, asValue(folded(leaf)))));
}

/** Replaces the variables that have closed forms, and the tests of keys. */
function valuesBefore(solution: Solution, except?: Term): (term: Term) => Term {
  const { loop, stream, closed, sentinels } = solution;
  const starts = new Map(
    stream.keys.flatMap((keys, index) =>
      keys.map((key) => [arg(isSame(stream.previous(key), key)), not(start(index + 1))] as const),
    ),
  );
  const values = substitution((part) => {
    if (sentinels.includes(part)) {
      const [leaf, key] = part.args.toSorted((a, b) => Number(isMemoryless(a)) - Number(isMemoryless(b))) as [
        Term,
        Term,
      ];
      const guess = closed.get(leaf);
      return and(not(start(0)), guess ? isSame(stream.previous(guess.value), key) : holds(part));
    }
    const [variable, guess] = [loop.variables.get(part), closed.get(part)];
    return variable && guess && part !== except ? valueBefore(solution, variable, guess) : undefined;
  });
  const levels = replacing(starts);
  return (term) => levels(values(term));
}

const atFirst = (variables: readonly Variable[], sentinels: readonly Term[]): ((term: Term) => Term) =>
  replacing([
    ...variables.map(({ leaf, first }) => [leaf, first()] as const),
    ...sentinels.map((atom) => [atom, FALSE] as const),
  ]);

/** The tests of a remembered key that decide what the first record does, as few as will do. */
function sentinelsOf(
  record: Term,
  variables: readonly Variable[],
  nexts: ReadonlyMap<Term, Term>,
  lines: readonly Guarded[],
): Term[] {
  const tests = partsOf([...nexts.values(), ...termsOf(lines)]).filter((atom) => {
    const leaf = atom.op === "same" && atom.args.find((side) => nexts.has(side));
    const key = leaf && atom.args.find((side) => side !== leaf);
    return (
      key && isMemoryless(key) && leavesOf(key).includes(record) && partsOf([nexts.get(leaf) as Term]).includes(key)
    );
  });
  const undecided = (taken: readonly Term[]): Term[] => {
    const first = atFirst(variables, taken);
    const parts = new Set(partsOf([...[...nexts.values()].map(first), ...termsOf(rewriteLines(lines, first))]));
    return tests.filter((atom) => atomsOf(first(holds(atom))).some((part) => parts.has(part)));
  };
  const taken: Term[] = [];
  for (let open = undecided(taken); open.length > 0; open = undecided(taken))
    taken.push(open.reduce((a, b) => (undecided([...taken, b]).length < undecided([...taken, a]).length ? b : a)));
  return taken;
}

function sentinelDemand(loop: Loop, list: Term, atom: Term): Demand {
  const variable = atom.args.flatMap((side) => loop.variables.get(side) ?? [])[0] as Variable;
  const isInitial = replacing([
    [variable.leaf, variable.first()],
    [loop.record, head(list)],
  ])(holds(atom));
  const message = `the first record's key differs from the initial value of ${variable.label.name}; else it is not taken to start a group`;
  return {
    code: "key-differs",
    message,
    line: labelOf(atom)?.line ?? loop.line,
    breach: and(loop.guard, hasItems(list), isInitial),
  };
}

/** The largest set of variables that each record sets just as the first does. */
function memorylessForms(empty: Solution, nexts: ReadonlyMap<Term, Term>): Map<Term, Guess> {
  const { stream, variables, sentinels, keep } = empty;
  const first = atFirst(variables, sentinels);
  const closed = new Map(
    [...nexts].map(([leaf, next]) => [leaf, { rule: "function of the last record", value: first(next) }]),
  );
  for (let size = -1; size !== closed.size; ) {
    size = closed.size;
    const before = valuesBefore({ ...empty, closed: new Map(closed) });
    const care = stream.inCase(and(keep, before(empty.loop.care)), 1);
    for (const [leaf, { value }] of closed)
      if (!implies(care, equal(stream.inCase(before(nexts.get(leaf) as Term), 1), value))) closed.delete(leaf);
  }
  return closed;
}

/** A key is outermost if, once it has changed, no other matters. */
function keysOf(stream: Stream, nexts: readonly Term[], lines: readonly Guarded[]): Term[][] {
  const testsIn = (values: readonly Term[], written: readonly Guarded[]): Term[] =>
    partsOf([...values, ...termsOf(written)]).filter(
      (atom) =>
        atom.op === "same" &&
        atom.args.some(
          (key) => isMemoryless(key) && atom.args.includes(stream.previous(key)) && key !== stream.previous(key),
        ),
    );
  const tests = testsIn(nexts, lines);
  const others = (atom: Term): Term[] =>
    testsIn(nexts.map(assuming(atom, false)), rewriteLines(lines, assuming(atom, false)));
  const outermost = tests.filter((atom) => others(atom).length === 0);
  if (outermost.length === 0) return [];
  const inside = replacing(outermost.map((atom) => [atom, TRUE]));
  const keys = outermost.map((atom) => atom.args.find(isMemoryless) as Term).sort((a, b) => Number(a.value - b.value));
  return [keys, ...keysOf(stream, nexts.map(inside), rewriteLines(lines, inside))];
}

function closeTheRest(
  solution: Solution,
  closed: Map<Term, Guess>,
  nexts: ReadonlyMap<Term, Term>,
  evidence: Evidence,
): void {
  const { stream, variables, keep } = solution;
  const tried = new Set<Term>();
  for (let size = -1; size !== closed.size; ) {
    size = closed.size;
    for (const variable of variables.filter(({ leaf }) => !closed.has(leaf) && !tried.has(leaf))) {
      const { leaf } = variable;
      const before = valuesBefore(solution);
      const next = stream.cases.reduceRight<Term | undefined>((rest, at) => {
        const value = stream.inCase(before(nexts.get(leaf) as Term), at);
        return rest ? choice(start(at), value, rest) : value;
      }, undefined) as Term;
      if (leavesOf(next).some((other) => other.op === "state" && other !== leaf)) continue;
      tried.add(leaf);

      const isInvariant = (guess: Guess): boolean => {
        const { value, when = TRUE } = guess;
        if (mentions(value, "previous", "state", "folded") || value.sort !== leaf.sort) return false;
        const after = replacing([[leaf, valueBefore(solution, variable, guess)]])(next);
        if (stream.cases.every((at) => stream.agree(value, after, at, and(keep, when)))) return true;
        const all = { ...solution, closed: new Map([...closed, [leaf, guess]]) };
        return guess.isArithmetic === true && evidence.prover !== undefined && provesInvariants(evidence.prover, all);
      };
      const known = [...closed.values()].map(({ value }) => value);
      for (const guess of guessesFor({ stream, leaf, label: variable.label, first: variable.first(), next, known })) {
        if (!isInvariant(guess)) continue;

        closed.set(leaf, guess);
        break;
      }
    }
  }
}
