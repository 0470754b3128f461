/** Recovers a program's statements from its listing, each macro call with the statements that it generated. */
import { findInstruction } from "../../machine/instructions/table.ts";
import { readStatements, UNLISTED, type Written } from "../source/cards.ts";
import { type Listed, withServiceCalls } from "./inner-services.ts";
import type { Row } from "./rows.ts";

/** The listing already shows what these did. */
const SPENT = new Set("AIF AIFB AGO AGOB ACTR AINSERT AREAD MNOTE ICTL".split(" "));
/** These show a location that does not follow from the statement before. */
const MOVES_LOCATION = new Set("START CSECT RSECT DSECT COM LOCTR ORG EQU USING END".split(" "));
const KEEPS_LOCATION = new Set("PRINT PUSH POP SPACE EJECT TITLE EQU USING DROP ANOP".split(" "));

/** `asListed` keeps the code of system macros that other macros called, instead of calling the built-in ones. */
export function statementsOfListing(rows: readonly Row[], file: string, asListed: boolean): Written[] {
  const listed = rows.flatMap((row) =>
    readStatements(row.cards, file, row.line)
      .slice(0, 1)
      .map((written) => ({ row, written })),
  );
  const statements: Written[] = [];
  let depth = 0;
  for (const [first, generated, next] of groups([...withGaps(listed.map(withLiteralOrder))])) {
    const { operation } = first.written;
    if (operation === "MACRO") depth++;
    if (depth > 0) statements.push(first.written);
    else if (generated.length > 0) statements.push(...withExpansion(first, generated, asListed));
    else if (isSource(first)) statements.push(...alone(first, next));
    if (operation === "MEND" && depth > 0) depth--;
  }
  const last = statements.at(-1);
  const ended = listed.some(({ written }) => written.operation === "END");
  return ended || !last ? statements : [...statements, gapAt(last), { ...gapAt(last), operation: "END" }];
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
  if (written.kind !== "statement") return row.flag !== "+" && (written.kind === "comment" || row.code === "");
  return !/^\s*(=|\d+,)/.test(row.cards[0] ?? "");
}

/** Assemblers differ in how they order a pool; following the listing keeps its addresses. */
function withLiteralOrder(one: Listed, index: number, listed: readonly Listed[]): Listed {
  if (one.written.operation !== "LTORG" && one.written.operation !== "END") return one;
  const literalOrder: string[] = [];
  for (let next = index + 1; listed[next]?.row.code; next++) {
    const text = listed[next]?.row.cards.map((card, at) => card.slice(at > 0 ? 15 : 0, 71)).join("") ?? "";
    if (!text.trim().startsWith("=")) break;
    literalOrder.push(text.trim());
  }
  return { ...one, written: { ...one.written, literalOrder } };
}

/** Under PRINT NOGEN or OFF, a call or a COPY has to be expanded again. What it generated is numbered all the same. */
function alone({ row, written }: Listed, next: Row | undefined): Written[] {
  const moves = row.location !== undefined && next?.location !== row.location;
  if (row.code !== "" || next === undefined || next.number > row.number + 1) return [written];
  if (written.operation === "COPY") return [];
  return [moves || row.failed || written.operation === UNLISTED ? written : { ...written, settled: true }];
}

function withExpansion({ row, written }: Listed, generated: readonly Listed[], asListed: boolean): Written[] {
  // With no object code, a line that looks like a call is one whose statements follow, or the text of an MNOTE.
  const shown = generated.filter(isSource).map((one) => {
    const settled = one.row.code === "" && !one.row.failed && one.written.operation !== UNLISTED;
    return { ...one, written: { ...one.written, settled } };
  });
  const expansion = asListed ? shown.map((one) => one.written) : withServiceCalls(shown);
  // Generated statements follow something other than their call when that was not printed.
  if (written.kind !== "statement" || row.code !== "") return [written, ...expansion];
  if (written.operation === "COPY" || written.operation.includes("&")) return expansion;
  // The listing's mapping of a control block is fuller than a built-in one.
  const isMapping = expansion.some(({ operation }) => operation === "DSECT") && !expansion.some(hidesLines);
  return [{ ...written, expansion, settled: asListed || isMapping }];
}

function hidesLines({ operation, operands }: Written): boolean {
  return operation === "PRINT" && /OFF|NOGEN/i.test(operands);
}

function gapAt({ file, line }: Written): Written {
  const fields = { label: "", operation: UNLISTED, operands: "", remark: "" };
  return { kind: "statement", ...fields, file, line, cards: [], warning: undefined };
}

/** Marks each place where the statement numbers and the location counter show that PRINT OFF has hidden code. */
function* withGaps(listed: readonly Listed[]): Generator<Listed> {
  let expected: number | undefined;
  let skipped = false;
  for (const [index, one] of listed.entries()) {
    const { row, written } = one;
    skipped ||= row.number > (listed[index - 1]?.row.number ?? row.number) + 1;
    const alignment = findInstruction(written.operation) ? 2 : 8;
    const counts = skipped && row.location !== undefined && !MOVES_LOCATION.has(written.operation);
    if (counts && expected !== undefined && (row.location ?? 0) >= expected + alignment)
      yield { row: { ...row, code: "" }, written: gapAt(written) };
    if (written.kind === "statement" && !KEEPS_LOCATION.has(written.operation)) {
      expected = endOf(one);
      skipped = false;
    }
    yield one;
  }
}

/** Where the statement ends, if the listing alone tells. */
function endOf({ row, written: { operation, operands } }: Listed): number | undefined {
  if (row.location === undefined) return undefined;
  if (findInstruction(operation) && row.code !== "") return row.location + row.code.length / 2;
  return /^(START|[CR]SECT) |^D[CS] 0[^,]*$/.test(`${operation} ${operands}`) ? row.location : undefined;
}
