/** What a benchmark gives, and ways to time things. Each NAME.bench.ts exports `measure`, a `Benchmark`. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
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

export type Cost = Readonly<{ seconds: number; processorSeconds: number; megabytes: number; messages: string }>;

const HEAP_MEGABYTES = 1024;

/** Each process of the command leaves a line in the file that USAGE names. */
const REPORT_USAGE = `data:text/javascript,${encodeURIComponent(`
  import { appendFileSync } from "node:fs";
  import { isMainThread } from "node:worker_threads";
  if (isMainThread) process.on("exit", () => appendFileSync(process.env.USAGE, JSON.stringify(process.resourceUsage()) + "\\n"));
`)}`;

/** Runs the built command, and gives the cost of the fastest run. The memory is the sum of its processes' peaks. */
export function costOfCommand(args: readonly string[], runs = 3, statuses: readonly number[] = [0]): Cost {
  const USAGE = join(tmpdir(), `unspool-usage-${process.pid}`);
  const costs = Array.from({ length: runs }, (): Cost => {
    const start = performance.now();
    const result = spawnSync(process.execPath, [inProject("bin/unspool.js"), ...args], {
      env: { ...process.env, USAGE, NODE_OPTIONS: `--max-old-space-size=${HEAP_MEGABYTES} --import=${REPORT_USAGE}` },
      stdio: ["ignore", "ignore", "pipe"],
      maxBuffer: 2 ** 26,
    });
    const seconds = (performance.now() - start) / 1000;
    if (!statuses.includes(result.status ?? -1))
      throw new Error(`unspool ${args.join(" ")} exited ${result.status}: ${result.stderr}`);
    const usages = readFileSync(USAGE, "utf8").trimEnd().split("\n");
    rmSync(USAGE);
    const total = (key: keyof NodeJS.ResourceUsage): number =>
      usages.reduce((sum, line) => sum + JSON.parse(line)[key], 0);
    const processorSeconds = (total("userCPUTime") + total("systemCPUTime")) / 1e6;
    return { seconds, processorSeconds, megabytes: total("maxRSS") / 1024, messages: `${result.stderr}` };
  });
  return costs.reduce((best, cost) => (cost.seconds < best.seconds ? cost : best));
}
