/**
 * Reads cards into statements: joins continuations and separates the four fields. It reports nothing itself, because
 * conditional assembly may jump over text that is not assembler at all.
 */
import { isAttributeQuote } from "./operands.ts";

/** A statement as it was written, before any substitution. */
export type Written = Readonly<{
  /** "silent" is a blank line or a macro's internal comment. A comment's text is its remark. */
  kind: "statement" | "comment" | "silent";
  label: string;
  /** In upper case. */
  operation: string;
  operands: string;
  remark: string;
  file: string;
  line: number;
  cards: readonly string[];
  /** What was unusual about its continuation. */
  warning: string | undefined;
  /** In a listing, the statements that it generated. */
  expansion?: readonly Written[] | undefined;
  /** In a listing: if this is a macro call, the listing shows all that it generated, and that is to be used. */
  settled?: boolean;
  /** In a listing, the pool that follows LTORG or END. */
  literalOrder?: readonly string[];
}>;

/** The operation that stands for code which a listing does not show. */
export const UNLISTED = "(UNLISTED)";

/** Indexes from 0: where a statement starts, where its continuation mark goes, and where it goes on. */
type Columns = Readonly<{ begin: number; mark: number; resume: number }>;

const STANDARD: Columns = { begin: 0, mark: 71, resume: 15 };

/** Their operands may have blanks inside parentheses. */
const EXPRESSIONS = new Set(["AIF", "AIFB", "AGO", "AGOB", "ACTR", "SETA", "SETB", "SETC"]);

export function readStatements(lines: readonly string[], file: string, firstLine = 1): Written[] {
  const reader = new CardReader(lines, file, firstLine);
  const statements: Written[] = [];
  while (reader.hasMore()) statements.push(reader.read());
  return statements;
}

export function expandTabs(line: string): string {
  if (!line.includes("\t")) return line;
  return line.split("\t").reduce((left, right) => left + " ".repeat(8 - (left.length % 8)) + right);
}

function skipBlanks(text: string, start: number): number {
  let at = start;
  while (text.charCodeAt(at) === 32) at++;
  return at;
}

function wordEnd(text: string, start: number): number {
  const blank = text.indexOf(" ", start);
  return blank < 0 ? text.length : blank;
}

/** The index of the blank that ends the operands, the length if none does, or -1 inside an open string. */
export function operandFieldEnd(text: string, start: number, blanksInParentheses = false): number {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 32) {
      if (depth <= 0 || !blanksInParentheses) return at;
    } else if (code === 39 && !isAttributeQuote(text, at)) {
      at = text.indexOf("'", at + 1);
      if (at < 0) return -1;
    } else if (code === 40) depth++;
    else if (code === 41) depth--;
  }
  return text.length;
}

class CardReader {
  private columns = STANDARD;
  private next = 0;
  /** The card last taken. */
  private card = "";
  private warning: string | undefined;

  constructor(
    private readonly lines: readonly string[],
    private readonly file: string,
    private readonly firstLine: number,
  ) {}

  hasMore(): boolean {
    return this.next < this.lines.length;
  }

  read(): Written {
    const first = this.next;
    this.warning = undefined;
    let text = this.take(this.columns.begin);
    if (text.startsWith("*") || text.startsWith(".*") || text.trim() === "") {
      const remark = text.slice(1).trimEnd() + this.restOfRemark();
      return this.written(first, text.startsWith("*") ? "comment" : "silent", "", "", "", remark);
    }
    // The name and the operation, too, may run on to the next card.
    while (this.isContinued() && /^\S* *\S*$/.test(text)) text += this.take(this.columns.resume);
    const labelEnd = wordEnd(text, 0);
    const operationStart = skipBlanks(text, labelEnd);
    const operationEnd = wordEnd(text, operationStart);
    const operation = text.slice(operationStart, operationEnd).toUpperCase();
    const rest = text.slice(skipBlanks(text, operationEnd));
    const [operands, remark] = operation === "EXEC" ? this.command(rest) : this.fields(rest, operation);
    if (operation === "ICTL") this.setColumns(operands);
    return this.written(first, "statement", text.slice(0, labelEnd), operation, operands, remark);
  }

  private written(
    first: number,
    kind: Written["kind"],
    label: string,
    operation: string,
    operands: string,
    remark: string,
  ): Written {
    const { file, warning } = this;
    const cards = this.lines.slice(first, this.next);
    return { kind, label, operation, operands, remark, file, line: this.firstLine + first, cards, warning };
  }

  /** Moves to the next card, and gives its statement field from `start`. */
  private take(start: number): string {
    this.card = expandTabs(this.lines[this.next++] ?? "");
    return this.card.slice(start, this.columns.mark);
  }

  private isMarked(): boolean {
    return this.card.length > this.columns.mark && this.card[this.columns.mark] !== " " && this.hasMore();
  }

  /** The next card's statement field, and where its text starts. */
  private peek(): Readonly<{ text: string; indent: number }> {
    const text = expandTabs(this.lines[this.next] ?? "").slice(0, this.columns.mark);
    return { text: text.trim(), indent: skipBlanks(text, this.columns.begin) };
  }

  /** A mark before a card that begins like a statement is only a long remark or a box of asterisks. */
  private isContinued(): boolean {
    if (!this.isMarked()) return false;
    const { text, indent } = this.peek();
    if (text === "") return true;
    // Tabs take an operation past the continue column, and a remark past the mark.
    const tabbed = this.lines[this.next - 1]?.includes("\t") && this.card[this.columns.mark - 1] !== " ";
    return indent >= this.columns.resume && !tabbed;
  }

  private restOfRemark(): string {
    let rest = "";
    while (this.isContinued()) rest += ` ${this.take(this.columns.resume).trim()}`;
    return rest.trimEnd();
  }

  private fields(start: string, operation: string): [operands: string, remark: string] {
    const isExpression = EXPRESSIONS.has(operation);
    let text = start;
    let remarks = "";
    for (;;) {
      const end = operandFieldEnd(text, 0, isExpression);
      const ended = end >= 0 && end < text.length;
      const operands = ended ? text.slice(0, end) : text;
      if (ended) remarks += ` ${text.slice(end).trim()}`;
      const afterComma = end >= 0 && operands.endsWith(",");
      const more = afterComma ? this.operandsAfterComma(operands) : ended ? undefined : this.restOfOperand();
      if (more === undefined) return [operands.trimEnd(), (remarks + this.restOfRemark()).trim()];
      text = operands + more;
    }
  }

  /** What follows an operand that reaches the end column: the next card, or the rest of an overlong line. */
  private restOfOperand(): string | undefined {
    const { mark, resume } = this.columns;
    const beyond = this.card.slice(mark).trimEnd();
    if (beyond === "" || beyond.startsWith(" ")) return undefined;
    if (this.isContinued()) {
      this.skipBlankCards();
      return this.take(resume);
    }
    if (/^\S(\S{8})?$/.test(beyond) && this.startsWithOperand()) return this.takeMisplaced();
    this.warning = `the operands run past column ${mark}`;
    this.card = "";
    return beyond;
  }

  private operandsAfterComma(operands: string): string | undefined {
    const { resume } = this.columns;
    if (operands === "," && !this.isContinued()) return undefined;
    if (this.isMarked()) this.skipBlankCards();
    if (!this.isContinued()) return this.startsWithOperand() ? this.takeMisplaced() : undefined;
    const { text, indent } = this.peek();
    if (indent === resume || this.lines[this.next]?.includes("\t")) return this.take(indent);
    if (/^\w+=/.test(text)) this.warning = `a continuation starts after column ${resume + 1}, so it is only a remark`;
    return undefined;
  }

  /** Passes the empty lines of a double-spaced file, if a continuation follows them. */
  private skipBlankCards(): void {
    const from = this.next;
    while (this.lines[this.next] === "") this.next++;
    if (this.peek().indent !== this.columns.resume) this.next = from;
  }

  /** Whether the next card's first word holds what no operation can. */
  private startsWithOperand(): boolean {
    const { text, indent } = this.peek();
    return indent > this.columns.begin && /^(?![*&])[^ ]*[=(,']/.test(text);
  }

  private takeMisplaced(): string {
    const { mark, resume } = this.columns;
    this.warning = this.isMarked()
      ? `the continuation does not start in column ${resume + 1}`
      : `the statement is continued with no mark in column ${mark + 1}`;
    return this.take(this.peek().indent);
  }

  /** EXEC CICS and EXEC SQL: words are separated by blanks, and a continuation may start in any column but the first. */
  private command(start: string): [operands: string, remark: string] {
    let text = start;
    while (this.hasMore() && this.peek().indent > 0 && (this.isMarked() || this.startsWithOperand())) {
      const { indent } = this.peek();
      text += (indent === this.columns.resume && this.isMarked() ? "" : " ") + this.take(indent);
    }
    return [text.replace(/('[^']*')| +/g, (_, string?: string) => string ?? " ").trim(), ""];
  }

  private setColumns(operands: string): void {
    if (!/^\d+(,\d*){0,2}$/.test(operands)) return;
    const [begin = 1, end, resume] = operands.split(",").map(Number);
    this.columns = { begin: Math.max(0, begin - 1), mark: end || 71, resume: (resume || 16) - 1 };
  }
}
