/** The shape of a macro that is written in TypeScript. */
import type { Attributes } from "../source/statement.ts";

export type MacroCall = Readonly<{
  /** The name and the label are in upper case. */
  name: string;
  label: string;
  /** As written; an omitted one is "". `sublist` takes one apart. */
  positional: readonly string[];
  /** By upper-case keyword, without the equals sign. */
  keywords: ReadonlyMap<string, string>;
  /** &SYSNDX: four digits or more, different for each call, for making labels. */
  index: string;
  /** Looks ahead in the source if the symbol is not yet defined. */
  attributes(symbol: string): Attributes | undefined;
  /** The keywords of the built-in call that has this label, whether it is past or still to come in open code. */
  keywordsAt(label: string): ReadonlyMap<string, string> | undefined;
  /** The label of the latest built-in call of this macro. */
  latestLabel(macro: string): string | undefined;
}>;

/** A generated statement. It may call another macro. Nothing in it is substituted, and it may be of any length. */
export type Generated = readonly [label: string, operation: string, operands: string];

/** Gives undefined for a form that it does not know; the call then goes to the library, or is unknown. */
export type BuiltInMacro = (call: MacroCall) => readonly Generated[] | undefined;
