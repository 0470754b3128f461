/** Passes a caller's parameters to a specification, and its results back. */
import type { Memory } from "../../machine/system/memory.ts";
import { ToolFailure } from "../../wsl/library/errors.ts";
import { type FileFormat, MOST_PARAMETERS, type Records } from "../specification.ts";

type Area = FileFormat & Readonly<{ parameter: number }>;

export const isArea = <Format extends FileFormat>(format: Format): format is Format & Area =>
  format.parameter !== undefined;

/** An address past the end of the list may be anything, so it is cut to fit in storage. */
export function addressOf({ parameter, offset = 0, length }: Area, memory: Memory, list: number): number {
  const start = (address: number, size: number): number => Math.min(address & 0xffffff, memory.bytes.length - size);
  const area = parameter === 0 ? list : memory.view(start(list + 4 * (parameter - 1), 4), 4).getInt32(0);
  return start(area + offset, length);
}

/** Stores what has changed. No result may share its place with another parameter. */
export function storeResults(
  { inputs, outputs }: Records,
  results: Readonly<Record<string, readonly string[]>>,
  memory: Memory,
  list: number,
): void {
  const placed = (areas: readonly FileFormat[]) =>
    areas.filter(isArea).map((area) => ({ ...area, address: addressOf(area, memory, list) }));
  const lastGiven = (): number => {
    let count = 1;
    while (count < MOST_PARAMETERS && (memory.bytes[(list & 0xffffff) + 4 * (count - 1)] ?? 0x80) < 0x80) count++;
    return count;
  };
  const all = placed([...inputs, ...outputs]).filter(({ parameter }) => parameter <= lastGiven());
  const given = placed(outputs)
    .map((area) => ({ ...area, bytes: results[area.ddname]?.[0] ?? "" }))
    .filter(({ address, length, bytes }) => memory.read(address, length) !== bytes);
  for (const { parameter, address, length } of all.filter((area) =>
    outputs.some(({ ddname }) => ddname === area.ddname),
  )) {
    const other = all.find(
      (area) => area.parameter !== parameter && area.address < address + length && address < area.address + area.length,
    );
    if (other) throw new ToolFailure(`precondition not met: parameter ${parameter} overlaps no other`);
  }
  for (const { address, bytes } of given) memory.write(address, bytes);
}
