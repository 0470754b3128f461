/** The shape of the library's tables, which the evaluator, constant folding, C and the prover all read. */
import type { Integer } from "../ast.ts";

/** One character, 0 to 255, for each byte. */
export type Bytes = string;
/** Packed bytes, which are checked when they are read, or an integer. */
export type Decimal = Bytes | Integer;

type Values = { integer: Integer; bytes: Bytes; decimal: Decimal; truth: boolean };
export type ValueType = "integer" | "bytes" | "decimal";

type Facts = Readonly<{
  /** The abend codes that it may raise, and "failure" if it may stop the run with a `ToolFailure`. */
  traps?: readonly string[];
  /** The least and greatest integer result. */
  range?: readonly [Integer, Integer];
  /** Its result stands for a value that nobody may rely on, so a call must not be folded to a constant. */
  symbolic?: boolean;
}>;

/** A pure function (`!XF`); or a test (`!XC`), if its result is "truth". */
export type LibraryFunction = Facts &
  Readonly<{
    parameters: readonly ValueType[];
    result: ValueType | "truth";
    run: (...args: Decimal[]) => Decimal | boolean;
    doc: string;
  }>;

/** `!P name(source VAR target)`: works on storage byte by byte, so that it matters how the operands overlap. */
export type LibraryProcedure = Readonly<{
  /** The caller has checked that both operands lie in `storage`. */
  run: (storage: Uint8Array, source: number, sourceLength: number, target: number, targetLength: number) => void;
  /** The target's new value where the operands do not overlap. With no `name`, it is the source itself. */
  twin: Readonly<{ name?: string; args: readonly ("source" | "target" | "targetLength")[] }>;
  doc: string;
}>;

export const WORD: Facts = { range: [-(2 ** 31), 2 ** 31 - 1] };

/** Makes a table entry, and has the compiler check `run` against the types that the entry declares. */
export function define<const Parameters extends readonly ValueType[], Result extends keyof Values>(
  parameters: Parameters,
  result: Result,
  run: (...args: { -readonly [Index in keyof Parameters]: Values[Parameters[Index]] }) => Values[Result],
  doc: string,
  facts: Facts = {},
): LibraryFunction {
  return { parameters, result, run: run as unknown as LibraryFunction["run"], doc, ...facts };
}
