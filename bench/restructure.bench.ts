/**
 * Restructuring: how fast it is, and how small its results are. FERMAT names a checkout of FermaT, built if it is to be
 * timed. UNSPOOL_SAMPLE names the sample program of Ward's paper, and UNSPOOL_ACTIONS an action system to collapse in
 * place of the one generated here.
 */
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { assemble } from "../src/hlasm/assemble.ts";
import { readSource } from "../src/host/files.ts";
import { restructure } from "../src/restructure/restructure.ts";
import { translate } from "../src/translate/translate.ts";
import { Dice } from "../src/wsl/dice.ts";
import { type Metrics, metrics } from "../src/wsl/metrics.ts";
import { largeModule } from "./large-module.ts";
import { type Benchmark, costOfCommand, type Figure, secondsFor } from "./measure.ts";

const ACTIONS = 10_000;

/** The program that the paper prints, and the commercial results for FermaT's demo listings. */
const PAPER: Metrics = { statements: 66, expressions: 109, mccabe: 11, cfdf: 72, branchLoop: 17, structural: 945 };
const COMMERCIAL: Partial<Metrics> = { statements: 616, mccabe: 62, structural: 9769 };

/** Nested conditionals and counted loops, written out as jumps. */
function actionSystem(size: number): string {
  const dice = new Dice(1);
  const bodies: string[] = [];
  const some = (): string => `v${dice.between(0, 19)}`;
  function fill(from: number, to: number, next: number, depth: number): void {
    for (let at = from, length = 1; at < to; at += length) {
      length = to - at < 3 || dice.chance(0.5) ? 1 : dice.between(3, Math.min(to - at, 40));
      const after = at + length < to ? at + length : next;
      if (length === 1) bodies[at] = `${some()} := (${some()} + 7 * ${some()} + ${at % 99}) MOD 997; CALL A${after}`;
      else if (depth < 3 && dice.chance(0.35)) {
        bodies[at] = `i${depth} := 3; CALL A${at + 1}`;
        bodies[at + 1] = `IF i${depth} > 0 THEN i${depth} := i${depth} - 1; CALL A${at + 2} ELSE CALL A${after} FI`;
        fill(at + 2, at + length, at + 1, depth + 1);
      } else {
        const middle = dice.between(at + 2, at + length);
        bodies[at] =
          `IF ${some()} < ${some()} THEN CALL A${at + 1} ELSE CALL A${middle < at + length ? middle : after} FI`;
        fill(at + 1, middle, after, depth);
        fill(middle, at + length, after, depth);
      }
    }
  }
  fill(0, size - 1, size - 1, 0);
  bodies.push("PRINT(v0); CALL Z");
  return `ACTIONS A0:\n${bodies.map((body, at) => `A${at} == ${body} END\n`).join("")}ENDACTIONS\n`;
}

function collapsing(scratch: string, checkout: string | undefined): Figure[] {
  const file = join(scratch, "actions.wsl");
  if (process.env.UNSPOOL_ACTIONS) copyFileSync(process.env.UNSPOOL_ACTIONS, file);
  else writeFileSync(file, actionSystem(ACTIONS));
  const { seconds } = costOfCommand(["transform", file, "Collapse_Action_System", "--at", "1"]);
  const ours: Figure = { what: "Collapse_Action_System on 10,000 actions, whole process", value: seconds, unit: "s" };
  const engine = checkout && join(checkout, "engine/fermat3");
  if (!engine || !existsSync(join(engine, "Linux/scmfmt"))) return [{ ...ours, peer: "FERMAT names no built FermaT" }];

  const args = [join(engine, "bin/dotrans"), "actions.wsl", "result.wsl", "Collapse_Action_System", "posn=1"];
  const theirs = secondsFor(
    () => void spawnSync("perl", args, { cwd: scratch, env: { ...process.env, FermaT: engine }, stdio: "ignore" }),
  );
  if (readFileSync(join(scratch, "result.wsl"), "utf8").includes("ACTIONS")) throw new Error("FermaT left the actions");
  const peer = `dotrans, ${theirs.toFixed(1)} s`;
  return [ours, { what: "  against FermaT", value: theirs / seconds, unit: "times", target: { atLeast: 15 }, peer }];
}

function scaling(scratch: string): Figure[] {
  const [small, large] = [3_000, 30_000].map((lines) => {
    const [source, output] = [join(scratch, `M${lines}.asm`), join(scratch, `out${lines}`)];
    writeFileSync(source, largeModule(lines));
    const cost = costOfCommand(["lift", source, "--to", "structured", "-o", output], 1);
    const [{ structured }] = JSON.parse(readFileSync(join(output, "summary.json"), "utf8")).modules;
    if (!structured) throw new Error(`the module of ${lines} lines was not structured`);
    return cost;
  });
  if (!small || !large) return [];
  return [
    { what: "lift a module of 3,000 lines to structured WSL", value: small.seconds, unit: "s" },
    { what: "lift one of 30,000 lines", value: large.seconds, unit: "s", target: { atMost: 20 } },
    { what: "  peak memory", value: large.megabytes, unit: "MB", target: { atMost: 1024 } },
    { what: "  against the smaller", value: large.seconds / small.seconds, unit: "times", target: { atMost: 15 } },
  ];
}

function sizes(what: string, paths: readonly string[], limits: Partial<Metrics>): Figure[] {
  const measured = paths
    .flatMap((path) => assemble(readSource(path)))
    .map((module) => {
      const { program: raw, layout } = translate(module);
      const { program, structured } = restructure(raw, layout);
      return { name: module.name, structured, size: metrics(program, { comments: false }) };
    });
  const totals = (Object.keys(PAPER) as (keyof Metrics)[]).map((key): Figure => {
    const [value, atMost] = [measured.reduce((sum, { size }) => sum + size[key], 0), limits[key]];
    return { what: `${what}: ${key}`, value, unit: "", target: atMost === undefined ? undefined : { atMost } };
  });
  const failing = measured.flatMap(({ name, structured }) => (structured ? [] : name));
  const label = [`${what}: not structured`, ...failing].join(" ");
  return [...totals, { what: label, value: failing.length, unit: "modules", target: { atMost: 0 } }];
}

export const measure: Benchmark = (scratch) => {
  const { FERMAT, UNSPOOL_SAMPLE } = process.env;
  if (!FERMAT) console.log("  FERMAT is not set, so its demo listings are not measured");
  if (!UNSPOOL_SAMPLE) console.log("  UNSPOOL_SAMPLE is not set, so the paper's sample is not measured");
  const demo = FERMAT && join(FERMAT, "proj/demo-proj/asm");
  const listings = demo ? readdirSync(demo).flatMap((name) => (name.endsWith(".lst") ? join(demo, name) : [])) : [];
  return [
    ...(UNSPOOL_SAMPLE ? sizes("the paper's sample", [UNSPOOL_SAMPLE], PAPER) : []),
    ...(demo ? sizes(`FermaT's ${listings.length} demo listings`, listings, COMMERCIAL) : []),
    ...collapsing(scratch, FERMAT),
    ...scaling(scratch),
  ];
};
