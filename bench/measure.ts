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

/** Each process of the command adds a line to the file that USAGE names: every second, in case it dies, and at its end. */
const REPORT_USAGE = `data:text/javascript,${encodeURIComponent(`
  import { appendFileSync } from "node:fs";
  import { isMainThread } from "node:worker_threads";
  const report = () => appendFileSync(process.env.USAGE, JSON.stringify({ pid: process.pid, ...process.resourceUsage() }) + "\\n");
  if (isMainThread) {
    report();
    setInterval(report, 1000).unref();
    process.on("exit", report);
  }
`)}`;

type Usage = NodeJS.ResourceUsage & Readonly<{ pid: number }>;

/** The memory is the most that the peaks so far came to, among processes that were running together. */
function totalOf(reports: readonly Usage[]): Pick<Cost, "processorSeconds" | "megabytes"> {
  const last = new Map(reports.map((report) => [report.pid, report]));
  const running = new Map<number, number>();
  let kilobytes = 0;
  for (const report of reports) {
    running.set(report.pid, report.maxRSS);
    kilobytes = Math.max(kilobytes, sum(running.values()));
    if (last.get(report.pid) === report) running.delete(report.pid);
  }
  const microseconds = sum(Array.from(last.values(), ({ userCPUTime, systemCPUTime }) => userCPUTime + systemCPUTime));
  return { processorSeconds: microseconds / 1e6, megabytes: kilobytes / 1024 };
}

const sum = (numbers: Iterable<number>): number => [...numbers].reduce((all, one) => all + one, 0);

/** Runs the built command, and gives the cost of the fastest run. */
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
    return { seconds, ...totalOf(usages.map((line) => JSON.parse(line))), messages: `${result.stderr}` };
  });
  return costs.reduce((best, cost) => (cost.seconds < best.seconds ? cost : best));
}
