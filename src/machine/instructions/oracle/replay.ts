/** Runs one case on the emulator. */
import { Abend } from "../../../wsl/library/index.ts";
import { Emulator, STATE } from "../../emulator.ts";
import { type Case, CODE, DATA, DATA_LENGTH, type Outcome } from "./state.ts";

const bytes = new Uint8Array(1 << 24);

const procedures = new Map([
  [
    "program_check",
    ([code]: readonly unknown[]) => {
      throw new Abend(String(code));
    },
  ],
]);

export function replay({ code, before }: Case): Outcome {
  bytes.set(code, CODE);
  bytes.set(before.data, DATA);
  const emulator = new Emulator({ bytes, encode: (text) => text, externals: { procedures }, budget: { steps: 100 } });
  let address = 0;
  try {
    const state = emulator.run({
      address: CODE,
      amode: before.amode,
      registers: [...before.registers, before.cc, before.programMask],
      stays: { start: CODE, end: CODE + code.length },
      leave: (to) => {
        address = to;
        return undefined;
      },
    });
    const value = (name: string) => state[STATE.indexOf(name)] as number;
    const data = bytes.slice(DATA, DATA + DATA_LENGTH);
    return {
      address,
      after: {
        registers: state.slice(0, 48),
        cc: value("cc"),
        programMask: value("program_mask"),
        amode: value("amode") as 24 | 31,
        data,
      },
    };
  } catch (error) {
    if (error instanceof Abend) return error.code;
    throw error;
  }
}
