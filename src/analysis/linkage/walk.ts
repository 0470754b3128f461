/** One exploration of one routine, to a fixed point. */
import type { Condition } from "../../wsl/ast.ts";
import { constantOf, linear } from "../algebra/linear.ts";
import { aborts, type FlowNode } from "../flow/graph.ts";
import { entryChosenBy } from "./calls.ts";
import type { Explorer } from "./explore.ts";
import { INITIAL, isOuterLinkWord, type Machine, type State } from "./machine.ts";
import { type Context, ESCAPES_LAST, type Point, straightRun } from "./points.ts";
import { computedTargets } from "./raw-system.ts";
import { type Atom, atom, only, UNKNOWN, type Value, valueKey } from "./values.ts";

export class Walk {
  readonly context: Context;
  readonly #explorer: Explorer;
  readonly #machine: Machine;
  readonly #isMain: boolean;
  readonly #points = new Map<FlowNode | string, Point>();
  /** Latest first. */
  readonly #pending: Point[] = [];

  constructor(explorer: Explorer, context: Context, isMain: boolean) {
    this.context = context;
    this.#explorer = explorer;
    this.#machine = explorer.machine;
    this.#isMain = isMain;
  }

  has(node: FlowNode): boolean {
    return this.#points.has(node);
  }

  run(): Point {
    const { entry } = this.context;
    const returnAddress = this.#machine.entry("r14").self;
    const initial = this.#isMain ? { ...INITIAL, variables: this.#atEntry(returnAddress) } : INITIAL;
    const start = this.#reach(entry, "code", entry, initial, entry.index);
    for (let point = this.#pending.pop(); point; point = this.#pending.pop()) {
      point.pending = false;
      point.next = this.#successors(point);
    }
    return start;
  }

  #atEntry(returnAddress: Value): Map<string, Value> {
    const entry = only(atom(this.#machine.module, this.#machine.lifted.layout.entries[0]?.offset ?? 0));
    return new Map([
      ["return_address", returnAddress],
      ["r15", entry],
    ]);
  }

  #reach(key: FlowNode | string, kind: Point["kind"], node: FlowNode, state: State, order: number): Point {
    const known = this.#points.get(key);
    const point = known ?? { kind, node, state, next: [], cases: [], linked: false, origin: [], order, pending: false };
    this.#machine.joins.spend(1 + state.cells.size / 32);
    const joined = this.#machine.joinStates(point.state, state);
    if (known && joined === point.state) return point;
    this.#points.set(key, point);
    point.state = joined;
    if (!point.pending)
      this.#pending.splice(this.#pending.findLastIndex((other) => other.order > point.order) + 1, 0, point);
    point.pending = true;
    return point;
  }

  #successors(point: Point): Point[] {
    const { kind, node, state } = point;
    if (kind === "dispatch") return this.#dispatch(point);
    if (kind === "call") return this.#outcomes(point);
    if (kind !== "code") return point.next;
    const after = this.#machine.run(node.body, state);
    const taken = node.test && this.#leavesModule(node.test, after);
    const ways = taken === undefined ? node.next : [node.next[taken ? 0 : 1] as FlowNode];
    const link = this.#explorer.calls.links.get(node);
    return ways.map((next) => this.#go(next, this.#entered(node, next, after), node.index, link, node));
  }

  /** R15 holds the address of the entry that was chosen, if that was declared. */
  #entered(node: FlowNode, next: FlowNode, state: State): State {
    const offset = entryChosenBy(node);
    if (offset === undefined || next !== node.next[0]) return state;
    const { lifted, module } = this.#machine;
    const isDeclared = lifted.layout.entries.some((entry) => entry.offset === offset && entry.name !== "");
    const address = isDeclared ? only(atom(module, offset)) : this.#machine.entry("r15").self;
    return { ...state, variables: new Map(state.variables).set("r15", address) };
  }

  #isForeign(one: Atom): boolean {
    return this.#machine.isForeign(one, this.#isMain);
  }

  /** Decides `!XC outside(address)`, if it can be. */
  #leavesModule(test: Condition, state: State): boolean | undefined {
    if (test.kind !== "externalTest" || test.name !== "outside" || !test.args[0]) return undefined;
    const { atoms, unknown } = this.#machine.evaluate(test.args[0], state, true);
    const isOpen = unknown || atoms.some((one) => one.base.isSymbolic && !this.#isForeign(one));
    if (!unknown && atoms.every(({ base }) => base.kind === "module" || base.kind === "nowhere")) return false;
    return atoms.some(({ base }) => base.kind === "module") || (isOpen && this.#explorer.hints.escaped.size > 0)
      ? undefined
      : true;
  }

  /** `site` is the index of the node that control last ran; the points that it makes take their turn after it. */
  #go(node: FlowNode, state: State, site: number, link: string | undefined, from: FlowNode): Point {
    const explorer = this.#explorer;
    if (node === this.#machine.system.dispatch)
      return this.#reach(`dispatch ${site}`, "dispatch", from, state, site + 0.25);
    const isJump = link === undefined && (node === this.context.entry || explorer.hints.jumpedInto.has(node));
    const callee = isJump ? undefined : explorer.procedureAt(node, link);
    if (callee) {
      const point = this.#reach(`call ${site} ${node.index}`, "call", node, state, site + 0.5);
      return Object.assign(point, {
        callee,
        linked: point.linked || link !== undefined,
        origin: link ? (from.body.at(-1)?.origin ?? []) : [],
      });
    }
    const isOutside = !this.#isMain && !this.has(node) && explorer.belongsOutside(node) && !this.#endsSoon(node);
    if (isOutside) return this.#reach(`escape ${node.index}`, "escape", node, state, ESCAPES_LAST + node.index);
    return this.#reach(node, "code", node, state, node.index);
  }

  /** A short stretch that aborts or returns is repeated in each routine that shares it. */
  #endsSoon(node: FlowNode): boolean {
    const run = straightRun(node);
    const end = run.findIndex((step) => aborts(step) || step === this.#machine.system.dispatch);
    const steps = run.slice(0, end);
    return (
      end >= 0 &&
      !steps.some((step) => this.#explorer.calls.links.has(step)) &&
      steps.flatMap(({ body }) => body).length <= 4
    );
  }

  #outcomes(point: Point): Point[] {
    const site = Math.floor(point.order);
    return (point.callee as Context).outcomes.map((outcome, index) => {
      const state = this.#machine.afterCall(point.state, outcome.state);
      if (outcome.kind === "escape") return this.#go(outcome.node, state, site, undefined, outcome.node);
      return this.#reach(`return ${site} ${point.node.index} ${index}`, "dispatch", outcome.node, state, site + 0.75);
    });
  }

  #dispatch(point: Point): Point[] {
    const { system } = this.#machine;
    const { node, state } = point;
    const link = this.#explorer.calls.links.get(node);
    const { offsets, symbolic, isOpen, isUnknown } = this.#resolve(point, link);
    const site = Math.floor(point.order);
    point.cases = offsets;
    point.guessed = isUnknown;
    const arrived = { ...state, variables: new Map(state.variables).set("destination", UNKNOWN) };
    const next = offsets.map((offset) => this.#go(system.targets.get(offset) as FlowNode, arrived, site, link, node));

    if (!this.#isMain && symbolic.length > 0) {
      const other = this.#mayFinish(point) ? this.#machine.anywhere : this.#machine.beyond;
      const destination = { atoms: isOpen ? [...symbolic, other] : symbolic, unknown: false };
      const leaving = { ...state, variables: new Map(state.variables).set("destination", destination) };
      const order = symbolic.some(({ base }) => this.context.links.has(base.name))
        ? (symbolic[0] as Atom).offset
        : ESCAPES_LAST - 1;
      return [...next, this.#reach(`leave ${valueKey(destination)}`, "leave", node, leaving, order)];
    }
    const mayFinish = symbolic.length > 0 || (this.#isMain && isOpen && this.#mayFinish(point));
    const finish = mayFinish && system.finish ? [this.#go(system.finish, state, site, undefined, node)] : [];
    if (!isOpen) return [...next, ...finish];
    return [
      ...next,
      Object.assign(this.#reach(`lost ${point.order} ${node.index}`, "lost", node, state, site), { next: finish }),
    ];
  }

  /** A branch that is lost may be the module's return, unless all that it can be is an address in the module. */
  #mayFinish({ state }: Point): boolean {
    const { atoms, unknown } = this.#machine.read(state, "destination");
    return unknown || atoms.some(({ base }) => base.kind !== "module" && base.kind !== "nowhere");
  }

  /** Sorts a destination into places in the module, what the caller must resolve, and whether there may be more. */
  #resolve({ node, state }: Point, link: string | undefined) {
    const { atoms, unknown } = this.#machine.read(state, "destination");
    const isCall = link !== undefined;
    const { system, lifted, isCode } = this.#machine;
    const { hints } = this.#explorer;
    const offsets = new Set<number>();
    const symbolic: Atom[] = [];
    const isForeignCall = isCall && atoms.length > 0 && atoms.every((one) => this.#isForeign(one));
    let isUnknown = unknown && !isForeignCall;
    let isOpen = false;
    for (const one of atoms) {
      const isReturn = one.base.name === "r14" && one.offset === 0 && !one.loose;
      if (isCode(one)) offsets.add(one.offset);
      else if (one.base.isSymbolic && !isCall && (!this.#isMain || isReturn)) symbolic.push(one);
      else if (one.base.isSymbolic && !this.#isForeign(one)) isUnknown = true;
      else isOpen = true;
      if (one.base.kind === "module" && one.loose)
        for (const offset of computedTargets(system, lifted, one.offset)) offsets.add(offset);
    }
    if ((isUnknown || atoms.some(({ base }) => base.kind === "nowhere")) && !isCall)
      for (const offset of hints.lostReturns) offsets.add(offset);
    if (isUnknown) {
      const leavesOuter = symbolic.some(({ base }) => isOuterLinkWord(base.at));
      const guess = isCall ? undefined : leavesOuter ? [] : this.#guessedReturn(node);
      const atFileEnd = node.from.some(({ test }) => test?.kind === "externalTest" && test.name === "end_of_file");
      for (const offset of guess ? [] : this.#explorer.escapedFor(link, state)) offsets.add(offset);
      for (const offset of atFileEnd ? hints.fileExits : []) offsets.add(offset);
      if (!this.#isMain && !isCall && !atFileEnd) symbolic.push(...(guess ?? this.#ownReturn(0)));
    }
    return { offsets: [...offsets].sort((a, b) => a - b), symbolic, isOpen: isOpen || isUnknown, isUnknown };
  }

  /** A branch on a link register whose value was lost is taken to be a return. The caller checks that it was. */
  #guessedReturn(node: FlowNode): Atom[] | undefined {
    const setting = node.body.findLast(
      (statement) =>
        statement.kind === "assign" && statement.target.kind === "variable" && statement.target.name === "destination",
    );
    const address = setting?.kind === "assign" && setting.value.kind === "external" ? setting.value.args[0] : undefined;
    const sum = address && linear(address);
    const isLink = sum?.summands.some(
      ({ term }) => term.kind === "variable" && (this.context.links.has(term.name) || term.name === "r14"),
    );
    return sum && isLink && constantOf(address) === undefined ? this.#ownReturn(sum.constant) : undefined;
  }

  #ownReturn(offset: number): Atom[] {
    return [...this.context.links]
      .slice(0, 1)
      .map((link) => ({ base: this.#machine.entry(link), offset, dirty: true, loose: false }));
  }
}
