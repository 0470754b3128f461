/** The emulator's speed on a loop of common instructions, and the speed at which meanings are instantiated. */
import { Emulator } from "../src/machine/emulator.ts";
import { decode, meaningOf } from "../src/machine/instructions/index.ts";
import { number } from "../src/wsl/build.ts";
import { type Benchmark, secondsFor } from "./measure.ts";

const START = 0x1000;
const TOTAL = 0x200;
const TURNS = 1_000_000;

/** The work of one record: register 12 is the base, 14 the link, and 2 the count. */
const LOOP = [
  "D213C100C140", // MVC   of 20 bytes
  "D507C100C160", // CLC
  "4780C046", //     BE    not taken
  "95F0C100", //     CLI
  "F223C180C190", // PACK
  "FA42C200C180", // AP
  "45E0C048", //     BAL   to the subroutine
  "9180C1A0", //     TM
  "4710C046", //     BO    not taken
  "41330001", //     LA
  "1843", //         LR
  "1244", //         LTR
  "47D0C046", //     BNP   not taken
  "9240C1A4", //     MVI
  "1B55", //         SR
  "4620C000", //     BCT
  "0700 0700", //    padding
  "07FB", //         BR    out
  "5860C1B0 1A63 5060C1B0 07FE", // L, AR, ST, BR
].join("");

export const measure: Benchmark = () => {
  const code = Buffer.from(LOOP.replaceAll(" ", ""), "hex");
  const bytes = new Uint8Array(1 << 24);
  bytes.set(code, START);
  bytes.set([0xc1], START + 0x140);
  bytes.set([0xf0, 0xf0, 0xf1, 0xf2], START + 0x190);
  bytes.set([0x0c], START + TOTAL + 4);
  const budget = { steps: 1e9 };
  const registers = Object.assign(new Array<number>(16).fill(0), { 2: TURNS, 12: START });
  const emulator = new Emulator({ bytes, encode: (text) => text, budget });
  const running = secondsFor(() =>
    emulator.run({
      address: START,
      amode: 24,
      registers,
      stays: { start: START, end: START + code.length },
      leave: () => undefined,
    }),
  );
  if (Buffer.from(bytes.subarray(START + TOTAL, START + TOTAL + 5)).toString("hex") !== `0${12 * TURNS}c`)
    throw new Error("the loop gave the wrong total");

  const instantiating = secondsFor(() => {
    for (let count = 0, offset = 0; count < TURNS; count++) {
      const decoded = decode(code, offset);
      if (!decoded || !meaningOf(decoded, { amode: 24, address: number(offset) }))
        throw new Error("an instruction has no meaning");
      offset = (offset + decoded.length) % code.length;
    }
  });
  return [
    {
      what: "emulator",
      value: (1e9 - budget.steps) / running / 1e6,
      unit: "million instructions/s",
      target: { atLeast: 9.5 },
    },
    { what: "decode and instantiate a million instructions", value: instantiating, unit: "s" },
  ];
};
