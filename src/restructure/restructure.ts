/** From raw WSL to structured WSL: which transformations to apply, and when. */
import { collapseAllSystems, STATE_LOOP } from "../transform/flow/collapse-action-system.ts";
import { placeComments } from "../transform/flow/comments.ts";
import { dataTranslation } from "../transform/flow/data-translation.ts";
import { deleteDeadAssignments } from "../transform/flow/delete-dead-assignments.ts";
import { MOSTLY_LEFT_OUT } from "../transform/flow/dispatch/left-out.ts";
import { fixDispatch } from "../transform/flow/fix-dispatch.ts";
import { foldAssignments, forwardValues } from "../transform/flow/fold-expressions.ts";
import { inlineSmallProcedures } from "../transform/flow/inline-procedures.ts";
import { mergePaths } from "../transform/flow/merge-paths.ts";
import { propagateBounds } from "../transform/flow/propagate-bounds.ts";
import { splitVariables } from "../transform/flow/split-variables.ts";
import { tidyStructure } from "../transform/flow/tidy-structure.ts";
import { type CheckedStep, groundsOf, type Step } from "../transform/step.ts";
import type { Transformation } from "../transform/transformation.ts";
import type { Block } from "../wsl/ast.ts";
import type { Layout } from "../wsl/layout.ts";
import type { Note } from "../wsl/note.ts";
import { someStatement } from "../wsl/statements.ts";

export type Restructured = Readonly<{
  program: Block;
  /** As it was before it was given loops and named fields. */
  unnamed: Block;
  /** Whether it holds most of the module, with no action system and no loop over a state variable. If not, a finding says why. */
  structured: boolean;
  findings: readonly Note[];
  assumptions: readonly Note[];
  derivation: readonly CheckedStep[];
}>;

/** Is shown the program after each step. */
export type Observer = (step: Step, program: Block) => void;

/** A phase runs its transformations in turn, and again for as long as any of them applies, up to `rounds` times. */
type Phase = Readonly<{
  steps: readonly Transformation[];
  rounds: number;
  /** The finding that a refusal gives, if the phase is a needed one. */
  refusal?: string;
  /** Whether the program after it is kept as `unnamed`. */
  isUnnamed?: true;
}>;

const DISPATCH_REMAINS = "dispatch-remains";
const NOT_STRUCTURED = [DISPATCH_REMAINS, STATE_LOOP, MOSTLY_LEFT_OUT];

const phases: readonly Phase[] = [
  { steps: [fixDispatch], rounds: 1, refusal: DISPATCH_REMAINS },
  { steps: [deleteDeadAssignments], rounds: 1 },
  {
    steps: [forwardValues, deleteDeadAssignments, propagateBounds, foldAssignments, mergePaths, inlineSmallProcedures],
    rounds: 8,
  },
  { steps: [deleteDeadAssignments, splitVariables], rounds: 1, isUnnamed: true },
  { steps: [collapseAllSystems, dataTranslation, tidyStructure, placeComments], rounds: 1 },
];

export function restructure(raw: Block, layout: Layout, observe?: Observer): Restructured {
  let [program, unnamed] = [raw, raw];
  const derivation: CheckedStep[] = [];
  const findings: Note[] = [];
  const assumptions: Note[] = [];

  function attempt(transformation: Transformation, refusal: string | undefined): boolean {
    const { name, apply } = transformation;
    const step = { name, position: [], data: "" };
    const outcome = apply(program, { ...step, layout });
    if (outcome.kind === "refused") {
      if (refusal) findings.push({ code: refusal, line: 0, message: outcome.reason });
      return false;
    }
    program = outcome.node;
    derivation.push({ ...step, ...groundsOf(transformation, outcome) });
    findings.push(...(outcome.findings ?? []));
    assumptions.push(...(outcome.assumptions ?? []));
    observe?.(step, program);
    return true;
  }

  for (const { steps, rounds, refusal, isUnnamed } of phases) {
    let refusals = 0;
    for (let turn = 0; turn < rounds * steps.length && refusals < steps.length; turn++)
      refusals = attempt(steps[turn % steps.length] as Transformation, refusal) ? 0 : refusals + 1;
    if (isUnnamed) unnamed = program;
  }
  const structured =
    !someStatement(program, ({ kind }) => kind === "actions") &&
    !findings.some(({ code }) => NOT_STRUCTURED.includes(code));
  return { program, unnamed, structured, findings: distinct(findings), assumptions: distinct(assumptions), derivation };
}

const distinct = (notes: readonly Note[]): Note[] => [
  ...new Map(notes.map((note) => [`${note.code} ${note.line}`, note])).values(),
];
