/**
 * Follows control from the module's entry, and from each place that is called, in terms of what the registers and
 * storage held there. A place is a procedure if control can leave it by the return address that it was given. What
 * it then does is summed up once, as its outcomes, and applied at each call.
 */
import type { Condition, Origin } from "../../wsl/ast.ts";
import { constantOf, linear } from "../algebra/linear.ts";
import { aborts, type FlowNode } from "../flow/graph.ts";
import { type Calls, entryChosenBy, mayReturnBy } from "./calls.ts";
import { INITIAL, isOuterLinkWord, type Machine, type State } from "./machine.ts";
import { targetsNear } from "./raw-system.ts";
import { type Atom, atom, only, UNKNOWN, type Value, valueKey } from "./values.ts";

/**
 * A point in one routine's flow. `code` runs a node; `call` calls the procedure at one, and has a successor for each
 * outcome; `dispatch` is a register branch. `escape` leaves the routine for a node, `leave` leaves it by a register
 * branch that only the caller can resolve, and `lost` is a register branch to no known place.
 */
export type Point = {
  kind: "code" | "call" | "dispatch" | "escape" | "leave" | "lost";
  node: FlowNode;
  state: State;
  next: Point[];
  /** For a dispatch, the offset for which each successor is taken; the last may have none. */
  cases: number[];
  /** For a call, whether it has a return address of its own, rather than being a jump to the procedure. */
  linked: boolean;
  callee?: Context;
  /** For a call, the lines of the branch that makes it. */
  origin: Origin;
  /** For a dispatch, whether the register's value was lost. */
  guessed?: boolean;
  order: number;
  pending: boolean;
};

export type Context = {
  entry: FlowNode;
  /** The variables that may hold its return address. */
  links: ReadonlySet<string>;
  /** The first is where it starts. */
  points: Point[];
  /** Its `escape` and `leave` points. */
  outcomes: Point[];
};

export const hasGuess = ({ points }: Context): boolean => points.some(({ guessed }) => guessed);

/** What earlier explorations found out. */
export type Hints = Readonly<{
  /** Code whose address is kept where it cannot be followed. */
  escaped: Set<number>;
  /** The part of that which even a branch that looks like a return may go to. */
  lostReturns: Set<number>;
  /** Places that a file's end leads to. */
  fileExits: ReadonlySet<number>;
  /** Places not to treat as procedures; and those that a plain jump does not call. */
  plain: Set<FlowNode>;
  jumpedInto: Set<FlowNode>;
}>;

const RECURSION_ROUNDS = 12;
const EXACT_ROUNDS = 2;
/** A branch whose register was lost is not tested against more places than this. */
const MOST_GUESSES = 64;

export class Explorer {
  readonly machine: Machine;
  readonly calls: Calls;
  readonly hints: Hints;
  /** Set when a procedure that others already relied on had to be given up. */
  mustRestart = false;
  readonly #contexts = new Map<FlowNode, Context>();
  readonly #active: Walk[] = [];
  readonly #reentered = new Set<Context>();
  readonly #escapedFor = new Map<string, number[]>();
  #isGuessing = false;

  constructor(machine: Machine, calls: Calls, hints: Hints) {
    this.machine = machine;
    this.calls = calls;
    this.hints = hints;
  }

  main(): Context {
    const context: Context = {
      entry: this.machine.system.entry,
      links: new Set(["r14"]),
      points: [],
      outcomes: [],
    };
    context.points = reachable(this.#walk(context, true));
    return context;
  }

  /** Whether a routine that is waiting for the current one has this node as its own. */
  belongsOutside(node: FlowNode): boolean {
    return this.calls.mainline.has(node) || this.#active.slice(0, -1).some((walk) => walk.has(node));
  }

  procedureAt(entry: FlowNode, link: string | undefined): Context | undefined {
    if (this.hints.plain.has(entry)) return undefined;
    const known = this.#contexts.get(entry);
    if (known && this.#active.some((walk) => walk.context === known)) this.#reentered.add(known);
    if (known) return known;
    const links = this.calls.entries.get(entry) ?? (link ? new Set([link]) : undefined);
    if (!links) return undefined;

    const context: Context = { entry, links, points: [], outcomes: [] };
    const earlier = this.#contexts.size;
    this.#contexts.set(entry, context);
    for (let round = 0; round < RECURSION_ROUNDS; round++) {
      const before = summaryKey(context);
      const points = trimmed(this.#walk(context, false), (point) => this.#returnsFrom(point, context));
      const outcomes = points.filter(({ kind }) => kind === "escape" || kind === "leave");
      // From here on a summary only grows, so that one which counts the depth of the recursion settles.
      for (const outcome of round < EXACT_ROUNDS ? [] : outcomes) {
        const earlier = context.outcomes.find(({ kind, order }) => kind === outcome.kind && order === outcome.order);
        if (earlier) outcome.state = this.machine.joinStates(earlier.state, outcome.state);
      }
      Object.assign(context, { points, outcomes: outcomes.sort((a, b) => a.order - b.order) });
      if (points.length === 0) break;
      if (!this.#reentered.has(context) || summaryKey(context) === before) return context;
      // Procedures that were explored along the way used the summary that has just changed.
      for (const later of [...this.#contexts.keys()].slice(earlier + 1)) this.#contexts.delete(later);
    }
    this.hints.plain.add(entry);
    this.mustRestart ||= this.#reentered.has(context);
    return undefined;
  }

  /** A call may go to a subroutine whose address was lost. A jump may too, if it has a return address to pass on. */
  escapedFor(link: string | undefined, state: State): number[] {
    const { machine } = this;
    // Guesses within guesses would have every such subroutine call every other.
    if (this.#isGuessing || this.hints.escaped.size > MOST_GUESSES) return [];
    const passesLink = !link && machine.read(state, "r14").atoms.some(machine.isCode);
    const key = passesLink ? "" : (link ?? "jump");
    const known = this.#escapedFor.get(key);
    if (known) return known;
    const isSubroutine = (offset: number): boolean => {
      const [target, register] = [machine.system.targets.get(offset) as FlowNode, link ?? "r14"];
      if (this.#active.some(({ context }) => context.entry === target)) return false;
      return mayReturnBy(register, target, machine) && this.procedureAt(target, register) !== undefined;
    };
    this.#isGuessing = true;
    const offsets = [...this.hints.escaped].filter(
      (offset) =>
        offset !== machine.lifted.layout.entries[0]?.offset && (passesLink || isSubroutine(offset) === !!link),
    );
    this.#isGuessing = false;
    this.#escapedFor.set(key, offsets);
    return offsets;
  }

  #walk(context: Context, isMain: boolean): Point {
    const walk = new Walk(this, context, isMain);
    this.#active.push(walk);
    const start = walk.run();
    this.#active.pop();
    return start;
  }

  #returnsFrom(point: Point, { links }: Context): boolean {
    const { atoms } = this.machine.read(point.state, "destination");
    return point.kind === "leave" && atoms.some(({ base }) => base.kind === "entry" && links.has(base.name));
  }
}

function summaryKey({ outcomes }: Context): string {
  const entries = (map: ReadonlyMap<string | { name: string }, Value>): string[] =>
    [...map].map(([key, value]) => `${typeof key === "string" ? key : key.name}=${valueKey(value)}`).sort();
  return outcomes.map(({ order, state }) => `${order}:${entries(state.variables)}:${entries(state.cells)}`).join("\n");
}

function reachable(start: Point): Point[] {
  const points = new Set([start]);
  for (const point of points) for (const next of point.next) points.add(next);
  return [...points];
}

/** The points of a procedure, with ways out in place of the code that never returns; none, if nothing returns. */
function trimmed(start: Point, isReturn: (point: Point) => boolean): Point[] {
  const points = reachable(start);
  const before = new Map(points.map((point): [Point, Point[]] => [point, []]));
  for (const point of points) for (const next of point.next) before.get(next)?.push(point);
  const kept = new Set(points.filter(isReturn));
  for (const point of kept) for (const previous of before.get(point) ?? []) kept.add(previous);
  if (!kept.has(start)) return [];

  for (const point of kept) {
    for (const next of point.next) {
      if (kept.has(next) || (next.kind !== "code" && next.kind !== "call") || isPrivateTail(next, point))
        kept.add(next);
      else Object.assign(next, { kind: "escape", next: [], order: ESCAPES_LAST + next.node.index });
    }
  }
  return reachable(start);
}

const ESCAPES_LAST = 1e6;

/** Code on the way out that nothing else uses, or that only aborts, reads best where it is. */
function isPrivateTail(point: Point, from: Point): boolean {
  if (point.kind !== "code") return false;
  const isOwn =
    from.kind === "code" &&
    point.node.from.length === 1 &&
    point.next.every(({ kind }) => kind === "code" || kind === "escape");
  return isOwn || abortsSoon(point.node);
}

/** The nodes that must run from here on, as far as a few. */
function straightRun(start: FlowNode): FlowNode[] {
  const run = [start];
  for (let node = start; node.next.length === 1 && run.length < 5; run.push(node)) node = node.next[0] as FlowNode;
  return run;
}

const abortsSoon = (node: FlowNode): boolean => straightRun(node).some(aborts);

/** One exploration of one routine, to a fixed point. */
class Walk {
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
    this.#machine.spend(1 + state.cells.size / 32);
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

  /** R15 holds the address of the entry that was chosen. */
  #entered(node: FlowNode, next: FlowNode, state: State): State {
    const offset = entryChosenBy(node);
    if (offset === undefined || next !== node.next[0]) return state;
    return { ...state, variables: new Map(state.variables).set("r15", only(atom(this.#machine.module, offset))) };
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
    const { system, isCode } = this.#machine;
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
        for (const offset of targetsNear(system, one.offset)) offsets.add(offset);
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
