/**
 * A million records through a report with two levels of totals: as C, under `run`, and on z390.
 *
 *     Z390  a folder with z390.jar and z390's mac folder
 */
import { spawnSync } from "node:child_process";
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { codePage } from "../src/wsl/code-page.ts";
import { type Benchmark, type Cost, costOfCommand, type Figure, inProject, secondsFor } from "./measure.ts";

const NAME = "SALES2LV";
const SOURCE = inProject(`test/cases/sales2lv/${NAME}.asm`);
const RECORDS = 1_000_000;
const CHUNK = 10_000;

function writeInput(path: string, count: number): void {
  const digits = (value: number, width: number): string => `${Math.floor(value) % 10 ** width}`.padStart(width, "0");
  const record = (at: number): string =>
    `${digits(at / 500, 2)}${digits(at / 20, 3)}ITEM ${digits(at, 7)}${at % 2 ? "R" : "S"}${digits((at * 7919) % 100_000, 7)}`.padEnd(
      80,
    );
  writeFileSync(path, "");
  for (let start = 0; start < count; start += CHUNK) {
    const text = Array.from({ length: CHUNK }, (_, at) => record(start + at)).join("");
    appendFileSync(path, codePage().encode(text), "latin1");
  }
}

function must(folder: string, command: string, args: readonly string[], env: Record<string, string> = {}): string {
  const result = spawnSync(command, args, { cwd: folder, env: { ...process.env, ...env }, encoding: "utf8" });
  if (result.status !== 0)
    throw result.error ?? new Error(`${command} exited ${result.status}: ${result.stdout}${result.stderr}`);
  return result.stdout;
}

const fastest = (action: () => void): number => Math.min(secondsFor(action), secondsFor(action));

/** Linked into the program, to report its peak memory as it exits. */
const METER = `#include <stdio.h>
#include <stdlib.h>
static void report(void) {
    char line[200];
    for (FILE *file = fopen("/proc/self/status", "r"); file && fgets(line, sizeof line, file);) fputs(line, stdout);
}
__attribute__((constructor)) static void start(void) { atexit(report); }
`;

function costOfC(folder: string, input: string): Pick<Cost, "seconds" | "megabytes"> {
  let report = "";
  const seconds = fastest(() => {
    report = must(folder, `./${NAME}`, [], { DD_DDIN: input, DD_DDOUT: "c.bin" });
  });
  return { seconds, megabytes: Number(/VmHWM:\s*(\d+)/.exec(report)?.[1]) / 1024 };
}

function secondsOnZ390(folder: string, input: string): number | undefined {
  const home = process.env.Z390;
  if (!home || !existsSync(join(home, "z390.jar"))) return undefined;
  const java = (args: readonly string[], env = {}) =>
    must(folder, "java", ["-cp", join(home, "z390.jar"), "-Xrs", ...args], env);
  // The counts outgrow their three digits. Unlike the mainframe, z390 starts with that trapped, so clear its mask.
  const unmasked = readFileSync(SOURCE, "utf8").replace(/^ +STM .*\n/m, "$&         SR    0,0\n         SPM   0\n");
  writeFileSync(join(folder, "PEER.MLC"), unmasked);
  java(["mz390", "PEER.MLC", `sysmac(+${home}/mac)`]);
  java(["lz390", "PEER"]);
  return fastest(() =>
    java(["ez390", "PEER", "notime", "maxfile(1000)", "maxsize(1000)"], {
      DDIN: input,
      DDOUT: join(folder, "z390.bin"),
    }),
  );
}

export const measure: Benchmark = (folder) => {
  const [small, large] = [join(folder, "small.bin"), join(folder, "large.bin")];
  writeInput(small, RECORDS / 5);
  writeInput(large, RECORDS);
  costOfCommand(["lift", SOURCE, "--to", "structured", "-o", folder], 1);
  writeFileSync(join(folder, "meter.c"), METER);
  must(folder, "make", [NAME, "MAIN=runtime/main.c meter.c"]);

  const underRun = (program: string, output: string) => (input: string) =>
    costOfCommand(
      ["run", program, `--dd=DDIN=${input}`, `--dd=DDOUT=${join(folder, output)}`],
      input === large ? 2 : 1,
    );
  const ways = [
    { what: "C", output: "c.bin", times: 10, cost: (input: string) => costOfC(folder, input) },
    { what: "run, assembler", output: "asm.bin", times: 2, cost: underRun(SOURCE, "asm.bin") },
    {
      what: "run, structured WSL",
      output: "wsl.bin",
      times: 2,
      cost: underRun(join(folder, `${NAME}.wsl`), "wsl.bin"),
    },
  ];
  const peer = secondsOnZ390(folder, large);
  const reference = peer ? "z390.bin" : "c.bin";
  return ways.flatMap(({ what, output, times, cost }): Figure[] => {
    const [less, { seconds, megabytes }] = [cost(small), cost(large)];
    if (!readFileSync(join(folder, output)).equals(readFileSync(join(folder, reference))))
      throw new Error(`the report in ${output} differs from that in ${reference}`);
    return [
      {
        what: `${what}: a million records`,
        value: seconds,
        unit: "s",
        peer: peer ? `z390 ${peer.toFixed(2)} s` : "set Z390 to time it",
      },
      ...(peer
        ? [{ what: "  speed against z390", value: peer / seconds, unit: "times", target: { atLeast: times } }]
        : []),
      { what: "  peak memory", value: megabytes, unit: "MB" },
      {
        what: "  against that for a fifth of the records",
        value: megabytes / less.megabytes,
        unit: "times",
        target: { atMost: 1.15 },
      },
    ];
  });
};
