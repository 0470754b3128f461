/** Finds the statements among the pages of a listing by HLASM, the older IBM assemblers, Tachyon or Micro Focus. */
import { expandTabs } from "../source/cards.ts";

/** One numbered statement of a listing. */
export type Row = Readonly<{
  /** The line of the listing file. */
  line: number;
  number: number;
  /** "+" if it was generated, "=" if copied, "-" if a macro read it as data. */
  flag: string;
  cards: string[];
  location: number | undefined;
  /** The object code shown beside it, in hexadecimal. */
  code: string;
  /** The macro that generated it, where the listing says so. */
  macro: string | undefined;
  /** Whether an error message follows it. */
  failed: boolean;
}>;

/** The heading of the source pages, up to the end of the column of statement numbers. */
const HEADING = /^.?\s*(?:[DR]-)?LOC +(?:OBJECT CODE|DATA) +AD+R1 +AD+R2 +(?:STMT|LINE)(?= )/i;
const PAGE = /\bPAGE +\d+\s*$/i;
const ERROR = /^.? *(\*\* *(ASMA|IEV|TXA)\d+[ESCU]|\*\*\* ERROR|-+>AS[1-9]\d\d)\b/;
/** After the carriage control: hexadecimal fields, and the register of a USING. */
const MACHINE_FIELDS = /^.?[ \dA-FR:]*$/;
const LOCATION = /^(?:.? ?([\dA-F]{6})|.?([\dA-F]{8}))(?: (.{1,16})|$)/;

export function isListing(lines: readonly string[]): boolean {
  return lines.some((line) => HEADING.test(line));
}

/** The column, from 0, at which a listing shows its cards; or undefined for text that is no listing. */
export function cardColumnOf(lines: readonly string[]): number | undefined {
  const heading = HEADING.exec(lines.find((line) => HEADING.test(line)) ?? "");
  return heading ? heading[0].length + 1 : undefined;
}

/** The rows of each assembly in the listing. */
export function assembliesOf(lines: readonly string[]): Row[][] {
  const rows = rowsOf(lines);
  const starts = rows.flatMap(({ number }, index) =>
    index === 0 || (number === 1 && rows[index - 1]?.number !== 1) ? [index] : [],
  );
  return starts.map((start, index) => rows.slice(start, starts[index + 1]));
}

function rowsOf(lines: readonly string[]): Row[] {
  const rows: Row[] = [];
  // Unset from the top of each page to its heading, which skips titles, active USINGs and the tables at the end.
  let flagColumn: number | undefined;
  for (const [index, line] of lines.map(expandTabs).entries()) {
    flagColumn = HEADING.exec(line)?.[0].length ?? flagColumn;
    if (flagColumn === undefined) continue;
    const left = line.slice(0, flagColumn).padEnd(flagColumn);
    const card = line.slice(flagColumn + 1, flagColumn + 81);
    const number = / (\d{1,6})$/.exec(left)?.[1] ?? "";
    const flag = line.charAt(flagColumn).trim();
    const last = rows.at(-1);
    const fits = MACHINE_FIELDS.test(left);
    if (last && ERROR.test(line)) rows[rows.length - 1] = { ...last, failed: true };
    else if (!(fits && number) && PAGE.test(line)) flagColumn = undefined;
    else if (fits && !number && isMarked(last?.cards.at(-1)) && card.trim()) last?.cards.push(card);
    else if (fits && (number || flag === "+")) {
      // What a model statement of open code generates has no number of its own, nor has a line that a tool put in.
      const macro = flag === "+" ? /^\d\d-(\S+)/.exec(line.slice(flagColumn + 73))?.[1] : undefined;
      const fields = { ...machineFields(left.slice(0, flagColumn - number.length)), failed: false };
      rows.push({
        line: index + 1,
        number: Number(number) || (last?.number ?? 0),
        flag,
        cards: [card],
        macro,
        ...fields,
      });
    }
  }
  return rows;
}

function isMarked(card = ""): boolean {
  return card.charAt(71).trim() !== "";
}

function machineFields(text: string): Pick<Row, "location" | "code"> {
  const [, short, long, code = ""] = LOCATION.exec(text) ?? [];
  const location = short ?? long;
  // An instruction may be in groups of four digits; what follows them is an address.
  const digits = /^(?:[\dA-F]{4}(?: [\dA-F]{4}(?![\dA-F])){1,2}|(?:[\dA-F]{2})+)/.exec(code)?.[0] ?? "";
  return { location: location ? Number.parseInt(location, 16) : undefined, code: digits.replaceAll(" ", "") };
}
