/** One instruction of a module, with what its meaning in the table shows it to do. */
import type { Location, Module, Operand, Statement } from "../../hlasm/module.ts";
import type { OperandSlot } from "../../machine/instruction.ts";
import {
  type Decoded,
  decode,
  findInstruction,
  isStorage,
  meaningOf,
  type Operands,
  type StorageFields,
} from "../../machine/instructions/index.ts";
import type { Block, Expr, Term } from "../../wsl/ast.ts";
import { number, variable } from "../../wsl/build.ts";
import { sameTerm, someTerm } from "../../wsl/terms.ts";
import { assignedIn, blockMentions, transfers } from "../blocks.ts";

export type Located = Extract<Statement, { kind: "instruction" | "data" | "opaque" }>;

/** An operand that stands for an address. */
export type Reference = Readonly<{
  slot: OperandSlot;
  source?: Operand;
  target?: Location;
  /** The registers that are added to the target; or, with no target, all those of the address. */
  registers: readonly number[];
  displacement: number;
  /** How many bytes from the address the instruction reads or writes; 0 if it names none. */
  length: number;
  /** Whether it means all of those bytes. */
  exact: boolean;
  written: boolean;
  /** Whether the address itself is used, as by LA or a branch. */
  asAddress: boolean;
}>;

export type Step = Readonly<{
  statement: Located;
  line: number;
  offset: number;
  end: number;
  /** Absent for an opaque statement. */
  decoded?: Decoded;
  /** The operands as written, by the names of their slots. */
  written: ReadonlyMap<string, Operand>;
  references: readonly Reference[];
  /** The variables that it assigns. */
  assigns: ReadonlySet<string>;
  /** Whether it adds something to its first register. */
  adds: boolean;
  branches: "never" | "maybe" | "always";
}>;

function operandsAsWritten(statement: Located, { instruction }: Decoded): Map<string, Operand> {
  if (statement.kind !== "instruction") return new Map();
  const { operands } = statement;
  // An extended mnemonic leaves out the mask. Where OPSYN hides which one it was, the mask is the slot that is spare.
  const slots =
    findInstruction(statement.operation)?.operands ??
    instruction.operands.filter((slot) => slot.kind !== "mask" || operands.length === instruction.operands.length);
  return new Map(slots.flatMap((slot, index) => (operands[index] ? [[slot.name, operands[index]] as const] : [])));
}

const DOES_NOTHING_KNOWN = {
  written: new Map<string, Operand>(),
  references: [],
  assigns: new Set<string>(),
  adds: false,
  branches: "never",
} as const;

/** The longest operand that has no length in the instruction and is not a table: sixteen registers. */
const MOST_FOR_A_WORD = 64;

export function stepOf(statement: Located, offset: number, module: Module): Step {
  const { line } = statement;
  const decoded = statement.kind === "opaque" ? undefined : decode(module.image, offset);
  if (!decoded) {
    return { statement, line, offset, end: offset + statement.length, ...DOES_NOTHING_KNOWN };
  }
  const written = operandsAsWritten(statement, decoded);
  aimFromEntry(written, decoded, offset, module);
  const { meaning, lengths } = probe(decoded, written, module);
  const assigns = assignedIn(meaning);
  const references = decoded.instruction.operands.flatMap((slot): Reference[] => {
    const fields = decoded.operands[slot.name];
    if (fields === undefined || (slot.kind !== "storage" && slot.kind !== "relative")) return [];
    const source = written.get(slot.name);
    const length = lengths.get(slot.name) ?? 0;
    const isWritten = assigns.has(placeMark(slot.name));
    const address =
      typeof fields === "number"
        ? { target: source?.unresolved ? undefined : { offset: offset + fields }, registers: [], displacement: 0 }
        : {
            target: source?.target,
            registers: addedRegisters(fields, source),
            displacement: fields.displacement,
          };
    const hasOwnLength = typeof fields !== "number" && fields.length !== undefined;
    // Without a length of its own, an operand that is only read may be given more room than it needs.
    const exact = isWritten || hasOwnLength || (length <= MOST_FOR_A_WORD && !sharesLength(decoded));
    const isMark = (term: Term): boolean => term.kind === "variable" && term.name === addressMark(slot.name);
    const asAddress = length === 0 || blockMentions(meaning, isMark);
    return [{ slot, source, ...address, length, exact, written: isWritten, asAddress }];
  });
  const end = offset + decoded.length;
  const first = variable(`r${decoded.operands.R1}`);
  const isSum = (term: Term): boolean =>
    term.kind === "operation" && term.operator === "+" && someTerm(term, (part) => sameTerm(part, first));
  const adds = blockMentions(meaning, isSum);
  return { statement, line, offset, end, decoded, written, references, assigns, adds, branches: transfers(meaning) };
}

function addedRegisters({ base, index }: StorageFields, source: Operand | undefined): number[] {
  const registers = [base, index].filter((register) => register !== 0);
  return source?.using?.register ? registers.slice(1) : registers;
}

const ENTRY_REGISTER = 15;

/** A module's first instruction is often `B 24(,15)`, which relies on R15 just as a USING would. */
function aimFromEntry(written: Map<string, Operand>, decoded: Decoded, offset: number, module: Module): void {
  const [fields, source] = [decoded.operands.S2, written.get("S2")];
  if (!decoded.instruction.control || typeof fields !== "object" || !source || source.target || source.unresolved)
    return;
  const isEntryAlone = fields.base + fields.index === ENTRY_REGISTER && fields.base * fields.index === 0;
  if (!isEntryAlone || !module.entries.some((entry) => entry.offset === offset)) return;
  const using = { register: ENTRY_REGISTER, base: { offset } };
  written.set("S2", { ...source, target: { offset: offset + fields.displacement }, using });
}

const sharesLength = ({ operands }: Decoded): boolean =>
  Object.values(operands).some((operand) => typeof operand !== "number" && operand.length !== undefined);

const addressMark = (slot: string): string => `address of ${slot}`;
const placeMark = (slot: string): string => `bytes of ${slot}`;

/** The meaning, with marks in place of its storage operands, and how far from each operand it reaches. */
function probe(
  decoded: Decoded,
  written: Step["written"],
  module: Module,
): { meaning: Block; lengths: Map<string, number> } {
  const lengths = new Map<string, number>();
  const operands: Record<string, Operands[string]> = { ...decoded.operands };
  for (const [slot, operand] of Object.entries(operands)) {
    if (!isStorage(operand)) continue;
    const place = (offset: number, length: Expr): Expr | undefined => {
      if (length.kind !== "number") return undefined;
      lengths.set(slot, Math.max(lengths.get(slot) ?? 0, offset + Number(length.value)));
      return variable(placeMark(slot));
    };
    // An address that is a plain number may be a count, which says how long another operand is.
    const { target, unresolved } = written.get(slot) ?? {};
    const isNumber = operand.base === 0 && operand.index === 0 && !target && !unresolved;
    operands[slot] = isNumber ? { ...operand, place } : { ...operand, address: variable(addressMark(slot)), place };
  }
  const setting = { amode: module.amode, address: number(0) };
  return { meaning: meaningOf({ instruction: decoded.instruction, operands }, setting) ?? [], lengths };
}

export const controlOf = (step: Step) => step.decoded?.instruction.control;

/** The operand that says where a branch goes, or what EX runs. A branch to a register has none. */
export const aimOf = (step: Step): Reference | undefined => (controlOf(step) ? step.references.at(-1) : undefined);

/** The offset that a reference names, if that is in the image. */
export const imageOffset = (reference: Reference | undefined): number | undefined =>
  reference?.target && reference.target.dsect === undefined ? reference.target.offset : undefined;

export function registerIn(step: Step, slot: string): number | undefined {
  const field = step.decoded?.operands[slot];
  return typeof field === "number" ? field : undefined;
}

/** Whether it goes elsewhere for good: it always branches, and leaves no return address. */
export const isJump = (step: Step): boolean => step.branches === "always" && controlOf(step) === "branch";
