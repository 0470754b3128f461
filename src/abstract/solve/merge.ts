/**
 * A loop over two files holds a record of each, and at each turn uses one up and reads another from its file. If which it
 * uses depends on those two alone, and what it does depends on the one that it uses, then it is a loop over one list: the
 * merge of the files. The files are taken to be in order, and to have no key of high values.
 */

import { resume } from "../execute/execute.ts";
import { type Arrivals, arrive, type Demand, type Output, type Path, Trace } from "../execute/path.ts";
import type { DataFile } from "../execute/world.ts";
import { giveUp } from "../obstacle.ts";
import { choice } from "../terms/choice.ts";
import { atLeast } from "../terms/integers.ts";
import {
  fileOf,
  filter,
  hasItems,
  isFromFirst,
  last,
  length,
  merge,
  mergedRecord,
  otherOf,
  split,
} from "../terms/lists.ts";
import { and, atomsOf, differ, forSome, holds, implies, not, or, possible, simplify } from "../terms/logic.ts";
import { asValue, equal, given, replacing } from "../terms/rewrite.ts";
import { arg, FALSE, leavesOf, make, mentions, partsOf, type Term, TRUE, unknown } from "../terms/term.ts";
import { less, slice } from "../terms/text.ts";
import { mergeLines } from "./lines.ts";
import { atSites, bySite, once, outputsUnder, steadyShapes, type Variable, variablesOf } from "./loop.ts";
import { isHighValues } from "./markers.ts";
import { lineOf, type Run } from "./phases.ts";
import type { Shape } from "./shapes.ts";

type Side = Readonly<{ file: DataFile; sites: readonly number[]; head: Term; ended: Term }>;
type Rewrite = (term: Term) => Term;

/** One read, and all that follows it up to the next. It happens when `starts` holds. */
type Read = Readonly<{ starts: Term; after: Path; trace: Trace }>;

/** A read in terms of the records in hand. `known` holds whenever it happens. */
type Turn = Read & Readonly<{ rewrite: Rewrite; known: Term; variables: ReadonlyMap<Term, Variable> }>;

function read(from: Path, side: Side, sites: readonly number[]): Read {
  const [trace, waiting] = [new Trace(), bySite(from, side.sites)];
  const where = (test: Term): Arrivals => new Map([...waiting].map(([at, path]) => [at, path.where(test)]));
  const arrivals = [
    ...resume(where(not(side.ended)), side.head, trace),
    ...resume(where(side.ended), undefined, trace),
  ];
  const after = atSites(arrivals.filter(([at]) => sites.includes(at))) ?? from.copy(FALSE);
  return { starts: or(...[...waiting.values()].map(({ guard }) => guard)), after, trace };
}

export function mergeFiles(
  { trace, finish }: Run,
  entry: Path,
  files: ReadonlyMap<DataFile, readonly number[]>,
): Arrivals {
  const sites = [...files.values()].flat();
  const line = lineOf(entry.world, sites[0] ?? 0);
  const refuse = (why: string): never =>
    giveUp(`it reads ${[...files.keys()].map(({ ddname }) => ddname).join(" and ")} in one loop, and ${why}`, line);
  const sides = [...files]
    .map(([file, own]) => ({
      file,
      sites: own,
      head: file.record,
      ended: holds(make("parameter", "truth", { name: file.name })),
    }))
    .sort((p, q) => bySite(entry, q.sites).size - bySite(entry, p.sites).size);
  const [a, b] = sides as [Side, Side];
  if (sides.length > 2 || bySite(entry, b.sites).size > 0) refuse("that is no merge of two files");

  const opening = read(entry.copy(TRUE), a, b.sites);
  if (opening.after.guard !== TRUE || opening.trace.outputs.length > 0)
    refuse("does not begin by reading a record of each");
  const priming = read(opening.after, b, sites);
  const { shapes, reads } = steadyShapes(
    entry,
    (start) => {
      const both = sides.map((side) => read(start, side, sites));
      return { reads: both, after: both.map(({ after }) => after) };
    },
    [opening.after, priming.after],
  );
  const variablesAfter = ({ after, trace: own }: Read) =>
    variablesOf(shapes, { path: opening.after, trace: opening.trace }, { path: after, trace: own }, TRUE, line);
  const primed: Turn = { ...priming, rewrite: (term) => term, known: TRUE, variables: variablesAfter(priming) };
  const goesOn = not(and(a.ended, b.ended));
  const { held, turns, facts } = heldValues(
    sides,
    primed,
    reads.map((one) => ({ ...one, variables: variablesAfter(one) })),
    goesOn,
  );
  const [main] = turns as [Turn];
  const careOf = ({ known, rewrite, trace: own }: Turn): Term => and(known, facts, rewrite(own.care));
  if (![...turns, primed].every((turn) => !possible(and(careOf(turn), differ(turn.rewrite(turn.after.guard), goesOn)))))
    refuse("does not go on until both have ended");

  const takesFirst = simplify(replacing(held)(reads[0]?.starts ?? FALSE), and(goesOn, facts));
  const whileBoth = given(takesFirst, and(not(a.ended), not(b.ended)));
  const isMerge = !possible(and(goesOn, facts, differ(takesFirst, and(not(a.ended), or(b.ended, whileBoth)))));
  if (!isMerge || mentions(whileBoth, "state", "undefined"))
    refuse("which it reads next depends on more than the records in hand");

  const record = mergedRecord(a.head, b.head);
  const inMerge = replacing([
    [a.head, slice(record, 0, a.head.width)],
    [b.head, slice(record, a.head.width)],
  ]);
  const isForeign = (term: Term, side: Side): boolean =>
    mentions(term, "other", "parameter") || leavesOf(term).includes((side === a ? b : a).head);
  const whenUsing = (side: Side): Term => and(goesOn, facts, side === a ? takesFirst : not(takesFirst));
  const bySide = (valueOn: (side: Side) => Term): Term =>
    choice(isFromFirst(record), inMerge(valueOn(a)), inMerge(valueOn(b)));
  const firsts = replacing(
    [...main.variables.values()].filter(({ leaf }) => !held.has(leaf)).map(({ leaf, first }) => [leaf, first()]),
  );

  /** What every kind of turn does with a record of one side. They must all do the same. */
  function agreed<T>(side: Side, valueIn: (turn: Turn, care: Term) => T, termsIn: (value: T) => readonly Term[]): T {
    const [own, other, first] = [...turns, primed].map((turn) => valueIn(turn, and(careOf(turn), whenUsing(side)))) as [
      T,
      T,
      T,
    ];
    const areEqual = (these: readonly Term[], those: readonly Term[]): boolean =>
      these.length === those.length && these.every((term, at) => implies(facts, equal(term, those[at] as Term)));
    const isAgreed = areEqual(termsIn(own), termsIn(other)) && areEqual(termsIn(own).map(firsts), termsIn(first));
    return isAgreed && !termsIn(own).some((term) => isForeign(term, side))
      ? own
      : refuse("what it does with a record depends on the other file");
  }

  const outputs: Output[] = [];
  for (const channel of new Set(
    [...turns, primed].flatMap((turn) => turn.trace.outputs.map((output) => output.channel)),
  ))
    for (const side of sides) {
      const linesIn = ({ trace: own, rewrite }: Turn, care: Term) =>
        mergeLines(
          outputsUnder(
            own.outputs
              .filter((output) => output.channel === channel)
              .map((output) => ({ ...output, guard: rewrite(output.guard), value: rewrite(output.value) })),
            care,
          ),
        );
      const isOwn = side === a ? isFromFirst(record) : not(isFromFirst(record));
      for (const { guard, value } of agreed(side, linesIn, (lines) => lines.flatMap((one) => [one.guard, one.value])))
        outputs.push({ channel, line, guard: and(isOwn, inMerge(guard)), value: inMerge(value) });
    }

  const demands: Demand[] = [];
  const taken = new Set<Demand>();
  function takeDemands(): void {
    for (const { trace: own, rewrite, known } of [...turns, primed, { ...primed, trace: opening.trace }])
      for (const demand of own.demands.filter((one) => !taken.has(one))) {
        taken.add(demand);
        // What follows the end of both files is run again below.
        const breach = simplify(and(rewrite(demand.breach), goesOn), and(known, facts));
        const on = (side: Side): Term => {
          const isOnRead =
            !mentions(breach, "state") && leavesOf(breach).includes(a.head) !== leavesOf(breach).includes(b.head);
          const when = isOnRead
            ? leavesOf(breach).includes(side.head)
              ? breach
              : FALSE
            : and(breach, whenUsing(side));
          return possible(when)
            ? atomsOf(when)
                .filter((atom) => isForeign(atom, side))
                .reduce(forSome, when)
            : FALSE;
        };
        demands.push({ ...demand, breach: bySide(on) });
      }
  }
  takeDemands();

  const variables = new Map<Term, Variable>();
  for (const variable of [...main.variables.values()].filter(({ leaf }) => !held.has(leaf))) {
    const next = once(() => {
      if (sides.some((side) => isForeign(variable.first(), side)))
        refuse(`sets ${variable.label.name} from the first record of one`);
      const nextIn = (turn: Turn, care: Term): Term =>
        given(turn.rewrite((turn.variables.get(variable.leaf) as Variable).next()), care);
      const value = bySide((side) => agreed(side, nextIn, (term) => [term]));
      takeDemands();
      return value;
    });
    variables.set(variable.leaf, { ...variable, next });
  }
  for (const side of sides) demandOrder(side, facts, entry.guard, trace, line);

  const list = merge(fileOf(a.head), fileOf(b.head), whileBoth);
  const loop = { list, record, variables, outputs, demands, care: TRUE, guard: entry.guard, line };
  const arrivals = resume(
    resume(bySite(entry.where(not(hasItems(list))), a.sites), undefined, trace),
    undefined,
    trace,
  );
  const ending = finish(loop);
  for (const side of sides) {
    const other = side === a ? b : a;
    const atEnd = replacing([
      [arg(side.ended), FALSE],
      [arg(other.ended), TRUE],
      [side.head, last(fileOf(side.head))],
      [other.head, leftOver(other.head)],
    ]);
    const lastShapes = shapes.map((shape): Shape => ({ ...shape, value: atEnd(replacing(held)(shape.value)) }));
    const isLast = and(hasItems(list), side === a ? isFromFirst(last(list)) : not(isFromFirst(last(list))));
    for (const [at, path] of resume(bySite(ending(entry.where(isLast), lastShapes), side.sites), undefined, trace))
      arrive(arrivals, at, path);
  }
  return arrivals;
}

const leftOver = ({ sort, width, id }: Term): Term =>
  unknown("what is left of a record after the end of its file", sort, width, id);

/** The variables that are functions of the records in hand, perhaps only while a file lasts; and what that takes. */
function heldValues(
  sides: readonly Side[],
  primed: Turn,
  reads: readonly Omit<Turn, "rewrite" | "known">[],
  goesOn: Term,
) {
  const guesses = new Map(
    [...primed.variables.values()].map(({ leaf, next }) => {
      const value = given(next(), goesOn);
      const [own, other] = sides.filter(({ head, ended }) =>
        leavesOf(value).some((part) => part === head || part === arg(ended)),
      );
      return [
        leaf,
        [TRUE, ...(own && !other ? [not(own.ended)] : [])].map((when) => ({ when, value: given(value, when) })),
      ];
    }),
  );
  for (;;) {
    const current = [...guesses].flatMap(([leaf, [guess]]) => (guess ? [{ leaf, ...guess }] : []));
    const held = new Map(
      current.map(({ leaf, when, value }) => [
        leaf,
        when === TRUE ? value : choice(when, value, asValue(leftOver(leaf))),
      ]),
    );
    const turns = reads.map((one, at): Turn => {
      const { head, ended } = sides[at] as Side;
      const earlier = replacing([
        [head, otherOf(head)],
        [arg(ended), FALSE],
      ]);
      const rewrite = replacing([...held].map(([leaf, value]) => [leaf, earlier(value)]));
      return { ...one, rewrite, known: rewrite(one.starts) };
    });
    const nextsIn = ({ variables, rewrite }: Turn): Term[] =>
      current.map(({ leaf }) => rewrite((variables.get(leaf) as Variable).next()));
    const facts = factsAbout(
      sides,
      turns.flatMap((turn) => [...nextsIn(turn), turn.known, turn.rewrite(turn.after.guard)]),
    );
    const failed = current.filter(({ when, value }, at) =>
      turns.some((turn) => {
        const care = and(turn.known, facts, goesOn, when, turn.rewrite(turn.trace.care));
        return !implies(care, equal(given(nextsIn(turn)[at] as Term, care), given(value, care)));
      }),
    );
    if (failed.length === 0) return { held, turns, facts };
    for (const { leaf } of failed) guesses.get(leaf)?.shift();
  }
}

/** That each key which is compared with the last of its file is no less, and that none is high values. */
function factsAbout(sides: readonly Side[], terms: readonly Term[]): Term {
  const facts = partsOf(terms).flatMap((atom) =>
    sides.flatMap(({ head }) => {
      const [earlier, later] = [replacing([[head, otherOf(head)]]), replacing([[otherOf(head), head]])];
      const key = atom.op === "less" || atom.op === "same" ? later(arg(atom)) : undefined;
      if (!key || leavesOf(key).some((leaf) => leaf !== head)) return [];
      if (isHighValues(atom)) return [not(earlier(holds(atom))), not(later(holds(atom)))];
      return atom.op === "less" && atom.args.includes(key) && atom.args.includes(earlier(key))
        ? [not(less(key, earlier(key)))]
        : [];
    }),
  );
  return and(...facts);
}

function demandOrder({ file, head }: Side, facts: Term, when: Term, trace: Trace, line: number): void {
  const about = (isWanted: (atom: Term) => boolean): Term =>
    atomsOf(facts)
      .filter((atom) => !(leavesOf(atom).includes(head) && isWanted(atom)))
      .reduce(forSome, facts);
  const [isLow, isInOrder, all] = [about(isHighValues), about((atom) => !isHighValues(atom)), fileOf(head)];
  if (isLow !== TRUE)
    trace.demand(
      not(hasItems(filter(all, not(isLow)))),
      when,
      "reads-to-end",
      `no key in ${file.ddname} is high values`,
      line,
    );
  if (isInOrder !== TRUE)
    trace.demand(
      not(atLeast(length(split(all, isInOrder)), 2n)),
      when,
      "in-order",
      `${file.ddname} is in ascending order of its key`,
      line,
    );
}
