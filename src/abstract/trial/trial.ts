/**
 * Runs the finished specification beside the structured program. Proof covers neither symbolic execution nor the writing of
 * terms as WSL, so a specification that differs on any sample is dropped. The samples also show how preconditions break.
 */

import { recordDataSet } from "../../machine/system/data-sets/data-set.ts";
import { liftedProgram } from "../../machine/system/lifted.ts";
import { AREA } from "../../machine/system/memory.ts";
import type { Program } from "../../machine/system/program.ts";
import { runner } from "../../machine/system/run.ts";
import type { Block } from "../../wsl/ast.ts";
import { codePage } from "../../wsl/code-page.ts";
import { RunError } from "../../wsl/evaluator/environment.ts";
import type { Layout } from "../../wsl/layout.ts";
import { Abend, ToolFailure } from "../../wsl/library/errors.ts";
import { giveUp } from "../obstacle.ts";
import { isArea } from "../run/parameters.ts";
import { compileSpecification } from "../run/program.ts";
import type { FileFormat, Input, Records, SpecFiles } from "../specification.ts";
import { MOST_PARAMETERS } from "../specification.ts";
import { type Hint, sample } from "./samples.ts";

const [SAMPLES, MOST_STEPS] = [120, 5_000_000];

/** The specification and the program do not agree. That is a fault of ours, and is reported as one. */
export class Disagreement extends Error {}

/** `examples` has the shortest input that broke each precondition, by its place among them. */
export type Trial = Readonly<{ agreed: number; examples: ReadonlyMap<number, Input> }>;

/** Where the trial puts the list of parameters, and how far apart the areas that follow it. */
const [LIST, SPACING] = [AREA.parm + 0x100, 0x400];

const addressOf = ({ parameter = 0, offset = 0 }: FileFormat): number => LIST + SPACING * parameter + offset;

/** Calls the program with the parameters in `areas`, and leaves there what it made of them. */
function withParameters(
  program: Program,
  { inputs, outputs }: Records,
  areas: Map<string, readonly string[]>,
): Program {
  const start: Program["start"] = (context) => {
    const [routine, { memory }] = [program.start(context), context.system];
    return (address, registers) => {
      const given = inputs.filter(isArea).sort((a, b) => a.parameter - b.parameter);
      const marks = areas.get(given.find(({ parameter }) => parameter === 0)?.ddname ?? "")?.[0] ?? "";
      for (let at = 0; at < MOST_PARAMETERS; at++)
        memory
          .view(LIST + 4 * at, 4)
          .setUint32(0, LIST + SPACING * (at + 1) + (marks.charCodeAt(4 * at) >= 0x80 ? 2 ** 31 : 0));
      for (const area of given.filter(({ parameter }) => parameter > 0))
        memory.write(addressOf(area), areas.get(area.ddname)?.[0] ?? "");
      const results = routine(address, registers.with(1, LIST));
      for (const area of outputs.filter(isArea)) areas.set(area.ddname, [memory.read(addressOf(area), area.length)]);
      return results;
    };
  };
  return { ...program, start };
}

export function tryOut(structured: Block, layout: Layout, files: SpecFiles, hints: readonly Hint[]): Trial {
  const budget = { steps: 0 };
  const { broken, write } = compileSpecification(files, layout, budget);
  const areas = new Map<string, readonly string[]>();
  const runOriginal = runner([
    withParameters(liftedProgram("the structured program", structured, layout), files.records, areas),
  ]);
  const realFiles = files.records.inputs.filter((file) => !isArea(file));
  const sizeOf = (input: Input): number => realFiles.flatMap(({ ddname }) => input[ddname]).length;
  const { decode } = codePage(layout.codePage);

  /** Where the two first differ, if they do. */
  function differenceOn(input: Input): string | undefined {
    const dataSets = new Map(realFiles.map(({ ddname }) => [ddname, recordDataSet([...(input[ddname] ?? [])])]));
    for (const [name, records] of Object.entries(input)) areas.set(name, records);
    const { ending, records, console } = runOriginal({ dataSets, keepOutput: true, maxSteps: MOST_STEPS });
    const written = write(input);
    if (ending.kind !== "return") return `the program stops (${ending.message})`;
    const pairs = [
      ...files.records.outputs.map(({ ddname }) =>
        [records.get(ddname) ?? areas.get(ddname), written.files[ddname]].map((lines = []) =>
          lines.map((line) => decode(line)),
        ),
      ),
      [console, written.console.map((line) => decode(line))],
      [[`return code ${ending.code}`], [`return code ${written.code}`]],
    ];
    for (const [theirs = [], ours = []] of pairs) {
      const at = [...theirs, ""].findIndex((_, index) => theirs[index] !== ours[index]);
      if (at >= 0)
        return `the program gives ${JSON.stringify(theirs[at] ?? null)}, and it ${JSON.stringify(ours[at] ?? null)}`;
    }
    return undefined;
  }

  function breaks(input: Input, index: number): boolean {
    budget.steps = MOST_STEPS;
    return broken(input)?.index === index;
  }

  const examples = new Map<number, Input>();
  const hasInput = files.records.inputs.length > 0;
  let [agreed, longest, refusal] = [0, 0, ""];
  for (let seed = 0; seed < (hasInput ? SAMPLES : 1); seed++) {
    const input = sample(files.records, hints, seed);
    budget.steps = MOST_STEPS;
    try {
      const breach = broken(input);
      const known = breach && examples.get(breach.index);
      if (breach && (!known || sizeOf(input) < sizeOf(known))) examples.set(breach.index, input);
      const difference = breach ? undefined : differenceOn(input);
      if (breach) refusal = breach.message;
      else if (difference) throw new Disagreement(`on sample ${seed} ${difference}`);
      else [agreed, longest] = [agreed + 1, Math.max(longest, sizeOf(input))];
    } catch (error) {
      if (error instanceof RunError && error.stop === "step-limit") continue;
      const isOfTheRun = error instanceof RunError || error instanceof Abend || error instanceof ToolFailure;
      throw isOfTheRun ? new Disagreement(`it fails on sample ${seed}: ${error.message}`) : error;
    }
  }
  if (agreed === 0 || (realFiles.length > 0 && longest < 2))
    giveUp(`hardly any input meets its preconditions, such as that of ${refusal}`);
  for (const [index, input] of examples)
    examples.set(
      index,
      shortened(input, realFiles, (other) => breaks(other, index)),
    );
  return { agreed, examples };
}

/** Leaves out each record that is not needed. */
function shortened(input: Input, files: readonly FileFormat[], isWanted: (input: Input) => boolean): Input {
  let best = input;
  for (const { ddname } of files)
    for (let at = (input[ddname]?.length ?? 0) - 1; at >= 0; at--) {
      const shorter = { ...best, [ddname]: best[ddname]?.toSpliced(at, 1) ?? [] };
      if (isWanted(shorter)) best = shorter;
    }
  return best;
}
