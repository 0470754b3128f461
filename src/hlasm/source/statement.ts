/** What passes between the macro expander and the assembler behind it. */
import type { Diagnostic } from "../module.ts";

/** A file's text, already decoded from its bytes. */
export type Source = Readonly<{ file: string; text: string }>;

/** Macro calls and COPY statements, innermost first. */
export type Calls = Diagnostic["calls"];

/** A statement with its continuations joined and its variable symbols replaced. */
export type SourceStatement = Readonly<{
  /** In upper case, or "". */
  label: string;
  /** In upper case, after OPSYN. */
  operation: string;
  /** The whole operand field, in the case that it was written in. `splitOperands` takes it apart. */
  operands: string;
  /** A macro call's remark is carried by the first statement that it generates. */
  remark: string;
  /** The line of the user's file; for generated statements, that of the outermost macro call or COPY. */
  line: number;
  /** Where it was written, which may be in a macro definition or a COPY member. `diagnose` reads these three. */
  file: string;
  fileLine: number;
  calls: Calls;
  /** The outermost macro that generated it, and whether a built-in macro did so directly. */
  macro?: string;
  builtIn?: boolean;
  /** On LTORG and END in a listing: the literals of the pool, in the order shown. */
  literalOrder?: readonly string[];
}>;

/** What conditional assembly can ask of an ordinary symbol. `value` is given only if it is absolute and known. */
export type Attributes = Readonly<{ type: string; length: number; scale?: number; integer?: number; value?: number }>;

/** The assembler's first pass over one module. The expander calls it in source order, ending with END if there is one. */
export type Assembler = Readonly<{
  /** Conditional assembly, MACRO, COPY, OPSYN, MNOTE, ICTL, AINSERT, REPRO and the like never get this far. */
  operationKind(operation: string): "instruction" | "directive" | undefined;
  /** Whether the operands can be those of this instruction. If not, a macro of the same name may be meant. */
  fits(operation: string, operands: string): boolean;
  /** Of a symbol that the statements so far have defined. The name is in upper case. */
  attributes(symbol: string): Attributes | undefined;
  /** What a label on this statement would have, for lookahead and literals (as DC). It must change nothing. */
  attributesOf(operation: string, operands: string): Attributes | undefined;

  /** An instruction or a directive. For one that takes no operands, `operands` is the first word of its remark. */
  statement(statement: SourceStatement): void;
  /** A call of a macro that is missing or failed, or EXEC CICS, SQL or DLI. The expander gives no diagnostic for it. */
  unknown(statement: SourceStatement, reason: string): void;
  /** A comment line of the user's file, without its asterisk. */
  comment(line: number, text: string): void;
  /** One use of a macro or COPY member that was not found. */
  missing(member: string): void;
  diagnostic(diagnostic: Diagnostic): void;
}>;

/** Macros and COPY members. Keep one object for a whole run: parsed members are cached against it. */
export type MacroLibrary = Readonly<{
  /** The name is in upper case. */
  find(member: string): Source | undefined;
}>;

export type ExpandOptions = Readonly<{
  library?: MacroLibrary | undefined;
  codePage?: string | undefined;
  /** Lets a library's macro, or the expansion in a listing, win over the built-in macro of the same name. */
  preferLibrary?: boolean | undefined;
  /** The value of &SYSPARM. */
  sysparm?: string | undefined;
  /** Is told every name under which a member of the library could change the result, whether or not there is one. */
  onLookup?: (member: string) => void;
}>;

/** A diagnostic on a statement. `offset` is where in its operand field the fault lies; without it, the operation. */
export function diagnose(
  statement: SourceStatement,
  severity: Diagnostic["severity"],
  code: string,
  message: string,
  offset?: number,
): Diagnostic {
  const { label, operation, operands, file, fileLine, calls } = statement;
  const name = `${label.padEnd(8)} `;
  const head = `${name}${operation.padEnd(5)} `;
  const column = 1 + (offset === undefined ? name.length : head.length + offset);
  return { severity, code, message, file, line: fileLine, text: (head + operands).trimEnd(), column, calls };
}
