/** Integer terms, kept as linear forms, with their ranges and comparisons. */
import { choice, isEnumerated, mapOutcomes, outcomesOf } from "./choice.ts";
import { and, holds, not, truth } from "./logic.ts";
import { arg, make, memoTable, mentions, type Term } from "./term.ts";

export type Range = readonly [bigint, bigint];

/** Beyond any product of machine numbers. */
export const HUGE = 10n ** 80n;
export const WORD: Range = [-(2n ** 31n), 2n ** 31n - 1n];

export const tenTo = (power: number | bigint): bigint => 10n ** BigInt(power);
export const digitRange = (digits: number): Range => [1n - tenTo(digits), tenTo(digits) - 1n];
export const signedRange = (bits: number): Range => [-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n];
export const magnitude = (n: bigint): bigint => (n < 0n ? -n : n);
const least = (...ns: bigint[]): bigint => ns.toSorted(ascending)[0] as bigint;
const most = (...ns: bigint[]): bigint => ns.toSorted(ascending).at(-1) as bigint;
const ascending = (a: bigint, b: bigint): number => Number(a - b);
export const floorOf = (n: bigint, d: bigint): bigint => (n - (((n % d) + d) % d)) / d;
export const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? magnitude(a) : gcd(b, a % b));

export const number = (value: bigint | number): Term => make("number", "integer", { value: BigInt(value) });

export type Linear = Readonly<{ constant: bigint; parts: readonly (readonly [Term, bigint])[] }>;

export function linearOf(term: Term): Linear {
  if (term.op === "number") return { constant: term.value, parts: [] };
  if (term.op !== "linear") return { constant: 0n, parts: [[term, 1n]] };
  return { constant: term.value, parts: term.args.map((part, index) => [part, term.factors[index] ?? 0n]) };
}

export function combine(weighted: Linear["parts"], start = 0n): Term {
  const factors = new Map<Term, bigint>();
  let value = start;
  for (const [term, weight] of weighted) {
    const { constant, parts } = linearOf(term);
    value += weight * constant;
    for (const [part, factor] of parts) factors.set(part, (factors.get(part) ?? 0n) + weight * factor);
  }
  const parts = [...factors].filter(([, factor]) => factor !== 0n).sort(([a], [b]) => a.id - b.id);
  for (const [at, [one, factor]] of parts.entries()) {
    const mate =
      isEnumerated(one) && parts.slice(at + 1).find(([other]) => isEnumerated(other) && arg(other) === arg(one));
    if (!mate) continue;
    const side = (index: number): Term =>
      combine([
        [arg(one, index), factor],
        [arg(mate[0], index), mate[1]],
      ]);
    return combine(
      [...parts.filter(([part]) => part !== one && part !== mate[0]), [choice(arg(one), side(1), side(2)), 1n]],
      value,
    );
  }
  const [first, second] = parts;
  if (!first) return number(value);
  const [only, factor] = first;
  if (!second && factor === 1n && value === 0n) return only;
  if (!second && isEnumerated(only)) return mapOutcomes(only, (outcome) => number(outcome.value * factor + value));
  return make("linear", "integer", { args: parts.map(([part]) => part), factors: parts.map(([, f]) => f), value });
}

export const add = (...terms: Term[]): Term => combine(terms.map((term) => [term, 1n]));
export const scale = (term: Term, factor: bigint): Term => combine([[term, factor]]);
export const negate = (term: Term): Term => scale(term, -1n);
export const plus = (term: Term, amount: bigint | number): Term => add(term, number(amount));
export const subtract = (a: Term, b: Term): Term =>
  combine([
    [a, 1n],
    [b, -1n],
  ]);

/** What two sums have in common, apart from a constant. */
export function commonPart(a: Term, b: Term): Term | undefined {
  const others = new Map(linearOf(b).parts);
  const shared = linearOf(a).parts.filter(([part, factor]) => others.get(part) === factor && !isEnumerated(part));
  return shared.length > 0 ? combine(shared) : undefined;
}

export function multiply(a: Term, b: Term): Term {
  if (a.op === "number") return scale(b, a.value);
  if (b.op === "number") return scale(a, b.value);
  return make("product", "integer", { args: a.id < b.id ? [a, b] : [b, a] });
}

/** Truncates. Division by zero gives zero, and is excluded by a precondition. */
export function quotient(n: Term, d: Term): Term {
  if (d.op === "number" && magnitude(d.value) <= 1n) return scale(n, d.value);
  if (d.op === "number" && isEnumerated(n)) return mapOutcomes(n, ({ value }) => number(value / d.value));
  if (d.op === "number" && sizeOf(n) < magnitude(d.value)) return number(0);
  return make("quotient", "integer", { args: [n, d] });
}

/** A simpler number with the same remainder, as where a byte has been put into a register that holds anything. */
export function congruent(n: Term, d: bigint): Term {
  const { constant, parts } = linearOf(n);
  const whole = combine(
    parts.map(([part, factor]) => [part.op === "modulo" && part.value % d === 0n ? arg(part) : part, factor]),
    constant,
  );
  return linearOf(whole).parts.length < parts.length ? whole : n;
}

/** Never negative. */
export function modulo(given: Term, d: bigint): Term {
  const n = congruent(given, d);
  const [low, high] = rangeOf(n);
  if (floorOf(low, d) === floorOf(high, d)) return plus(n, -d * floorOf(low, d));
  if (isEnumerated(n)) return mapOutcomes(n, (outcome) => modulo(outcome, d));
  return make("modulo", "integer", { args: [n], value: d });
}

/** Has the sign of `n`. */
export function remainder(n: Term, d: Term): Term {
  if (d.op === "number" && d.value > 0n && rangeOf(n)[0] >= 0n) return modulo(n, d.value);
  if (d.op === "number" && isEnumerated(n)) return subtract(n, multiply(quotient(n, d), d));
  return make("call", "integer", { name: "rem", args: [n, d], factors: rangeAbout(n, sizeOf(d) - 1n) });
}

export function abs(n: Term): Term {
  const [low, high] = rangeOf(n);
  if (low >= 0n || high <= 0n) return low >= 0n ? n : negate(n);
  return isEnumerated(n) ? mapOutcomes(n, abs) : make("abs", "integer", { args: [n] });
}

const roundedValue = (n: bigint, places: bigint): bigint =>
  (n + (n < 0n ? -5n : 5n) * tenTo(places - 1n)) / tenTo(places);

/** Over 10 ** places, with halves rounded away from zero. */
export function rounded(n: Term, places: bigint): Term {
  if (isEnumerated(n)) return mapOutcomes(n, ({ value }) => number(roundedValue(value, places)));
  return make("rounded", "integer", { args: [n], value: places });
}

const sizeOf = (term: Term): bigint => most(...rangeOf(term).map(magnitude));

function rangeAbout(n: Term, size: bigint): Range {
  const [low, high] = rangeOf(n);
  return [most(least(low, 0n), -size), least(most(high, 0n), size)];
}

const rangeMemo = memoTable<Term, Range>();
export const rangeOf = (term: Term): Range => rangeMemo(term, () => findRange(term));

function findRange(term: Term): Range {
  const hull = (...ns: bigint[]): Range => [least(...ns), most(...ns)];
  const of = (index = 0): Range => rangeOf(arg(term, index));
  switch (term.op) {
    case "number":
      return [term.value, term.value];
    case "linear":
      return linearOf(term).parts.reduce<Range>(
        ([low, high], [part, factor]) => {
          const [from, to] = hull(...rangeOf(part).map((end) => end * factor));
          return [low + from, high + to];
        },
        [term.value, term.value],
      );
    case "product":
      return hull(...of(0).flatMap((a) => of(1).map((b) => a * b)));
    case "quotient": {
      const [smallest, largest] = of(1);
      if (smallest > 0n) return hull(...of().flatMap((end) => [end / smallest, end / largest]));
      return smallest === 0n ? hull(0n, ...of()) : hull(-sizeOf(arg(term)), sizeOf(arg(term)));
    }
    case "modulo":
      return [0n, term.value - 1n];
    case "abs":
      return [0n, sizeOf(arg(term))];
    case "rounded":
      return hull(...of().map((end) => roundedValue(end, term.value)));
    case "choice":
      return hull(...of(1), ...of(2));
    case "sum":
      return [of()[0] < 0n ? -HUGE : of()[0], of()[1] > 0n ? HUGE : of()[1]];
    case "previous":
    case "folded":
      return of();
    default:
      return [term.factors[0] ?? -HUGE, term.factors[1] ?? HUGE];
  }
}

/** n >= bound. The atom has no constant on its left, no common factor, and a positive first factor. */
export function atLeast(n: Term, bound: bigint): Term {
  const [low, high] = rangeOf(n);
  if (low >= bound || high < bound) return truth(low >= bound);
  if (isEnumerated(n)) return mapOutcomes(n, ({ value }) => truth(value >= bound));
  const { constant, parts } = linearOf(n);
  if ((parts[0]?.[1] ?? 0n) < 0n) return not(atLeast(negate(n), 1n - bound));
  const divisor = parts.map(([, factor]) => factor).reduce(gcd, 0n);
  const form = combine(parts.map(([part, factor]) => [part, factor / divisor]));
  return holds(make("atLeast", "truth", { args: [form], value: -floorOf(constant - bound, divisor) }));
}

export const isNegative = (n: Term): Term => not(atLeast(n, 0n));
export const isZero = (n: Term): Term => and(atLeast(n, 0n), not(atLeast(n, 1n)));
export const below = (a: Term, b: Term): Term => isNegative(subtract(a, b));

/** That a value fits its field. It is an atom of its own, so that a test for overflow can be told from any other. */
export function within(n: Term, [from, to]: Range): Term {
  const [low, high] = rangeOf(n);
  if (high < from || low > to || (low >= from && high <= to)) return truth(low >= from && high <= to);
  if (isEnumerated(n)) return mapOutcomes(n, (outcome) => within(outcome, [from, to]));
  return holds(make("within", "truth", { args: [n], factors: [from, to] }));
}

/** Two unknown numbers are compared by an atom of their own, so that a change of key can be told from a test of size. */
export function sameNumber(a: Term, b: Term): Term {
  const difference = subtract(a, b);
  const isPlain = [a, b, difference].some(isEnumerated) || mentions(difference, "index");
  if (isPlain) return isZero(difference);
  const mixed = [a, b].find((side) => side.op === "choice" && outcomesOf(side).some(isEnumerated));
  if (mixed) return mapOutcomes(mixed, (outcome) => sameNumber(outcome, mixed === a ? b : a));
  return holds(make("same", "truth", { args: a.id < b.id ? [a, b] : [b, a] }));
}
