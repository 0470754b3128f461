/** Nine batch jobs, each written in several unlike styles, with runs whose results come from a model of the job. */
import fc from "fast-check";
import { jobs } from "./jobs.ts";
import { type JobName, models, type Result, type Row } from "./models.ts";
import { type Control, type Style, Writer } from "./writer.ts";

/** `inputs` are the lines of each file, by DD name. The output is DDOUT. */
export type StyleRun = Required<Result> &
  Readonly<{ name: string; inputs: Readonly<Record<string, readonly string[]>> }>;
export type Variant = Readonly<{ name: string; job: JobName; style: Style; source: string; runs: readonly StyleRun[] }>;

const CONTROLS: readonly Control[] = ["flags", "priming", "sentinel", "switch", "nested", "lookahead"];
const ARITHMETIC = ["packed", "binary", "register"] as const;
const SECOND_FILES: Partial<Record<JobName, string>> = { lookup: "DDTAB", merge: "DDIN2" };

const anyRow = fc.record({
  key: fc.constantFrom("AAA", "ABC", "BBB", "CAT", "DOG", "ZZZ"),
  sub: fc.constantFrom("01", "02"),
  type: fc.constantFrom("A", "A", "B", "D"),
  amount: fc.oneof(fc.constantFrom(0, 7, 499, 500, 90_000, 90_001, 99_999), fc.integer({ min: 0, max: 99_999 })),
  name: fc.stringMatching(/^[A-Z]{3,9}$/),
});

const rowsOf = (count: number, seed: number): Row[] =>
  fc.sample(anyRow, { numRuns: count, seed, unbiased: true }).sort((x, y) => x.key.localeCompare(y.key));
const recordOf = ({ key, sub, type, amount, name }: Row): string =>
  `${key}${sub}${type}${String(amount).padStart(5, "0")}${name}`;

/** How many records each run has in its first and second files. */
const SIZES = { empty: [0, 0], one: [1, 0], other: [0, 2], few: [3, 4], some: [8, 3], many: [30, 9] } as const;

function runsOf(job: JobName): StyleRun[] {
  return Object.entries(SIZES).map(([name, [count, secondCount]], seed) => {
    const [rows, second, ddname] = [rowsOf(count, seed), rowsOf(secondCount, seed + 100), SECOND_FILES[job]];
    const inputs = { DDIN: rows.map(recordOf), ...(ddname && { [ddname]: second.map(recordOf) }) };
    return { name, inputs, console: [], rc: 0, ...models[job](rows, second) };
  });
}

/** The other habits rotate, so that each meets every way of control in some job. */
export const variants: readonly Variant[] = (Object.keys(jobs) as JobName[]).flatMap((job, row) => {
  const runs = runsOf(job);
  return CONTROLS.map((control, column) => {
    const style: Style = {
      control,
      mode: (row + column) % 2 === 0 ? "move" : "locate",
      arithmetic: ARITHMETIC[(row + column) % 3] ?? "packed",
      subroutines: ((row >> 1) + column) % 2 === 1,
    };
    const writer = new Writer(style);
    return { name: `${job}-${control}`, job, style, source: writer.program("BATCH", jobs[job](writer)), runs };
  });
});
