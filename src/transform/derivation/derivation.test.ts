import { expect, test } from "vitest";
import { prover } from "../../host/prover.ts";
import { parse } from "../../wsl/parser.ts";
import { print } from "../../wsl/printer.ts";
import { parseDerivation, printDerivation } from "./file.ts";
import { applyStep, replay } from "./replay.ts";

const SUM = parse("i := 0; s := 0; WHILE i < n DO s := s + i; i := i + 1 OD");
const asserting = (data, more = {}) => ({ name: "Assert_Invariant", position: [3], data, ...more });

test("a derivation reads back as it was written", () => {
  const assumptions = [{ code: "assumed-by-user", line: 1, message: 'x = "\\"' }];
  const steps = [
    { name: "Simplify", position: [], data: "" },
    asserting("s >= 0\nUSING i >= 0\u2028", {
      note: "why",
      assume: true,
      evidence: "assumed",
      assumptions,
      gives: "b.wsl",
    }),
  ];
  const derivation = { start: "a.wsl", layout: "a.layout.json", steps, origins: [[], [3], [4, 5]] };
  expect(parseDerivation(printDerivation(derivation))).toEqual(derivation);
});

test.each([
  ['{\n"version": 1,\n}', /d.json:3: this is not JSON/],
  ["", /this is not JSON/],
  ["3", /not a derivation: Expected an object/],
  ['{"version": 2, "start": "a", "steps": []}', /version: .* only version 1/],
  ['{"version": 1, "steps": []}', /start: this key is missing/],
  [
    '{"version": 1, "start": "a", "steps": [{"name": "A"}, {"name": "B", "posn": [1]}]}',
    /step 2 posn: there is no such/,
  ],
  ['{"version": 1, "start": "a", "steps": [{"name": "A", "at": "1,2"}]}', /step 1 at: Expected a position/],
])("%j is refused", (text, message) => {
  expect(() => parseDerivation(text, "d.json")).toThrow(message);
});

test.each([
  [{ name: "Unrol_Loop", position: [3], data: "" }, /did you mean .*Unroll_Loop/],
  [{ name: "Unroll_Loop", position: [9], data: "" }, /nothing at <9>/],
  [{ name: "Unroll_Loop", position: [1], data: "" }, /not a WHILE loop/],
  [asserting("s < 9", { assume: true }), /counterexample/],
  [asserting("s >= 0"), /Z3 cannot show/],
  [asserting("s >= 0", { assume: true, evidence: "proved" }), /written as proved, but it is only assumed/],
  [{ name: "Remove_Variable", position: [], data: "s", relation: "equivalence" }, /but is abstraction/],
])("replay stops at %j", (step, reason) => {
  const first = { name: "Replace_Terms", position: [], data: "i + 1 -> 1 + i" };
  const { program, steps, stopped } = replay(SUM, [first, step, first], { prover });
  expect(steps).toHaveLength(1);
  expect(print(program)).toContain("i := 1 + i");
  expect(stopped?.reason).toMatch(reason);
});

test("with no prover, a step is unproved unless a run breaks it", () => {
  expect(applyStep(SUM, asserting("i >= 0"))).toMatchObject({ step: { evidence: "unproved" } });
  expect(applyStep(SUM, asserting("s < 9"))).toMatchObject({ reason: expect.stringContaining("counterexample") });
});
