/** What a host gives to a running WSL program, and the ways in which a run can stop. */
import type { Integer, Origin } from "../ast.ts";
import type { Layout } from "../layout.ts";

/** Values are never changed in place. A set is a sorted list with no repeats. */
export type Value = Integer | string | readonly Value[] | RecordValue | HashTable;

/** A value with named fields, read as `x.f`. */
export type RecordValue = ReadonlyMap<string, Value>;

/** Key and value pairs, under a text that stands for the key. */
export type HashTable = Readonly<{ entries: ReadonlyMap<string, readonly [Value, Value]> }>;

/** A stretch of storage. The address is already masked, and the stretch lies within storage. */
export type Span = Readonly<{ kind: "span"; address: number; length: number }>;

/** A VAR argument that is not in storage. What the procedure leaves in `value` is assigned to it. */
export type Cell = { readonly kind: "cell"; value: Value };

/** `!XF name(...)` gives a value, and `!XC name(...)` a boolean. */
export type ExternalFunction = (...args: Value[]) => Value | boolean;

/** `!P name(args VAR results)` and `!XP name(args)`. A VAR of the whole of `a` is a span over all storage. */
export type ExternalProcedure = (args: readonly Value[], results: readonly (Span | Cell)[]) => void;

/** Looked in before the data library. A name found in neither is an error only when it is reached. */
export type Externals = Readonly<{
  functions?: ReadonlyMap<string, ExternalFunction>;
  procedures?: ReadonlyMap<string, ExternalProcedure>;
}>;

export type Storage = Readonly<{
  /** The array `a`. Using an address beyond it, or storing below 512, is abend S0C4. */
  bytes: Uint8Array;
  amode: 24 | 31;
  /** The bytes of a literal in the code page, one char for each. */
  encode: (text: string) => string;
  /** The names of a lifted program, and the address at which its image has been loaded. */
  module?: Readonly<{ layout: Layout; address: number }>;
}>;

/** Variables that hold signed 32-bit integers, and outlive a run: `names[i]` lives in `values[i]`. */
export type Registers = Readonly<{ names: readonly string[]; values: Int32Array }>;

export type Environment = Readonly<{
  externals?: Externals;
  /** With storage, a variable that has not been set reads as 0. Without, reading it is an error. */
  storage?: Storage;
  registers?: Registers;
  /** Receives what PRINT and PRINFLUSH write, line ends included. */
  write?: (text: string) => void;
  /** Counted down at each turn of a loop and each call; the run stops when it passes 0. Runs may share one. */
  budget?: { steps: number };
  /** Called once for each block of the program as it is compiled. What it returns is called whenever that block runs. */
  probe?: (lines: Origin) => () => void;
}>;

/** A compiled program. It takes the first values of variables, and gives their last values, registers apart. */
export type Runnable = (variables?: ReadonlyMap<string, Value>) => Map<string, Value>;

export type Stop = "abort" | "assertion" | "step-limit" | "error";

/** The program could not go on. Whatever an external throws, an abend included, passes through unchanged. */
export class RunError extends Error {
  readonly stop: Stop;
  /** The first line in the origin of the statement at fault, or 0 if that is not known. */
  line = 0;

  constructor(message: string, stop: Stop = "error") {
    super(message);
    this.stop = stop;
  }
}
