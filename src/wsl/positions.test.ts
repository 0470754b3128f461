import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, parseCondition, parseExpr } from "./parser.ts";
import { children, itemAt, positionOfLine, replaceAt } from "./positions.ts";
import { print } from "./printer.ts";
import { programs } from "./testing/programs.ts";

const program = parse("n := 3;\nWHILE n > 0 DO\n IF ODD?(n) THEN t := t + a[n] FI;\n\n n := n - 1 OD");

test.each([
  [[2, 1], parseCondition("n > 0")],
  [[2, 2, 1, 1, 1], parseCondition("ODD?(n)")],
  [[2, 2, 1, 1, 2, 1, 1, 2], parseExpr("t + a[n]")],
  [[2, 2, 1, 1, 2, 1, 1, 2, 2, 2, 1], parseExpr("n")],
  [[2, 2, 1, 2, 1], parseCondition("TRUE")],
  [[2, 2, 1, 2, 2, 1], { kind: "skip", origin: [] }],
  [[2, 1, 1, 7, 7], parseExpr("n")],
])("the item at %j", (position, node) => {
  expect(itemAt(program, position).node).toEqual(node);
});

test("a position beyond the last child is refused", () => {
  expect(() => itemAt(program, [2, 3])).toThrow("there is nothing at <2,3>: the statement at <2> has 2 components");
});

test("statements are spliced in, even to the hidden ELSE", () => {
  const replace = (text, position) =>
    print(replaceAt(parse(text), position, { sort: "statements", node: parse("p(); q()") }));
  expect(replace("x := 1; y := 2; z := 3", [2])).toBe("x := 1;\np();\nq();\nz := 3");
  expect(replace("IF x = 0 THEN y := 1 FI", [1, 2, 2, 1])).toBe("IF x = 0 THEN\n  y := 1\nELSE\n  p();\n  q()\nFI");
  expect(() => replace("x := 1", [1, 1, 2])).toThrow(/cannot be replaced/);
});

test("a line leads to its statement, or to the one above", () => {
  expect([1, 3, 4, 5].map((line) => positionOfLine(program, line))).toEqual([[1], [2, 2, 1], [2, 2, 1], [2, 2, 2]]);
});

test("replacing any item by itself changes nothing", () => {
  const unchanged = fc.property(programs(), fc.array(fc.nat(), { minLength: 12 }), (whole, choices) => {
    const position = [];
    for (const choice of choices) {
      const count = children(itemAt(whole, position)).length;
      if (count === 0) break;
      position.push(1 + (choice % count));
      expect(print(replaceAt(whole, position, itemAt(whole, position)))).toBe(print(whole));
    }
  });
  fc.assert(unchanged, { seed: 1, numRuns: 50 });
});
