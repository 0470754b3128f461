/** What the names in a row's meaning stand for, in one instruction. docs/instructions.md lists them. */
import type { Assign, Expr, Origin } from "../../wsl/ast.ts";
import { number, operation, segment, variable } from "../../wsl/build.ts";
import { someTerm } from "../../wsl/terms.ts";
import { libraryCall, sum } from "./fold.ts";
import { asExpr, type Field, isStorage, type Operation, operandAddress } from "./operands.ts";

export type Setting = Readonly<{
  amode: 24 | 31;
  /** The address of the instruction itself. */
  address: Expr;
  origin?: Origin;
  /** Whether an overflow consults `program_mask`. Without this the mask is taken to be 0. */
  checksProgramMask?: boolean;
  /** Whether a change of addressing mode is assigned to `amode`. Without this the mode is taken not to change. */
  tracksMode?: boolean;
  /** The address to link, in place of that of the next instruction. */
  link?: Expr;
  /** The EX that runs this instruction, which is then what a link refers to. */
  executedBy?: Readonly<{ address: Expr; length: number }>;
  /** How to spell an immediate operand that is used as a byte. */
  byteLiteral?: Expr;
}>;

const STORAGE = variable("a");
const OPERAND_NAME = /^(AR|[RHGPNAISLMC])(\d)(_next|_odd)?$/;
const REGISTER_FILES = { R: "r", H: "h", AR: "ar" } as const;
/** Rows use t1 to t5 themselves, and t6 is for putting simultaneous assignments in order. */
const FIRST_SAVED = 7;

const matches = new Map<string, readonly string[] | null>();

/** The few names that rows use are matched once each. */
function operandName(name: string): readonly string[] | null {
  let match = matches.get(name);
  if (match === undefined) {
    match = OPERAND_NAME.exec(name);
    matches.set(name, match);
  }
  return match;
}

export class Bindings {
  /** The variables that the meaning has assigned so far. */
  readonly assigned = new Set<string>();
  /** Operands that were read after a register in them had been assigned. They must be saved beforehand. */
  readonly stale = new Map<string, Expr>();
  /** Whether an odd register was named where an even and odd pair is needed. */
  oddPair = false;
  private readonly operation: Operation;
  private readonly setting: Setting;
  private readonly saved = new Map<string, Expr>();
  /** The assignments that save operands, which must come first. */
  readonly saves: Assign[] = [];

  constructor(operation: Operation, setting: Setting, toSave?: ReadonlyMap<string, Expr>) {
    this.operation = operation;
    this.setting = setting;
    for (const [name, value] of toSave ?? []) {
      const target = variable(`t${FIRST_SAVED + this.saves.length}`);
      this.saves.push({ target, value });
      this.saved.set(name, target);
    }
  }

  /** Gives nothing for a name that stands for itself, such as `cc`. */
  lookup(name: string): Expr | undefined {
    const match = operandName(name);
    if (!match) return this.settingValue(name);
    const [, letter = "", digit = "", suffix] = match;
    const register = (file: string, which = suffix) => variable(file + this.registerNumber(digit, which));
    switch (letter) {
      case "R":
      case "H":
      case "AR":
        return register(REGISTER_FILES[letter]);
      case "G":
        return { kind: "external", name: "pair", args: [register("h"), register("r")] };
      case "P":
        return { kind: "external", name: "pair", args: [register("r"), register("r", "_next")] };
      case "N":
        return number(this.registerNumber(digit, suffix));
      case "A":
        return this.atEntry(name, this.address(digit));
      case "L":
        return this.length(digit);
      case "S":
        return this.storage(digit, 0, this.length(digit));
      case "C":
        return this.setting.byteLiteral ?? libraryCall("bytes", [this.field(`I${digit}`), number(1)]);
      default:
        return this.field(name);
    }
  }

  /** The bytes at a constant offset from an operand's address. */
  storage(digit: string, offset: number, length: Expr): Expr {
    const address = this.atEntry(`A${digit}`, this.address(digit));
    const operand = this.operation.operands[`S${digit}`];
    const own = isStorage(operand) && !this.saved.has(`A${digit}`) ? operand.place?.(offset, length) : undefined;
    return own ?? segment(STORAGE, offset === 0 ? address : sum([address, number(offset)]), length);
  }

  /** An address, cut to the addressing mode. One made from `ADDRESS_OF` alone needs no cutting. */
  masked(address: Expr): Expr {
    const isFixed = (term: Expr) => term.kind === "number" || (term.kind === "builtin" && term.name === "ADDRESS_OF");
    const inImage =
      address.kind === "operation" && address.operator === "+"
        ? address.args.every(isFixed)
        : address.kind === "builtin" && isFixed(address);
    return inImage ? address : libraryCall(`addr${this.setting.amode}`, [address]);
  }

  private settingValue(name: string): Expr | undefined {
    const { amode, checksProgramMask, tracksMode, executedBy, address, link } = this.setting;
    const length = executedBy?.length ?? this.operation.instruction.template.length;
    switch (name) {
      case "AMODE":
        return number(amode);
      case "CHECKS_MASK":
        return number(checksProgramMask ? 1 : 0);
      case "TRACKS_MODE":
        return number(tracksMode ? 1 : 0);
      case "NEXT":
        return link ?? sum([executedBy?.address ?? address, number(length)]);
      case "LINK_BYTE":
        return operation(
          "+",
          number(32 * length),
          operation("*", number(16), variable("cc")),
          variable("program_mask"),
        );
      default:
        return undefined;
    }
  }

  private registerNumber(digit: string, suffix: string | undefined): number {
    const register = this.operation.operands[`R${digit}`] as number;
    if (suffix === "_next" && register % 2 === 1) this.oddPair = true;
    return suffix ? register | 1 : register;
  }

  private address(digit: string): Expr {
    const { operands } = this.operation;
    const operand = operands[`S${digit}`] ?? operands[`T${digit}`];
    if (operand === undefined) return variable(`r${this.registerNumber(digit, undefined)}`);
    if (isStorage(operand)) return operandAddress(operand);
    return typeof operand === "number" ? sum([this.setting.address, number(operand)]) : operand;
  }

  /** An operand with no length of its own has that of the first. */
  private length(digit: string): Expr {
    const operand = this.operation.operands[`S${digit}`];
    if (isStorage(operand) && operand.length !== undefined) return this.atEntry(`L${digit}`, asExpr(operand.length));
    if (digit === "1") throw new Error(`${this.operation.instruction.mnemonic} has no length`);
    return this.length("1");
  }

  private field(name: string): Expr {
    return this.atEntry(name, asExpr(this.operation.operands[name] as Field));
  }

  /** The machine works operands out before it changes anything. */
  private atEntry(name: string, value: Expr): Expr {
    if (this.assigned.size > 0 && someTerm(value, (term) => term.kind === "variable" && this.assigned.has(term.name)))
      this.stale.set(name, value);
    return this.saved.get(name) ?? value;
  }
}
