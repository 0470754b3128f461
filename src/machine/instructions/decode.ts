/** From an instruction's bytes to its row and operands, and back. */
import type { Bits, Instruction, OperandSlot } from "../instruction.ts";
import { instructionLength, readBits, writeBits } from "./row.ts";
import { instructionAt } from "./table.ts";

/** A base or index of 0 is no register. `length` is the real length, one more than its field holds. */
export type StorageFields = Readonly<{ base: number; index: number; displacement: number; length?: number }>;

/** Operands go by their slots' names. A relative operand is a distance in bytes from the instruction. */
export type Fields = Readonly<Record<string, number | StorageFields>>;

export type Decoded = Readonly<{ instruction: Instruction; length: number; operands: Fields }>;

/** Gives the base row, never an extended mnemonic; or nothing, if the bytes are no instruction or are cut short. */
export function decode(bytes: ArrayLike<number>, offset: number): Decoded | undefined {
  const length = instructionLength(bytes[offset] ?? 0);
  const instruction = offset >= 0 && offset + length <= bytes.length ? instructionAt(bytes, offset) : undefined;
  if (!instruction) return undefined;
  const operands: Record<string, number | StorageFields> = {};
  for (const slot of instruction.operands) operands[slot.name] = readOperand(bytes, offset, slot);
  return { instruction, length, operands };
}

function readOperand(bytes: ArrayLike<number>, offset: number, slot: OperandSlot): number | StorageFields {
  const read = (bits: Bits | undefined) => (bits ? readBits(bytes, offset, bits) : 0);
  const signed = (bits: Bits) => (read(bits) << (32 - bits.width)) >> (32 - bits.width);
  switch (slot.kind) {
    case "immediate":
      return slot.signed ? signed(slot.bits) : read(slot.bits);
    case "relative":
      return 2 * signed(slot.bits);
    case "storage": {
      const base = read(slot.base);
      const index = read(slot.index) + 16 * read(slot.indexHigh);
      const displacement = read(slot.displacement) + (slot.high ? 4096 * signed(slot.high) : 0);
      return slot.length ? { base, index, displacement, length: read(slot.length) + 1 } : { base, index, displacement };
    }
    default:
      return read(slot.bits) + 16 * read(slot.high);
  }
}

/** The inverse of `decode`. It does not check ranges; an operand that is not given is zero. */
export function encode(instruction: Instruction, operands: Fields): number[] {
  const bytes = [...instruction.template];
  const write = (bits: Bits | undefined, value: number) => bits && writeBits(bytes, bits, value);
  for (const slot of instruction.operands) {
    const value = operands[slot.name];
    if (slot.kind === "storage" && typeof value === "object") {
      write(slot.base, value.base);
      write(slot.index, value.index);
      write(slot.indexHigh, value.index >> 4);
      write(slot.displacement, value.displacement);
      write(slot.high, value.displacement >> 12);
      write(slot.length, (value.length ?? 1) - 1);
    } else if (slot.kind !== "storage" && typeof value === "number") {
      write(slot.bits, slot.kind === "relative" ? value / 2 : value);
      if ("high" in slot) write(slot.high, value >> 4);
    }
  }
  return bytes;
}
