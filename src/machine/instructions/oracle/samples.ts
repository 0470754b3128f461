/** The seeded operands with which each row's encoding is compared with the GNU assembler's. */
import type { Instruction, OperandSlot } from "../../instruction.ts";
import type { Fields, StorageFields } from "../decode.ts";
import { Random } from "./random.ts";

export type Sample = Readonly<{ fields: Fields; text: string }>;

/** Registers that suit every kind of pair. */
const PAIRABLE = [4, 8, 12];

/** With `paired`, only registers that may begin a pair are used. */
export function sampleOf(instruction: Instruction, paired: boolean): Sample {
  const random = new Random(instruction.mnemonic);
  const fields: Record<string, number | StorageFields> = {};
  const texts = instruction.operands.map((slot, position) => {
    const [value, text] = sampleOperand(slot, random, paired ? PAIRABLE[position % 3] : undefined);
    fields[slot.name] = value;
    return text;
  });
  return { fields, text: texts.join() };
}

function sampleOperand(
  slot: OperandSlot,
  random: Random,
  register?: number,
): readonly [number | StorageFields, string] {
  const signed = (width: number) => random.bits() >> (32 - width);
  const unsigned = (width: number) => random.bits() >>> (32 - width);
  if (slot.kind === "storage") {
    const base = 1 + random.below(15);
    const displacement = slot.high ? signed(20) : unsigned(12);
    const index = slot.index ? 1 + random.below(slot.indexHigh ? 31 : 15) : 0;
    const length = slot.length && 1 + unsigned(slot.length.width);
    const inner = [length ?? index, base].filter((part) => part !== 0);
    return [{ base, index, displacement, ...(length && { length }) }, `${displacement}(${inner.join()})`];
  }
  if (slot.kind === "relative") {
    const distance = 2 * signed(Math.min(slot.bits.width, 28));
    return [distance, distance < 0 ? `.${distance}` : `.+${distance}`];
  }
  const value =
    slot.kind === "immediate"
      ? (slot.signed ? signed : unsigned)(slot.bits.width)
      : slot.high
        ? unsigned(5)
        : slot.kind === "register"
          ? (register ?? unsigned(4))
          : unsigned(4);
  return [value, String(value)];
}
