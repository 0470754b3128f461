/**
 * Terms of the list algebra, which is what a specification is made of. An operation's list is its first argument. The
 * `value` of a list tells what it holds: 1 for records, 2 for lists of records, and 0 for anything else.
 */
import { choice } from "./choice.ts";
import { atLeast, HUGE, linearOf, number, plus, rangeOf, scale } from "./integers.ts";
import { labelOf } from "./labels.ts";
import { and, atomsOf, differ, holds, implies, not, possible } from "./logic.ts";
import { arg, FALSE, make, type Sort, type Term, TRUE, termTable } from "./term.ts";

export const fileOf = (record: Term): Term => make("file", "list", { ...record, value: 1n });
export const groupOf = (record: Term): Term => make("group", "list", { ...record, value: 1n });
export const otherOf = (record: Term): Term => make("other", "text", record);
export const recordOf = (name: string, width: number): Term => make("record", "text", { name, width });

/** The record that stands for those of a list, or for a record taken from one. */
export function recordIn(term: Term): Term {
  if (term.name === "merge" && term.op === "apply") return mergedRecord(recordIn(arg(term)), recordIn(arg(term, 1)));
  return term.op === "apply" ? recordIn(arg(term)) : recordOf(term.name, term.width);
}

/** A record of either of two files has room for both. */
export const mergedRecord = (first: Term, second: Term): Term =>
  recordOf(`${first.name} ${second.name}`, first.width + second.width);

export const lambda = (body: Term, ...parameters: Term[]): Term =>
  make("lambda", "list", { args: [body, ...parameters] });

export const apply = (name: string, sort: Sort, args: readonly Term[], width = 0): Term =>
  make("apply", sort, { name, args, width });

const derived = (name: string, list: Term, more: readonly Term[] = [], depth = list.value): Term =>
  make("apply", "list", { name, args: [list, ...more], width: list.width, value: depth });

/** The parameter of a function over the list's items. */
export function itemOf(list: Term): Term {
  if (list.value === 0n) return make("parameter", "integer", { name: "n" });
  return list.value === 1n ? recordIn(list) : groupOf(recordIn(list));
}

function taken(name: string, list: Term, more: readonly Term[] = []): Term {
  return list.value === 2n ? derived(name, list, more, 1n) : apply(name, "text", [list, ...more], list.width);
}

export const NOTHING = (): Term => sequence([]);
export const sequence = (items: readonly Term[]): Term => apply("sequence", "list", items);
export const isApplied = (term: Term, name: string): boolean => term.op === "apply" && term.name === name;

export const head = (list: Term): Term => taken("head", list);
export const last = (list: Term): Term => taken("last", list);
export const tail = (list: Term): Term => derived("tail", list);
export const butLast = (list: Term): Term => derived("butlast", list);
export const reverse = (list: Term): Term => derived("reverse", list);
export const prefixes = (list: Term): Term => derived("prefixes", list, [], 2n);
export const running = (numbers: Term): Term => derived("running", numbers);

/** Counts from 1. */
export function item(list: Term, position: Term): Term {
  if (position === number(1)) return head(list);
  return position === length(list) ? last(list) : taken("item", list, [position]);
}

/** `together` is a condition on the record in hand and the other. */
export function split(list: Term, together: Term): Term {
  const record = recordIn(list);
  return derived("split", list, [lambda(together, otherOf(record), record)], 2n);
}

const filterTests = termTable<Term, readonly Term[]>();

/** Tests that mean the same give the same list. */
export function filter(list: Term, test: Term): Term {
  if (implies(TRUE, test)) return list;
  const known = filterTests.get(list) ?? [];
  const twin = known.find(
    (other) => atomsOf(other).some((atom) => atomsOf(test).includes(atom)) && !possible(differ(other, test)),
  );
  if (!twin) filterTests.set(list, [...known, test]);
  return derived("filter", list, [lambda(twin ?? test, itemOf(list))]);
}

export const before = (list: Term, test: Term): Term =>
  test === FALSE ? list : derived("before", list, [lambda(test, itemOf(list))]);

export const best = (list: Term, which: string, key: Term): Term => taken(which, list, [lambda(key, itemOf(list))]);

export function merge(first: Term, second: Term, takesFirst: Term): Term {
  const test = lambda(takesFirst, recordIn(first), recordIn(second));
  return make("apply", "list", {
    name: "merge",
    args: [first, second, test],
    width: first.width + second.width,
    value: 1n,
  });
}

/** Whether a merged record came from the first file. */
export const isFromFirst = (record: Term): Term => holds(apply("from", "truth", [record]));

/** Its row in its file, which tells apart two records that are alike. */
export const positionOf = (record: Term): Term => apply("position", "integer", [record]);

const map = (list: Term, body: Term): Term =>
  body === itemOf(list) ? list : derived("map", list, [lambda(body, itemOf(list))], 0n);

export function flatMap(list: Term, body: Term): Term {
  if (body === NOTHING()) return body;
  if (body.op === "choice" && arg(body, 2) === NOTHING()) return flatMap(filter(list, arg(body)), arg(body, 1));
  if (body.op === "choice" && arg(body, 1) === NOTHING()) return flatMap(filter(list, not(arg(body))), arg(body, 2));
  const only = onlyItem(body);
  if (only) return map(list, only);
  return derived("concat", map(list, body), [], body.value);
}

export function append(lists: readonly Term[]): Term {
  const parts: Term[] = [];
  for (const part of lists.flatMap((list) => (isApplied(list, "append") ? list.args : [list]))) {
    const end = parts.at(-1);
    if (end && isApplied(end, "sequence") && isApplied(part, "sequence"))
      parts[parts.length - 1] = sequence([...end.args, ...part.args]);
    else if (part !== NOTHING()) parts.push(part);
  }
  return parts.length > 1 ? apply("append", "list", parts) : (parts[0] ?? NOTHING());
}

export function length(list: Term): Term {
  if (isApplied(list, "butlast") || isApplied(list, "tail")) return plus(length(arg(list)), -1);
  if (isApplied(list, "prefixes")) return length(arg(list));
  const isGroup = list.op === "group" || isApplied(list, "last");
  return make("apply", "integer", { name: "length", args: [list], factors: [isGroup ? 1n : 0n, HUGE] });
}

export const hasItems = (list: Term): Term => atLeast(length(isApplied(list, "split") ? arg(list) : list), 1n);

/** The sum of a function over a list. A sum of constants is a count, and a condition becomes a filter. */
export function total(list: Term, body: Term, test: Term = TRUE): Term {
  if (body.op === "number") return scale(length(filter(list, test)), body.value);
  if (body.op === "choice" && !labelOf(body)) {
    if (arg(body, 2) === number(0)) return total(list, arg(body, 1), and(test, arg(body)));
    if (arg(body, 1) === number(0)) return total(list, arg(body, 2), and(test, not(arg(body))));
  }
  const { constant, parts } = linearOf(body);
  const [only, other] = parts;
  if (only && !other && constant === 0n && only[1] !== 1n) return scale(total(list, only[0], test), only[1]);
  const [low, high] = rangeOf(body);
  const factors = [low < 0n ? -HUGE : 0n, high > 0n ? HUGE : 0n];
  return make("apply", "integer", { name: "sum", args: [map(filter(list, test), body)], factors });
}

export const onlyIf = (test: Term, list: Term): Term => choice(test, list, NOTHING());

/** The item of a list that has just one, whichever way its choices go. */
function onlyItem(list: Term): Term | undefined {
  if (list.op !== "choice") return isApplied(list, "sequence") && list.args.length === 1 ? arg(list) : undefined;
  const [yes, no] = [onlyItem(arg(list, 1)), onlyItem(arg(list, 2))];
  return yes?.sort === "text" && no?.width === yes.width
    ? make("choice", "text", { args: [arg(list), yes, no], width: yes.width })
    : undefined;
}

/** The tests by which a list has been filtered. */
export const testsOn = (list: Term): readonly Term[] => filterTests.get(list) ?? [];

/** The list, and those that it is drawn from. It is empty if any of them is. */
export function sourcesOf(list: Term): Term[] {
  const isDrawn = ["filter", "split", "prefixes", "map", "concat", "before", "reverse"].some((name) =>
    isApplied(list, name),
  );
  return [list, ...(isDrawn ? sourcesOf(arg(list)) : [])];
}

const TAKES_A_RECORD: ReadonlySet<string> = new Set(["head", "last", "item", "least", "greatest"]);

export const isRecord = ({ op, sort, name }: Term): boolean =>
  op === "record" || op === "other" || (op === "apply" && sort === "text" && TAKES_A_RECORD.has(name));
