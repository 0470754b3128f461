/** A meaning branches by `destination := address; CALL dispatch`. This says where it goes, as far as that is known. */
import type { Arm, Block, Expr, Of, Origin, Place, Stmt } from "../../wsl/ast.ts";
import {
  assign,
  call,
  external,
  externalTest,
  ifThen,
  number,
  relation,
  service,
  skip,
  variable,
} from "../../wsl/build.ts";
import { rewriteStatements } from "../../wsl/statements.ts";
import { abort } from "../blocks.ts";
import { indexIsSpoiled } from "../code/destinations.ts";
import { aimOf, controlOf, imageOffset, registerIn, type Step } from "../code/step.ts";
import type { Context } from "./context.ts";
import { opaque } from "./opaque.ts";
import { register, STORAGE } from "./operands.ts";

const RETURN_REGISTER = 14;
const ARGUMENTS_REGISTER = 1;
/** How many instructions before or after a call are looked at. */
const NEARBY = 6;

export const DESTINATION = variable("destination");
export const masked = (address: Expr, { module }: Context): Expr => external(`addr${module.amode}`, address);

const isAim = (statement: Stmt): statement is Of<"assign"> =>
  statement.kind === "assign" && statement.target.kind === "variable" && statement.target.name === DESTINATION.name;

/** Puts `go(address)` in place of each branch. */
function redirected(meaning: Block, go: (address: Expr) => Block): Block {
  let address: Expr = DESTINATION;
  return rewriteStatements(meaning, (statement) => {
    if (!isAim(statement)) return statement.kind === "call" ? go(address) : statement;
    address = statement.value;
    return [];
  });
}

/** `step` is the branch. `runner` is the step that runs it, which is itself or an EX. */
export function withTargets(meaning: Block, step: Step, runner: Step, context: Context): Block {
  const origin = [runner.line];
  const aim = aimOf(step);
  const target = imageOffset(aim);
  const links = controlOf(step) === "link";
  if (aim?.source?.unresolved && target === undefined)
    return redirected(meaning, (address) =>
      links
        ? [callOut(address, origin), ...context.targets.goTo(runner.end, origin)]
        : [service("branch_out", [address], [], origin), abort(origin)],
    );
  if (aim && target !== undefined) {
    const [index] = aim.registers;
    if (index === undefined) return redirected(meaning, () => context.targets.goTo(target, origin));
    const entries = indexIsSpoiled(step) ? [] : context.destinations.tableOf(step);
    if (entries.length === 0) return meaning;
    const bodies = new Map(entries.map((entry) => [entry, context.targets.goTo(entry, origin)]));
    return redirected(meaning, (address) =>
      byIndex(step, index, bodies, service("branch_out", [address], [], origin), context),
    );
  }
  return throughRegister(meaning, step, runner, context);
}

/** Chooses among the entries of a table, given by offset, as the operand `label(index)` of `step` does. */
export function byIndex(
  step: Step,
  index: number,
  entries: ReadonlyMap<number, Block>,
  stop: Stmt,
  { notes }: Context,
): Block {
  const { origin } = stop;
  const start = imageOffset(aimOf(step)) ?? 0;
  notes.assume("branch-table", step.line, "an index into a table of instructions selects one of its entries");
  const arms = [...entries].map(
    ([entry, body]): Arm => ({
      test: relation(register(index), "=", number(entry - start)),
      body: body.length > 0 ? body : [skip(origin)],
    }),
  );
  return [{ kind: "if", arms, otherwise: [stop, abort(origin)], origin }];
}

function throughRegister(meaning: Block, step: Step, runner: Step, context: Context): Block {
  const origin = [runner.line];
  const leaves = holdsExternal(aimOf(step)?.registers[0] ?? registerIn(step, "R2"), runner, context);
  if (controlOf(step) !== "link") {
    if (!leaves) return meaning;
    // The other module returns in our stead, to wherever R14 points.
    assumeConvention(runner, context);
    const back = [assign(DESTINATION, masked(register(RETURN_REGISTER), context), origin), call("dispatch", origin)];
    return redirected(meaning, (address) => [callOut(address, origin), ...back]);
  }
  const [aim, ...linking] = meaning.slice(0, -1);
  if (!aim || !isAim(aim)) return meaning;
  const link = registerIn(step, "R1") ?? 0;
  const through = aimOf(step)?.registers ?? [registerIn(step, "R2")];
  // In `LA 14,BACK` and `BALR 1,15`, the link only points to the arguments that follow the call.
  const passesList = link === ARGUMENTS_REGISTER && !through.includes(link);
  const back = link === RETURN_REGISTER ? runner.end : passesList ? returnPoint(runner, context) : undefined;
  if (back === undefined) {
    const message = "another module is called with its return address in a register other than R14";
    return leaves ? opaque(runner, "private-linkage", message, context) : meaning;
  }
  if (leaves && testsConditionCode(context.code.at(back), context))
    return opaque(runner, "private-linkage", "the condition code that another module sets is tested here", context);
  assumeConvention(runner, context);
  // The link word holds the condition code, so it is made first unless that would spoil the address.
  const out = through.includes(link)
    ? [callOut(aim.value, origin), ...linking]
    : [...linking, callOut(aim.value, origin)];
  const calling = [...out, ...context.targets.goTo(back, origin, leaves)];
  return leaves ? calling : [ifThen(externalTest("outside", aim.value), calling, meaning, origin)];
}

/** Whether the code from `first` on branches on the condition code before it sets it. */
function testsConditionCode(first: Step | undefined, { code }: Context): boolean {
  let step = first;
  for (let distance = 0; step && distance < NEARBY; distance++, step = code.at(step.end)) {
    if (step.branches === "maybe" && registerIn(step, "M1") !== undefined) return true;
    if (!step.decoded?.instruction.meaning || step.assigns.has("cc") || step.branches === "always") break;
  }
  return false;
}

function callOut(address: Expr, origin: Origin): Stmt {
  const [r0, r1, r15] = [0, 1, 15].map(register) as [Place, Place, Place];
  return service("call", [address, r0, r1], [r0, r1, r15, STORAGE], origin);
}

function assumeConvention({ line }: Step, { notes }: Context): void {
  const message =
    "a module that is called takes its arguments in R0 and R1, keeps R2 to R14, returns where R14 points, and gives no result in the condition code";
  notes.assume("linkage-convention", line, message);
}

/** The instruction that last sets a register, if it is in the straight run of code just before `step`. */
function setterOf(which: number | undefined, step: Step, { code, targets }: Context): Step | undefined {
  let later = step;
  for (let distance = 0; distance < NEARBY && !targets.isLabelled(later); distance++) {
    const earlier = code.before(later);
    if (!earlier?.decoded?.instruction.meaning || earlier.branches !== "never") return undefined;
    if (earlier.assigns.has(`r${which}`)) return earlier;
    later = earlier;
  }
  return undefined;
}

/** The offset of an instruction's one operand in storage, if it has this length and is only loaded. */
function loadedFrom(loader: Step | undefined, length: number): number | undefined {
  const [source] = loader?.references ?? [];
  return source?.length === length && source.registers.length === 0 && !loader?.adds ? imageOffset(source) : undefined;
}

/** Whether a register was just loaded from an address constant for another module. */
const holdsExternal = (which: number | undefined, step: Step, context: Context): boolean =>
  context.literals.isExternal(loadedFrom(setterOf(which, step, context), 4) ?? -1);

/** The code whose address R14 was just given. */
function returnPoint(step: Step, context: Context): number | undefined {
  const setter = setterOf(RETURN_REGISTER, step, context);
  const offset = setter?.decoded?.instruction.mnemonic.startsWith("LA") ? loadedFrom(setter, 0) : undefined;
  return offset !== undefined && context.code.isCode(offset) ? offset : undefined;
}
