/** Builds and runs C, for tests, benchmarks and the fuzzer. */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runtimeFiles } from "../../host/c-runtime.ts";

export type Toolchain = Readonly<{ compiler: string; flags: string }>;

const STRICT = "-Wall -Wextra -Werror";

export const QUICK: Toolchain = { compiler: "cc", flags: `-O0 ${STRICT}` };
export const SANITIZED: Toolchain = {
  compiler: "cc",
  flags: `-O0 ${STRICT} -fsanitize=address,undefined -fno-sanitize-recover=all`,
};

function make(folder: string, { compiler, flags }: Toolchain, args: readonly string[]): void {
  const { status, stderr } = spawnSync("make", ["-s", `CC=${compiler}`, `CFLAGS=${flags}`, ...args], {
    cwd: folder,
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(`make ${args.join(" ")} failed:\n${stderr}`);
}

/** The runtime is compiled once for each toolchain, and kept for later runs. */
function builtRuntime(toolchain: Toolchain): string {
  const files = runtimeFiles();
  const hash = createHash("sha256")
    .update(JSON.stringify([files, toolchain]))
    .digest("hex");
  const folder = join(tmpdir(), `unspool-runtime-${hash.slice(0, 16)}`);
  if (existsSync(join(folder, "runtime/libunspool.a"))) return folder;
  const fresh = mkdtempSync(`${folder}-`);
  mkdirSync(join(fresh, "runtime"));
  for (const [file, text] of Object.entries(files)) writeFileSync(join(fresh, file), text);
  make(fresh, toolchain, ["runtime/libunspool.a"]);
  // Another process may have got there first.
  if (existsSync(join(folder, "runtime/libunspool.a"))) rmSync(fresh, { recursive: true });
  else {
    rmSync(folder, { recursive: true, force: true });
    renameSync(fresh, folder);
  }
  return folder;
}

export type Ran = Readonly<{ status: number | null; stdout: string; stderr: string }>;

export type Built = Readonly<{ folder: string; run(env?: Readonly<Record<string, string>>, ...args: string[]): Ran }>;

/** Makes the program `name` from some files, in a folder that lasts as long as `use` does. */
export function withProgram<T>(
  files: Readonly<Record<string, string>>,
  [name, ...settings]: readonly [string, ...string[]],
  toolchain: Toolchain,
  use: (built: Built) => T,
): T {
  const folder = mkdtempSync(join(tmpdir(), "unspool-c-"));
  try {
    const runtime = builtRuntime(toolchain);
    for (const shared of ["Makefile", "runtime"]) symlinkSync(join(runtime, shared), join(folder, shared));
    for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
    make(folder, toolchain, [name, ...settings]);
    const run: Built["run"] = (env = {}, ...args) =>
      spawnSync(join(folder, name), args, { cwd: folder, env, encoding: "utf8", timeout: 100_000, maxBuffer: 1 << 28 });
    return use({ folder, run });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
