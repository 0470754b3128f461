/** Loading and storing registers. */
import type { Instruction, Meaning } from "../../instruction.ts";
import { RI, RI_UNSIGNED, RIL, RIL_RELATIVE, RIL_UNSIGNED, RR, RRE, RS, RSY, RX, RXY, row, SIL } from "../row.ts";
import {
  aligned,
  HALF,
  LOGICAL_BYTE,
  LOGICAL_HALF,
  LOGICAL_WORD,
  maskLength,
  maskRuns,
  RS_MASK,
  RSY_MASK,
  runBytes,
  signOf,
  unsigned,
  WORD,
  withBits,
  withLowByte,
} from "./phrases.ts";

const BYTE = "!XF int(a[A2, 1])";
const LOW_BYTE = "!XF int(!XF bytes(R2, 1))";
const LOAD_DOUBLE = `H1 := ${WORD}; R1 := !XF int(a[A2 + 4, 4])`;
const STORE_DOUBLE = "a[A2, 4] := !XF bytes(H1, 4); a[A2 + 4, 4] := !XF bytes(R1, 4)";

const store = (register: string, length: number): string => `a[A2, ${length}] := !XF bytes(${register}, ${length})`;
const reversedLoad = (length: number): string => `!XF uint(!XF reversed(a[A2, ${length}]))`;
const reversedStore = (register: string, length: number): string =>
  `a[A2, ${length}] := !XF reversed(!XF bytes(${register}, ${length}))`;
const onCondition = (meaning: string): string => `IF selects?(M3) THEN ${meaning} FI`;

/** The words of registers R1 to R3, going round from 15 to 0, each with its place in storage. */
function wordsOf(number: (name: string) => number, files: readonly string[]): (readonly [string, string])[] {
  const registers = Array.from(
    { length: ((number("R3") - number("R1")) & 15) + 1 },
    (_, index) => (number("R1") + index) & 15,
  );
  return registers
    .flatMap((register) => files.map((file) => file + register))
    .map((word, index) => [word, `a[A2 + ${4 * index}, 4]`]);
}

const storeMultiple =
  (...files: string[]): Meaning =>
  (number) =>
    wordsOf(number, files)
      .map(([word, place]) => `${place} := !XF bytes(${word}, 4)`)
      .join("; ");

/** The base register is loaded last, so that the address holds throughout. */
const loadMultiple =
  (...files: string[]): Meaning =>
  (number) => {
    const isBase = (word: string) => Number(number("B2") !== 0 && word === `r${number("B2")}`);
    return wordsOf(number, files)
      .toSorted(([x], [y]) => isBase(x) - isBase(y))
      .map(([word, place]) => `${word} := !XF int(${place})`)
      .join("; ");
  };

const onWordBoundary =
  (meaning: Meaning): Meaning =>
  (number) =>
    `${aligned("A2", 4)}; ${typeof meaning === "string" ? meaning : meaning(number)}`;

const insertUnderMask =
  (register: string): Meaning =>
  (number) => {
    const mask = number("M3");
    if (mask === 0) return "cc := 0";
    if (mask === 15) return `${register} := ${WORD}; ${signOf(register)}`;
    const inserts = maskRuns(mask).map(
      ({ shift, offset, length }) =>
        `${register} := ${withBits(register, `!XF uint(a[A2 + ${offset}, ${length}])`, shift, 8 * length)}`,
    );
    return [signOf(`!XF int(a[A2, ${maskLength(mask)}])`), ...inserts].join("; ");
  };

const storeUnderMask =
  (register: string): Meaning =>
  (number) =>
    maskRuns(number("M3"))
      .map((run) => `a[A2 + ${run.offset}, ${run.length}] := ${runBytes(register, run)}`)
      .join("; ") || "SKIP";

const RRF_MASK = "R1@24 R2@28 M3@16";
const RSY_CONDITION = "R1@8 S2@16y M3@12";

export const loadStoreRows: readonly Instruction[] = [
  row("LR 18", RR, "R1 := R2"),
  row("L 58", RX, `R1 := ${WORD}`),
  row("LY E358", RXY, `R1 := ${WORD}`),
  row("LRL C4D", RIL_RELATIVE, `${aligned("A2", 4)}; R1 := ${WORD}`),
  row("LH 48", RX, `R1 := ${HALF}`),
  row("LHY E378", RXY, `R1 := ${HALF}`),
  row("LHRL C45", RIL_RELATIVE, `R1 := ${HALF}`),
  row("LHR B927", RRE, "R1 := !XF wrap16(R2)"),
  row("LHI A78", RI, "R1 := I2"),
  row("LB E376", RXY, `R1 := ${BYTE}`),
  row("LBR B926", RRE, `R1 := ${LOW_BYTE}`),
  row("LLC E394", RXY, `R1 := ${LOGICAL_BYTE}`),
  row("LLCR B994", RRE, "R1 := R2 MOD 256"),
  row("LLH E395", RXY, `R1 := ${LOGICAL_HALF}`),
  row("LLHR B995", RRE, "R1 := R2 MOD 65536"),
  row("LLHRL C42", RIL_RELATIVE, `R1 := ${LOGICAL_HALF}`),
  row("LTR 12", RR, `R1 := R2; ${signOf("R1")}`),
  row("LT E312", RXY, `R1 := ${WORD}; ${signOf("R1")}`),
  row("LA 41", RX, "R1 := address(A2)"),
  row("LAY E371", RXY, "R1 := address(A2)"),
  row("LARL C00", RIL_RELATIVE, "R1 := address(A2)"),

  row("LGR B904", RRE, "G1 := G2"),
  row("LG E304", RXY, LOAD_DOUBLE),
  row("LGRL C48", RIL_RELATIVE, `${aligned("A2", 8)}; ${LOAD_DOUBLE}`),
  row("LGFR B914", RRE, "G1 := R2"),
  row("LGF E314", RXY, `G1 := ${WORD}`),
  row("LGFRL C4C", RIL_RELATIVE, `${aligned("A2", 4)}; G1 := ${WORD}`),
  row("LGFI C01", RIL, "G1 := I2"),
  row("LGH E315", RXY, `G1 := ${HALF}`),
  row("LGHRL C44", RIL_RELATIVE, `G1 := ${HALF}`),
  row("LGHR B907", RRE, "G1 := !XF wrap16(R2)"),
  row("LGHI A79", RI, "G1 := I2"),
  row("LGB E377", RXY, `G1 := ${BYTE}`),
  row("LGBR B906", RRE, `G1 := ${LOW_BYTE}`),
  row("LLGF E316", RXY, `H1 := 0; R1 := ${WORD}`),
  row("LLGFRL C4E", RIL_RELATIVE, `${aligned("A2", 4)}; G1 := ${LOGICAL_WORD}`),
  row("LLGFR B916", RRE, `G1 := ${unsigned("R2")}`),
  row("LLGH E391", RXY, `G1 := ${LOGICAL_HALF}`),
  row("LLGHRL C46", RIL_RELATIVE, `G1 := ${LOGICAL_HALF}`),
  row("LLGHR B985", RRE, "H1 := 0; R1 := R2 MOD 65536"),
  row("LLGC E390", RXY, `G1 := ${LOGICAL_BYTE}`),
  row("LLGCR B984", RRE, "H1 := 0; R1 := R2 MOD 256"),
  row("LLGT E317", RXY, `G1 := !XF addr31(${WORD})`),
  row("LLGTR B917", RRE, "G1 := !XF addr31(R2)"),
  row("LTGR B902", RRE, `G1 := G2; ${signOf("G1")}`),
  row("LTG E302", RXY, `${LOAD_DOUBLE}; ${signOf("G1")}`),
  row("LTGFR B912", RRE, `G1 := R2; ${signOf("R1")}`),
  row("LTGF E332", RXY, `G1 := ${WORD}; ${signOf("R1")}`),
  row("LFH E3CA", RXY, `H1 := ${WORD}`),

  row("LLILL A5F", RI_UNSIGNED, "G1 := I2"),
  row("LLILH A5E", RI_UNSIGNED, "G1 := I2 * 2 ** 16"),
  row("LLIHL A5D", RI_UNSIGNED, "G1 := I2 * 2 ** 32"),
  row("LLIHH A5C", RI_UNSIGNED, "G1 := I2 * 2 ** 48"),
  row("LLILF C0F", RIL_UNSIGNED, "G1 := I2"),
  row("LLIHF C0E", RIL_UNSIGNED, "G1 := I2 * 2 ** 32"),
  row("IILL A53", RI_UNSIGNED, `R1 := ${withBits("R1", "I2", 0, 16)}`),
  row("IILH A52", RI_UNSIGNED, `R1 := ${withBits("R1", "I2", 16, 16)}`),
  row("IIHL A51", RI_UNSIGNED, `H1 := ${withBits("H1", "I2", 0, 16)}`),
  row("IIHH A50", RI_UNSIGNED, `H1 := ${withBits("H1", "I2", 16, 16)}`),
  row("IILF C09", RIL_UNSIGNED, "R1 := !XF wrap(I2)"),
  row("IIHF C08", RIL_UNSIGNED, "H1 := !XF wrap(I2)"),
  row("IC 43", RX, `R1 := ${withLowByte("R1", LOGICAL_BYTE)}`),
  row("ICY E373", RXY, `R1 := ${withLowByte("R1", LOGICAL_BYTE)}`),
  row("ICM BF", RS_MASK, insertUnderMask("R1")),
  row("ICMY EB81", RSY_MASK, insertUnderMask("R1")),
  row("ICMH EB80", RSY_MASK, insertUnderMask("H1")),

  row("ST 50", RX, store("R1", 4)),
  row("STY E350", RXY, store("R1", 4)),
  row("STRL C4F", RIL_RELATIVE, `${aligned("A2", 4)}; ${store("R1", 4)}`),
  row("STH 40", RX, store("R1", 2)),
  row("STHY E370", RXY, store("R1", 2)),
  row("STHRL C47", RIL_RELATIVE, store("R1", 2)),
  row("STC 42", RX, store("R1", 1)),
  row("STCY E372", RXY, store("R1", 1)),
  row("STG E324", RXY, STORE_DOUBLE),
  row("STGRL C4B", RIL_RELATIVE, `${aligned("A2", 8)}; ${STORE_DOUBLE}`),
  row("STFH E3CB", RXY, store("H1", 4)),
  row("STHH E3C7", RXY, store("H1", 2)),
  row("STCH E3C3", RXY, store("H1", 1)),
  row("STCM BE", RS_MASK, storeUnderMask("R1")),
  row("STCMY EB2D", RSY_MASK, storeUnderMask("R1")),
  row("STCMH EB2C", RSY_MASK, storeUnderMask("H1")),
  row("MVHHI E544", SIL, "a[A1, 2] := !XF bytes(I2, 2)"),
  row("MVHI E54C", SIL, "a[A1, 4] := !XF bytes(I2, 4)"),
  row("MVGHI E548", SIL, "a[A1, 8] := !XF bytes(I2, 8)"),

  row("LM 98", RS, loadMultiple("r")),
  row("LMY EB98", RSY, loadMultiple("r")),
  row("LMH EB96", RSY, loadMultiple("h")),
  row("LMG EB04", RSY, loadMultiple("h", "r")),
  row("STM 90", RS, storeMultiple("r")),
  row("STMY EB90", RSY, storeMultiple("r")),
  row("STMH EB26", RSY, storeMultiple("h")),
  row("STMG EB24", RSY, storeMultiple("h", "r")),

  row("LRVR B91F", RRE, "R1 := !XF int(!XF reversed(!XF bytes(R2, 4)))"),
  row("LRVGR B90F", RRE, "G1 := !XF int(!XF reversed(!XF bytes(G2, 8)))"),
  row("LRVH E31F", RXY, `R1 := ${withBits("R1", reversedLoad(2), 0, 16)}`),
  row("LRV E31E", RXY, `R1 := !XF wrap(${reversedLoad(4)})`),
  row("LRVG E30F", RXY, `G1 := ${reversedLoad(8)}`),
  row("STRVH E33F", RXY, reversedStore("R1", 2)),
  row("STRV E33E", RXY, reversedStore("R1", 4)),
  row("STRVG E32F", RXY, reversedStore("G1", 8)),

  row("LOCR B9F2", RRF_MASK, onCondition("R1 := R2")),
  row("LOCGR B9E2", RRF_MASK, onCondition("G1 := G2")),
  row("LOC EBF2", RSY_CONDITION, onCondition(`R1 := ${WORD}`)),
  row("LOCG EBE2", RSY_CONDITION, onCondition(LOAD_DOUBLE)),
  row("STOC EBF3", RSY_CONDITION, onCondition(store("R1", 4))),
  row("STOCG EBE3", RSY_CONDITION, onCondition(STORE_DOUBLE)),

  // Programs run in the primary address space, where access registers hold values and select nothing.
  row("LAE 51", RX, "AR1 := 0; R1 := address(A2)"),
  row("LAEY E375", RXY, "AR1 := 0; R1 := address(A2)"),
  row("SAR B24E", RRE, "AR1 := R2"),
  row("EAR B24F", RRE, "R1 := AR2"),
  row("CPYA B24D", RRE, "AR1 := AR2"),
  row("LAM 9A", RS, onWordBoundary(loadMultiple("ar"))),
  row("LAMY EB9A", RSY, onWordBoundary(loadMultiple("ar"))),
  row("STAM 9B", RS, onWordBoundary(storeMultiple("ar"))),
  row("STAMY EB9B", RSY, onWordBoundary(storeMultiple("ar"))),
];
