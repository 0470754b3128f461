/**
 * Code that changes code. A branch whose mask only ever takes two values becomes a flag. A length, an immediate, a
 * mask or a displacement that is stored into is read from storage when its instruction runs. Any other store into
 * an instruction cannot be modelled.
 */
import type { Bits, OperandSlot } from "../../machine/instruction.ts";
import { meaningOf } from "../../machine/instructions/index.ts";
import type { Term } from "../../wsl/ast.ts";
import { number, variable } from "../../wsl/build.ts";
import { compile } from "../../wsl/evaluator/compile.ts";
import { library } from "../../wsl/library/index.ts";
import { blockMentions } from "../blocks.ts";
import type { Code } from "./code.ts";
import { journeyOf } from "./pointers.ts";
import { controlOf, imageOffset, isJump, registerIn, type Step } from "./step.ts";

/** What an instruction does to a byte that holds a given value. */
export type Outcome = Readonly<{ byte: number; cc?: number }>;

export type Switch = Readonly<{
  branch: Step;
  /** The two values of the branch's second byte. */
  idle: number;
  taken: number;
  /** Each instruction that uses the byte, with what it does when the branch is idle and when it is taken. */
  users: ReadonlyMap<Step, readonly [Outcome, Outcome]>;
}>;

export type Patches = Readonly<{
  switches: readonly Switch[];
  /** The offsets of the bytes of each instruction that must be read when it runs. */
  modified: ReadonlyMap<Step, ReadonlySet<number>>;
  /** The stores that cannot be modelled, each with the instruction that it would change. */
  refused: ReadonlyMap<Step, Step>;
}>;

type Touch = Readonly<{ by: Step; written: boolean; alone: boolean }>;

const MASK_BITS = 0xf0;

/** The parts of an operand that may be given as expressions. */
export function variableParts(slot: OperandSlot, step: Step): Bits[] {
  const control = controlOf(step);
  if (slot.kind === "mask" || (slot.kind === "immediate" && control !== "supervisor")) return [slot.bits];
  if (slot.kind !== "storage" || control) return [];
  return [...(slot.length ? [slot.length] : []), ...(slot.high ? [] : [slot.displacement])];
}

/** The bits of the byte at `offset` that may vary. */
export function variableBits(step: Step, offset: number): number {
  const first = (offset - step.offset) * 8;
  let bits = 0;
  for (const { start, width } of step.decoded?.instruction.operands.flatMap((slot) => variableParts(slot, step)) ?? [])
    for (let bit = Math.max(start, first); bit < Math.min(start + width, first + 8); bit++)
      bits |= 0x80 >> (bit - first);
  return bits;
}

export function patchesOf(code: Code): Patches {
  const touches = new Map<number, Touch[]>();
  const refused = new Map<Step, Step>();
  for (const step of code.steps) {
    const varies = code.executors.get(step)?.some((executor) => registerIn(executor, "R1") !== 0) ?? false;
    for (const reference of step.references) {
      const start = imageOffset(reference);
      if (start === undefined) continue;
      const { written, length, registers, source } = reference;
      if (length === 0 && code.holding(start)) refuseStoresThrough(step, start, code, refused);
      // In `TABLE-1(R3)` it is the label, and not the byte before it, that says what is stored into.
      if (registers.length > 0 && source?.symbols[0] && code.labelled(source.symbols.slice(0, 1)).length === 0)
        continue;
      const alone = length === 1 && registers.length === 0 && !varies;
      for (let offset = start; offset < start + length; offset++) {
        const victim = code.holding(offset);
        if (!victim) continue;
        touches.set(offset, [...(touches.get(offset) ?? []), { by: step, written, alone }]);
        if (written && (registers.length > 0 || variableBits(victim, offset) === 0)) refused.set(step, victim);
      }
    }
  }
  const switches: Switch[] = [];
  const modified = new Map<Step, Set<number>>();
  for (const [offset, all] of touches) {
    const victim = code.holding(offset) as Step;
    const users = all.filter((touch) => !refused.has(touch.by));
    if (!users.some((touch) => touch.written)) continue;
    const found = asSwitch(victim, offset, users, code);
    if (found) switches.push(found);
    else modified.set(victim, (modified.get(victim) ?? new Set()).add(offset));
  }
  const isPatched = ({ users }: Switch): boolean => [...users.keys()].some((user) => modified.has(user));
  for (const { branch } of switches.filter(isPatched))
    modified.set(branch, (modified.get(branch) ?? new Set()).add(branch.offset + 1));
  return { switches: switches.filter((found) => !modified.has(found.branch)), modified, refused };
}

/** `maker` points a register at an instruction, at `start`. */
function refuseStoresThrough(maker: Step, start: number, code: Code, refused: Map<Step, Step>): void {
  if (controlOf(maker)) return;
  for (const { step, reference } of journeyOf(maker, code).accesses) {
    const victim = reference.written ? code.holding(start + reference.displacement) : undefined;
    if (victim) refused.set(step, victim);
  }
}

function asSwitch(branch: Step, offset: number, touches: readonly Touch[], code: Code): Switch | undefined {
  const isMask =
    offset === branch.offset + 1 && controlOf(branch) === "branch" && variableBits(branch, offset) === MASK_BITS;
  if (!isMask || (branch.branches !== "never" && !isJump(branch))) return undefined;
  const first = code.module.image[offset] as number;
  const [idle, taken] = [first & ~MASK_BITS, first | MASK_BITS];
  const users = new Map<Step, readonly [Outcome, Outcome]>();
  for (const { by, alone } of touches) {
    const [ifIdle, ifTaken] = [idle, taken].map((byte) => (alone ? outcomeOf(by, byte, code) : undefined));
    if (!ifIdle || !ifTaken || [ifIdle, ifTaken].some(({ byte }) => byte !== idle && byte !== taken)) return undefined;
    users.set(by, [ifIdle, ifTaken]);
  }
  return first === idle || first === taken ? { branch, idle, taken, users } : undefined;
}

/** Runs the meaning of an instruction whose only input is one byte of storage. Any other gives nothing. */
function outcomeOf(step: Step, byte: number, code: Code): Outcome | undefined {
  const { decoded, references } = step;
  const slot = references[0]?.slot.name ?? "";
  const fields = decoded?.operands[slot];
  if (!decoded || references.length !== 1 || typeof fields !== "object") return undefined;
  const operands = { ...decoded.operands, [slot]: { ...fields, place: () => variable("byte") } };
  const meaning = meaningOf({ ...decoded, operands }, { amode: code.module.amode, address: number(0) }) ?? [];
  const isOtherInput = (term: Term): boolean => term.kind === "variable" && term.name !== "byte" && term.name !== "cc";
  if (meaning.length === 0 || blockMentions(meaning, isOtherInput) || blockMentions(meaning, mayTrap)) return undefined;
  const storage = { bytes: new Uint8Array(0), amode: code.module.amode, encode: (text: string) => text };
  const values = compile(meaning, { storage })(new Map([["byte", String.fromCharCode(byte)]]));
  const after = String(values.get("byte")).charCodeAt(0);
  return step.assigns.has("cc") ? { byte: after, cc: Number(values.get("cc")) } : { byte: after };
}

const mayTrap = (term: Term): boolean => term.kind === "external" && library.get(term.name)?.traps !== undefined;
