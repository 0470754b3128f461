/** Parses the expressions of conditional assembly, and text that holds variable symbols. */
import { closingQuote, isSymbolCharacter, operandEnd } from "../source/operands.ts";
import { Fault } from "./fault.ts";
import { FUNCTIONS } from "./functions.ts";

/** `&NAME(1,2)`. A created name, `&(...)`, is a template. */
export type Reference = Readonly<{
  kind: "variable";
  name: string | Template;
  subscripts: readonly Expression[];
  /** The parentheses read as plain text, which is what they are after a variable that takes no subscript. */
  asText?: Template;
}>;

export type Template = readonly (string | Reference)[];

export type Expression =
  | Reference
  | Readonly<
      | { kind: "term"; text: string } // a self-defining term or an ordinary symbol
      | { kind: "number"; value: number }
      | { kind: "attribute"; letter: string; of: Reference | Template }
      | { kind: "string"; template: Template }
      | { kind: "substring"; of: Expression; start: Expression; length: Expression | undefined }
      | { kind: "repeat"; count: Expression; of: Expression }
      | { kind: "join"; left: Expression; right: Expression }
      | { kind: "call"; name: string; operands: readonly Expression[] }
      | { kind: "not"; of: Expression }
      | { kind: "binary"; operator: string; left: Expression; right: Expression }
      | { kind: "compare"; operator: string; left: Expression; right: Expression; characters: boolean }
    >;

const NOT_LEVEL = 5;
const COMPARE_LEVEL = 6;
const LEVELS = new Map(
  ["SLA SLL SRA SRL", "XOR", "OR", "AND", "", "EQ NE LT LE GT GE", "INDEX FIND", "+ -", "* /"].flatMap((names, level) =>
    names.split(" ").flatMap((name) => (name ? [[name, level + 1] as const] : [])),
  ),
);
const MAX_NESTING = 200;

function isCharacter(expression: Expression): boolean {
  if (expression.kind === "attribute") return expression.letter === "T" || expression.letter === "O";
  if (expression.kind === "call") return FUNCTIONS.get(expression.name)?.result === "C";
  return ["string", "substring", "repeat", "join"].includes(expression.kind);
}

export function parseTemplate(text: string): Template {
  return text.includes("&") ? new Parser(text).template(false) : [text];
}

export class Parser {
  private at = 0;
  private nesting = 0;

  constructor(private readonly text: string) {}

  atEnd(): boolean {
    return this.at >= this.text.length;
  }

  isAt(character: string): boolean {
    return this.text[this.at] === character;
  }

  accept(character: string): boolean {
    if (!this.isAt(character)) return false;
    this.at++;
    return true;
  }

  expect(character: string): void {
    if (!this.accept(character)) this.fail(`"${character}"`);
  }

  expectEnd(): void {
    if (!this.atEnd()) this.fail("the end of the operand");
  }

  private fail(wanted: string): never {
    const found = this.atEnd() ? "at the end" : `before "${this.text.slice(this.at, this.at + 20)}"`;
    throw new Fault("bad-expression", `expected ${wanted} ${found}`);
  }

  private skipBlanks(): void {
    while (this.isAt(" ")) this.at++;
  }

  /** A run of symbol characters, in upper case; it may be empty. */
  word(): string {
    const start = this.at;
    while (isSymbolCharacter(this.text.charCodeAt(this.at))) this.at++;
    return this.text.slice(start, this.at).toUpperCase();
  }

  private atVariable(): boolean {
    return this.isAt("&") && /[A-Za-z_$#@(]/.test(this.text.charAt(this.at + 1));
  }

  /** template = { text | variable ["."] }. In a quoted string, two quotes are one, and one ends it. */
  template(quoted: boolean): Template {
    const parts: (string | Reference)[] = [];
    let literal = "";
    for (;;) {
      if (this.atEnd()) {
        if (quoted) this.fail("a closing quote");
        break;
      }
      if (quoted && this.accept("'")) {
        if (!this.accept("'")) break;
        literal += "'";
      } else if (this.text.startsWith("&&", this.at)) {
        literal += "&&";
        this.at += 2;
      } else if (this.atVariable()) {
        if (literal) parts.push(literal);
        literal = "";
        parts.push(this.variableInText());
      } else literal += this.text[this.at++];
    }
    return literal ? [...parts, literal] : parts;
  }

  private variableInText(): Reference {
    const name = this.variableName();
    const open = this.at;
    const subscripts = this.attempt(() => this.subscripts()) ?? [];
    const inner = this.text.slice(open, this.at);
    const period = this.accept(".");
    if (subscripts.length === 0) return { kind: "variable", name, subscripts };
    return { kind: "variable", name, subscripts, asText: parseTemplate(period ? `${inner}.` : inner) };
  }

  private attempt<T>(parse: () => T): T | undefined {
    const { at, nesting } = this;
    try {
      return parse();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.at = at;
      this.nesting = nesting;
      return undefined;
    }
  }

  /** variable = "&" (name | "(" template ")") [ "(" expression {"," expression} ")" ] */
  variable(): Reference {
    // A declaration may leave out the ampersand.
    const name = this.atVariable() ? this.variableName() : this.word();
    if (name === "") this.fail("a variable symbol");
    return { kind: "variable", name, subscripts: this.subscripts() };
  }

  private variableName(): string | Template {
    this.at++;
    if (!this.accept("(")) return this.word();
    const start = this.at;
    this.at = operandEnd(this.text, start);
    this.expect(")");
    return parseTemplate(this.text.slice(start, this.at - 1));
  }

  private subscripts(): Expression[] {
    if (!this.accept("(")) return [];
    const list = [this.expression()];
    while (this.accept(",")) list.push(this.expression());
    this.expect(")");
    return list;
  }

  /** expression = operand { operator operand }, by the precedence in LEVELS. */
  expression(lowest = 1): Expression {
    let left = this.operand();
    for (;;) {
      this.skipBlanks();
      const start = this.at;
      const operator = this.word() || this.text.charAt(this.at++);
      const level = LEVELS.get(operator) ?? 0;
      if (level < lowest) {
        this.at = start;
        return left;
      }
      const right = this.expression(level + 1);
      if (level === COMPARE_LEVEL)
        left = { kind: "compare", operator, left, right, characters: isCharacter(left) || isCharacter(right) };
      else if (FUNCTIONS.has(operator)) left = { kind: "call", name: operator, operands: [left, right] };
      else left = { kind: "binary", operator, left, right };
    }
  }

  /** operand = ["+" | "-"] primary { ["."] character-primary } */
  private operand(): Expression {
    if (++this.nesting > MAX_NESTING) throw new Fault("bad-expression", "the expression is nested too deeply");
    this.skipBlanks();
    let result: Expression;
    if (this.accept("+")) result = this.operand();
    else if (this.accept("-"))
      result = { kind: "binary", operator: "-", left: { kind: "number", value: 0 }, right: this.operand() };
    else result = this.primary();
    while (isCharacter(result) && (this.accept(".") || this.isAt("'")))
      result = { kind: "join", left: result, right: this.primary() };
    this.nesting--;
    return result;
  }

  /** primary = string | variable | "(" expression ")" [string] | attribute | function | term */
  private primary(): Expression {
    if (this.accept("'")) return this.substringOf({ kind: "string", template: this.template(true) });
    if (this.atVariable()) {
      const variable = this.variable();
      if (/^\.[ ),+*/-]?$/.test(this.text.slice(this.at, this.at + 2))) this.at++;
      return variable;
    }
    if (!this.isAt("(")) return this.named();
    const inner = this.parenthesised();
    const next = /^'|^\w+(?=\()/.exec(this.text.slice(this.at, this.at + 12))?.[0].toUpperCase();
    const repeats = next === "'" || FUNCTIONS.get(next ?? "")?.result === "C";
    return repeats ? { kind: "repeat", count: inner, of: this.primary() } : inner;
  }

  parenthesised(): Expression {
    this.expect("(");
    const inner = this.expression();
    this.expect(")");
    return inner;
  }

  private substringOf(of: Expression): Expression {
    if (!this.accept("(")) return of;
    const start = this.expression();
    this.expect(",");
    const length = this.accept("*") ? undefined : this.expression();
    this.expect(")");
    return { kind: "substring", of, start, length };
  }

  private named(): Expression {
    const start = this.at;
    const name = this.word();
    if (name === "") this.fail("a term");
    if (name === "NOT") return { kind: "not", of: this.expression(NOT_LEVEL) };
    if (/^\d+$/.test(name) && Number(name) < 2 ** 31) return { kind: "number", value: Number(name) };
    if (this.isAt("'") && /^([BXC]|C[AE])$/.test(name)) {
      this.at = closingQuote(this.text, this.at) + 1 || this.text.length;
      return { kind: "term", text: this.text.slice(start, this.at) };
    }
    if (/^[TLKNDISO]$/.test(name) && this.accept("'")) return { kind: "attribute", letter: name, of: this.subject() };
    if (FUNCTIONS.has(name) && this.isAt("(")) return { kind: "call", name, operands: this.subscripts() };
    if (FUNCTIONS.get(name)?.prefix && this.accept(" ")) return { kind: "call", name, operands: [this.operand()] };
    return { kind: "term", text: name };
  }

  /** What an attribute is asked of: a variable symbol, an ordinary symbol or a literal. */
  private subject(): Reference | Template {
    if (this.atVariable()) return this.variable();
    const written = /^=\w*(\([^)]*\)|('[^']*')+)|^[\w$#@]+/.exec(this.text.slice(this.at))?.[0];
    if (written === undefined) this.fail("a symbol");
    this.at += written.length;
    return parseTemplate(written);
  }
}
