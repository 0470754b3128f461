/** Takes a file apart: drops the JCL around its source, and separates the members of an IEBUPDTE or SMP deck. */
import { InputError } from "../../wsl/note.ts";
import { assembliesOf, isListing } from "../listing/rows.ts";
import { statementsOfListing } from "../listing/statements.ts";
import { readStatements, type Written } from "./cards.ts";
import { splitLines } from "./decode.ts";
import type { MacroLibrary, Source } from "./statement.ts";

/** A run of cards between control statements. `member` is the name that a deck gives it. */
export type Part = Readonly<{ member: string | undefined; statements: readonly Written[] }>;

const CONTROL = /^(\/\/|\.\/|><|\+\+ ?[A-Z]|\$(JOB|ENTRY|STOP)\b(?! +[A-Z]+( |$)))/i;
const MEMBER = /^(?:\.\/|><)\S* +(?:ADD|REPL|CHANGE) .*?NAME=([\w$#@]+)|^\+\+ ?(?:MAC|SRC) *\( *([\w$#@]+)/i;

const MAX_LINES = 1_000_000;

/** Counts without splitting, which could take more memory than there is. */
function hasMoreLinesThan(most: number, text: string): boolean {
  if (text.length <= most) return false;
  const ends = text.includes("\n") ? /\n/g : /[\r\u0085]/g;
  for (let count = 0; ends.test(text); ) if (++count > most) return true;
  return false;
}

export function partsOf({ file, text }: Source, asListed = false): Part[] {
  if (hasMoreLinesThan(MAX_LINES, text)) throw new InputError(`${file} is longer than the limit of ${MAX_LINES} lines`);
  const lines = splitLines(text);
  if (!isListing(lines)) return partsOfDeck(withoutLineNumbers(lines), file);
  return assembliesOf(lines).map((rows) => ({
    member: undefined,
    statements: statementsOfListing(rows, file, asListed),
  }));
}

/** The named members of an IEBUPDTE or SMP deck. Each keeps its line numbers in the deck. */
export function deckLibrary(source: Source): MacroLibrary {
  const parts = partsOf(source);
  if (parts.every(({ member }) => member === undefined))
    throw new InputError(`the macro library ${source.file} is neither a folder nor a deck with ./ ADD statements`);
  return {
    find(name) {
      const statements = parts.findLast(({ member }) => member === name)?.statements;
      if (!statements) return undefined;
      const before = "\n".repeat((statements[0]?.line ?? 1) - 1);
      return { file: source.file, text: before + statements.flatMap(({ cards }) => cards).join("\n") };
    },
  };
}

function partsOfDeck(lines: readonly string[], file: string): Part[] {
  const parts: Part[] = [];
  let start = 0;
  let member: string | undefined;
  // "/*" also opens the PL/S comments of bilingual macros, so it ends a part only in a job with no other delimiter.
  let delimiter: string | undefined;

  function endPart(end: number): void {
    if (end > start) parts.push({ member, statements: readStatements(lines.slice(start, end), file, start + 1) });
    if (end > start) member = undefined;
    start = end + 1;
  }

  const isDeck = CONTROL.test(lines.find((line) => /^(?!\*).*\S/.test(line)) ?? "");
  for (const [index, line] of isDeck ? lines.entries() : []) {
    if (!CONTROL.test(line) && !(delimiter && line.startsWith(delimiter))) continue;
    endPart(index);
    const named = MEMBER.exec(line);
    if (named) member = (named[1] ?? named[2])?.toUpperCase();
    const chosen = /^\/\/.*[ ,]DLM='?(..)/i.exec(line)?.[1];
    if (chosen) delimiter = chosen;
    else if (delimiter ? line.startsWith(delimiter) : line.startsWith("//")) delimiter = "/*";
  }
  endPart(lines.length);
  return parts;
}

/** An editor numbers the lines of a variable-length data set on the left. */
function withoutLineNumbers(lines: string[]): string[] {
  const width = [8, 6].find((digits) => {
    const numbered = new RegExp(`^(\\d{${digits}}|\\s*$)`);
    return lines.every((line) => numbered.test(line));
  });
  return width ? lines.map((line) => line.slice(width)) : lines;
}
