/** Reads the folders that hold a case.json, and runs their programs in process at any level. */

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join, parse as parsePath } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { parseSpecification } from "../src/abstract/run/files.ts";
import { specProgram } from "../src/abstract/run/program.ts";
import { assemble } from "../src/hlasm/assemble.ts";
import { readSource } from "../src/host/files.ts";
import { prover } from "../src/host/prover.ts";
import { memoryFile } from "../src/machine/system/data-sets/data-set.ts";
import { fileDataSet } from "../src/machine/system/data-sets/file.ts";
import { liftedProgram } from "../src/machine/system/lifted.ts";
import type { Program } from "../src/machine/system/program.ts";
import { run } from "../src/machine/system/run.ts";
import { liftModule } from "../src/pipeline.ts";
import { assembledProgram } from "../src/programs.ts";
import { parseLayout } from "../src/wsl/layout-file.ts";
import { parse } from "../src/wsl/parser.ts";

export type CaseRun = Readonly<{
  name: string;
  in?: Record<string, string>;
  out?: Record<string, string>;
  parm?: string;
  console?: string[];
  rc?: number;
  abend?: string;
}>;

export type Case = Readonly<{ name: string; folder: string; sources: string[]; runs: CaseRun[]; spec?: boolean }>;

export type CaseLevel = "asm" | "raw" | "structured" | "spec";

export const cases: readonly Case[] = ["cases", "../examples"].flatMap((relative) => {
  const root = fileURLToPath(new URL(relative, import.meta.url));
  return readdirSync(root)
    .map((name) => join(root, name))
    .filter((folder) => existsSync(join(folder, "case.json")))
    .map((folder) => ({
      name: basename(folder),
      folder,
      ...JSON.parse(readFileSync(join(folder, "case.json"), "utf8")),
    }));
});

/** A lifted level is read back from the text of its files, as `unspool run` would read it. */
export function programsOf({ folder, sources }: Case, level: CaseLevel): Program[] {
  return sources.flatMap((source) =>
    assemble(readSource(join(folder, source)), {}).map((module) => {
      if (level === "asm") return assembledProgram(source, module);
      const { name, files, findings } = liftModule(module, parsePath(source).name, level, { prover });
      expect(findings.filter(({ code }) => code === "stage-failed")).toEqual([]);
      const [file, layout] = [level === "raw" ? `${name}.raw.wsl` : `${name}.wsl`, `${name}.layout.json`];
      const read = (path: string): string => files.get(path) ?? "";
      if (level !== "spec") return liftedProgram(file, parse(read(file), file), parseLayout(read(layout), layout));
      return specProgram(file, parseSpecification(`${name}.spec.wsl`, read), parseLayout(read(layout), layout));
    }),
  );
}

/** With `mayRefuse`, a specification may say that the input is outside its preconditions. */
export function expectRun({ folder }: Case, programs: readonly Program[], given: CaseRun, mayRefuse = false): void {
  const read = (path: string): Uint8Array => new Uint8Array(readFileSync(join(folder, path)));
  const inputs = Object.entries(given.in ?? {}).map(([ddname, path]) => ({
    ddname,
    file: memoryFile(path, read(path)),
  }));
  const outputs = Object.entries(given.out ?? {}).map(([ddname, path]) => ({ ddname, file: memoryFile(path) }));
  const dataSets = new Map([...inputs, ...outputs].map(({ ddname, file }) => [ddname, fileDataSet(file)]));
  const { ending, console } = run(programs, { dataSets, parm: given.parm, keepOutput: true, maxSteps: 10_000_000 });

  if (mayRefuse && ending.kind === "failure" && ending.message.startsWith("precondition")) return;
  if (given.abend) {
    expect(ending, given.name).toMatchObject({ kind: "abend", code: given.abend });
    return;
  }
  expect(ending, given.name).toEqual({ kind: "return", code: given.rc });
  expect(
    console.map((line) => line.trimEnd()),
    given.name,
  ).toEqual(given.console ?? []);
  const shown = (bytes: Uint8Array): string => Buffer.from(bytes).toString("latin1");
  for (const { file } of outputs) expect(shown(file.contents()), file.name).toBe(shown(read(file.name)));
}
