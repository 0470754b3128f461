/** The raw WSL of one instruction. */
import { arithmetic, sum } from "../../machine/instructions/fold.ts";
import {
  type Decoded,
  executed,
  isStorage,
  meaningOf,
  type Operands,
  type Setting,
} from "../../machine/instructions/index.ts";
import { serviceMeaning } from "../../machine/system/services.ts";
import type { Block, Expr, Origin } from "../../wsl/ast.ts";
import { assign, choice, ifThen, number, relation, service, string, variable } from "../../wsl/build.ts";
import { mapAllTerms, rewriteStatements } from "../../wsl/statements.ts";
import { rewriteTerm, type TermMapper } from "../../wsl/terms.ts";
import { abort, calls } from "../blocks.ts";
import type { Outcome, Switch } from "../code/patches.ts";
import { aimOf, controlOf, imageOffset, registerIn, type Step } from "../code/step.ts";
import { byIndex, withTargets } from "./branches.ts";
import type { Context } from "./context.ts";
import { withPureTwins } from "./literals.ts";
import { opaque, opaqueCall } from "./opaque.ts";
import { damageTo, hasUnknownShape, operandsOf, register } from "./operands.ts";

const ALWAYS = 15;

export const translateStep = (step: Step, context: Context): Block => run(step, step, context);

/** `runner` is `step` itself, or the EX that runs it. */
function run(step: Step, runner: Step, context: Context): Block {
  const { statement, decoded } = step;
  const refuse = (code: string, message: string, mayBranch = false): Block =>
    opaque(runner, code, message, context, mayBranch);
  if (!decoded)
    return refuse("opaque-statement", statement.kind === "opaque" ? statement.reason : "not an instruction", true);
  if (hasUnknownShape(step))
    return refuse("missing-symbol", `a register or mask of this ${statement.operation} is not defined`, true);
  const victim = context.patches.refused.get(step);
  if (victim)
    return refuse(
      "store-into-code",
      `this changes the instruction at line ${victim.line} in a way that is not modelled`,
    );

  const byte = runner === step ? undefined : modifier(runner);
  if (controlOf(step) === "supervisor") {
    const svc = registerIn(step, "I1") ?? 0;
    // It shares its SVC with WTO, but its list begins with the place for a reply.
    if (statement.macro === "WTOR") return refuse("unknown-service", "WTOR is not modelled");
    const meaning = byte || step.written.get("I1")?.unresolved ? undefined : serviceMeaning(svc);
    const which = byte ? "an SVC whose number is given by EX" : `SVC ${statement.operandText}`;
    return meaning ? withOrigin(meaning, [runner.line]) : refuse("unknown-service", `${which} is not modelled`);
  }
  if (controlOf(step) === "execute")
    return (
      execute(step, context) ?? refuse("unknown-execute", "which instruction this runs is not known before the run")
    );
  const meaning = modelled(step, decoded, runner, byte, context);
  return (
    meaning ??
    refuse(
      "opaque-instruction",
      `${decoded.instruction.mnemonic} is not modelled`,
      step.decoded?.instruction.control !== undefined,
    )
  );
}

function execute(step: Step, context: Context): Block | undefined {
  const origin = [step.line];
  const targets = context.code.executedBy(step);
  const inline = (target: Step): Block =>
    controlOf(target) === "execute"
      ? [service("program_check", [string("S0C3")], [], origin), abort(origin)]
      : run(target, step, context);
  const [first] = targets;
  const [index] = aimOf(step)?.registers ?? [];
  if (!first || index === undefined) return first && inline(first);
  const stop = service(
    "branch_out",
    [sum([context.address(imageOffset(aimOf(step)) ?? 0), register(index)])],
    [],
    origin,
  );
  return byIndex(step, index, new Map(targets.map((target) => [target.offset, inline(target)])), stop, context);
}

/** What an EX ORs into the second byte of its target. */
function modifier(runner: Step): Expr | undefined {
  const which = registerIn(runner, "R1");
  return which ? arithmetic("MOD", register(which), number(256)) : undefined;
}

function modelled(
  step: Step,
  decoded: Decoded,
  runner: Step,
  byte: Expr | undefined,
  context: Context,
): Block | undefined {
  const origin = [...new Set([runner.line, step.line])].sort((a, b) => a - b);
  const [using, flag] = context.flags.get(step) ?? [];
  const outcomes = using?.users.get(step);
  if (using && flag && outcomes) return onFlag(outcomes, using, flag, origin);

  const { instruction } = decoded;
  if (!instruction.meaning || (byte && (flag || context.patches.modified.has(step)))) return undefined;
  const changed = byte ? executed(decoded, byte) : decoded;
  if (!changed) return undefined;
  const spelled = operandsOf(step, decoded, byte !== undefined, context);
  const operands = byte ? merged(spelled, changed.operands, decoded) : flag ? { ...spelled, M1: ALWAYS } : spelled;
  const immediate = step.written.get("I2");
  const value = operands.I2;
  const setting: Setting = {
    amode: context.module.amode,
    address: context.address(step.offset),
    origin,
    checksProgramMask: context.checksProgramMask,
    ...(runner !== step && {
      executedBy: { address: context.address(runner.offset), length: runner.end - runner.offset },
    }),
    ...(immediate && typeof value === "number" && { byteLiteral: context.spelling.immediateByte(value, immediate) }),
  };
  if (instruction.assumption)
    context.notes.assume(instruction.assumption.code, step.line, instruction.assumption.message);

  let block = meaningOf({ instruction, operands }, setting) ?? [];
  if (immediate?.symbols.length) block = rewritten(block, (term) => context.spelling.withNamedMask(term, immediate));
  if (step.references.some((reference) => reference.source?.literal))
    block = rewritten(block, (term) => context.literals.asNumber(term));
  block = withPureTwins(block);
  // EX may change the registers of a branch as well as its mask, so only `dispatch` can say where it goes.
  if (calls(block) && !byte) block = withTargets(block, step, runner, context);
  if (flag && block.length > 0) block = [ifThen(relation(variable(flag), "=", number(1)), block, [], origin)];
  const guards = damageTo(step, context).map((test) =>
    ifThen(test, [opaqueCall(step, context), abort(origin)], [], origin),
  );
  return [...guards, ...block];
}

/** The operands as spelled, with those fields that EX changes. */
function merged(spelled: Operands, changed: Operands, { operands }: Decoded): Operands {
  const entries = Object.entries(spelled).map(([name, operand]) => {
    const other = changed[name];
    if (!isStorage(operand) || !isStorage(other)) return [name, other === operands[name] ? operand : other];
    // A place that was made for one index register does not serve for another.
    return [name, typeof other.index === "number" ? { ...operand, length: other.length } : other];
  });
  return Object.fromEntries(entries);
}

/** An instruction that tests or sets the mask of a self-modified branch, said of the branch's flag. */
function onFlag(
  [ifIdle, ifTaken]: readonly [Outcome, Outcome],
  { taken }: Switch,
  name: string,
  origin: Origin,
): Block {
  const flag = variable(name);
  const either = (idle: number, set: number): Expr =>
    idle === set ? number(set) : choice(relation(flag, "=", number(1)), number(set), number(idle));
  const [fromIdle, fromTaken] = [Number(ifIdle.byte === taken), Number(ifTaken.byte === taken)];
  return [
    ...(ifIdle.cc === undefined ? [] : [assign(variable("cc"), either(ifIdle.cc, ifTaken.cc ?? 0), origin)]),
    ...(fromIdle === 0 && fromTaken === 1 ? [] : [assign(flag, either(fromIdle, fromTaken), origin)]),
  ];
}

const withOrigin = (block: Block, origin: Origin): Block =>
  rewriteStatements(block, (statement) => ({ ...statement, origin }));

const rewritten = (block: Block, rewrite: TermMapper): Block =>
  mapAllTerms(block, (term) => rewriteTerm(term, rewrite));
