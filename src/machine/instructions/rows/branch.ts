/** Branches on the condition code, on a count, on an index, and on a comparison of their own. */
import type { Instruction, Meaning } from "../../instruction.ts";
import { RR, RRE, RS, RSY, RX, RXY, row } from "../row.ts";
import { unsigned, unsigned64 } from "./phrases.ts";

const branch = (head: string, format: string, meaning: Meaning): Instruction =>
  row(head, format, meaning, { control: "branch" });

const ON_CONDITION = "IF selects?(M1) THEN goto(A2) FI";
const COUNT_DOWN = "R1 := !XF wrap(R1 - 1)";
const COUNT_DOWN_64 = "G1 := G1 - 1";

/** `kind` is R or G. The limit is taken before the index is stepped, which matters if one register is both. */
const onIndex =
  (kind: string, relation: string): Meaning =>
  (number) => {
    const step = kind === "R" ? "R1 := !XF wrap(R1 + R3)" : "G1 := G1 + G3";
    const test = (limit: string) => `IF ${kind}1 ${relation} ${limit} THEN goto(A2) FI`;
    return number("R1") === (number("R3") | 1)
      ? `t1 := ${kind}1; ${step}; ${test("t1")}`
      : `${step}; ${test(`${kind}3_odd`)}`;
  };

/** By the first three bits of the mask, which stand for equal, low and high. */
const RELATIONS = ["never", ">", "<", "<>", "=", ">=", "<=", "always"];

const onComparison =
  (x: string, y: string): Meaning =>
  (number) => {
    const relation = RELATIONS[number("M3") >> 1];
    return relation === "never"
      ? "SKIP"
      : relation === "always"
        ? "goto(A4)"
        : `IF ${x} ${relation} ${y} THEN goto(A4) FI`;
  };

const RSI = "R1@8 R3@12 T2@16.16";
const registers = (target: string): string => `R1@8 R2@12 M3@32 ${target}`;
const immediate = (letter: "I" | "U", target: string): string => `R1@8 ${letter}2@32.8 M3@12 ${target}`;
const [RELATIVE, BASED] = ["T4@16.16", "S4@16"];

export const branchRows: readonly Instruction[] = [
  branch("BCR 07", "M1@8 R2@12", "IF N2 <> 0 AND selects?(M1) THEN goto(A2) FI"),
  branch("BC 47", "M1@8 S2@16x", ON_CONDITION),
  branch("BRC A74", "M1@8 T2@16.16", ON_CONDITION),
  branch("BRCL C04", "M1@8 T2@16.32", ON_CONDITION),

  branch("BCTR 06", RR, `${COUNT_DOWN}; IF N2 <> 0 AND R1 <> 0 THEN goto(A2) FI`),
  branch("BCT 46", RX, `${COUNT_DOWN}; IF R1 <> 0 THEN goto(A2) FI`),
  branch("BRCT A76", "R1@8 T2@16.16", `${COUNT_DOWN}; IF R1 <> 0 THEN goto(A2) FI`),
  branch("BCTGR B946", RRE, `${COUNT_DOWN_64}; IF N2 <> 0 AND G1 <> 0 THEN goto(A2) FI`),
  branch("BCTG E346", RXY, `${COUNT_DOWN_64}; IF G1 <> 0 THEN goto(A2) FI`),
  branch("BRCTG A77", "R1@8 T2@16.16", `${COUNT_DOWN_64}; IF G1 <> 0 THEN goto(A2) FI`),

  branch("BXH 86", RS, onIndex("R", ">")),
  branch("BXLE 87", RS, onIndex("R", "<=")),
  branch("BRXH 84", RSI, onIndex("R", ">")),
  branch("BRXLE 85", RSI, onIndex("R", "<=")),
  branch("BXHG EB44", RSY, onIndex("G", ">")),
  branch("BXLEG EB45", RSY, onIndex("G", "<=")),
  branch("BRXHG EC44", RSI, onIndex("G", ">")),
  branch("BRXLG EC45", RSI, onIndex("G", "<=")),

  branch("CRJ EC76", registers(RELATIVE), onComparison("R1", "R2")),
  branch("CRB ECF6", registers(BASED), onComparison("R1", "R2")),
  branch("CGRJ EC64", registers(RELATIVE), onComparison("G1", "G2")),
  branch("CGRB ECE4", registers(BASED), onComparison("G1", "G2")),
  branch("CIJ EC7E", immediate("I", RELATIVE), onComparison("R1", "I2")),
  branch("CIB ECFE", immediate("I", BASED), onComparison("R1", "I2")),
  branch("CGIJ EC7C", immediate("I", RELATIVE), onComparison("G1", "I2")),
  branch("CGIB ECFC", immediate("I", BASED), onComparison("G1", "I2")),
  branch("CLRJ EC77", registers(RELATIVE), onComparison(unsigned("R1"), unsigned("R2"))),
  branch("CLRB ECF7", registers(BASED), onComparison(unsigned("R1"), unsigned("R2"))),
  branch("CLGRJ EC65", registers(RELATIVE), onComparison(unsigned64("G1"), unsigned64("G2"))),
  branch("CLGRB ECE5", registers(BASED), onComparison(unsigned64("G1"), unsigned64("G2"))),
  branch("CLIJ EC7F", immediate("U", RELATIVE), onComparison(unsigned("R1"), "I2")),
  branch("CLIB ECFF", immediate("U", BASED), onComparison(unsigned("R1"), "I2")),
  branch("CLGIJ EC7D", immediate("U", RELATIVE), onComparison(unsigned64("G1"), "I2")),
  branch("CLGIB ECFD", immediate("U", BASED), onComparison(unsigned64("G1"), "I2")),
];
