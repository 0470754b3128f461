/** A scratch folder in which the built command is run. */
import { spawn, spawnSync } from "node:child_process";
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { afterAll } from "vitest";

const BIN = resolve("bin/unspool.js");

export const source = (name, ...code) =>
  `${name} CSECT\n USING *,15\n${code.map((line) => ` ${line}\n`).join("")} BR 14\n END\n`;

export const macro = (name, ...code) => ` MACRO\n ${name}\n${code.map((line) => ` ${line}\n`).join("")} MEND\n`;

/** `atEnd` is given the action that removes the folder. */
export function workFolder(atEnd: (remove: () => void) => void = afterAll) {
  const root = mkdtempSync(join(tmpdir(), "unspool-"));
  atEnd(() => rmSync(root, { recursive: true, force: true, maxRetries: 5 }));
  const [folder, bin] = [join(root, "work"), join(root, "bin")];
  for (const one of [folder, bin]) mkdirSync(one);
  symlinkSync(BIN, join(bin, "unspool"));

  const path = (name) => resolve(folder, name);
  const read = (name) => readFileSync(path(name), "utf8");
  const PATH = [bin, dirname(process.execPath), process.env.PATH].join(delimiter);
  const settings = (env?) => ({ cwd: folder, encoding: "utf8" as const, env: { ...process.env, PATH, ...env } });
  return {
    folder,
    path,
    read,
    write(name, text) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), text);
    },
    unspool: (...args) => spawnSync(process.execPath, [BIN, ...args], settings()),
    start: (args, env) => spawn(process.execPath, [BIN, ...args], settings(env)),
    /** Runs a script, in which `unspool` is the command. */
    shell: (script, env?) => spawnSync("sh", ["-c", script], settings(env)),
    /** Every file below a folder, hidden ones too, with its text. */
    tree: (output) =>
      Object.fromEntries(
        readdirSync(path(output), { recursive: true })
          .filter((name) => statSync(path(`${output}/${name}`)).isFile())
          .map((name) => [name, read(`${output}/${name}`)]),
      ),
  };
}
