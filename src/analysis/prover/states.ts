/** The symbolic states of a program: how a point is reached, and what the variables hold there. */
import type { Stmt } from "../../wsl/ast.ts";
import type { Layout } from "../../wsl/layout.ts";
import type { Kinds } from "./kinds.ts";
import { and, app, implies, ite, numeral, or, type Script, type Smt } from "./script.ts";
import { either, equal, type Reading, sortOf, type Value } from "./values.ts";

/** A variable's value, and the condition on which it has been set. */
export type Slot = Value & Readonly<{ isSet: Smt }>;

/** A variable with no slot is as it was at the start. `loop` is the last one whose head was passed. */
export type State = Readonly<{ path: Smt; slots: ReadonlyMap<string, Slot>; loop?: Stmt }>;

export const START: State = { path: "true", slots: new Map() };

export class States {
  /** The variables that the program may read before it sets them. */
  readonly inputs = new Set<string>();
  /** Those that it reads before it has had any chance to set them. They are taken to have values. */
  readonly #given = new Set<string>();
  readonly #assigned = new Set<string>();
  readonly #first = new Map<string, Slot>();
  readonly #script: Script;
  readonly #kinds: Kinds;
  readonly #layout: Layout | undefined;

  constructor(script: Script, kinds: Kinds, layout: Layout | undefined) {
    this.#script = script;
    this.#kinds = kinds;
    this.#layout = layout;
  }

  get premise(): Smt {
    return and(...[...this.#given].map((name) => this.slot(START, name).isSet));
  }

  slot({ slots }: State, name: string): Slot {
    const known = slots.get(name) ?? this.#first.get(name);
    if (known) return known;
    const constants = this.#layout?.constants ?? {};
    const first: Slot = Object.hasOwn(constants, name)
      ? { smt: numeral(constants[name] as number), sort: "Int", isSet: "true" }
      : this.#arbitrary(name, this.#layout ? "true" : "false");
    this.#first.set(name, first);
    return first;
  }

  #arbitrary(name: string, wasSet: Smt): Slot {
    const sort = sortOf(this.#kinds.variable(name).kind);
    return {
      smt: this.#script.declare(sort),
      sort,
      isSet: wasSet === "true" ? wasSet : or(wasSet, this.#script.declare("Bool")),
    };
  }

  read(state: State, name: string, byNewCode: boolean): Reading {
    const { smt, sort, isSet } = this.slot(state, name);
    if (isSet !== "true" && !byNewCode) {
      this.inputs.add(name);
      if (!this.#assigned.has(name)) this.#given.add(name);
    }
    return { smt, sort, ok: isSet };
  }

  assign(state: State, name: string, value: Value): State {
    this.#assigned.add(name);
    return this.set(state, name, value);
  }

  set(state: State, name: string, value: Value | Slot): State {
    const slot = {
      smt: this.#script.define(value.sort, value.smt),
      sort: value.sort,
      isSet: "isSet" in value ? value.isSet : "true",
    };
    return { ...state, slots: new Map(state.slots).set(name, slot) };
  }

  forget(state: State, names: readonly string[]): State {
    return names.reduce(
      (sofar, name) => this.set(sofar, name, this.#arbitrary(name, this.slot(state, name).isSet)),
      state,
    );
  }

  restore(state: State, names: readonly string[], outer: State): State {
    return names.reduce((sofar, name) => this.set(sofar, name, this.slot(outer, name)), state);
  }

  assume(state: State, test: Smt): State {
    return { ...state, path: this.#script.define("Bool", and(state.path, test)) };
  }

  /** The states must exclude one another. */
  merge([first, ...others]: readonly State[]): State | undefined {
    return others.reduce((x, y) => {
      const { path } = x as State;
      return this.#differing(x as State, y).reduce(
        (sofar, [name, one, other]) =>
          this.set(sofar, name, {
            ...either(path, one, other, this.#kinds.variable(name).kind),
            isSet: this.#script.define("Bool", ite(path, one.isSet, other.isSet)),
          }),
        { ...y, path: this.#script.define("Bool", or(path, y.path)) },
      );
    }, first);
  }

  /** For each variable that may differ, in words and for Z3, that it does not. */
  agreement(x: State, y: State, ignored: ReadonlySet<string>): [string, Smt][] {
    return this.#differing(x, y)
      .filter(([name]) => !ignored.has(name))
      .map(([name, one, other]) => [
        `the new statements leave ${name} as the old do`,
        and(app("=", one.isSet, other.isSet), implies(one.isSet, equal(one, other, this.#kinds.variable(name).kind))),
      ]);
  }

  #differing(x: State, y: State): [string, Slot, Slot][] {
    return [...new Set([...x.slots.keys(), ...y.slots.keys()])]
      .map((name): [string, Slot, Slot] => [name, this.slot(x, name), this.slot(y, name)])
      .filter(([, one, other]) => one.smt !== other.smt || one.isSet !== other.isSet);
  }
}
