/** Lays the fields of a record over rows of bytes. A field within or over another goes in a lane below it. */
import { extentOf } from "../../analysis/lifted.ts";
import type { Field } from "../../wsl/layout.ts";

export type Area = Pick<Field, "name" | "offset" | "length" | "fields">;

export const ROW_BYTES = 16;

/** The part of a field that lies in one row. */
export type Piece = Readonly<{ field: Field; column: number; length: number; lane: number; isFirst: boolean }>;

/** `skipped` counts the bytes just before it that are left out, because no field begins or ends among them. */
export type ByteRow = Readonly<{
  offset: number;
  length: number;
  skipped: number;
  lanes: number;
  pieces: readonly Piece[];
}>;

type Laid = Readonly<{ field: Field; start: number; end: number; lane: number }>;

function laidOut(fields: readonly Field[]): Laid[] {
  const laid: Laid[] = [];
  const reach: number[] = [];
  function lay(inner: readonly Field[], base: number, firstLane: number): void {
    for (const field of inner.toSorted((a, b) => a.offset - b.offset).filter((field) => extentOf(field) > 0)) {
      const start = base + field.offset;
      let lane = firstLane;
      while ((reach[lane] ?? 0) > start) lane++;
      reach[lane] = start + extentOf(field);
      laid.push({ field, start, end: start + extentOf(field), lane });
      lay(field.fields ?? [], start, lane + 1);
    }
  }
  lay(fields, 0, 0);
  return laid;
}

export function byteRows({ fields = [], length }: Area, most: number): ByteRow[] {
  const laid = laidOut(fields);
  const rowOf = (offset: number): number => offset - (offset % ROW_BYTES);
  const edges = laid.flatMap(({ start, end }) => [rowOf(start), rowOf(end - 1)]);
  const offsets = [...new Set([0, rowOf(Math.max(0, length - 1)), ...edges])].sort((a, b) => a - b);
  // A gap of one row takes no less room than the row.
  const filled = offsets.flatMap((offset, index) =>
    offsets[index + 1] === offset + 2 * ROW_BYTES ? [offset, offset + ROW_BYTES] : [offset],
  );
  return filled.slice(0, most).map((offset, index) => {
    const pieces = laid
      .filter(({ start, end }) => start < offset + ROW_BYTES && end > offset)
      .map(({ field, start, end, lane }) => {
        const from = Math.max(start, offset);
        return {
          field,
          lane,
          column: from - offset,
          length: Math.min(end, offset + ROW_BYTES) - from,
          isFirst: from === start,
        };
      });
    const skipped = offset - (filled[index - 1] ?? -ROW_BYTES) - ROW_BYTES;
    const lanes = 1 + Math.max(0, ...pieces.map(({ lane }) => lane));
    return { offset, length: Math.max(0, Math.min(ROW_BYTES, length - offset)), skipped, lanes, pieces };
  });
}
