/** AND, OR, exclusive OR and tests of bits, in registers and in storage. */
import type { Instruction } from "../../instruction.ts";
import { RI_UNSIGNED, RIL_UNSIGNED, RR, RRE, RRF, RX, RXY, row, SI, SIY, SS } from "../row.ts";
import { WORD, zeroOrNot } from "./phrases.ts";

type Operator = "and" | "or" | "xor";

const word = (operator: Operator, x: string, y: string, target = "R1"): string =>
  `${target} := !XF bit_${operator}(${x}, ${y}); ${zeroOrNot(target)}`;
const immediate = (operator: Operator, register: string): string => word(operator, register, "!XF wrap(I2)", register);

function double(operator: Operator, x: string, high: string, low: string): string {
  return `H1 := !XF bit_${operator}(H${x}, ${high}); R1 := !XF bit_${operator}(R${x}, ${low}); ${zeroOrNot("G1")}`;
}

const halfOf = (register: string, shift: number): string => `!XF shift_right(${register}, ${shift}) MOD 65536`;

function half(operator: "and" | "or", register: string, shift: number): string {
  const others = operator === "and" ? 0xffff * 2 ** (16 - shift) : 0;
  return `${register} := !XF bit_${operator}(${register}, !XF wrap(I2 * ${2 ** shift} + ${others})); ${zeroOrNot(halfOf(register, shift))}`;
}

/** Mixed bits give 2 if the leftmost selected one is on: it then outweighs all the selected bits that are off. */
const testHalf = (
  register: string,
  shift: number,
): string => `t1 := !XF bit_and(!XF shift_right(${register}, ${shift}), I2);
  cc := IF t1 = 0 THEN 0 ELSE IF t1 = I2 THEN 3 ELSE IF t1 > I2 - t1 THEN 2 ELSE 1 FI FI FI`;

const ZERO_BYTE = '"hex 0x00"';
const ZEROS = `!XF fill(${ZERO_BYTE}, L1)`;
const SECOND_WORD = "!XF int(a[A2 + 4, 4])";
const flags = (change: string, mask: string): string =>
  `a[A1, 1] := !XF ${change}_bits(a[A1, 1], ${mask}); ${zeroOrNot("a[A1, 1]", ZERO_BYTE)}`;
const fields = (operator: Operator): string => `!P ${operator}_into(S2 VAR S1); ${zeroOrNot("S1", ZEROS)}`;
const unlessSame = (alone: string, operator: Operator): string =>
  `IF same?(A1, A2) THEN ${alone} ELSE ${fields(operator)} FI`;

export const logicalRows: readonly Instruction[] = [
  row("NR 14", RR, word("and", "R1", "R2")),
  row("NRK B9F4", RRF, word("and", "R2", "R3")),
  row("N 54", RX, word("and", "R1", WORD)),
  row("NY E354", RXY, word("and", "R1", WORD)),
  row("NGR B980", RRE, double("and", "1", "H2", "R2")),
  row("NGRK B9E4", RRF, double("and", "2", "H3", "R3")),
  row("NG E380", RXY, double("and", "1", WORD, SECOND_WORD)),
  row("NILF C0B", RIL_UNSIGNED, immediate("and", "R1")),
  row("NIHF C0A", RIL_UNSIGNED, immediate("and", "H1")),
  row("NILL A57", RI_UNSIGNED, half("and", "R1", 0)),
  row("NILH A56", RI_UNSIGNED, half("and", "R1", 16)),
  row("NIHL A55", RI_UNSIGNED, half("and", "H1", 0)),
  row("NIHH A54", RI_UNSIGNED, half("and", "H1", 16)),
  row("NI 94", SI, flags("clear", "255 - I2")),
  row("NIY EB54", SIY, flags("clear", "255 - I2")),
  row("NC D4", SS, unlessSame(zeroOrNot("S1", ZEROS), "and")),

  row("OR 16", RR, word("or", "R1", "R2")),
  row("ORK B9F6", RRF, word("or", "R2", "R3")),
  row("O 56", RX, word("or", "R1", WORD)),
  row("OY E356", RXY, word("or", "R1", WORD)),
  row("OGR B981", RRE, double("or", "1", "H2", "R2")),
  row("OGRK B9E6", RRF, double("or", "2", "H3", "R3")),
  row("OG E381", RXY, double("or", "1", WORD, SECOND_WORD)),
  row("OILF C0D", RIL_UNSIGNED, immediate("or", "R1")),
  row("OIHF C0C", RIL_UNSIGNED, immediate("or", "H1")),
  row("OILL A5B", RI_UNSIGNED, half("or", "R1", 0)),
  row("OILH A5A", RI_UNSIGNED, half("or", "R1", 16)),
  row("OIHL A59", RI_UNSIGNED, half("or", "H1", 0)),
  row("OIHH A58", RI_UNSIGNED, half("or", "H1", 16)),
  row("OI 96", SI, flags("set", "I2")),
  row("OIY EB56", SIY, flags("set", "I2")),
  row("OC D6", SS, unlessSame(zeroOrNot("S1", ZEROS), "or")),

  row("XR 17", RR, word("xor", "R1", "R2")),
  row("XRK B9F7", RRF, word("xor", "R2", "R3")),
  row("X 57", RX, word("xor", "R1", WORD)),
  row("XY E357", RXY, word("xor", "R1", WORD)),
  row("XGR B982", RRE, double("xor", "1", "H2", "R2")),
  row("XGRK B9E7", RRF, double("xor", "2", "H3", "R3")),
  row("XG E382", RXY, double("xor", "1", WORD, SECOND_WORD)),
  row("XILF C07", RIL_UNSIGNED, immediate("xor", "R1")),
  row("XIHF C06", RIL_UNSIGNED, immediate("xor", "H1")),
  row("XI 97", SI, flags("flip", "I2")),
  row("XIY EB57", SIY, flags("flip", "I2")),
  row("XC D7", SS, unlessSame(`S1 := ${ZEROS}; cc := 0`, "xor")),

  row("TM 91", SI, "cc := !XF test_bits(a[A1, 1], I2)"),
  row("TMY EB51", SIY, "cc := !XF test_bits(a[A1, 1], I2)"),
  row("TMLL A71", RI_UNSIGNED, testHalf("R1", 0)),
  row("TMLH A70", RI_UNSIGNED, testHalf("R1", 16)),
  row("TMHL A73", RI_UNSIGNED, testHalf("H1", 0)),
  row("TMHH A72", RI_UNSIGNED, testHalf("H1", 16)),
];
