/** Operands as `meaningOf` takes them: as decoded, except that any number may be an expression. */
import type { Expr } from "../../wsl/ast.ts";
import { number, variable } from "../../wsl/build.ts";
import type { Bits, Instruction } from "../instruction.ts";
import type { Decoded } from "./decode.ts";
import { arithmetic, libraryCall, sum } from "./fold.ts";
import { opcodeExtension } from "./row.ts";

export type Field = number | Expr;

export type StorageOperand = Readonly<{
  base: Field;
  index: Field;
  displacement: Field;
  length?: Field;
  /** Stands for base, index and displacement together. */
  address?: Expr;
  /** The caller's own place, or value, for the bytes at a constant offset in the operand. */
  place?: (offset: number, length: Expr) => Expr | undefined;
}>;

/** A relative operand is a distance in bytes from the instruction; or, as an expression, the target's address. */
export type Operands = Readonly<Record<string, Field | StorageOperand>>;

export type Operation = Readonly<{ instruction: Instruction; operands: Operands }>;

export const isStorage = (operand: Field | StorageOperand | undefined): operand is StorageOperand =>
  typeof operand === "object" && "displacement" in operand;

export const asExpr = (field: Field): Expr => (typeof field === "number" ? number(field) : field);

/** The address, not yet masked by the addressing mode. */
export function operandAddress({ base, index, displacement, address }: StorageOperand): Expr {
  if (address) return address;
  if (typeof base !== "number" || typeof index !== "number") throw new Error("an address needs fixed registers");
  const registers = [base, index].filter((register) => register !== 0).map((register) => variable(`r${register}`));
  return sum([...registers, asExpr(displacement)]);
}

/**
 * What EX runs: its target, with `byte` (0 to 255) ORed into the second byte. Gives nothing if that byte is part of
 * the operation code, since the target may then be any of several instructions.
 */
export function executed(target: Decoded, byte: Expr): Operation | undefined {
  const { instruction } = target;
  if ((opcodeExtension(instruction.template[0] ?? 0)?.start ?? 16) < 16) return undefined;

  function modified(bits: Bits | undefined, value: number): Field {
    if (!bits || bits.start >= 16) return value;
    const part = bits.width === 8 ? byte : arithmetic(bits.start === 8 ? "DIV" : "MOD", byte, number(16));
    return libraryCall("bit_or", [part, number(value & 255)]);
  }

  const operands: Record<string, Field | StorageOperand> = { ...target.operands };
  for (const slot of instruction.operands) {
    const value = target.operands[slot.name];
    if (slot.kind === "storage" && typeof value === "object") {
      const length = value.length && sum([asExpr(modified(slot.length, value.length - 1)), number(1)]);
      operands[slot.name] = { ...value, index: modified(slot.index, value.index), ...(length && { length }) };
    } else if (slot.kind !== "storage" && typeof value === "number") {
      const field = modified(slot.bits, value);
      const isSignedByte = slot.kind === "immediate" && slot.signed && typeof field !== "number";
      operands[slot.name] = isSignedByte ? libraryCall("int", [libraryCall("bytes", [field, number(1)])]) : field;
    }
  }
  return { instruction, operands };
}
