/** Packed decimal arithmetic, conversion and editing. */
import type { Instruction } from "../../instruction.ts";
import { RX, RXY, row, SS, SS_TWO_LENGTHS } from "../row.ts";
import { checked, decimalResult } from "./phrases.ts";

const overflows = (value: string): string => `!XF overflows_digits(${value}, 2 * L1 - 1)`;
const addition = (name: string, operator: string): string =>
  `overflow := ${overflows(`!XF dec(S1) ${operator} !XF dec(S2)`)}; S1 := !XF ${name}(S1, S2); ${decimalResult}`;

const SHORT_SECOND = checked("L2 > 8 OR L2 >= L1", "S0C6");

/** The low six bits of the address, signed. */
const SHIFT = "((A2 + 32) MOD 64 - 32)";
const SHIFT_AND_ROUND = `overflow := IF ${SHIFT} > 0 THEN ${overflows(`!XF dec(S1) * 10 ** ${SHIFT}`)} ELSE 0 FI;
  S1 := !XF srp(S1, ${SHIFT}, I3); ${decimalResult}`;

const SIGN_OF_EDIT = "cc := !XF edit_sign(S1, S2)";
const MARK = "IF AMODE = 24 THEN !XF edit_mark(S1, S2, A1, r1) ELSE !XF edit_mark31(S1, S2, A1, r1) FI";

const TO_BINARY = "R1 := !XF binary(!XF dec(a[A2, 8]))";
const TO_DECIMAL = "a[A2, 8] := !XF packed(R1, 8)";

const PACK_ASCII = `${checked("L2 > 32", "S0C6")}; a[A1, 16] := !XF pack(S2, 16); a[A1 + 15, 1] := !XF with_numerics(a[A1 + 15, 1], "hex 0x0C")`;

/** The sign is not checked, and gives the condition code. */
const UNPACK_ASCII = `${checked("L1 > 32", "S0C6")}; t1 := !XF uint(a[A2 + 15, 1]) MOD 16;
  S1 := !XF with_zones(!XF unpack(a[A2, 16], L1), !XF fill("hex 0x30", L1));
  cc := IF t1 < 10 THEN 3 ELSE IF t1 = 11 OR t1 = 13 THEN 1 ELSE 0 FI FI`;

export const decimalRows: readonly Instruction[] = [
  row("AP FA", SS_TWO_LENGTHS, addition("ap", "+")),
  row("SP FB", SS_TWO_LENGTHS, addition("sp", "-")),
  row(
    "ZAP F8",
    SS_TWO_LENGTHS,
    `overflow := IF L2 > L1 THEN ${overflows("!XF dec(S2)")} ELSE 0 FI; S1 := !XF packed(S2, L1); ${decimalResult}`,
  ),
  row("CP F9", SS_TWO_LENGTHS, "cc := !XF compare(!XF dec(S1), !XF dec(S2))"),
  row("MP FC", SS_TWO_LENGTHS, `${SHORT_SECOND}; S1 := !XF mp(S1, S2)`),
  row("DP FD", SS_TWO_LENGTHS, `${SHORT_SECOND}; S1 := !XF dp(S1, S2, L2)`),
  row("SRP F0", "S1@16l8.4 S2@32 U3@12.4", SHIFT_AND_ROUND),
  row("TP EBC0", "S1@16l8.4", "cc := !XF test_decimal(S1)"),

  row("PACK F2", SS_TWO_LENGTHS, "!P pack_into(S2 VAR S1)"),
  row("UNPK F3", SS_TWO_LENGTHS, "!P unpack_into(S2 VAR S1)"),
  row("MVO F1", SS_TWO_LENGTHS, "!P move_offset(S2 VAR S1)"),
  row("PKA E9", "S1@16 S2@32l8.8", PACK_ASCII),
  row("UNPKA EA", SS, UNPACK_ASCII),
  row("CVB 4F", RX, TO_BINARY),
  row("CVBY E306", RXY, TO_BINARY),
  row("CVBG E30E", RXY, `t1 := !XF dec(a[A2, 16]); ${checked("!XF overflows64(t1) = 1", "S0C9")}; G1 := t1`),
  row("CVD 4E", RX, TO_DECIMAL),
  row("CVDY E326", RXY, TO_DECIMAL),
  row("CVDG E32E", RXY, "a[A2, 16] := !XF packed(G1, 16)"),

  row("ED DE", SS, `${SIGN_OF_EDIT}; S1 := !XF edit(S1, S2)`),
  row("EDMK DF", SS, `${SIGN_OF_EDIT}; t1 := ${MARK}; S1 := !XF edit(S1, S2); r1 := t1`),
];
