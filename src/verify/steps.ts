/** Finds the step of restructuring after which a difference first shows. */
import { restructure } from "../restructure/restructure.ts";
import type { Block } from "../wsl/ast.ts";
import { asProgram, Checker, runnerOf } from "./check.ts";
import type { Input } from "./input.ts";
import type { Trial } from "./trial.ts";

/** One module at a time is lifted, with the others left as machine code. */
export function stepAtFault(trial: Trial, input: Input): string | undefined {
  const checker = new Checker(trial);
  for (const subject of trial.linkage.subjects) {
    const { raw, layout, name } = subject;
    if (!raw || !layout) continue;
    const stages: (readonly [string, Block])[] = [["its translation to raw WSL", raw]];
    restructure(raw, layout, (step, program) =>
      stages.push([`step ${stages.length} of its derivation, ${step.name}`, program]),
    );
    const differs = (program: Block): boolean =>
      checker.alone(
        input,
        runnerOf(trial, (it) => (it === subject ? asProgram(it, program) : undefined)),
      ).finding.kind === "different";
    const [stage] = stages.find(([, program]) => differs(program)) ?? [];
    if (stage) return `${name} first differs after ${stage}`;
  }
  return undefined;
}
