import { expect, test } from "vitest";
import { parse } from "../parser.ts";
import { behaviour } from "../testing/behaviour.ts";

const run = (spec) => behaviour(parse(`x := 10; y := 3; SPEC <x, y>: ${spec} ENDSPEC; PRINT(x, " ", y)`));

test.each([
  ["x' = y AND y' = x", "3 10"],
  ["x' = y' + 1 AND y' = 2 * y", "7 6"],
  ["x' = 1 AND y > 5 OR x' = 2 AND y <= 5", "2 3"],
  ["x' >= 0 AND x' <= x AND x' * x' <= x AND (x' + 1) * (x' + 1) > x", "3 3"],
  ["x' IN <4, 5, 6> AND y' IN <1, 2> AND x' + y' = 8", "6 2"],
  ["EXISTS <q>: q >= 0 AND q <= x AND x' = x - q * y AND x' < y END", "1 3"],
  ["x' = LENGTH({n | n > 0 AND n <= x AND x MOD n = 0}) AND FORALL <n>: n NOTIN <1, 2> OR n < x' END", "4 3"],
  ["TRUE", "10 3"],
])("SPEC %s gives %s", (spec, output) => {
  expect(run(spec).output).toBe(`${output}\n`);
});

test.each([
  ["x' = 1 AND x' > y", "abort", /no values satisfy/],
  ["x' > x", "error", /nothing confines x' to a list or a range/],
])("SPEC %s stops, and says why", (spec, stop, reason) => {
  expect(run(spec)).toMatchObject({ stop, reason: expect.stringMatching(reason) });
});
