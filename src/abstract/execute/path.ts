/** The state of a symbolic run, and what the run leaves behind. */
import { choice } from "../terms/choice.ts";
import { and, not, or, possible, simplify } from "../terms/logic.ts";
import { assuming } from "../terms/rewrite.ts";
import { arg, leavesOf, type Term, TRUE, unknown } from "../terms/term.ts";
import { Memory, type Span } from "./memory.ts";
import type { World } from "./world.ts";

/** All the ways of reaching one instruction, merged. `guard` says when one of them is taken. */
export class Path {
  readonly world: World;
  guard: Term;
  memory: Memory;
  readonly variables: Map<string, Term>;

  constructor(world: World, guard = TRUE, memory = new Memory(world.loaded), variables = new Map<string, Term>()) {
    this.world = world;
    this.guard = guard;
    this.memory = memory;
    this.variables = variables;
  }

  get(name: string): Term {
    return this.variables.get(name) ?? this.world.firstValue(name);
  }

  copy(guard = this.guard): Path {
    return new Path(this.world, guard, this.memory, new Map(this.variables));
  }

  where(test: Term): Path {
    return this.copy(and(this.guard, test));
  }

  merge(other: Path): Path {
    const guard = or(this.guard, other.guard);
    const test = simplify(this.guard, guard);
    const merged = new Path(this.world, guard, this.memory.merge(test, other.memory));
    for (const name of new Set([...this.variables.keys(), ...other.variables.keys()])) {
      const [mine, theirs] = [this.get(name), other.get(name)];
      const fitted = (value: Term, like: Term): Term =>
        value.sort === like.sort && value.width === like.width
          ? value
          : unknown(`the variable ${name}`, like.sort, like.width);
      const like = mine.sort === "text" ? mine : theirs;
      merged.variables.set(name, choice(test, fitted(mine, like), fitted(theirs, like)));
    }
    return merged;
  }
}

/** Paths, by the instruction at which they wait. */
export type Arrivals = Map<number, Path>;

export function arrive(arrivals: Arrivals, at: number, path: Path): void {
  arrivals.set(at, arrivals.get(at)?.merge(path) ?? path);
}

/** A line that is written when `guard` holds; or, if it is a list, any number of lines. */
export type Guarded = Readonly<{ guard: Term; value: Term }>;
export type Output = Guarded & Readonly<{ channel: string; line: number }>;

export const CONSOLE = "console";

/** Something that the specification takes for granted. `breach` says when it is false. */
export type Demand = Readonly<{ code: string; message: string; line: number; breach: Term }>;

/** A store through a pointer that the program keeps between records. */
export type Store = Readonly<{ pointer: Term; offset: number; guard: Term; value: Term; line: number }>;

export class Trace {
  /** In the order of every path. */
  readonly outputs: Output[] = [];
  readonly demands: Demand[] = [];
  readonly stores: Store[] = [];
  /** The fixed places that were read or written. */
  readonly touched: Span[] = [];
  touchesTable = false;
  /** That none of the paths which were left out is taken. */
  care: Term = TRUE;
  /** Known to hold, and not worth saying in a guard. */
  facts: Term = TRUE;

  demand(test: Term, when: Term, code: string, message: string, line: number): void {
    let breach = and(when, not(test));
    // What is asked of a table's entry is asked of whichever entry the first slot stands for.
    for (const leaf of leavesOf(breach))
      if (leaf.op === "undefined" && leaf.args.length > 0)
        breach = and(arg(leaf), assuming(arg(arg(leaf)), true)(breach));
    if (possible(and(breach, this.facts, this.care)))
      this.demands.push({ code, message, line, breach: simplify(breach, this.care) });
  }

  /** Leaves out the paths on which `guard` holds. */
  exclude(guard: Term, code: string, message: string, line: number): void {
    this.demand(not(guard), TRUE, code, message, line);
    this.care = and(this.care, not(guard));
  }
}

/** One instruction on one path. `when` narrows within an expression, where a part may be skipped. */
export type Step = Readonly<{ world: World; path: Path; trace: Trace; line: number; when: Term }>;

/** Thrown to have an instruction done again on each side of a test, as when an address depends on it. */
export class Fork {
  readonly test: Term;

  constructor(test: Term) {
    this.test = test;
  }
}

/** Thrown to end a path that the specification does not cover. */
export class Excluded {
  readonly code: string;
  readonly message: string;

  constructor(code: string, message: string) {
    this.code = code;
    this.message = message;
  }
}
