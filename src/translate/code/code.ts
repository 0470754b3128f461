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
      const step = statement.kind === "data" ? undefined : stepOf(statement, statement.at.offset, module);
      // After ORG, other bytes may lie where an instruction was.
      if (step && (this.#owners[step.offset] === statement || step.end === step.offset + statement.length))
        this.#add(step);
    }
    for (const step of [...this.#starting.values()]) for (const hidden of this.#hiddenAfter(step)) this.#add(hidden);
    this.steps = [...this.#starting.values()].filter((step) => !isAmongData(step)).sort((a, b) => a.offset - b.offset);
    for (const step of this.steps)
      for (const target of this.executedBy(step))
        if (target !== step) this.executors.set(target, [...(this.executors.get(target) ?? []), step]);
  }

  #add(step: Step): void {
    this.#starting.set(step.offset, step);
    this.#ending.set(step.end, step);
  }

  /** Hexadecimal constants that code runs into are instructions, if they decode up to the next one. */
  #hiddenAfter(step: Step): Step[] {
    if (!step.decoded || step.branches === "always") return [];
    const hidden: Step[] = [];
    for (let offset = step.end; !this.#starting.has(offset); ) {
      const owner = this.#owners[offset];
      if (owner?.kind !== "data" || owner.reserved || owner.literal || owner.items[0]?.type !== "X") return [];
      const next = stepOf(owner, offset, this.module);
      if (!next.decoded) return [];
      hidden.push(next);
      offset = next.end;
    }
    return hidden;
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

  /** What an EX may run: its target; or, with an index, the instructions of one length from its label on. */
  executedBy(step: Step): Step[] {
    const aim = controlOf(step) === "execute" ? aimOf(step) : undefined;
    const target = imageOffset(aim);
    if (!aim || target === undefined) return [];
    const isIndexed = aim.registers.length > 0;
    const [label = target] = isIndexed ? this.labelled(aim.source?.symbols.slice(0, 1) ?? []) : [];
    const first = this.at(Math.max(label, target));
    if (!first?.decoded) return [];
    const table = [first];
    for (let next = this.at(first.end); isIndexed && next?.decoded; next = this.at(next.end)) {
      if (next.end - next.offset !== first.end - first.offset || next.statement.label !== "") break;
      table.push(next);
    }
    return table;
  }

  /** Whether all from `offset` up to the next data is for EX, so that no branch can be meant to go there. */
  leadsOnlyToData(offset: number): boolean {
    let step = this.at(offset);
    while (step && this.executors.has(step) && step.branches !== "always") step = this.at(step.end);
    return !step || isAmongData(step);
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

const isAmongData = ({ statement }: Step): boolean => statement.kind === "opaque" && statement.amongData;

/** The number in some bytes of the image. */
export const numberAt = (image: Uint8Array, offset: number, length: number): number =>
  image.subarray(offset, offset + length).reduce((value, byte) => value * 256 + byte, 0);

/** The offsets that the module's address constants point at. Their high bytes may hold flags. */
export function addressConstants({ image, relocations }: Module): number[] {
  return relocations
    .filter(({ external, sign }) => external === undefined && sign === 1)
    .map(({ offset, length }) => numberAt(image, offset + Math.max(0, length - 3), Math.min(length, 3)));
}
