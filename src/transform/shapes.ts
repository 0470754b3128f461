/** Builders for the statements that many transformations make. */
import { negate } from "../analysis/algebra/logic.ts";
import { isPure, isTotal } from "../analysis/tree/effects.ts";
import type { Scope } from "../analysis/tree/scope.ts";
import { canHold } from "../analysis/tree/solver.ts";
import type { Arm, Assign, Block, Condition, Definition, Of, Origin, Stmt } from "../wsl/ast.ts";
import { skip, TRUE } from "../wsl/build.ts";
import { isSkip, sameStatement } from "../wsl/statements.ts";

export const orSkip = (block: Block): Block => (block.length > 0 ? block : [skip()]);
export const withoutSkips = (block: Block): Block => block.filter(({ kind }) => kind !== "skip");
export const loop = (body: Block, origin: Origin): Of<"do"> => ({ kind: "do", body: orSkip(body), origin });
export const assertion = (test: Condition, origin: Origin): Stmt => ({ kind: "assert", test, origin });
export const isExit = ([first, second]: Block, loops = 1): boolean =>
  !second && first?.kind === "exit" && first.loops === loops;

/** The arms of an IF, with its ELSE as a last one that is guarded by TRUE. */
export const armsOf = (statement: Of<"if" | "guardedIf">): readonly Arm[] =>
  statement.kind === "if" ? [...statement.arms, { test: TRUE, body: statement.otherwise }] : statement.arms;

/** An IF with these arms. Those guarded by FALSE are left out, and the first guarded by TRUE is the ELSE. */
export function conditional(given: readonly Arm[], origin: Origin): Block {
  const possible = given.filter(({ test }) => test.kind !== "truth" || test.value);
  const last = possible.findIndex(({ test }) => test.kind === "truth");
  const arms = (last < 0 ? possible : possible.slice(0, last)).map((arm) => ({ ...arm, body: orSkip(arm.body) }));
  const otherwise = possible[last]?.body ?? [];
  return arms.length > 0 ? [{ kind: "if", arms, otherwise: isSkip(otherwise) ? [] : otherwise, origin }] : otherwise;
}

/** Likewise, and also leaves out the empty arms that need not be there. */
export function tidyConditional(given: readonly Arm[], origin: Origin, scope: Scope): Block {
  const plain = conditional(given, origin);
  const [statement] = plain;
  if (statement?.kind !== "if" || !given.some(({ test }) => test === statement.arms[0]?.test)) return plain;
  const [first, second] = statement.arms;
  if (statement.otherwise.length > 0)
    return first && !second && isSkip(first.body)
      ? conditional([{ test: negate(first.test), body: statement.otherwise }], origin)
      : plain;
  const arms: Arm[] = [];
  for (const arm of statement.arms.toReversed()) {
    const excludes = ({ test }: Arm): boolean => isTotal(test, scope) && !canHold([arm.test, test]);
    if (!isSkip(arm.body) || !isPure(arm.test, scope) || !arms.every(excludes)) arms.unshift(arm);
  }
  return conditional(arms, origin);
}

export function assignment(assigns: readonly Assign[], origin: Origin): Block {
  const [first, second] = assigns;
  if (second) return [{ kind: "parallel", assigns, origin }];
  return first ? [{ kind: "assign", target: first.target, value: first.value, origin }] : [];
}

export const withLocals = (locals: readonly Assign[], body: Block, origin: Origin): Block =>
  locals.length > 0 ? [{ kind: "var", locals, body: orSkip(body), origin }] : body;

export const withDefinitions = (body: Block, definitions: readonly Definition[], origin: Origin): Block =>
  definitions.length > 0 ? [{ kind: "where", body: orSkip(body), definitions, origin }] : body;

/** How many statements all the blocks share at their starts. */
export function commonStart([first = [], ...others]: readonly Block[]): number {
  const differs = (statement: Stmt, at: number): boolean =>
    others.some((block) => !block[at] || !sameStatement(statement, block[at]));
  const index = first.findIndex(differs);
  return index < 0 ? first.length : index;
}

export const commonEnd = (blocks: readonly Block[]): number => commonStart(blocks.map((block) => block.toReversed()));
export const dropEnd = (block: Block, count: number): Block => block.slice(0, block.length - count);
export const takeEnd = (block: Block, count: number): Block => block.slice(block.length - count);
export const endsWith = (block: Block, end: Block): boolean => commonEnd([end, block]) === end.length;
