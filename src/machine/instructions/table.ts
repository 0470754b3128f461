/** The one table of instructions, gathered from its families, and the two ways of looking in it. */
import type { Instruction } from "../instruction.ts";
import { extendedMnemonics } from "./extended.ts";
import { opcodeExtension, readBits } from "./row.ts";
import { arithmeticRows } from "./rows/arithmetic.ts";
import { assistRows } from "./rows/assist.ts";
import { branchRows } from "./rows/branch.ts";
import { characterRows } from "./rows/character.ts";
import { compareRows } from "./rows/compare.ts";
import { decimalRows } from "./rows/decimal.ts";
import { linkageRows } from "./rows/linkage.ts";
import { loadStoreRows } from "./rows/load-store.ts";
import { logicalRows } from "./rows/logical.ts";
import { opaqueRows } from "./rows/opaque.ts";
import { shiftRows } from "./rows/shift.ts";

const baseRows = [
  loadStoreRows,
  arithmeticRows,
  compareRows,
  logicalRows,
  shiftRows,
  branchRows,
  linkageRows,
  characterRows,
  decimalRows,
  assistRows,
  opaqueRows,
].flat();

/** Every row, extended mnemonics last. */
export const instructions: readonly Instruction[] = [...baseRows, ...extendedMnemonics(baseRows)];

const EXTENSIONS = Array.from({ length: 256 }, (_, firstByte) => opcodeExtension(firstByte));

function opcodeAt(bytes: ArrayLike<number>, offset: number): number {
  const first = bytes[offset] as number;
  const extension = EXTENSIONS[first];
  return first * 256 + (extension ? readBits(bytes, offset, extension) : 0);
}

const byMnemonic = new Map(instructions.map((instruction) => [instruction.mnemonic, instruction]));
// Where rows share an operation code, the earliest wins.
const byOpcode = new Map(baseRows.toReversed().map((instruction) => [opcodeAt(instruction.template, 0), instruction]));

/** `mnemonic` is in capitals. */
export const findInstruction = (mnemonic: string): Instruction | undefined => byMnemonic.get(mnemonic);

export const instructionAt = (bytes: ArrayLike<number>, offset: number): Instruction | undefined =>
  byOpcode.get(opcodeAt(bytes, offset));
