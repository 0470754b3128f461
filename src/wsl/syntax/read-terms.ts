/**
 * Parses expressions and conditions. One precedence ladder reads both, since an opening bracket may begin either;
 * each operator then checks that it has operands of the right sort.
 */
import type { Builtin, Condition, Expr, Operator, Place, Predicate, Relation, Term } from "../ast.ts";
import { choice, element, field, number, range, relation, segment, string, truth, variable } from "../build.ts";
import { isCondition, isPlace } from "../terms.ts";
import type { Lexer, Token } from "./lexer.ts";
import { BUILTINS, CHAINING, LEVEL, OPERATOR_LEVEL, OPPOSITE, PREDICATES } from "./words.ts";

const INFIX_LEVEL: ReadonlyMap<string, number> = new Map([
  ["OR", LEVEL.or],
  ["AND", LEVEL.and],
  ...Object.keys(OPPOSITE).map((name): [string, number] => [name, LEVEL.relation]),
  ...Object.entries(OPERATOR_LEVEL),
]);
const MAX_EXPONENT = 1000;

export function readExpr(lexer: Lexer, level: number = LEVEL.expression): Expr {
  const start = lexer.token;
  return asExpr(lexer, readTerm(lexer, level), start);
}

export function readCondition(lexer: Lexer, level: number = LEVEL.or): Condition {
  return asCondition(lexer, readTerm(lexer, level));
}

export function readPlace(lexer: Lexer): Place {
  const start = lexer.token;
  if (start.kind !== "name" && !lexer.at("@[")) lexer.expected("a variable");
  const place = readTerm(lexer, LEVEL.postfix);
  let root: Term = place;
  while ("base" in root) root = root.base;
  return isPlace(place) && isPlace(root) ? place : lexer.fail("this cannot be assigned to", start);
}

/** "<" place { "," place } ">" ":" condition */
export function readBinding(lexer: Lexer): Readonly<{ bound: Place[]; test: Condition }> {
  lexer.expect("<");
  const bound = lexer.list(() => readPlace(lexer));
  lexer.expect(">");
  lexer.expect(":");
  return { bound, test: readCondition(lexer) };
}

/** "(" [ expr { "," expr } ] ")" */
export function readArguments(lexer: Lexer): Expr[] {
  lexer.expect("(");
  const args = lexer.at(")") ? [] : lexer.list(() => readExpr(lexer));
  lexer.expect(")");
  return args;
}

/** "(" string "," expr ")" */
export function readNameAndExpr(lexer: Lexer): readonly [name: string, value: Expr] {
  lexer.expect("(");
  const name = lexer.take("string");
  lexer.expect(",");
  const value = readExpr(lexer);
  lexer.expect(")");
  return [name, value];
}

function asExpr(lexer: Lexer, term: Term, start: Token): Expr {
  return isCondition(term) ? lexer.fail("expected an expression, found a condition", start) : term;
}

function asCondition(lexer: Lexer, term: Term): Condition {
  return isCondition(term) ? term : lexer.expected("a comparison such as '='");
}

/** operand { operator operand }, for the operators that bind at least as tightly as `least`. */
export function readTerm(lexer: Lexer, least: number): Term {
  const depth = lexer.deepen();
  const start = lexer.token;
  let term = readOperand(lexer);
  for (;;) {
    const { kind, text } = lexer.token;
    const level = kind === "mark" ? (INFIX_LEVEL.get(text) ?? 0) : 0;
    if (level < least) break;
    if (level < LEVEL.relation) term = readConnective(lexer, asCondition(lexer, term), level);
    else if (level > LEVEL.relation) term = readOperation(lexer, asExpr(lexer, term, start), level);
    else term = relation(asExpr(lexer, term, start), lexer.next().text as Relation, readExpr(lexer));
    lexer.deepen();
  }
  lexer.depth = depth;
  return term;
}

function readConnective(lexer: Lexer, first: Condition, level: number): Condition {
  const word = lexer.token.text;
  const tests = [first];
  while (lexer.accept(word)) tests.push(readCondition(lexer, level + 1));
  return { kind: word === "AND" ? "and" : "or", tests };
}

function readOperation(lexer: Lexer, left: Expr, level: number): Expr {
  const operator = lexer.next().text as Operator;
  const chains = CHAINING.has(operator);
  const args = chains && left.kind === "operation" && left.operator === operator ? [...left.args] : [left];
  do args.push(readExpr(lexer, operator === "**" ? level : level + 1));
  while (chains && lexer.accept(operator));
  return { kind: "operation", operator, args };
}

function readOperand(lexer: Lexer): Term {
  if (lexer.accept("NOT")) return { kind: "not", test: readCondition(lexer, LEVEL.not) };
  if (lexer.accept("+")) return readExpr(lexer, LEVEL.negate);
  if (lexer.accept("-")) {
    const digits = lexer.token.kind === "number";
    const operand = readExpr(lexer, LEVEL.negate);
    return digits && operand.kind === "number" && operand.value ? number(-operand.value) : { kind: "negate", operand };
  }
  const primary = readPrimary(lexer);
  return isCondition(primary) ? primary : readSuffixes(lexer, primary);
}

/** { "[" subscript "]" | "." name | ".(" expr ")" } */
function readSuffixes(lexer: Lexer, primary: Expr): Expr {
  for (let base = primary; ; lexer.deepen()) {
    if (lexer.accept("[")) {
      base = readSubscript(lexer, base);
      lexer.expect("]");
    } else if (atSelector(lexer)) {
      lexer.next();
      base = lexer.at("(") ? { kind: "lookup", base, key: readBracketed(lexer) } : field(base, lexer.take("name"));
    } else return base;
  }
}

/** A dot selects if a name or bracket follows with no blank. Any other dot ends a body. */
function atSelector(lexer: Lexer): boolean {
  if (!lexer.at(".")) return false;
  const after = lexer.peek();
  return after.start === lexer.token.end && (after.kind === "name" || (after.kind === "mark" && after.text === "("));
}

export function readBracketed(lexer: Lexer): Expr {
  lexer.expect("(");
  const value = readExpr(lexer);
  lexer.expect(")");
  return value;
}

function readSubscript(lexer: Lexer, base: Expr): Expr {
  const start = readExpr(lexer);
  if (lexer.accept(",")) return segment(base, start, readExpr(lexer));
  if (!lexer.accept("..")) return element(base, start);
  return lexer.at("]") ? { kind: "rest", base, start } : range(base, start, readExpr(lexer));
}

function readPrimary(lexer: Lexer): Term {
  const { kind, text } = lexer.token;
  if (kind === "number") return readNumber(lexer);
  if (kind === "string") return string(lexer.next().text);
  if (kind === "name") return readNamed(lexer);
  if (text === "HASH_TABLE") return { kind: "builtin", name: lexer.next().text as Builtin, args: [] };
  if (Object.hasOwn(BUILTINS, text)) {
    const name = text as Builtin;
    return { kind: "builtin", name, args: readCounted(lexer, lexer.next(), BUILTINS[name]) };
  }
  const read = FORMS.get(text) ?? lexer.expected("an expression");
  lexer.next();
  return read(lexer);
}

function readNumber(lexer: Lexer): Expr {
  const [digits = "", exponent = "0"] = lexer.token.text.split(/e/i);
  if (Number(exponent) > MAX_EXPONENT) lexer.fail(`an exponent may be at most ${MAX_EXPONENT}`);
  lexer.next();
  return number(BigInt(digits) * 10n ** BigInt(exponent));
}

/** name | name "'" | name arguments | name "?" arguments */
function readNamed(lexer: Lexer): Term {
  const start = lexer.next();
  const name = start.text;
  if (lexer.accept("'")) return { kind: "primed", name };
  if (lexer.at("(")) return { kind: "apply", name, args: readArguments(lexer) };
  if (!lexer.accept("?")) return variable(name);
  if (!Object.hasOwn(PREDICATES, `${name}?`)) return { kind: "ask", name, args: readArguments(lexer) };
  const predicate = `${name}?` as Predicate;
  return { kind: "predicate", name: predicate, args: readCounted(lexer, start, PREDICATES[predicate]) };
}

function readCounted(lexer: Lexer, name: Token, [least, most]: readonly [number, number]): Expr[] {
  const args = readArguments(lexer);
  if (args.length >= least && args.length <= most) return args;
  const wanted = least === most ? least : most === Infinity ? `at least ${least}` : `${least} or ${most}`;
  return lexer.fail(`${name.text} takes ${wanted} argument${most === 1 ? "" : "s"}, not ${args.length}`, name);
}

/** Gives back an item that has been read, once the mark that must follow it has been passed. */
export function closedBy<T>(lexer: Lexer, item: T, mark: string): T {
  lexer.expect(mark);
  return item;
}

function readSequence(lexer: Lexer): Expr {
  const items = lexer.at(">") || lexer.at(">=") ? [] : lexer.list(() => readExpr(lexer));
  return closedBy(lexer, { kind: "sequence", items }, ">");
}

function readSet(lexer: Lexer): Expr {
  const member = closedBy(lexer, readExpr(lexer), "|");
  return { kind: "set", element: member, test: closedBy(lexer, readCondition(lexer), "}") };
}

function readChoice(lexer: Lexer): Expr {
  const test = closedBy(lexer, readCondition(lexer), "THEN");
  return choice(test, closedBy(lexer, readExpr(lexer), "ELSE"), closedBy(lexer, readExpr(lexer), "FI"));
}

function readMemory(lexer: Lexer): Expr {
  const start = readExpr(lexer);
  const form = lexer.accept(",") ? "segment" : lexer.accept("..") ? "range" : "element";
  return closedBy(lexer, { kind: "memory", form, args: form === "element" ? [start] : [start, readExpr(lexer)] }, "]");
}

function readExternalTest(lexer: Lexer): Condition {
  const name = lexer.take("name");
  lexer.accept("?");
  return { kind: "externalTest", name, args: readArguments(lexer) };
}

function readListOperation(lexer: Lexer, kind: "map" | "reduce"): Expr {
  const [name, list] = readNameAndExpr(lexer);
  return { kind, name, list };
}

function readQuantifier(lexer: Lexer, quantifier: "FORALL" | "EXISTS"): Condition {
  return closedBy(lexer, { kind: "quantifier", quantifier, ...readBinding(lexer) }, "END");
}

/** What follows each mark that can begin a term. */
const FORMS = new Map<string, (lexer: Lexer) => Term>([
  ["(", (lexer) => closedBy(lexer, readTerm(lexer, LEVEL.or), ")")],
  ["<", readSequence],
  ["<>", () => ({ kind: "sequence", items: [] })],
  ["{", readSet],
  ["@[", readMemory],
  ["IF", readChoice],
  ["!XF", (lexer) => ({ kind: "external", name: lexer.take("name"), args: readArguments(lexer) })],
  ["!XC", readExternalTest],
  ["MAP", (lexer) => readListOperation(lexer, "map")],
  ["REDUCE", (lexer) => readListOperation(lexer, "reduce")],
  ["TRUE", () => truth(true)],
  ["FALSE", () => truth(false)],
  ["FORALL", (lexer) => readQuantifier(lexer, "FORALL")],
  ["EXISTS", (lexer) => readQuantifier(lexer, "EXISTS")],
]);
