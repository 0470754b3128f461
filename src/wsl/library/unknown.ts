/** Stand-ins for values that the source does not determine. */
import { type Bytes, define } from "./entry.ts";
import { ToolFailure } from "./errors.ts";

/** The middle of a scratch area, X'1000' to X'2FFF', that the system keeps free so that a stray store is harmless. */
export const UNDEFINED_ADDRESS = 0x2000;

/** The EBCDIC characters that a symbol may hold, in runs, by the code of the first. */
const SYMBOL_RUNS = {
  ABCDEFGHI: 0xc1,
  JKLMNOPQR: 0xd1,
  STUVWXYZ: 0xe2,
  abcdefghi: 0x81,
  jklmnopqr: 0x91,
  stuvwxyz: 0xa2,
  "0123456789": 0xf0,
  $: 0x5b,
  "#@": 0x7b,
  _: 0x6d,
};

function symbolCharacter(byte: string): string {
  for (const [run, first] of Object.entries(SYMBOL_RUNS)) {
    const character = run[byte.charCodeAt(0) - first];
    if (character !== undefined) return character;
  }
  return byte;
}

function missing(symbol: Bytes): never {
  const isEncoded = /[\x81-\xff]/.test(symbol);
  const name = isEncoded ? Array.from(symbol, symbolCharacter).join("") : symbol;
  throw new ToolFailure(`the run needs the value of ${name}, which the source does not define`);
}

export const unknownFunctions = {
  undefined: define(
    [],
    "integer",
    () => UNDEFINED_ADDRESS,
    "What a register holds after a system service has used it.",
    { symbolic: true },
  ),
  missing: define(
    ["bytes"],
    "integer",
    missing,
    "The value of a symbol that the source does not define. Stops the run.",
    { traps: ["failure"], symbolic: true },
  ),
};
