/** Cuts WSL text into tokens, one at a time, and words the errors that point into it. */
import { InputError } from "../note.ts";
import { KEYWORDS, META_KEYWORDS } from "./words.ts";

/** A "mark" is a keyword or punctuation. The `text` of a string is its value. */
export type Token = Readonly<{
  kind: "name" | "number" | "string" | "mark" | "end";
  text: string;
  start: number;
  end: number;
  line: number;
}>;

const NAME = /[^\s"+\-*/\\=<>()[\]{}^?!|:;,.'\d@~\p{Cc}][^\s"+\-*/\\=<>()[\]{}^?!|:;,.'\p{Cc}]*/uy;
const NUMBER = /\d+(?:[eE]\d+)?/y;
const AFTER_NUMBER = /\w|\.\d/y;
const MARK = /:=|==|<>|<=|>=|->|\[\]|\.\.|\*\*|\+\+|\\\/|\/\\|@\[|!(?:X[PFC]|P)\b|[-+*/\\=<>()[\]{}?|:;,.']/y;
const BLANKS = /\s*/y;
const NO_META = "MetaWSL is not supported";

/** Deep enough for any real program, and shallow enough for every recursive walk over the tree. */
const MAX_DEPTH = 500;
const EXCERPT_REACH = 60;

export class Lexer {
  token: Token;
  /** How deeply nested the parser is. It calls `deepen` on the way in, and puts this back on the way out. */
  depth = 0;
  private readonly source: string;
  private readonly file: string;

  constructor(source: string, file: string) {
    this.source = source.replace(/^\uFEFF/, "").replaceAll("\r\n", "\n");
    this.file = file;
    this.token = this.scan(0, 1);
  }

  /** The token after the current one. */
  peek(): Token {
    const { kind, start, end, line } = this.token;
    return this.scan(end, kind === "string" ? line + this.newlines(start, end) : line);
  }

  next(): Token {
    const token = this.token;
    this.token = this.peek();
    return token;
  }

  at(mark: string): boolean {
    return this.token.kind === "mark" && this.token.text === mark;
  }

  accept(mark: string): boolean {
    if (!this.at(mark)) return false;
    this.next();
    return true;
  }

  expect(mark: string): void {
    if (mark === ">" && this.at(">=")) this.token = this.scan(this.token.start + 1, this.token.line);
    else if (!this.accept(mark)) this.expected(`'${mark}'`);
  }

  take(kind: "name" | "number" | "string"): string {
    return this.token.kind === kind ? this.next().text : this.expected(`a ${kind}`);
  }

  /** item { "," item } */
  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  /** Goes one level in, and gives the depth as it was. */
  deepen(): number {
    if (this.depth >= MAX_DEPTH) this.fail(`this is nested more than ${MAX_DEPTH} deep`);
    return this.depth++;
  }

  expected(what: string): never {
    const { kind, text } = this.token;
    const found = kind === "end" ? "the end of the file" : kind === "string" ? "a string" : `'${text.slice(0, 40)}'`;
    return this.fail(`expected ${what}, found ${found}`);
  }

  fail(message: string, { start, line }: Pick<Token, "start" | "line"> = this.token): never {
    const lineStart = start === 0 ? 0 : this.source.lastIndexOf("\n", start - 1) + 1;
    const from = Math.max(lineStart, start - EXCERPT_REACH);
    const [text = ""] = this.source.slice(from, start + EXCERPT_REACH).split("\n");
    const excerpt = `  ${text.replace(/\p{Cc}/gu, " ")}\n  ${" ".repeat(start - from)}^`;
    throw new InputError(`${this.file}:${line}:${start - lineStart + 1}: ${message}\n${excerpt}`);
  }

  private scan(from: number, fromLine: number): Token {
    const start = from + (this.match(BLANKS, from)?.length ?? 0);
    const line = fromLine + this.newlines(from, start);
    const token = (kind: Token["kind"], text: string): Token => ({ kind, text, start, end: start + text.length, line });
    if (start >= this.source.length) return { kind: "end", text: "", start: from, end: from, line: fromLine };
    if (this.source[start] === '"') return this.scanString(start, line);

    const name = this.match(NAME, start);
    if (name && META_KEYWORDS.has(name)) this.fail(NO_META, { start, line });
    if (name) return token(KEYWORDS.has(name) ? "mark" : "name", name);
    const mark = this.match(MARK, start);
    if (mark) return token("mark", mark);
    const digits = this.match(NUMBER, start);
    if (digits && !this.match(AFTER_NUMBER, start + digits.length)) return token("number", digits);

    if (digits) this.fail("a number must be a whole decimal number", { start, line });
    const char = this.source.charAt(start);
    return this.fail("@~^".includes(char) ? NO_META : `unexpected character ${JSON.stringify(char)}`, { start, line });
  }

  private scanString(start: number, line: number): Token {
    let end = start + 1;
    while (end < this.source.length && this.source[end] !== '"') end += this.source[end] === "\\" ? 2 : 1;
    if (end >= this.source.length) this.fail("this string is never closed", { start, line });
    const text = this.source.slice(start + 1, end).replace(/\\(.)/gs, "$1");
    return { kind: "string", text, start, end: end + 1, line };
  }

  private match(pattern: RegExp, at: number): string | undefined {
    pattern.lastIndex = at;
    return pattern.test(this.source) ? this.source.slice(at, pattern.lastIndex) : undefined;
  }

  private newlines(from: number, to: number): number {
    let count = 0;
    for (let at = from; at < to; at++) if (this.source[at] === "\n") count++;
    return count;
  }
}
