/** What cannot be modelled: an external call that says all that it might touch, and that stops a run. */
import type { Arm, Block, Expr, Place, Stmt } from "../../wsl/ast.ts";
import { call, externalTest, number, service, variable } from "../../wsl/build.ts";
import { imageOffset, type Step } from "../code/step.ts";
import type { Context } from "./context.ts";
import { register, STORAGE } from "./operands.ts";

const LINKAGE_REGISTERS = [0, 1, 14, 15];
/** Instructions that use registers which they do not name. */
const IMPLIED: Readonly<Record<string, readonly number[]>> = { IPK: [2], CFC: [1, 2, 3], UPT: [0, 1, 2, 3, 4, 5] };
const IN_BRACKETS = /\((\w+)\)|\(\w*,(\w+)\)/g;
const REGISTER_NAME = /^(?:R|GR|REG|GPR)\d+$|REG$/;

/** The registers that an instruction has as operands, or that a macro's operands seem to name. */
function registersNamed({ statement, decoded }: Step, { module }: Context): number[] {
  if (decoded) {
    const named = decoded.instruction.operands.flatMap((slot) => {
      const value = decoded.operands[slot.name];
      if (typeof value === "object") return [value.base, value.index].filter((which) => which !== 0);
      // An even register may stand for its pair.
      return slot.kind === "register" && value !== undefined && value < 16 ? [value, value | 1] : [];
    });
    return decoded.instruction.control === "supervisor"
      ? [0, 1, 15]
      : [...named, ...(IMPLIED[decoded.instruction.mnemonic] ?? [])];
  }
  const bracketed = [...statement.operandText.toUpperCase().matchAll(IN_BRACKETS)].map(
    (match) => match[1] ?? match[2] ?? "",
  );
  const mentioned = statement.kind === "opaque" ? statement.mentions.filter((name) => REGISTER_NAME.test(name)) : [];
  return [...bracketed, ...mentioned].flatMap((word) => {
    const value = module.symbols.get(word)?.value;
    const which = value?.kind === "absolute" ? value.value : Number(word);
    return Number.isInteger(which) && which >= 0 && which < 16 ? which : [];
  });
}

/** The offsets in the image that its operands name. The name of a section is taken as a mere name. */
function placesNamed(step: Step, { module }: Context): number[] {
  if (step.statement.kind !== "opaque") return step.references.flatMap((reference) => imageOffset(reference) ?? []);
  const symbols = step.statement.mentions.filter((name) => !module.sections.some((section) => section.name === name));
  return symbols.flatMap((name) => {
    const value = module.symbols.get(name)?.value;
    return value?.kind === "location" && value.dsect === undefined ? value.offset : [];
  });
}

export function opaqueCall(step: Step, context: Context): Stmt {
  const { operation, operandText } = step.statement;
  const { spelling, code } = context;
  const named = [...new Set(registersNamed(step, context))];
  const data = [...new Set(placesNamed(step, context))].filter((offset) => !code.isCode(offset));
  const args: Expr[] = [number(step.line), spelling.quoted(operation), spelling.quoted(operandText)];
  const others = named.filter((which) => !LINKAGE_REGISTERS.includes(which));
  const results = [...LINKAGE_REGISTERS.map(register), variable("cc"), ...others.map(register), STORAGE] as Place[];
  return service("opaque", [...args, ...named.map(register), ...data.map(context.address)], results, [step.line]);
}

/** The call, and where control may go from it. */
export function opaque(step: Step, code: string, message: string, context: Context, mayBranch = true): Block {
  const origin = [step.line];
  context.notes.gap(code, step.line, message);
  const labels = mayBranch
    ? [...new Set(placesNamed(step, context))].filter((offset) => context.code.isCode(offset))
    : [];
  const arms = labels.map(
    (offset, index): Arm => ({
      test: externalTest("opaque_branch", number(step.line), number(index + 1)),
      body: context.targets.goTo(offset, origin),
    }),
  );
  // With nothing but data after it, it must be a way out of the module.
  const otherwise = context.code.leadsOnlyToData(step.end) ? [call("finish", origin)] : [];
  return [
    opaqueCall(step, context),
    ...(arms.length > 0 ? [{ kind: "if", arms, otherwise, origin } as const] : otherwise),
  ];
}
