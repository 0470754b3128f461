/** A whole random assembler program. It always ends, and then writes out its registers and all its data. */

import { Dice } from "../../wsl/dice.ts";
import { body, type Setting, type Workshop } from "./control.ts";
import { INPUT_LENGTH, inputLines, ROW_RECORD, variables, WORK_AREAS } from "./data.ts";
import { hole, mark, type Piece } from "./piece.ts";
import { routines } from "./routines.ts";

export type RandomProgram = Readonly<{ program: Piece; input: readonly string[] }>;

export const INPUT_DD = "INPUT";
export const OUTPUT_DD = "OUTPUT";

const OUTPUT_LENGTH = 104;
const REGISTER_BYTES = 16;

/** Two base registers reach all that the generator can make. */
const PROLOGUE: Piece = [
  "RANDOM: CSECT",
  "YREGS",
  "STM R14,R12,12(R13)",
  "LR R12,R15",
  "USING RANDOM,R12,R11",
  "LA R11,2048(,R12)",
  "LA R11,2048(,R11)",
  "ST R13,SAVEAREA+4",
  "LA R13,SAVEAREA",
  "OPEN (INFILE,(INPUT),OUTFILE,(OUTPUT))",
  "LM R2,R4,WORD1",
  "LH R5,HALF1",
  "LA R9,12",
  "LTR R2,R2",
];

const EPILOGUE: Piece = [
  "PUT OUTFILE,OUTREC",
  "CLOSE (INFILE,,OUTFILE)",
  "L R15,CODE",
  "L R13,SAVEAREA+4",
  "RETURN (14,12),RC=(15)",
  "ERROR: MVI CODE+3,8",
  "B REPORT",
  "NOMORE: MVI CODE+3,4",
  "B REPORT",
];

const FILES: Piece = [
  "SAVEAREA: DS 18F",
  "CODE: DC F'0'",
  `OUTREC: DC XL${OUTPUT_LENGTH}'00'`,
  `INFILE: DCB DDNAME=${INPUT_DD},DSORG=PS,MACRF=GM,LRECL=${INPUT_LENGTH},EODAD=NOMORE`,
  `OUTFILE: DCB DDNAME=${OUTPUT_DD},DSORG=PS,MACRF=PM,RECFM=F,LRECL=${OUTPUT_LENGTH}`,
];

export function randomProgram(seed: number): RandomProgram {
  const dice = new Dice(seed);
  const shop: Workshop = { dice, room: 0, labels: 0, switches: [], storage: [] };
  const setting: Setting = { shop, counters: ["R7", "R8"], exits: ["ERROR"], calls: [], services: true };
  const made = routines(setting);
  const outermost: Setting = { ...setting, calls: made.map((routine) => routine.call) };
  const steps: Piece[] = [];
  for (shop.room = dice.between(2, 20); shop.room > 0; ) steps.push(...body(outermost).pieces);
  for (const routine of made.slice(-2)) steps.splice(dice.between(0, steps.length), 0, routine.call(outermost));
  const main = hole(steps);

  const data = variables(dice);
  let offset = REGISTER_BYTES;
  const report = data.map(({ name, length }): Piece => {
    offset += length;
    return [`MVC OUTREC+${offset - length}(${length}),${name}`];
  });
  const program = [
    ...PROLOGUE,
    main,
    mark("REPORT"),
    hole([["STM R2,R5,OUTREC"], ...report]),
    ...EPILOGUE,
    hole(made.map((routine) => routine.code)),
    "LTORG",
    ...FILES,
    ...data.map(({ name, constant }) => `${name}: DC ${constant}`),
    ...WORK_AREAS,
    hole(shop.storage.map((statement) => [statement])),
    ...ROW_RECORD,
    "END",
  ];
  return { program, input: inputLines(dice) };
}
