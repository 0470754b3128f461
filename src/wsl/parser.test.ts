import { expect, test } from "vitest";
import { InputError } from "./note.ts";
import { parse, parseCondition, parseExpr } from "./parser.ts";
import { sameBlock } from "./statements.ts";
import { subterms } from "./terms.ts";

const shape = (term) => {
  const head = term.operator ?? term.name ?? term.value ?? term.kind;
  return subterms(term).length === 0 ? String(head) : `(${head} ${subterms(term).map(shape).join(" ")})`;
};

test.each([
  ["a - b - c", "(- a b c)"],
  ["(a + b) + c", "(+ a b c)"],
  ["a + (b + c)", "(+ a (+ b c))"],
  ["a + b - c", "(- (+ a b) c)"],
  ["a ++ b ++ c", "(++ (++ a b) c)"],
  ["a ** b ** c", "(** a (** b c))"],
  ["-2 ** 2", "(negate (** 2 2))"],
  ["-2 * x", "(* -2 x)"],
  ["a + 1 ++ b", "(++ (+ a 1) b)"],
  ["a \\ b \\/ c /\\ d", "(\\ a (\\/ b (/\\ c d)))"],
  ["r.f[1..n].(k)", "(lookup (range (f r) 1 n) k)"],
  ["<<1>, < >>", "(sequence (sequence 1) sequence)"],
  ["2e3", "2000"],
  ["123456789012345678901234567890", "123456789012345678901234567890"],
  ['"a\\"b\\n"', 'a"bn'],
])("the expression %s", (text, expected) => {
  expect(shape(parseExpr(text))).toBe(expected);
});

test.each([
  ["(a) MOD b + c > 0", "(> (+ (MOD a b) c) 0)"],
  ["(a = 1 AND b = 2) AND c = 3", "(and (and (= a 1) (= b 2)) (= c 3))"],
  ["NOT a = 1 OR ODD?(b) AND g?(c)", "(or (not (= a 1)) (and (ODD? b) (g c)))"],
  ["<1>=x", "(= (sequence 1) x)"],
])("the condition %s", (text, expected) => {
  expect(shape(parseCondition(text))).toBe(expected);
});

test.each([
  ["\uFEFFx := 1;\r\ny := 2\r\n", "x := 1; y := 2"],
  ['COMMENT: "a"; Comment: "b"; C:= 1', 'C:"a"; C:"b"; C := 1'],
  ["IF x = 0 THEN ELSE SKIP; FI", "IF x = 0 THEN SKIP FI"],
  ["VAR x := 1, y := 2: <x := y> ENDVAR", "VAR <x := 1, y := 2>: x := y ENDVAR"],
  ["ACTIONS a: a == x := y. b == x := 1 . ENDACTIONS", "ACTIONS a: a == x := y END b == x := 1 END ENDACTIONS"],
  [
    "BEGIN SKIP WHERE FUNCT f() == t := 1; u := 2: (t)., END",
    "BEGIN SKIP WHERE FUNCT f() == VAR <t := 1, u := 2>: SKIP; (t) END END",
  ],
])("%j is another way to write %j", (text, standard) => {
  expect(sameBlock(parse(text), parse(standard))).toBe(true);
});

test("a statement's origin is its line", () => {
  expect(parse('x := 1;\nC:"two\nlines";\n\ny := 2').map((stmt) => stmt.origin)).toEqual([[1], [2], [5]]);
});

test("an error has its file, line, column and a caret", () => {
  expect(() => parse("x := 1;\ny := (2 +;", "p.wsl")).toThrow(
    "p.wsl:2:10: expected an expression, found ';'\n  y := (2 +;\n           ^",
  );
});

test.each([
  ["", "expected a statement"],
  ["x := 1 y := 2", "expected ';'"],
  ["IF x THEN SKIP FI", "expected a comparison"],
  ["IF 1 < x < 3 THEN SKIP FI", "expected an expression, found a condition"],
  ['x := "open', "never closed"],
  ["x := 1.5", "whole decimal number"],
  ["x := 0x1F", "whole decimal number"],
  ["x := ABS(1, 2)", "ABS takes 1 argument, not 2"],
  ["EXIT(n)", "number of loops"],
  ["POP(f(x), s)", "cannot be assigned"],
  ["ACTIONS a: a == SKIP END a == SKIP END ENDACTIONS", "defined twice"],
  ["@Edit", "MetaWSL"],
])("%j is refused", (text, reason) => {
  expect(() => parse(text)).toThrow(reason);
});

test.each(["DO ", "x := (", "IF NOT "])("deep nesting of %j is refused", (opening) => {
  const [, lead = "", repeated] = /^(x := |IF )?(.*)$/.exec(opening);
  expect(() => parse(lead + repeated.repeat(100_000))).toThrow(/nested more than/);
  expect(() => parse(`x := 1${" + 1 - 1".repeat(10_000)}`)).toThrow(InputError);
});
