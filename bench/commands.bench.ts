/**
 * The commands as whole processes: starting, lifting a small program, and running one over a million records.
 * UNSPOOL_SAMPLE may name another small program to lift, such as the sample in Ward's paper.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type Benchmark, costOfCommand, type Figure, inProject } from "./measure.ts";

const EXAMPLE = inProject("examples/rainfall/RAINFALL.asm");
const RECORDS = 1_000_000;
const RECORDS_PER_GAUGE = 10;

function lifting(source: string, folder: string): Figure[] {
  const { seconds, megabytes } = costOfCommand(["lift", source, "--to", "structured", "-o", folder]);
  const what = `lift ${basename(source)} to structured WSL`;
  return [
    { what, value: seconds, unit: "s", target: { atMost: 1 } },
    { what: "  peak memory", value: megabytes, unit: "MB", target: { atMost: 200 } },
  ];
}

function running(program: string, scratch: string): Figure[] {
  const report = join(scratch, "report.txt");
  const files = [`--dd=READINGS=${join(scratch, "readings.txt")}`, `--dd=REPORT=${report}`];
  const { seconds, megabytes } = costOfCommand(["run", program, ...files], 1);
  if (!readFileSync(report, "utf8").endsWith(` ${1.5 * RECORDS}.0\n`))
    throw new Error(`${program} gave the wrong total`);
  return [
    { what: `run ${basename(program)} on a million records`, value: seconds, unit: "s" },
    { what: "  peak memory", value: megabytes, unit: "MB" },
  ];
}

export const measure: Benchmark = (scratch) => {
  const sample = process.env.UNSPOOL_SAMPLE;
  if (!sample) console.log("  UNSPOOL_SAMPLE is not set, so only the example is lifted");
  const reading = (index: number): string =>
    `${`G${Math.floor(index / RECORDS_PER_GAUGE)}`.padEnd(12)} 2024-03-01 0015\n`;
  writeFileSync(join(scratch, "readings.txt"), Array.from({ length: RECORDS }, (_, index) => reading(index)).join(""));
  return [
    { what: "start-up (--version)", value: 1000 * costOfCommand(["--version"], 10).seconds, unit: "ms" },
    ...[EXAMPLE, ...(sample ? [sample] : [])].flatMap((source) => lifting(source, scratch)),
    ...[EXAMPLE, join(scratch, "RAINFALL.raw.wsl")].flatMap((program) => running(program, scratch)),
  ];
};
