/** Runs every `.fixture` file below this folder. PROPERTY_RUNS and PROPERTY_SEED make the random tests longer, or different. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { prover } from "../host/prover.ts";
import { abstractingTransformations } from "./abstraction/index.ts";
import { catalogue, families, transformationNamed } from "./catalogue.ts";
import { withNext } from "./rule.ts";
import { outcomeText, parseFixtures, printFixtures } from "./testing/fixtures.ts";
import { checked, tryOnRandomPrograms } from "./testing/properties.ts";
import { comparerOf, statesFor } from "./testing/runs.ts";

const { UPDATE_FIXTURES, PROPERTY_RUNS = "60", PROPERTY_SEED = "1" } = process.env;

const outcomeOf = ({ name, program, request }) => transformationNamed(name).apply(program, request);

function read(file) {
  const path = join(import.meta.dirname, file);
  const fixtures = parseFixtures(readFileSync(path, "utf8"), file).map((it) => ({
    ...it,
    request: { ...it.request, prover },
  }));
  if (!UPDATE_FIXTURES) return fixtures;
  const updated = fixtures.map((fixture) => ({ ...fixture, outcome: outcomeText(outcomeOf(fixture)) }));
  writeFileSync(path, printFixtures(updated));
  return updated;
}

const all = readdirSync(import.meta.dirname, { recursive: true })
  .filter((file) => file.endsWith(".fixture"))
  .sort()
  .flatMap(read);
const fixturesOf = (name) => all.filter((fixture) => fixture.name === name);

/** A forward slice is not meant to be run, and has a property test of its own. */
const isRunElsewhere = ({ request }) => request.data.includes("-f");

describe.each(catalogue.filter(({ name }) => fixturesOf(name).length > 0).map((it) => [it.name, it]))(
  "%s",
  (name, transformation) => {
    test.each(fixturesOf(name).map((it) => [it.title, it]))("%s", (_, fixture) => {
      const { program, request, given, observe } = fixture;
      const outcome = outcomeOf(fixture);
      expect(outcomeText(outcome)).toBe(fixture.outcome);
      if (outcome.kind === "refused" || isRunElsewhere(fixture)) return;
      const { layout } = request;
      const compare = comparerOf(program, statesFor(program, given, 30, layout), { layout, observe });
      expect(checked(transformation, program, request, outcome.node, compare), "runs that ended").toBeGreaterThan(0);
    });

    const runnable = fixturesOf(name).filter((fixture) => !isRunElsewhere(fixture));
    if (runnable.length > 0)
      test("keeps the behaviour of random programs", () => {
        // A proof takes a thousand times as long as a law.
        const [runs, places] =
          transformation.slow && abstractingTransformations.includes(transformation) ? [PROPERTY_RUNS / 2, 4] : [];
        const applied = tryOnRandomPrograms(
          transformation,
          runnable,
          runs ?? Number(PROPERTY_RUNS),
          Number(PROPERTY_SEED),
          places,
        );
        expect(applied, "programs that it changed").toBeGreaterThan(2);
      });
  },
);

test("every fixture names its transformation exactly", () => {
  expect(all.filter(({ name }) => transformationNamed(name).name !== name)).toEqual([]);
});

test("every transformation has a fixture that it accepts, and one that it refuses", () => {
  // The lifting passes are tested on random assembler programs.
  const tested = families.filter(({ title }) => title !== "Lifting");
  const lacking = tested
    .flatMap(({ transformations }) => transformations.map(({ name }) => name))
    .filter((name) => new Set(fixturesOf(name).map(({ outcome }) => outcome.startsWith("--- refused"))).size < 2);
  expect(lacking).toEqual([]);
});

describe("the property test itself", () => {
  const swap = transformationNamed("Move_To_Right");
  const trying = (apply) => () => tryOnRandomPrograms({ ...swap, apply }, fixturesOf(swap.name), 200, 1);

  test("catches a law whose condition is not checked", () => {
    expect(trying(withNext((first, second) => [second, first]))).toThrow(/ends as|the output was/);
  });

  test("catches a law that takes no account of the layout", () => {
    expect(trying((program, request) => swap.apply(program, { ...request, layout: undefined }))).toThrow(/in a module/);
  });
});
