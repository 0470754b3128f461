/** Whether the C of every module of the working sample (see corpus.ts) compiles, and how quickly it is written. */
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { emitC } from "../src/emit/c/emit.ts";
import { assemble } from "../src/hlasm/assemble.ts";
import { runtimeFiles } from "../src/host/c-runtime.ts";
import { restructure } from "../src/restructure/restructure.ts";
import { translate } from "../src/translate/translate.ts";
import { type CorpusFile, workingSample } from "./corpus.ts";
import type { Benchmark, Figure } from "./measure.ts";

type Outcome = Readonly<{
  file: string;
  path: string;
  structured: boolean;
  stops: number;
  lines: number;
  seconds: number;
}>;

function written({ path, read, library }: CorpusFile, stem: string, folder: string): Outcome[] {
  return assemble(read(), { library }).map((module, index) => {
    const { program: raw, layout } = translate(module);
    const { program, structured } = restructure(raw, layout);
    const start = process.cpuUsage();
    const { text, findings } = emitC(program, layout, `${stem}_${index}`);
    const seconds = process.cpuUsage(start).user / 1e6;
    const file = `${stem}_${index}.c`;
    writeFileSync(join(folder, file), text);
    for (const { line, message } of findings.slice(0, 1)) console.log(`  ${path}:${line}: ${message}`);
    const lines = new Set(module.statements.map(({ line }) => line)).size;
    return { file, path, structured, stops: findings.length, lines, seconds };
  });
}

/** By file, the first thing that the compiler says of that severity. */
function complaints(report: string, severity: string): Map<string, string> {
  const found = [...report.matchAll(new RegExp(`^(\\w+\\.c):\\d+:\\d+: (?:fatal )?${severity}: (.*)`, "gm"))];
  return new Map(found.reverse().map(([, file = "", message = ""]) => [file, message]));
}

function survey(title: string, files: readonly CorpusFile[], folder: string): Figure[] {
  const outcomes = files.flatMap((file, index) => written(file, `${title}${index}`, folder));
  const flags = ["-std=c11", "-Wall", "-Wextra", "-fsyntax-only", "-ftrack-macro-expansion=0"];
  const { stderr, status, error } = spawnSync("nice", ["gcc", ...flags, ...outcomes.map(({ file }) => file)], {
    cwd: folder,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  const [errors, warnings] = [complaints(stderr, "error"), complaints(stderr, "warning")];
  if (status !== 0 && errors.size === 0) throw error ?? new Error(`gcc failed: ${stderr.slice(0, 500)}`);
  for (const { file, path } of outcomes) {
    const message = errors.get(file) ?? warnings.get(file);
    if (message) console.log(`  ${path}: ${message}`);
  }
  const total = (count: (outcome: Outcome) => number): number => outcomes.reduce((sum, each) => sum + count(each), 0);
  return [
    {
      what: `${title}: ${total(({ structured }) => +structured)} structured, of`,
      value: outcomes.length,
      unit: "modules",
    },
    { what: "  do not compile", value: errors.size, unit: "modules", target: { atMost: 0 } },
    { what: "  have a warning under -Wall -Wextra", value: warnings.size, unit: "modules" },
    { what: "  have a statement with no C", value: total(({ stops }) => Math.sign(stops)), unit: "modules" },
    {
      what: "  writing C",
      value: total(({ lines }) => lines) / total(({ seconds }) => seconds),
      unit: "source lines/s",
    },
  ];
}

export const measure: Benchmark = (scratch) => {
  const sample = workingSample();
  if (!sample) return [];
  mkdirSync(join(scratch, "runtime"));
  for (const [file, text] of Object.entries(runtimeFiles())) writeFileSync(join(scratch, file), text);
  return ["general", "mvs"].flatMap((title) =>
    survey(
      title,
      sample.filter(({ part }) => part === title),
      scratch,
    ),
  );
};
