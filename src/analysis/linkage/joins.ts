/** Joins values, remembering the answers, and keeps the whole survey within a budget of work. */
import { type Atom, join, type Value, valueKey } from "./values.ts";

export class TooTangled extends Error {}

const LEAST_VISITS = 20_000;
const VISITS_PER_NODE = 90;

export class Joins {
  readonly #isCode: (atom: Atom) => boolean;
  readonly #budget: number;
  readonly #joins = new Map<Value, Map<Value, Value>>();
  readonly #values = new Map<string, Value>();
  #visits = 0;

  constructor(nodes: number, isCode: (atom: Atom) => boolean) {
    this.#budget = LEAST_VISITS + VISITS_PER_NODE * nodes;
    this.#isCode = isCode;
  }

  /** Counts a visit to a node, and gives up if there have been too many. */
  spend(visits = 1): void {
    this.#visits += visits;
    if (this.#visits > this.#budget) throw new TooTangled();
  }

  join(first: Value, second: Value): Value {
    if (first === second) return first;
    let joins = this.#joins.get(first);
    if (!joins) {
      joins = new Map();
      this.#joins.set(first, joins);
    }
    let joined = joins.get(second);
    if (!joined) {
      this.spend((first.atoms.length + second.atoms.length) / 32);
      joined = this.#canonical(join(first, second, this.#isCode), first);
      joins.set(second, joined);
    }
    return joined;
  }

  /** Equal results are made one object, so that most joins are of a value with itself or have been met before. */
  #canonical(value: Value, settled: Value): Value {
    if (value === settled) return value;
    const key = valueKey(value);
    const known = this.#values.get(key) ?? value;
    this.#values.set(key, known);
    return known;
  }

  ofMaps<Key>(first: ReadonlyMap<Key, Value>, second: ReadonlyMap<Key, Value>, absent: (key: Key) => Value) {
    if (first === second) return first;
    let joined: Map<Key, Value> | undefined;
    let shared = 0;
    const add = (key: Key, old: Value, other: Value): void => {
      const value = this.join(old, other);
      if (value === old) return;
      joined ??= new Map(first);
      joined.set(key, value);
    };
    first.forEach((value, key) => {
      const other = second.get(key);
      if (other) shared++;
      if (other !== value) add(key, value, other ?? absent(key));
    });
    if (shared < second.size) for (const [key, value] of second) if (!first.has(key)) add(key, absent(key), value);
    return joined ?? first;
  }
}
