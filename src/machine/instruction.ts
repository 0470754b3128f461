/** The shape of a row in the instruction table, which the assembler, the emulator and the translator all read. */

/** A run of bits in an instruction, counted from the left. */
export type Bits = Readonly<{ start: number; width: number }>;

/** How an operand is written, and where it goes. `name` is what the row's meaning calls it. */
export type OperandSlot = Readonly<
  { name: string; optional?: boolean } & (
    | { kind: "register" | "mask"; bits: Bits }
    | { kind: "immediate"; bits: Bits; signed: boolean }
    | { kind: "relative"; bits: Bits } // in halfwords from the instruction
    | {
        kind: "storage"; // D(B), D(X,B) or D(L,B)
        base: Bits;
        displacement: Bits;
        /** The signed high byte of a long displacement. */
        high?: Bits;
        index?: Bits;
        /** Holds the length less one. */
        length?: Bits;
      }
  )
>;

export type Instruction = Readonly<{
  mnemonic: string;
  /** Its bytes with every operand zero: the operation code, and the fixed mask of an extended mnemonic. */
  template: readonly number[];
  operands: readonly OperandSlot[];
}>;
