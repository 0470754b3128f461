/**
 * The process that holds the worker threads, and keeps each stage to its budget. It is apart from the command's own,
 * because V8 ends a whole process if one thread asks for too much at once.
 */
import { Piscina } from "piscina";
import { overrunFinding } from "./budget.ts";
import type { Attempt, Outcome, Report, RunSettings, StageBegun, StageName } from "./task.ts";
import { WORKER } from "./tool.ts";

export type Start = Readonly<{ settings: RunSettings; threads: number }>;
export type Request = Readonly<{ name: string; attempt: Attempt<unknown> }>;

const TICK_MILLISECONDS = 100;
const YOUNG_MEGABYTES = 96;
const STACK_MEGABYTES = 16;

type Running = { stage?: StageName; seconds: number; readonly clock: AbortController };

const running = new Map<number, Running>();
const report = (message: Report): void => void process.send?.(message, undefined, undefined, () => {});

/** Shares the processor time out among the tasks, so that a busy or suspended machine costs a module nothing. */
function keepTime(limit: number): void {
  let before = 0;
  setInterval(() => {
    const { user, system } = process.cpuUsage();
    const now = (user + system) / 1e6;
    const share = Math.min((now - before) / running.size, TICK_MILLISECONDS / 1000);
    before = now;
    for (const task of running.values()) {
      task.seconds += share;
      if (task.stage && task.seconds > limit) task.clock.abort();
    }
  }, TICK_MILLISECONDS);
}

function serve({ settings, threads }: Start): void {
  const { budget } = settings;
  const piscina = new Piscina({
    filename: WORKER.href,
    name: "lift",
    minThreads: threads,
    maxThreads: threads,
    workerData: settings,
    recordTiming: false,
    resourceLimits: {
      maxOldGenerationSizeMb: budget.megabytes,
      maxYoungGenerationSizeMb: YOUNG_MEGABYTES,
      stackSizeMb: STACK_MEGABYTES,
    },
  });
  piscina.on("message", (begun: StageBegun) => {
    Object.assign(running.get(begun.id) ?? {}, { stage: begun.stage, seconds: 0 });
    report(begun);
  });
  // There is no listener for errors: a worker that cannot start ends this process, which the command notices.
  keepTime(budget.seconds);

  process.on("message", async ({ name, attempt }: Request) => {
    const task: Running = { seconds: 0, clock: new AbortController() };
    running.set(attempt.id, task);
    const outcome: Outcome<unknown> = await piscina
      .run(attempt, { name, signal: task.clock.signal })
      .catch((error) => ({ stage: task.stage, finding: overrunFinding(error, task.stage, budget) }));
    running.delete(attempt.id);
    report({ id: attempt.id, outcome });
  });
}

process.once("message", serve);
// The command has finished, or has been killed. An orderly exit would wait for a thread that is blocked in a read.
process.on("disconnect", () => (running.size > 0 ? process.kill(process.pid, "SIGKILL") : process.exit()));
// Ctrl-C reaches both processes, and is for the command to answer.
process.on("SIGINT", () => {});
