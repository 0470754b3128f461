/**
 * Cuts a program at its GETs. However its loop over a file was coded, this gives the same thing: what it remembers at
 * the start, and what one record makes of that.
 */
import { resume, stepOf } from "../execute/execute.ts";
import { type Arrivals, type Demand, type Output, type Path, Trace } from "../execute/path.ts";
import { giveUp } from "../obstacle.ts";
import { isZero, number, plus } from "../terms/integers.ts";
import type { Label } from "../terms/labels.ts";
import { and, or, possible, simplify } from "../terms/logic.ts";
import { given } from "../terms/rewrite.ts";
import { type Term, TRUE } from "../terms/term.ts";
import { type Shape, SITE, shapesOf, withShapes } from "./shapes.ts";

/** Its values are worked out on first need, so that scratch fields cost nothing and ask for nothing. */
export type Variable = Readonly<{ leaf: Term; label: Label; first(): Term; next(): Term }>;

export type Loop = Readonly<{
  /** The records that it takes, and the one in hand. */
  list: Term;
  record: Term;
  variables: ReadonlyMap<Term, Variable>;
  outputs: readonly Output[];
  /** Grows as variables are asked for. */
  demands: readonly Demand[];
  /** Holds at every record, if the demands are met. */
  care: Term;
  /** When the loop is run at all. */
  guard: Term;
  line: number;
}>;

const MOST_ROUNDS = 10;

export function atSites(arrivals: Iterable<readonly [number, Path]>): Path | undefined {
  let merged: Path | undefined;
  for (const [at, path] of arrivals) {
    const marked = path.copy();
    marked.variables.set(SITE, number(at));
    merged = merged?.merge(marked) ?? marked;
  }
  return merged;
}

export function bySite(path: Path, sites: readonly number[]): Arrivals {
  const site = path.world.settle(path.get(SITE));
  return new Map(
    sites.map((at) => [at, path.where(isZero(plus(site, -at)))] as const).filter(([, part]) => possible(part.guard)),
  );
}

/** Widens the shapes until they hold whatever `turn` makes of them. */
export function steadyShapes<Turn extends Readonly<{ after: readonly Path[] }>>(
  entry: Path,
  turn: (start: Path) => Turn,
  seeds: readonly Path[] = [],
): Turn & Readonly<{ shapes: readonly Shape[] }> {
  const samples = [...seeds];
  let shapes = shapesOf(entry, samples);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    entry.world.namesValues = round > 0;
    const result = turn(withShapes(entry, shapes, TRUE));
    entry.world.namesValues = true;
    samples.push(...result.after);
    const [old, wider] = [shapes, shapesOf(entry, samples)];
    const isSame = ({ cell, value }: Shape, at: number): boolean =>
      value === old[at]?.value && cell.address === old[at].cell.address && cell.name === old[at].cell.name;
    if (wider.length === old.length && wider.every(isSame)) return { ...result, shapes };
    shapes = wider;
  }
  return giveUp("what it remembers between records does not settle");
}

export function once<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return () => {
    result ??= { value: compute() };
    return result.value;
  };
}

/** A path at one end of a turn, and the trace that takes what is demanded of the values there. */
export type End = Readonly<{ path: Path; trace: Trace }>;

export function variablesOf(
  shapes: readonly Shape[],
  entry: End,
  after: End,
  care: Term,
  line: number,
): Map<Term, Variable> {
  const { world } = entry.path;
  return new Map(
    shapes.flatMap(({ cell, parts }) =>
      parts.map(({ leaf, extract }) => {
        const valueAt = ({ path, trace }: End): Term =>
          extract(stepOf(path, trace, line), world.settle(cell.read(path)), path === entry.path);
        const [first, next] = [once(() => valueAt(entry)), once(() => given(valueAt(after), care))];
        return [leaf, { leaf, label: world.labelFor(cell.name, line), first, next }] as const;
      }),
    ),
  );
}

export const outputsUnder = (outputs: readonly Output[], care: Term): Output[] =>
  outputs
    .filter(({ guard }) => possible(and(guard, care)))
    .map((output) => ({
      ...output,
      guard: simplify(output.guard, care),
      value: given(output.value, and(output.guard, care)),
    }));

/** `stops` says when the program leaves the loop on a record, and not at the end of the file. */
export type Turn = Readonly<{ after: readonly Path[]; stops: Term; trace: Trace }>;

export function turnOn(start: Path, sites: readonly number[], record: Term): Turn {
  const trace = new Trace();
  const arrivals = [...resume(bySite(start, sites), record, trace)];
  const after = atSites(arrivals.filter(([at]) => sites.includes(at)));
  const leaving = arrivals.filter(([at]) => !sites.includes(at));
  const stops = after ? simplify(or(...leaving.map(([, { guard }]) => guard)), trace.care) : TRUE;
  return { after: after ? [after] : [], stops, trace };
}
