/**
 * The public corpus (see corpus.ts) to structured WSL in one command, and the same command again.
 *
 *     UNSPOOL_CORPUS_SHARE  the seeded share of each repository's files to take: 0.05 unless set, and 1 for all
 *     UNSPOOL_KEEP          a new folder for the project file and the results, if they are to be kept
 */
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { ModuleSummary, Summary } from "../src/summary.ts";
import { corpusShare, projectOf } from "./corpus.ts";
import { type Benchmark, costOfCommand, type Figure } from "./measure.ts";

const JOBS = 2;
/** A module may fail, which gives the status 1. */
const STATUSES = [0, 1];
const CRASHES = ["stage-failed", "internal-error"];
const OVERRUNS = ["time-limit", "memory-limit"];

function outcomes(modules: readonly ModuleSummary[]): Figure[] {
  const share = (what: string, test: (module: ModuleSummary) => boolean): Figure => {
    return { what: `  ${what}`, value: (100 * modules.filter(test).length) / modules.length, unit: "%" };
  };
  const having = (what: string, codes: readonly string[]): Figure => {
    const hit = modules.flatMap(({ source, findings }) => {
      const finding = findings.find(({ code }) => codes.includes(code));
      return finding ? [`    ${source}: ${finding.message}`] : [];
    });
    if (hit.length > 0) console.log(hit.join("\n"));
    return { what: `  ${what}`, value: hit.length, unit: "modules" };
  };
  return [
    ...["complete", "partial", "failed"].map((status) => share(status, (module) => module.status === status)),
    share("structured", ({ structured }) => structured),
    having("a stage overran its budget", OVERRUNS),
    { ...having("a stage crashed", CRASHES), target: { atMost: 0 } },
  ];
}

export const measure: Benchmark = (scratch) => {
  const share = Number(process.env.UNSPOOL_CORPUS_SHARE ?? 0.05);
  if (!(share > 0 && share <= 1)) throw new Error("UNSPOOL_CORPUS_SHARE must be above 0, and at most 1");
  const files = corpusShare(share);
  if (!files) return [];
  const folder = process.env.UNSPOOL_KEEP ?? scratch;
  const [project, output] = [join(folder, "corpus.json"), join(folder, "out")];
  mkdirSync(folder, { recursive: true });
  mkdirSync(output);
  writeFileSync(project, projectOf(files));
  const lines = files.reduce((sum, file) => sum + file.read().text.trimEnd().split("\n").length, 0);

  const command = ["lift", "--project", project, "--to", "structured", "--jobs", `${JOBS}`, "-o", output];
  const first = costOfCommand(command, 1, STATUSES);
  const second = costOfCommand(command, 1, STATUSES);
  const { modules }: Summary = JSON.parse(readFileSync(join(output, "summary.json"), "utf8"));
  const written = readdirSync(output).reduce((sum, file) => sum + statSync(join(output, file)).size, 0);
  const again = (100 * second.seconds) / first.seconds;
  return [
    {
      what: `${100 * share}% of the corpus: ${files.length} files, ${modules.length} modules`,
      value: lines,
      unit: "lines",
    },
    { what: `  ${JOBS} jobs on ${availableParallelism()} processors`, value: first.seconds, unit: "s" },
    { what: "  processor time", value: first.processorSeconds, unit: "s" },
    { what: "  speed", value: lines / first.seconds, unit: "lines/s", target: { atLeast: 5000 } },
    { what: "  peak memory", value: first.megabytes, unit: "MB", target: { atMost: 2000 } },
    { what: "  written", value: written / 2 ** 20, unit: "MB" },
    ...outcomes(modules),
    { what: "a second run, with nothing changed", value: second.seconds, unit: "s" },
    { what: "  of the first run's time", value: again, unit: "%", target: { atMost: 5 } },
  ];
};
