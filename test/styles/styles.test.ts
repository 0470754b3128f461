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
  // Proofs are slow, so one style in five is specified here; the benchmark takes them all.
  test.each(variants.filter((_, index) => level !== "spec" || index % 5 === 0))(
    "$name",
    { timeout: 60_000 },
    (variant) => {
      const program = writeCase(variant, root);
      const programs = programsOf(program, level);
      for (const run of program.runs) expectRun(program, programs, run);
    },
  );
});
