/**
 * Whether the C of every module of the working sample (see corpus.ts) compiles, and how quickly it is written.
 *
 *     UNSPOOL_KEEP  a folder for the results, if they are to be kept
 */
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { emitC } from "../src/emit/c/emit.ts";
import type { ModuleSummary, Summary } from "../src/summary.ts";
import { parseLayout } from "../src/wsl/layout-file.ts";
import { parse } from "../src/wsl/parser.ts";
import { type CorpusFile, projectOf, workingSample } from "./corpus.ts";
import { type Benchmark, costOfCommand, type Figure } from "./measure.ts";

function secondsToWrite({ name }: ModuleSummary, folder: string): number {
  const read = (suffix: string): string => readFileSync(join(folder, name + suffix), "utf8");
  const [program, layout] = [parse(read(".wsl")), parseLayout(read(".layout.json"), name)];
  const start = process.cpuUsage();
  emitC(program, layout, name);
  return process.cpuUsage(start).user / 1e6;
}

/** By file, the first thing that the compiler says of that severity. */
function complaints(report: string, severity: string): Map<string, string> {
  const found = [...report.matchAll(new RegExp(`^(\\S+\\.c):\\d+:\\d+: (?:fatal )?${severity}: (.*)`, "gm"))];
  return new Map(found.reverse().map(([, file = "", message = ""]) => [file, message]));
}

function survey(title: string, files: readonly CorpusFile[], scratch: string): Figure[] {
  const [project, folder] = [join(scratch, `${title}.json`), join(scratch, title)];
  writeFileSync(project, projectOf(files));
  costOfCommand(["lift", "--project", project, "--to", "structured", "-o", folder], 1, [0, 1]);
  const { modules }: Summary = JSON.parse(readFileSync(join(folder, "summary.json"), "utf8"));
  const withC = modules.filter(({ c }) => c);

  const flags = ["-std=c11", "-Wall", "-Wextra", "-fsyntax-only", "-ftrack-macro-expansion=0"];
  const options = { cwd: folder, encoding: "utf8", maxBuffer: 1 << 28 } as const;
  const { stderr, status, error } = spawnSync(
    "nice",
    ["gcc", ...flags, ...withC.map(({ name }) => `${name}.c`)],
    options,
  );
  const [errors, warnings] = [complaints(stderr, "error"), complaints(stderr, "warning")];
  if (status !== 0 && errors.size === 0) throw error ?? new Error(`gcc failed: ${stderr.slice(0, 500)}`);

  const counted = (what: string, fault: (module: ModuleSummary) => string | false | undefined): Figure => {
    const faults = modules.flatMap((module) => (fault(module) ? `    ${module.name}: ${fault(module)}` : []));
    if (faults.length > 0) console.log(faults.join("\n"));
    return { what: `  ${what}`, value: faults.length, unit: "modules" };
  };
  const none = { target: { atMost: 0 } };
  const lines = withC.reduce((sum, module) => sum + module.lines, 0);
  const seconds = withC.reduce((sum, module) => sum + secondsToWrite(module, folder), 0);
  return [
    {
      what: `${title}: ${modules.length} modules, ${modules.filter((it) => it.structured).length} structured, with C`,
      value: withC.length,
      unit: "modules",
    },
    { ...counted("are structured, and have no C", ({ structured, c }) => structured && !c && "no C"), ...none },
    { ...counted("do not compile", ({ name }) => errors.get(`${name}.c`)), ...none },
    counted("have a warning under -Wall -Wextra", ({ name }) => warnings.get(`${name}.c`)),
    counted("have a statement with no C", ({ findings }) => findings.find(({ code }) => code === "no-c")?.message),
    { what: "  writing C", value: lines / seconds, unit: "source lines/s" },
  ];
}

export const measure: Benchmark = (scratch) => {
  const sample = workingSample();
  const folder = process.env.UNSPOOL_KEEP ?? scratch;
  mkdirSync(folder, { recursive: true });
  return sample
    ? ["general", "mvs"].flatMap((title) =>
        survey(
          title,
          sample.filter(({ part }) => part === title),
          folder,
        ),
      )
    : [];
};
