/** Imports follow the layers, and only the host and the command line reach outside the engine. */
import { readdirSync, readFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { posix, sep } from "node:path";
import { expect, test } from "vitest";

/** Each part of src/ may import these, and whatever they may. A new part needs a row. */
const LAYERS = {
  wsl: [],
  analysis: ["wsl"],
  transform: ["analysis"],
  machine: ["wsl"],
  hlasm: ["machine"],
  "programs.ts": ["hlasm"],
  translate: ["hlasm", "analysis"],
  restructure: ["transform"],
  abstract: ["transform", "machine"],
  emit: ["analysis", "machine"],
  "pipeline.ts": ["translate", "restructure", "abstract", "emit"],
  "stems.ts": [],
  "workbench/outline.ts": ["pipeline.ts"],
  "summary.ts": ["workbench/outline.ts"],
  verify: ["summary.ts", "programs.ts"],
  "index.ts": ["verify"],
  workbench: ["index.ts"],
  host: ["workbench", "stems.ts"],
  cli: ["host"],
};

const OUTSIDE = new Set([...builtinModules, "piscina", "z3-solver", "commander"]);
const FOR_TESTS = /\.test\.tsx?$|(^|\/)testing(\/|\.ts$)/;
const IMPORT = /(?:^(?:import|export)\s[^;"]*?\bfrom |^import |\bimport\()"([^"]+)"/gm;

const partOf = (file) => (file in LAYERS ? file : file.split("/")[0]);
const mayUse = (part, other) => part === other || (LAYERS[part] ?? []).some((below) => mayUse(below, other));

function faultsIn(file, text) {
  const part = partOf(file);
  if (!(part in LAYERS)) return [`${file} is in no layer`];
  const isAllowed = (name) => {
    if (!name.startsWith("."))
      return part === "host" || part === "cli" || !(name.startsWith("node:") || OUTSIDE.has(name));
    const target = posix.join(posix.dirname(file), name);
    return target === "../package.json" || (mayUse(part, partOf(target)) && !FOR_TESTS.test(target));
  };
  const names = Array.from(text.matchAll(IMPORT), ([, name]) => name);
  return names.filter((name) => !isAllowed(name)).map((name) => `${file} may not import ${name}`);
}

test("every import of the product follows the layers", () => {
  const files = readdirSync("src", { recursive: true })
    .map((file) => file.replaceAll(sep, "/"))
    .filter((file) => /\.tsx?$/.test(file) && !FOR_TESTS.test(file));
  expect(files).toContain("wsl/ast.ts");
  expect(files.flatMap((file) => faultsIn(file, readFileSync(`src/${file}`, "utf8")))).toEqual([]);
});

test.each([
  ["wsl/a.ts", 'import type { B } from "../analysis/b.ts";'],
  ["analysis/flow/a.ts", 'import {\n  b,\n} from "../../machine/b.ts";'],
  ["transform/a.ts", 'export { b } from "../pipeline.ts";'],
  ["verify/a.ts", 'const b = await import("node:fs");'],
  ["hlasm/a.ts", 'import "fs";'],
  ["cli/a.ts", 'import { b } from "../wsl/testing/b.ts";'],
  ["novel/a.ts", ""],
])("the check refuses %s with %j", (file, text) => {
  expect(faultsIn(file, text)).toHaveLength(1);
});
