/**
 * Chains of transformations, at random places in the lifted cases, which must still give their recorded outputs.
 * CHAIN_STEPS and PROPERTY_SEED make them longer, or different.
 */
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble } from "../src/hlasm/assemble.ts";
import { readSource } from "../src/host/files.ts";
import { liftedProgram } from "../src/machine/system/lifted.ts";
import { liftModule } from "../src/pipeline.ts";
import { families } from "../src/transform/catalogue.ts";
import { sizeOf } from "../src/transform/exits.ts";
import { positionsOf } from "../src/transform/testing/properties.ts";
import { parse } from "../src/wsl/parser.ts";
import { print } from "../src/wsl/printer.ts";
import { sameBlock } from "../src/wsl/statements.ts";
import { cases, expectRun } from "./case.ts";

const { CHAIN_STEPS = "12", PROPERTY_SEED = "1" } = process.env;
const SORTS = ["statement", "statement", "statement", "statements", "guarded", "expression", "action", "definition"];

const laws = families
  .filter(({ title }) => title !== "Lifting" && title !== "Abstracting")
  .flatMap(({ transformations }) => transformations)
  .filter(({ relation }) => relation !== "abstraction");
const uses = new Map(laws.map((law) => [law, 0]));

/** Applies the law that has been used least, of those that apply at a place. */
function step(program, position, layout) {
  for (const law of laws.toSorted((x, y) => uses.get(x) - uses.get(y))) {
    const outcome = law.apply(program, { position, data: "", layout });
    if (outcome.kind === "refused" || sameBlock(outcome.node, program) || sizeOf(outcome.node) > sizeOf(program) + 100)
      continue;
    uses.set(law, uses.get(law) + 1);
    return { name: law.name, program: outcome.node };
  }
}

test.each(cases.filter(({ sources }) => sources.length === 1))("$name", (given) => {
  const [module] = assemble(readSource(join(given.folder, given.sources[0])), {});
  const { raw, structured, layout } = liftModule(module, given.name, "structured");
  const draws = fc.sample(fc.noBias(fc.nat()), { seed: Number(PROPERTY_SEED), numRuns: Number(CHAIN_STEPS) });
  for (const [start, choices] of [
    [structured, draws],
    [raw, draws.slice(0, draws.length / 4)],
  ]) {
    let program = start;
    const steps = [];
    for (const draw of choices) {
      const places = positionsOf(program, SORTS[draw % SORTS.length]);
      const position = places[(draw >> 3) % places.length] ?? [];
      const next = step(program, position, layout);
      program = next?.program ?? program;
      if (next) steps.push(`${next.name} at ${position}`);
    }
    expect(steps.length).toBeGreaterThan(0);
    const result = liftedProgram(given.name, parse(print(program)), layout);
    for (const run of given.runs) expectRun(given, [result], { ...run, name: `${run.name} after ${steps.join("; ")}` });
  }
});

test("the chains used many different laws", () => {
  expect([...uses.values()].filter((count) => count > 0).length).toBeGreaterThan(40);
});
