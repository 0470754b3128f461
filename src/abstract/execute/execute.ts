/**
 * Runs code on symbolic values, from one GET to the next. The path that is furthest behind always moves first, so
 * paths meet and merge wherever the code joins, and a loop is finished before what follows it.
 */

import { giveUp, located } from "../obstacle.ts";
import { label } from "../terms/labels.ts";
import { and, atomsOf, not, possible, simplify } from "../terms/logic.ts";
import { focusOn, spend, type Term } from "../terms/term.ts";
import { assign, decide, evaluateToKeep } from "./evaluate.ts";
import { type Arrivals, arrive, Excluded, Fork, type Path, type Step, type Trace } from "./path.ts";
import { feed, flush, isRead, perform } from "./services.ts";
import { summariseLoop } from "./table-loops.ts";

/** How often a loop may go round, and how often while the data decide whether it does. */
const [MOST_TURNS, MOST_OPEN_TURNS] = [2000, 90];

export const stepOf = (path: Path, trace: Trace, line: number): Step => ({
  world: path.world,
  path,
  trace,
  line,
  when: path.guard,
});

/** Does something to a copy of the path, on each side of whatever it needs decided. */
function attempt(path: Path, trace: Trace, line: number, action: (step: Step) => void): void {
  if (!possible(and(path.guard, trace.facts))) return;
  try {
    action(stepOf(path.copy(), trace, line));
  } catch (stop) {
    if (stop instanceof Fork)
      for (const side of [stop.test, not(stop.test)]) attempt(path.where(side), trace, line, action);
    else if (stop instanceof Excluded) trace.exclude(path.guard, stop.code, stop.message, line);
    else throw located(stop, line);
  }
}

/** Gives the paths that reach a GET, the end of the program, or an instruction that `stopsAt`. */
export function execute(starts: Arrivals, trace: Trace, stopsAt: (at: number) => boolean = () => false): Arrivals {
  const [waiting, arrivals]: [Arrivals, Arrivals] = [new Map(starts), new Map()];
  const turns = new Map<number, { all: number; open: number; guard: Term }>();
  while (waiting.size > 0) {
    const at = Math.min(...waiting.keys());
    const path = waiting.get(at) as Path;
    waiting.delete(at);
    spend(1 + (path.variables.size >> 4));
    const instruction = path.world.code[at];
    if (stopsAt(at)) arrive(arrivals, at, path);
    else if (!instruction || isRead(instruction))
      attempt(path, trace, instruction?.line ?? 0, (step) => {
        flush(step);
        arrive(arrivals, at, step.path);
      });
    else if (instruction.kind === "jump") {
      if (instruction.target.at <= at) {
        const { all = 0, open = 0, guard } = turns.get(at) ?? {};
        if (all > MOST_TURNS || open > MOST_OPEN_TURNS)
          giveUp("it has a loop with no bound, other than those over its files", instruction.line);
        if (open > 2) focusOn("the tests in a loop that the data end", instruction.line);
        turns.set(at, { all: all + 1, open: open + (guard === path.guard ? 0 : 1), guard: path.guard });
      }
      arrive(waiting, instruction.target.at, path);
    } else if (instruction.kind === "loop") {
      turns.delete(instruction.end.at - 1);
      const exits = summariseLoop(path, trace, at + 1, instruction.end.at) ?? new Map([[at + 1, path]]);
      for (const [next, exit] of exits) arrive(waiting, next, exit);
    } else
      attempt(path, trace, instruction.line, (step) => {
        if (instruction.kind === "abort") throw new Excluded("no-abend", "this stop is never reached");
        if (instruction.kind === "unless") {
          const test = simplify(decide(step, instruction.test), and(step.when, trace.facts));
          for (const atom of atomsOf(test)) label(atom, { name: "", line: step.line, rank: 99 });
          for (const [side, next] of [
            [test, at + 1],
            [not(test), instruction.target.at],
          ] as const)
            if (possible(and(step.when, side))) arrive(waiting, next, step.path.where(side));
          return;
        }
        if (instruction.kind === "service") perform(step, instruction);
        else {
          const values = instruction.assigns.map(({ value }) => evaluateToKeep(step, value));
          for (const [index, { target }] of instruction.assigns.entries()) assign(step, target, values[index] as Term);
        }
        arrive(waiting, at + 1, step.path);
      });
  }
  return arrivals;
}

/** Gives a record, or the end of the file, to paths that wait at GETs, and runs them on. */
export function resume(waiting: Arrivals, record: Term | undefined, trace: Trace): Arrivals {
  const starts: Arrivals = new Map();
  for (const [at, path] of waiting) {
    const service = path.world.code[at];
    if (!isRead(service)) continue;
    attempt(path, trace, service.line, (step) => {
      feed(step, service, record);
      arrive(starts, at + 1, step.path);
    });
  }
  return execute(starts, trace);
}
