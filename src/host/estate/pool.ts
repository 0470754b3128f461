/** Runs tasks on worker threads. When a stage overruns its budget, or crashes, the task is tried again without it. */
import { InputError, type Note } from "../../wsl/note.ts";
import { Crew } from "./crew.ts";
import { type Attempt, type Outcome, type RunSettings, stageKey } from "./task.ts";
import type * as handlers from "./worker.ts";

type Handlers = typeof handlers;
type TaskOf<Name extends keyof Handlers> = Parameters<Handlers[Name]>[0]["task"];
type ValueOf<Name extends keyof Handlers> = Extract<Awaited<ReturnType<Handlers[Name]>>, { value: unknown }>["value"];

/** The worker died, and no stage that could be left out was the cause. */
export class WorkerLost extends Error {}

export class Pool {
  private crew: Crew;
  private attempts = 0;

  constructor(
    private readonly settings: RunSettings,
    private readonly threads: number,
  ) {
    this.crew = new Crew(settings, threads);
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

  /** A crash takes all the threads' tasks with it. Each is tried again alone, to tell the cause from the bystanders. */
  private async attempt<Value>(name: string, attempt: Attempt<unknown>): Promise<Outcome<Value>> {
    if (!this.crew.alive) this.crew = new Crew(this.settings, this.threads);
    const outcome = await this.crew.attempt<Value>(name, attempt);
    if (!("crashed" in outcome)) return outcome;
    const alone = new Crew(this.settings, 1);
    return alone.attempt<Value>(name, attempt).finally(() => alone.close());
  }

  close(): Promise<void> {
    return this.crew.close();
  }
}
