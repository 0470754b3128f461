/**
 * The seeded cases on which each meaning is compared with Hercules. They depend on an instruction's format and on
 * what kind of data it takes, never on its meaning.
 */
import type { Instruction, OperandSlot } from "../../instruction.ts";
import { encode } from "../decode.ts";
import { assistRows } from "../rows/assist.ts";
import { findInstruction, instructions } from "../table.ts";
import { Builder } from "./builder.ts";
import { hash, Random } from "./random.ts";
import { type Case, DATA, hex } from "./state.ts";

/** Aims the operands of an instruction whose other fields have been chosen, and gives the code to run. */
type Arrange = (builder: Builder, instruction: Instruction) => number[];

const FIRST = DATA + 96;
const SECOND = DATA + 400;
const ELSEWHERE = 0xa000;

const row = (mnemonic: string) => findInstruction(mnemonic) as Instruction;
const addressSlots = ({ operands }: Instruction) =>
  operands.filter((slot) => slot.kind === "storage" || slot.kind === "relative");
const twoSlots = (instruction: Instruction) => addressSlots(instruction) as [OperandSlot, OperandSlot?];
const wordBytes = (word: number) => [word >>> 24, (word >> 16) & 255, (word >> 8) & 255, word & 255];
const times = <Item>(count: number, make: (index: number) => Item) =>
  Array.from({ length: count }, (_, index) => make(index));

/** Makes operands equal more often than chance would. */
function bringTogether(builder: Builder, address: number): void {
  const { random, fields } = builder;
  const value = typeof fields.I2 === "number" ? ([fields.I2 < 0 ? -1 : 0, fields.I2 | 0] as const) : undefined;
  if (value && "R1" in fields) builder.setWhole(builder.number("R1"), value);
  const [high, low] = value ?? builder.whole(builder.number("R1") ?? 0);
  if ("R2" in fields) builder.setWhole(builder.number("R2"), [high, low]);
  const pair = [low, builder.low((builder.number("R1") ?? 0) | 1)];
  const bytes = random.pick([[high, low], [high, low], [high, low], pair]).flatMap(wordBytes);
  builder.write(address, bytes.slice(-random.pick([1, 2, 4, 4, 8, 8])));
}

const general: Arrange = (builder, instruction) => {
  const { random } = builder;
  const address = FIRST + (random.chance(80) ? 8 * random.below(8) : random.below(64));
  for (const slot of addressSlots(instruction)) builder.aim(slot, address);
  builder.write(address, random.doubleword().flatMap(wordBytes));
  if (random.chance(35)) bringTogether(builder, address);
  return builder.finish(instruction);
};

const division: Arrange = (builder, instruction) => {
  const even = builder.number("R1") & 14;
  if (builder.random.chance(60)) builder.setWhole(even, [0, builder.random.pick([0, builder.low(even + 1) >> 31])]);
  return general(builder, instruction);
};

/** The address is a number, and no storage is used. */
const amount: Arrange = (builder, instruction) => {
  const { random } = builder;
  const base = random.chance(40) ? random.below(16) : 0;
  builder.fields.S2 = {
    base,
    index: 0,
    displacement: random.pick([0, 1, 31, 32, 33, 63, random.below(32), random.below(4096)]),
  };
  return builder.finish(instruction);
};

const branch: Arrange = (builder, instruction) => {
  const { random } = builder;
  const target = random.pick([ELSEWHERE, 0x6000]) + 2 * random.below(512);
  const [slot] = addressSlots(instruction);
  if ("R1" in builder.fields && random.chance(30)) builder.setWhole(builder.number("R1"), [0, 1]);
  if (random.chance(30)) bringTogether(builder, FIRST);
  if (slot) builder.aim(slot, target);
  else builder.point(builder.number("R2"), target);
  return builder.finish(instruction);
};

/** In 24-bit mode, a dirty top byte would take a switch to 31 bits beyond storage. */
const modeBranch: Arrange = (builder, instruction) => {
  builder.pin(builder.number("R2"), ELSEWHERE | builder.random.pick([0, 0x80000000, 0x41000000]));
  return builder.finish(instruction);
};

const someLength = (random: Random, slot: OperandSlot | undefined, most: number): number | undefined =>
  slot?.kind === "storage" && slot.length
    ? 1 + random.below(Math.min(random.pick([4, 16, 16, most]), most, 2 ** slot.length.width))
    : undefined;

/** Two fields, which may overlap, and are often much alike or full of zeros. */
const fields =
  (most: number, mayOverlap: boolean): Arrange =>
  (builder, instruction) => {
    const { random } = builder;
    const [first, second] = twoSlots(instruction);
    const length = someLength(random, first, most);
    const source = mayOverlap && random.chance(40) ? FIRST + random.below(9) - 4 : SECOND;
    if (random.chance(35)) builder.write(source, builder.read(FIRST, 1 + random.below(24)));
    else if (random.chance(40))
      builder.write(
        source,
        times(256, () => (random.chance(85) ? 0 : random.below(256))),
      );
    builder.aim(first, FIRST, length);
    if (second) builder.aim(second, source, someLength(random, second, most));
    if (source === FIRST && builder.fields.S2 && second?.kind === "storage" && !second.length)
      builder.fields.S2 = builder.fields.S1 ?? 0;
    return builder.finish(instruction);
  };

function packedNumber(random: Random, length: number, room = 2 * length - 1): number[] {
  const significant = Math.max(
    0,
    random.pick([0, room, room, random.below(Math.abs(room) + 1), random.below(Math.abs(room) + 1)]),
  );
  const nines = random.chance(20);
  const nibbles = times(2 * length - 1, (index): number =>
    index < 2 * length - 1 - significant ? 0 : nines ? 9 : random.below(10),
  );
  nibbles.push(random.pick([0xc, 0xc, 0xd, 0xd, 0xf, 0xa, 0xb, 0xe]));
  if (random.chance(5)) nibbles[random.below(2 * length)] = random.below(16);
  return times(length, (index) => 16 * (nibbles[2 * index] as number) + (nibbles[2 * index + 1] as number));
}

/** With `shorter`, the second operand is mostly the shorter, and the first leaves room for it. */
const packed =
  (shorter: boolean): Arrange =>
  (builder, instruction) => {
    const { random } = builder;
    const [first, second] = twoSlots(instruction);
    const length = someLength(random, first, 16) as number;
    const fits = shorter && length > 1 && random.chance(92);
    const same = !shorter && random.chance(10);
    const other = same
      ? length
      : fits
        ? 1 + random.below(Math.min(8, length - 1))
        : 1 + random.below(random.pick([length, 16]));
    builder.write(
      FIRST,
      packedNumber(random, length, fits && random.chance(80) ? 2 * (length - other) - 1 : undefined),
    );
    builder.write(SECOND, packedNumber(random, other));
    builder.aim(first, FIRST, length);
    if (second) builder.aim(second, same ? FIRST : SECOND, other);
    return builder.finish(instruction);
  };

const shiftAndRound: Arrange = (builder, instruction) => {
  const { random } = builder;
  packed(false)(builder, instruction);
  builder.fields.I3 = random.pick([0, 5, 5, 9, random.below(16)]);
  const shift = random.pick([random.below(9) - 4, random.below(64)]) & 63;
  if (random.chance(50)) builder.aim(instruction.operands[1] as OperandSlot, shift);
  else builder.fields.S2 = { base: 0, index: 0, displacement: shift };
  return builder.finish(instruction);
};

const toBinary =
  (length: number, digits: number): Arrange =>
  (builder, instruction) => {
    builder.write(FIRST, packedNumber(builder.random, length, digits));
    builder.aim(twoSlots(instruction)[0], FIRST);
    return builder.finish(instruction);
  };

const editing: Arrange = (builder, instruction) => {
  const { random } = builder;
  const [first, second = first] = twoSlots(instruction);
  const length = 1 + random.below(20);
  builder.write(
    FIRST,
    times(length, () => random.pick([0x20, 0x20, 0x20, 0x20, 0x20, 0x21, 0x21, 0x22, 0x40, 0x4b, 0x5c, 0x6b])),
  );
  builder.write(SECOND, times(20, () => packedNumber(random, 1 + random.below(5))).flat());
  builder.aim(first, FIRST, length);
  builder.aim(second, SECOND);
  return builder.finish(instruction);
};

/** Runs again an instruction that the machine may leave unfinished. */
const untilDone = (code: number[]): number[] => [...code, ...encode(row("JO"), { T2: -code.length })];

/** Operands in register pairs. Those of the extended instructions have 32-bit lengths, and must not overlap. */
const long =
  (extended: boolean): Arrange =>
  (builder, instruction) => {
    const { random } = builder;
    const source = !extended && random.chance(40) ? FIRST + random.below(21) - 10 : SECOND;
    const pad = random.pick([0, 0x40, 0xff]);
    if (random.chance(60))
      builder.write(
        FIRST + random.below(8),
        times(40, () => pad),
      );
    if (random.chance(60)) builder.write(source, builder.read(FIRST, random.below(40)));
    for (const [name, address] of [
      ["R1", FIRST],
      [extended ? "R3" : "R2", source],
    ] as const) {
      builder.point(builder.number(name) & 14, address);
      builder.pin(
        builder.number(name) | 1,
        random.pick([0, 12, random.below(40), random.below(40)]) | (extended ? 0 : pad << 24),
      );
    }
    if (extended) builder.fields.S2 = { base: 0, index: 0, displacement: pad };
    return extended ? untilDone(builder.finish(instruction)) : builder.finish(instruction);
  };

/** Operands that end with the byte in register 0. */
const strings: Arrange = (builder, instruction) => {
  const { random } = builder;
  const ending = random.pick([0, 0x40, 0xff]);
  const text = [...times(random.below(12), () => 1 + random.below(3)), ending];
  builder.write(SECOND, text);
  builder.write(FIRST, [
    ...text.slice(0, random.pick([text.length, random.below(text.length)])),
    random.pick([2, ending]),
    ending,
  ]);
  const first = random.pick([2, 4, 6, 14]);
  builder.fields = { R1: first, R2: random.pick([1, 8, 9]) };
  builder.point(first, instruction.mnemonic === "SRST" ? SECOND + random.below(16) : FIRST);
  builder.pin(first + 1, random.below(16));
  builder.point(builder.number("R2"), SECOND);
  builder.pin(0, random.chance(5) ? 256 : ending);
  return untilDone(builder.finish(instruction));
};

const substrings: Arrange = (builder, instruction) => {
  const { random } = builder;
  builder.fields = { R1: random.pick([2, 4, 14]), R2: random.pick([6, 8, 8, 8, 9]) };
  for (const [name, address] of [
    ["R1", FIRST],
    ["R2", SECOND],
  ] as const) {
    builder.write(
      address,
      times(16, () => random.below(2)),
    );
    builder.point(builder.number(name) & 14, address);
    builder.pin(builder.number(name) | 1, random.below(14) - 1);
  }
  builder.pin(0, (random.bits() << 8) | random.below(5));
  builder.pin(1, (random.bits() << 8) | random.below(2));
  return untilDone(builder.finish(instruction));
};

/** The characters are small, so that their table entries lie within the data. */
const translation: Arrange = (builder, instruction) => {
  const { random } = builder;
  const first = random.pick([2, 4, 14]);
  builder.fields = { R1: first, R2: random.pick([6, 9]), M3: random.pick([0, 0, 1]) };
  builder.write(
    SECOND,
    times(24, (index) => (index % 2) * random.below(40)),
  );
  builder.point(first, FIRST);
  builder.pin(first + 1, random.pick([2 * random.below(12), random.below(24)]));
  builder.point(builder.number("R2"), SECOND);
  builder.point(1, DATA + 600 + random.below(8));
  builder.pin(0, random.pick([0, -1, random.bits()]));
  return untilDone(builder.finish(instruction));
};

const checksum: Arrange = (builder, instruction) => {
  builder.fields = { R1: builder.random.pick([0, 3]), R2: builder.random.pick([4, 6, 14, 14, 9]) };
  builder.point(builder.number("R2") & 14, FIRST);
  builder.pin(builder.number("R2") | 1, builder.random.below(40));
  return untilDone(builder.finish(instruction));
};

/** The entry is made, the registers are changed, and then the instruction under test is run. */
const stacked: Arrange = (builder, instruction) => {
  const [returns, base] = [builder.random.pick([0, 14, 14]), builder.random.pick([1, 5])];
  const link = instruction.mnemonic === "PR" ? 14 : returns;
  builder.pin(14, ELSEWHERE | builder.random.pick([0, 0x80000000]));
  builder.point(base, FIRST);
  const load = encode(row("LMG"), { R1: 0, R3: 15, S2: { base, index: 0, displacement: 0 } });
  return [
    ...encode(row("BAKR"), { R1: link, R2: 0 }),
    ...load,
    ...encode(row("SPM"), { R1: 3 }),
    ...builder.finish(instruction),
  ];
};

const EXECUTED = "MVC CLC XC TRT PACK CLI TM ICM STCM LR AR BC BRC BAL BRAS EX".split(" ").map(row);

/** Part of the target's second byte is moved into the register of the EX. */
const execute: Arrange = (builder, instruction) => {
  const { random } = builder;
  // Under EXRL, Hercules 3.13 has BAL link the length code of a four-byte instruction.
  const target = random.pick(EXECUTED.filter(({ mnemonic }) => mnemonic !== "BAL" || instruction.mnemonic === "EX"));
  const at = DATA + 760;
  builder.fields = {};
  builder.chooseFields(target);
  const code = (target.control === "execute" ? general : arrangementOf(target))(builder, target);
  if (target.operands.some((slot) => slot.kind === "relative")) code.splice(2, 2, 0x08, 0x00);
  builder.fields = {};
  const register = random.chance(15) ? 0 : builder.freeRegister();
  const moved =
    register === 0
      ? 0
      : (code[1] as number) & random.pick([0xff, random.below(256)]) & (code[0] === 0xa7 ? 0xf0 : 0xff);
  builder.pin(register, register === 0 ? builder.low(0) : (builder.low(register) & ~0xff) | moved);
  code[1] = (code[1] as number) & ~moved;
  builder.write(at, code);
  builder.fields.R1 = register;
  builder.aim(twoSlots(instruction)[0], at + Number(random.chance(4)));
  return builder.finish(instruction);
};

const ARRANGEMENTS: readonly (readonly [RegExp, Arrange])[] = [
  [/^(EX|EXRL)$/, execute],
  [/^(PR|EREG|EREGG)$/, stacked],
  [/^(BSM|BASSM)$/, modeBranch],
  [/^(S[LR]D?[AL][KG]?|RLLG?)$/, amount],
  [/^D(R|L.*|SG.*)?$/, division],
  [/^(AP|SP|ZAP|CP|TP)$/, packed(false)],
  [/^(MP|DP)$/, packed(true)],
  [/^SRP$/, shiftAndRound],
  [/^CVBY?$/, toBinary(8, 10)],
  [/^CVBG$/, toBinary(16, 19)],
  [/^(ED|EDMK)$/, editing],
  [/^(MVCL|CLCL)$/, long(false)],
  [/^(MVCLE|CLCLE)$/, long(true)],
  [/^(MVST|CLST|SRST|TRE)$/, strings],
  [/^CUSE$/, substrings],
  [/^TR[OT][OT]$/, translation],
  [/^CKSM$/, checksum],
  [/^(MVC|MVN|MVZ|NC|OC|XC|CLC|TR|TRT|PACK|UNPK|MVO)$/, fields(256, true)],
  [/^(MVCIN|TRTR|PKA|PKU|UNPKA|UNPKU)$/, fields(70, false)],
];

function arrangementOf({ mnemonic, control }: Instruction): Arrange {
  return ARRANGEMENTS.find(([pattern]) => pattern.test(mnemonic))?.[1] ?? (control ? branch : general);
}

/** Every real instruction that the emulator can run. ASSIST's are an interpreter's, and unknown to Hercules. */
/** MVCOS needs address translation, which the recordings run without. */
export const modelled = instructions.filter(
  (each) =>
    !each.extends &&
    each.mnemonic !== "MVCOS" &&
    !assistRows.includes(each) &&
    (each.meaning !== undefined || each.control === "execute"),
);

/** More for the instructions that take data of a special kind. `scale` multiplies the number. */
export function casesFor(instruction: Instruction, scale = 1): Case[] {
  const arrange = arrangementOf(instruction);
  const count = scale * ([general, branch, amount].includes(arrange) ? 32 : 96);
  return times(count, (index) => {
    const builder = new Builder(new Random(`${instruction.mnemonic} ${index}`));
    builder.chooseFields(instruction);
    const code = arrange(builder, instruction);
    // IBM leaves the condition code after PR unpredictable.
    return { code, before: builder.state, anyConditionCode: instruction.mnemonic === "PR" };
  });
}

/** Changes if the cases do, which shows that they must be recorded again. */
export const fingerprint = (cases: readonly Case[]): string =>
  hash(
    cases
      .map(({ code, before }) => `${hex(code)} ${before.registers.join()} ${before.data.join()} ${before.cc}`)
      .join(),
  ).toString(16);
