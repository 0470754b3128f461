/** The programs on which `verify` itself is measured: folders with a case.json. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { diskDataSets } from "../../src/host/data-files.ts";
import { subjectsIn } from "../../src/host/verify/subjects.ts";
import { type Input, PARM, type Subject } from "../../src/verify/input.ts";
import { recordsOf } from "../../src/verify/records.ts";
import { prepareTrial, type Trial, type TrialOptions } from "../../src/verify/trial.ts";
import { codePage } from "../../src/wsl/code-page.ts";

type Run = Readonly<{ in?: Record<string, string>; parm?: string }>;

export type Sample = Readonly<{ name: string; folder: string; paths: string[]; runs: Run[] }>;

function samplesIn(root: string): Sample[] {
  const folders = readdirSync(root).map((name) => join(root, name));
  return folders
    .filter((folder) => existsSync(join(folder, "case.json")))
    .map((folder) => {
      const { sources, runs } = JSON.parse(readFileSync(join(folder, "case.json"), "utf8"));
      return { name: basename(folder), folder, paths: sources.map((source: string) => join(folder, source)), runs };
    });
}

/** The twelve test cases, and a thirteenth: the example, or else the cases under `others`. */
export const samples = (others?: string): Sample[] =>
  [
    fileURLToPath(new URL("../cases", import.meta.url)),
    others ?? fileURLToPath(new URL("../../examples", import.meta.url)),
  ].flatMap(samplesIn);

/** The modules are lifted as far as C. */
export function trialOf({ paths }: Sample, options: TrialOptions = {}): Trial {
  const subjects = subjectsIn(paths, {}, undefined, "structured");
  return prepareTrial(subjects[0] as Subject, subjects, options);
}

/** The inputs that were written with the program, which owe nothing to the search. */
export function recordedInputs({ folder, runs }: Sample, { search }: Trial): Input[] {
  return runs.map((run) => {
    const definitions = Object.entries(run.in ?? {}).map(([ddname, path]) => ({
      ddname,
      path: join(folder, path),
      options: {},
    }));
    const files = [...diskDataSets(definitions)].flatMap(([ddname, dataSet]) => {
      const format = search.formats.get(ddname);
      return format ? [[ddname, recordsOf(dataSet, format)] as const] : [];
    });
    return new Map([...files, [PARM, [codePage().encode(run.parm ?? "")]]]);
  });
}
