/** The examples in docs/library.md compile, and print what the page says, with the built package. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import * as node from "../src/host/index.ts";
import * as library from "../src/index.ts";

const page = readFileSync("docs/library.md", "utf8");
const examples = Array.from(page.matchAll(/```ts\n(.*?)```\n\n```text\n(.*?)```/gs), ([, code, output]) => ({
  code,
  output,
}));

test.each(examples)("example %$ prints what the page says", ({ code, output }) => {
  const input = transformSync(code, { loader: "ts" }).code;
  const ran = spawnSync(process.execPath, ["--input-type=module"], { input, encoding: "utf8" });
  expect(ran).toMatchObject({ stderr: "", stdout: output, status: 0 });
});

test("the examples are well typed", () => {
  expect(examples).toHaveLength(page.match(/```ts/g).length);
  const folder = mkdtempSync(join(tmpdir(), "unspool-"));
  for (const [index, { code }] of examples.entries()) writeFileSync(join(folder, `example${index}.mts`), code);
  const compilerOptions = {
    noUncheckedIndexedAccess: false,
    typeRoots: [resolve("node_modules/@types")],
    paths: { unspool: [resolve("src/index.ts")], "unspool/node": [resolve("src/host/index.ts")] },
  };
  const config = { extends: resolve("tsconfig.json"), compilerOptions, include: ["*.mts"] };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));
  const checked = spawnSync(resolve("node_modules/.bin/tsc"), ["-p", folder], { encoding: "utf8" });
  rmSync(folder, { recursive: true });
  expect(checked).toMatchObject({ stdout: "", status: 0 });
});

test("the page names every export", () => {
  const reference = page.slice(page.indexOf("## Reference")) + page.slice(0, page.indexOf("##"));
  expect(Object.keys({ ...library, ...node }).filter((name) => !reference.includes(`\`${name}`))).toEqual([]);
});
