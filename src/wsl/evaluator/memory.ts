/** Reading and writing storage, as compiled programs do it. Addresses arrive masked, and are checked here. */
import type { Integer } from "../ast.ts";
import { Abend, type Decimal, type LibraryProcedure, library, ToolFailure } from "../library/index.ts";
import type { Span } from "./environment.ts";
import { fail } from "./values.ts";

type Memory = Uint8Array;

const PROTECTED_BYTES = 512;
/** How many bytes are made into a string at a time: as many as any engine takes as arguments. */
const CHUNK = 8192;
/** Fifteen digits always fit a safe number. */
const SAFE_PACKED_BYTES = 8;

const viaLibrary = (name: string, ...args: Decimal[]): Decimal => library.get(name)?.run(...args) as Decimal;

function refuse(address: number, length: number): never {
  if (length < 0) fail(`the length ${length} is negative`);
  throw new Abend("S0C4", `the ${length} bytes at address X'${address.toString(16).toUpperCase()}' may not be used`);
}

function readable(memory: Memory, address: number, length: number): void {
  if (length < 0 || (address + length > memory.length && length > 0)) refuse(address, length);
}

function writable(memory: Memory, address: number, length: number): void {
  if (length < 0 || ((address < PROTECTED_BYTES || address + length > memory.length) && length > 0))
    refuse(address, length);
}

export function span(memory: Memory, address: number, length: number): Span {
  writable(memory, address, length);
  return { kind: "span", address, length };
}

export function read(memory: Memory, address: number, length: number): string {
  readable(memory, address, length);
  let result = "";
  if (length <= 12) {
    for (let at = address; at < address + length; at++) result += String.fromCharCode(memory[at] as number);
    return result;
  }
  for (let at = address; at < address + length; at += CHUNK)
    result += Reflect.apply(String.fromCharCode, null, memory.subarray(at, Math.min(at + CHUNK, address + length)));
  return result;
}

function mismatch(given: number, length: number): never {
  return fail(`${given} bytes cannot be assigned to a place of ${length} bytes`);
}

export function write(memory: Memory, address: number, length: number, bytes: string): void {
  writable(memory, address, length);
  if (bytes.length !== length) mismatch(bytes.length, length);
  for (let index = 0; index < length; index++) memory[address + index] = bytes.charCodeAt(index);
}

/** An assignment of one place to another: the target gets what the source held before. */
export function copy(memory: Memory, target: number, length: number, source: number, sourceLength: number): void {
  readable(memory, source, sourceLength);
  writable(memory, target, length);
  if (sourceLength !== length) mismatch(sourceLength, length);
  if (length > 24 || (source < target && target < source + length)) memory.copyWithin(target, source, source + length);
  else for (let index = 0; index < length; index++) memory[target + index] = memory[source + index] as number;
}

/** In a lifted program an assignment may stand for a move byte by byte, which differs if the operands overlap. */
export function copyApart(memory: Memory, target: number, length: number, source: number, sourceLength: number): void {
  if (source < target && target < source + length)
    throw new ToolFailure("the target of an assignment begins inside its source, which was assumed never to happen");
  copy(memory, target, length, source, sourceLength);
}

export function inPlace(
  run: LibraryProcedure["run"],
  memory: Memory,
  source: number,
  sourceLength: number,
  target: number,
  length: number,
): void {
  readable(memory, source, sourceLength);
  writable(memory, target, length);
  if (length > 0) run(memory, source, sourceLength, target, length);
}

/** Of one to four bytes. */
export function readSigned(memory: Memory, address: number, length: number): number {
  readable(memory, address, length);
  let value = ((memory[address] as number) << 24) >> 24;
  for (let index = 1; index < length; index++) value = (value << 8) | (memory[address + index] as number);
  return value;
}

/** The low one to four bytes of a word. */
export function writeLow(memory: Memory, address: number, length: number, value: number): void {
  writable(memory, address, length);
  for (let index = 0; index < length; index++) memory[address + index] = value >> (8 * (length - 1 - index));
}

export function readBinary(memory: Memory, address: number, length: number): Integer {
  return viaLibrary("int", read(memory, address, length)) as Integer;
}

export function writeBinary(memory: Memory, address: number, length: number, value: Integer): void {
  const limit = length === 4 ? 0x80000000 : 2 ** (8 * length - 1);
  if (value < -limit || value >= limit) fail(`${value} does not fit in a binary field of ${length} bytes`);
  if (length <= 4) writeLow(memory, address, length, Number(value));
  else write(memory, address, length, viaLibrary("bytes", value, length) as string);
}

/** The library's `dec`, which is left the long numbers and the bad ones. */
export function readPacked(memory: Memory, address: number, length: number): Integer {
  readable(memory, address, length);
  let valid = length > 0 && length <= SAFE_PACKED_BYTES;
  let digits = 0;
  const last = address + length - 1;
  for (let at = address; at < last; at++) {
    const byte = memory[at] as number;
    if (byte > 0x99 || (byte & 15) > 9) valid = false;
    digits = digits * 100 + byte - 6 * (byte >> 4);
  }
  const byte = memory[last] as number;
  const sign = byte & 15;
  if (!valid || byte > 0x9f || sign < 0xa) return viaLibrary("dec", read(memory, address, length)) as Integer;
  digits = digits * 10 + (byte >> 4);
  return sign === 0xb || sign === 0xd ? 0 - digits : digits;
}

/** The library's `packed`, which is left the numbers beyond a word. */
export function writePacked(memory: Memory, address: number, length: number, value: Integer): void {
  if (typeof value !== "number" || Math.abs(value) > 0x7fffffff) {
    write(memory, address, length, viaLibrary("packed", value, length) as string);
    return;
  }
  writable(memory, address, length);
  let rest = Math.abs(value) | 0;
  memory[address + length - 1] = ((rest % 10) << 4) | (value < 0 ? 0xd : 0xc);
  rest = (rest / 10) | 0;
  for (let at = address + length - 2; at >= address; at--) {
    const two = rest % 100;
    memory[at] = two + 6 * ((two / 10) | 0);
    rest = (rest / 100) | 0;
  }
}

/** Negative, zero or positive, as the strings that the two places hold would compare. */
export function compare(memory: Memory, left: number, leftLength: number, right: number, rightLength: number): number {
  readable(memory, left, leftLength);
  readable(memory, right, rightLength);
  for (let index = 0; index < leftLength && index < rightLength; index++) {
    const difference = (memory[left + index] as number) - (memory[right + index] as number);
    if (difference !== 0) return difference;
  }
  return leftLength - rightLength;
}

export function compareWith(memory: Memory, address: number, length: number, bytes: string): number {
  readable(memory, address, length);
  for (let index = 0; index < length && index < bytes.length; index++) {
    const difference = (memory[address + index] as number) - bytes.charCodeAt(index);
    if (difference !== 0) return difference;
  }
  return length - bytes.length;
}
