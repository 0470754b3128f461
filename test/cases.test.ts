import { describe, test } from "vitest";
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
