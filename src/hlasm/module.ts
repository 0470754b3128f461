/** What reading yields, from source and from listings alike. */
import type { Entry, Relocation } from "../wsl/layout.ts";

/** One assembly. Its control sections lie one after another in a single image, each on a doubleword boundary. */
export type Module = Readonly<{
  /** The first named control section. */
  name: string;
  amode: 24 | 31;
  codePage: string;
  /** The object bytes, as if loaded at address 0. */
  image: Uint8Array;
  relocations: readonly Relocation[];
  /** The main entry first, then the other sections and ENTRY names. */
  entries: readonly Entry[];
  sections: readonly Section[];
  symbols: ReadonlyMap<string, SymbolInfo>;
  /** In source order, with macros expanded. */
  statements: readonly Statement[];
  diagnostics: readonly Diagnostic[];
  /** Macros and COPY members that were wanted and not found, with the number of uses. */
  missing: ReadonlyMap<string, number>;
}>;

export type Section = Readonly<{
  /** "" for private code and for an unnamed DSECT. */
  name: string;
  dummy: boolean;
  offset: number;
  length: number;
  line: number;
  /** In a dummy section: an opaque statement of unknown length lies here, so later offsets may be too low. */
  untrustedFrom?: number;
}>;

/** An offset in the image; or, with `dsect`, an offset in that dummy section. */
export type Location = Readonly<{ offset: number; dsect?: string }>;

export type SymbolInfo = Readonly<{
  name: string;
  value: Readonly<
    { kind: "absolute"; value: number } | ({ kind: "location" } & Location) | { kind: "external" | "unknown" }
  >;
  /** The length and type attributes. */
  length: number;
  type: string;
  line: number;
  /** Whether EQU defined it, and whether that EQU gave it a length of its own. */
  equated?: "plain" | "sized";
}>;

type Common = Readonly<{
  /** The line of the user's file; for generated statements, that of the outermost macro call or COPY. */
  line: number;
  label: string;
  operation: string;
  operandText: string;
  /** The author's remark. A macro call's remark is carried by the first statement that it generates. */
  remark: string;
  /** The outermost macro that generated it, and whether a built-in macro did so directly. */
  macro?: string;
  builtIn?: boolean;
}>;

type Located = Common & Readonly<{ at: Location; length: number }>;

export type Statement =
  /** Always in the image: an instruction in a DSECT is data. */
  | (Located & Readonly<{ kind: "instruction"; operands: readonly Operand[] }>)
  /** `unresolved` names an undefined symbol in its value: its bytes are then zero, and mean nothing. */
  | (Located &
      Readonly<{ kind: "data"; reserved: boolean; literal: boolean; items: readonly DataItem[]; unresolved?: string }>)
  /**
   * What could not be assembled. It holds its place with zero bytes (none in a DSECT), which stop the emulator.
   * `mentions` are the defined symbols in its operands. `amongData` says that no code runs into it or out of it,
   * so that it is storage or a mapping, unless something branches to it.
   */
  | (Located & Readonly<{ kind: "opaque"; reason: string; mentions: readonly string[]; amongData: boolean }>)
  | Readonly<{ kind: "comment"; line: number; text: string }>
  | (Common & Readonly<{ kind: "directive"; at: Location }>);

/** What the source says of an operand, beyond what its bytes do. They come in the order written. */
export type Operand = Readonly<{
  text: string;
  /** The symbols in its value or address, leftmost first; not those in its length or registers. */
  symbols: readonly string[];
  /** What it addresses, if the address was implicit (resolved by USING) or relative. */
  target?: Location;
  /** The USING that resolved it: the register was declared to hold the address of `base`. */
  using?: Readonly<{ register: number; base: Location }>;
  literal?: boolean;
  /** Why its bytes mean nothing: an undefined symbol, or an address that no USING covers (then see `target`). */
  unresolved?: Readonly<{ symbol: string; addend: number } | { unaddressable: true }>;
}>;

/** One operand of DC or DS: `count` elements of `length` bytes, at an offset like `at`. A count of 0 names what follows. */
export type DataItem = Readonly<{ type: string; offset: number; length: number; count: number; scale?: number }>;

export type Diagnostic = Readonly<{
  severity: "warning" | "error";
  code: string;
  message: string;
  file: string;
  line: number;
  /** The statement at fault, and the column in it, from 1. */
  text: string;
  column: number;
  /** The macro calls that led there, innermost first. */
  calls: readonly Readonly<{ macro: string; file: string; line: number }>[];
}>;
