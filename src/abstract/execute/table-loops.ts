/**
 * A loop that steps through a loaded table is not unrolled. One turn is run on an arbitrary entry, which shows when the
 * loop goes on; then its last turn is run twice, on the first entry that stops it, and at the end of the table.
 */
import { giveUp } from "../obstacle.ts";
import { linesOf } from "../solve/lines.ts";
import { under } from "../terms/choice.ts";
import { add, atLeast, below, plus, scale, subtract } from "../terms/integers.ts";
import { label } from "../terms/labels.ts";
import { butLast, filter, flatMap, hasItems, head, last, length, recordIn } from "../terms/lists.ts";
import { and, atomsOf, forSome, implies, not, possible, simplify } from "../terms/logic.ts";
import { given, replacing } from "../terms/rewrite.ts";
import { arg, FALSE, make, mentions, type Term, TRUE, unknown } from "../terms/term.ts";
import { execute } from "./execute.ts";
import { commonSpans } from "./memory.ts";
import { type Arrivals, type Path, Trace } from "./path.ts";
import { isRead } from "./services.ts";
import type { Table } from "./world.ts";

const CHANGED = "something that a loop over a table changes";

/** Gives the paths that leave the loop; or nothing, if it is not a loop over a table. */
export function summariseLoop(entry: Path, trace: Trace, top: number, end: number): Arrivals | undefined {
  const { world } = entry;
  if (world.tables.length === 0 || world.code.slice(top, end).some(isRead)) return undefined;
  const line = world.code[top]?.line ?? 0;
  const back = end - 1;
  const turn = (path: Path, into: Trace): Arrivals =>
    execute(new Map([[top, path]]), into, (at) => at < top || at >= back);
  const numberIn = (path: Path, name: string): Term => {
    const value = under(world.settle(path.get(name)), path.guard);
    return value.op === "wrapped" ? arg(value) : value;
  };

  const trial = new Trace();
  const second = turn(entry, trial).get(back);
  if (!second || !trial.touchesTable) return undefined;
  const steps = new Map<string, bigint>();
  for (const [name, value] of second.variables) {
    if (value === entry.get(name) || value.sort !== "integer" || entry.get(name).sort !== "integer") continue;
    const step = subtract(numberIn(second, name), numberIn(entry, name));
    if (step.op === "number" && step.value !== 0n) steps.set(name, step.value);
  }

  const start = entry.copy();
  const at = (index: Term, test = TRUE): Path => {
    const path = start.where(test);
    for (const [name, step] of steps) path.variables.set(name, add(numberIn(entry, name), scale(index, step)));
    return path;
  };

  /** Forgets whatever else a turn changes. Gives whether there was any. */
  function forgetChanges(after: Path, index: Term): boolean {
    const expected = at(plus(index, 1));
    const names = [...after.variables.keys()].filter(
      (name) =>
        after.get(name) !== expected.get(name) &&
        expected.get(name).name !== CHANGED &&
        numberIn(after, name) !== numberIn(expected, name),
    );
    const spans = commonSpans(after.memory.changesFrom(start.memory)).filter((span) => {
      const old = start.memory.read(span);
      return after.memory.read(span) !== old && old.name !== CHANGED;
    });
    for (const name of names) {
      steps.delete(name);
      start.variables.set(
        name,
        unknown(CHANGED, after.get(name).sort, after.get(name).width, start.variables.size + names.indexOf(name)),
      );
    }
    for (const span of spans)
      start.memory = start.memory.write(span.start, unknown(CHANGED, "text", 2 * (span.end - span.start), span.start));
    return names.length + spans.length > 0;
  }

  function summarise({ name, list, capacity }: Table): Arrivals | undefined {
    const indexOf = (...record: Term[]): Term =>
      make("index", "integer", { name, args: record, factors: [0n, BigInt(capacity)] });
    const [index, count, entryInHand] = [indexOf(), length(list), recordIn(list)];
    let [any, after]: [Trace, Path | undefined] = [trial, second];
    for (let tries = 0; tries === 0 || (after && forgetChanges(after, index)); tries++) {
      if (tries > 3) return undefined;
      any = new Trace();
      after = turn(at(index), any).get(back);
    }
    if (!after) return undefined;
    const goesOn = after.guard;
    // The bound is tested either before an entry is used or after.
    const form = [0, 1]
      .map((ahead) => {
        const [inRange, more] = [below(plus(index, ahead - 1), count), below(plus(index, ahead), count)];
        return {
          ahead,
          more,
          stops: not(simplify(goesOn, and(entry.guard, more))),
          isBound: implies(and(goesOn, inRange), more),
        };
      })
      .find(({ stops, isBound }) => isBound && !mentions(stops, "index"));
    if (!form) return undefined;
    const { ahead, more, stops } = form;
    if (ahead === 1) trace.demand(hasItems(list), entry.guard, "in-bounds", `${name} has at least one entry`, line);

    const passed = ahead === 1 ? butLast(list) : list;
    for (const demand of any.demands) {
      const own = simplify(demand.breach, and(entry.guard, more));
      const breach = atomsOf(own)
        .filter((atom) => mentions(atom, "index"))
        .reduce(forSome, own);
      if (breach !== FALSE) trace.demands.push({ ...demand, breach: and(entry.guard, hasItems(filter(list, breach))) });
    }
    const written = any.outputs.filter(({ guard }) => possible(and(guard, goesOn, more)));
    if (written.length > 0 && stops !== FALSE) giveUp(`it writes lines while it searches ${name}`, line);
    for (const channel of new Set(written.map((output) => output.channel))) {
      const lines = written
        .filter((output) => output.channel === channel)
        .map(({ guard, value }) => ({
          guard: simplify(guard, and(goesOn, more)),
          value: given(value, and(guard, more)),
        }));
      trace.outputs.push({ channel, guard: entry.guard, value: flatMap(passed, linesOf(lines)), line });
    }

    const matches = label(filter(list, stops), { name: `${name}_matches`, line, rank: 1 });
    const isFound = stops === FALSE ? FALSE : hasItems(matches);
    const stopsAt = (record: Term): Term => replacing([[entryInHand, record]])(stops);
    const found = indexOf(label(head(matches), { name: `${name}_entry`, line, rank: 0 }));
    const endings = [
      { path: at(found, isFound), facts: and(stopsAt(head(matches)), below(found, count), atLeast(count, 1n)) },
      {
        path: at(plus(count, -ahead), not(isFound)),
        facts: ahead === 1 ? and(not(stopsAt(last(list))), hasItems(list)) : TRUE,
      },
    ];
    const exits: Arrivals = new Map();
    const outer = trace.facts;
    for (const { path, facts } of endings.filter(({ path }) => possible(path.guard))) {
      trace.facts = and(outer, facts);
      for (const [next, exit] of turn(path, trace)) {
        if (next === back) giveUp(`its loop over ${name} has no clear end`, line);
        exits.set(next, exits.get(next)?.merge(exit) ?? exit);
      }
    }
    trace.facts = outer;
    return exits;
  }

  const exits = world.tables.reduce<Arrivals | undefined>((done, table) => done ?? summarise(table), undefined);
  return exits ?? giveUp("it goes through a table other than from its first entry to its last", line);
}
