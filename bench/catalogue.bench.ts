/**
 * The catalogue: its speed, and its agreement with FermaT's own test cases. FERMAT names a checkout of FermaT, which
 * must have been built for `dotrans` to be timed. With VERBOSE set, each case that differs is shown.
 */

import { spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { catalogue, transformationNamed } from "../src/transform/catalogue.ts";
import { comparerOf, statesFor } from "../src/transform/testing/runs.ts";
import { runnableResult } from "../src/transform/testing/single-assignment.ts";
import type { Transformation } from "../src/transform/transformation.ts";
import type { Block, Of } from "../src/wsl/ast.ts";
import { InputError } from "../src/wsl/note.ts";
import { parse } from "../src/wsl/parser.ts";
import { forEachPosition, type Position } from "../src/wsl/positions.ts";
import { print } from "../src/wsl/printer.ts";
import { completionOf, type FermatCase, fermatCases } from "./fermat-cases.ts";
import { type Benchmark, type Figure, inProject, secondsFor } from "./measure.ts";

type Agreement = "both refuse" | "only we refuse" | "only FermaT refuses" | "same program" | "other program";
type Behaviour = "same" | "different" | "not run";

function resultOf({ name, program, position, data }: FermatCase): Block | string {
  try {
    const outcome = transformationNamed(name).apply(parse(program), { position, data });
    return outcome.kind === "refused" ? outcome.reason : outcome.node;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

/** A few of FermaT's results are not WSL that we read, such as a parameter named `a[d].x`. */
function standard(text: string): string {
  try {
    return print(parse(text));
  } catch (error) {
    if (error instanceof InputError) return text;
    throw error;
  }
}

/** Sets our result against the program that was given. Slices forwards, or at a point, cannot be compared so. */
function behaviourOf({ name, program, data }: FermatCase, result: Block): Behaviour {
  if (/-f|@/.test(data)) return "not run";
  const { completed, given, ...externals } = completionOf(parse(program));
  const before = completed(parse(program));
  const observe = name.endsWith("Slice") ? data.split(",") : undefined;
  const compare = comparerOf(before, statesFor(before, given, 300), { ...externals, observe });
  const { compared, difference } = compare(completed(runnableResult(name, result)), transformationNamed(name).relation);
  return difference ? "different" : compared > 0 ? "same" : "not run";
}

function judged(it: FermatCase): Readonly<{ agreement: Agreement; behaviour?: Behaviour }> {
  const result = resultOf(it);
  const isRefused = typeof result === "string";
  if (isRefused && it.expected === undefined) return { agreement: "both refuse" };
  if (!isRefused && it.expected !== undefined && print(result) === standard(it.expected))
    return { agreement: "same program" };
  const agreement = isRefused ? "only we refuse" : it.expected === undefined ? "only FermaT refuses" : "other program";
  const behaviour = isRefused ? undefined : behaviourOf(it, result);
  const texts = [it.program, it.expected ?? "refused", isRefused ? `refused: ${result}` : print(result)];
  if (process.env.VERBOSE)
    console.log(
      [
        `${it.title} at ${it.position}: ${agreement}, ${behaviour ?? ""}`,
        ...texts.map((text) => `    ${text.trim().replace(/\s+/g, " ")}`),
      ].join("\n"),
    );
  return { agreement, behaviour };
}

function agreementWith(engine: string): Figure[] {
  const cases = fermatCases(engine);
  const verdicts = cases.map(judged);
  const count = (...kinds: (Agreement | Behaviour)[]): number =>
    verdicts.filter(({ agreement, behaviour }) => kinds.some((kind) => kind === agreement || kind === behaviour))
      .length;
  const accepted = cases.filter(({ expected }) => expected !== undefined).length;
  const inCases = (what: string, value: number): Figure => ({ what: `  ${what}`, value, unit: "cases" });
  return [
    {
      what: `the same verdict, of FermaT's ${cases.length} cases`,
      value: (100 * count("both refuse", "same program", "other program")) / cases.length,
      unit: "%",
      target: { atLeast: 90 },
    },
    inCases("only we refuse", count("only we refuse")),
    inCases("only FermaT refuses", count("only FermaT refuses")),
    {
      what: `the same program, of the ${accepted} that it accepts`,
      value: (100 * count("same program")) / accepted,
      unit: "%",
      target: { atLeast: 70 },
    },
    inCases("ours differs, and ran as the original does", count("same")),
    inCases("ours differs, and no run could be compared", count("not run")),
    { ...inCases("ours differs, and ran otherwise", count("different")), target: { atMost: 0 } },
  ];
}

/** Twenty statements, of most kinds. */
const paragraph = (number: number): string => `
  x := y + ${number}; z := 2 * x;
  IF x > z THEN w := 1; v := w ELSIF x = ${number} THEN w := 2; v := w ELSE v := w FI;
  WHILE i < n DO s := s + i; i := i + 1 OD;
  DO i := i - 1; IF i < 0 THEN t := s; EXIT(1) FI OD;
  VAR <q := x>: y := q + s; PUSH(stack, y) ENDVAR; POP(y, stack)`;

const paragraphs = (from: number, count: number): string =>
  Array.from({ length: count }, (_, at) => paragraph(from + at)).join(";");

/** 10,000 statements: half in one sequence, and half in procedures, one of which is called after each tenth paragraph. */
function largeProgram(): Of<"where"> {
  const parts = Array.from({ length: 25 }, (_, part) => 10 * part);
  const body = parts.map((from) => `${paragraphs(from, 10)}; part_${from}()`);
  const definitions = parts.map((from) => `PROC part_${from}() == ${paragraphs(from, 10)} END`);
  return parse(`BEGIN ${body.join(";")} WHERE ${definitions.join("\n")} END`)[0] as Of<"where">;
}

/** Each local transformation at each statement around a call in the middle. The best of three counts, each with nothing cached. */
function localSpeed(): Figure[] {
  const where = largeProgram();
  const call = 1 + where.body.findIndex((it) => it.kind === "invoke" && it.name === "part_120");
  const places: Position[] = [];
  forEachPosition([where], (_, position) => {
    const [, part, number = 0] = position;
    if (part === 1 && number >= call && number <= call + 7) places.push(position);
  });
  const milliseconds = ({ apply }: Transformation, position: Position): number =>
    1000 * Math.min(...[1, 2, 3].map(() => secondsFor(() => apply([{ ...where }], { position, data: "" }))));
  const times = catalogue
    .filter(({ slow }) => !slow)
    .flatMap((it) => places.map((position) => ({ name: it.name, ms: milliseconds(it, position) })))
    .sort((x, y) => y.ms - x.ms);
  const [slowest] = times;
  return [
    {
      what: "a local transformation of 10,000 statements, mean",
      value: times.reduce((sum, { ms }) => sum + ms, 0) / times.length,
      unit: "ms",
    },
    { what: `  the slowest (${slowest?.name})`, value: slowest?.ms ?? 0, unit: "ms", target: { atMost: 20 } },
  ];
}

function startUp(scratch: string, engine: string | undefined): Figure {
  const file = join(scratch, "small.wsl");
  writeFileSync(file, "WHILE i < n DO s := s + i; i := i + 1 OD\n");
  const best = (command: string, args: readonly string[]): number =>
    1000 *
    Math.min(
      ...Array.from({ length: 20 }, () =>
        secondsFor(() => {
          const { stdout } = spawnSync(command, args, {
            cwd: scratch,
            env: { ...process.env, FermaT: engine },
            encoding: "utf8",
          });
          if (!/EXIT\(1\)|Result is in/.test(stdout))
            throw new Error(`${command} did not transform the program: ${stdout}`);
        }),
      ),
    );
  const value = best(process.execPath, [inProject("bin/unspool.js"), "transform", file, "While_To_Floop", "--at", "1"]);
  const what = "`transform` on a small program, whole process";
  if (!engine || !existsSync(join(engine, "Linux/scmfmt")))
    return { what, value, unit: "ms", peer: "FERMAT names no built FermaT" };
  const atMost = best("perl", [join(engine, "bin/dotrans"), "small.wsl", "While_To_Floop", "posn=1"]);
  return { what, value, unit: "ms", target: { atMost }, peer: `dotrans, ${atMost.toFixed(0)} ms` };
}

export const measure: Benchmark = (scratch) => {
  const engine = process.env.FERMAT && join(process.env.FERMAT, "engine/fermat3");
  if (!engine) console.log("  FERMAT is not set, so FermaT's cases are not tried");
  return [...(engine ? agreementWith(engine) : []), ...localSpeed(), startUp(scratch, engine)];
};
