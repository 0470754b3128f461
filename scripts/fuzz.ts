/** Compares random programs on the emulator with a lifted level, and prints any that differ, shrunk. */
import { parseArgs } from "node:util";
import { SANITIZED } from "../src/emit/c/testing.ts";
import { liftingTo, stepAtFault, trySeed } from "../src/verify/random/compare.ts";
import { compiling } from "../src/verify/random/testing.ts";

const USAGE =
  "usage: npx tsx scripts/fuzz.ts [--level raw|structured] [--c] [--from SEED] [--count N] [--list] [--steps]";

const { values } = parseArgs({
  options: {
    level: { type: "string", default: "structured" },
    /** Runs the C of that level, under the sanitizers. */
    c: { type: "boolean", default: false },
    from: { type: "string", default: "0" },
    count: { type: "string", default: "1000" },
    /** Lists every seed that differs, instead of shrinking the first and stopping. */
    list: { type: "boolean", default: false },
    /** Checks behaviour after every step of restructuring, to name the step at fault. */
    steps: { type: "boolean", default: false },
  },
});
const { level, list } = values;
const [from, count] = [Number(values.from), Number(values.count)];
if ((level !== "raw" && level !== "structured") || !Number.isInteger(from) || !Number.isInteger(count)) {
  console.error(USAGE);
  process.exit(2);
}

const tally = new Map<string, number>();
for (let seed = from; seed < from + count; seed++) {
  const { verdict, source, input } = trySeed(seed, values.c ? compiling(level, SANITIZED) : liftingTo(level), !list);
  const outcome = verdict.kind === "same" ? `same (${verdict.ending})` : verdict.kind;
  tally.set(outcome, (tally.get(outcome) ?? 0) + 1);
  if (verdict.kind === "same") continue;
  process.exitCode = 1;
  if (!list) console.log(`${source}\ninput: ${JSON.stringify(input)}`);
  console.log(`seed ${seed}: ${verdict.kind}: ${verdict.detail}`);
  if (values.steps) console.log(`  at fault: ${stepAtFault(source, input) ?? "no step of restructuring"}`);
  if (!list) break;
}
for (const [outcome, times] of [...tally].sort()) console.log(`${String(times).padStart(7)}  ${outcome}`);
