/** Which field some bytes, or an address, belong to. */
import { extentOf, type Lifted } from "../../../analysis/lifted.ts";
import type { Extent } from "../../../analysis/storage.ts";
import type { Field } from "../../../wsl/layout.ts";

/** A field, and how far into it something starts. A path lists them from the outermost inwards. */
export type Step = Readonly<{ field: Field; offset: number }>;

const usedLines = new WeakMap<Field, ReadonlySet<number>>();

function isNamedOn(field: Field, lines: readonly number[]): boolean {
  const used = usedLines.get(field) ?? new Set(field.usedAt);
  usedLines.set(field, used);
  return lines.some((line) => used.has(line));
}

/** Every path from a field to one that holds all the bytes. */
function pathsTo(field: Field | undefined, { offset, length }: Extent): Step[][] {
  const inside = offset - (field?.offset ?? 0);
  if (!field || inside < 0 || inside + length > extentOf(field)) return [];
  const step = { field, offset: inside };
  return [
    [step],
    ...(field.fields ?? []).flatMap((inner) =>
      pathsTo(inner, { offset: inside, length }).map((path) => [step, ...path]),
    ),
  ];
}

function best(paths: readonly Step[][], merit: (last: Step) => number): Step[] {
  const score = (path: readonly Step[]): number => merit(path.at(-1) as Step);
  return paths.reduce((chosen, path) => (score(path) > score(chosen) ? path : chosen), paths[0] ?? []);
}

/** The path to a field that is just those bytes; or else to the one that the source named, or the smallest. Empty if none holds them. */
export function fieldFor(outer: Field | undefined, extent: Extent, lines: readonly number[]): Step[] {
  return best(pathsTo(outer, extent), ({ field }) => {
    const isExact = extentOf(field) === extent.length;
    return (isExact ? 4 : 0) + (isNamedOn(field, lines) ? 2 : 0) + 1 / (1 + extentOf(field));
  });
}

/** Addresses are often made a little before or after the field that they are meant for. */
const NEARBY_FIELDS = 3;

/** The path to the field that an address was made from. Its last offset may lie outside that field. */
export function fieldPointedAt(offset: number, lines: readonly number[], lifted: Lifted): Step[] {
  const index = lifted.fieldIndexAt(offset);
  const { fields } = lifted.layout;
  const paths = pathsTo(fields[index], { offset, length: 1 });
  const named = best(
    paths.filter((path) => isNamedOn((path.at(-1) as Step).field, lines)),
    ({ offset: inside }) => -inside,
  );
  if (named.length > 0) return named;
  const near = fields
    .slice(Math.max(index - 1, 0), index + NEARBY_FIELDS)
    .find(
      (field) =>
        isNamedOn(field, lines) &&
        field.type !== "file" &&
        offset >= field.offset - 256 &&
        offset <= field.offset + extentOf(field),
    );
  if (near && paths[0]?.[0]?.offset !== 0) return [{ field: near, offset: offset - near.offset }];
  return best(paths, ({ offset: inside }) => -inside);
}

export const wasNamed = (path: readonly Step[], lines: readonly number[]): boolean =>
  path.some(({ field }) => isNamedOn(field, lines));
