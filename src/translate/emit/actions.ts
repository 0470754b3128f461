/** Joins the instructions into one regular action system, with an action for each basic block. */

import { type CallGraph, calledActions, callGraph, reachFrom } from "../../analysis/tree/action-calls.ts";
import type { Action, Arm, Block, Stmt } from "../../wsl/ast.ts";
import { assign, call, number, relation, service, variable } from "../../wsl/build.ts";
import { forEachStatement } from "../../wsl/statements.ts";
import { assignedIn, calls, ends, followedBy } from "../blocks.ts";
import { aimOf, controlOf, type Reference, type Step } from "../code/step.ts";
import { commentsOf } from "../comments.ts";
import { DESTINATION, masked } from "./branches.ts";
import type { Context } from "./context.ts";
import { translateStep } from "./instruction.ts";
import { register } from "./operands.ts";
import { undeclaredEntries } from "./undeclared-entries.ts";

/** `entries` are the offsets at which the module is taken to be entered, though no ENTRY names them. */
export function actionSystem(context: Context): Readonly<{ system: Stmt; entries: readonly number[] }> {
  const start = { name: "start", body: entering(context, []) };
  const dispatch = { name: "dispatch", body: dispatching(context) };
  const bodies = translateSteps(context);
  const results = { return_code: 15, result_r0: 0, result_r1: 1 };
  const leaving = Object.entries(results).map(([name, which]) => assign(variable(name), register(which)));
  const finish = { name: "finish", body: [...leaving, call("Z")] };
  const blocks = basicBlocks(bodies, context);
  const actions = [start, ...blocks, dispatch, finish];
  const graph = callGraph(actions);
  const entries = furtherEntries(blocks, graph, context);
  if (entries.length > 0) {
    start.body = entering(context, entries);
    graph.set(start.name, calledActions(start.body));
  }
  reportRunsIntoData(actions, graph, context);
  return { system: { kind: "actions", start: start.name, actions, origin: [] }, entries };
}

function furtherEntries(blocks: readonly Action[], graph: CallGraph, context: Context): number[] {
  const { code, targets, destinations, notes } = context;
  const steps = new Map([...targets.leaders].map(([step, name]) => [name, step]));
  const isReturnPoint = (name: string): boolean => destinations.returnPoints.has(steps.get(name)?.offset ?? -1);
  const entries = undeclaredEntries(blocks, graph, isReturnPoint)
    .flatMap((name) => steps.get(name) ?? [])
    .filter(({ offset }) => code.isCode(offset));
  const message =
    "the declared entries do not lead here, nor to most of the module, so this is taken as a further entry";
  for (const { line } of entries) notes.find("undeclared-entry", line, message);
  return entries.map(({ offset }) => offset).sort((a, b) => a - b);
}

/** Only where it can happen: an instruction that serves as a pattern often stands just before data. */
function reportRunsIntoData(actions: readonly Action[], graph: CallGraph, { targets, notes }: Context): void {
  if (targets.intoData.size === 0) return;
  const reached = reachFrom("start", graph);
  const message = "control goes from here to bytes that are not an instruction; a run stops if it does";
  for (const { name, body } of actions)
    forEachStatement(reached.has(name) ? body : [], (statement) => {
      if (targets.intoData.has(statement)) notes.find("runs-into-data", statement.origin[0] ?? 0, message);
    });
}

const chain = (arms: readonly Arm[], otherwise: Block): Block =>
  arms.length === 0 ? otherwise : [{ kind: "if", arms, otherwise, origin: [] }];

function entering({ module, code, targets }: Context, undeclared: readonly number[]): Block {
  const main = module.entries[0]?.offset ?? 0;
  const others = [...new Set([...module.entries.map((entry) => entry.offset), ...undeclared])].filter(
    (offset) => offset !== main && code.isCode(offset),
  );
  const arms = others.map((offset) => ({
    test: relation(variable("entry_point"), "=", number(offset)),
    body: targets.goTo(offset, []),
  }));
  return chain(
    arms,
    targets.goTo(main, code.isCode(main) ? [] : [code.statementAt(main)?.line ?? 1], code.steps.length > 0),
  );
}

function dispatching({ destinations, targets, address }: Context): Block {
  const arms = destinations.dispatched.map((offset) => ({
    test: relation(DESTINATION, "=", address(offset)),
    body: targets.goTo(offset, []),
  }));
  const returning = { test: relation(DESTINATION, "=", variable("return_address")), body: [call("finish")] };
  return chain([...arms, returning], [service("branch_out", [DESTINATION]), call("finish")]);
}

/** Every step but those that only EX ever runs. A step that branches is given its way on as well. */
function translateSteps(context: Context): Map<Step, Block> {
  const { code, targets } = context;
  const bodies = new Map<Step, Block>();
  /** Gives the step that it runs on into, if any. */
  function translateOne(step: Step): Step | undefined {
    const body = translateStep(step, context);
    const next = code.at(step.end);
    const endsBlock = calls(body) || !next || targets.isLabelled(next);
    // A branch that may not be taken is often the last of several that leave no way through.
    // The same goes for a pattern for EX that stands after such a branch.
    const isExpected = step.branches === "never" && !code.executors.has(step);
    const goOn = (): Block => targets.goTo(step.end, [step.line], isExpected);
    const whole = endsBlock ? followedBy(body, goOn) : body;
    bodies.set(step, whole);
    return ends(whole) ? undefined : next;
  }
  function visit(first: Step): void {
    for (let step: Step | undefined = first; step && !bodies.has(step); ) step = translateOne(step);
  }
  for (const step of code.steps) {
    if (bodies.has(step) || code.executors.has(step)) continue;
    targets.begin(step);
    visit(step);
  }
  for (const step of targets.leaders.keys()) visit(step);
  return bodies;
}

const usingKey = ({ source }: Reference): string => {
  const using = source?.using;
  return using && using.register !== 0 && using.base.dsect === undefined
    ? `${using.register} ${using.base.offset}`
    : "";
};

/** The USINGs that are trusted to say where a branch goes, or which instruction is run or changed. */
function codeBases({ code, flags, patches, notes }: Context): Set<string> {
  const bases = new Set<string>();
  for (const step of code.steps) {
    const mayBranch = step.branches !== "never" || (controlOf(step) === "branch" && patches.modified.has(step));
    const relies = mayBranch || controlOf(step) === "execute" || flags.has(step);
    const reference = relies ? (aimOf(step) ?? step.references[0]) : undefined;
    const key = reference ? usingKey(reference) : "";
    if (!key) continue;
    bases.add(key);
    notes.assume(
      "code-base",
      step.line,
      "a base register through which code branches holds the address that its USING declares",
    );
  }
  return bases;
}

function basicBlocks(bodies: ReadonlyMap<Step, Block>, context: Context): Action[] {
  const { code, targets } = context;
  const comments = commentsOf(context.module);
  const bases = codeBases(context);

  function bodyFrom(first: Step): Block {
    const body: Stmt[] = [];
    const asserted = new Map<string, string>();
    for (let step = first; ; ) {
      const own = bodies.get(step) ?? [];
      const origin = [step.line];
      body.push(...(comments.get(step.statement) ?? []));
      for (const reference of [step, ...code.executedBy(step)].flatMap(({ references }) => references)) {
        const [key, using] = [usingKey(reference), reference.source?.using];
        if (!using || !bases.has(key) || asserted.get(`r${using.register}`) === key || own.length === 0) continue;
        asserted.set(`r${using.register}`, key);
        const test = relation(masked(register(using.register), context), "=", context.address(using.base.offset));
        body.push({ kind: "assert", test, origin });
      }
      body.push(...own);
      const next = code.at(step.end);
      if (ends(own) || !next) return body;
      if (targets.leaders.has(next)) return [...body, ...targets.goTo(step.end, origin)];
      for (const name of assignedIn(own)) asserted.delete(name);
      step = next;
    }
  }

  return [...targets.leaders]
    .sort(([a], [b]) => a.offset - b.offset)
    .map(([step, name]) => ({ name, body: bodyFrom(step) }));
}
