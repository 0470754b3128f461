import { expect, test } from "vitest";
import { readStatements } from "./cards.ts";
import { splitOperands, sublist } from "./operands.ts";

const marked = (line) => `${line.padEnd(71)}X`;
const resumed = (text) => " ".repeat(15) + text;
const read = (...lines) => readStatements(lines, "t");

test.each([
  ["A MVC X(L'X),Y it's moved", "X(L'X),Y", "it's moved"],
  [" LA 1,L'X+l'y don't", "1,L'X+l'y", "don't"],
  [" DC C'L'' X',CL2'A B' text", "C'L'' X',CL2'A B'", "text"],
  [" DC D'1.5',L'-2',D'&X' it's", "D'1.5',L'-2',D'&X'", "it's"],
  [" MVC 0(L'=C'A B',1),=C'A B' so", "0(L'=C'A B',1),=C'A B'", "so"],
  [" AIF (T'&A EQ 'O' OR K'&A GT 1).X why", "(T'&A EQ 'O' OR K'&A GT 1).X", "why"],
  [`${" LR 1,2".padEnd(72)}00001000`, "1,2", ""],
])("the fields of %s", (line, operands, remark) => {
  expect(read(line)).toMatchObject([{ operands, remark, warning: undefined }]);
});

test.each([63, 64, 65, 66])("a string of %i characters, whose end falls near the end column", (length) => {
  const whole = ` DC  C'${"A".repeat(length - 1)} '`;
  const lines = whole.length > 71 ? [marked(whole.slice(0, 71)), resumed(whole.slice(71))] : [whole];
  expect(read(...lines, " LR 1,2")).toMatchObject([{ operands: whole.slice(5) }, { operation: "LR" }]);
});

test("both formats of continuation in one macro call", () => {
  const long = `B=${"1".repeat(54)}`;
  const lines = [marked(" M A=1, first"), marked(resumed(long)), marked(resumed("2,C=3 last")), resumed("words")];
  expect(read(...lines)).toMatchObject([{ operands: `A=1,${long}2,C=3`, remark: "first last words" }]);
});

test("a comma with no mark continues only if an operand follows", () => {
  const [joined] = read(" DCB A=1,", resumed("B=2"));
  expect(joined.operands).toBe("A=1,B=2");
  expect(joined.warning).toContain("no mark in column 72");
  expect(read(" M A,", resumed("LR 1,2"))).toHaveLength(2);
});

test("a long remark or comment does not swallow the next statement", () => {
  expect(read("*".repeat(80), ` LR 1,2 ${"word".repeat(20)}`, " LR 3,4")).toHaveLength(3);
});

test("ICTL moves the columns", () => {
  const [, statement] = read(" ICTL 5,41,10", `${"....A M B,".padEnd(41)}X`, "         C");
  expect(statement).toMatchObject({ label: "A", operation: "M", operands: "B,C" });
});

test("operands and sublists", () => {
  expect(splitOperands("A(L'B,1),C',)',,(X,Y)")).toEqual(["A(L'B,1)", "C',)'", "", "(X,Y)"]);
  expect(sublist("(A,(B,C),)")).toEqual(["A", "(B,C)", ""]);
  expect(sublist("(A)+(B)")).toBeUndefined();
});
