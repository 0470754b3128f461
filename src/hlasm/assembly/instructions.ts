/** Encodes a machine instruction by its row in the instruction table. */
import type { Instruction, OperandSlot } from "../../machine/instruction.ts";
import { encode, type StorageFields } from "../../machine/instructions/decode.ts";
import type { Location, Operand } from "../module.ts";
import { locate, register, resolveAddress, type Surroundings, unresolvedValue } from "./addresses.ts";
import type { Context, Scope } from "./context.ts";
import { evaluate, inRange, lengthOf, numberOf } from "./evaluate.ts";
import { Fault } from "./fault.ts";
import { Parser } from "./parser.ts";
import { type Address, leftmost, symbolsIn } from "./syntax.ts";
import { isAbsolute } from "./value.ts";

export type Encoded = Readonly<{ bytes: readonly number[]; operands: readonly Operand[] }>;

type Assembled = Readonly<{ field: number | StorageFields }> & Pick<Operand, "target" | "using" | "unresolved">;
type Slot<Kind> = OperandSlot & { kind: Kind };

export function parseOperands(parser: Parser): Address[] {
  const operands = parser.field(() => parser.optional(() => parser.address()));
  // A comma may stand for no operands at all, or end them so that a remark can follow.
  while (operands.length > 0 && !operands.at(-1)) operands.pop();
  const written = operands.filter((operand) => operand !== undefined);
  if (written.length < operands.length) throw new Fault("bad-syntax", "an operand is left out", 0);
  return written;
}

export function encodeInstruction(instruction: Instruction, scope: Scope, surroundings: Surroundings): Encoded {
  const slots = instruction.operands;
  const written = parseOperands(new Parser(scope.source.operands));
  const lacking = slots[written.length];
  if (lacking && !lacking.optional) throw wrongCount(instruction, written.length, scope.source.operands.length);

  const fields: Record<string, number | StorageFields> = {};
  const operands = written.map((address, index): Operand => {
    const slot = slots[index];
    if (!slot) throw wrongCount(instruction, written.length, address.at);
    const { field, target, using, unresolved } = assembleOperand(slot, address, scope, surroundings);
    fields[slot.name] = field;
    const symbols = symbolsIn(address.value).map((symbol) => symbol.name);
    const literal = leftmost(address.value).kind === "literal" || undefined;
    return { text: address.text, symbols, target, using, literal, unresolved };
  });
  return { bytes: encode(instruction, fields), operands };
}

function assembleOperand(slot: OperandSlot, address: Address, scope: Scope, surroundings: Surroundings): Assembled {
  const { context } = surroundings;
  if (slot.kind === "storage") return storage(slot, address, scope, surroundings);
  if (address.first || address.second)
    throw new Fault("bad-syntax", "this operand is not an address, and takes no registers", address.at);
  if (slot.kind === "relative") return relative(slot, address, scope, context);
  if (slot.kind === "register") return { field: register(address.value, scope, context, "a register", !!slot.high) };

  const value = evaluate(address.value, scope, context);
  if (value.unknown) return { field: 0, unresolved: unresolvedValue(value, address) };
  const what = slot.kind === "mask" ? "a mask" : "an immediate operand";
  const range = 2 ** slot.bits.width;
  // A signed field may be written as its bits, X'FFFF', and an unsigned one as a negative number.
  const least = slot.kind === "mask" ? 0 : -range / 2;
  return { field: inRange(numberOf(value, context, what, address.at), least, range - 1, what, address.at) };
}

function storage(slot: Slot<"storage">, address: Address, scope: Scope, surroundings: Surroundings): Assembled {
  const { context } = surroundings;
  const { first, second } = address;
  const twoParts = slot.index ?? slot.length;
  if (!twoParts && first && second) throw new Fault("bad-syntax", "this address takes no index or length", first.at);
  const explicitBase = twoParts ? second : (first ?? second);
  const { base, displacement, target, using, unresolved } = resolveAddress(
    address,
    explicitBase,
    !!slot.high,
    scope,
    surroundings,
  );
  const index = slot.index && first ? register(first, scope, context, "an index register", !!slot.indexHigh) : 0;
  // A field at an unknown place is of unknown length too, which is no further fault.
  const lost = unresolved && "symbol" in unresolved && !first;
  const length = slot.length && !lost ? lengthField(address, 2 ** slot.length.width, scope, context) : undefined;
  return { field: { base, index, displacement, length }, target, using, unresolved };
}

/** The length in parentheses, or else the length attribute. A length of 0, as in the target of EX, is encoded as 1. */
function lengthField(address: Address, most: number, scope: Scope, context: Context): number {
  const { first, value, valueText } = address;
  const length = first ? evaluate(first, scope, context) : lengthOf(value, scope, context);
  const what = first ? "a length" : `the length of ${valueText}`;
  const at = first?.at ?? address.at;
  return Math.max(1, inRange(numberOf(length, context, what, at), 0, most, what, at));
}

function relative(slot: Slot<"relative">, address: Address, scope: Scope, context: Context): Assembled {
  const value = context.settle(evaluate(address.value, scope, context));
  if (value.unknown) return { field: 0, unresolved: unresolvedValue(value, address) };
  const here = locate(context.settle(scope.here)) ?? { offset: 0 };
  // An absolute operand is the number of halfwords itself.
  const target: Location | undefined = isAbsolute(value) ? { offset: here.offset + 2 * value.offset } : locate(value);
  if (!target || target.dsect !== undefined)
    throw new Fault("unaddressable", `${address.text} is not an address in this module's sections`, address.at);
  const distance = target.offset - here.offset;
  if (distance % 2 !== 0) throw new Fault("odd-address", `${address.text} is at an odd address`, address.at);
  const reach = 2 ** slot.bits.width;
  return { field: inRange(distance, -reach, reach - 2, `the distance to ${address.text}`, address.at), target };
}

function wrongCount({ mnemonic, operands }: Instruction, count: number, at: number): Fault {
  const least = operands.filter((slot) => !slot.optional).length;
  const wanted = least === operands.length ? `${least}` : `${least} to ${operands.length}`;
  return new Fault(
    "operand-count",
    `${mnemonic} takes ${wanted} operand${wanted === "1" ? "" : "s"}, not ${count}`,
    at,
  );
}
