/** Moving code across the EXITs of a block: absorption, and the lowering of terminal values. */

import { boundBy, effectsOf, uses } from "../analysis/tree/effects.ts";
import { keyOf, type Scope } from "../analysis/tree/scope.ts";
import { endsOf, fallsThrough, findOpen, increment, substituteEnds } from "../analysis/tree/terminals.ts";
import type { Block, Of, Stmt } from "../wsl/ast.ts";
import { exit, skip, TRUE } from "../wsl/build.ts";
import { forEachStatement, mapBlocks, someStatement } from "../wsl/statements.ts";
import { calledIn } from "./calls.ts";
import { andThen, isRefusal, type Result } from "./rule.ts";
import { armsOf, conditional } from "./shapes.ts";
import { refuse } from "./transformation.ts";

/** Whether code would mean something else on the other side of a statement's locals or definitions. */
export function captures(binder: Stmt, code: Block, scope: Scope): boolean {
  if (binder.kind !== "where") return uses(effectsOf(code, scope), boundBy(binder));
  const called = calledIn(code);
  return binder.definitions.some((definition) => called.has(keyOf(definition)));
}

/** Absorption: S1; S2 ≡ S1[S2 + δ / p | τ = 0]. */
export function absorb(first: Block, second: Block, scope: Scope): Result {
  const isSealed = endsOf(first, scope).some(({ value, sealed }) => value === 0 && sealed);
  if (isSealed && someStatement(first, (statement) => captures(statement, second, scope)))
    return refuse("an EXIT leaves a block whose own names the following code also uses");
  return substituteEnds(first, scope, ({ value, depth }) =>
    value === 0 ? increment(second, scope, depth) : undefined,
  );
}

type Levels = (value: number) => boolean;

const leaves = (block: Block, levels: Levels): boolean =>
  findOpen(block, (it, depth) => it.kind === "exit" && it.loops > depth && levels(it.loops - depth)) !== undefined;

/** Absorbs code until nothing follows any EXIT whose terminal value is one of `levels`. */
export function exitsLast(block: Block, scope: Scope, levels: Levels): Result {
  const index = block.findIndex((statement) => leaves([statement], levels));
  const statement = block[index];
  if (!statement) return block;
  const rest = fallsThrough([statement], scope) ? block.slice(index + 1) : [];
  return andThen(exitsLastIn(statement, rest, scope, levels), (code) => [...block.slice(0, index), ...code]);
}

/** Copying can double the code at each IF, so it stops at this many statements. */
const MOST_COPIED = 2000;

function exitsLastIn(statement: Stmt, rest: Block, scope: Scope, levels: Levels): Result {
  if (statement.kind === "exit") return [statement];
  if (statement.kind === "do") return rest.length > 0 ? absorb([statement], rest, scope) : [statement];
  if (statement.kind === "var" || statement.kind === "where") {
    if (captures(statement, rest, scope))
      return refuse("an EXIT leaves a block whose own names later code uses", statement);
    return andThen(exitsLast([...statement.body, ...rest], scope, levels), (body) => [{ ...statement, body }]);
  }
  if (statement.kind !== "if" && statement.kind !== "guardedIf")
    return refuse("an EXIT leaves a loop that is not a DO loop", statement);
  if (sizeOf(rest) > MOST_COPIED) return refuse("too much code would have to be copied", statement);
  let failure: Result | undefined;
  const grouped = statement.kind === "if" && !isJump(rest) ? groupQuietArms(statement, scope, levels) : statement;
  const result = mapBlocks(grouped, (body) => {
    const whole = isJump(rest) ? absorb(body, rest, scope) : followedBy(body, rest, scope);
    const done = failure ?? andThen(whole, (code) => exitsLast(code, scope, levels));
    const isTooLarge = !isRefusal(done) && sizeOf(done) > MOST_COPIED + sizeOf(body);
    if (isRefusal(done) || isTooLarge) failure = isTooLarge ? refuse("too much code would have to be copied") : done;
    return isRefusal(done) ? body : done;
  });
  return failure ?? [result];
}

const isJump = ([first, second]: Block): boolean => !second && (first?.kind === "exit" || first?.kind === "call");

/** The body of an arm, with more code after it if control can get there. */
export function followedBy(body: Block, more: Block, scope: Scope): Block {
  if (more.length === 0 || !fallsThrough(body, scope)) return body;
  return body.length === 1 && body[0]?.kind === "skip" ? more : [...body, ...more];
}

/** Nests the last arms, if none of them leaves, so that they can share one copy of what follows. */
function groupQuietArms(statement: Of<"if">, scope: Scope, levels: Levels): Stmt {
  const arms = armsOf(statement);
  const count = 1 + arms.findLastIndex(({ body }) => leaves(body, levels) || !fallsThrough(body, scope));
  const otherwise = { test: TRUE, body: conditional(arms.slice(count), statement.origin) };
  return count < arms.length - 1
    ? (conditional([...arms.slice(0, count), otherwise], statement.origin)[0] as Stmt)
    : statement;
}

/** S - 1: lowers each terminal value but 0. An EXIT that comes to nothing becomes SKIP, so it must be made last. */
export function decrement(block: Block, scope: Scope): Result {
  return andThen(
    exitsLast(block, scope, (value) => value === 1),
    (code) =>
      substituteEnds(code, scope, ({ statement, value, depth }) => {
        if (value === 0) return undefined;
        return [value + depth === 1 ? skip(statement?.origin) : exit(value + depth - 1, statement?.origin)];
      }),
  );
}

export function sizeOf(block: Block): number {
  let size = 0;
  forEachStatement(block, () => size++);
  return size;
}
