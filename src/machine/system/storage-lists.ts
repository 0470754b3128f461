/**
 * GETMAIN and FREEMAIN with a parameter list: a length or the address of lengths, the address of a word for each
 * area's address, and flags.
 */
import { address24, DOUBLEWORD, PAGE, roundUp } from "./memory.ts";
import { STORAGE_REQUEST } from "./svc.ts";
import type { System } from "./system.ts";

const wordAt = ({ memory }: System, address: number): number => memory.view(address, 4).getInt32(0);

function requestAt(system: System, list: number) {
  const flags = system.memory.view(list + 8, 1).getUint8(0);
  return { flags, first: wordAt(system, list), results: address24(wordAt(system, list + 4)) };
}

/** The high bit marks the last of a list of lengths. */
function lengthsOf(system: System, first: number, flags: number): number[] {
  if (!(flags & STORAGE_REQUEST.list)) return [first];
  const lengths: number[] = [];
  for (let at = address24(first), word = 0; word >= 0; at += 4) {
    word = wordAt(system, at);
    lengths.push(address24(word));
  }
  return lengths;
}

/** Between a least and a greatest length, the greatest is halved until there is room. */
function variableLength(system: System, limits: number, boundary: number): number {
  const [least, most] = [address24(wordAt(system, limits)), address24(wordAt(system, limits + 4))];
  for (let length = most; length > least; length >>= 1) {
    const area = system.heap.obtain(length, boundary);
    if (area !== undefined && system.heap.release(area, length)) return roundUp(length, DOUBLEWORD);
  }
  return roundUp(least, DOUBLEWORD);
}

/** Gives the return code. A conditional request gets all of its areas or none. */
export function getmainList(system: System, list: number): number {
  const { flags, first, results } = requestAt(system, list);
  const boundary = flags & STORAGE_REQUEST.pageBoundary ? PAGE : DOUBLEWORD;
  const isVariable = (flags & STORAGE_REQUEST.variable) !== 0;
  const lengths = isVariable ? [variableLength(system, address24(first), boundary)] : lengthsOf(system, first, flags);
  const areas: number[] = [];
  for (const length of lengths) {
    const mayFail = flags & STORAGE_REQUEST.conditional && length >= 0;
    const area = mayFail ? system.heap.obtain(length, boundary) : system.getmain(length, boundary);
    if (area === undefined) {
      for (const [index, obtained] of areas.entries()) system.freemain(obtained, lengths[index] as number);
      return 4;
    }
    areas.push(area);
  }
  const words = isVariable ? [...areas, ...lengths] : areas;
  for (const [index, word] of words.entries()) system.memory.view(results + 4 * index, 4).setInt32(0, word);
  return 0;
}

export function freemainList(system: System, list: number): void {
  const { flags, first, results } = requestAt(system, list);
  const lengths = flags & STORAGE_REQUEST.variable ? [wordAt(system, results + 4)] : lengthsOf(system, first, flags);
  for (const [index, length] of lengths.entries())
    system.freemain(address24(wordAt(system, results + 4 * index)), length);
}
