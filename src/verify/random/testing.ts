/** Runs random programs as compiled C. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { emitC } from "../../emit/c/emit.ts";
import { type Ran, type Toolchain, withProgram } from "../../emit/c/testing.ts";
import type { Ending } from "../../machine/system/run.ts";
import { liftModule } from "../../pipeline.ts";
import type { Lifter } from "./compare.ts";
import { INPUT_DD, OUTPUT_DD } from "./program.ts";

function endingOf({ status, stderr }: Ran): Ending {
  const code = /abend (\w+)/.exec(stderr)?.[1];
  if (status === 255 && code) return { kind: "abend", code, message: stderr };
  const large = /^unspool: the return code is (-?\d+)\n$/.exec(stderr)?.[1];
  if (status !== null && (large || stderr === "")) return { kind: "return", code: Number(large ?? status) };
  return { kind: "failure", message: stderr, outOfSteps: false };
}

/** The C of raw WSL stands for that of a module that could not be structured. */
export const compiling =
  (level: "raw" | "structured", toolchain: Toolchain): Lifter =>
  (module) => {
    const { [level]: program, layout } = liftModule(module, "RANDOM", level);
    if (!program || !layout) return `there is no ${level} level`;
    const length = layout.files.find(({ ddname }) => ddname === OUTPUT_DD)?.recordLength ?? 1;
    return (input) =>
      withProgram({ "RANDOM.c": emitC(program, layout, "RANDOM").text }, ["RANDOM"], toolchain, ({ folder, run }) => {
        const [from, to] = [join(folder, "in.bin"), join(folder, "out.bin")];
        writeFileSync(from, input.join(""), "latin1");
        const ending = endingOf(run({ [`DD_${INPUT_DD}`]: from, [`DD_${OUTPUT_DD}`]: to }));
        const written = existsSync(to) ? readFileSync(to, "latin1") : "";
        return { ending, records: new Map([[OUTPUT_DD, written.match(new RegExp(`.{1,${length}}`, "gs")) ?? []]]) };
      });
  };
