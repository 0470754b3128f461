/** The shape of a row in the instruction table, which the assembler, the emulator and the translator all read. */

/** A run of bits in an instruction, counted from the left. */
export type Bits = Readonly<{ start: number; width: number }>;

/** How an operand is written, and where it goes. `name` is what the row's meaning calls it. */
export type OperandSlot = Readonly<
  { name: string; optional?: boolean } & (
    | { kind: "register" | "mask"; bits: Bits; high?: Bits } // `high` is the fifth bit of a vector register
    | { kind: "immediate"; bits: Bits; signed: boolean }
    | { kind: "relative"; bits: Bits } // in halfwords from the instruction
    | {
        kind: "storage"; // D(B), D(X,B) or D(L,B)
        base: Bits;
        displacement: Bits;
        /** The signed high byte of a long displacement. */
        high?: Bits;
        index?: Bits;
        /** The fifth bit of an index that is a vector register. */
        indexHigh?: Bits;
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
  /** For an extended mnemonic, the mnemonic of the row that its bytes decode to. */
  extends?: string;
  /** What it does. A row with no meaning is opaque, unless its `control` is "execute" or "supervisor". */
  meaning?: Meaning;
  /** How it may take control away from the next instruction. A "link" is a branch that saves a return address. */
  control?: "branch" | "link" | "execute" | "supervisor";
  /** What must be taken on trust for the meaning to hold in a lifted program. */
  assumption?: Readonly<{ code: string; message: string }>;
  setsProgramMask?: boolean;
}>;

/**
 * WSL text, in the notation of docs/instructions.md. Where its shape depends on register numbers or masks, it is
 * a function of them; `number("B2")` is the base register of S2.
 */
export type Meaning = string | ((number: (name: string) => number) => string);
