import { expect, test } from "vitest";
import { liftedProgram } from "../../machine/system/lifted.ts";
import { translate } from "../../translate/translate.ts";
import { parse } from "../../wsl/parser.ts";
import { print } from "../../wsl/printer.ts";
import { liftingTo, trySeed } from "./compare.ts";
import { sourceOf } from "./piece.ts";
import { randomProgram } from "./program.ts";

const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);

test("a seed always gives the same program, and another seed another", () => {
  const [first, again, other] = [1, 1, 2].map((seed) => sourceOf(randomProgram(seed).program));
  expect(again).toBe(first);
  expect(other).not.toBe(first);
});

test.each(["raw", "structured"])(
  "random programs behave alike on the emulator and as %s WSL",
  { timeout: 300_000 },
  (level) => {
    const verdicts = seeds(40).map((seed) => ({ seed, ...trySeed(seed, liftingTo(level), false).verdict }));
    expect(verdicts.filter(({ kind }) => kind !== "same")).toEqual([]);
    // Most must run to their end, or the comparison would see little.
    expect(verdicts.filter(({ ending }) => ending.startsWith("return")).length).toBeGreaterThan(25);
  },
);

test.each([25, 557, 2609])("recursion beside code addresses in variables is followed (seed %i)", (seed) => {
  expect(trySeed(seed, liftingTo("structured"), false).verdict.kind).toBe("same");
});

test("a planted fault is found, and shrunk to the instruction that shows it", { timeout: 120_000 }, () => {
  const subtractingForAdding = (module) => {
    const { program, layout } = translate(module);
    return liftedProgram("faulty", parse(print(program).replaceAll("!XF ap(", "!XF sp(")), layout);
  };
  const seed = seeds(40).find((each) => trySeed(each, subtractingForAdding, false).verdict.kind === "different");
  const lines = trySeed(seed, subtractingForAdding).source.split("\n");
  expect(lines.filter((line) => / AP /.test(line))).toHaveLength(1);
  // Between the prologue and the report there is little else.
  const main = lines.slice(
    lines.findIndex((line) => / LTR /.test(line)) + 1,
    lines.findIndex((line) => /^REPORT/.test(line)),
  );
  expect(main.length).toBeLessThan(5);
});
