/** Puts back the values that the source names, where normal forms have taken them apart. Each law is checked where it is used. */
import { number } from "../terms/integers.ts";
import { inherit, labelled } from "../terms/labels.ts";
import { filter, isApplied, testsOn, total } from "../terms/lists.ts";
import { and, atomsOf, differ, holds, not, possible, select, simplify } from "../terms/logic.ts";
import { replacing } from "../terms/rewrite.ts";
import { arg, isLeaf, make, memoTable, type Term, TRUE } from "../terms/term.ts";

const namedChoices = (): Term[] => labelled().filter(({ op, sort }) => op === "choice" && sort === "integer");
const areAlike = (a: Term, b: Term): boolean => !possible(differ(a, b));

const memo = memoTable<Term, Term>();

export function polished(term: Term): Term {
  if (isLeaf(term) || term.args.length === 0) return term;
  return memo(term, () => {
    const whole = isApplied(term, "sum") ? sumOfNamed(term) : term.op === "branch" ? testOfNamed(term) : term;
    if (whole.op === "branch")
      return inherit(term, select(holds(polished(arg(whole))), polished(arg(whole, 1)), polished(arg(whole, 2))));
    return inherit(term, make(whole.op, whole.sort, { ...whole, args: whole.args.map(polished) }));
  });
}

/** The same test of each outcome of a choice is a test of the choice. */
function testOfNamed(test: Term): Term {
  for (const named of namedChoices()) {
    const [condition, yes, no] = named.args as readonly [Term, Term, Term];
    const first = atomsOf(test).find(({ op, args }) => (op === "within" || op === "atLeast") && args[0] === yes);
    if (!first) continue;
    const about = (value: Term): Term => make(first.op, "truth", { ...first, args: [value] });
    if (!atomsOf(test).includes(about(no))) continue;
    const meaning = select(condition, holds(first), holds(about(no)));
    const fused = simplify(replacing([first, about(no)].map((atom) => [atom, holds(about(named))]))(test));
    if (areAlike(replacing([[about(named), meaning]])(fused), test)) return fused;
  }
  return test;
}

/** A sum of f where p and q hold is a sum, where p holds, of what is f if q holds and else 0. */
function sumOfNamed(sum: Term): Term {
  const mapped = arg(sum);
  if (!isApplied(mapped, "map") || !isApplied(arg(mapped), "filter")) return sum;
  const [body, list, test] = [arg(arg(mapped, 1)), arg(arg(mapped)), arg(arg(arg(mapped), 1))];
  for (const named of namedChoices()) {
    const side = named.args.indexOf(body);
    if (side < 1 || named.args[3 - side] !== number(0)) continue;
    const condition = side === 1 ? arg(named) : not(arg(named));
    const wider = [TRUE, ...testsOn(list).filter((other) => other !== test)].find((other) =>
      areAlike(and(other, condition), test),
    );
    if (wider) return total(filter(list, wider), named);
  }
  return sum;
}
