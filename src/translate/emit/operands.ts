/** Says an instruction's operands in WSL: records, literals, missing symbols, and fields that the program changes. */
import type { Operand } from "../../hlasm/module.ts";
import type { Bits, OperandSlot } from "../../machine/instruction.ts";
import { arithmetic, sum } from "../../machine/instructions/fold.ts";
import type { Decoded, Field, Operands, StorageFields, StorageOperand } from "../../machine/instructions/index.ts";
import type { Condition, Expr } from "../../wsl/ast.ts";
import { element, external, field, number, relation, segment, variable } from "../../wsl/build.ts";
import { variableBits, variableParts } from "../code/patches.ts";
import { imageOffset, type Reference, type Step } from "../code/step.ts";
import { recordName } from "../layout/fields.ts";
import type { Context } from "./context.ts";

export const STORAGE = variable("a");
export const register = (which: number): Expr => variable(`r${which}`);

const undefinedIn = ({ unresolved }: Operand) => (unresolved && "symbol" in unresolved ? unresolved : undefined);

/** Whether an operand that decides the very shape of the meaning, such as a register, is not known. */
export function hasUnknownShape({ decoded, written }: Step): boolean {
  return (decoded?.instruction.operands ?? []).some(
    (slot) => (slot.kind === "register" || slot.kind === "mask") && written.get(slot.name)?.unresolved,
  );
}

function missing(symbol: string, step: Step, { notes, spelling }: Context): Expr {
  const name = symbol.replace(/^L'/, "");
  notes.gapOnce("missing-symbol", step.line, `${name} is not defined; a run that needs its value stops there`);
  return external("missing", spelling.quoted(symbol));
}

/** `varies` says that EX changes the instruction. */
export function operandsOf(step: Step, decoded: Decoded, varies: boolean, context: Context): Operands {
  const operands: Record<string, Field | StorageOperand> = { ...decoded.operands };
  for (const slot of decoded.instruction.operands) {
    const value = decoded.operands[slot.name];
    const source = step.written.get(slot.name);
    const unknown = source && undefinedIn(source);
    const reference = step.references.find((each) => each.slot === slot);
    if (typeof value === "object" && reference)
      operands[slot.name] = storageOperand(step, reference, value, varies, context);
    else if (unknown) operands[slot.name] = sum([missing(unknown.symbol, step, context), number(unknown.addend)]);
    else if ((slot.kind === "mask" || slot.kind === "immediate") && isPatched(step, slot, slot.bits, context))
      operands[slot.name] = bitsOf(step, slot.bits, context, slot.kind === "immediate" && slot.signed);
  }
  return operands;
}

function isPatched(step: Step, slot: OperandSlot, bits: Bits | undefined, { patches }: Context): bits is Bits {
  const modified = patches.modified.get(step);
  if (!bits || !modified || !variableParts(slot, step).includes(bits)) return false;
  const [first, last] = [bits.start >> 3, (bits.start + bits.width - 1) >> 3];
  return [...modified].some((offset) => offset >= step.offset + first && offset <= step.offset + last);
}

/** A field of the instruction, read from storage. */
function bitsOf(step: Step, { start, width }: Bits, context: Context, signed = false): Expr {
  const [first, end] = [start >> 3, (start + width + 7) >> 3];
  const bytes = segment(STORAGE, context.address(step.offset + first), number(end - first));
  const shifted = arithmetic("DIV", external(signed ? "int" : "uint", bytes), number(2 ** (8 * end - start - width)));
  return start % 8 === 0 ? shifted : arithmetic("MOD", shifted, number(2 ** width));
}

/** Tests that a store has changed a register number which shares a byte with what it was meant to change. */
export function damageTo(step: Step, context: Context): Condition[] {
  return [...(context.patches.modified.get(step) ?? [])].flatMap((offset) => {
    const bits = variableBits(step, offset);
    if (bits === 0xff) return [];
    const byte = context.module.image[offset] as number;
    const [start, first] = bits === 0xf0 ? [4, byte & 15] : [0, byte >> 4];
    return [
      relation(bitsOf(step, { start: 8 * (offset - step.offset) + start, width: 4 }, context), "<>", number(first)),
    ];
  });
}

function storageOperand(
  step: Step,
  reference: Reference,
  fields: StorageFields,
  varies: boolean,
  context: Context,
): StorageOperand {
  const { slot, source, target } = reference;
  if (slot.kind !== "storage") return fields;
  const operand: StorageOperand = isPatched(step, slot, slot.length, context)
    ? { ...fields, length: sum([bitsOf(step, slot.length, context), number(1)]) }
    : fields;
  const isModified = varies || context.patches.modified.has(step);
  const inlined = context.literals.placeOf(reference, step.line, isModified);
  if (isPatched(step, slot, slot.displacement, context))
    return { ...operand, displacement: bitsOf(step, slot.displacement, context) };

  const registers = reference.registers.map(register);
  const holder = context.code.statementAt(imageOffset(reference) ?? -1);
  if (holder?.kind === "data" && holder.unresolved && !reference.asAddress && !reference.written) {
    const value = missing(holder.unresolved, step, context);
    return { ...operand, place: (_, length) => external("bytes", value, length) };
  }
  const unknown = source && undefinedIn(source);
  if (unknown) {
    const isImplied = slot.length && !target && !source.text.includes("(");
    const length = isImplied ? { length: missing(`L'${unknown.symbol}`, step, context) } : {};
    const address = sum([...registers, missing(unknown.symbol, step, context), number(unknown.addend)]);
    return { ...operand, ...length, address };
  }
  if (!target) return operand;

  if (target.dsect === undefined) {
    if (!source?.unresolved) return { ...operand, place: inlined };
    context.notes.gapOnce(
      "no-using",
      step.line,
      "no USING covers this operand; here and later, labels stand for their own addresses",
    );
    return { ...operand, address: sum([context.address(target.offset), ...registers]), place: inlined };
  }
  const start = recordStart(step, reference, target.dsect, context);
  const record = field(element(STORAGE, start), recordName(target.dsect, context.names));
  return {
    ...operand,
    ...(source?.unresolved && { address: sum([start, ...registers, number(target.offset)]) }),
    place: (offset, length) =>
      target.offset < 0 ? undefined : segment(record, sum([...registers, number(target.offset + offset + 1)]), length),
  };
}

function recordStart(step: Step, { source }: Reference, dsect: string, context: Context): Expr {
  const using = source?.using;
  if (using) return sum([...(using.register === 0 ? [] : [register(using.register)]), number(-using.base.offset)]);
  context.notes.gapOnce("no-using", step.line, `no USING says where ${dsect} lies; a run that needs it stops there`);
  return external("missing", context.spelling.quoted(dsect));
}
