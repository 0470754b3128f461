import { describe, test } from "vitest";
import { cases, expectRun, programsOf } from "./case.ts";

describe.each(["asm", "raw", "structured"] as const)("%s", (level) => {
  test.each(cases)("$name", (program) => {
    const programs = programsOf(program, level);
    for (const run of program.runs) expectRun(program, programs, run);
  });
});
