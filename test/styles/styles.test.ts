import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, test } from "vitest";
import { expectRun, programsOf } from "../case.ts";
import { variants } from "./variants.ts";
import { writeCase } from "./write.ts";

const root = mkdtempSync(join(tmpdir(), "unspool-styles-"));
afterAll(() => rmSync(root, { recursive: true }));

describe.each(["asm", "structured", "spec"] as const)("as %s, each style does what its job's model does", (level) => {
  test.each(variants)("$name", { timeout: 60_000 }, (variant) => {
    const program = writeCase(variant, root);
    const programs = programsOf(program, level);
    for (const run of program.runs) expectRun(program, programs, run);
  });
});
