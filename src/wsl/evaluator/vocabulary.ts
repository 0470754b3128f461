/** The predefined functions in which specifications are written. */
import { library } from "../library/index.ts";
import type { Value } from "./environment.ts";
import { fail, integer, list, OPERATIONS, order, split } from "./values.ts";

type Test = (...args: Value[]) => boolean;
type Funct = (...args: Value[]) => Value;
type Parameter = "value" | Readonly<{ sort: "value" | "test"; arity: number }>;
type Entry = Readonly<{ parameters: readonly Parameter[]; run: (...args: never[]) => Value }>;

const test = (arity: number): Parameter => ({ sort: "test", arity });
const FUNCTION: Parameter = { sort: "value", arity: 1 };
const ofList = (run: (items: readonly Value[]) => Value): Entry => ({
  parameters: ["value"],
  run: (items: Value) => run(list(items)),
});

/** The first item whose key is furthest in one direction. */
function best(direction: number, key: Funct, items: Value): Value {
  const keyed = list(items).map((item) => ({ item, key: key(item) }));
  if (keyed.length === 0) fail("an empty list has no least or greatest item");
  return keyed.reduce((held, other) => (direction * order(other.key, held.key) > 0 ? other : held)).item;
}

function running(items: readonly Value[]): Value {
  let total: Value = 0;
  return items.map((item) => {
    total = OPERATIONS["+"](total, item);
    return total;
  });
}

function before(stops: Test, items: Value): Value {
  const end = list(items).findIndex((item) => stops(item));
  return end < 0 ? items : list(items).slice(0, end);
}

function merge(takesFirst: Test, first: Value, second: Value): Value {
  const [a, b, merged] = [list(first), list(second), [] as Value[]];
  let [i, j] = [0, 0];
  while (i < a.length && j < b.length)
    merged.push((takesFirst(a[i] as Value, b[j] as Value) ? a[i++] : b[j++]) as Value);
  return merged.concat(a.slice(i), b.slice(j));
}

const arithmetic = (name: string): Entry => ({
  parameters: ["value", "value"],
  run: (x: Value, y: Value) => library.get(name)?.run(integer(x), integer(y)) as Value,
});

export const VOCABULARY: ReadonlyMap<string, Entry> = new Map(
  Object.entries<Entry>({
    split: { parameters: ["value", test(2)], run: (items: Value, together: Test) => split(list(items), together) },
    filter: {
      parameters: [test(1), "value"],
      run: (keeps: Test, items: Value, ...more: Value[]) => list(items).filter((item) => keeps(item, ...more)),
    },
    before: { parameters: [test(1), "value"], run: before },
    merge: { parameters: [test(2), "value", "value"], run: merge },
    least: { parameters: [FUNCTION, "value"], run: (key: Funct, items: Value) => best(-1, key, items) },
    greatest: { parameters: [FUNCTION, "value"], run: (key: Funct, items: Value) => best(1, key, items) },
    fold: {
      parameters: [FUNCTION, "value", "value"],
      run: (step: Funct, first: Value, items: Value) =>
        list(items).reduce((state, item) => step(...list(state), item), first),
    },
    sum: ofList((items) => items.reduce((total, item) => OPERATIONS["+"](total, item), 0)),
    concat: ofList((items) => items.flatMap(list)),
    minimum: ofList((items) => best(-1, (item) => item as Value, items)),
    maximum: ofList((items) => best(1, (item) => item as Value, items)),
    prefixes: ofList((items) => items.map((_, at) => items.slice(0, at + 1))),
    running: ofList(running),
    rounded: arithmetic("rounded"),
    rem: arithmetic("rem"),
  }),
);
