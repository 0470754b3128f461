// Bundles the command line and the library into dist/. Splitting lets each command load only the code that it needs.
import { rmSync } from "node:fs";
import { build } from "esbuild";

const common = {
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "warning",
};

rmSync("dist", { recursive: true, force: true });
await build({
  ...common,
  entryPoints: { cli: "src/cli/main.ts", threads: "src/host/estate/threads.ts", worker: "src/host/estate/worker.ts" },
  outdir: "dist",
});
await build({ ...common, entryPoints: { index: "src/index.ts", node: "src/host/index.ts" }, outdir: "dist/library" });
await import("./build-workbench.js");
