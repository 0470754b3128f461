/** The instructions that ASSIST, the teaching system, adds. Unlike system macros, they keep every other register. */
import type { Instruction } from "../../instruction.ts";
import { RX, row } from "../row.ts";

/** XREAD and XPRNT are one instruction, told apart by a mask. Its last operand is a length. */
export const ASSIST_IO = { mnemonic: "ASSISTIO", read: 0, print: 2 } as const;

export const assistRows: readonly Instruction[] = [
  row("XDECO 52", RX, "!P xdeco(R1 VAR a[A2, 12])"),
  row("XDECI 53", RX, "!P xdeci(A2, R1 VAR R1, r1, cc, a)"),
  row("XHEXO 62", RX, "!P xhexo(R1 VAR a[A2, 8])"),
  row(`${ASSIST_IO.mnemonic} E0`, "M1@8 S2@16x S3@32", (number) => {
    if (number("M1") === ASSIST_IO.read) return "!P xread(VAR a[A2, A3], cc)";
    return number("M1") === ASSIST_IO.print ? "!P xprnt(a[A2, A3])" : '!P program_check("S0C1")';
  }),
];
