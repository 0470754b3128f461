/** Making, searching and comparing byte strings. Offsets count from 0. */
import type { Integer } from "../ast.ts";
import { type Bytes, define } from "./entry.ts";
import { ToolFailure } from "./errors.ts";

export function tableEntry(table: Bytes, byte: number): number {
  if (byte >= table.length) throw new ToolFailure(`the byte ${byte} is beyond a table of ${table.length} bytes`);
  return table.charCodeAt(byte);
}

function scan(b: Bytes, table: Bytes): number {
  let index = 0;
  while (index < b.length && tableEntry(table, b.charCodeAt(index)) === 0) index++;
  return index;
}

function mismatch(x: Bytes, y: Bytes): number {
  let index = 0;
  while (index < x.length && x.charCodeAt(index) === y.charCodeAt(index)) index++;
  return index;
}

const padded = (b: Bytes, length: Integer, pad: Bytes): Bytes => b.slice(0, Number(length)).padEnd(Number(length), pad);

const TWO = ["bytes", "bytes"] as const;
const OFFSET = { range: [0, 2 ** 31 - 1] } as const;

export const textFunctions = {
  fill: define(
    ["bytes", "integer"],
    "bytes",
    (byte, length) => padded("", length, byte),
    "fill(byte, length): that many of one byte.",
  ),
  padded: define(
    ["bytes", "integer", "bytes"],
    "bytes",
    padded,
    "padded(b, length, pad): b cut, or extended on the right, to that length.",
  ),
  reversed: define(["bytes"], "bytes", (b) => [...b].reverse().join(""), "The bytes in the opposite order."),
  scan: define(
    TWO,
    "integer",
    scan,
    "scan(b, table): the offset of the first byte whose table entry is not zero, or the length of b.",
    OFFSET,
  ),
  mismatch: define(
    TWO,
    "integer",
    mismatch,
    "The offset at which two strings of one length first differ, or that length.",
    OFFSET,
  ),
};
