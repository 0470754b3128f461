/**
 * A caller's parameters. R1 points to a list of addresses; each area that they name is taken for a file of one record, and
 * so is the list, of which only the bits that mark its end can be known.
 */
import { MOST_PARAMETERS } from "../specification.ts";
import { choice } from "../terms/choice.ts";
import { number } from "../terms/integers.ts";
import { fileOf, head, recordOf } from "../terms/lists.ts";
import { call } from "../terms/rewrite.ts";
import type { Term } from "../terms/term.ts";
import { binary, join, slice } from "../terms/text.ts";
import type { Span } from "./memory.ts";
import type { DataFile } from "./world.ts";

/** Addresses that stand for the list, which is parameter 0, and for the areas after it. */
export const PARAMETER_LIST = 0x600000;
const [SPACING, LONGEST] = [0x1000, 512];

/** The parameter that holds a stretch of storage, as a file. */
export function parameterAt({ start, end }: Span): DataFile | undefined {
  const parameter = Math.floor((start - PARAMETER_LIST) / SPACING);
  const [buffer, length] = [PARAMETER_LIST + SPACING * parameter, parameter === 0 ? 4 * MOST_PARAMETERS : LONGEST];
  if (parameter < 0 || parameter > MOST_PARAMETERS || end > buffer + length) return undefined;
  const name = `parameter_${parameter || "list"}`;
  return {
    name,
    ddname: name.replace("_", " "),
    dcb: 0,
    length,
    buffer,
    record: recordOf(name, 2 * length),
    parameter,
  };
}

export function contentOf({ parameter, record, buffer }: DataFile, { start, end }: Span): Term {
  const given = head(fileOf(record));
  if (parameter !== 0) return slice(given, 2 * (start - buffer), 2 * (end - start));
  const first = (start - buffer) >> 2;
  const words = Array.from({ length: ((end - buffer + 3) >> 2) - first }, (_, at) => {
    const address = PARAMETER_LIST + SPACING * (first + at + 1);
    const isLast = call("any_set", [slice(given, 8 * (first + at), 2), number(0x80)]);
    return choice(isLast, binary(number(address + 2 ** 31), 8), binary(number(address), 8));
  });
  return slice(join(words), 2 * (start - buffer - 4 * first), 2 * (end - start));
}
