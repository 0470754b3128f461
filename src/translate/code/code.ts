/** The instructions of a module, found by offset. */
import type { Module } from "../../hlasm/module.ts";
import { aimOf, controlOf, imageOffset, type Located, registerIn, type Step, stepOf } from "./step.ts";

export class Code {
  readonly module: Module;
  /** By ascending offset. An opaque statement that stands among data is not one of them. */
  readonly steps: readonly Step[];
  /** For each instruction that EX runs, the EX instructions. */
  readonly executors = new Map<Step, Step[]>();
  readonly #starting = new Map<number, Step>();
  readonly #ending = new Map<number, Step>();
  /** For each byte of the image, the statement that last put something there. */
  readonly #owners: (Located | undefined)[];

  constructor(module: Module) {
    this.module = module;
    const located = module.statements.filter(
      (s): s is Located => s.kind !== "comment" && s.kind !== "directive" && s.at.dsect === undefined && s.length > 0,
    );
    this.#owners = new Array(module.image.length);
    for (const statement of located) {
      const { offset } = statement.at;
      const reservesOnly = statement.kind === "data" && statement.reserved;
      for (let at = offset; at < offset + statement.length; at++)
        if (!reservesOnly || !this.#owners[at]) this.#owners[at] = statement;
    }
    for (const statement of located) {
      const step = this.#stepFor(statement);
      if (!step) continue;
      this.#starting.set(step.offset, step);
      this.#ending.set(step.end, step);
    }
    this.steps = [...this.#starting.values()].filter((step) => !isAmongData(step)).sort((a, b) => a.offset - b.offset);
    for (const step of this.steps) {
      const target = this.executedBy(step);
      if (target && target !== step) this.executors.set(target, [...(this.executors.get(target) ?? []), step]);
    }
  }

  /** Hexadecimal constants that code runs straight into are an instruction that the assembler of the day lacked. */
  #stepFor(statement: Located): Step | undefined {
    if (statement.kind !== "data") return stepOf(statement, this.module);
    const { offset } = statement.at;
    const before = this.#ending.get(offset);
    const runInto = before?.decoded?.instruction.meaning && before.branches === "never";
    if (!runInto || statement.reserved || statement.literal || statement.items[0]?.type !== "X") return undefined;
    const step = stepOf(statement, this.module);
    const last = this.#owners[step.end - 1];
    return step.decoded && last?.kind === "data" && last.at.offset + last.length === step.end ? step : undefined;
  }

  at(offset: number): Step | undefined {
    return this.#starting.get(offset);
  }

  isCode(offset: number): boolean {
    const step = this.at(offset);
    return step !== undefined && !isAmongData(step);
  }

  before(step: Step): Step | undefined {
    return this.#ending.get(step.offset);
  }

  statementAt(offset: number): Located | undefined {
    return this.#owners[offset];
  }

  /** The instruction of which the byte at `offset` is a part. */
  holding(offset: number): Step | undefined {
    const owner = this.#owners[offset];
    return owner?.kind === "instruction" ? this.#starting.get(owner.at.offset) : undefined;
  }

  /** What an EX runs, if that is one known instruction. */
  executedBy(step: Step): Step | undefined {
    const aim = controlOf(step) === "execute" ? aimOf(step) : undefined;
    const offset = aim?.registers.length === 0 ? imageOffset(aim) : undefined;
    const target = offset === undefined ? undefined : this.#starting.get(offset);
    return target?.decoded ? target : undefined;
  }

  /** The value of an instruction's immediate operand or literal, taken as unsigned. */
  constantOperand(step: Step): number | undefined {
    const [reference] = step.references;
    const offset = reference?.source?.literal ? imageOffset(reference) : undefined;
    return reference && offset !== undefined
      ? numberAt(this.module.image, offset, reference.length)
      : registerIn(step, "I2");
  }

  /** The first instruction at or after `offset`. */
  next(offset: number): Step | undefined {
    let [low, high] = [0, this.steps.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.steps[middle] as Step).offset < offset) low = middle + 1;
      else high = middle;
    }
    return this.steps[low];
  }

  /** The offsets of the instructions that `symbols` name. */
  labelled(symbols: Iterable<string>): number[] {
    return [...symbols].flatMap((symbol) => {
      const value = this.module.symbols.get(symbol)?.value;
      return value?.kind === "location" && value.dsect === undefined && this.isCode(value.offset) ? value.offset : [];
    });
  }
}

export const isAmongData = ({ statement }: Step): boolean => statement.kind === "opaque" && statement.amongData;

/** The number in some bytes of the image. */
export const numberAt = (image: Uint8Array, offset: number, length: number): number =>
  image.subarray(offset, offset + length).reduce((value, byte) => value * 256 + byte, 0);

/** The offsets that the module's address constants point at. Their high bytes may hold flags. */
export function addressConstants({ image, relocations }: Module): number[] {
  return relocations
    .filter(({ external, sign }) => external === undefined && sign === 1)
    .map(({ offset, length }) => numberAt(image, offset + Math.max(0, length - 3), Math.min(length, 3)));
}
