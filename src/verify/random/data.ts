/**
 * The storage of a random program, and the straight-line code that works on it.
 *
 * R2 to R5 hold values, and are written out. R0, R1, R6 and R15 are scratch: a piece sets them before it uses them.
 */
import type { Dice } from "../../wsl/dice.ts";
import type { Piece } from "./piece.ts";

export const INPUT_LENGTH = 20;
export const TABLE_ROWS = 4;
export const ROW_LENGTH = 8;

const EDGES = [0, 1, -1, 2, 7, 100, 255, 32767, -32768, 2147483647, -2147483648, 1073741824];

const integer = (dice: Dice): number => (dice.chance(0.5) ? dice.pick(EDGES) : dice.between(-20, 50));
const letters = (dice: Dice, length: number): string =>
  dice.times(length, length, () => dice.pick([..."AAB CZ019"])).join("");
const decimal = (dice: Dice, digits: number): number =>
  dice.pick([0, 1, -1, 10 ** digits - 1, dice.between(-9, 99), dice.between(1 - 10 ** digits, 10 ** digits - 1)]);

export type Variable = Readonly<{ name: string; length: number; constant: string }>;

/** Everything that is written out at the end. */
export function variables(dice: Dice): Variable[] {
  const each = (names: string, length: number, constant: () => string): Variable[] =>
    names.split(" ").map((name) => ({ name, length, constant: constant() }));
  return [
    ...each("WORD1 WORD2 WORD3", 4, () => `F'${integer(dice)}'`),
    ...each("HALF1 HALF2", 2, () => `H'${dice.between(-300, 300)}'`),
    ...each("SMALL1 SMALL2", 2, () => `PL2'${decimal(dice, 3)}'`),
    ...each("LARGE1 LARGE2", 4, () => `PL4'${decimal(dice, 7)}'`),
    ...each("TEXT1 TEXT2 TEXT3", 8, () => `CL8'${letters(dice, 8)}'`),
    ...each("FLAGS1 FLAGS2", 1, () => `AL1(${dice.between(0, 255)})`),
    ...each("ROWS", TABLE_ROWS * ROW_LENGTH, () => `${TABLE_ROWS}XL${ROW_LENGTH}'00000005C1C2012C'`),
  ];
}

export const WORK_AREAS: Piece = [
  "DOUBLE: DC D'0'",
  "PRODUCT: DC PL6'0'",
  `INREC: DS 0CL${INPUT_LENGTH}`,
  "INKEY: DC CL8'KEY'",
  "INNUM: DC CL3'012'",
  "DC CL9' '",
  "BITA: EQU X'80'",
  "BITB: EQU X'04'",
  "BITC: EQU X'01'",
];

export const ROW_RECORD: Piece = ["ROW: DSECT", "ROWWORD: DS F", "ROWKEY: DS CL2", "ROWSUM: DS PL2"];

/** Lines for the input file. Now and then one has a bad number. */
export function inputLines(dice: Dice): string[] {
  const number = (): string =>
    dice.chance(0.1) ? dice.pick(["1*3", "12 "]) : String(dice.between(0, 999)).padStart(3, "0");
  return dice.times(0, 8, () => letters(dice, 8) + number());
}

export const value = (dice: Dice): string => dice.word("R2 R3 R4 R5");
const pair = (dice: Dice): string => dice.word("R2 R4");
const word = (dice: Dice): string => dice.word("WORD1 WORD2 WORD3");
const half = (dice: Dice): string => dice.word("HALF1 HALF2");
const small = (dice: Dice): string => dice.word("SMALL1 SMALL2");
const packed = (dice: Dice): string => dice.word("SMALL1 SMALL2 LARGE1 LARGE2");
export const text = (dice: Dice): string => dice.word("TEXT1 TEXT2 TEXT3");
const flags = (dice: Dice): string => dice.word("FLAGS1 FLAGS2");
const bits = (dice: Dice): string => dice.word("BITA BITB BITC BITA+BITC X'F0'");
const byte = (dice: Dice): string => `${text(dice)}+${dice.between(0, 7)}`;
const anyWord = (dice: Dice): string => (dice.chance(0.6) ? word(dice) : `=F'${integer(dice)}'`);
const anyHalf = (dice: Dice): string => (dice.chance(0.6) ? half(dice) : `=H'${dice.between(-9, 99)}'`);
const anyPacked = (dice: Dice): string => (dice.chance(0.6) ? packed(dice) : `=P'${decimal(dice, 3)}'`);

type Maker = (dice: Dice) => Piece;

/** Two slices of one length, which overlap if they are of the same field. */
function slices(dice: Dice): string {
  const length = dice.between(1, 7);
  const start = (): number => dice.between(0, 8 - length);
  return `${text(dice)}+${start()}(${length}),${text(dice)}+${start()}`;
}

const TESTS: readonly Maker[] = [
  (d) => [`${d.word("CR CLR LTR")} ${value(d)},${value(d)}`],
  (d) => [`${d.word("C CL")} ${value(d)},${anyWord(d)}`],
  (d) => [`CH ${value(d)},${anyHalf(d)}`],
  (d) => [`CHI ${value(d)},${d.between(-5, 20)}`],
  (d) => [`CP ${packed(d)},${anyPacked(d)}`],
  (d) => [`CLC ${slices(d)}`],
  (d) => [`CLC ${text(d)}(2),=C'${letters(d, 2)}'`],
  (d) => [`CLC ${word(d)},${anyWord(d)}`],
  (d) => [`CLI ${byte(d)},C'${letters(d, 1)}'`],
  (d) => [`TM ${flags(d)},${bits(d)}`],
  (d) => [`TM ${word(d)}+3,1`],
];

const BINARY: readonly Maker[] = [
  (d) => [`${d.word("LR AR SR ALR SLR NR OR XR LCR LPR LNR")} ${value(d)},${value(d)}`],
  (d) => [`${d.word("L L A S AL SL N O X")} ${value(d)},${anyWord(d)}`],
  (d) => [`${d.word("LH AH SH MH")} ${value(d)},${anyHalf(d)}`],
  (d) => [`${d.word("LHI AHI")} ${value(d)},${d.between(-9, 99)}`],
  (d) => [`LA ${value(d)},${d.between(0, 99)}${d.chance(0.5) ? `(${value(d)})` : ""}`],
  (d) => [`BCTR ${value(d)},0`],
  (d) => [`ST ${value(d)},${word(d)}`],
  (d) => [`STH ${value(d)},${half(d)}`],
  (d) => [`${d.word("IC STC")} ${value(d)},${d.pick([byte(d), `${word(d)}+${d.between(0, 3)}`])}`],
  (d) => [`${d.word("ICM STCM CLM")} ${value(d)},${d.between(1, 15)},${word(d)}`],
  (d) => [`${d.word("SLL SRL SLA SRA")} ${value(d)},${d.between(0, 33)}`],
  (d) => [`${d.word("SLDL SRDL SRDA")} ${pair(d)},${d.between(0, 40)}`],
  (d) => [`M ${pair(d)},${anyWord(d)}`],
  (d) => {
    const even = pair(d);
    return [`SRDA ${even},32`, `D ${even},${d.chance(0.1) ? word(d) : `=F'${d.between(2, 12)}'`}`];
  },
  (d) => [`${d.word("STM LM")} ${d.word("R2,R3 R3,R4 R4,R5")},${d.word("WORD1 WORD2")}`],
];

const DECIMAL: readonly Maker[] = [
  (d) => [`${d.word("AP AP SP ZAP")} ${packed(d)},${anyPacked(d)}`],
  (d) => [`ZAP PRODUCT,${packed(d)}`, `MP PRODUCT,${small(d)}`, `ZAP ${packed(d)},PRODUCT`],
  (d) => [`ZAP PRODUCT,${packed(d)}`, `DP PRODUCT,=PL2'${d.between(1, 40)}'`, `ZAP ${packed(d)},PRODUCT(4)`],
  (d) => [`SRP ${packed(d)},${d.word("1 2 63 62")},${d.word("0 5")}`],
  (d) => [`CVD ${value(d)},DOUBLE`, `ZAP ${packed(d)},DOUBLE`],
  (d) => [`ZAP DOUBLE,${packed(d)}`, `CVB ${value(d)},DOUBLE`],
  (d) => ["PACK DOUBLE,INNUM", `CVB ${value(d)},DOUBLE`],
  (d) => [`PACK ${small(d)},INNUM`],
  // Letters pack to valid digits, but a blank in the last place is no sign.
  (d) => [`PACK ${packed(d)},${text(d)}(3)`],
  (d) => {
    const to = text(d);
    return [`UNPK ${to},${packed(d)}`, `OI ${to}+7,X'F0'`];
  },
  (d) => {
    const to = text(d);
    return [`MVC ${to}(5),=X'4020212060'`, `ED ${to}(5),${small(d)}`];
  },
];

const BYTES: readonly Maker[] = [
  (d) => [`${d.word("MVC MVC MVC XC OC NC MVZ MVN")} ${slices(d)}`],
  (d) => [`${d.word("MVC XC")} ${text(d)},${text(d)}`],
  (d) => [`MVC ${text(d)},${d.pick(["INKEY", `=CL8'${letters(d, 5)}'`])}`],
  (d) => [`${d.word("MVC XC")} ${word(d)},${anyWord(d)}`],
  (d) => [`MVI ${byte(d)},C'${letters(d, 1)}'`],
  (d) => {
    const to = text(d);
    return [`MVI ${to},C'*'`, `MVC ${to}+1(7),${to}`];
  },
  (d) => [`${d.word("OI XI")} ${flags(d)},${bits(d)}`],
  (d) => [`NI ${flags(d)},255-${d.word("BITA BITB BITC")}`],
  (d) => [`MVI ${flags(d)},${d.word("0 1 X'FF'")}`],
  (d) => [`LR R6,${value(d)}`, "N R6,=F'7'", `${d.word("IC STC")} ${value(d)},${text(d)}(R6)`],
  (d) => [`LA R6,${text(d)}`, `MVC ${d.between(0, 4)}(4,R6),${text(d)}`],
];

export const test = (dice: Dice): Piece => dice.pick(TESTS)(dice);
export const computation = (dice: Dice): Piece =>
  dice.pick(dice.pick([BINARY, BINARY, DECIMAL, BYTES, BYTES, TESTS]))(dice);

/** Work on the table row that R6 points at. */
export function rowWork(dice: Dice): Piece {
  return [
    dice.pick([
      `${dice.word("A ST X")} ${value(dice)},ROWWORD`,
      `MVC ROWKEY,${text(dice)}`,
      `MVC ${text(dice)}+2(2),4(R6)`,
      `AP ROWSUM,${anyPacked(dice)}`,
      `AP ${packed(dice)},ROWSUM`,
    ]),
  ];
}
