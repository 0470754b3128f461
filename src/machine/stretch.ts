/** Turns a stretch of machine code into WSL for the emulator. The stretch runs on past branches that may fall through. */
import type { Block, Condition, Expr, Stmt } from "../wsl/ast.ts";
import { assign, call, external, ifThen, number, relation, segment, variable } from "../wsl/build.ts";
import type { ExternalFunction } from "../wsl/evaluator/environment.ts";
import { Abend, ToolFailure } from "../wsl/library/index.ts";
import {
  type Decoded,
  decode,
  instructionLength,
  isStorage,
  meaningOf,
  operandAddress,
  type Setting,
  STACK_VARIABLES,
} from "./instructions/index.ts";

const file = (prefix: string): string[] => Array.from({ length: 16 }, (_, index) => prefix + index);

/** The variables that last from one instruction to the next. `step` is the running instruction's place in its stretch. */
export const STATE: readonly string[] = [
  ...file("r"),
  ...file("h"),
  ...file("ar"),
  "cc",
  "program_mask",
  "amode",
  "destination",
  "step",
  ...STACK_VARIABLES,
];

/** The `destination` with which a stretch leaves when the instruction at `step` is no longer what was compiled. */
export const CHANGED = -1;

const LONGEST = 48;

/** An expression that calls a function of the host's, each time that it is evaluated, with the values of `args`. */
export type Hook = (run: ExternalFunction, ...args: Expr[]) => Expr;

/** Gives a meaning with the same effect. For the target of an EX, the address is the target's. */
export type Instrument = (meaning: Block, address: number, decoded: Decoded, hook: Hook) => Block;

export type Code = Readonly<{
  bytes: Uint8Array;
  amode: 24 | 31;
  service?: (svc: number) => Block | undefined;
  stops?: (address: number) => string | undefined;
  instrument?: ((meaning: Block, address: number, decoded: Decoded) => Block) | undefined;
}>;

/** One instruction. For EX, `modifier` is its register; the stretch then ends with the target in `destination`. */
export type Step = Readonly<{ address: number; length: number; conditional: boolean; modifier?: number }>;

export type Stretch = Readonly<{ body: Block; steps: readonly Step[] }>;

/** Throws if the first instruction cannot be run. A later one that cannot ends the stretch: it may never be reached. */
export function readStretch(code: Code, start: number, mayInclude: (address: number) => boolean): Stretch {
  const body: Stmt[] = [];
  const steps: Step[] = [];
  for (let address = start; ; ) {
    const read = readInstruction(code, code.bytes, address, address);
    if (read instanceof Error) {
      if (steps.length === 0) throw read;
      break;
    }
    const { decoded, meaning } = read;
    const { length, instruction, operands } = decoded;
    const conditional = instruction.control === "branch" && meaning.at(-1)?.kind === "if";
    const modifier = instruction.control === "execute" ? (operands.R1 as number) : undefined;
    body.push(assign(variable("step"), number(steps.length)), guard(code.bytes, address, length));
    body.push(...(code.instrument?.(meaning, address, decoded) ?? meaning));
    steps.push({ address, length, conditional, modifier });
    address += length;
    const isLast = modifier !== undefined || ["call", "abort"].includes(meaning.at(-1)?.kind ?? "");
    if (isLast || steps.length === LONGEST || !mayInclude(address)) break;
  }
  return { body, steps };
}

/** The register's byte goes into the target before it is decoded, and so may change which instruction it is. */
export function executedMeaning(code: Code, execute: Step, target: number, modifier: number): Block {
  const bytes = code.bytes.slice(target, target + instructionLength(code.bytes[target] ?? 0));
  bytes[1] = (bytes[1] as number) | modifier;
  const read = readInstruction(code, bytes, 0, target, { address: number(execute.address), length: execute.length });
  if (read instanceof Error) throw read;
  if (read.decoded.instruction.control === "execute")
    throw new Abend("S0C3", "the target of an execute instruction is another");
  return code.instrument?.(read.meaning, target, read.decoded) ?? read.meaning;
}

type Read = Readonly<{ decoded: Decoded; meaning: Block }>;

function readInstruction(
  code: Code,
  bytes: Uint8Array,
  offset: number,
  address: number,
  executedBy?: Setting["executedBy"],
): Read | Error {
  if (address % 2 === 1) return new Abend("S0C6", "an instruction's address is odd");
  const stop = code.stops?.(address);
  if (stop !== undefined) return new ToolFailure(stop);
  if (offset >= bytes.length) return new Abend("S0C4", "an instruction lies outside storage");
  const decoded = decode(bytes, offset);
  if (!decoded) return new Abend("S0C1", "the bytes are not an instruction");
  const { control, mnemonic } = decoded.instruction;
  if (control === "execute")
    return { decoded, meaning: [assign(variable("destination"), executeTarget(decoded, address, code.amode))] };
  const svc = control === "supervisor" ? (decoded.operands.I1 as number) : undefined;
  const setting = {
    amode: code.amode,
    address: number(address),
    checksProgramMask: true,
    tracksMode: true,
    executedBy,
  };
  const meaning = svc === undefined ? meaningOf(decoded, setting) : code.service?.(svc);
  return meaning
    ? { decoded, meaning }
    : new ToolFailure(`${svc === undefined ? mnemonic : `SVC ${svc}`} is not modelled`);
}

function executeTarget({ operands }: Decoded, address: number, amode: number): Expr {
  return external(
    `addr${amode}`,
    isStorage(operands.S2) ? operandAddress(operands.S2) : number(address + (operands.T2 as number)),
  );
}

/** Leaves the stretch if the instruction's bytes are no longer what they are now. */
function guard(bytes: Uint8Array, address: number, length: number): Stmt {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const differs = (at: number, size: number): Condition =>
    relation(
      external("int", segment(variable("a"), number(at), number(size))),
      "<>",
      number(size === 4 ? view.getInt32(at) : view.getInt16(at)),
    );
  const test: Condition =
    length === 6 ? { kind: "or", tests: [differs(address, 4), differs(address + 4, 2)] } : differs(address, length);
  return ifThen(test, [assign(variable("destination"), number(CHANGED)), call("dispatch")]);
}
