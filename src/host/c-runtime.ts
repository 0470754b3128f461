/** The files that the C of every module needs, which the package keeps in its runtime/ folder. */
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { readText } from "./files.ts";

/** Text by path within an output folder: the Makefile, and the rest under runtime/. */
export function runtimeFiles(): Record<string, string> {
  // This file runs from dist/ when it is bundled, and otherwise from src/host/.
  const here = dirname(fileURLToPath(import.meta.url));
  const folder = join(here, existsSync(join(here, "../runtime/Makefile")) ? "../runtime" : "../../runtime");
  const files = readdirSync(folder).filter((file) => /^Makefile$|\.(c|h|awk)$/.test(file));
  return Object.fromEntries(
    files.sort().map((file) => [file === "Makefile" ? file : `runtime/${file}`, readText(join(folder, file))]),
  );
}
