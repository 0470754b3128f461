/** Follows a pointer through the code just after the instruction that makes it from a label. */
import type { Code } from "./code.ts";
import { controlOf, imageOffset, isJump, type Reference, registerIn, type Step } from "./step.ts";

export type Journey = Readonly<{
  /** The operands that reach storage through the pointer before it changes. */
  accesses: readonly Readonly<{ step: Step; reference: Reference }>[];
  /** By how much it is then moved on, if it is. */
  stride?: number | "unknown";
}>;

const LOOK_AHEAD = 40;
const SPOILED_BY_CALLS = [0, 1, 14, 15];

export function journeyOf(maker: Step, code: Code): Journey {
  const pointer = registerIn(maker, "R1");
  const accesses: Journey["accesses"][number][] = [];
  if (!pointer || !maker.assigns.has(`r${pointer}`)) return { accesses };
  let step = code.at(maker.end);
  for (let distance = 0; step?.decoded && distance < LOOK_AHEAD; distance++, step = code.at(step.end)) {
    const control = controlOf(step);
    if (isJump(step) || (control && control !== "branch" && SPOILED_BY_CALLS.includes(pointer))) break;
    for (const reference of step.references)
      if (reference.length > 0 && isBasedOn(reference, pointer)) accesses.push({ step, reference });
    if (step.assigns.has(`r${pointer}`)) return { accesses, stride: strideOf(step, pointer, code) };
  }
  return { accesses };
}

function isBasedOn(reference: Reference, pointer: number): boolean {
  const using = reference.source?.using;
  const [only, ...others] = using ? [using.register, ...reference.registers] : reference.registers;
  return only === pointer && others.length === 0 && imageOffset(reference) === undefined;
}

function strideOf(step: Step, pointer: number, code: Code): Journey["stride"] {
  const [reference] = step.references;
  if (registerIn(step, "R1") !== pointer) return undefined;
  if (step.adds) return controlOf(step) ? "unknown" : (code.constantOperand(step) ?? "unknown");
  if (reference?.length !== 0 || controlOf(step)) return undefined;
  if (isBasedOn(reference, pointer)) return reference.displacement;
  return !reference.target && reference.registers.includes(pointer) ? "unknown" : undefined;
}
