/**
 * How a row of the table is written: `row("AR 1A", RR, meaning)`.
 *
 * A format lists the operands as they are written, each with the bit at which it starts:
 *
 *     R1@8 register    V1@8 vector register    M3@12 mask    T2@16.16 relative, 16 bits wide
 *     I2@16.16 signed immediate    U2@8.8 unsigned immediate (also called I2 in meanings)
 *     S2@16 storage, then any of: x index, v vector index, k a register at bit 8 in the index's place,
 *         y long displacement, l8.4 length at bit 8, 4 bits wide
 *
 * An operand without a number is numbered by its position. One followed by ? may be left out.
 */
import type { Bits, Instruction, Meaning, OperandSlot } from "../instruction.ts";

export const RR = "R1@8 R2@12";
export const RRE = "R1@24 R2@28";
export const RRF = "R1@24 R2@28 R3@16";
export const RX = "R1@8 S2@16x";
export const RXY = "R1@8 S2@16xy";
export const RS = "R1@8 R3@12 S2@16";
export const RSY = "R1@8 R3@12 S2@16y";
export const RI = "R1@8 I2@16.16";
export const RI_UNSIGNED = "R1@8 U2@16.16";
export const RIL = "R1@8 I2@16.32";
export const RIL_UNSIGNED = "R1@8 U2@16.32";
export const RIL_RELATIVE = "R1@8 T2@16.32";
export const RIE = "R1@8 R3@12 I2@16.16";
export const SI = "S1@16 U2@8.8";
export const SIY = "S1@16y U2@8.8";
export const SIY_SIGNED = "S1@16y I2@8.8";
export const SIL = "S1@16 I2@32.16";
export const SIL_UNSIGNED = "S1@16 U2@32.16";
export const SS = "S1@16l8.8 S2@32";
export const SS_TWO_LENGTHS = "S1@16l8.4 S2@32l12.4";

/** The first two bits of an instruction give its length. */
export const instructionLength = (firstByte: number): number => (firstByte < 0x40 ? 2 : firstByte < 0xc0 ? 4 : 6);

const ENDS_IN_LAST_BYTE = new Set([0xe3, 0xe6, 0xe7, 0xeb, 0xec, 0xed]);
const ENDS_IN_HALF_BYTE = new Set([0xa5, 0xa7, 0xc0, 0xc2, 0xc4, 0xc6, 0xc8, 0xcc]);
const ENDS_IN_SECOND_BYTE = new Set([0x01, 0xb2, 0xb3, 0xb9, 0xe5]);

/** Where the rest of the operation code lies, if the first byte is not all of it. */
export function opcodeExtension(firstByte: number): Bits | undefined {
  if (ENDS_IN_LAST_BYTE.has(firstByte)) return { start: 40, width: 8 };
  if (ENDS_IN_HALF_BYTE.has(firstByte)) return { start: 12, width: 4 };
  return ENDS_IN_SECOND_BYTE.has(firstByte) ? { start: 8, width: 8 } : undefined;
}

/** No field spreads over more than four bytes. */
export function readBits(bytes: ArrayLike<number>, offset: number, { start, width }: Bits): number {
  let value = 0;
  const end = start + width;
  for (let index = start >> 3; index * 8 < end; index++) value = (value << 8) | (bytes[offset + index] as number);
  return (value << (32 - width - (-end & 7))) >>> (32 - width);
}

/** ORs in the low bits of `value`, in two's complement. */
export function writeBits(bytes: number[], { start, width }: Bits, value: number): void {
  for (let bit = 0; bit < width; bit++) {
    const at = start + width - 1 - bit;
    bytes[at >> 3] = (bytes[at >> 3] as number) | (((value >> bit) & 1) << (7 - (at & 7)));
  }
}

function templateOf(opcode: string): number[] {
  if (opcode.length > 4) return (opcode.match(/../g) ?? []).map((byte) => Number.parseInt(byte, 16));
  const first = Number.parseInt(opcode.slice(0, 2), 16);
  const template = [first, 0, 0, 0, 0, 0].slice(0, instructionLength(first));
  if (opcode.length > 2)
    writeBits(template, opcodeExtension(first) ?? { start: 8, width: 8 }, Number.parseInt(opcode.slice(2), 16));
  return template;
}

const OPERAND = /^([RVMIUTS])(\d?)@(\d+)(?:\.(\d+))?([xvky]*)(?:l(\d+)\.(\d+))?(\??)$/;

/** The fifth bits of up to four vector registers lie together. */
const fifthBit = (start: number): Bits => ({ start: start === 32 ? 39 : 34 + start / 4, width: 1 });

function slotOf(text: string, position: number): OperandSlot {
  const match = OPERAND.exec(text);
  if (!match) throw new Error(`bad operand in an instruction format: ${text}`);
  const [, letter, digit, at, width, extras = "", lengthAt, lengthWidth, optional] = match;
  const bits = { start: Number(at), width: Number(width ?? 4) };
  const common = {
    name: `${letter === "U" ? "I" : letter}${digit || position + 1}`,
    ...(optional && { optional: true }),
  };
  if (letter === "R" || letter === "M") return { ...common, kind: letter === "R" ? "register" : "mask", bits };
  if (letter === "V") return { ...common, kind: "register", bits, high: fifthBit(bits.start) };
  if (letter === "T") return { ...common, kind: "relative", bits };
  if (letter !== "S") return { ...common, kind: "immediate", bits, signed: letter === "I" };
  return {
    ...common,
    kind: "storage",
    base: bits,
    displacement: { start: bits.start + 4, width: 12 },
    ...(extras.includes("y") && { high: { start: 32, width: 8 } }),
    ...(/[xvk]/.test(extras) && { index: { start: extras === "k" ? 8 : 12, width: 4 } }),
    ...(extras.includes("v") && { indexHigh: fifthBit(12) }),
    ...(lengthAt && { length: { start: Number(lengthAt), width: Number(lengthWidth) } }),
  };
}

const formats = new Map<string, readonly OperandSlot[]>([["", []]]);

function slotsOf(format: string): readonly OperandSlot[] {
  const slots = formats.get(format) ?? format.split(" ").map(slotOf);
  formats.set(format, slots);
  return slots;
}

type Facts = Pick<Instruction, "control" | "assumption" | "setsProgramMask">;

/** `head` is the mnemonic and the operation code; or the whole template, if other bits are fixed too. */
export function row(head: string, format: string, meaning?: Meaning, facts: Facts = {}): Instruction {
  const [mnemonic = "", opcode = ""] = head.split(" ");
  return { mnemonic, template: templateOf(opcode), operands: slotsOf(format), ...(meaning && { meaning }), ...facts };
}

/** Another mnemonic for `base`, which fixes some of its operands. */
export function extended(
  mnemonic: string,
  base: Instruction,
  fixed: Readonly<Record<string, number>> = {},
): Instruction {
  const template = [...base.template];
  const operands: OperandSlot[] = [];
  for (const slot of base.operands) {
    const value = fixed[slot.name];
    if (value === undefined || slot.kind === "storage") operands.push(slot);
    else writeBits(template, slot.bits, value);
  }
  return { ...base, mnemonic, template, operands, extends: base.extends ?? base.mnemonic };
}
