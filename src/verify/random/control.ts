/**
 * The control flow of a random program. Every shape ends: a loop is counted in R7 or R8, any other backward branch
 * spends the fuel in R9, and a routine calls only those of a deeper level.
 */

import type { Dice } from "../../wsl/dice.ts";
import { computation, ROW_LENGTH, rowWork, TABLE_ROWS, test, text, value } from "./data.ts";
import { type Hole, hole, mark, type Piece } from "./piece.ts";

/** What the whole program shares while it is being made. */
export type Workshop = {
  readonly dice: Dice;
  /** How many more pieces of control flow there is room for. */
  room: number;
  labels: number;
  readonly switches: string[];
  /** Statements that go among the data. */
  readonly storage: string[];
};

/** Where a piece is to go. */
export type Setting = Readonly<{
  shop: Workshop;
  /** The loop counters that are free. */
  counters: readonly string[];
  /** Labels further on that it may branch to. */
  exits: readonly string[];
  /** Makers of calls to the routines that it may call. */
  calls: readonly Shape[];
  /** Whether it may use system macros, which spoil R14. */
  services: boolean;
}>;

export type Shape = (setting: Setting) => Piece;

export const newLabel = (shop: Workshop, stem: string): string => `${stem}${++shop.labels}`;

/** A conditional branch. Sometimes it tests whatever condition code was last set, however long ago. */
export function branch(dice: Dice, label: string): Piece {
  const mnemonic = dice.word("BE BNE BH BL BNH BNL BO BNO BM BP BZ BNZ JE JNE JH JL");
  const jump = dice.chance(0.1) ? `BC ${dice.between(1, 14)},${label}` : `${mnemonic} ${label}`;
  return dice.chance(0.75) ? [...test(dice), jump] : [jump];
}

export function body(setting: Setting, most = 3): Hole {
  const { shop } = setting;
  const { dice } = shop;
  return hole(
    dice.times(1, most, () => {
      if (shop.room <= 0 || dice.chance(0.55)) return computation(dice);
      shop.room--;
      return dice.pick(setting.calls.length > 0 && dice.chance(0.3) ? setting.calls : SHAPES)(setting);
    }),
  );
}

const leavingTo = (setting: Setting, label: string): Setting => ({ ...setting, exits: [...setting.exits, label] });

const conditional: Shape = (setting) => {
  const { shop } = setting;
  const [other, end] = [newLabel(shop, "ELSE"), newLabel(shop, "FI")];
  const tests = shop.dice.times(1, 2, () => branch(shop.dice, other)).flat();
  if (shop.dice.chance(0.5)) return [...tests, body(setting), mark(other)];
  return [...tests, body(setting), `B ${end}`, mark(other), body(setting), mark(end)];
};

/** Branches at random among a few labels, which makes loops with several ways in. */
const tangle: Shape = (setting) => {
  const { shop } = setting;
  const { dice } = shop;
  const labels = dice.times(3, 6, () => newLabel(shop, "KNOT"));
  const jump = (from: number): Piece => {
    const to = dice.between(0, labels.length - 1);
    const label = labels[to] as string;
    if (to > from) return dice.chance(0.15) ? [`B ${label}`] : branch(dice, label);
    const stay = newLabel(shop, "STAY");
    return [...branch(dice, stay), "AHI R9,-1", `BP ${label}`, mark(stay)];
  };
  return [hole([jump(-1)]), ...labels.flatMap((label, at) => [mark(label), body(setting, 2), hole([jump(at)])])];
};

const countedLoop: Shape = (setting) => {
  const { shop } = setting;
  const [counter, ...counters] = setting.counters;
  if (!counter) return conditional(setting);
  const [top, end] = [newLabel(shop, "LOOP"), newLabel(shop, "DONE")];
  const inside = body(leavingTo({ ...setting, counters }, end));
  const turns = shop.dice.between(1, 3);
  if (shop.dice.chance(0.6)) return [`LA ${counter},${turns}`, mark(top), inside, `BCT ${counter},${top}`, mark(end)];
  const head = [`SR ${counter},${counter}`, `${top}: C ${counter},=F'${turns}'`, `BNL ${end}`];
  return [...head, inside, `LA ${counter},1(,${counter})`, `B ${top}`, mark(end)];
};

const earlyExit: Shape = ({ shop: { dice }, exits }) => {
  const near = exits.slice(1);
  // The first exit ends the whole run, so it is taken seldom.
  if (near.length > 0 && dice.chance(0.8)) return branch(dice, dice.pick(near));
  return [`CLI ${text(dice)},C'Z'`, `BE ${exits[0]}`];
};

const selfModifiedSwitch: Shape = (setting) => {
  const { shop } = setting;
  const [name, end] = [newLabel(shop, "SW"), newLabel(shop, "PAST")];
  shop.switches.push(name);
  const once = hole([[`OI ${name}+1,X'F0'`]]);
  return [`${name}: ${shop.dice.word("NOP NOP B")} ${end}`, once, body(setting), mark(end)];
};

const useSwitch: Shape = (setting) => {
  const { dice, switches } = setting.shop;
  if (switches.length === 0) return selfModifiedSwitch(setting);
  const [operation, mask] = dice.word("OI,F0 NI,0F XI,F0 MVI,00 MVI,F0 TM,F0 CLI,00").split(",");
  return [`${operation} ${dice.pick(switches)}+1,X'${mask}'`];
};

/** Chooses one of four arms by a table of branches, of groups of instructions, or of addresses. */
const multiway: Shape = (setting) => {
  const { shop } = setting;
  const { dice } = shop;
  const [table, end] = [newLabel(shop, "TAB"), newLabel(shop, "ESAC")];
  const arms = dice.times(2, 3, () => newLabel(shop, "CASE"));
  const entries = dice.times(4, 4, () => dice.pick([...arms, end]));
  const index = (mask: number): Piece => [`LR R6,${value(dice)}`, "SLL R6,2", `N R6,=F'${mask}'`];
  const code = arms.flatMap((arm) => [mark(arm), body(setting, 2), ...(dice.chance(0.8) ? [`B ${end}`] : [])]);
  const jumps = entries.map((entry) => `B ${entry}`);
  const form = dice.word("branches open groups addresses");
  if (form === "addresses") {
    shop.storage.push(`${table}: DC A(${entries.join()})`);
    return [...index(12), `L R6,${table}(R6)`, "BR R6", ...code, mark(end)];
  }
  if (form === "groups") {
    const groups = jumps.flatMap((jump, at) => [`LA ${value(dice)},${at}`, jump]);
    return [...index(12), "AR R6,R6", `B ${table}(R6)`, mark(table), ...groups, ...code, mark(end)];
  }
  return [...index(12), "B *+4(R6)", ...(form === "open" ? jumps.slice(1) : jumps), ...code, mark(end)];
};

const addressInVariable: Shape = (setting) => {
  const { shop } = setting;
  const [word, go, one, other] = ["NEXT", "GO", "ONE", "OTHER"].map((stem) => newLabel(shop, stem)) as [
    string,
    string,
    string,
    string,
  ];
  shop.storage.push(`${word}: DC A(${one})`);
  const change = [...branch(shop.dice, go), `LA R6,${other}`, `ST R6,${word}`];
  return [...change, `${go}: L R6,${word}`, "BR R6", mark(one), body(setting, 2), mark(other)];
};

/** A length that is known only at run time, given by EX or stored into the instruction. */
const variableLength: Shape = ({ shop }) => {
  const { dice } = shop;
  const target = newLabel(shop, "VAR");
  const instruction = `${target}: ${dice.word("MVC MVC CLC XC")} ${text(dice)}(0),${text(dice)}`;
  const length = [`LR R6,${value(dice)}`, "N R6,=F'7'"];
  if (dice.chance(0.3)) return [...length, `STC R6,${target}+1`, instruction];
  shop.storage.push(instruction);
  return [...length, `EX R6,${target}`];
};

const tableWalk: Shape = ({ shop }) => {
  const { dice } = shop;
  const [top, end] = [newLabel(shop, "WALK"), newLabel(shop, "FOUND")];
  const step = `LA R6,${ROW_LENGTH}(,R6)`;
  const last = `ROWS+${(TABLE_ROWS - 1) * ROW_LENGTH}`;
  const [before, after] = dice.pick([
    [[`LA R0,${TABLE_ROWS}`], [step, `BCT R0,${top}`]],
    [[`LA R0,${ROW_LENGTH}`, `LA R1,${last}`], [`BXLE R6,R0,${top}`]],
    [[], [step, `C R6,=A(${last})`, `BNH ${top}`]],
  ]) as [string[], string[]];
  const search = dice.chance(0.3) ? [`CLC ROWKEY,${text(dice)}`, `BE ${end}`] : [];
  const work = dice.times(1, 3, () => rowWork(dice)).flat();
  return ["LA R6,ROWS", ...before, "USING ROW,R6", mark(top), ...search, ...work, ...after, "DROP R6", mark(end)];
};

/** The condition code is set afresh after a system macro, which leaves it undefined. */
const inputOutput: Shape = (setting) => {
  const { dice } = setting.shop;
  if (!setting.services) return computation(dice);
  if (dice.chance(0.4))
    return ["GET INFILE,INREC", ...dice.pick([test(dice), ["PACK SMALL1,INNUM", "AP LARGE1,SMALL1"]])];
  return ["STM R2,R5,OUTREC", `MVC OUTREC+16(8),${text(dice)}`, "PUT OUTFILE,OUTREC", ...test(dice)];
};

const SHAPES: readonly Shape[] = [
  conditional,
  conditional,
  tangle,
  countedLoop,
  countedLoop,
  earlyExit,
  selfModifiedSwitch,
  useSwitch,
  multiway,
  addressInVariable,
  variableLength,
  tableWalk,
  inputOutput,
  inputOutput,
];
