/** What a benchmark gives, and ways to time things. Each NAME.bench.ts exports `measure`, a `Benchmark`. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export type Figure = Readonly<{
  what: string;
  value: number;
  unit: string;
  target?: Readonly<{ atMost: number } | { atLeast: number }>;
  /** The same work done by another tool, or why that was not measured. */
  peer?: string;
}>;

/** `scratch` is an empty folder, which is removed afterwards. */
export type Benchmark = (scratch: string) => readonly Figure[] | Promise<readonly Figure[]>;

export const inProject = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

export async function inScratch<T>(action: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "unspool-"));
  try {
    return await action(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function secondsFor(action: () => void): number {
  const start = performance.now();
  action();
  return (performance.now() - start) / 1000;
}

export type Cost = Readonly<{ seconds: number; megabytes: number }>;

const REPORT_MEMORY =
  'data:text/javascript,import{writeSync}from"node:fs";process.on("exit",()=>writeSync(3,String(process.resourceUsage().maxRSS)))';

/** Runs the built command as a whole process, and gives the time and peak memory of the fastest run. It must exit 0. */
export function costOfCommand(args: readonly string[], runs = 3): Cost {
  const costs = Array.from({ length: runs }, (): Cost => {
    const start = performance.now();
    const result = spawnSync(process.execPath, ["--import", REPORT_MEMORY, inProject("bin/unspool.js"), ...args], {
      stdio: ["ignore", "ignore", "pipe", "pipe"],
    });
    if (result.status !== 0) throw new Error(`unspool ${args.join(" ")} exited ${result.status}: ${result.stderr}`);
    return { seconds: (performance.now() - start) / 1000, megabytes: Number(result.output[3]) / 1024 };
  });
  return costs.reduce((best, cost) => (cost.seconds < best.seconds ? cost : best));
}
