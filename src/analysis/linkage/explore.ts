import type { FlowNode } from "../flow/graph.ts";
import { type Calls, mayReturnBy } from "./calls.ts";
import type { Machine, State } from "./machine.ts";
import { type Context, hasGuess, type Point, reachable, trimmed } from "./points.ts";
import { type Value, valueKey } from "./values.ts";
import { Walk } from "./walk.ts";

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
      if (this.#contexts.has(target)) return !this.hints.plain.has(target);
      const context = mayReturnBy(register, target, machine) ? this.procedureAt(target, register) : undefined;
      // With no call to show for it, a guessed return is too little to make it a subroutine.
      if (context && hasGuess(context) && !this.calls.entries.has(target)) this.#contexts.delete(target);
      return context !== undefined && this.#contexts.has(target);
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
