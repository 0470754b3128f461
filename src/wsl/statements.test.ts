import { expect, test } from "vitest";
import { variable } from "./build.ts";
import { parse } from "./parser.ts";
import { print } from "./printer.ts";
import { mapAllTerms, rewriteStatements, sameBlock } from "./statements.ts";
import { rewriteTerm } from "./terms.ts";

test("a mapping reaches every term, and shares what it leaves alone", () => {
  const text = "DO y := 1 OD; BEGIN p(x VAR x[1]) WHERE FUNCT f() == VAR <t := x>: PRINT(x); (x) END END";
  const program = parse(text);
  const renamed = mapAllTerms(program, (term) =>
    rewriteTerm(term, (part) => (part.name === "x" ? variable("z") : part)),
  );
  expect(print(renamed)).toBe(print(parse(text.replaceAll("x", "z"))));
  expect(renamed[0]).toBe(program[0]);
  expect(rewriteStatements(program, (stmt) => stmt)).toBe(program);
});

test.each([
  ["p(x VAR y)", "p(x, y)"],
  ["EXIT(1)", "EXIT(2)"],
  ["IF x = 0 THEN y := 1 FI", "IF x = 0 THEN y := 1 ELSE y := 1 FI"],
  ["BEGIN SKIP WHERE PROC p(a) == SKIP END END", "BEGIN SKIP WHERE PROC p(VAR a) == SKIP END END"],
])("%s is not %s, but is itself on another line", (one, other) => {
  expect(sameBlock(parse(one), parse(other))).toBe(false);
  expect(sameBlock(parse(one), parse(`\n${one}`))).toBe(true);
});
