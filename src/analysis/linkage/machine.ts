/** Runs the statements of raw WSL on sets of addresses, to follow return addresses, save areas and base registers. */

import type { Assign, Expr, Of, Stmt } from "../../wsl/ast.ts";
import { constantOf } from "../algebra/linear.ts";
import { isCallOf } from "../algebra/traps.ts";
import { effectsOf } from "../flow/effects.ts";
import type { Lifted } from "../lifted.ts";
import { addressOfStored, isStored, type Stored } from "../storage.ts";
import { addressTable } from "./address-table.ts";
import { Joins } from "./joins.ts";
import type { RawSystem } from "./raw-system.ts";
import {
  type Atom,
  atom,
  Base,
  exactAtom,
  join,
  mapAtoms,
  moved,
  NOTHING,
  only,
  UNKNOWN,
  type Value,
} from "./values.ts";

/** What differs from when the routine began. Only the cells that were given an address are kept. */
export type State = Readonly<{
  variables: ReadonlyMap<string, Value>;
  cells: ReadonlyMap<Base, Value>;
  /** The addresses that assertions say base registers hold. */
  asserted: ReadonlyMap<string, Value>;
}>;

const EMPTY: ReadonlyMap<never, Value> = new Map<never, Value>();
export const INITIAL: State = { variables: EMPTY, cells: EMPTY, asserted: EMPTY };

/** Services whose first result is the address of storage that nothing else points to. */
export const ALLOCATORS: ReadonlySet<string> = new Set(["getmain", "obtain"]);

/** The register and address in `{addr24(r) = address}`. */
export function assertedBase(statement: Stmt): Readonly<{ register: string; address: Expr }> | undefined {
  if (statement.kind !== "assert" || statement.test.kind !== "relation") return undefined;
  const { left, right } = statement.test;
  const [register] = isCallOf(left, "addr24", "addr31") ? left.args : [];
  return register?.kind === "variable" ? { register: register.name, address: right } : undefined;
}

export const isWord = (place: Expr | undefined): place is Stored & { word?: true } =>
  place !== undefined && isStored(place) && constantOf(place.length) === 4;

/** The register value in `place := bytes(value, n)`. */
export const storedValue = ({ value }: Assign): Expr | undefined =>
  isCallOf(value, "bytes") ? value.args[0] : undefined;

/** Where R14 is kept in a save area that was reached along the chain, and so belongs to an outer routine. */
export const isOuterLinkWord = (address: Atom | undefined): boolean =>
  address?.base.kind === "cell" && address.offset === 12 && address.base.at?.base.kind !== "cell";

const isSymbolic = ({ base }: Atom): boolean => base.isSymbolic;

const MOST_SUMS = 400;

export class Machine {
  readonly lifted: Lifted;
  readonly system: RawSystem;
  readonly joins: Joins;
  readonly module = new Base("module", "module");
  /** Loads of words that may change in ways that are not followed here. */
  readonly distrusted = new Set<Expr>();
  /** For each address constant that the program replaces, by offset, all that it has been seen to hold. */
  readonly varying = new Map<number, Value>();
  /** Offsets from which return addresses are stored through a moving pointer. */
  readonly stacks = new Set<number>();
  readonly #number = new Base("number", "");
  readonly #outside = new Base("outside", "outside");
  readonly #undefined = new Base("undefined", "undefined");
  /** Stands for anywhere that was not foreseen, so that a branch on it is checked when it runs. */
  readonly beyond: Atom = { base: new Base("nowhere", "nowhere"), offset: 0, dirty: true, loose: true };
  /** The same, but it may be the module's own return address. */
  readonly anywhere: Atom = { ...this.beyond, base: this.#outside };
  readonly #entries = new Map<string, Base>();
  readonly #heaps = new Map<Stmt, Base>();

  constructor(system: RawSystem, lifted: Lifted) {
    this.system = system;
    this.lifted = lifted;
    this.joins = new Joins(system.nodes.length, this.isCode);
  }

  readonly isCode = ({ base, offset, loose }: Atom): boolean =>
    base === this.module && !loose && this.system.targets.has(offset);

  /** Whether a value comes from the module's caller or from a DCB, and so is no address in the module. */
  isForeign({ base }: Atom, inMain: boolean): boolean {
    if (!base.at) return base.kind === "entry" && inMain;
    return base.at.base === this.module
      ? this.lifted.fieldAt(base.at.offset)?.type === "file"
      : this.isForeign(base.at, inMain);
  }

  entry(variable: string): Base {
    const known = this.#entries.get(variable);
    if (known) return known;
    const base = new Base("entry", variable);
    this.#entries.set(variable, base);
    return base;
  }

  read(state: State, variable: string): Value {
    return state.variables.get(variable) ?? this.entry(variable).self;
  }

  union(values: readonly Value[]): Value {
    return values.length === 0 ? NOTHING : values.reduce((all, value) => join(all, value, this.isCode));
  }

  /** Gives back `first` itself if it already covers `second`. */
  joinStates(first: State, second: State): State {
    const variables = this.joins.ofMaps(first.variables, second.variables, (name) => this.entry(name).self);
    const cells = this.joins.ofMaps(first.cells, second.cells, (cell) => cell.self);
    const agreed = (first.asserted === second.asserted ? undefined : [...first.asserted])?.filter(
      ([name, value]) => second.asserted.get(name)?.atoms[0]?.offset === value.atoms[0]?.offset,
    );
    const asserted = !agreed || agreed.length === first.asserted.size ? first.asserted : new Map(agreed);
    return variables === first.variables && cells === first.cells && asserted === first.asserted
      ? first
      : { variables, cells, asserted };
  }

  /** With `asAddress`, only the bits of an address matter. */
  evaluate(expr: Expr, state: State, asAddress = false): Value {
    switch (expr.kind) {
      case "number":
        return typeof expr.value === "number" ? only(atom(this.#number, expr.value)) : UNKNOWN;
      case "variable":
        if (this.lifted.names.has(expr.name)) return UNKNOWN;
        return (asAddress && state.asserted.get(expr.name)) || this.read(state, expr.name);
      case "builtin":
        return this.lifted.isStart(expr) ? this.module.self : UNKNOWN;
      case "choice":
        return this.joins.join(
          this.evaluate(expr.ifTrue, state, asAddress),
          this.evaluate(expr.ifFalse, state, asAddress),
        );
      case "operation":
        return this.#operation(expr, state, asAddress);
      case "external":
        return this.#call(expr, state, asAddress);
      default:
        return UNKNOWN;
    }
  }

  #operation({ operator, args }: Of<"operation">, state: State, asAddress: boolean): Value {
    if (operator === "MOD" && this.#isMask(constantOf(args[1])))
      return this.#blurred(this.evaluate(args[0] as Expr, state, true));
    if (operator !== "+" && operator !== "-") return UNKNOWN;
    return args
      .map((arg) => this.evaluate(arg, state, asAddress))
      .reduce((left, right) => this.add(left, right, operator === "+" ? 1 : -1));
  }

  #isMask(modulus: number | undefined): boolean {
    return modulus !== undefined && modulus !== 0 && modulus % this.lifted.addressSpace === 0;
  }

  /** The same address, under other top bits. */
  #blurred(value: Value): Value {
    if (value.atoms.every(({ base, dirty }) => dirty && base !== this.#number)) return value;
    const atoms = value.atoms.filter(({ base }) => base !== this.#number).map((one) => moved(one, 0, true));
    return { atoms, unknown: value.unknown || atoms.length < value.atoms.length };
  }

  add(left: Value, right: Value, sign: 1 | -1): Value {
    if (left.atoms.length * right.atoms.length > MOST_SUMS) return this.add(left, UNKNOWN, sign);
    this.joins.spend(left.atoms.length ** 2 / 64);
    const [one, other] = [left.unknown ? undefined : left.atoms[0], exactAtom(right)];
    if (one && left.atoms.length === 1 && other?.base === this.#number)
      return only(moved(one, sign * other.offset, other.dirty));
    const sums: Value[] = [];
    const loosened = (one: Atom): Value =>
      one.base === this.#number ? UNKNOWN : only({ base: one.base, offset: one.offset, dirty: true, loose: true });
    for (const a of left.atoms) {
      for (const b of right.atoms) {
        if (b.base === this.#number) sums.push(only(moved(a, sign * b.offset, b.dirty)));
        else if (sign < 0) sums.push(b.base.isSymbolic && a.base !== b.base ? loosened(a) : UNKNOWN);
        else if (a.base === this.#number) sums.push(only(moved(b, a.offset, a.dirty)));
        else if (a.base.isSymbolic === b.base.isSymbolic) sums.push(loosened(a), loosened(b));
        else sums.push(loosened(a.base.isSymbolic ? moved(b, a.offset, true) : moved(a, b.offset, true)));
      }
      if (right.unknown) sums.push(loosened(a));
    }
    if (left.unknown) sums.push(...(sign > 0 && !right.unknown ? right.atoms.map(loosened) : [UNKNOWN]));
    return this.union(sums);
  }

  #call({ name, args }: Of<"external">, state: State, asAddress: boolean): Value {
    const [first, second] = args as [Expr, Expr];
    switch (name) {
      case "wrap":
      case "unsigned":
        return mapAtoms(this.evaluate(first, state, asAddress), (one) =>
          one.base === this.#number ? { ...one, offset: one.offset | 0 } : one,
        );
      case "addr24":
      case "addr31": {
        const isOwnMode = name === `addr${this.lifted.layout.amode}`;
        return mapAtoms(this.evaluate(first, state, true), (one) =>
          one.base === this.#number
            ? { ...one, offset: one.offset & (name === "addr24" ? 0xffffff : 0x7fffffff) }
            : { ...one, dirty: one.base.isSymbolic || one.loose || (one.dirty && !isOwnMode) },
        );
      }
      case "link24":
      case "link31":
        return this.#blurred(this.evaluate(first, state, true));
      case "bit_or":
      case "bit_and": {
        const mask = constantOf(second);
        const keepsAddress = mask !== undefined && this.#isMask(name === "bit_or" ? mask : mask + 1);
        return keepsAddress ? this.#blurred(this.evaluate(first, state, true)) : UNKNOWN;
      }
      case "int":
      case "uint":
        return isWord(first) ? this.load(first, state) : UNKNOWN;
      case "entry_address":
        return this.#outside.self;
      case "undefined":
        return this.#undefined.self;
      default:
        return UNKNOWN;
    }
  }

  addressOf(place: Stored, state: State): Value {
    return this.evaluate(addressOfStored(place), state, true);
  }

  load(place: Stored, state: State): Value {
    const value = this.loadFrom(this.addressOf(place, state), state);
    return this.distrusted.has(place) ? { ...value, unknown: true } : value;
  }

  loadFrom(address: Value, state: State): Value {
    const words = address.atoms.map((one): Value => {
      if (one.loose) return one.base === this.module ? addressTable(this, one.offset) : UNKNOWN;
      const cell = this.cellOf(one);
      if (!cell) return isOuterLinkWord(one) ? { ...one.base.cellAt(one.offset).self, unknown: true } : UNKNOWN;
      const constant = one.base === this.module ? this.constantAt(one.offset) : undefined;
      return constant ? (this.varying.get(one.offset) ?? constant) : (state.cells.get(cell) ?? cell.self);
    });
    return this.union(address.unknown ? [...words, UNKNOWN] : words);
  }

  /** The word at an address, if it is one that can be followed. */
  cellOf({ base, offset, loose }: Atom): Base | undefined {
    return !loose && (base.kind === "module" || base.kind === "entry" || base.kind === "heap")
      ? base.cellAt(offset)
      : undefined;
  }

  constantAt(offset: number): Value | undefined {
    const target = this.lifted.addressConstant(offset);
    if (target === undefined) return undefined;
    const dirty = this.lifted.initial(offset, 1) !== "\0";
    return typeof target === "string" ? this.#outside.self : only({ ...atom(this.module, target), dirty });
  }

  /** The state after some statements. `observe` sees each with the state before it. */
  run(body: readonly Stmt[], start: State, observe?: (statement: Stmt, state: State) => void): State {
    if (body.length === 0) return start;
    const state = { ...start };
    const set = (name: string, value: Value): void => {
      if (state.asserted.has(name)) state.asserted = new Map([...state.asserted].filter(([other]) => other !== name));
      if (state.variables.get(name) === value) return;
      if (state.variables === start.variables) state.variables = new Map(start.variables);
      (state.variables as Map<string, Value>).set(name, value);
    };
    for (const statement of body) {
      observe?.(statement, state);
      const base = assertedBase(statement);
      if (base) state.asserted = this.#asserting(state.asserted, base.register, this.evaluate(base.address, state));
      const { defines, stores } = effectsOf(statement);
      for (const place of stores) {
        const value = statement.kind === "assign" && isWord(place) ? storedValue(statement) : undefined;
        state.cells = this.store(
          state.cells,
          this.addressOf(place, state),
          constantOf(place.length) ?? 1,
          value ? this.evaluate(value, state) : UNKNOWN,
        );
      }
      if (statement.kind === "assign" && defines[0] && defines[0] !== "cc")
        set(defines[0], this.evaluate(statement.value, state));
      else for (const name of defines) set(name, UNKNOWN);
      if (statement.kind === "service" && defines[0] && ALLOCATORS.has(statement.name))
        set(defines[0], this.#allocate(statement, state));
    }
    return state;
  }

  #asserting(asserted: State["asserted"], register: string, address: Value): State["asserted"] {
    const isKnown = asserted.get(register)?.atoms[0]?.offset === address.atoms[0]?.offset;
    return isKnown ? asserted : new Map(asserted).set(register, this.#blurred(address));
  }

  /** Whatever still points to the storage that this statement obtained before is no longer followed. */
  #allocate(statement: Stmt, state: { -readonly [Part in keyof State]: State[Part] }): Value {
    const heap = this.#heaps.get(statement) ?? new Base("heap", `heap${this.#heaps.size}`);
    this.#heaps.set(statement, heap);
    const forget = (value: Value): Value => (value.atoms.some(({ base }) => base === heap) ? UNKNOWN : value);
    state.variables = new Map([...state.variables].map(([name, value]) => [name, forget(value)]));
    state.cells = new Map(
      [...state.cells].filter(([cell]) => cell.at?.base !== heap).map(([cell, value]) => [cell, forget(value)]),
    );
    return heap.self;
  }

  /** Whether a stored value is worth following. */
  isFollowed({ atoms }: Value): boolean {
    return atoms.some(({ base, loose }) => !loose && ["module", "entry", "heap", "outside"].includes(base.kind));
  }

  store(cells: ReadonlyMap<Base, Value>, address: Value, length: number, value: Value): ReadonlyMap<Base, Value> {
    let changed: Map<Base, Value> | undefined;
    const put = (cell: Base, stored: Value): void => {
      if (!changed) this.joins.spend(cells.size / 32);
      changed ??= new Map(cells);
      changed.set(cell, exactAtom(address) ? stored : this.joins.join(cells.get(cell) ?? cell.self, stored));
    };
    for (const one of address.atoms) {
      const word = this.cellOf(one);
      if (!word) continue;
      // Other stores that overlap a followed word are found afterwards, and its loads are then distrusted.
      if (length === 4 && (this.isFollowed(value) || cells.has(word))) put(word, value);
    }
    return changed ?? cells;
  }

  /** What a value of a called routine comes to, given the caller's state at the call. */
  inCaller(value: Value, state: State): Value {
    return this.substituted(value, (base) =>
      base.at ? this.loadFrom(this.inCaller(only(base.at), state), state) : this.read(state, base.name),
    );
  }

  /** A value with each symbolic base replaced. */
  substituted(value: Value, standsFor: (base: Base) => Value): Value {
    if (!value.atoms.some(isSymbolic)) return value;
    const values = value.atoms.map((one) => (isSymbolic(one) ? this.#shifted(standsFor(one.base), one) : only(one)));
    return this.union(value.unknown ? [...values, UNKNOWN] : values);
  }

  /** What an atom comes to if its base has this value. */
  #shifted(start: Value, { offset, dirty, loose }: Atom): Value {
    const sum = offset === 0 ? start : this.add(start, only(atom(this.#number, offset)), 1);
    return loose ? this.add(sum, UNKNOWN, 1) : dirty ? this.#blurred(sum) : sum;
  }

  /** The caller's state after a call that ended in the state `exit`. */
  afterCall(state: State, exit: State): State {
    const isLocal = ({ base }: Atom): boolean => (base.at?.base ?? base).kind === "heap";
    const known = new Map<Base, Value>();
    const standsFor = (base: Base): Value => {
      const value = known.get(base) ?? this.inCaller(base.self, state);
      known.set(base, value);
      return value;
    };
    const seen = (value: Value): Value => (value.atoms.some(isLocal) ? UNKNOWN : this.substituted(value, standsFor));
    this.joins.spend(exit.cells.size / 8);
    const variables = new Map(state.variables);
    for (const [name, value] of exit.variables) variables.set(name, seen(value));
    let cells = state.cells;
    for (const [cell, value] of exit.cells) {
      const address = seen(only(cell.at as Atom));
      const single = exactAtom(address);
      const word = single && this.cellOf(single);
      if (!word) cells = this.store(cells, address, 4, seen(value));
      // A recursive routine's stack would otherwise grow without end.
      else if (word === cell || cells.has(word) || cell.at?.base !== single.base) {
        const own = cells === state.cells ? new Map(cells) : (cells as Map<Base, Value>);
        cells = own.set(word, seen(value));
      }
    }
    return { variables, cells, asserted: EMPTY };
  }
}
