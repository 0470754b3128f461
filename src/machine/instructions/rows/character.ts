/** Moving, comparing, translating and searching strings of bytes. */
import type { Instruction } from "../../instruction.ts";
import { RR, RRE, RS, row, SI, SIY, SS } from "../row.ts";
import { checked, unsigned, withLowByte } from "./phrases.ts";

const TWO_24 = 2 ** 24;

/** An address goes into register 1 under its top byte in 24-bit mode. `top31` is its top bit in 31-bit mode. */
const intoR1 = (address: string, top31 = "0"): string =>
  `IF AMODE = 24 THEN r1 - r1 MOD ${TWO_24} ELSE ${top31} FI + address(${address})`;

/** `at` is the address of the byte found, when `t1` bytes have been passed over. */
const translateAndTest = (text: string, at: string, newR1: string): string => `t1 := !XF scan(${text}, a[A2, 256]);
  IF t1 = L1 THEN cc := 0
  ELSE cc := IF t1 = L1 - 1 THEN 2 ELSE 1 FI;
    <r1 := ${newR1}, r2 := ${withLowByte("r2", `!XF uint(a[A2 + !XF uint(a[${at}, 1]), 1])`)}> FI`;

/** A long operand: the digit of its register pair, and how much of the odd register is its length. */
type Long = Readonly<{ address: string; count: string; length: string }>;

const long = (digit: number): Long => ({
  address: `R${digit}`,
  count: `R${digit}_next`,
  length: `R${digit}_next MOD ${TWO_24}`,
});
const longExtended = (digit: number): Long => ({ ...long(digit), length: unsigned(`R${digit}_next`) });

const step = ({ address, count }: Long, by: string): string =>
  `${address} := address(${address} + ${by}); ${count} := !XF wrap(${count} - ${by})`;

/** Steps both operands on, by t3 and t4 bytes. If they are one pair, it is stepped once. */
function advance(first: Long, second: Long): string {
  return `${step(first, "t3")}; IF same?(${first.address}, ${second.address}) THEN SKIP ELSE ${step(second, "t4")} FI`;
}

const lengths = (first: Long, second: Long): string => `t1 := ${first.length}; t2 := ${second.length}`;

const moveLong = (first: Long, second: Long, pad: string): string => `t3 := t1; t4 := MIN(t1, t2);
  a[R1, t1] := !XF padded(a[${second.address}, t4], t1, ${pad}); cc := !XF compare(t1, t2); ${advance(first, second)}`;

function compareLong(first: Long, second: Long, pad: string): string {
  const whole = ({ address }: Long, length: string) => `!XF padded(a[${address}, ${length}], MAX(t1, t2), ${pad})`;
  const both = `${whole(first, "t1")}, ${whole(second, "t2")}`;
  return `${lengths(first, second)}; cc := !XF compare(${both}); t5 := !XF mismatch(${both});
    t3 := MIN(t1, t5); t4 := MIN(t2, t5); ${advance(first, second)}`;
}

const MOVE_WITH_OPTIONS = `{r0 = 0}; t1 := MIN(${unsigned("R3")}, 4096); cc := IF t1 = R3 THEN 0 ELSE 3 FI;
  a[A1, t1] := a[A2, t1]`;
const OWN_SPACE = {
  code: "own-space",
  message: "R0 is 0, so this move names no other key or address space; a run checks it",
};

const PAD = "!XF bytes(!XF shift_right(R2_next, 24), 1)";
const PAD_EXTENDED = "!XF bytes(A2, 1)";

/** Nothing moves if a byte would be used as a source after it had been replaced. */
const MOVE_LONG = `${lengths(long(1), long(2))};
  IF address(R1 - R2) > 0 AND address(R1 - R2) < MIN(t1, t2) THEN cc := 3; R1 := address(R1); R2 := address(R2)
  ELSE ${moveLong(long(1), long(2), PAD)} FI`;

/** With nothing to move, the top bits of the addresses are left alone. */
const MOVE_LONG_EXTENDED = `${lengths(longExtended(1), longExtended(3))};
  IF t1 = 0 THEN cc := !XF compare(0, t2) ELSE ${moveLong(longExtended(1), longExtended(3), PAD_EXTENDED)} FI`;

// The machine may stop these early with condition code 3, to be run again. Here they always finish.
const ENDING = "!XF bytes(r0, 1)";
const START_STRING = `${checked("r0 < 0 OR r0 > 255", "S0C6")}; t1 := 0`;

const MOVE_STRING = `${START_STRING}; WHILE a[R2 + t1, 1] <> ${ENDING} DO t1 := t1 + 1 OD;
  a[R1, t1 + 1] := a[R2, t1 + 1]; R1 := address(R1 + t1); cc := 1`;

const SEARCH_STRING = `${START_STRING}; WHILE address(R2 + t1) <> address(R1) AND a[R2 + t1, 1] <> ${ENDING} DO t1 := t1 + 1 OD;
  IF address(R2 + t1) = address(R1) THEN cc := 2 ELSE R1 := address(R2 + t1); cc := 1 FI`;

const COMPARE_STRINGS = `${START_STRING}; WHILE a[R1 + t1, 1] = a[R2 + t1, 1] AND a[R1 + t1, 1] <> ${ENDING} DO t1 := t1 + 1 OD;
  IF a[R1 + t1, 1] = a[R2 + t1, 1] THEN cc := 0
  ELSE cc := IF a[R1 + t1, 1] = ${ENDING} THEN 1 ELSE IF a[R2 + t1, 1] = ${ENDING} THEN 2 ELSE !XF compare(a[R1 + t1, 1], a[R2 + t1, 1]) FI FI;
    <R1 := address(R1 + t1), R2 := address(R2 + t1)> FI`;

const TRANSLATE_EXTENDED = `t1 := 0;
  WHILE t1 < ${unsigned("R1_next")} AND a[R1 + t1, 1] <> ${ENDING} DO
    a[R1 + t1, 1] := a[R2 + !XF uint(a[R1 + t1, 1]), 1]; t1 := t1 + 1 OD;
  IF t1 > 0 THEN ${step(long(1), "t1")} FI; cc := IF R1_next = 0 THEN 0 ELSE 1 FI`;

/** Adds words, and brings each carry round to the right. */
const CHECKSUM = `t1 := 0; t2 := ${unsigned("R1")}; t3 := ${unsigned("R2_next")};
  WHILE t1 < t3 DO
    t2 := t2 + !XF uint(!XF padded(a[R2 + t1, MIN(4, t3 - t1)], 4, "hex 0x00")); t2 := ${unsigned("t2")} + !XF high(t2); t1 := t1 + 4 OD;
  R2 := address(R2 + t3); R2_next := 0; R1 := !XF wrap(t2); cc := 0`;

/** Translates characters of `from` bytes into ones of `to` bytes, by the table at r1, until it would give the one in r0. */
function translateSizes(from: number, to: number): string {
  const result = `a[r1 - r1 MOD 8 + ${to} * !XF uint(a[R2 + ${from} * t1, ${from}]), ${to}]`;
  return `${checked(`R1_next MOD ${from} <> 0`, "S0C6")}; t1 := 0;
    WHILE ${from} * t1 < ${unsigned("R1_next")} AND (M3 MOD 2 = 1 OR ${result} <> !XF bytes(r0, ${to})) DO
      a[R1 + ${to} * t1, ${to}] := ${result}; t1 := t1 + 1 OD;
    IF t1 > 0 THEN R1 := address(R1 + ${to} * t1); R1_next := !XF wrap(R1_next - ${from} * t1); R2 := address(R2 + ${from} * t1) FI;
    cc := IF R1_next = 0 THEN 0 ELSE 1 FI`;
}

const paddedByte = (address: string, length: string): string =>
  `!XF padded(a[${address} + t3, IF t3 < ${length} THEN 1 ELSE 0 FI], 1, !XF bytes(r1, 1))`;

/** Looks for as many equal bytes in a row as r0 asks for. t3 counts the bytes compared, and t4 the last equal ones. */
const EQUAL_SUBSTRING = `t1 := MAX(R1_next, 0); t2 := MAX(R2_next, 0); t3 := 0; t4 := 0;
  WHILE t3 < MAX(t1, t2) AND t4 < r0 MOD 256 DO
    t4 := IF ${paddedByte("R1", "t1")} = ${paddedByte("R2", "t2")} THEN t4 + 1 ELSE 0 FI; t3 := t3 + 1 OD;
  cc := IF t4 = r0 MOD 256 THEN 0 ELSE IF t4 > 0 THEN 1 ELSE 2 FI FI;
  t5 := t3 - t4; t3 := MIN(t1, t5); t4 := MIN(t2, t5); ${advance(long(1), long(2))}`;

const TRANSLATE_SIZES = "R1@24 R2@28 M3@16?";
const LAST_BUT_T1 = "A1 - t1";

export const characterRows: readonly Instruction[] = [
  row("MVI 92", SI, "a[A1, 1] := C2"),
  row("MVIY EB52", SIY, "a[A1, 1] := C2"),
  row("MVC D2", SS, "!P move(S2 VAR S1)"),
  row("MVN D1", SS, "!P move_numerics(S2 VAR S1)"),
  row("MVZ D3", SS, "!P move_zones(S2 VAR S1)"),
  row("MVCIN E8", SS, "S1 := !XF reversed(a[A2 + 1 - L1, L1])"),
  row("MVCL 0E", RR, MOVE_LONG),
  row("MVCLE A8", RS, MOVE_LONG_EXTENDED),
  row("MVCOS C80", "S1@16 S2@32 R3@8", MOVE_WITH_OPTIONS, { assumption: OWN_SPACE }),
  row("MVST B255", RRE, MOVE_STRING),

  row("CLI 95", SI, "cc := !XF compare(a[A1, 1], C2)"),
  row("CLIY EB55", SIY, "cc := !XF compare(a[A1, 1], C2)"),
  row("CLC D5", SS, "cc := !XF compare(S1, S2)"),
  row("CLCL 0F", RR, compareLong(long(1), long(2), PAD)),
  row("CLCLE A9", RS, compareLong(longExtended(1), longExtended(3), PAD_EXTENDED)),
  row("CLST B25D", RRE, COMPARE_STRINGS),

  row("TR DC", SS, "!P translate_into(a[A2, 256] VAR S1)"),
  row("TRE B2A5", RRE, TRANSLATE_EXTENDED),
  row("TRT DD", SS, translateAndTest("S1", "A1 + t1", intoR1("A1 + t1"))),
  row(
    "TRTR D0",
    SS,
    translateAndTest("!XF reversed(a[A1 + 1 - L1, L1])", LAST_BUT_T1, intoR1(LAST_BUT_T1, "r1 - !XF addr31(r1)")),
  ),
  row("TROO B993", TRANSLATE_SIZES, translateSizes(1, 1)),
  row("TROT B992", TRANSLATE_SIZES, translateSizes(1, 2)),
  row("TRTO B991", TRANSLATE_SIZES, translateSizes(2, 1)),
  row("TRTT B990", TRANSLATE_SIZES, translateSizes(2, 2)),
  row("CUSE B257", RRE, EQUAL_SUBSTRING),
  row("SRST B25E", RRE, SEARCH_STRING),
  row("CKSM B241", RRE, CHECKSUM),
];
