/** Comparing registers and binary fields, and the instructions that compare and then swap. */
import type { Instruction, Meaning } from "../../instruction.ts";
import { RI, RIL, RIL_RELATIVE, RIL_UNSIGNED, RR, RRE, RS, RSY, RX, RXY, row, SIL, SIL_UNSIGNED } from "../row.ts";
import {
  aligned,
  DOUBLE,
  HALF,
  LOGICAL_DOUBLE,
  LOGICAL_HALF,
  LOGICAL_WORD,
  maskLength,
  maskRuns,
  RS_MASK,
  RSY_MASK,
  runBytes,
  unsigned,
  unsigned64,
  WORD,
} from "./phrases.ts";

const compare = (x: string, y: string): string => `cc := !XF compare(${x}, ${y})`;

const underMask =
  (register: string): Meaning =>
  (number) => {
    const mask = number("M3");
    if (mask === 0) return "cc := 0";
    return compare(
      maskRuns(mask)
        .map((run) => runBytes(register, run))
        .join(" ++ "),
      `a[A2, ${maskLength(mask)}]`,
    );
  };

/** `kind` is the letter of the operands: R for words, P for pairs of words, G for doublewords. */
function swap(kind: string, length: number): string {
  const field = `a[A2, ${length}]`;
  return `${aligned("A2", length)};
    IF ${kind}1 = !XF int(${field}) THEN ${field} := !XF bytes(${kind}3, ${length}); cc := 0 ELSE ${kind}1 := !XF int(${field}); cc := 1 FI`;
}

export const compareRows: readonly Instruction[] = [
  row("CR 19", RR, compare("R1", "R2")),
  row("C 59", RX, compare("R1", WORD)),
  row("CY E359", RXY, compare("R1", WORD)),
  row("CRL C6D", RIL_RELATIVE, `${aligned("A2", 4)}; ${compare("R1", WORD)}`),
  row("CH 49", RX, compare("R1", HALF)),
  row("CHY E379", RXY, compare("R1", HALF)),
  row("CHRL C65", RIL_RELATIVE, compare("R1", HALF)),
  row("CHI A7E", RI, compare("R1", "I2")),
  row("CFI C2D", RIL, compare("R1", "I2")),
  row("CGR B920", RRE, compare("G1", "G2")),
  row("CGFR B930", RRE, compare("G1", "R2")),
  row("CG E320", RXY, compare("G1", DOUBLE)),
  row("CGF E330", RXY, compare("G1", WORD)),
  row("CGH E334", RXY, compare("G1", HALF)),
  row("CGHI A7F", RI, compare("G1", "I2")),
  row("CGFI C2C", RIL, compare("G1", "I2")),
  row("CGRL C68", RIL_RELATIVE, `${aligned("A2", 8)}; ${compare("G1", DOUBLE)}`),
  row("CGFRL C6C", RIL_RELATIVE, `${aligned("A2", 4)}; ${compare("G1", WORD)}`),
  row("CGHRL C64", RIL_RELATIVE, compare("G1", HALF)),
  row("CHHSI E554", SIL, compare("!XF int(a[A1, 2])", "I2")),
  row("CHSI E55C", SIL, compare("!XF int(a[A1, 4])", "I2")),
  row("CGHSI E558", SIL, compare("!XF int(a[A1, 8])", "I2")),

  row("CLR 15", RR, compare(unsigned("R1"), unsigned("R2"))),
  row("CL 55", RX, compare(unsigned("R1"), unsigned(WORD))),
  row("CLY E355", RXY, compare(unsigned("R1"), unsigned(WORD))),
  row("CLFI C2F", RIL_UNSIGNED, compare(unsigned("R1"), "I2")),
  row("CLGR B921", RRE, compare(unsigned64("G1"), unsigned64("G2"))),
  row("CLGFR B931", RRE, compare(unsigned64("G1"), unsigned("R2"))),
  row("CLG E321", RXY, compare(unsigned64("G1"), LOGICAL_DOUBLE)),
  row("CLGF E331", RXY, compare(unsigned64("G1"), LOGICAL_WORD)),
  row("CLGFI C2E", RIL_UNSIGNED, compare(unsigned64("G1"), "I2")),
  row("CLRL C6F", RIL_RELATIVE, `${aligned("A2", 4)}; ${compare(unsigned("R1"), LOGICAL_WORD)}`),
  row("CLHRL C67", RIL_RELATIVE, compare(unsigned("R1"), LOGICAL_HALF)),
  row("CLGRL C6A", RIL_RELATIVE, `${aligned("A2", 8)}; ${compare(unsigned64("G1"), LOGICAL_DOUBLE)}`),
  row("CLGFRL C6E", RIL_RELATIVE, `${aligned("A2", 4)}; ${compare(unsigned64("G1"), LOGICAL_WORD)}`),
  row("CLGHRL C66", RIL_RELATIVE, compare(unsigned64("G1"), LOGICAL_HALF)),
  row("CLHHSI E555", SIL_UNSIGNED, compare("!XF uint(a[A1, 2])", "I2")),
  row("CLFHSI E55D", SIL_UNSIGNED, compare("!XF uint(a[A1, 4])", "I2")),
  row("CLGHSI E559", SIL_UNSIGNED, compare("!XF uint(a[A1, 8])", "I2")),
  row("CLM BD", RS_MASK, underMask("R1")),
  row("CLMY EB21", RSY_MASK, underMask("R1")),
  row("CLMH EB20", RSY_MASK, underMask("H1")),

  row("CS BA", RS, swap("R", 4)),
  row("CSY EB14", RSY, swap("R", 4)),
  row("CDS BB", RS, swap("P", 8)),
  row("CDSY EB31", RSY, swap("P", 8)),
  row("CSG EB30", RSY, swap("G", 8)),
  row("TS 93", "S2@16", 'cc := IF !XC any_set(a[A2, 1], 128) THEN 1 ELSE 0 FI; a[A2, 1] := "hex 0xFF"'),
];
