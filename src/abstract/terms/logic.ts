/** Conditions, as ordered binary decision diagrams, with what their atoms say about one another. */
import { isApplied, sourcesOf } from "./lists.ts";
import { arg, FALSE, isConstant, make, memoTable, spend, type Term, TRUE } from "./term.ts";

export type Literal = Readonly<{ atom: Term; holds: boolean }>;
export type Cube = readonly Literal[];

const branch = (atom: Term, yes: Term, no: Term): Term =>
  yes === no ? yes : make("branch", "truth", { args: [atom, yes, no] });

export const holds = (atom: Term): Term => branch(atom, TRUE, FALSE);
export const truth = (value: boolean): Term => (value ? TRUE : FALSE);

function topAtom(...tests: Term[]): Term {
  const atoms = tests.filter((test) => test.op === "branch").map((test) => arg(test));
  return atoms.reduce((a, b) => (b.id < a.id ? b : a));
}

const side = (test: Term, atom: Term, index: 1 | 2): Term => (test.args[0] === atom ? arg(test, index) : test);

const selectMemo = memoTable<string, Term>();

export function select(test: Term, yes: Term, no: Term): Term {
  if (test === TRUE || yes === no) return yes;
  if (test === FALSE) return no;
  if (yes === TRUE && no === FALSE) return test;
  return selectMemo(`${test.id} ${yes.id} ${no.id}`, () => {
    const atom = topAtom(test, yes, no);
    const half = (index: 1 | 2): Term => select(side(test, atom, index), side(yes, atom, index), side(no, atom, index));
    return branch(atom, half(1), half(2));
  });
}

export const not = (test: Term): Term => select(test, FALSE, TRUE);
export const and = (...tests: Term[]): Term => tests.reduce((a, b) => select(a, b, FALSE), TRUE);
export const or = (...tests: Term[]): Term => tests.reduce((a, b) => select(a, TRUE, b), FALSE);
export const differ = (a: Term, b: Term): Term => select(a, not(b), b);

const atomMemo = memoTable<Term, readonly Term[]>();

export function atomsOf(test: Term): readonly Term[] {
  if (test.op !== "branch") return [];
  return atomMemo(test, () =>
    [...new Set([arg(test), ...atomsOf(arg(test, 1)), ...atomsOf(arg(test, 2))])].sort((a, b) => a.id - b.id),
  );
}

const fixMemo = memoTable<string, Term>();

/** The test, with one of its own atoms decided. */
export function fix(test: Term, atom: Term, value: boolean): Term {
  if (test.op !== "branch" || arg(test).id > atom.id) return test;
  if (arg(test) === atom) return arg(test, value ? 1 : 2);
  return fixMemo(`${test.id} ${atom.id} ${value}`, () =>
    branch(arg(test), fix(arg(test, 1), atom, value), fix(arg(test, 2), atom, value)),
  );
}

export const forSome = (test: Term, atom: Term): Term => or(fix(test, atom, true), fix(test, atom, false));
const forAll = (test: Term, atom: Term): Term => and(fix(test, atom, true), fix(test, atom, false));

/** Whether one atom says that a list has items, and the other that a list from which it is drawn has any. */
function isDrawnFrom(a: Term, b: Term): boolean {
  const areCounts = [a, b].every((atom) => atom.op === "atLeast" && isApplied(arg(atom), "length"));
  return areCounts && a.value >= 1n && b.value === 1n && sourcesOf(arg(arg(a))).includes(arg(arg(b)));
}

/** What two atoms about the same subject allow. */
function relate(a: Term, b: Term): Term {
  const implication = (x: Term, y: Term): Term => or(not(holds(x)), holds(y));
  if (a.op === "start" && b.op === "start") return a.value < b.value ? implication(a, b) : implication(b, a);
  if (isDrawnFrom(a, b) || isDrawnFrom(b, a)) return isDrawnFrom(a, b) ? implication(a, b) : implication(b, a);
  if (a.args[0] !== b.args[0]) return TRUE;
  if (a.op === "within" && b.op === "within") {
    const isInside = ({ factors: [low = 0n, high = 0n] }: Term, { factors: [from = 0n, to = 0n] }: Term): boolean =>
      low >= from && high <= to;
    return isInside(a, b) ? implication(a, b) : isInside(b, a) ? implication(b, a) : TRUE;
  }
  if (a.op === "atLeast" && b.op === "atLeast") return a.value > b.value ? implication(a, b) : implication(b, a);
  if (a.op === "less" && b.op === "same") return relate(b, a);
  if (a.op !== "same" || (b.op !== "same" && b.op !== "less")) return TRUE;
  const [p, q] = [arg(a, 1), arg(b, 1)];
  if (p !== q && !(isConstant(p) && isConstant(q))) return TRUE;
  return b.op === "less" && p.name < q.name ? implication(a, b) : not(and(holds(a), holds(b)));
}

const axiomMemo = memoTable<string, Term>();

function axioms(...tests: Term[]): Term {
  const atoms = [...new Set(tests.flatMap(atomsOf))];
  return axiomMemo(atoms.map(({ id }) => id).join(), () => {
    spend(atoms.length);
    return and(...atoms.flatMap((a, index) => atoms.slice(index + 1).map((b) => relate(a, b))));
  });
}

export const possible = (test: Term): boolean => and(test, axioms(test)) !== FALSE;
export const implies = (a: Term, b: Term): boolean => !possible(and(a, not(b)));

type Cover = Readonly<{ cubes: readonly Cube[]; test: Term }>;
const coverMemo = memoTable<string, Cover>();

/** An irredundant sum of products that lies between two conditions (Minato and Morreale). */
function between(lower: Term, upper: Term): Cover {
  if (lower === FALSE) return { cubes: [], test: FALSE };
  if (upper === TRUE) return { cubes: [[]], test: TRUE };
  return coverMemo(`${lower.id} ${upper.id}`, () => {
    const atom = topAtom(lower, upper);
    const [l1, l0, u1, u0] = [side(lower, atom, 1), side(lower, atom, 2), side(upper, atom, 1), side(upper, atom, 2)];
    const yes = between(and(l1, not(u0)), u1);
    const no = between(and(l0, not(u1)), u0);
    const both = between(or(and(l1, not(yes.test)), and(l0, not(no.test))), and(u1, u0));
    const headed = ({ cubes }: Cover, value: boolean): Cube[] => cubes.map((cube) => [{ atom, holds: value }, ...cube]);
    return {
      cubes: [...headed(yes, true), ...headed(no, false), ...both.cubes],
      test: or(select(holds(atom), yes.test, no.test), both.test),
    };
  });
}

const boundsMemo = memoTable<string, readonly [Term, Term]>();

/** The strongest and weakest conditions, over as few of its atoms as will do, that equal `test` wherever `care` holds. */
function bounds(test: Term, care: Term): readonly [Term, Term] {
  return boundsMemo(`${test.id} ${care.id}`, () => {
    const known = and(care, axioms(test, care));
    let [lower, upper] = [and(test, known), or(test, not(known))];
    const own = atomsOf(test);
    for (const atom of [...atomsOf(known).filter((other) => !own.includes(other)), ...[...own].reverse()]) {
      const [wider, narrower] = [forSome(lower, atom), forAll(upper, atom)];
      if (and(wider, not(narrower)) === FALSE) [lower, upper] = [wider, narrower];
    }
    return [lower, upper];
  });
}

/** A simple condition that equals `test` wherever `care` holds. */
export function simplify(test: Term, care: Term = TRUE): Term {
  if (test.op === "constant") return test;
  const [lower, upper] = bounds(test, care);
  if (lower === FALSE || upper === TRUE) return truth(lower !== FALSE);
  return atomsOf(lower).length === atomsOf(test).length ? test : between(lower, upper).test;
}

export const cubesOf = (test: Term): readonly Cube[] => between(...bounds(test, TRUE)).cubes;
