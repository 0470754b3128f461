/**
 * Closed forms that a variable may have, suggested by how one record changes it. Each is only a guess: it is kept if
 * it is shown to be an invariant.
 */
import { byCases, choice, isEnumerated, mapOutcomes, outcomesOf } from "../terms/choice.ts";
import {
  add,
  atLeast,
  isNegative,
  linearOf,
  modulo,
  number,
  plus,
  quotient,
  scale,
  subtract,
} from "../terms/integers.ts";
import { type Label, label, labelOf } from "../terms/labels.ts";
import { atomsOf, implies, not, truth } from "../terms/logic.ts";
import { given, replacing } from "../terms/rewrite.ts";
import { arg, FALSE, isMemoryless, leavesOf, mentions, partsOf, type Term, TRUE } from "../terms/term.ts";
import { beats, count, type Ranking, rankingOf, type Stream, seen, sum, sumOverGroups } from "./stream.ts";

/** After each record at which `when` holds, the variable equals `value`. `isArithmetic` calls for the prover. */
export type Guess = Readonly<{ rule: string; value: Term; when?: Term; isArithmetic?: boolean }>;

export type Subject = Readonly<{
  stream: Stream;
  leaf: Term;
  label: Label;
  first: Term;
  /** Its next value, in which it is itself the only variable left. */
  next: Term;
  /** The closed forms of the others. */
  known: readonly Term[];
}>;

const withValue = ({ leaf, next }: Subject, value: Term): Term => replacing([[leaf, value]])(next);
const levelsOf = ({ stream }: Subject): readonly number[] => stream.cases.slice(0, -1);
const collapsed = (term: Term): Term => byCases(term, (value) => value);

const isCarry = ({ op, value }: Term): boolean => op === "number" && value === 2n ** 32n;

export function* guessesFor(subject: Subject): Generator<Guess> {
  yield* overwritten(subject);
  yield* latches(subject);
  if (subject.leaf.sort === "truth") return;
  yield* picks(subject);
  if (subject.leaf.sort !== "integer") return;
  // The high word of a sum that is kept in two.
  for (const other of subject.known.filter(({ op }) => op === "sum" && partsOf([subject.next]).some(isCarry)))
    yield { rule: "sign of a sum", value: choice(isNegative(other), number(-1), number(0)), isArithmetic: true };
  yield* cycles(subject);
  yield* sums(subject, TRUE);
  for (const flag of subject.known.filter(({ sort, op }) => sort === "truth" && op !== "constant"))
    for (const when of [flag, not(flag)]) yield* sums(subject, when);
}

/** What it is set to, if its old value does not matter. */
function* overwritten(subject: Subject): Generator<Guess> {
  const { stream, first } = subject;
  const value = withValue(subject, first);
  yield { rule: "function of the group so far", value: stream.present(value, stream.plainCase) };
  yield { rule: "function of the group so far", value: stream.presentForm(value) };
}

/** The one value, other than its own, that a record in the midst of a group may give it, and when it does. */
function replacement({ stream, leaf, next }: Subject): Readonly<{ value: Term; test: Term }> | undefined {
  const plain = stream.inCase(next, stream.plainCase);
  const [value, other] = outcomesOf(plain).filter((outcome) => outcome !== leaf);
  return value && !other ? { value, test: mapOutcomes(plain, (outcome) => truth(outcome !== leaf)) } : undefined;
}

/** The values from which it may begin a group, before the group's first record has had its effect. */
function resets({ stream, next, first, leaf }: Subject, level: number): Term[] {
  const others = leaf.sort === "truth" ? [FALSE, TRUE] : outcomesOf(stream.inCase(next, level)).filter(isEnumerated);
  return [...new Set([first, ...(level > 0 ? others : [])])];
}

/** A flag that some record sets, and that stays set. */
function* latches(subject: Subject): Generator<Guess> {
  const { stream, leaf } = subject;
  const targets =
    leaf.sort === "truth"
      ? [TRUE, FALSE]
      : [replacement(subject)?.value].filter((value) => value && isEnumerated(value));
  for (const target of targets as Term[])
    for (const level of levelsOf(subject))
      for (const reset of resets(subject, level).filter((value) => value !== target)) {
        const after = withValue(subject, leaf.sort === "truth" ? not(target) : reset);
        const sets =
          leaf.sort === "truth"
            ? target === TRUE
              ? after
              : not(after)
            : mapOutcomes(after, (value) => truth(value === target));
        for (const test of new Set([stream.present(sets, stream.plainCase), stream.presentForm(sets)]))
          if (stream.isWithin(test, level))
            yield { rule: "some record has passed a test", value: choice(seen(test, level), target, reset) };
      }
}

const RANKINGS: readonly Ranking[] = [false, true].flatMap((takesTies) => [
  { name: "least", takesTies },
  { name: "greatest", takesTies },
]);

/** A value of one record so far: the group's first, the latest to pass a test, or the least or greatest. */
function* picks(subject: Subject): Generator<Guess> {
  const { stream, leaf, next, known } = subject;
  for (const level of levelsOf(subject)) {
    const value = stream.inCase(withValue(subject, subject.first), level);
    if (isMemoryless(value)) yield { rule: "first of the group", value: stream.of(value, stream.pick("first", level)) };
  }
  const { value, test } = replacement(subject) ?? {};
  if (!value || !test || !isMemoryless(value)) return;
  const rankings = RANKINGS.filter((ranking) => implies(test, beats(ranking, value, leaf)));
  const rivals = known.flatMap((other) =>
    leavesOf(other)
      .filter((pick) => pick.op === "pick" && RANKINGS.some(({ name }) => name === pick.name))
      .map((pick) => ({ pick, other })),
  );
  for (const level of levelsOf(subject).toReversed()) {
    const starts = resets(subject, level);
    if (isMemoryless(test))
      for (const reset of starts)
        yield {
          rule: "latest to pass a test",
          value: choice(seen(test, level), stream.of(value, stream.pick("latest", level, [test])), reset),
        };
    for (const ranking of rankings.slice(0, 1)) {
      const champion = stream.of(value, stream.pick(ranking.name, level, [value], ranking.takesTies));
      yield { rule: ranking.name, value: champion, isArithmetic: test !== beats(ranking, value, leaf) };
      for (const reset of starts)
        yield {
          rule: ranking.name,
          value: choice(beats(ranking, champion, reset), champion, reset),
          isArithmetic: true,
        };
    }
  }
  for (const { pick, other } of rivals.filter(({ pick }) => leavesOf(next).includes(stream.previous(pick)))) {
    const [rule, champion] = [`taken from the ${rankingOf(pick).name}`, stream.of(value, pick)];
    if (other.op !== "choice") yield { rule, value: champion, isArithmetic: true };
    else
      for (const reset of resets(subject, Number(pick.value)))
        yield {
          rule,
          value: mapOutcomes(other, (outcome) => (isEnumerated(outcome) ? reset : champion)),
          isArithmetic: true,
        };
  }
}

/** A counter that starts again at a limit, as of the lines on a page; and one that counts how often that happens. */
function* cycles(subject: Subject): Generator<Guess> {
  const { stream, leaf, next } = subject;
  const plain = stream.inCase(next, stream.plainCase);
  const initial = stream.inCase(withValue(subject, subject.first), 0);
  const tests = partsOf([plain])
    .flatMap(atomsOf)
    .filter(({ op }) => op === "atLeast");
  if (initial.op !== "number") return;
  for (const level of levelsOf(subject)) {
    const earlier = plus(count(level), -1);
    for (const limit of new Set(tests.filter((atom) => arg(atom) === leaf).map(({ value }) => value))) {
      const [step, restart] = [
        subtract(given(plain, not(atLeast(leaf, limit))), leaf),
        given(plain, atLeast(leaf, limit)),
      ];
      if (step.op !== "number" || step.value <= 0n || restart.op !== "number" || limit <= restart.value) continue;
      const period = (limit - restart.value + step.value - 1n) / step.value + 1n;
      const turn = modulo(plus(earlier, (initial.value - restart.value) / step.value), period);
      yield { rule: "counter that starts again", value: add(restart, scale(turn, step.value)), isArithmetic: true };
    }
    for (const cycle of new Set(tests.map((atom) => arg(atom)).filter(({ op }) => op === "modulo"))) {
      const turns = quotient(plus(earlier, linearOf(arg(cycle)).constant + 1n), number(cycle.value));
      yield { rule: "count of cycles", value: add(initial, turns), isArithmetic: true };
    }
  }
}

/** A sum over the records of a group, with whatever is added as each group within it begins or ends. */
function* sums(subject: Subject, when: Term): Generator<Guess> {
  const { stream, leaf, next, label: name } = subject;
  const raw = subtract(given(stream.inCase(next, stream.plainCase), stream.previous(when)), leaf);
  const change = mentions(raw, "state") ? collapsed(raw) : raw;
  if (mentions(change, "state")) return;
  const isLate = mentions(change, "previous") && stream.isPast(change) && isMemoryless(stream.following(change));
  const general = isMemoryless(change) || isLate ? undefined : stream.presentForm(subtract(next, leaf));
  const isGeneral = general && !mentions(general, "state", "previous");
  const each = isGeneral ? general : isLate ? stream.following(change) : stream.present(change, stream.plainCase);
  if (!labelOf(each) && each.op !== "read" && !isEnumerated(each))
    label(each, { ...name, name: `${name.name}_change`, rank: 50 });
  const surplus = (value: Term, old: Term, at: number): Term =>
    collapsed(stream.inCase(subtract(withValue(subject, old), stream.unfold(value)), at));

  levels: for (const level of levelsOf(subject)) {
    if (!stream.isWithin(each, level)) continue;
    let value = isLate ? subtract(sum(each, level), each) : sum(each, level);
    if (when !== TRUE) {
      for (const base of [0, -1, 1]) yield { rule: "sum", value: plus(value, base), when };
      continue;
    }
    for (let inner = stream.plainCase - 1; inner > level; inner--) {
      const extra = surplus(value, stream.previous(value), inner);
      const past = replacing(
        stream.keys
          .slice(0, inner - 1)
          .flat()
          .map((key) => [key, stream.previous(key)]),
      )(extra);
      const closing = stream.following(past);
      if (stream.isPast(past) && stream.isWithin(closing, inner))
        value = add(value, subtract(sumOverGroups(closing, level, inner), closing));
      else if (isMemoryless(extra))
        value = add(value, sumOverGroups(stream.of(extra, stream.pick("first", inner)), level, inner));
      else continue levels;
    }
    const base = surplus(value, subject.first, 0);
    if (isMemoryless(base)) yield { rule: "sum", value: add(value, stream.of(base, stream.pick("first", level))) };
  }
}
