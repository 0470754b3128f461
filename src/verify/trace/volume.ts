/** One instruction can move or print megabytes, so a run is bounded in the bytes of its long operands too. */
import { RunError } from "../../wsl/evaluator/environment.ts";
import { flowsOf } from "./flows.ts";
import type { Probe } from "./probe.ts";

const BYTES_PER_STEP = 64;

export class Volume {
  /** The bytes of the last run, as steps. */
  steps = 0;
  private maxSteps = 0;

  startRun(maxSteps: number): void {
    [this.steps, this.maxSteps] = [0, maxSteps];
  }

  private readonly count = (length: number): void => {
    this.steps += Math.max(0, length) / BYTES_PER_STEP;
    if (this.steps > this.maxSteps) throw new RunError("the program ran past the limit on steps", "step-limit");
  };

  readonly probe: Probe = ({ hook }) => ({
    before: (stmt) =>
      flowsOf(stmt)
        .flatMap(({ from, to }) => [...from.accesses, ...to.accesses])
        .flatMap(({ length }) => (length.kind === "number" && length.value <= 256 ? [] : [hook(this.count, length)])),
  });
}
