/**
 * A folder of programs lifted to structured WSL and C, beside z390 merely assembling them. Each has two jobs at a time.
 * The programs are the corpus's course examples, which were written for z390 (see corpus.ts); or else the test cases.
 *
 *     Z390  a built z390: a folder with z390.jar and mac/
 */
import { execFile } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join, parse, resolve } from "node:path";
import { filesUnder } from "../src/host/files.ts";
import type { Summary } from "../src/summary.ts";
import { corpusShare } from "./corpus.ts";
import { type Benchmark, costOfCommand, type Figure, inProject } from "./measure.ts";

const JOBS = 2;

function programsAndLibrary(): Readonly<{ programs: string[]; library?: string }> {
  const course = corpusShare(1)?.filter(({ path }) => path.endsWith(".mlc"));
  if (course) return { programs: course.map(({ path }) => path), library: course[0]?.macroFolders[0] };
  return { programs: filesUnder(inProject("test/cases")).filter((path) => path.endsWith(".asm")) };
}

/** z390 takes one file to a process, and writes beside it. Gives how many assembled with no error. */
async function assembleWithZ390(z390: string, folder: string, libraries: readonly string[]): Promise<number> {
  const search = [...libraries, join(z390, "mac")].join("+");
  const queue = readdirSync(folder).values();
  let assembled = 0;
  const lane = async (): Promise<void> => {
    for (const file of queue) {
      // Most of the course's programs use the instructions of ASSIST.
      const args = [
        "-cp",
        join(z390, "z390.jar"),
        "-Xrs",
        "mz390",
        file,
        "assist",
        `sysmac(${search})`,
        `syscpy(${search})`,
      ];
      const error = await new Promise((settle) => execFile("java", args, { cwd: folder }, settle));
      if (!error) assembled++;
    }
  };
  await Promise.all(Array.from({ length: JOBS }, lane));
  return assembled;
}

export const measure: Benchmark = async (scratch) => {
  const { programs, library } = programsAndLibrary();
  const [sources, macros, output] = ["sources", "macros", "out"].map((name) => join(scratch, name)) as [
    string,
    string,
    string,
  ];
  for (const folder of [sources, macros]) mkdirSync(folder);
  // z390 looks for names in upper case.
  for (const path of programs) copyFileSync(path, join(sources, `${parse(path).name.toUpperCase()}.MLC`));
  for (const path of library ? filesUnder(library).filter((path) => /\.(mac|cpy)$/i.test(path)) : [])
    copyFileSync(path, join(macros, parse(path).base.toUpperCase()));

  const command = ["lift", sources, "--maclib", macros, "--to", "structured", "--jobs", `${JOBS}`, "-o", output];
  const { seconds } = costOfCommand(command, 1);
  const { modules }: Summary = JSON.parse(readFileSync(join(output, "summary.json"), "utf8"));
  const inC = modules.filter(({ name, structured }) => structured && existsSync(join(output, `${name}.c`)));
  const ours: Figure[] = [
    { what: `lift ${programs.length} programs`, value: seconds, unit: "s" },
    { what: "  structured, and in C", value: inC.length, unit: "modules" },
  ];

  const z390 = resolve(process.env.Z390 ?? "");
  if (!existsSync(join(z390, "z390.jar"))) {
    console.log("  Z390 does not name a folder with z390.jar, so there is no comparison");
    return ours;
  }
  const start = performance.now();
  const assembled = await assembleWithZ390(z390, sources, [macros]);
  const theirs = (performance.now() - start) / 1000;
  if (assembled === 0) throw new Error("z390 assembled none of the programs");
  const peer = `z390 takes ${theirs.toFixed(1)} s, and assembles ${assembled} with no error`;
  return [
    ...ours,
    { what: "  as fast as z390 assembles them", value: theirs / seconds, unit: "times", target: { atLeast: 10 }, peer },
  ];
};
