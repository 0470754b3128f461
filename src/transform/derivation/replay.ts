/** Applies the steps of a derivation, trusting nothing that it says about them. */
import type { Block } from "../../wsl/ast.ts";
import { InputError } from "../../wsl/note.ts";
import { print } from "../../wsl/printer.ts";
import { transformationNamed } from "../catalogue.ts";
import { type CheckedStep, type Grounds, groundsOf, type Step } from "../step.ts";
import { type Refusal, type Request, refuse, type Transformation } from "../transformation.ts";
import type { WrittenStep } from "./file.ts";

export type Setting = Pick<Request, "layout" | "prover"> &
  Readonly<{
    /** The user's own, which are looked in before the catalogue. */
    transformations?: readonly Transformation[];
  }>;

export type Applied = Readonly<{ kind: "applied"; program: Block; step: CheckedStep }>;

/** An unknown name, a position with nothing at it, and data that do not parse are refusals too. */
export function applyStep(program: Block, step: Step, setting: Setting = {}): Applied | Refusal {
  const { position, data, assume } = step;
  const { layout, prover, transformations } = setting;
  try {
    const transformation = transformations?.find(({ name }) => name === step.name) ?? transformationNamed(step.name);
    const outcome = transformation.apply(program, { position, data, assume, layout, prover });
    if (outcome.kind === "refused") return outcome;
    const checked = { ...step, name: transformation.name, ...groundsOf(transformation, outcome) };
    return { kind: "applied", program: outcome.node, step: checked };
  } catch (error) {
    if (error instanceof InputError) return refuse(error.message);
    throw error;
  }
}

export type Replayed = Readonly<{
  /** The program after the last step that held. */
  program: Block;
  /** The steps that held, with their grounds as they are now. */
  steps: readonly (WrittenStep & Grounds)[];
  /** Why the next step does not hold, if it does not. */
  stopped?: Refusal;
}>;

export type ReplaySetting = Setting &
  Readonly<{
    /** Reads the program that a step's `gives` names. Without it, those are not compared. */
    read?: (file: string) => Block;
    observe?: (applied: Applied, number: number) => void;
  }>;

export function replay(start: Block, written: readonly WrittenStep[], setting: ReplaySetting = {}): Replayed {
  let program = start;
  const steps: CheckedStep[] = [];
  for (const step of written) {
    const result = applyStep(program, step, setting);
    if (result.kind === "refused") return { program, steps, stopped: result };
    const fault = overstatement(step, result.step) ?? departure(step, result.program, setting);
    if (fault) return { program, steps, stopped: refuse(fault) };
    program = result.program;
    steps.push(result.step);
    setting.observe?.(result, steps.length);
  }
  return { program, steps };
}

/** A step may turn out better founded than is written, but never worse. Lack of a prover says nothing either way. */
function overstatement(written: WrittenStep, { relation, evidence, assumptions }: Grounds): string | undefined {
  if (written.relation && written.relation !== relation && relation !== "equivalence")
    return `its relation is written as ${written.relation}, but is ${relation}`;
  if (written.evidence !== "law" && written.evidence !== "proved") return undefined;
  if (evidence === "assumed") return `its evidence is written as ${written.evidence}, but it is only assumed`;
  const listed = new Set(written.assumptions?.map(({ code }) => code));
  const unlisted = assumptions.find(({ code }) => !listed.has(code));
  return unlisted && `it rests on an assumption that is not written: ${unlisted.message}`;
}

function departure({ gives }: WrittenStep, program: Block, { read }: ReplaySetting): string | undefined {
  if (!gives || !read) return undefined;
  const [found, wanted] = [print(program).split("\n"), print(read(gives)).split("\n")];
  const index = [...found, undefined].findIndex((line, at) => line !== wanted[at]);
  if (index < 0) return undefined;
  const shown = (line: string | undefined): string => line?.trim() ?? "(the end)";
  return [
    `it does not give ${gives}. In the standard layout, they part at line ${index + 1}:`,
    `  the step gives: ${shown(found[index])}`,
    `  the file has:   ${shown(wanted[index])}`,
  ].join("\n");
}
