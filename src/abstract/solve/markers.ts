/**
 * Finds the values that a program puts in a key to mean "no record": the initial value of a remembered key, if it tests
 * for that, and the high values that it sets at the end of a file. They are taken never to occur in the data.
 */

import { codePage } from "../../wsl/code-page.ts";
import { fromHex } from "../../wsl/hex.ts";
import { resume } from "../execute/execute.ts";
import { type Demand, type Path, Trace } from "../execute/path.ts";
import type { World } from "../execute/world.ts";
import { Obstacle } from "../obstacle.ts";
import { outcomesOf } from "../terms/choice.ts";
import { showBytes } from "../terms/hex.ts";
import { labelOf } from "../terms/labels.ts";
import { fileOf, filter, hasItems } from "../terms/lists.ts";
import { holds } from "../terms/logic.ts";
import { arg, make, partsOf, type Term, TRUE } from "../terms/term.ts";
import { type Marker, markers, slice, sourceOf } from "../terms/text.ts";
import { bySite, type Turn } from "./loop.ts";
import { type Shape, withShapes } from "./shapes.ts";

export const isHighValues = ({ op, args }: Term): boolean =>
  op === "same" && args[1]?.op === "text" && /^(FF)+$/.test(args[1].name);

/** Tests made after the end of the file count too. */
function testsAtEnd(entry: Path, shapes: readonly Shape[], sites: readonly number[]): Term[] {
  const trace = new Trace();
  try {
    const arrivals = resume(bySite(withShapes(entry, shapes, TRUE), sites), undefined, trace);
    return [...arrivals.values(), ...trace.outputs]
      .map(({ guard }) => guard)
      .concat(trace.demands.map(({ breach }) => breach));
  } catch (error) {
    if (error instanceof Obstacle) return [];
    throw error;
  }
}

export function markersOf(
  entry: Path,
  turn: Turn & Readonly<{ shapes: readonly Shape[] }>,
  sites: readonly number[],
  record: Term,
): Marker[] {
  const {
    shapes,
    after: [after],
    trace,
    stops,
  } = turn;
  if (!after) return [];
  const keys = new Map(
    shapes.flatMap(({ cell, value }) => {
      const [key, other] = outcomesOf(cell.read(after)).filter((outcome) => outcome !== value);
      const isKey = value.op === "state" && key?.op === "slice" && arg(key) === record && !other;
      return isKey ? [[value, { key, first: cell.read(entry) }] as const] : [];
    }),
  );
  const during = [stops, ...trace.outputs.map(({ guard }) => guard), ...shapes.map(({ cell }) => cell.read(after))];
  const stopping = new Set(partsOf([stops]));
  return partsOf([...during, ...(keys.size > 0 ? testsAtEnd(entry, shapes, sites) : [])]).flatMap((atom) => {
    if (atom.op !== "same" || arg(atom, 1).op !== "text") return [];
    const [{ base, from }, value] = [sourceOf(arg(atom)), arg(atom, 1)];
    const [{ key, first } = {}, line] = [keys.get(base), labelOf(atom)?.line];
    if (key && first && (isHighValues(atom) || slice(first, from, value.width) === value))
      return [{ field: slice(key, from, value.width), value, line }];
    return base === record && isHighValues(atom) && stopping.has(atom) ? [{ field: arg(atom), value, line }] : [];
  });
}

/** The test is built as it stands, since `same` would decide it. */
export function markerDemands({ fieldNames, inputs, layout }: World): Demand[] {
  return [...markers.values()].map(({ field, value, line = 0 }) => {
    const record = sourceOf(field).base;
    const shown = showBytes(fromHex(value.name), codePage(layout.codePage));
    const ddname = [...inputs].find((file) => file.record === record)?.ddname;
    const message = `no ${fieldNames.get(field) ?? "key"} in ${ddname} is ${shown}, which the program uses to mean that there is no record`;
    const isMarked = holds(make("same", "truth", { args: [field, value] }));
    return { code: "key-differs", message, line, breach: hasItems(filter(fileOf(record), isMarked)) };
  });
}
