/** The instruction table, as the assembler, the emulator and the translator use it. */
export type { Setting } from "./bindings.ts";
export { type Decoded, decode, encode, type Fields, type StorageFields } from "./decode.ts";
export { meaningOf } from "./meaning.ts";
export {
  executed,
  type Field,
  isStorage,
  type Operands,
  type Operation,
  operandAddress,
  type StorageOperand,
} from "./operands.ts";
export { instructionLength } from "./row.ts";
export { STACK_VARIABLES } from "./rows/linkage.ts";
export { findInstruction, instructions } from "./table.ts";
