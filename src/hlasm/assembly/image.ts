/** The object bytes that the second pass writes, with their relocations and their ties to other modules. */

import { roundUp } from "../../machine/system/memory.ts";
import type { Relocation } from "../../wsl/layout.ts";
import type { Section } from "./sections.ts";

export class Image {
  readonly bytes: Uint8Array;
  readonly relocations: Relocation[] = [];
  /** The dummy sections that Q-type constants name, at the offsets that the binder would give them. */
  private readonly pseudoRegisters = new Map<Section, number>();
  pseudoRegisterLength = 0;

  constructor(length: number) {
    this.bytes = new Uint8Array(length);
  }

  /** Writes the low `width` bits of a value, at an offset counted in bits. */
  writeBits(start: number, width: number, value: bigint): void {
    const end = start + width;
    const first = Math.floor(start / 8);
    const last = Math.ceil(end / 8) - 1;
    const kept = (this.bytes[first] ?? 0) & (0xff00 >> (start % 8));
    const digits = (BigInt.asUintN(width, value) << BigInt(8 * last + 8 - end)).toString(16);
    const hex = digits.padStart(2 * (last - first + 1), "0");
    for (let at = first; at <= last; at++)
      this.bytes[at] = Number.parseInt(hex.slice(2 * (at - first), 2 * (at - first + 1)), 16);
    this.bytes[first] = (this.bytes[first] ?? 0) | kept;
  }

  /** The same for a 32-bit number, which nearly always fills whole bytes. */
  writeNumber(start: number, width: number, value: number): void {
    if (start % 8 !== 0 || width % 8 !== 0 || width > 32) this.writeBits(start, width, BigInt(value));
    else for (let shift = width - 8, at = start / 8; shift >= 0; shift -= 8) this.bytes[at++] = value >> shift;
  }

  /** Fills up to `end` with copies of the `length` bytes at `start`. */
  repeat(start: number, length: number, end: number): void {
    for (let done = length; done > 0 && start + done < end; done *= 2)
      this.bytes.copyWithin(start + done, start, Math.min(start + done, end - done));
  }

  pseudoRegister(section: Section): number {
    const offset = this.pseudoRegisters.get(section) ?? roundUp(this.pseudoRegisterLength, section.length < 8 ? 4 : 8);
    this.pseudoRegisters.set(section, offset);
    this.pseudoRegisterLength = Math.max(this.pseudoRegisterLength, offset + section.length);
    return offset;
  }
}
