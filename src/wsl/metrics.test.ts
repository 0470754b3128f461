import { expect, test } from "vitest";
import { metrics } from "./metrics.ts";
import { parse } from "./parser.ts";

// The figures are FermaT 3's.
test.each([
  ["SKIP", 1, 0, 1, 0, 0, 1],
  ['C:"note"', 1, 0, 1, 0, 0, 4],
  ["x := y + 1", 1, 3, 1, 2, 0, 15],
  ["x := -1", 1, 2, 1, 1, 0, 17],
  ["a[i + j] := a[k]", 1, 6, 1, 2, 0, 18],
  ["x := a[i, n]", 1, 4, 1, 4, 0, 16],
  ["IF x = 0 THEN y := 1 FI", 3, 3, 2, 2, 0, 24],
  ["IF x = 0 AND y = 0 THEN y := 1 ELSE y := 2 FI", 3, 6, 2, 4, 0, 48],
  ["D_IF x = 0 -> SKIP [] x > 0 -> ABORT FI", 3, 4, 2, 2, 0, 25],
  ["WHILE x > 0 DO p(x VAR y); q(x) OD", 3, 4, 2, 3, 1, 46],
  ["DO DO IF x = 0 THEN EXIT(2) FI; x := x - 1 OD OD", 6, 5, 2, 3, 1, 56],
  ["FOR i := 1 TO n STEP 1 DO SKIP OD", 2, 3, 2, 2, 1, 15],
  ["FOR e IN s DO p(e) OD", 2, 2, 1, 3, 1, 24],
  ["VAR <t := 0>: {t = 0}; x := t ENDVAR", 3, 4, 1, 4, 0, 38],
  ["ACTIONS a: a == !P f(x VAR y); CALL Z END ENDACTIONS", 3, 1, 1, 2, 2, 43],
  ["BEGIN x := f(1) WHERE FUNCT f(n) == : (n * 2) END END", 3, 5, 2, 3, 0, 29],
])("%s", (text, statements, expressions, mccabe, cfdf, branchLoop, structural) => {
  expect(metrics(parse(text))).toEqual({ statements, expressions, mccabe, cfdf, branchLoop, structural });
});

test("comments can be left out", () => {
  const program = parse('C:"one"; IF x = 0 THEN C:"two" FI');
  expect(metrics(program, { comments: false })).toEqual(metrics(parse("IF x = 0 THEN SKIP FI")));
});
