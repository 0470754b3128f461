/** A scratch folder of sources, in which the built command is run. */
import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const BIN = resolve("bin/unspool.js");

export const source = (name, ...code) =>
  `${name} CSECT\n USING *,15\n${code.map((line) => ` ${line}\n`).join("")} BR 14\n END\n`;

export const macro = (name, ...code) => ` MACRO\n ${name}\n${code.map((line) => ` ${line}\n`).join("")} MEND\n`;

export function shop(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "unspool-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  const path = (name) => join(folder, name);
  const read = (name) => readFileSync(path(name), "utf8");
  const write = (name, text) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), text);
  };
  for (const [name, text] of Object.entries(files)) write(name, text);
  const settings = (env) => ({ cwd: folder, encoding: "utf8", env: { ...process.env, ...env } });
  return {
    path,
    read,
    write,
    unspool: (line, env) => spawnSync(process.execPath, [BIN, ...line.split(" ")], settings(env)),
    start: (line, env) => spawn(process.execPath, [BIN, ...line.split(" ")], settings(env)),
    shell: (script) => spawnSync("sh", ["-c", script], settings({ NODE: process.execPath, BIN })),
    modules: (output) => JSON.parse(read(`${output}/summary.json`)).modules,
    /** Every file below a folder, hidden ones too, with its text. */
    tree: (output) =>
      Object.fromEntries(
        readdirSync(path(output), { recursive: true })
          .filter((name) => statSync(path(`${output}/${name}`)).isFile())
          .map((name) => [name, read(`${output}/${name}`)]),
      ),
  };
}
