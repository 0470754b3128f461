/**
 * Values that change from record to record, and how each follows from its value one record ago. Records fall into
 * groups by their keys: level 1 is the outermost, and level 0 the whole list. The *cases* of a record are numbered by the
 * outermost level at which it starts a group; the case after the last level is a record that starts none.
 */
import { choice } from "../terms/choice.ts";
import { add, atLeast, below, combine, linearOf, number, sameNumber, scale, subtract } from "../terms/integers.ts";
import { and, holds, implies, not, or, possible, truth } from "../terms/logic.ts";
import { equal, replacing, substitution } from "../terms/rewrite.ts";
import { arg, isStream, leavesOf, make, mentions, type Term, TRUE } from "../terms/term.ts";
import { less, same, slice, sourceOf } from "../terms/text.ts";

type Rewrite = (term: Term) => Term;

export const start = (level: number): Term => holds(make("start", "truth", { value: BigInt(level) }));
export const isSame = (a: Term, b: Term): Term => (a.sort === "text" ? same(a, b) : sameNumber(a, b));
export const folded = (leaf: Term): Term => make("folded", leaf.sort, { args: [leaf], width: leaf.width });

export const seen = (test: Term, level: number): Term =>
  possible(test) ? holds(make("seen", "truth", { args: [test], value: BigInt(level) })) : test;

function sumLeaf(term: Term, level: number, over: readonly bigint[]): Term {
  const leaf = (of: Term): Term => make("sum", "integer", { args: [of], value: BigInt(level), factors: over });
  return term.op === "number" ? scale(leaf(number(1)), term.value) : leaf(term);
}

export const sum = (term: Term, level: number): Term => sumLeaf(term, level, []);
export const count = (level: number): Term => sum(number(1), level);

/** Over the groups of level `over` so far, the current one included. A sum of their sums is a sum over their records. */
export function sumOverGroups(term: Term, level: number, over: number): Term {
  const { constant, parts } = linearOf(term);
  const isSum = ([part]: readonly [Term, bigint]): boolean => part.op === "sum" && part.value === BigInt(over);
  const sums = parts.filter(isSum).map(([part, factor]) => scale(sumLeaf(arg(part), level, part.factors), factor));
  return add(
    ...sums,
    sumLeaf(
      combine(
        parts.filter((part) => !isSum(part)),
        constant,
      ),
      level,
      [BigInt(over)],
    ),
  );
}

export type Ranking = Readonly<{ name: "least" | "greatest"; takesTies: boolean }>;

export function beats({ name, takesTies }: Ranking, challenger: Term, holder: Term): Term {
  const isLess = challenger.sort === "text" ? less : below;
  const [a, b] = name === "least" ? [challenger, holder] : [holder, challenger];
  return takesTies ? not(isLess(b, a)) : isLess(a, b);
}

export const rankingOf = (pick: Term): Ranking => ({
  name: pick.name as Ranking["name"],
  takesTies: pick.factors.length > 0,
});

export class Stream {
  readonly record: Term;
  /** For each level from 1, the keys that its groups share, besides those of the levels outside it. */
  readonly keys: readonly (readonly Term[])[];
  readonly cases: readonly number[];
  /** The case of a record that starts no group. */
  readonly plainCase: number;
  readonly #inCase: readonly Rewrite[];

  constructor(record: Term, keys: readonly (readonly Term[])[] = []) {
    this.record = record;
    this.keys = keys;
    this.plainCase = keys.length + 1;
    this.cases = Array.from({ length: keys.length + 2 }, (_, index) => index);
    this.#inCase = this.cases.map((at) => {
      const earlier = this.previous(record);
      return substitution((part) =>
        part.op === "start" ? truth(Number(part.value) >= at) : this.keyPart(part, earlier, at - 1, record),
      );
    });
  }

  pick(name: string, level: number, args: readonly Term[] = [], takesTies = false): Term {
    return make("pick", "text", {
      name,
      value: BigInt(level),
      args: [...args, this.record],
      width: this.record.width,
      factors: takesTies ? [1n] : [],
    });
  }

  /** A function of the record in hand, of another. */
  of(term: Term, record: Term): Term {
    return replacing([[this.record, record]])(term);
  }

  /** If the term is part of a key of `from`, of a level up to `level`: the same part of `to`. */
  keyPart(term: Term, from: Term, level: number, to: Term): Term | undefined {
    if (term.op !== "slice" && term.op !== "read" && term !== from) return undefined;
    const { base, from: offset } = sourceOf(term);
    for (const key of this.keys.slice(0, Math.max(level, 0)).flat()) {
      const place = sourceOf(key);
      if (
        base === from &&
        place.base === this.record &&
        offset >= place.from &&
        offset + term.width <= place.from + key.width
      )
        return slice(to, offset, term.width);
      if (term.op === "read" && term === this.of(key, from)) return this.of(key, to);
    }
    return undefined;
  }

  /** The term must not look back already. */
  previous: Rewrite = substitution((part) => {
    if (part.op === "start") return not(atLeast(this.previous(count(Number(part.value))), 2n));
    return part === this.record || isStream(part)
      ? make("previous", part.sort, { args: [part], width: part.width })
      : undefined;
  });

  /** Undoes `previous`. */
  following: Rewrite = substitution((part) => (part.op === "previous" ? arg(part) : undefined));

  isPast(term: Term): boolean {
    return leavesOf(term).every(
      (leaf) => leaf.op === "previous" || (leaf !== this.record && leaf.op !== "state" && !isStream(leaf)),
    );
  }

  inCase(term: Term, at: number): Term {
    return (this.#inCase[at] as Rewrite)(term);
  }

  /** What a value is, given its last. Nothing for a value with no such law. */
  law(leaf: Term): Term | undefined {
    if (leaf.op !== "sum" && leaf.op !== "seen" && leaf.op !== "pick") return undefined;
    const [begins, of, { record }] = [start(Number(leaf.value)), arg(leaf), this];
    const old = this.previous(leaf);
    if (leaf.op === "seen") return or(of, and(not(begins), old));
    if (leaf.op === "sum") {
      const [over] = leaf.factors;
      const counted = over === undefined ? number(0) : choice(start(Number(over)), number(0), this.previous(of));
      return add(of, choice(begins, number(0), subtract(old, counted)));
    }
    if (leaf.name === "first") return choice(begins, record, old);
    if (leaf.name === "latest") return choice(of, record, old);
    return choice(or(begins, beats(rankingOf(leaf), of, this.of(of, old))), record, old);
  }

  /** In terms of the record in hand and of the past alone. */
  unfold: Rewrite = substitution((part) => {
    const law = this.law(part);
    return law && this.unfold(law);
  });

  /** A term of one case, with what it can of the past put in terms of the present. */
  present(term: Term, at: number): Term {
    const visit: Rewrite = substitution((part) => {
      const leaf = part.op === "previous" ? arg(part) : part;
      if (leaf === part || Number(leaf.value) >= at) return undefined;
      if (leaf.op === "pick") return leaf.name === "first" ? leaf : undefined;
      if (leaf.op !== "sum") return undefined;
      const [over = BigInt(this.plainCase)] = leaf.factors;
      const own = visit(this.inCase(arg(leaf), at));
      return at > over
        ? add(subtract(leaf, own), visit(this.inCase(this.previous(arg(leaf)), at)))
        : subtract(leaf, own);
    });
    return visit(this.inCase(term, at));
  }

  agree(a: Term, b: Term, at: number, care: Term = TRUE): boolean {
    const form = (term: Term): Term => this.inCase(this.unfold(term), at);
    return implies(form(care), equal(form(a), form(b)));
  }

  /** As `present`, for all cases at once. It tells cases apart only where they differ while `care` holds. */
  presentForm(term: Term, care: Term = TRUE): Term {
    let form: Term | undefined;
    for (const at of this.cases.toReversed()) {
      if (!possible(this.inCase(care, at))) continue;
      if (!form) form = this.present(term, at);
      else if (!this.agree(form, term, at, care)) form = choice(start(at), this.present(term, at), form);
    }
    return form ?? term;
  }

  /** Whether it needs nothing from before the current group of this level. */
  isWithin(term: Term, level: number): boolean {
    if (level === 0) return true;
    const isInside = (leaf: Term): boolean =>
      leaf.op === "previous" ? isInside(arg(leaf)) : !isStream(leaf) || Number(leaf.value) >= level;
    return leavesOf(term).every(isInside) && !mentions(this.inCase(term, level), "previous");
  }
}
