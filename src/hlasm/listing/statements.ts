/** Recovers a program's statements from its listing, each macro call with the statements that it generated. */
import { findInstruction } from "../../machine/instructions/table.ts";
import { readStatements, UNLISTED, type Written } from "../source/cards.ts";
import { type Listed, withServiceCalls } from "./inner-services.ts";
import { type Row, rowsOf } from "./rows.ts";

/** The listing already shows what these did. */
const SPENT = new Set("AIF AIFB AGO AGOB ACTR AINSERT AREAD MNOTE ICTL".split(" "));
/** These show a location that does not follow from the statement before. */
const MOVES_LOCATION = new Set("START CSECT RSECT DSECT COM LOCTR ORG EQU USING END".split(" "));

/** `asListed` keeps the code of system macros that other macros called, instead of calling the built-in ones. */
export function statementsOfListing(lines: readonly string[], file: string, asListed: boolean): Written[] {
  const listed = rowsOf(lines).flatMap((row) =>
    readStatements(row.cards, file, row.line)
      .slice(0, 1)
      .map((written) => ({ row, written })),
  );
  const statements: Written[] = [];
  let depth = 0;
  for (const [{ row, written }, generated, next] of groups([...withGaps(listed)])) {
    if (written.operation === "MACRO") depth++;
    // Generated statements are numbered even when they are not printed.
    const hidden = generated.length === 0 && next !== undefined && next.number > row.number + 1;
    if (depth > 0) statements.push(written);
    else if (generated.length > 0) statements.push(...withExpansion(row, written, generated, asListed));
    else if (isSource({ row, written }) && (written.operation !== "COPY" || hidden)) statements.push(written);
    if (written.operation === "MEND" && depth > 0) depth--;
  }
  return statements;
}

/** Each statement of open code, the generated ones after it, and the row after those. */
function* groups(listed: readonly Listed[]): Generator<[Listed, Listed[], Row | undefined]> {
  for (const [index, first] of listed.entries()) {
    if (first.row.flag === "+" && index > 0) continue;
    let end = index + 1;
    while (listed[end]?.row.flag === "+") end++;
    yield [first, listed.slice(index + 1, end), listed[end]?.row];
  }
}

/** A literal pool, the cards of AREAD and the text of an MNOTE are numbered too. */
function isSource({ row, written }: Listed): boolean {
  if (row.flag === "-" || SPENT.has(written.operation)) return false;
  return !/^\s*(=|(\d+|\*),)/.test(row.cards[0] ?? "") || (written.kind === "comment" && row.flag !== "+");
}

function withExpansion(row: Row, written: Written, generated: readonly Listed[], asListed: boolean): Written[] {
  const shown = generated.filter((one) => one.written.kind === "statement" && isSource(one));
  const expansion = asListed ? shown.map((one) => one.written) : withServiceCalls(shown);
  const isPool = written.operation === "LTORG" || written.operation === "END";
  // Generated statements follow something other than their call when that was not printed.
  if (isPool || written.kind !== "statement" || row.code !== "") return [written, ...expansion];
  if (written.operation === "COPY" || written.operation.includes("&")) return expansion;
  return [{ ...written, expansion }];
}

/** Marks each place where the location counter shows that PRINT OFF has hidden code after an instruction. */
function* withGaps(listed: readonly Listed[]): Generator<Listed> {
  let expected: number | undefined;
  for (const one of listed) {
    const { row, written } = one;
    const isInstruction = findInstruction(written.operation) !== undefined && row.code !== "";
    const slack = isInstruction ? 0 : 7;
    const counts = row.location !== undefined && !MOVES_LOCATION.has(written.operation);
    if (counts && expected !== undefined && (row.location ?? 0) > expected + slack)
      yield { row: { ...row, code: "" }, written: { ...written, label: "", operation: UNLISTED, operands: "" } };
    if (written.kind === "statement" && !/^(PRINT|PUSH|POP|SPACE|EJECT|TITLE|EQU|USING|DROP)$/.test(written.operation))
      expected = isInstruction && row.location !== undefined ? row.location + row.code.length / 2 : undefined;
    yield one;
  }
}
