/** Reads off the instructions how each label is used. */
import type { FileBinding } from "../../wsl/layout.ts";
import type { Code } from "../code/code.ts";
import type { Patches } from "../code/patches.ts";
import { journeyOf } from "../code/pointers.ts";
import { controlOf, imageOffset, type Reference, registerIn, type Step } from "../code/step.ts";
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

/** An index, or a pointer whose step is not a constant, moves by at least as much as it reaches. */
function travelOf(step: Step, { length, registers }: Reference, code: Code): Pick<Use, "reach" | "stride"> {
  if (length > 0) return registers.length > 0 ? { stride: length } : {};
  const { accesses, stride } = journeyOf(step, code);
  const reach = Math.max(0, ...accesses.map(({ reference: r }) => (r.exact ? r.displacement + r.length : 0)));
  return { reach, stride: stride === "unknown" ? reach : stride };
}
