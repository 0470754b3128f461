/** A level as text, with the assembler lines that each of its rows stands for. Rows count from 0. */
import type { Block, Origin } from "../../wsl/ast.ts";
import { type PrintedLine, printLines } from "../../wsl/printer.ts";

export type Language = "assembler" | "wsl" | "c";

export type Listing = Readonly<{
  language: Language;
  rows: readonly Pick<PrintedLine, "text" | "origin">[];
  /** What the margin shows, if not the row's number from 1. */
  numberOf?: (row: number) => string;
}>;

export const wslListing = (program: Block): Listing => ({ language: "wsl", rows: printLines(program) });

export const textListing = (language: Language, text: string, originOf: (row: number) => Origin): Listing => ({
  language,
  rows: text.split("\n").map((line, row) => ({ text: line, origin: originOf(row) })),
});

export const meets = (origin: Origin, lines: ReadonlySet<number>): boolean => origin.some((line) => lines.has(line));

export const counterparts = ({ rows }: Listing, lines: ReadonlySet<number>): number[] =>
  rows.flatMap(({ origin }, row) => (meets(origin, lines) ? [row] : []));

/** "line 7", or "lines 7–12" from the first to the last. */
export function lineSpan(lines: Iterable<number>): string {
  const sorted = [...lines].sort((a, b) => a - b);
  if (sorted.length === 0) return "";
  return sorted[0] === sorted.at(-1) ? `line ${sorted[0]}` : `lines ${sorted[0]}–${sorted.at(-1)}`;
}
