/** Runs tasks on worker threads. A stage that overruns its budget costs its thread, and the task is tried without it. */
import { Piscina } from "piscina";
import { InputError, type Note } from "../../wsl/note.ts";
import { type Attempt, type Reply, type RunSettings, type StageBegun, type StageName, stageKey } from "./task.ts";
import { WORKER } from "./tool.ts";
import type * as handlers from "./worker.ts";

type Handlers = typeof handlers;
type TaskOf<Name extends keyof Handlers> = Parameters<Handlers[Name]>[0]["task"];
type ValueOf<Name extends keyof Handlers> = Extract<Awaited<ReturnType<Handlers[Name]>>, { value: unknown }>["value"];

/** Time is counted in ticks, so that the hours for which a run is suspended count as one. */
const TICKS = 20;
const YOUNG_MEGABYTES = 96;
const STACK_MEGABYTES = 16;

/** The worker died, and no stage that could be left out was the cause. */
export class WorkerLost extends Error {}

export class Pool {
  private readonly piscina: Piscina;
  private readonly watchers = new Map<number, (stage: StageName | undefined) => void>();
  private attempts = 0;

  constructor(
    private readonly settings: RunSettings,
    private readonly threads: number,
  ) {
    this.piscina = new Piscina({
      filename: WORKER.href,
      name: "lift",
      minThreads: threads,
      maxThreads: threads,
      workerData: settings,
      recordTiming: false,
      resourceLimits: {
        maxOldGenerationSizeMb: settings.budget.megabytes,
        maxYoungGenerationSizeMb: YOUNG_MEGABYTES,
        stackSizeMb: STACK_MEGABYTES,
      },
    });
    this.piscina.on("message", ({ id, stage }: StageBegun) => this.watchers.get(id)?.(stage));
    // A worker that dies between tasks is replaced.
    this.piscina.on("error", () => {});
  }

  /** Gives the results in the order of the items. After an error, no further item is begun. */
  async map<Item, Value>(
    items: readonly Item[],
    work: (item: Item, index: number) => Promise<Value>,
  ): Promise<Value[]> {
    const values: Value[] = [];
    const errors: unknown[] = [];
    const queue = items.entries();
    const lane = async (): Promise<void> => {
      for (const [index, item] of queue)
        if (errors.length === 0) values[index] = await work(item, index).catch((error) => errors.push(error) as never);
    };
    await Promise.all(Array.from({ length: this.threads }, lane));
    if (errors.length > 0) throw errors[0];
    return values;
  }

  async run<Name extends keyof Handlers>(name: Name, task: TaskOf<Name>): Promise<ValueOf<Name>> {
    const overruns: Record<string, Note> = {};
    for (;;) {
      const outcome = await this.attempt<ValueOf<Name>>(name, { id: ++this.attempts, task, overruns });
      if ("value" in outcome) return outcome.value;
      if ("refusal" in outcome) throw new InputError(outcome.refusal);
      const { stage, finding } = outcome;
      if (!stage || stageKey(stage) in overruns) throw new WorkerLost(finding.message);
      overruns[stageKey(stage)] = finding;
    }
  }

  private async attempt<Value>(
    name: string,
    attempt: Attempt<unknown>,
  ): Promise<Reply<Value> | { stage?: StageName; finding: Note }> {
    const clock = new AbortController();
    let stage: StageName | undefined;
    let ticks = 0;
    const timer = setInterval(
      () => stage && ++ticks > TICKS && clock.abort(),
      (1000 * this.settings.budget.seconds) / TICKS,
    );
    this.watchers.set(attempt.id, (begun) => {
      [stage, ticks] = [begun, 0];
    });
    try {
      return await this.piscina.run(attempt, { name, signal: clock.signal });
    } catch (error) {
      return { stage, finding: this.findingFor(error as NodeJS.ErrnoException, stage) };
    } finally {
      clearInterval(timer);
      this.watchers.delete(attempt.id);
    }
  }

  private findingFor({ name, code, message }: NodeJS.ErrnoException, stage: StageName | undefined): Note {
    const { seconds, megabytes } = this.settings.budget;
    const what = stage ? `the ${stage.name} stage` : "reading or writing its files";
    if (name === "AbortError")
      return { code: "time-limit", line: 0, message: `${what} took over ${seconds} s (--time-limit allows more)` };
    if (code === "ERR_WORKER_OUT_OF_MEMORY")
      return {
        code: "memory-limit",
        line: 0,
        message: `${what} needed over ${megabytes} MB (--memory-limit allows more)`,
      };
    return { code: "stage-failed", line: 0, message: `${what} failed: ${message}` };
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }
}
