/** A module that runs away costs only itself. The fault is planted, so that these tests outlive any slow stage. */
import { existsSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { source } from "../command.ts";
import { shop } from "./shop.ts";

/** Runs `fault` in the worker, as the restructuring of a file's second module begins. */
const planted = (fault) => `
  const { parentPort } = require("node:worker_threads");
  const post = parentPort?.postMessage.bind(parentPort);
  if (post) parentPort.postMessage = (message) => {
    post(message);
    if (message.stage?.module === 1 && message.stage.name === "restructure") { ${fault} }
  };`;

const FILES = { "src/A.asm": source("A") + source("BAD") + source("C"), "src/D.asm": source("D") };
const LIFT = "lift src -o out --to structured --jobs 2";
const LEVELS = [true, false, true, true];

test.each([
  ["for (;;);", "--time-limit 2", "time-limit", "took over 2 s"],
  ["for (const all = []; ; ) all.push({ all });", "--memory-limit 100", "memory-limit", "needed over 100 MB"],
  [
    "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500); process.kill(process.pid, 'SIGKILL'); for (;;);",
    "--time-limit 60",
    "stage-failed",
    "failed: its process ended with SIGKILL",
  ],
])("after %s the module keeps its raw WSL and says why", (fault, budget, code, reason) => {
  const { unspool, modules, path } = shop({ ...FILES, "fault.cjs": planted(fault) });
  const { status, stderr } = unspool(`${LIFT} ${budget}`, { NODE_OPTIONS: "--require ./fault.cjs" });
  expect(stderr).toMatch(new RegExp(`^unspool: src/A.asm: the restructure stage ${reason}.*\n$`));
  expect(status).toBe(0);
  expect(modules("out").map(({ structured }) => structured)).toEqual(LEVELS);
  expect(modules("out")[1]).toMatchObject({ status: "complete", findings: [{ code }] });
  expect(existsSync(path("out/A--BAD.raw.wsl"))).toBe(true);

  if (code !== "time-limit") return;
  expect(unspool(`${LIFT} ${budget}`).stdout).toContain("4 already up to date");
  expect(unspool(`${LIFT} --time-limit 60`).stdout).toContain("1 already up to date");
  expect(modules("out")[1].structured).toBe(true);
});

test("a killed command leaves no worker running", async () => {
  const fault = 'require("node:fs").writeFileSync("pid", String(process.pid)); for (;;);';
  const { start, read, path, shell } = shop({ ...FILES, "fault.cjs": planted(fault) });
  const run = start(LIFT, { NODE_OPTIONS: "--require ./fault.cjs" });
  await vi.waitUntil(() => existsSync(path("pid")) && read("pid") !== "", { timeout: 60_000 });
  const isRunning = () => /^\s*[^Z\s]/.test(shell(`ps -o stat= -p ${read("pid")}`).stdout);
  expect(isRunning()).toBe(true);
  run.kill("SIGKILL");
  await vi.waitUntil(() => !isRunning(), { timeout: 20_000 });
});

test.each(["lift src -o out --to raw", "verify src --level raw --runs 5"])(
  "%s names a locked folder and a broken link, and goes on",
  (line) => {
    const { shell } = shop({ "src/locked/A.asm": source("A"), "src/Z.asm": source("Z") });
    // Root may read anything, until it gives that up.
    const asUser = process.getuid() === 0 ? "setpriv --bounding-set=-dac_override,-dac_read_search" : "";
    shell("ln -s nowhere src/B.asm; chmod 0 src/locked");
    const { status, stdout, stderr } = shell(`${asUser} unspool ${line}`);
    shell("chmod 700 src/locked");
    expect(status).toBe(1);
    expect(stdout + stderr).toContain("cannot read src/locked: permission denied");
    expect(stdout + stderr).toContain("cannot read src/B.asm: no such file");
    expect(stdout).toMatch(/^Z(: complete|, as a)/m);
  },
);
