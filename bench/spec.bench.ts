/**
 * Specifications: the time to lift each test program all the way, what a module with none pays for the attempt, and how
 * many of the textbook programs in the corpus come out closed. UNSPOOL_SAMPLE may name one more program.
 */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { abstractProgram } from "../src/abstract/abstract.ts";
import { specProgram } from "../src/abstract/run/program.ts";
import { assemble } from "../src/hlasm/assemble.ts";
import { prover } from "../src/host/prover.ts";
import { memoryFile } from "../src/machine/system/data-sets/data-set.ts";
import { fileDataSet } from "../src/machine/system/data-sets/file.ts";
import type { Program } from "../src/machine/system/program.ts";
import { run } from "../src/machine/system/run.ts";
import { assembledProgram } from "../src/programs.ts";
import { restructure } from "../src/restructure/restructure.ts";
import { translate } from "../src/translate/translate.ts";
import { type CorpusFile, corpusShare, workingSample } from "./corpus.ts";
import { type Benchmark, costOfCommand, type Figure, inProject } from "./measure.ts";

/** The textbook's data, by DD name, as its own scripts bind them. */
const TEXTBOOK_DATA: Readonly<Record<string, string>> = { INVENTRY: "COGS.DAT", INVNTBIN: "COGSBIN.DAT" };
const EVERY_NTH_MODULE = 8;

function lifting(source: string, scratch: string): Figure[] {
  const cost = (to: string): number =>
    costOfCommand(["lift", source, "--to", to, "-o", join(scratch, to, basename(source))], 1).seconds;
  const seconds = cost("spec");
  const { spec } = JSON.parse(readFileSync(join(scratch, "spec", basename(source), "summary.json"), "utf8")).modules[0];
  const what = `lift ${basename(source)} (${spec})`;
  if (spec !== "none") return [{ what, value: seconds, unit: "s", target: { atMost: 5 } }];
  return [
    { what: `${what}, beyond structured WSL`, value: seconds - cost("structured"), unit: "s", target: { atMost: 1 } },
  ];
}

function* attempts(files: readonly CorpusFile[]) {
  for (const file of files)
    for (const module of assemble(file.read(), { library: file.library })) {
      const { program, layout } = translate(module);
      const structured = restructure(program, layout).program;
      const before = process.cpuUsage();
      const result = abstractProgram(structured, layout, { prover });
      yield { file, module, layout, result, seconds: process.cpuUsage(before).user / 1e6 };
    }
}

function textbook(files: readonly CorpusFile[]): Figure[] {
  const readers = files.filter((file) => file.path.includes("learnasm370") && /^\w* +GET /im.test(file.read().text));
  let [closed, folds, agreeing] = [0, 0, 0];
  for (const { file, module, layout, result } of attempts(readers)) {
    if (result.kind === "none") continue;
    if (result.kind === "closed") closed++;
    else folds++;
    const behaviour = (program: Program): string => {
      const inputs = result.records.inputs.map(({ ddname }) => {
        const bytes = readFileSync(join(dirname(file.path), TEXTBOOK_DATA[ddname] ?? `${ddname}.DAT`));
        return [ddname, fileDataSet(memoryFile(ddname.endsWith("BIN") ? "data.bin" : "data.txt", bytes))] as const;
      });
      const { ending, records, console } = run([program], { dataSets: new Map(inputs), keepOutput: true });
      return ending.kind === "return"
        ? JSON.stringify([ending, [...records].sort(), console])
        : `${program.file}: ${ending.message}`;
    };
    const [theirs, ours] = [
      behaviour(assembledProgram(file.path, module)),
      behaviour(specProgram("specification", result, layout)),
    ];
    if (theirs === ours) agreeing++;
    else console.log(`  ${basename(file.path)} differs: ${ours.slice(0, 100)} | ${theirs.slice(0, 160)}`);
  }
  return [
    {
      what: `textbook programs closed, of ${readers.length} that read a file`,
      value: closed,
      unit: "programs",
      target: { atLeast: Math.ceil(readers.length / 2) },
    },
    { what: "  with a fold", value: folds, unit: "programs" },
    { what: "  that agree with the emulator on the book's data", value: agreeing, unit: "programs" },
  ];
}

function wasted(files: readonly CorpusFile[]): Figure[] {
  const costs = [...attempts(files)].filter(({ result }) => result.kind === "none").map(({ seconds }) => seconds);
  const what = `dearest of ${costs.length} corpus modules with none`;
  return [{ what, value: Math.max(...costs), unit: "s", target: { atMost: 1 } }];
}

export const measure: Benchmark = (scratch) => {
  const folders = readdirSync(inProject("test/cases")).map((name) => inProject(`test/cases/${name}`));
  const sources = folders
    .filter((folder) => existsSync(join(folder, "case.json")))
    .flatMap((folder) =>
      JSON.parse(readFileSync(join(folder, "case.json"), "utf8")).sources.map((source: string) => join(folder, source)),
    );
  const [whole, sample] = [corpusShare(1) ?? [], process.env.UNSPOOL_SAMPLE];
  const some = whole.length > 0 ? (workingSample() ?? []).filter((_, index) => index % EVERY_NTH_MODULE === 0) : [];
  return [
    ...(whole.length > 0 ? [...textbook(whole), ...wasted(some)] : []),
    ...[...sources, ...(sample ? [sample] : [])].flatMap((source) => lifting(source, scratch)),
  ];
};
