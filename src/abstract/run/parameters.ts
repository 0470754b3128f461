/** Finds a caller's parameters in storage. */
import type { Memory } from "../../machine/system/memory.ts";
import { ToolFailure } from "../../wsl/library/errors.ts";
import { type FileFormat, MOST_PARAMETERS, type Records } from "../specification.ts";

type Area = FileFormat & Readonly<{ parameter: number }>;

export const isArea = <Format extends FileFormat>(format: Format): format is Format & Area =>
  format.parameter !== undefined;

const PROTECTED_BYTES = 512;

const wordAt = ({ bytes }: Memory, address: number): number =>
  [0, 1, 2, 3].reduce((word, at) => (word << 8) | (bytes[(address & 0xffffff) + at] ?? 0), 0);

/** Undefined if the list does not lead to storage that can be used. */
function addressOf({ parameter, offset = 0, length }: Area, memory: Memory, list: number): number | undefined {
  const address = ((parameter === 0 ? list : wordAt(memory, list + 4 * (parameter - 1))) & 0x7fffffff) + offset;
  return address >= PROTECTED_BYTES && address + length <= memory.bytes.length ? address : undefined;
}

/** The parameters that are there, with their addresses. One may be left out only if the program looks for the list's end. */
export function placeAreas(
  { inputs, outputs }: Records,
  memory: Memory,
  list: number,
): ReadonlyMap<string, Area & Readonly<{ address: number }>> {
  let count = 1;
  while (count < MOST_PARAMETERS && wordAt(memory, list + 4 * (count - 1)) >= 0) count++;
  const mayLack = (parameter: number): boolean =>
    parameter > count && inputs.some((input) => input.parameter === 0 && input.fields.length > 0);
  const refuse = (what: string): never => {
    throw new ToolFailure(`precondition not met: ${what}`);
  };
  const areas = [...inputs, ...outputs].filter(isArea).flatMap((area) => {
    const address = addressOf(area, memory, list);
    if (address !== undefined) return [{ ...area, address }];
    return mayLack(area.parameter) ? [] : refuse(`parameter ${area.parameter} is given`);
  });
  for (const { parameter, address, length } of areas.filter((area) =>
    outputs.some(({ ddname }) => ddname === area.ddname),
  ))
    if (
      areas.some(
        (area) =>
          area.parameter !== parameter && area.address < address + length && address < area.address + area.length,
      )
    )
      refuse(`parameter ${parameter} overlaps no other`);
  return new Map(areas.map((area) => [area.ddname, area]));
}
