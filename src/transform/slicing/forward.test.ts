import fc from "fast-check";
import { expect, test } from "vitest";
import { effectsOf } from "../../analysis/tree/effects.ts";
import { Scope } from "../../analysis/tree/scope.ts";
import { variable } from "../../wsl/build.ts";
import { behaviour } from "../../wsl/testing/behaviour.ts";
import { programs, states } from "../../wsl/testing/programs.ts";
import { forwardSlice } from "./forward.ts";

test("a variable that the forward slice on x does not assign ends the same, whatever x was", () => {
  let spared = 0;
  const property = fc.property(programs({ size: 6 }), states, (program, state) => {
    const scope = new Scope();
    const { writes } = effectsOf(forwardSlice(program, [variable("x")], scope), scope);
    const [one, other] = [state, new Map([...state, ["x", state.get("x") + 3]])].map(
      (it) => behaviour(program, it).state,
    );
    for (const name of effectsOf(program, scope).writes) {
      if (name === "x" || writes.has(name)) continue;
      expect(other.get(name), name).toBe(one.get(name));
      spared++;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
  expect(spared).toBeGreaterThan(50);
});
