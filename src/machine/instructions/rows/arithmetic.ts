/** Binary arithmetic, signed and logical, on words and doublewords. */
import type { Instruction } from "../../instruction.ts";
import { RI, RIE, RIL, RIL_UNSIGNED, RR, RRE, RRF, RX, RXY, row, SIY_SIGNED } from "../row.ts";
import {
  checked,
  DOUBLE,
  HALF,
  LOGICAL_DOUBLE,
  LOGICAL_WORD,
  signedResult,
  signOf,
  unsigned,
  unsigned64,
  WORD,
} from "./phrases.ts";

const signed = (value: string): string =>
  `overflow := !XF overflows(${value}); R1 := !XF wrap(${value}); ${signedResult("R1")}`;
const signed64 = (value: string): string =>
  `overflow := !XF overflows64(${value}); G1 := ${value}; ${signedResult("G1")}`;

function addToStorage(length: 4 | 8): string {
  const field = `a[A1, ${length}]`;
  const value = `!XF int(${field}) + I2`;
  return `overflow := !XF overflows${length === 4 ? "" : 64}(${value}); ${field} := !XF bytes(${value}, ${length}); ${signedResult(`!XF int(${field})`)}`;
}

/** Where a logical result goes: how it is assigned, how it is read back, and how many bits it has. */
type Target = Readonly<{ set: (value: string) => string; get: string; bits: number }>;

const LOW: Target = { set: (value) => `R1 := !XF wrap(${value})`, get: "R1", bits: 32 };
const WHOLE: Target = { set: (value) => `G1 := ${value}`, get: "G1", bits: 64 };
const inStorage = (length: number): Target => ({
  set: (value) => `a[A1, ${length}] := !XF bytes(${value}, ${length})`,
  get: `!XF uint(a[A1, ${length}])`,
  bits: 8 * length,
});

/** `overflow` holds the carry. */
function withCarry(target: Target, value: string, carries: string): string {
  const code = (zero: number) => `IF ${target.get} = 0 THEN ${zero} ELSE ${zero + 1} FI`;
  return `overflow := IF ${carries} THEN 1 ELSE 0 FI; ${target.set(value)}; cc := IF overflow = 1 THEN ${code(2)} ELSE ${code(0)} FI`;
}

const addLogical = (target: Target, value: string): string =>
  withCarry(target, value, `${value} >= 2 ** ${target.bits}`);
const subtractWithBorrow = (target: Target, value: string): string =>
  withCarry(target, `${value} - 1 + ${CARRY}`, `${value} + ${CARRY} > 0`);
const subtractLogical = (target: Target, x: string, y: string): string =>
  `cc := IF ${x} = ${y} THEN 2 ELSE IF ${x} < ${y} THEN 1 ELSE 3 FI FI; ${target.set(`${x} - ${y}`)}`;

const CARRY = "cc DIV 2";
const [U1, U2, U3] = [unsigned("R1"), unsigned("R2"), unsigned("R3")];
const [UG1, UG2, UG3] = [unsigned64("G1"), unsigned64("G2"), unsigned64("G3")];

const divide = (divisor: string): string =>
  `t1 := !XF quotient(P1, ${divisor}); R1 := !XF rem(P1, ${divisor}); R1_next := t1`;

/** Leaves the remainder in the even register of a pair, and the quotient in the odd one. */
function divideWide(
  dividend: string,
  divisor: string,
  tooLarge: string,
  set: (register: string, value: string) => string,
): string {
  return `t1 := ${dividend}; t2 := ${divisor}; ${checked(`t2 = 0 OR t1 DIV t2 >= ${tooLarge}`, "S0C9")};
    ${set("1", "!XF rem(t1, t2)")}; ${set("1_next", "t1 DIV t2")}`;
}

const setLow = (register: string, value: string): string => `R${register} := !XF wrap(${value})`;
const setWhole = (register: string, value: string): string => `G${register} := ${value}`;
const divideLogical = (divisor: string): string => divideWide(unsigned64("P1"), divisor, "2 ** 32", setLow);
const divideSingle64 = (divisor: string): string => divideWide("G1_next", divisor, "2 ** 63", setWhole);
const divideLogical64 = (divisor: string): string =>
  divideWide(`${UG1} * 2 ** 64 + ${unsigned64("G1_next")}`, divisor, "2 ** 64", setWhole);
const multiplyLogical64 = (x: string): string =>
  `t1 := ${unsigned64("G1_next")} * ${x}; G1 := !XF shift_right(t1, 64); G1_next := t1`;

export const arithmeticRows: readonly Instruction[] = [
  row("AR 1A", RR, signed("R1 + R2")),
  row("ARK B9F8", RRF, signed("R2 + R3")),
  row("A 5A", RX, signed(`R1 + ${WORD}`)),
  row("AY E35A", RXY, signed(`R1 + ${WORD}`)),
  row("AH 4A", RX, signed(`R1 + ${HALF}`)),
  row("AHY E37A", RXY, signed(`R1 + ${HALF}`)),
  row("AHI A7A", RI, signed("R1 + I2")),
  row("AHIK ECD8", RIE, signed("R3 + I2")),
  row("AFI C29", RIL, signed("R1 + I2")),
  row("ASI EB6A", SIY_SIGNED, addToStorage(4)),
  row("AGR B908", RRE, signed64("G1 + G2")),
  row("AGRK B9E8", RRF, signed64("G2 + G3")),
  row("AGFR B918", RRE, signed64("G1 + R2")),
  row("AG E308", RXY, signed64(`G1 + ${DOUBLE}`)),
  row("AGF E318", RXY, signed64(`G1 + ${WORD}`)),
  row("AGHI A7B", RI, signed64("G1 + I2")),
  row("AGHIK ECD9", RIE, signed64("G3 + I2")),
  row("AGFI C28", RIL, signed64("G1 + I2")),
  row("AGSI EB7A", SIY_SIGNED, addToStorage(8)),

  row("SR 1B", RR, signed("R1 - R2")),
  row("SRK B9F9", RRF, signed("R2 - R3")),
  row("S 5B", RX, signed(`R1 - ${WORD}`)),
  row("SY E35B", RXY, signed(`R1 - ${WORD}`)),
  row("SH 4B", RX, signed(`R1 - ${HALF}`)),
  row("SHY E37B", RXY, signed(`R1 - ${HALF}`)),
  row("SGR B909", RRE, signed64("G1 - G2")),
  row("SGRK B9E9", RRF, signed64("G2 - G3")),
  row("SGFR B919", RRE, signed64("G1 - R2")),
  row("SG E309", RXY, signed64(`G1 - ${DOUBLE}`)),
  row("SGF E319", RXY, signed64(`G1 - ${WORD}`)),

  row("LCR 13", RR, signed("-R2")),
  row("LPR 10", RR, signed("ABS(R2)")),
  row("LNR 11", RR, `R1 := -ABS(R2); ${signOf("R1")}`),
  row("LCGR B903", RRE, signed64("-G2")),
  row("LPGR B900", RRE, signed64("ABS(G2)")),
  row("LNGR B901", RRE, `G1 := -ABS(G2); ${signOf("G1")}`),
  row("LCGFR B913", RRE, `G1 := -R2; ${signOf("G1")}`),
  row("LPGFR B910", RRE, `G1 := ABS(R2); ${signOf("G1")}`),
  row("LNGFR B911", RRE, `G1 := -ABS(R2); ${signOf("G1")}`),

  row("ALR 1E", RR, addLogical(LOW, `${U1} + ${U2}`)),
  row("ALRK B9FA", RRF, addLogical(LOW, `${U2} + ${U3}`)),
  row("AL 5E", RX, addLogical(LOW, `${U1} + ${unsigned(WORD)}`)),
  row("ALY E35E", RXY, addLogical(LOW, `${U1} + ${unsigned(WORD)}`)),
  row("ALFI C2B", RIL_UNSIGNED, addLogical(LOW, `${U1} + I2`)),
  row("ALSI EB6E", SIY_SIGNED, addLogical(inStorage(4), `!XF uint(a[A1, 4]) + ${unsigned("I2")}`)),
  row("ALCR B998", RRE, addLogical(LOW, `${U1} + ${U2} + ${CARRY}`)),
  row("ALC E398", RXY, addLogical(LOW, `${U1} + ${LOGICAL_WORD} + ${CARRY}`)),
  row("ALGR B90A", RRE, addLogical(WHOLE, `${UG1} + ${UG2}`)),
  row("ALGRK B9EA", RRF, addLogical(WHOLE, `${UG2} + ${UG3}`)),
  row("ALGFR B91A", RRE, addLogical(WHOLE, `${UG1} + ${U2}`)),
  row("ALG E30A", RXY, addLogical(WHOLE, `${UG1} + ${LOGICAL_DOUBLE}`)),
  row("ALGF E31A", RXY, addLogical(WHOLE, `${UG1} + ${LOGICAL_WORD}`)),
  row("ALGFI C2A", RIL_UNSIGNED, addLogical(WHOLE, `${UG1} + I2`)),
  row("ALGSI EB7E", SIY_SIGNED, addLogical(inStorage(8), `!XF uint(a[A1, 8]) + ${unsigned64("I2")}`)),
  row("ALCGR B988", RRE, addLogical(WHOLE, `${UG1} + ${UG2} + ${CARRY}`)),
  row("ALCG E388", RXY, addLogical(WHOLE, `${UG1} + ${LOGICAL_DOUBLE} + ${CARRY}`)),

  row("SLR 1F", RR, subtractLogical(LOW, U1, U2)),
  row("SLRK B9FB", RRF, subtractLogical(LOW, U2, U3)),
  row("SL 5F", RX, subtractLogical(LOW, U1, unsigned(WORD))),
  row("SLY E35F", RXY, subtractLogical(LOW, U1, unsigned(WORD))),
  row("SLFI C25", RIL_UNSIGNED, subtractLogical(LOW, U1, "I2")),
  row("SLBR B999", RRE, subtractWithBorrow(LOW, `${U1} - ${U2}`)),
  row("SLB E399", RXY, subtractWithBorrow(LOW, `${U1} - ${LOGICAL_WORD}`)),
  row("SLGR B90B", RRE, subtractLogical(WHOLE, UG1, UG2)),
  row("SLGRK B9EB", RRF, subtractLogical(WHOLE, UG2, UG3)),
  row("SLGFR B91B", RRE, subtractLogical(WHOLE, UG1, U2)),
  row("SLG E30B", RXY, subtractLogical(WHOLE, UG1, LOGICAL_DOUBLE)),
  row("SLGF E31B", RXY, subtractLogical(WHOLE, UG1, LOGICAL_WORD)),
  row("SLGFI C24", RIL_UNSIGNED, subtractLogical(WHOLE, UG1, "I2")),
  row("SLBGR B989", RRE, subtractWithBorrow(WHOLE, `${UG1} - ${UG2}`)),
  row("SLBG E389", RXY, subtractWithBorrow(WHOLE, `${UG1} - ${LOGICAL_DOUBLE}`)),

  row("MR 1C", RR, "P1 := R1_next * R2"),
  row("M 5C", RX, `P1 := R1_next * ${WORD}`),
  row("MFY E35C", RXY, `P1 := R1_next * ${WORD}`),
  row("MH 4C", RX, LOW.set(`R1 * ${HALF}`)),
  row("MHY E37C", RXY, LOW.set(`R1 * ${HALF}`)),
  row("MHI A7C", RI, LOW.set("R1 * I2")),
  row("MSR B252", RRE, LOW.set("R1 * R2")),
  row("MS 71", RX, LOW.set(`R1 * ${WORD}`)),
  row("MSY E351", RXY, LOW.set(`R1 * ${WORD}`)),
  row("MSFI C21", RIL, LOW.set("R1 * I2")),
  row("MSGR B90C", RRE, "G1 := G1 * G2"),
  row("MSGFR B91C", RRE, "G1 := G1 * R2"),
  row("MSG E30C", RXY, `G1 := G1 * ${DOUBLE}`),
  row("MSGF E31C", RXY, `G1 := G1 * ${WORD}`),
  row("MSGFI C20", RIL, "G1 := G1 * I2"),
  row("MGHI A7D", RI, "G1 := G1 * I2"),
  row("MLR B996", RRE, `P1 := ${unsigned("R1_next")} * ${U2}`),
  row("ML E396", RXY, `P1 := ${unsigned("R1_next")} * ${LOGICAL_WORD}`),
  row("MLGR B986", RRE, multiplyLogical64(UG2)),
  row("MLG E386", RXY, multiplyLogical64(LOGICAL_DOUBLE)),

  row("DR 1D", RR, divide("R2")),
  row("D 5D", RX, divide(WORD)),
  row("DLR B997", RRE, divideLogical(U2)),
  row("DL E397", RXY, divideLogical(LOGICAL_WORD)),
  row("DSGR B90D", RRE, divideSingle64("G2")),
  row("DSGFR B91D", RRE, divideSingle64("R2")),
  row("DSG E30D", RXY, divideSingle64(DOUBLE)),
  row("DSGF E31D", RXY, divideSingle64(WORD)),
  row("DLGR B987", RRE, divideLogical64(UG2)),
  row("DLG E387", RXY, divideLogical64(LOGICAL_DOUBLE)),
];
