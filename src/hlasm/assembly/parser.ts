/** Parses operand fields. The grammar rule is above each function. */
import { closingQuote, isSymbolCharacter } from "../source/operands.ts";
import { constantType } from "./constant-types.ts";
import { Fault } from "./fault.ts";
import type { Address, Constant, Expression, LiteralTerm } from "./syntax.ts";

/** Far beyond real source, and well within the call stack. */
const MOST_TERMS = 500;

export class Parser {
  /** The literals met so far. */
  readonly literals: LiteralTerm[] = [];
  private readonly text: string;
  private at = 0;
  private terms = 0;
  private heres = 0;

  constructor(text: string) {
    this.text = text;
  }

  /** field = item { "," item } */
  field<T>(item: () => T): T[] {
    const items = this.list(() => {
      this.terms = 0;
      return item();
    });
    if (this.at < this.text.length) this.fail(`${this.found()} cannot follow here`);
    return items;
  }

  /** An operand that may be left out. */
  optional<T>(item: () => T): T | undefined {
    return this.next() === "," || this.next() === "" ? undefined : item();
  }

  /** address = expression [ "(" [ expression ] [ "," expression ] ")" ] */
  address(): Address {
    const at = this.at;
    const value = this.expression();
    const valueText = this.text.slice(at, this.at);
    let first: Expression | undefined;
    let second: Expression | undefined;
    if (this.take("(")) {
      first = this.optional(() => this.expression());
      if (this.take(",") && this.next() !== ")") second = this.expression();
      this.expect(")");
    }
    return { text: this.text.slice(at, this.at), at, value, valueText, first, second };
  }

  /** base = expression | "(" expression "," expression ")": the first operand of USING */
  range(): [Expression, Expression?] {
    const at = this.at;
    if (this.take("(")) {
      const start = this.expression();
      if (this.take(",")) {
        const end = this.expression();
        this.expect(")");
        return [start, end];
      }
      this.at = at;
    }
    return [this.expression()];
  }

  /** expression = product { ( "+" | "-" ) product } */
  expression(): Expression {
    let left = this.product();
    for (let operator = this.next(); operator === "+" || operator === "-"; operator = this.next())
      left = { kind: "binary", at: this.at++, operator, left, right: this.product() };
    return left;
  }

  /** constant = [ factor ] type [ "P" factor ] [ "L" [ "." ] factor ] [ "S" factor ] [ "E" factor ] [ nominal ] */
  constant(): Constant {
    const at = this.at;
    const duplication = /[\d(]/.test(this.next()) ? this.factor() : undefined;
    const type = this.type();
    if (this.takeLetter("P")) this.factor();
    const hasLength = this.takeLetter("L");
    const inBits = hasLength && this.take(".");
    const length = hasLength ? this.factor() : undefined;
    const scale = this.takeLetter("S") ? this.factor() : undefined;
    const exponent = this.takeLetter("E") ? this.factor() : undefined;

    let texts: string[] = [];
    let addresses: Address[] = [];
    const form = constantType(type)?.form;
    if (form === "address" && this.take("(")) {
      addresses = this.list(() => this.address());
      this.expect(")");
    } else if (form !== "address" && this.next() === "'")
      texts = form === "text" ? [this.quoted()] : this.quoted().replaceAll(" ", "").split(",");
    return { at, duplication, type, length, inBits, scale, exponent, texts, addresses };
  }

  private list<T>(item: () => T): T[] {
    const items: T[] = [];
    do items.push(item());
    while (this.take(","));
    return items;
  }

  private type(): string {
    const two = this.text.slice(this.at, this.at + 2).toUpperCase();
    const type = constantType(two) ? two : two.charAt(0);
    if (!constantType(type)) this.fail(`${this.found()} is not a type of constant`);
    this.at += type.length;
    return type;
  }

  /** factor = [ "+" | "-" ] digits | "(" expression ")" */
  private factor(): Expression {
    const at = this.at;
    if (this.next() === "(") return this.term();
    const sign = this.take("-") ? -1 : 1;
    this.take("+");
    return { kind: "number", at, value: sign * this.digits() };
  }

  /** product = term { ( "*" | "/" ) term } */
  private product(): Expression {
    let left = this.term();
    for (let operator = this.next(); operator === "*" || operator === "/"; operator = this.next())
      left = { kind: "binary", at: this.at++, operator, left, right: this.term() };
    return left;
  }

  /** term = digits | named | "*" | "=" constant | "(" expression ")" | ( "+" | "-" ) term */
  private term(): Expression {
    if (++this.terms > MOST_TERMS) this.fail(`an operand may have at most ${MOST_TERMS} terms`);
    const at = this.at;
    const next = this.next();
    if (next >= "0" && next <= "9") return { kind: "number", at, value: this.digits() };
    if (isSymbolCharacter(this.text.charCodeAt(at))) return this.named();
    if (this.take("=")) return this.literal(at);
    if (this.take("+")) return this.term();
    if (this.take("-"))
      return { kind: "binary", at, operator: "-", left: { kind: "number", at, value: 0 }, right: this.term() };
    if (this.take("*")) {
      this.heres++;
      return { kind: "here", at };
    }
    if (!this.take("(")) this.fail(`an expression is needed, not ${this.found()}`);
    const inner = this.expression();
    this.expect(")");
    return inner;
  }

  /** named = [ qualifier "." ] symbol | letter "'" term | type "'" text "'" */
  private named(): Expression {
    const at = this.at;
    const name = this.name();
    if (this.next() === "'") return this.quotedTerm(name, at);
    if (this.take(".")) return { kind: "symbol", at, name: this.name(), qualifier: name };
    return { kind: "symbol", at, name, qualifier: undefined };
  }

  private quotedTerm(prefix: string, at: number): Expression {
    if (/^[LTSI]$/.test(prefix)) {
      this.at++;
      return { kind: "attribute", at, letter: prefix, of: this.term() };
    }
    const text = this.quoted();
    if (/^C[AEU]?$/.test(prefix)) return { kind: "characters", at, type: prefix, text };
    if (prefix === "X" && /^0*[\da-f]{1,8}$/i.test(text))
      return { kind: "number", at, value: Number.parseInt(text, 16) | 0 };
    if (prefix === "B" && /^0*[01]{1,32}$/.test(text))
      return { kind: "number", at, value: Number.parseInt(text, 2) | 0 };
    throw new Fault("bad-term", `${prefix}'${text}' is not a self-defining term of up to 32 bits`, at);
  }

  private literal(at: number): LiteralTerm {
    const heres = this.heres;
    const constant = this.constant();
    if (constant.texts.length + constant.addresses.length === 0) this.fail("a literal needs a value");
    const text = this.text.slice(at, this.at);
    const literal: LiteralTerm = { kind: "literal", at, text, constant, usesHere: this.heres > heres };
    this.literals.push(literal);
    return literal;
  }

  private name(): string {
    const start = this.at;
    while (isSymbolCharacter(this.text.charCodeAt(this.at))) this.at++;
    if (this.at === start) this.fail(`a symbol is needed, not ${this.found()}`);
    return this.text.slice(start, this.at).toUpperCase();
  }

  private digits(): number {
    const start = this.at;
    while (this.next() >= "0" && this.next() <= "9") this.at++;
    if (this.at === start) this.fail(`a number is needed, not ${this.found()}`);
    const value = Number(this.text.slice(start, this.at));
    // 2147483648 is let through for the sake of its negative.
    if (value > 2 ** 31) throw new Fault("bad-term", "this number does not fit 32 bits", start);
    return value | 0;
  }

  /** The text between quotes, with doubled quotes and ampersands made single. */
  private quoted(): string {
    const close = closingQuote(this.text, this.at);
    if (close < 0) this.fail("this quote is never closed");
    const text = this.text.slice(this.at + 1, close);
    this.at = close + 1;
    return text.replaceAll("''", "'").replaceAll("&&", "&");
  }

  private next(): string {
    return this.text.charAt(this.at);
  }

  private take(character: string): boolean {
    if (this.next() !== character) return false;
    this.at++;
    return true;
  }

  private takeLetter(letter: string): boolean {
    return this.take(letter) || this.take(letter.toLowerCase());
  }

  private expect(character: string): void {
    if (!this.take(character)) this.fail(`"${character}" is needed, not ${this.found()}`);
  }

  private found(): string {
    return this.at < this.text.length ? `"${this.next()}"` : "the end of the operands";
  }

  private fail(message: string): never {
    throw new Fault("bad-syntax", message, this.at);
  }
}
