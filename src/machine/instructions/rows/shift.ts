/** Shifts and rotations. The amount is the low six bits of an address. */
import type { Instruction } from "../../instruction.ts";
import { RSY, row } from "../row.ts";
import { signedResult, signOf, unsigned, unsigned64 } from "./phrases.ts";

const AMOUNT = "(A2 MOD 64)";
const SHIFT = "R1@8 S2@16";

const left = (x: string): string => `${x} * 2 ** ${AMOUNT}`;
const right = (x: string): string => `!XF shift_right(${x}, ${AMOUNT})`;
const rightArithmetic = (target: string, x: string): string => `${target} := ${right(x)}; ${signOf(target)}`;

/** The sign bit stays where it is. */
function leftArithmetic(target: string, x: string, bits: 32 | 64): string {
  const sign = 2n ** BigInt(bits - 1);
  return `overflow := !XF overflows${bits === 32 ? "" : 64}(${left(x)});
    ${target} := (${left(x)}) MOD ${sign} - IF ${x} < 0 THEN ${sign} ELSE 0 FI; ${signedResult(target)}`;
}

function rotated(x: string, bits: number, by = "A2"): string {
  return `${x} * 2 ** (${by} MOD ${bits}) + !XF shift_right(${x}, ${bits} - ${by} MOD ${bits})`;
}

/** The bits from I3 to I4, counted from the left, and going round from 63 to 0. */
const SELECTED = "(2 ** (64 - I3 MOD 64) - 2 ** (63 - I4 MOD 64) - IF I3 MOD 64 > I4 MOD 64 THEN 1 ELSE 0 FI)";
const INSERTED = `!XF bit_and(!XF wrap64(${rotated(unsigned64("G2"), 64, "I5")}), ${SELECTED})`;
const ROTATE_AND_INSERT = `G1 := !XF bit_or(${INSERTED}, IF I4 >= 128 THEN 0 ELSE !XF bit_and(G1, -1 - ${SELECTED}) FI); ${signOf("G1")}`;

/** Shifting a pair by a whole word is how a division is prepared, so it is said plainly. */
const byWord = (plainly: string, generally: string): string => `IF same?(A2, 32) THEN ${plainly} ELSE ${generally} FI`;

export const shiftRows: readonly Instruction[] = [
  row("SLL 89", SHIFT, `R1 := !XF wrap(${left("R1")})`),
  row("SRL 88", SHIFT, `R1 := !XF wrap(${right(unsigned("R1"))})`),
  row("SLA 8B", SHIFT, leftArithmetic("R1", "R1", 32)),
  row("SRA 8A", SHIFT, rightArithmetic("R1", "R1")),
  row("SLDL 8D", SHIFT, byWord("R1 := R1_next; R1_next := 0", `P1 := ${left("P1")}`)),
  row("SRDL 8C", SHIFT, byWord("R1_next := R1; R1 := 0", `P1 := ${right(unsigned64("P1"))}`)),
  row("SLDA 8F", SHIFT, leftArithmetic("P1", "P1", 64)),
  row(
    "SRDA 8E",
    SHIFT,
    byWord(`R1_next := R1; R1 := !XF high(R1_next); ${signOf("R1_next")}`, rightArithmetic("P1", "P1")),
  ),
  row("SLLK EBDF", RSY, `R1 := !XF wrap(${left("R3")})`),
  row("SRLK EBDE", RSY, `R1 := !XF wrap(${right(unsigned("R3"))})`),
  row("SLAK EBDD", RSY, leftArithmetic("R1", "R3", 32)),
  row("SRAK EBDC", RSY, rightArithmetic("R1", "R3")),
  row("SLLG EB0D", RSY, `G1 := ${left("G3")}`),
  row("SRLG EB0C", RSY, `G1 := ${right(unsigned64("G3"))}`),
  row("SLAG EB0B", RSY, leftArithmetic("G1", "G3", 64)),
  row("SRAG EB0A", RSY, rightArithmetic("G1", "G3")),
  row("RLL EB1D", RSY, `R1 := !XF wrap(${rotated(unsigned("R3"), 32)})`),
  row("RLLG EB1C", RSY, `G1 := ${rotated(unsigned64("G3"), 64)}`),
  row("RISBG EC55", "R1@8 R2@12 U3@16.8 U4@24.8 U5@32.8?", ROTATE_AND_INSERT),
];
