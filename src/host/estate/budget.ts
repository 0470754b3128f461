/** What each stage of each module may use, and what is said when it does not finish. */
import type { Note } from "../../wsl/note.ts";
import type { StageName } from "./task.ts";

export type Budget = Readonly<{ seconds: number; megabytes: number }>;

/** The error code that Node gives a thread that has filled its heap. */
export const OUT_OF_MEMORY = "ERR_WORKER_OUT_OF_MEMORY";

type Cause = Readonly<{ name?: string; code?: string; message: string }>;

export function overrunFinding({ name, code, message }: Cause, stage: StageName | undefined, budget: Budget): Note {
  const what = stage ? `the ${stage.name} stage` : "reading or writing its files";
  const finding = (code: string, how: string): Note => ({ code, line: 0, message: `${what} ${how}` });
  if (name === "AbortError") return finding("time-limit", `took over ${budget.seconds} s (--time-limit allows more)`);
  if (code === OUT_OF_MEMORY)
    return finding("memory-limit", `needed over ${budget.megabytes} MB (--memory-limit allows more)`);
  return finding("stage-failed", `failed: ${message}`);
}
