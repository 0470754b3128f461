/** Puts the explored routines together: what their values come to in the whole program, and which storage they touch. */

import type { Expr, Stmt, Term } from "../../wsl/ast.ts";
import { constantOf } from "../algebra/linear.ts";
import { isCallOf } from "../algebra/traps.ts";
import { effectsOf } from "../flow/effects.ts";
import type { Stored } from "../storage.ts";
import { isWord, type Machine, type State, storedValue } from "./machine.ts";
import type { Context, Point } from "./points.ts";
import { type Atom, type Base, exactAtom, isExactly, UNKNOWN, type Value } from "./values.ts";

export type Access = Readonly<{
  context: Context;
  place: Stored;
  isStore: boolean;
  /** In the whole program's terms. */
  address: Value;
  /** In its routine's terms, if it is sure. */
  local: Atom | undefined;
  length: number;
  /** If it is a whole word that goes to or from a register: that register, and the value in its routine's terms. */
  word?: Readonly<{ register: string | undefined; value: Value }>;
}>;

type Site = Readonly<{ caller: Context; call: Point }>;

const BUCKET = 16;
const LONGEST_ACCESS = 4096;

export class Survey {
  readonly machine: Machine;
  readonly main: Context;
  /** Each routine with its calls; the main program first. */
  readonly sites = new Map<Context, Site[]>();
  readonly accesses: Access[] = [];
  /** Addresses that are put in a register or in storage, and those of them that are put in register 13. */
  readonly taken: Atom[] = [];
  readonly saveAreas: Atom[] = [];
  /** Offsets of code whose address is stored, other than by a link instruction. */
  readonly storedCode = new Set<number>();
  /** Those that are stored where they cannot be followed, as on a stack. */
  readonly lostReturns = new Set<number>();
  readonly #atEntry = new Map<Context, Map<Base, Value>>();
  readonly #buckets = new Map<Base, Map<number, Access[]>>();

  constructor(machine: Machine, main: Context) {
    this.machine = machine;
    this.main = main;
    this.sites.set(main, []);
    for (const caller of this.sites.keys())
      for (const call of caller.points) {
        if (call.kind !== "call" || !call.callee) continue;
        if (!this.sites.has(call.callee)) this.sites.set(call.callee, []);
        this.sites.get(call.callee)?.push({ caller, call });
      }
    for (const context of this.sites.keys())
      for (const { kind, node, state } of context.points) {
        if (kind !== "code") continue;
        const after = machine.run(node.body, state, (statement, before) => this.#observe(context, statement, before));
        if (node.test) this.#observe(context, node.test, after);
      }
  }

  /** What a routine's value comes to over all calls of it. */
  overall(context: Context, value: Value): Value {
    return context === this.main ? value : this.machine.substituted(value, (base) => this.#entryValue(context, base));
  }

  #entryValue(context: Context, base: Base): Value {
    const known = this.#atEntry.get(context) ?? new Map<Base, Value>();
    this.#atEntry.set(context, known);
    if (known.has(base)) return known.get(base) as Value;
    known.set(base, UNKNOWN);
    const passed = (this.sites.get(context) ?? []).flatMap(({ caller, call }) => {
      const value = this.machine.inCaller(base.self, call.state);
      return caller === context && isExactly(value, base) ? [] : [this.overall(caller, value)];
    });
    known.set(base, this.machine.union(passed));
    return known.get(base) as Value;
  }

  /** The accesses that may touch the word at an address. */
  touching({ base, offset }: Atom): Access[] {
    const buckets = this.#buckets.get(base);
    const near = new Set([offset, offset + 3].flatMap((at) => buckets?.get(Math.floor(at / BUCKET)) ?? []));
    const overlaps = (one: Atom, length: number): boolean =>
      one.base === base && !one.loose && one.offset < offset + 4 && offset < one.offset + length;
    return [...near].filter(({ address, length }) => address.atoms.some((one) => overlaps(one, length)));
  }

  #observe(context: Context, item: Stmt | Term, state: State): void {
    const { machine } = this;
    const { loads, stores, defines } = effectsOf(item);
    const assigned = item.kind === "assign" ? item : undefined;
    const stored = assigned && stores[0] ? storedValue(assigned) : undefined;
    const nameOf = (expr: Expr): string | undefined => (expr.kind === "variable" ? expr.name : undefined);

    for (const place of loads) {
      const value = assigned && withoutMask(assigned.value);
      const isWhole = isWord(place) && isCallOf(value, "int") && value.args[0] === place;
      this.#record(
        context,
        place,
        false,
        state,
        isWhole ? { register: defines[0], value: machine.load(place, state) } : undefined,
      );
    }
    for (const place of stores)
      this.#record(
        context,
        place,
        true,
        state,
        stored && isWord(place) ? { register: nameOf(stored), value: machine.evaluate(stored, state) } : undefined,
      );

    const source = stored ?? (assigned && defines[0] && defines[0] !== "destination" ? assigned.value : undefined);
    if (!source) return;
    const value = machine.evaluate(source, state);
    for (const { offset, dirty } of stored ? value.atoms.filter(machine.isCode) : []) {
      if (!dirty) this.storedCode.add(offset);
      const { atoms, unknown } = machine.addressOf(stores[0] as Stored, state);
      if (atoms.some(({ loose }) => loose) || (unknown && !effectsOf(stores[0] as Stored).uses.includes("r13")))
        this.lostReturns.add(offset);
    }
    if (stored || loads.length === 0 || defines[0] === "r13")
      (defines[0] === "r13" ? this.saveAreas : this.taken).push(...this.overall(context, value).atoms);
  }

  #record(context: Context, place: Stored, isStore: boolean, state: State, word: Access["word"]): void {
    const local = this.machine.addressOf(place, state);
    const address = this.overall(context, local);
    const length = Math.min(constantOf(place.length) ?? 1, LONGEST_ACCESS);
    const access = { context, place, isStore, address, local: exactAtom(local), length, word };
    this.accesses.push(access);
    for (const { base, offset, loose } of address.atoms) {
      if (loose || base.kind === "cell") continue;
      const buckets = this.#buckets.get(base) ?? new Map<number, Access[]>();
      this.#buckets.set(base, buckets);
      for (let bucket = Math.floor(offset / BUCKET); bucket * BUCKET < offset + length; bucket++) {
        if (!buckets.has(bucket)) buckets.set(bucket, []);
        buckets.get(bucket)?.push(access);
      }
    }
  }
}

const withoutMask = (expr: Expr): Expr => (isCallOf(expr, "addr24", "addr31") ? (expr.args[0] as Expr) : expr);
