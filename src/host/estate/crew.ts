/** The command's end of a process of worker threads (threads.ts). */
import { type ChildProcess, fork } from "node:child_process";
import { OUT_OF_MEMORY, overrunFinding } from "./budget.ts";
import type { Attempt, Outcome, Report, RunSettings, StageName } from "./task.ts";
import type { Request, Start } from "./threads.ts";
import { THREADS } from "./tool.ts";

type Waiting = { stage?: StageName; readonly settle: (outcome: Outcome<never>) => void };

const MOST_LAST_WORDS = 10_000;

/**
 * The engine is much code that is only warm, and Node 20 spends half of a short run optimising it. This makes it wait
 * for code that is hot. Later versions of V8 have no such option.
 */
const TUNING = process.versions.v8.startsWith("11.3.") ? ["--interrupt-budget=2000000"] : [];

export class Crew {
  private readonly child: ChildProcess;
  private readonly waiting = new Map<number, Waiting>();
  private readonly ended: Promise<void>;
  private lastWords = "";
  alive = true;

  constructor(
    private readonly settings: RunSettings,
    threads: number,
  ) {
    // A heap size in NODE_OPTIONS would override each thread's own.
    const NODE_OPTIONS = process.env.NODE_OPTIONS?.replace(/--max[-_]old[-_]space[-_]size\S*/g, "");
    this.child = fork(THREADS, {
      env: { ...process.env, NODE_OPTIONS },
      execArgv: [...TUNING, ...process.execArgv.filter((option) => option.startsWith("--cpu-prof"))],
      serialization: "advanced",
      stdio: ["inherit", "ignore", "pipe", "ipc"],
    });
    this.child.stderr?.on("data", (text) => {
      this.lastWords = (this.lastWords + text).slice(-MOST_LAST_WORDS);
      if (process.env.UNSPOOL_DEBUG) process.stderr.write(text);
    });
    this.child.on("message", (report: Report) => this.receive(report));
    this.ended = new Promise<string>((settle) => {
      this.child.on("error", (error) => settle(error.message));
      // Its last words may arrive after the news of its end.
      const silent = new Promise((done) => this.child.stderr?.on("close", done));
      this.child.on("exit", (status, signal) => silent.then(() => settle(`${signal ?? `status ${status}`}`)));
    }).then((how) => this.mourn(how));
    this.send({ settings, threads });
  }

  attempt<Value>(name: string, attempt: Attempt<unknown>): Promise<Outcome<Value>> {
    return new Promise((settle) => {
      this.waiting.set(attempt.id, { settle });
      this.send({ name, attempt });
    });
  }

  close(): Promise<void> {
    if (this.child.connected) this.child.disconnect();
    return this.ended;
  }

  /** A message fails only if the process has ended, which `mourn` deals with. */
  private send(message: Start | Request): void {
    this.child.send(message, () => {});
  }

  private receive(report: Report): void {
    const waiting = this.waiting.get(report.id);
    if ("outcome" in report) {
      this.waiting.delete(report.id);
      waiting?.settle(report.outcome as Outcome<never>);
    } else if (waiting) waiting.stage = report.stage;
  }

  private mourn(how: string): void {
    this.alive = false;
    const code = /out of memory|invalid (\w+ )?(size|length)/i.test(this.lastWords) ? OUT_OF_MEMORY : undefined;
    const cause = { code, message: `its process ended with ${how}` };
    for (const { stage, settle } of this.waiting.values())
      settle({ stage, finding: overrunFinding(cause, stage, this.settings.budget), crashed: true });
  }
}
