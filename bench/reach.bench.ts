/**
 * How much of the working sample (see corpus.ts) reaches raw WSL that parses, how much of it is complete, and the
 * commonest causes of the rest.
 */
import { assemble } from "../src/hlasm/assemble.ts";
import type { Module } from "../src/hlasm/module.ts";
import { type Lifted, liftModule } from "../src/pipeline.ts";
import { parse } from "../src/wsl/parser.ts";
import { type CorpusFile, workingSample } from "./corpus.ts";
import { type Benchmark, type Figure, secondsFor } from "./measure.ts";

/** `causes` are the kinds of thing that keep a module from being complete, and `wanted` names them one by one. */
type Outcome = Readonly<{ status: "complete" | "partial" | "failed"; causes: string[]; wanted: string[] }>;

const SHOWN = 12;
/** Findings that tell of something which is modelled. */
const MODELLED = new Set(["self-modifying"]);

function outcomesOf(file: CorpusFile): Outcome[] {
  const failure = (error: unknown): Outcome => {
    console.log(`  FAILED ${file.path}: ${error instanceof Error ? error.message : error}`);
    return { status: "failed", causes: ["failed"], wanted: [] };
  };
  const lift = (module: Module): Outcome => {
    try {
      return outcomeOf(liftModule(module, "module", "raw"));
    } catch (error) {
      return failure(error);
    }
  };
  try {
    const modules = assemble(file.read(), { library: file.library });
    return modules.length > 0 ? modules.map(lift) : [failure("no module was found")];
  } catch (error) {
    return [failure(error)];
  }
}

function outcomeOf({ module, files, findings, complete }: Lifted): Outcome {
  const text = files.get("module.raw.wsl");
  if (text === undefined) throw new Error(findings.map(({ message }) => message).join("; "));
  parse(text);
  if (complete) return { status: "complete", causes: [], wanted: [] };
  // Whatever else is wrong with a module may follow from what it lacks.
  if (module.missing.size > 0)
    return { status: "partial", causes: ["a missing macro or COPY member"], wanted: [...module.missing.keys()] };

  const errors = module.diagnostics.filter(({ severity }) => severity === "error");
  const gaps = findings.filter(({ code }) => !MODELLED.has(code));
  const causes = (errors.length > 0 ? errors : gaps).map(({ code }) => code);
  const wanted = gaps.filter(({ code }) => code.startsWith("opaque")).map(({ message }) => message.slice(0, 40));
  return { status: "partial", causes: [...new Set(causes)], wanted: [...new Set(wanted)] };
}

function commonest(items: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  const ranked = [...counts].sort(([, x], [, y]) => y - x).slice(0, SHOWN);
  return ranked.map(([item, count]) => `${String(count).padStart(8)}  ${item}`);
}

function survey(title: string, files: readonly CorpusFile[]): Figure[] {
  const outcomes: Outcome[] = [];
  const seconds = files.map((file) => secondsFor(() => outcomes.push(...outcomesOf(file))));
  console.log([`  ${title}: modules by cause`, ...commonest(outcomes.flatMap(({ causes }) => causes))].join("\n"));
  console.log([`  ${title}: most wanted`, ...commonest(outcomes.flatMap(({ wanted }) => wanted))].join("\n"));
  const share = (test: (outcome: Outcome) => boolean): number => (100 * outcomes.filter(test).length) / outcomes.length;
  return [
    { what: `${title}: ${files.length} files`, value: outcomes.length, unit: "modules" },
    { what: "  reach raw WSL", value: share(({ status }) => status !== "failed"), unit: "%", target: { atLeast: 98 } },
    { what: "  complete", value: share(({ status }) => status === "complete"), unit: "%" },
    { what: "  slowest file", value: Math.max(...seconds), unit: "s" },
  ];
}

export const measure: Benchmark = () => {
  const sample = workingSample();
  if (!sample) return [];
  return ["general", "mvs"].flatMap((title) =>
    survey(
      title,
      sample.filter(({ part }) => part === title),
    ),
  );
};
