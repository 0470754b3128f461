/** Writes a variant as a case folder, like those in test/cases. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Case } from "../case.ts";
import type { Variant } from "./variants.ts";

export function writeCase({ name, source, runs }: Variant, root: string): Case {
  const folder = join(root, name);
  const write = (file: string, lines: readonly string[]): string => {
    writeFileSync(join(folder, file), lines.map((line) => `${line}\n`).join(""));
    return file;
  };
  mkdirSync(folder, { recursive: true });
  const description = {
    spec: true,
    sources: [write("BATCH.asm", [source.trimEnd()])],
    runs: runs.map(({ name, inputs, lines, console, rc }) => ({
      name,
      in: Object.fromEntries(Object.entries(inputs).map(([dd, records]) => [dd, write(`${name}-${dd}.txt`, records)])),
      out: { DDOUT: write(`${name}-DDOUT.txt`, lines) },
      console: [...console],
      rc,
    })),
  };
  write("case.json", [JSON.stringify(description, null, 1)]);
  return { name, folder, ...description };
}
