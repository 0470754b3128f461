/** The address space of a run: what lies where, and the storage that programs obtain. */
import { Abend } from "../../wsl/library/errors.ts";

export const STORAGE_SIZE = 1 << 24;

/** The system's own areas. X'1000' to X'2FFF' is left free, for stores through undefined registers. */
export const AREA = {
  /** Branching here returns to the system. */
  returnAddress: 0x3000,
  /** Each name that no module defines gets an address here, so that calling it can be reported by name. */
  missingEntries: 0x4000,
  saveAreas: 0x10000,
  parm: 0x20000,
  modules: 0x30000,
} as const;

export const PAGE = 4096;
export const DOUBLEWORD = 8;

export const roundUp = (value: number, boundary: number): number => Math.ceil(value / boundary) * boundary;

/** All storage is below 16 MiB, so the high byte of an address never matters to a service. */
export const address24 = (value: number): number => value & (STORAGE_SIZE - 1);

export class Memory {
  readonly bytes = new Uint8Array(STORAGE_SIZE);

  view(address: number, length: number): DataView {
    if (address + length > STORAGE_SIZE)
      throw new Abend("S0C4", "a system service was given an address beyond storage");
    return new DataView(this.bytes.buffer, address, length);
  }

  read(address: number, length: number): string {
    return String.fromCharCode(...this.bytes.subarray(address, address + length));
  }

  write(address: number, bytes: string): void {
    for (let i = 0; i < bytes.length; i++) this.bytes[address + i] = bytes.charCodeAt(i);
  }
}

type Gap = { start: number; end: number };

/** Hands out zeroed storage, lowest address first, so that every level of a program gets the same addresses. */
export class Heap {
  /** The first address past all that has ever been obtained. */
  highest: number;
  private readonly memory: Memory;
  private readonly start: number;
  /** The free storage, in order. No two gaps touch. */
  private readonly gaps: Gap[];

  constructor(memory: Memory, start: number) {
    this.memory = memory;
    this.start = this.highest = start;
    this.gaps = [{ start, end: STORAGE_SIZE }];
  }

  /** Undefined if there is no room. */
  obtain(length: number, boundary: number = DOUBLEWORD): number | undefined {
    const size = roundUp(length, DOUBLEWORD);
    const index = this.gaps.findIndex(({ start, end }) => roundUp(start, boundary) + size <= end);
    const gap = this.gaps[index];
    if (!gap) return undefined;
    const address = roundUp(gap.start, boundary);
    const left = [
      { start: gap.start, end: address },
      { start: address + size, end: gap.end },
    ];
    if (size > 0) this.gaps.splice(index, 1, ...left.filter(({ start, end }) => start < end));
    this.memory.bytes.fill(0, address, address + size);
    this.highest = Math.max(this.highest, address + size);
    return address;
  }

  /** Any part of an obtained area may be released. False if some of it was not obtained. */
  release(address: number, length: number): boolean {
    const freed = { start: address, end: address + roundUp(length, DOUBLEWORD) };
    if (address % DOUBLEWORD !== 0 || address < this.start || freed.end > STORAGE_SIZE || length < 0) return false;
    if (length === 0) return true;
    const found = this.gaps.findIndex(({ end }) => end > address);
    let index = found < 0 ? this.gaps.length : found;
    const [before, after] = [this.gaps[index - 1], this.gaps[index]];
    if (after && after.start < freed.end) return false;
    if (after?.start === freed.end) freed.end = this.gaps.splice(index, 1)[0]?.end ?? freed.end;
    if (before?.end === address) freed.start = this.gaps.splice(--index, 1)[0]?.start ?? address;
    this.gaps.splice(index, 0, freed);
    return true;
  }
}
