/**
 * Operations from storage to storage. Each is a procedure that works in place, in the machine's order of bytes,
 * and has a pure twin that gives the same result where the operands do not overlap.
 */
import type { Integer } from "../ast.ts";
import { type Bytes, define, type LibraryProcedure } from "./entry.ts";
import { tableEntry } from "./text.ts";

type InPlace = LibraryProcedure["run"];

const move: InPlace = (storage, source, _, target, length) => {
  const propagates = source < target && target < source + length;
  if (length > 32 && !propagates) storage.copyWithin(target, source, source + length);
  else for (let index = 0; index < length; index++) storage[target + index] = storage[source + index] as number;
};

const leftToRight =
  (combine: (target: number, source: number) => number): InPlace =>
  (storage, source, _, target, length) => {
    for (let index = 0; index < length; index++)
      storage[target + index] = combine(storage[target + index] as number, storage[source + index] as number);
  };

const andInto = leftToRight((target, source) => target & source);
const orInto = leftToRight((target, source) => target | source);
const xorInto = leftToRight((target, source) => target ^ source);
const moveNumerics = leftToRight((target, source) => (target & 0xf0) | (source & 0x0f));
const moveZones = leftToRight((target, source) => (target & 0x0f) | (source & 0xf0));

const translateInto: InPlace = (storage, table, _, target, length) => {
  for (let at = target; at < target + length; at++) storage[at] = storage[table + (storage[at] as number)] as number;
};

/** Operands that are read from the right are extended on the left with zeros. */
const orZero = (storage: Uint8Array, at: number, start: number): number => (at < start ? 0 : (storage[at] as number));
const swapNibbles = (byte: number): number => ((byte << 4) | (byte >> 4)) & 255;

const moveOffset: InPlace = (storage, source, sourceLength, target, length) => {
  let carried = (storage[target + length - 1] as number) & 15;
  for (let from = source + sourceLength - 1, to = target + length - 1; to >= target; from--, to--) {
    const byte = orZero(storage, from, source);
    storage[to] = (byte << 4) | carried;
    carried = byte >> 4;
  }
};

const packInto: InPlace = (storage, source, sourceLength, target, length) => {
  storage[target + length - 1] = swapNibbles(storage[source + sourceLength - 1] as number);
  for (let from = source + sourceLength - 2, to = target + length - 2; to >= target; from -= 2, to--)
    storage[to] = (orZero(storage, from - 1, source) << 4) | (orZero(storage, from, source) & 15);
};

const unpackInto: InPlace = (storage, source, sourceLength, target, length) => {
  storage[target + length - 1] = swapNibbles(storage[source + sourceLength - 1] as number);
  for (let from = source + sourceLength - 2, to = target + length - 2; to >= target; from--, to -= 2) {
    const byte = orZero(storage, from, source);
    storage[to] = 0xf0 | byte;
    if (to > target) storage[to - 1] = 0xf0 | (byte >> 4);
  }
};

let scratch = new Uint8Array(512);

/** Runs a procedure on separate copies of its operands, and gives back the target. */
function apart(run: InPlace, source: Bytes, target: Bytes, length = target.length): Bytes {
  if (scratch.length < length + source.length) scratch = new Uint8Array(length + source.length);
  for (let index = 0; index < target.length; index++) scratch[index] = target.charCodeAt(index);
  for (let index = 0; index < source.length; index++) scratch[length + index] = source.charCodeAt(index);
  run(scratch, length, source.length, 0, length);
  let result = "";
  for (let index = 0; index < length; index++) result += String.fromCharCode(scratch[index] as number);
  return result;
}

export const pack = (source: Bytes, length: Integer): Bytes => apart(packInto, source, "", Number(length));
export const unpack = (source: Bytes, length: Integer): Bytes => apart(unpackInto, source, "", Number(length));

const twinOf = (run: InPlace, doc: string) =>
  define(["bytes", "bytes"], "bytes", (target, source) => apart(run, source, target), doc);

export const twinFunctions = {
  and_bytes: twinOf(andInto, "Bitwise AND of two byte strings of one length."),
  or_bytes: twinOf(orInto, "Bitwise OR of two byte strings of one length."),
  xor_bytes: twinOf(xorInto, "Bitwise exclusive OR of two byte strings of one length."),
  with_numerics: twinOf(moveNumerics, "The first, with the right half of each byte taken from the second."),
  with_zones: twinOf(moveZones, "The first, with the left half of each byte taken from the second."),
  with_offset: twinOf(
    moveOffset,
    "The second followed by the last half byte of the first, in the length of the first.",
  ),
  pack: define(["bytes", "integer"], "bytes", pack, "pack(b, length): zoned to packed, unchecked."),
  unpack: define(["bytes", "integer"], "bytes", unpack, "unpack(b, length): packed to zoned, unchecked."),
  translated: define(
    ["bytes", "bytes"],
    "bytes",
    translated,
    "translated(b, table): each byte replaced by the table's byte at that offset.",
  ),
};

function translated(b: Bytes, table: Bytes): Bytes {
  let result = "";
  for (let index = 0; index < b.length; index++) result += String.fromCharCode(tableEntry(table, b.charCodeAt(index)));
  return result;
}

const combines = (name: string) => ({ name, args: ["target", "source"] }) as const;
const converts = (name: string) => ({ name, args: ["source", "targetLength"] }) as const;

export const storageProcedures: Readonly<Record<string, LibraryProcedure>> = {
  move: { run: move, twin: { args: ["source"] }, doc: "Copies from left to right." },
  and_into: { run: andInto, twin: combines("and_bytes"), doc: "ANDs from left to right." },
  or_into: { run: orInto, twin: combines("or_bytes"), doc: "ORs from left to right." },
  xor_into: { run: xorInto, twin: combines("xor_bytes"), doc: "Exclusive-ORs from left to right." },
  move_numerics: { run: moveNumerics, twin: combines("with_numerics"), doc: "Copies the right half of each byte." },
  move_zones: { run: moveZones, twin: combines("with_zones"), doc: "Copies the left half of each byte." },
  move_offset: { run: moveOffset, twin: combines("with_offset"), doc: "Copies from the right, half a byte along." },
  pack_into: { run: packInto, twin: converts("pack"), doc: "Packs from right to left." },
  unpack_into: { run: unpackInto, twin: converts("unpack"), doc: "Unpacks from right to left." },
  translate_into: {
    run: translateInto,
    twin: combines("translated"),
    doc: "Translates by the source, a table of 256 bytes.",
  },
};
