/** What the macro expander gives a built-in macro, and what it gets back. */

/** A macro call, after substitution. Operands are as written: sublists keep their parentheses, strings their quotes. */
export type BuiltInCall = Readonly<{
  label: string;
  /** An omitted operand is the empty string. */
  positional: readonly string[];
  /** By name, in capitals. */
  keywords: ReadonlyMap<string, string>;
  /** Different for each call in an assembly, as &SYSNDX is. */
  index: number;
  /** The name of the current control section, as &SYSECT is. */
  section?: string;
}>;

/** An instruction or a directive, never a macro call. It needs no further substitution. */
export type Generated = Readonly<{ label: string; operation: string; operands: string }>;

export type Expansion = Readonly<
  | { kind: "expanded"; statements: readonly Generated[] }
  /** A form that is not modelled. A library's macro may take it; otherwise it is opaque, for this reason. */
  | { kind: "declined"; reason: string }
>;

export type BuiltInMacro = (call: BuiltInCall) => Expansion;
