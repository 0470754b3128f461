/** Calling and returning, the addressing mode, the program mask, EX and SVC. */
import type { Instruction, Meaning } from "../../instruction.ts";
import { RIL_RELATIVE, RR, RRE, RX, row, SI } from "../row.ts";
import { checked, withBits } from "./phrases.ts";

const LINKED = "IF AMODE = 24 THEN !XF link24(NEXT, LINK_BYTE) ELSE !XF link31(NEXT) FI";
const SAVED = "IF AMODE = 24 THEN NEXT ELSE !XF link31(NEXT) FI";

const link = (word: string): string => `destination := address(A2); R1 := ${word}; CALL dispatch`;
const linkByRegister = (word: string): string => `IF N2 = 0 THEN R1 := ${word} ELSE ${link(word)} FI`;

/** The top bit of a word asks for 31-bit addresses, and its last bit for 64-bit ones. */
function aimWithMode(word: string): string {
  const mode = `IF ${word} < 0 THEN 31 ELSE 24 FI`;
  return `IF TRACKS_MODE = 1
    THEN amode := IF ${word} MOD 2 = 1 THEN 64 ELSE ${mode} FI;
      destination := IF ${word} < 0 THEN !XF addr31(${word}) ELSE !XF addr24(${word}) FI
    ELSE destination := address(${word}) FI`;
}

const withMode = (first: string): string =>
  `IF N2 = 0 THEN ${first} ELSE ${aimWithMode("R2")}; ${first}; CALL dispatch FI`;
const withModeBit = (word: string): string => `IF AMODE = 24 THEN !XF addr31(${word}) ELSE !XF link31(${word}) FI`;
const setMode = (mode: number): string =>
  `IF TRACKS_MODE = 1 THEN amode := ${mode}; destination := NEXT; CALL dispatch FI`;

const KEEPS_MODE = {
  code: "addressing-mode",
  message:
    "this instruction can change the addressing mode; the module's own code is taken to behave as in the mode that it declares",
};

const ONE_LEVEL = {
  code: "linkage-stack",
  message: "each call of the module is taken to have at most one entry of its own on the linkage stack",
};

/** The words of registers `first` to `last`, going round from 15 to 0. */
function words(first: number, last: number, files = ["r", "h", "ar"]): string[] {
  return Array.from({ length: ((last - first) & 15) + 1 }, (_, index) =>
    files.map((file) => `${file}${(first + index) & 15}`),
  ).flat();
}

/** The one entry of the linkage stack. `stacked` is 1 while it is in use. */
export const STACK_VARIABLES: readonly string[] = [
  "stacked",
  "stacked_return",
  "stacked_mask",
  ...words(0, 15).map((word) => `stacked_${word}`),
];

const restore = (names: readonly string[]): string => names.map((word) => `${word} := stacked_${word}`).join("; ");
const extract =
  (...files: string[]): Meaning =>
  (number) =>
    `{stacked = 1}; ${restore(words(number("R1"), number("R2"), files))}`;

const BRANCH_AND_STACK = `{stacked = 0}; stacked := 1; stacked_return := IF N1 = 0 THEN ${SAVED} ELSE R1 FI;
  ${words(0, 15)
    .map((word) => `stacked_${word} := ${word}`)
    .join("; ")};
  IF CHECKS_MASK = 1 THEN stacked_mask := program_mask FI; IF N2 <> 0 THEN goto(A2) FI`;

const PROGRAM_RETURN = `{stacked = 1}; stacked := 0; ${restore(words(2, 14))};
  IF CHECKS_MASK = 1 THEN program_mask := stacked_mask FI; ${aimWithMode("stacked_return")}; CALL dispatch`;

export const linkageRows: readonly Instruction[] = [
  row("BALR 05", RR, linkByRegister(LINKED), { control: "link" }),
  row("BAL 45", RX, link(LINKED), { control: "link" }),
  row("BASR 0D", RR, linkByRegister(SAVED), { control: "link" }),
  row("BAS 4D", RX, link(SAVED), { control: "link" }),
  row("BRAS A75", "R1@8 T2@16.16", link(SAVED), { control: "link" }),
  row("BRASL C05", RIL_RELATIVE, link(SAVED), { control: "link" }),

  row("BASSM 0C", RR, withMode(`R1 := ${SAVED}`), { control: "link", assumption: KEEPS_MODE }),
  row("BSM 0B", RR, withMode(`IF N1 <> 0 THEN R1 := ${withModeBit("R1")} FI`), {
    control: "branch",
    assumption: KEEPS_MODE,
  }),
  row("SAM24 010C", "", setMode(24), { assumption: KEEPS_MODE }),
  row("SAM31 010D", "", setMode(31), { assumption: KEEPS_MODE }),
  row("TAM 010B", "", "cc := IF AMODE = 24 THEN 0 ELSE 1 FI"),

  row("BAKR B240", RRE, BRANCH_AND_STACK, { control: "branch", assumption: ONE_LEVEL }),
  row("PR 0101", "", PROGRAM_RETURN, { control: "branch", assumption: ONE_LEVEL }),
  row("EREG B249", RRE, extract("r", "ar"), { assumption: ONE_LEVEL }),
  row("EREGG B90E", RRE, extract("r", "h", "ar"), { assumption: ONE_LEVEL }),

  row("SPM 04", "R1@8", "cc := !XF shift_right(R1, 28) MOD 4; program_mask := !XF shift_right(R1, 24) MOD 16", {
    setsProgramMask: true,
  }),
  row("IPM B222", "R1@24", `R1 := ${withBits("R1", "(16 * cc + program_mask)", 24, 8)}`),
  // No class of monitoring is enabled.
  row("MC AF", SI, checked("I2 > 15", "S0C6")),

  row("EX 44", RX, undefined, { control: "execute" }),
  row("EXRL C60", RIL_RELATIVE, undefined, { control: "execute" }),
  row("SVC 0A", "U1@8.8", undefined, { control: "supervisor" }),
];
