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

export type Cost = Readonly<{ seconds: number; processorSeconds: number; megabytes: number }>;

const REPORT_USAGE =
  'data:text/javascript,import{writeSync}from"node:fs";import{isMainThread}from"node:worker_threads";if(isMainThread)process.on("exit",()=>writeSync(3,JSON.stringify(process.resourceUsage())))';

/** Runs the built command as a whole process, and gives the time and peak memory of the fastest run. */
export function costOfCommand(args: readonly string[], runs = 3, statuses: readonly number[] = [0]): Cost {
  const costs = Array.from({ length: runs }, (): Cost => {
    const start = performance.now();
    const result = spawnSync(process.execPath, ["--import", REPORT_USAGE, inProject("bin/unspool.js"), ...args], {
      stdio: ["ignore", "ignore", "pipe", "pipe"],
      maxBuffer: 2 ** 26,
    });
    if (!statuses.includes(result.status ?? -1))
      throw new Error(`unspool ${args.join(" ")} exited ${result.status}: ${result.stderr}`);
    const seconds = (performance.now() - start) / 1000;
    const { maxRSS, userCPUTime, systemCPUTime }: NodeJS.ResourceUsage = JSON.parse(`${result.output[3]}`);
    return { seconds, processorSeconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 };
  });
  return costs.reduce((best, cost) => (cost.seconds < best.seconds ? cost : best));
}
