import type { Block } from "../../wsl/ast.ts";
import { listOrigins } from "../../wsl/origins.ts";
import type { CheckedStep } from "../step.ts";
import type { Derivation } from "./file.ts";

/** The derivation that `lift` writes: from NAME.raw.wsl to NAME.wsl. */
export function liftedDerivation(name: string, raw: Block, steps: readonly CheckedStep[]): Derivation {
  return {
    start: `${name}.raw.wsl`,
    layout: `${name}.layout.json`,
    steps: steps.map((step, index) => (index === steps.length - 1 ? { ...step, gives: `${name}.wsl` } : step)),
    origins: listOrigins(raw),
  };
}
