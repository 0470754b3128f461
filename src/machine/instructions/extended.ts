/** Extended mnemonics: other names for rows, most of which fix a condition mask. */
import type { Instruction } from "../instruction.ts";
import { extended } from "./row.ts";

type Masks = Readonly<Record<string, number>>;

const AFTER_COMPARE: Masks = { H: 2, L: 4, E: 8, NH: 13, NL: 11, NE: 7 };
const CONDITIONS: Masks = { ...AFTER_COMPARE, O: 1, P: 2, M: 4, Z: 8, NO: 14, NP: 13, NM: 11, NZ: 7 };
/** An instruction that compares for itself has no fourth outcome. */
const COMPARISONS: Masks = { H: 2, L: 4, E: 8, NH: 12, NL: 10, NE: 6 };

/** Each base mnemonic, with the patterns of its extended ones: * stands for the condition. */
const BRANCHES = { BC: "B*", BCR: "B*R", BRC: "J* BR*", BRCL: "JL* BR*L", BIC: "BI*" };
const ALWAYS = { BC: "B", BCR: "BR", BRC: "J BRU", BRCL: "JLU BRUL", BIC: "BI" };
const NEVER = { BC: "NOP", BCR: "NOPR", BRC: "JNOP", BRCL: "JLNOP" };

const ON_CONDITION = "LOC LOCG LOCR LOCGR LOCFH LOCFHR LOCHI LOCGHI LOCHHI STOC STOCG STOCFH SELR SELGR SELFHR";
const COMPARE_AND_ACT = `CRJ CGRJ CIJ CGIJ CLRJ CLGRJ CLIJ CLGIJ CRB CGRB CIB CGIB CLRB CLGRB CLIB CLGIB
  CRT CGRT CIT CGIT CLRT CLGRT CLFIT CLGIT CLT CLGT`;

const SYNONYMS = {
  BRC: "JC",
  BRCL: "JLC",
  BRAS: "JAS",
  BRASL: "JASL",
  BRCT: "JCT",
  BRCTG: "JCTG",
  BRCTH: "JCTH",
  BRXH: "JXH",
  BRXHG: "JXHG",
  BRXLE: "JXLE",
  BRXLG: "JXLEG",
  TMLH: "TMH",
  TMLL: "TML",
  IILF: "LFI",
  LLILF: "LLGFI",
  LLILL: "LLGHI",
};

/** Moves between halves of registers, by the rotating instruction that does each, and its I3, I4 and I5. */
const HALF_MOVES = {
  RISBHG: {
    LHHR: [0, 159, 0],
    LHLR: [0, 159, 32],
    LLHHHR: [16, 159, 0],
    LLHHLR: [16, 159, 32],
    LLCHHR: [24, 159, 0],
    LLCHLR: [24, 159, 32],
  },
  RISBLG: { LLHFR: [0, 159, 32], LLHLHR: [16, 159, 32], LLCLHR: [24, 159, 32] },
  RNSBG: { NHHR: [0, 31, 0], NHLR: [0, 31, 32], NLHR: [32, 63, 32] },
  ROSBG: { OHHR: [0, 31, 0], OHLR: [0, 31, 32], OLHR: [32, 63, 32] },
  RXSBG: { XHHR: [0, 31, 0], XHLR: [0, 31, 32], XLHR: [32, 63, 32] },
} as const;

const words = (text: string): string[] => text.split(/\s+/);

export function extendedMnemonics(rows: readonly Instruction[]): Instruction[] {
  const bases = new Map(rows.map((row) => [row.mnemonic, row]));
  const made: Instruction[] = [];

  function add(name: string, baseName: string, fixed?: number | Masks): void {
    const base = bases.get(baseName);
    if (!base) throw new Error(`${name} extends ${baseName}, which has no row`);
    const mask = base.operands.find((slot) => slot.kind === "mask")?.name ?? "";
    if (!bases.has(name)) made.push(extended(name, base, typeof fixed === "number" ? { [mask]: fixed } : fixed));
  }

  function addEach(pattern: string, base: string, masks: Masks): void {
    for (const [condition, mask] of Object.entries(masks)) add(pattern.replace("*", condition), base, mask);
  }

  for (const [base, patterns] of Object.entries(BRANCHES))
    for (const pattern of words(patterns)) addEach(pattern, base, CONDITIONS);
  for (const [base, names] of Object.entries(ALWAYS)) for (const name of words(names)) add(name, base, 15);
  for (const [base, name] of Object.entries(NEVER)) add(name, base, 0);
  for (const [base, name] of Object.entries(SYNONYMS)) add(name, base);
  for (const base of words(ON_CONDITION)) addEach(`${base}*`, base, CONDITIONS);
  for (const base of words(COMPARE_AND_ACT)) addEach(`${base}*`, base, COMPARISONS);
  for (const [base, moves] of Object.entries(HALF_MOVES))
    for (const [name, [I3, I4, I5]] of Object.entries(moves)) add(name, base, { I3, I4, I5 });
  return made;
}
