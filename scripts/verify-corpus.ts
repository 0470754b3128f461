/**
 * Runs `verify` on each file of the working sample (see bench/corpus.ts) whose modules are all complete, and prints the
 * report of any that does not pass.
 *
 *     npx tsx scripts/verify-corpus.ts [--match REGEXP] [--runs N] [--level NAME]... [--save DIR] [--all]
 */
import { parseArgs } from "node:util";
import { type CorpusFile, workingSample } from "../bench/corpus.ts";
import { hasPassed, type Keep, reportOn } from "../src/cli/verify-report.ts";
import { assemble } from "../src/hlasm/assemble.ts";
import { SavedInputs } from "../src/host/verify/saved-inputs.ts";
import { type LevelName, type Result, verifyFiles } from "../src/host/verify/verify-files.ts";
import { translate } from "../src/translate/translate.ts";

const { values } = parseArgs({
  options: {
    match: { type: "string", default: "" },
    runs: { type: "string", default: "1000" },
    level: { type: "string", multiple: true },
    save: { type: "string" },
    all: { type: "boolean", default: false },
  },
});

function isComplete({ read, library }: CorpusFile): boolean {
  const modules = assemble(read(), { library });
  return modules.length > 0 && modules.every((module) => module.missing.size === 0 && translate(module).complete);
}

const totals = new Map<string, number>();
const add = (what: string, count: number | boolean): void =>
  void totals.set(what, (totals.get(what) ?? 0) + Number(count));

function tally(result: Result): void {
  add("programs", 1);
  add("programs that pass", hasPassed(result));
  if (!result.trial) return;
  const { linkage, runs, search } = result.trial;
  add("programs run as subprograms", linkage.driver !== undefined);
  add("programs with no input that the original finishes", runs.length === 0);
  add("programs with an input that breaks an assumption", search.broken.size > 0);
  for (const { outcomes, missed } of linkage.subjects.map((subject) => search.coverage.of(subject))) {
    add("branch outcomes", outcomes);
    add("branch outcomes covered", outcomes - missed.length);
  }
  for (const level of result.levels) {
    if (level.kind === "skipped") continue;
    add(`${level.level}: programs`, 1);
    add(`${level.level}: programs that differ or cannot be run`, level.kind === "broken" || !!level.verdict.different);
    if (level.kind === "broken") continue;
    for (const count of ["same", "refused", "excused"] as const)
      add(`${level.level}: inputs ${count}`, level.verdict[count]);
  }
}

const saved = new SavedInputs(values.save);
const files = (workingSample() ?? []).filter((file) => new RegExp(values.match).test(file.path) && isComplete(file));
// The files of one repository share their libraries, and may call each other.
for (const maclib of new Set(files.map(({ macroFolders }) => macroFolders))) {
  const paths = files.filter(({ macroFolders }) => macroFolders === maclib).map(({ path }) => path);
  const keep: Keep = (trial, input, label) => {
    const { folder, options } = saved.save(trial, input, label);
    const sources = new Set(trial.linkage.subjects.map(({ file }) => file));
    return {
      folder,
      command: ["unspool verify", ...sources, ...maclib.map((it) => `--maclib ${it}`), ...options].join(" "),
    };
  };
  const options = { maclib, runs: Number(values.runs), levels: values.level as LevelName[] | undefined };
  for await (const result of verifyFiles(paths, options)) {
    tally(result);
    if (values.all || !hasPassed(result)) console.log(`${result.subject.file}\n${reportOn(result, keep).join("\n")}\n`);
  }
}
for (const [what, count] of totals) console.log(`${String(count).padStart(8)}  ${what}`);
