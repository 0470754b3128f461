/**
 * `verify` with no input, on thirteen programs: the branches that it covers, its time, and the seeded faults that it
 * catches. branches.ts and faults.ts in test/verify say how each is established.
 *
 *     UNSPOOL_CASES   a folder of cases to take in place of the example
 *     UNSPOOL_FAULTS  how many faults to seed in the WSL and in the C of each program, as 20,3
 *     UNSPOOL_SEARCH  the runs of a second search, with another seed, for more witnesses; there is none without this
 */
import { join } from "node:path";
import { missingTool } from "../src/host/verify/c-level.ts";
import { branchOutcomes } from "../test/verify/branches.ts";
import { samples, trialOf } from "../test/verify/programs.ts";
import { buildFor, cFaults, type Scored, witnessesFor, wslFaults } from "../test/verify/scores.ts";
import { type Benchmark, costOfCommand, type Figure } from "./measure.ts";

const { UNSPOOL_CASES, UNSPOOL_FAULTS = "20,3", UNSPOOL_SEARCH = "0" } = process.env;

function faultFigures(language: string, scores: readonly Scored[]): Figure[] {
  const witnessed = scores.filter((it) => it.witnessed);
  const share = (some: readonly Scored[]): number => (100 * some.filter((it) => it.caught).length) / some.length;
  const silent = scores.filter((it) => !it.witnessed && !it.caught);
  for (const [title, some] of [
    ["MISSED", witnessed.filter((it) => !it.caught)],
    ["no witness", silent],
  ] as const)
    for (const { name, fault } of some)
      console.log(`  ${title}: ${name}:${fault.line}: ${fault.was.trim()} -> ${fault.now.trim()}`);
  return [
    { what: `${language}: faults seeded`, value: scores.length, unit: "" },
    {
      what: `  caught, of the ${witnessed.length} that have a witness`,
      value: share(witnessed),
      unit: "%",
      target: { atLeast: 95 },
    },
    { what: "  caught, though they have none", value: scores.length - witnessed.length - silent.length, unit: "" },
    { what: "  neither: equivalent, or missed by all", value: silent.length, unit: "" },
  ];
}

export const measure: Benchmark = (scratch) => {
  const [wslCount = 0, cCount = 0] = UNSPOOL_FAULTS.split(",").map(Number);
  const obstacle = missingTool();
  if (obstacle) console.log(`  No faults are seeded in C: ${obstacle}`);
  const build = obstacle ? undefined : buildFor(scratch);
  const results = samples(UNSPOOL_CASES).map((sample) => {
    const { seconds } = costOfCommand(["verify", ...sample.paths, "--save", join(scratch, "saved")], 1);
    const scored = trialOf(sample);
    const { count, missed } = branchOutcomes(
      scored,
      scored.runs.map(({ input }) => input),
    );
    console.log(
      `  ${sample.name}: ${seconds.toFixed(1)} s, ${count - missed.length} of ${count} outcomes${missed.map((it) => `; never ${it}`).join("")}`,
    );
    const trials = { scored, witnesses: witnessesFor(sample, scored, Number(UNSPOOL_SEARCH)) };
    const c = build ? cFaults(trials, cCount, build) : [];
    return { seconds, count, covered: count - missed.length, wsl: wslFaults(trials, wslCount), c };
  });
  const total = (key: "count" | "covered"): number => results.reduce((sum, it) => sum + it[key], 0);
  const least = Math.min(...results.map(({ count, covered }) => covered / count));
  return [
    {
      what: `branch outcomes covered, of all ${total("count")}`,
      value: (100 * total("covered")) / total("count"),
      unit: "%",
      target: { atLeast: 95 },
    },
    { what: "  in the program with least", value: 100 * least, unit: "%", target: { atLeast: 95 } },
    {
      what: "the command, for the slowest program",
      value: Math.max(...results.map((it) => it.seconds)),
      unit: "s",
      target: { atMost: 10 },
    },
    ...faultFigures(
      "WSL",
      results.flatMap((it) => it.wsl),
    ),
    ...(build
      ? faultFigures(
          "C",
          results.flatMap((it) => it.c),
        )
      : []),
  ];
};
