/** The C of the case programs and of random ones, against the recorded outputs and the emulator. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, parse } from "node:path";
import { expect, test } from "vitest";
import { QUICK, SANITIZED, withProgram } from "../../src/emit/c/testing.ts";
import { assemble } from "../../src/hlasm/assemble.ts";
import { readSource } from "../../src/host/files.ts";
import { liftModule } from "../../src/pipeline.ts";
import { trySeed } from "../../src/verify/random/compare.ts";
import { compiling } from "../../src/verify/random/testing.ts";
import { cases } from "../case.ts";
import { isBeyondWide, mismatches, vectors } from "./hercules.ts";

test.each(cases)("$name is clean under both compilers and the sanitizers", ({ folder, sources, runs }) => {
  const lifted = sources.map((source) =>
    liftModule(assemble(readSource(join(folder, source)))[0], parse(source).name, "structured"),
  );
  expect(lifted.flatMap(({ c }) => c.findings)).toEqual([]);
  const files = Object.fromEntries(lifted.map(({ name, c }) => [`${name}.c`, c.text]));
  const written = new Set(runs.flatMap((run) => Object.keys(run.out ?? {})));

  withProgram(files, [lifted[0].name], SANITIZED, (built) => {
    const flags = ["-std=c11", "-Wall", "-Wextra", "-pedantic", "-Werror", "-fsyntax-only"];
    expect(spawnSync("clang", [...flags, ...Object.keys(files)], { cwd: built.folder, encoding: "utf8" }).stderr).toBe(
      "",
    );
    for (const run of runs) {
      const pathOf = (ddname) => join(built.folder, ddname + parse(run.out?.[ddname] ?? "unchecked.bin").ext);
      const inputs = Object.entries(run.in ?? {}).map(([ddname, path]) => [`DD_${ddname}`, join(folder, path)]);
      const env = Object.fromEntries([...inputs, ...[...written].map((ddname) => [`DD_${ddname}`, pathOf(ddname)])]);
      const { status, stdout, stderr } = built.run(env, run.parm ?? "");
      expect(status, `${run.name}: ${stderr}`).toBe(run.abend ? 255 : run.rc);
      expect(stderr).toMatch(run.abend ? `abend ${run.abend}` : /^(unspool: .*\n)*$/);
      if (run.abend) continue;
      expect(
        stdout
          .split("\n")
          .slice(0, -1)
          .map((line) => line.trimEnd()),
      ).toEqual(run.console ?? []);
      for (const [ddname, path] of Object.entries(run.out ?? {}))
        expect(readFileSync(pathOf(ddname), "latin1"), path).toBe(readFileSync(join(folder, path), "latin1"));
    }
  });
});

test.each([
  ["structured", 6],
  ["raw", 1],
])("random programs behave alike on the emulator and as the C of %s WSL", (level, count) => {
  const verdicts = Array.from({ length: count }, (_, seed) => trySeed(seed, compiling(level, QUICK), false).verdict);
  expect(verdicts.filter(({ kind }) => kind !== "same")).toEqual([]);
});

test("the runtime does what Hercules does", () => {
  // `npm run bench c-vectors` runs them all.
  const decimal = /^(AP|SP|ZAP|CP|MP|DP|SRP|TP|PACK|UNPK|MVO|CVB|CVD|ED|EDMK)$/;
  const chosen = vectors().filter(({ mnemonic }, index) => index % (decimal.test(mnemonic) ? 4 : 37) === 0);
  expect(chosen.length).toBeGreaterThan(600);
  expect(mismatches(chosen, QUICK).filter((each) => !isBeyondWide(each))).toEqual([]);
});
