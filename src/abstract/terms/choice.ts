/** Values that depend on a condition. */
import { add, commonPart, rangeOf, subtract } from "./integers.ts";
import { inherit } from "./labels.ts";
import { and, holds, not, or, select, simplify } from "./logic.ts";
import { atItsLeast, rebuild } from "./rewrite.ts";
import { arg, isConstant, make, memoTable, spend, type Term, TRUE } from "./term.ts";

const holdsOfNothing = (test: Term): boolean => (test.op === "branch" ? holdsOfNothing(arg(test, 2)) : test === TRUE);

export function choice(condition: Term, ifTrue: Term, ifFalse: Term): Term {
  if (ifTrue.sort === "truth") return select(condition, ifTrue, ifFalse);
  if (ifTrue === ifFalse) return ifTrue;
  const test = simplify(condition);
  if (test.op === "constant") return test === TRUE ? ifTrue : ifFalse;
  if (holdsOfNothing(test)) return choice(not(test), ifFalse, ifTrue);
  const [yes, no] = [under(ifTrue, test), under(ifFalse, not(test))];
  return (
    (yes === no ? yes : undefined) ??
    flattened(test, yes, no) ??
    factored(test, yes, no) ??
    make("choice", yes.sort, { args: [test, yes, no], width: yes.width })
  );
}

/** Two choices that share an outcome are one; and a choice between things that are then equal is none. */
function flattened(test: Term, yes: Term, no: Term): Term | undefined {
  if (yes.op === "choice" && arg(yes, 2) === no) return choice(and(test, arg(yes)), arg(yes, 1), no);
  if (yes.op === "choice" && arg(yes, 1) === no) return choice(and(test, not(arg(yes))), arg(yes, 2), no);
  if (no.op === "choice" && arg(no, 1) === yes) return choice(or(test, arg(no)), yes, arg(no, 2));
  if (no.op === "choice" && arg(no, 2) === yes) return choice(or(test, not(arg(no))), yes, arg(no, 1));
  const atom = arg(test);
  if (test !== holds(atom)) return undefined;
  if (atom.op === "same" && atom.args.includes(yes) && atom.args.includes(no)) return no;
  const isCount = atom.op === "atLeast" && yes.sort === "integer" && rangeOf(arg(atom))[0] === atom.value - 1n;
  return isCount && atItsLeast(arg(atom))(yes) === no ? yes : undefined;
}

/** IF c THEN v + a ELSE v + b is v + (IF c THEN a ELSE b), which is how an accumulator shows itself. */
function factored(test: Term, yes: Term, no: Term): Term | undefined {
  const common = yes.sort === "integer" ? commonPart(yes, no) : undefined;
  return common && add(common, choice(test, subtract(yes, common), subtract(no, common)));
}

const underMemo = memoTable<string, Term>();

/** The term without those of its outermost choices that `care` decides. */
export function under(term: Term, care: Term): Term {
  if (term.sort === "truth") return simplify(term, care);
  if (care === TRUE || (term.op !== "choice" && term.op !== "join" && term.op !== "linear")) return term;
  return underMemo(`${term.id} ${care.id}`, () => {
    if (term.op !== "choice")
      return rebuild(
        term,
        term.args.map((part) => under(part, care)),
      );
    const test = simplify(arg(term), care);
    if (test.op === "constant") return inherit(term, under(arg(term, test === TRUE ? 1 : 2), care));
    return rebuild(term, [test, under(arg(term, 1), and(care, test)), under(arg(term, 2), and(care, not(test)))]);
  });
}

const outcomeMemo = memoTable<Term, readonly Term[]>();

/** The values among which a term chooses. */
export function outcomesOf(term: Term): readonly Term[] {
  if (term.op !== "choice") return [term];
  return outcomeMemo(term, () => [...new Set([...outcomesOf(arg(term, 1)), ...outcomesOf(arg(term, 2))])]);
}

export const isEnumerated = (term: Term): boolean =>
  term.op === "choice" ? outcomesOf(term).every(isConstant) : isConstant(term);

export function mapOutcomes(term: Term, map: (outcome: Term) => Term): Term {
  if (term.op !== "choice") return map(term);
  spend();
  return choice(arg(term), mapOutcomes(arg(term, 1), map), mapOutcomes(arg(term, 2), map));
}

/** The condition of a choice at the top of a term, or among the parts of a sum or of joined text. */
export function firstTest(term: Term): Term | undefined {
  if (term.op === "choice") return arg(term);
  return term.op === "join" || term.op === "linear" ? term.args.map(firstTest).find(Boolean) : undefined;
}

/** Applies `map` to each case of a term, with no choice left at its top. */
export function byCases(term: Term, map: (value: Term, when: Term) => Term, when: Term = TRUE): Term {
  const test = firstTest(term);
  if (!test) return map(term, when);
  spend();
  const half = (side: Term): Term => byCases(under(term, and(when, side)), map, and(when, side));
  return choice(test, half(test), half(not(test)));
}
