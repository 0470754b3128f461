/** Assembling with Debian's binutils-s390x-linux-gnu, for the scripts that record vectors. */
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export function inScratchFolder<Result>(work: (folder: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), "unspool-"));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Gives the object bytes; or the messages for each line that is refused, by its index. */
export function gnuAssemble(lines: readonly string[]): Uint8Array | Map<number, string> {
  return inScratchFolder((cwd) => {
    writeFileSync(join(cwd, "in.s"), `${lines.join("\n")}\n`);
    const { error, status, stderr } = spawnSync("s390x-linux-gnu-as", ["-march=arch14", "-o", "out.o", "in.s"], {
      cwd,
      encoding: "utf8",
    });
    if (error) throw new Error("this script needs s390x-linux-gnu-as, from binutils-s390x-linux-gnu");
    if (status !== 0)
      return new Map(
        [...stderr.matchAll(/^in\.s:(\d+): (?:Fatal e|E)rror: (.*)/gm)].map((match) => [
          Number(match[1]) - 1,
          match[2] ?? "",
        ]),
      );
    execFileSync("s390x-linux-gnu-objcopy", ["-O", "binary", "out.o", "out.bin"], { cwd });
    return new Uint8Array(readFileSync(join(cwd, "out.bin")));
  });
}
