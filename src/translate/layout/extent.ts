/** Stretches of storage, and how a flat list of them becomes a tree of fields. */
import type { Field, FieldType } from "../../wsl/layout.ts";
import type { Names } from "../names.ts";

/** A field before it is nested. Its offset is from the start of the image or dummy section. */
export type Extent = Omit<Field, "fields">;

/** The part of a field that says what it holds. */
export type Shape = Readonly<{ type: FieldType; length: number; count?: number; scale?: number }>;

export const sizeOf = (shape: Shape): number => shape.length * (shape.count ?? 1);
export const endOf = (extent: Extent): number => extent.offset + sizeOf(extent);

/** Outer before inner; of two names for the same bytes, the one that says less of them is the outer. */
function outermostFirst(a: Extent, b: Extent): number {
  const typed = (extent: Extent): number => Number(extent.type !== "record" && extent.type !== "file");
  return a.offset - b.offset || sizeOf(b) - sizeOf(a) || typed(a) - typed(b) || a.line - b.line;
}

type Tree = { extent: Extent; inner: Tree[] };

function forest(extents: readonly Extent[]): Tree[] {
  const roots: Tree[] = [];
  const open: Tree[] = [];
  for (const extent of extents.toSorted(outermostFirst)) {
    while (open.length > 0 && !holds((open.at(-1) as Tree).extent, extent)) open.pop();
    const tree: Tree = { extent, inner: [] };
    (open.at(-1)?.inner ?? roots).push(tree);
    // Further names for the same bytes stand side by side, so that aliases do not nest ever deeper.
    const parent = open.at(-1)?.extent;
    if (!parent || sizeOf(parent) > sizeOf(extent) || extent.type === "record") open.push(tree);
  }
  return roots;
}

const holds = (outer: Extent, inner: Extent): boolean => outer.offset <= inner.offset && endOf(inner) <= endOf(outer);

function toField({ extent, inner }: Tree, start: number): Field {
  const offset = extent.offset - start;
  if (inner.length === 0) return { ...extent, offset };
  const fields = inner.map((tree) => toField(tree, extent.offset));
  const initialised = extent.initialised || fields.some((field) => field.initialised);
  const { count, scale: _, ...whole } = extent;
  const type = count || extent.type === "text" || extent.type === "binary" ? "record" : extent.type;
  return { ...whole, offset, length: sizeOf(extent), type, initialised, fields };
}

/** The fields of a record, which may overlap. */
export const nest = (extents: readonly Extent[]): Field[] => forest(extents).map((tree) => toField(tree, 0));

/** Fields of which no two overlap: those that would are gathered in a record made for them. */
export function nestApart(extents: readonly Extent[], names: Names): Field[] {
  const clusters: { end: number; trees: [Tree, ...Tree[]] }[] = [];
  for (const tree of forest(extents)) {
    const last = clusters.at(-1);
    if (last && tree.extent.offset < last.end) {
      last.trees.push(tree);
      last.end = Math.max(last.end, endOf(tree.extent));
    } else clusters.push({ end: endOf(tree.extent), trees: [tree] });
  }
  return clusters.map(({ end, trees }) => {
    const [first] = trees;
    if (trees.length === 1) return toField(first, 0);
    return toField({ extent: areaAround(first.extent, end - first.extent.offset, names), inner: trees }, 0);
  });
}

/** A record that the source does not name, starting where `first` does. */
export function areaAround(first: Extent, length: number, names: Names): Extent {
  const { offset, line, initialised } = first;
  return { name: names.fresh(`${first.name}_area`), offset, length, type: "record", initialised, line, usedAt: [] };
}
