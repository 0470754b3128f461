/** Builds one case: random registers and data, with the operands of an instruction aimed at them. */
import type { Instruction, OperandSlot } from "../../instruction.ts";
import { encode, type StorageFields } from "../decode.ts";
import type { Random } from "./random.ts";
import { CODE, DATA, DATA_LENGTH, type MachineState } from "./state.ts";

type StorageSlot = Extract<OperandSlot, { kind: "storage" }>;

export class Builder {
  readonly random: Random;
  readonly state: MachineState;
  /** The operands chosen so far. */
  fields: Record<string, number | StorageFields> = {};
  /** Registers that hold addresses or lengths, and must not be set again. */
  private readonly pinned = new Set<number>();

  constructor(random: Random) {
    this.random = random;
    const programMask = random.chance(25) ? random.below(16) : 0;
    const amode = random.pick([24, 31] as const);
    this.state = {
      registers: new Int32Array(48),
      cc: random.below(4),
      programMask,
      amode,
      data: new Uint8Array(DATA_LENGTH),
    };
    for (let register = 0; register < 16; register++) {
      this.setWhole(register, random.doubleword());
      this.state.registers[32 + register] = random.below(256);
    }
    const words = new DataView(this.state.data.buffer);
    for (let offset = 0; offset < DATA_LENGTH; offset += 4) words.setInt32(offset, random.word());
  }

  low(register: number): number {
    return this.state.registers[register] as number;
  }

  whole(register: number): readonly [number, number] {
    return [this.low(16 + register), this.low(register)];
  }

  setWhole(register: number, [high, low]: readonly [number, number]): void {
    this.state.registers[16 + register] = high;
    if (!this.pinned.has(register)) this.state.registers[register] = low;
  }

  pin(register: number, value: number): void {
    this.state.registers[register] = value;
    this.pinned.add(register);
  }

  /** Puts an address in a register, often under bits that the addressing mode ignores. */
  point(register: number, address: number): void {
    const ignored = this.state.amode === 24 ? 0xff000000 : 0x80000000;
    this.pin(register, address ^ (this.random.chance(50) ? this.random.bits() & ignored : 0));
  }

  /** A register other than 0 that is not yet pinned; often one that the instruction names, to test aliasing. */
  freeRegister(): number {
    const named = Object.entries(this.fields).flatMap(([name, value]) =>
      name.startsWith("R") ? [value as number] : [],
    );
    for (;;) {
      const register = named.length > 0 && this.random.chance(20) ? this.random.pick(named) : this.random.below(16);
      if (register !== 0 && !this.pinned.has(register)) return register;
    }
  }

  write(address: number, bytes: ArrayLike<number>): void {
    this.state.data.set(bytes, address - DATA);
  }

  read(address: number, length: number): Uint8Array {
    return this.state.data.slice(address - DATA, address - DATA + length);
  }

  /** Chooses the registers, masks and immediates. Most registers are even, as pairs must be. */
  chooseFields({ operands }: Instruction): void {
    const { random, fields } = this;
    for (const slot of operands) {
      if (slot.kind === "mask") fields[slot.name] = random.below(16);
      if (slot.kind === "register")
        fields[slot.name] = random.chance(15) ? (fields.R1 ?? 0) : random.below(16) & (random.chance(70) ? 14 : 15);
      if (slot.kind === "immediate") {
        const top = random.word() << (32 - slot.bits.width);
        fields[slot.name] = slot.signed ? top >> (32 - slot.bits.width) : top >>> (32 - slot.bits.width);
      }
    }
  }

  number(name: string): number {
    return this.fields[name] as number;
  }

  /** Makes a storage or relative operand refer to an address. `from` is where the instruction lies. */
  aim(slot: OperandSlot, address: number, length?: number, from = CODE): void {
    this.fields[slot.name] =
      slot.kind === "storage" ? { ...this.addressing(slot, address), length } : (address - from) & ~1;
  }

  private addressing(slot: StorageSlot, address: number): StorageFields {
    const { random } = this;
    const displacement = slot.high ? random.bits() >> 12 : random.pick([0, 4095, random.below(4096)]);
    const index = slot.index && random.chance(50) ? this.freeRegister() : 0;
    if (index !== 0 && random.chance(25)) {
      this.point(index, address - displacement);
      return { base: 0, index, displacement };
    }
    if (index !== 0) this.pin(index, this.low(index));
    const base = this.freeRegister();
    this.point(base, address - displacement - (index === 0 ? 0 : this.low(index)));
    return { base, index, displacement };
  }

  finish(instruction: Instruction): number[] {
    return encode(instruction, this.fields);
  }
}
