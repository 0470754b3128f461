import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "../parser.ts";
import { forEachStatement } from "../statements.ts";
import { assertEquivalent, behaviour, difference } from "./behaviour.ts";
import { actionSystems, programs, states } from "./programs.ts";

test("random programs run to their end", () => {
  const ends = fc.property(fc.oneof(programs(), actionSystems()), states, (program, state) => {
    expect(behaviour(program, state).reason).toBeUndefined();
  });
  fc.assert(ends, { seed: 1, numRuns: 300 });
});

test("random programs use the features asked for, and no others", () => {
  const kinds = (shape) => {
    const found = new Set();
    for (const program of fc.sample(programs(shape), { seed: 2, numRuns: 100 }))
      forEachStatement(program, (stmt) => found.add(stmt.kind));
    return [...found].sort().join(" ");
  };
  expect(kinds({ features: ["do"] })).toBe("assign do exit if");
  expect(kinds({})).toBe("actions assign call comment do exit for if invoke parallel print skip var where while");
});

test("a difference in state, output or ending is found", () => {
  const differs = (a, b) => difference(parse(a), parse(b), new Map([["x", 1]]));
  expect(differs("x := x + 1", "t := x; x := 2 * t")).toBeUndefined();
  expect(differs("x := 2", "x := 3")).toBe("x: 2 before, 3 after");
  expect(differs("PRINT(x)", "SKIP")).toMatch(/the output/);
  expect(differs("SKIP", "DO SKIP OD")).toMatch(/limit of steps/);
  expect(() => assertEquivalent(parse("x := y"), parse("y := x"))).toThrow(/--- after\ny := x/);
});
