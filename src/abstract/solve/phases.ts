/** Follows a program from its entry to its end, taking each loop over a file as a whole. */

import { reachableAfter } from "../execute/code.ts";
import { execute, resume, stepOf } from "../execute/execute.ts";
import { type Arrivals, arrive, Path, Trace } from "../execute/path.ts";
import { fileOfService, isRead } from "../execute/services.ts";
import type { DataFile, World } from "../execute/world.ts";
import { giveUp } from "../obstacle.ts";
import type { Evidence } from "../proof/evidence.ts";
import { before, fileOf, filter, hasItems, head } from "../terms/lists.ts";
import { and, atomsOf, forSome, not, possible } from "../terms/logic.ts";
import { asValue, replacing, substitution } from "../terms/rewrite.ts";
import { arg, FALSE, focusOn, isMemoryless, make, mentions, type Term, TRUE } from "../terms/term.ts";
import { markerKey, markers } from "../terms/text.ts";
import { finalValue } from "./lift.ts";
import { atSites, bySite, type Loop, outputsUnder, steadyShapes, turnOn, variablesOf } from "./loop.ts";
import { markersOf } from "./markers.ts";
import { mergeFiles } from "./merge.ts";
import { type Shape, withShapes } from "./shapes.ts";
import { type Findings, solve } from "./solution.ts";
import { addTables } from "./tables.ts";

/** A loop, and how many lines had been written outside loops when it began. */
export type Phase = Readonly<{ loop: Loop; after: number }>;

export type Course = Readonly<{ trace: Trace; phases: readonly Phase[]; end: Path }>;

/** What a phase needs of the run that it is part of. */
export type Run = Readonly<{
  trace: Trace;
  /** Notes the loop. What it gives makes the state in which the loop ends. */
  finish(loop: Loop): (entry: Path, shapes: readonly Shape[]) => Path;
}>;

export function followProgram(world: World, evidence: Evidence): Course {
  const trace = new Trace();
  const findings: Findings = { evidence, demands: trace.demands };
  const phases: Phase[] = [];
  const settle = substitution((part) => {
    const loop = part.op === "final" ? phases[Number(part.value)]?.loop : undefined;
    const variable = loop?.variables.get(arg(part));
    if (!loop || !variable) return undefined;
    return variable.next() === asValue(variable.leaf)
      ? variable.first()
      : finalValue(solve(loop, [arg(part)], [], findings), arg(part));
  });
  world.settle = (term) => (mentions(term, "final") ? settle(term) : term);

  const finish: Run["finish"] = (loop) => {
    const final = (leaf: Term): Term =>
      make("final", leaf.sort, { ...leaf, args: [leaf], value: BigInt(phases.length) });
    const atEnd = replacing([...loop.variables.keys()].map((leaf) => [leaf, final(leaf)]));
    phases.push({ loop, after: trace.outputs.length });
    return (entry, shapes) => withShapes(entry, shapes, entry.guard, atEnd);
  };

  const sites = sitesByFile(world);
  const reaches = (from: DataFile, to: DataFile): boolean => {
    const reached = reachableAfter(world.code, sites.get(from) ?? []);
    return sites.get(to)?.some((at) => reached.has(at)) ?? false;
  };
  const waiting = execute(new Map([[0, new Path(world)]]), trace);
  for (const left = new Set(sites.keys()); left.size > 0; ) {
    const file = [...left].find((one) =>
      [...left].every((other) => !reaches(other, one) || reaches(one, other)),
    ) as DataFile;
    const together = [...left].filter((other) => other === file || (reaches(file, other) && reaches(other, file)));
    for (const other of together) left.delete(other);
    const own = together.flatMap((other) => sites.get(other) ?? []);
    const entry = atSites([...waiting].filter(([at]) => own.includes(at)));
    for (const at of own) waiting.delete(at);
    if (!entry) continue;
    focusOn(
      `the tests in the loop over ${together.map(({ ddname }) => ddname).join(" and ")}`,
      lineOf(world, own[0] ?? 0),
    );
    const run = { trace, finish };
    const arrivals =
      together.length === 1
        ? readFile(run, entry, file, own)
        : mergeFiles(run, entry, new Map(together.map((one) => [one, sites.get(one) ?? []])));
    for (const [at, path] of arrivals) {
      if (own.includes(at))
        trace.exclude(
          path.guard,
          "reads-to-end",
          `${file.ddname} is not read again after its loop has ended`,
          lineOf(world, at),
        );
      else arrive(waiting, at, path);
    }
  }
  return { trace, phases, end: waiting.get(world.code.length) ?? giveUp("it never ends normally") };
}

export const lineOf = ({ code }: World, at: number): number => code[at]?.line ?? 0;

function sitesByFile(world: World): Map<DataFile, number[]> {
  const sites = new Map<DataFile, number[]>();
  const reached = reachableAfter(world.code, [-1]);
  for (const [at, instruction] of world.code.entries()) {
    if (!isRead(instruction) || !reached.has(at)) continue;
    const file = fileOfService(stepOf(new Path(world), new Trace(), instruction.line), instruction);
    sites.set(file, [...(sites.get(file) ?? []), at]);
  }
  return sites;
}

function readFile({ trace, finish }: Run, entry: Path, file: DataFile, sites: readonly number[]): Arrivals {
  const { world } = entry;
  const [{ record }, all, line] = [file, fileOf(file.record), lineOf(world, sites.at(-1) ?? 0)];
  let turn = steadyShapes(entry, (start) => turnOn(start, sites, record));
  const found = markersOf(entry, turn, sites, record).filter((marker) => !markers.has(markerKey(marker)));
  for (const marker of found) markers.set(markerKey(marker), marker);
  if (found.length > 0) turn = steadyShapes(entry, (start) => turnOn(start, sites, record));

  // A stop that depends on the record alone ends the list there. Any other is left to a precondition.
  const stops = atomsOf(turn.stops)
    .filter((atom) => !isMemoryless(atom))
    .reduce((test, atom) => not(forSome(not(test), atom)), turn.stops);
  const message = `nothing that it has counted or kept stops the program before the end of ${file.ddname}`;
  turn.trace.exclude(and(turn.stops, not(stops)), "reads-to-end", message, line);

  let end = entry;
  const [after] = turn.after;
  if (after) {
    const care = and(turn.trace.care, not(stops));
    const variables = variablesOf(turn.shapes, { path: entry, trace }, { path: after, trace: turn.trace }, care, line);
    const { demands } = turn.trace;
    for (const [index, demand] of demands.entries())
      demands[index] = { ...demand, breach: and(demand.breach, not(stops)) };
    const loop = {
      list: before(all, stops),
      record,
      variables,
      outputs: outputsUnder(turn.trace.outputs, care),
      demands,
      care,
      guard: entry.guard,
      line,
    };
    end = finish(loop)(entry, turn.shapes);
    addTables(loop, turn.trace, end, trace);
  }

  const stoppers = filter(all, stops);
  const isStopped = stops === FALSE ? FALSE : hasItems(stoppers);
  const arrivals = resume(bySite(end.where(not(isStopped)), sites), undefined, trace);
  if (!possible(isStopped)) return arrivals;
  trace.facts = replacing([[record, head(stoppers)]])(stops);
  for (const [at, path] of resume(bySite(end.where(isStopped), sites), head(stoppers), trace))
    arrive(arrivals, at, path);
  trace.facts = TRUE;
  return arrivals;
}
