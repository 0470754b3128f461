/** What the system needs of a module in order to run it. Each kind of program (machine code, WSL, ...) provides this. */
import type { Environment, Externals } from "../../wsl/evaluator/environment.ts";
import type { Entry, FileBinding, Relocation } from "../../wsl/layout.ts";
import type { System } from "./system.ts";

export type Program = Readonly<{
  /** The file that it came from, for messages. */
  file: string;
  amode: 24 | 31;
  codePage: string;
  /** The object bytes, as if loaded at address 0. */
  image: Uint8Array;
  relocations: readonly Relocation[];
  entries: readonly Entry[];
  files: readonly FileBinding[];
  /** Only machine code has this. The emulator passes straight from one such module to another. */
  machineCode?: MachineCode;
  /** Called when the module is first entered, and again, with the same context, if it is loaded afresh. */
  start(context: Context): Routine;
}>;

export type MachineCode = Readonly<{
  /** By offset, the places that must not be run. */
  stops: ReadonlyMap<number, Readonly<{ line: number; reason: string }>>;
  /** The source line of the statement that holds an offset. */
  lineAt(offset: number): number | undefined;
}>;

export type Context = Readonly<{
  system: System;
  /** Where the image has been loaded. */
  address: number;
  /** The system services, as this module sees them. */
  externals: Externals;
  budget: Environment["budget"];
}>;

/** Runs the module from an address within it, with R0 to R15 as given, until it returns to the address in R14. */
export type Routine = (address: number, registers: Int32Array) => Results;

export type Results = Readonly<{ r0: number; r1: number; r15: number }>;
