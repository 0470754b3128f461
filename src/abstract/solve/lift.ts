/** Turns a value of the stream into a function of the list of records so far. */
import { choice } from "../terms/choice.ts";
import { atLeast, linearOf, number } from "../terms/integers.ts";
import { label } from "../terms/labels.ts";
import * as lists from "../terms/lists.ts";
import { butLast, filter, groupOf, hasItems, head, last, length, prefixes, total } from "../terms/lists.ts";
import { and, not } from "../terms/logic.ts";
import { asValue, given, substitution } from "../terms/rewrite.ts";
import { arg, isMemoryless, make, mentions, type Term, TRUE } from "../terms/term.ts";
import { coneOf, type Solution } from "./solution.ts";
import { count, isSame, rankingOf } from "./stream.ts";

/** `list` holds the records so far of the current group of this level. */
export type Scope = Readonly<{ list: Term; level: number }>;

export function groupsIn({ stream }: Solution, { list, level }: Scope, inner: number): Term {
  const other = lists.otherOf(stream.record);
  const keys = stream.keys.slice(level, inner).flat();
  return lists.split(list, and(...keys.map((key) => isSame(stream.of(key, other), key))));
}

/** A list with an item for each record of the scope, and `lift`, which gives these terms as functions of an item. */
export function itemsFor(
  solution: Solution,
  terms: readonly Term[],
  scope: Scope,
): Readonly<{ items: Term; lift(term: Term): Term }> {
  const { stream } = solution;
  if (terms.every(isMemoryless)) return { items: scope.list, lift: (term) => term };
  const group = groupOf(stream.record);
  const level =
    stream.cases.slice(scope.level, -1).findLast((at) => terms.every((term) => stream.isWithin(term, at))) ??
    scope.level;
  const items =
    level === scope.level ? prefixes(scope.list) : lists.flatMap(groupsIn(solution, scope, level), prefixes(group));
  return { items, lift: lifter(solution, { list: group, level }) };
}

/** With `isWhole`, the scope is a finished group, whose keys are read from its first record. */
export function lifter(solution: Solution, scope: Scope, isWhole = false): (term: Term) => Term {
  const { stream } = solution;
  const { list } = scope;
  const scopeOf = (level: number): Scope =>
    level > scope.level ? { list: last(groupsIn(solution, scope, level)), level } : scope;

  const labelFor = (leaf: Term) =>
    solution.variables.find((variable) => solution.closed.get(variable.leaf)?.value === leaf)?.label;

  function lift(leaf: Term): Term | undefined {
    const own = (): Scope => scopeOf(Number(leaf.value));
    switch (leaf.op) {
      case "record":
        return leaf === stream.record ? last(list) : undefined;
      case "previous":
        return lifter(solution, { ...scope, list: butLast(list) })(arg(leaf));
      case "start":
        return not(atLeast(length(own().list), 2n));
      case "folded":
        return foldOf(solution, list, arg(leaf));
      case "pick": {
        if (leaf.name === "first") return head(own().list);
        if (leaf.name === "latest") return last(filter(own().list, arg(leaf)));
        return lists.best(rankingOf(leaf).takesTies ? lists.reverse(own().list) : own().list, leaf.name, arg(leaf));
      }
      case "seen":
      case "sum": {
        const [over] = leaf.op === "sum" ? leaf.factors.map(Number) : [];
        const { items, lift: each } =
          over === undefined
            ? itemsFor(solution, leaf.args, own())
            : {
                items: groupsIn(solution, own(), over),
                lift: lifter(solution, { list: groupOf(stream.record), level: over }, true),
              };
        return leaf.op === "sum"
          ? label(total(items, each(arg(leaf))), labelFor(leaf))
          : hasItems(filter(items, each(arg(leaf))));
      }
      default:
        return isWhole ? stream.keyPart(leaf, stream.record, scope.level, head(list)) : undefined;
    }
  }
  return substitution(lift);
}

/** The variable after all of a list, by an explicit fold over it and the variables that it needs. */
function foldOf({ loop, keep }: Solution, list: Term, leaf: Term): Term {
  const variables = coneOf(loop, [leaf]).sort((a, b) => a.leaf.id - b.leaf.id);
  const leaves = variables.map((variable) => variable.leaf);
  const step = lists.lambda(lists.sequence(variables.map(({ next }) => given(next(), keep))), ...leaves, loop.record);
  const fold = lists.apply("fold", "list", [list, step, lists.sequence(variables.map(({ first }) => first()))]);
  const part = make("apply", leaf.sort, {
    name: "part",
    args: [fold, number(leaves.indexOf(leaf) + 1)],
    width: leaf.width,
    factors: leaf.factors,
  });
  return asValue(label(part, loop.variables.get(leaf)?.label));
}

/** A variable when the loop has ended. */
export function finalValue(solution: Solution, leaf: Term): Term {
  const { loop, list, closed } = solution;
  const { value, when = TRUE, rule } = closed.get(leaf) ?? { value: leaf, rule: "" };
  const variable = loop.variables.get(leaf);
  const first = variable?.first() ?? leaf;
  const lift = lifter(solution, { list, level: 0 });
  if (!mentions(value, "pick", "record")) nameTest(list, variable?.label.name, value === count(0) ? 1 : 2);
  const { constant, parts } = linearOf(value);
  const isSum = parts.every(([part]) => part.op === "sum" && part.value === 0n) && first === number(constant);
  if (isSum || rule === "fold") return lift(value);
  const atEnd = choice(lift(when), lift(value), when === TRUE ? first : foldOf(solution, list, leaf));
  return choice(
    hasItems(list),
    leaf.sort === "truth" ? atEnd : label(atEnd, value.op === "read" ? variable?.label : undefined),
    first,
  );
}

/** Names the test of a filtered list after what it is for. */
export function nameTest(list: Term, name: string | undefined, rank: number): void {
  const isNamed = name && !/^(r\d+| )/.test(name);
  if (isNamed && lists.isApplied(list, "filter")) label(arg(arg(list, 1)), { name, line: 0, rank: rank - 3 });
}
