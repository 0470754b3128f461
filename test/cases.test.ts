import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { assemble } from "../src/hlasm/assemble.ts";
import { readSource } from "../src/host/files.ts";
import { liftModule } from "../src/pipeline.ts";
import { cases, expectRun, programsOf } from "./case.ts";

describe.each(["asm", "raw", "structured"] as const)("%s", (level) => {
  test.each(cases)("$name", (program) => {
    const programs = programsOf(program, level);
    for (const run of program.runs) expectRun(program, programs, run);
  });
});

/** These runs abend, overflow a total or a table, have files out of order, or print a negative zero. */
const OUTSIDE = /baddata|overflow|sequence|payroll edge/;

test.each(cases.filter(({ spec }) => spec))("spec $name", { timeout: 120_000 }, (program) => {
  const programs = programsOf(program, "spec");
  for (const run of program.runs) expectRun(program, programs, run, OUTSIDE.test(`${program.name} ${run.name}`));
});

test.each([
  ["brtable", /tests .* combine in too many ways/],
  ["datecalc", /calls another module/],
  ["macrogen", /length of a move depends on the data/],
  ["scantrt", /depends on the data/],
  ["sorttab", /a pointer kept between records/],
])("spec %s names what stands in the way", { timeout: 120_000 }, (name, reason) => {
  const { folder, sources } = cases.find((program) => program.name === name);
  const [module] = assemble(readSource(join(folder, sources[0])), {});
  const { specKind, specObstacle } = liftModule(module, name);
  expect([specKind, specObstacle?.message]).toEqual(["none", expect.stringMatching(reason)]);
  expect(specObstacle?.line).toBeGreaterThan(0);
});
