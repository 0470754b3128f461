/** Reads off the instructions how each label is used. */
import type { FileBinding } from "../../wsl/layout.ts";
import type { Code } from "../code/code.ts";
import type { Patches } from "../code/patches.ts";
import { controlOf, imageOffset, isJump, type Reference, registerIn, type Step } from "../code/step.ts";
import type { Use } from "./usage.ts";

export function usesOf(code: Code, patches: Patches, files: readonly FileBinding[]): Use[] {
  const recordLengths = new Map(files.map((file) => [file.offset, file.recordLength]));
  const isLabel = (symbol: string): boolean => code.module.symbols.get(symbol)?.value.kind === "location";

  /** A record's area is loaded just after its file, by the same macro. */
  function recordLength(step: Step): number | undefined {
    const before = code.before(step);
    const feedsService = controlOf(code.at(step.end) ?? step) === "supervisor" && registerIn(step, "R1") === 0;
    return feedsService && before?.line === step.line
      ? recordLengths.get(imageOffset(before.references[0]) ?? -1)
      : undefined;
  }

  function lengthOf(step: Step, { length, registers }: Reference): number | undefined {
    if (registers.length > 0) return undefined;
    if (length === 0) return recordLength(step);
    const varies =
      patches.modified.has(step) || code.executors.get(step)?.some((runner) => registerIn(runner, "R1") !== 0);
    return varies ? undefined : length;
  }

  return code.steps.flatMap((step) =>
    step.references.flatMap((reference): Use[] => {
      const { target, source, exact } = reference;
      if (!target || controlOf(step)) return [];
      const length = lengthOf(step, reference);
      const travel = length === undefined ? travelOf(step, reference, code) : {};
      return [{ target, symbol: source?.symbols.find(isLabel), length, exact, ...travel }];
    }),
  );
}

const LOOK_AHEAD = 40;
const SPOILED_BY_CALLS = [0, 1, 14, 15];

/** Follows a pointer through the code after the instruction that makes it. An index moves by at least the operand. */
function travelOf(maker: Step, { length, registers }: Reference, code: Code): Pick<Use, "reach" | "stride"> {
  if (length > 0) return registers.length > 0 ? { stride: length } : {};
  const pointer = registerIn(maker, "R1");
  if (!pointer) return {};
  let reach = 0;
  let step = code.at(maker.end);
  for (let distance = 0; step?.decoded && distance < LOOK_AHEAD; distance++, step = code.at(step.end)) {
    const control = controlOf(step);
    if (isJump(step) || (control && control !== "branch" && SPOILED_BY_CALLS.includes(pointer))) break;
    for (const { slot, displacement, length, exact } of step.references) {
      const fields = step.decoded.operands[slot.name];
      if (
        exact &&
        length > 0 &&
        typeof fields === "object" &&
        fields.base + fields.index === pointer &&
        fields.base * fields.index === 0
      )
        reach = Math.max(reach, displacement + length);
    }
    // Where the step is not a constant, the pointer moves by at least as much as it reaches.
    if (step.assigns.has(`r${pointer}`))
      return movesOn(step, pointer) ? { reach, stride: strideOf(step, code) ?? reach } : { reach };
  }
  return { reach };
}

const movesOn = (step: Step, pointer: number): boolean =>
  registerIn(step, "R1") === pointer &&
  (step.adds || step.references.some((r) => r.length === 0 && !r.target && r.registers.includes(pointer)));

function strideOf(step: Step, code: Code): number | undefined {
  const [reference] = step.references;
  if (controlOf(step)) return undefined;
  if (reference?.length === 0) return reference.registers.length === 1 ? reference.displacement : undefined;
  return code.constantOperand(step);
}
