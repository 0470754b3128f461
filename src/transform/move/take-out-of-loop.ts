/**
 * Absorption in reverse: code that is run on every way out of a loop can come after it.
 *
 *     (DO S OD)[T + δ / p | τ = 0]   ≡   DO S OD; T
 */
import type { Scope } from "../../analysis/tree/scope.ts";
import { fallsThrough, findOpen, firstExit, mapOpen, terminalValues } from "../../analysis/tree/terminals.ts";
import type { Arm, Block, Of, Place, Stmt } from "../../wsl/ast.ts";
import { assign, exit, number, relation, variable } from "../../wsl/build.ts";
import { flatMapBlock, mapBlocks } from "../../wsl/statements.ts";
import { decrement } from "../exits.ts";
import { newFlag } from "../loops/floop-to-while.ts";
import { andThen, isRefusal, on, onSite, type Result } from "../rule.ts";
import { conditional, dropEnd, endsWith, isExit, takeEnd, withLocals } from "../shapes.ts";
import { type Refusal, refuse, type Transformation } from "../transformation.ts";

/** Maps each sequence inside a loop from which code can be moved out, given its depth. */
function mapSequences(block: Block, depth: number, map: (block: Block, depth: number) => Block): Block {
  return flatMapBlock(map(block, depth), (statement) =>
    ["if", "guardedIf", "do"].includes(statement.kind)
      ? mapBlocks(statement, (body) => mapSequences(body, depth + Number(statement.kind === "do"), map))
      : statement,
  );
}

function lowered(code: Block, levels: number, scope: Scope): Result {
  if (levels > 0) return andThen(decrement(code, scope), (result) => lowered(result, levels - 1, scope));
  return code.at(-1)?.kind === "skip" ? dropEnd(code, 1) : code;
}

/** Takes out code that ends a sequence `depth` loops deep, counting this one, and every copy of it. */
function takenOut(whole: Of<"do">, code: Block, depth: number, scope: Scope): Result {
  const copyAt = (other: number): Block =>
    mapOpen(code, (it, within) =>
      it.kind === "exit" && it.loops > within ? exit(it.loops + other - depth, it.origin) : it,
    );
  if (
    fallsThrough(code, scope) ||
    findOpen(code, (it, within) => it.kind === "exit" && it.loops > within && it.loops - within < depth)
  )
    return refuse("the code does not always leave the loop");
  const replacingCopies = (replacement: (depth: number) => Stmt): Block =>
    mapSequences(whole.body, 1, (block, at) =>
      endsWith(block, copyAt(at)) ? [...dropEnd(block, code.length), replacement(at)] : block,
    );
  if (
    terminalValues(
      replacingCopies(() => ({ kind: "abort", origin: [] })),
      scope,
    ).has(1)
  )
    return refuse("the loop has another way out, with other code");
  const body = replacingCopies((at) => exit(at, whole.origin));
  return andThen(lowered(code, depth, scope), (following) =>
    following.length === 0 ? refuse("there is nothing to take out but the EXIT") : [{ ...whole, body }, ...following],
  );
}

export const takeOutOfLoop: Transformation = {
  name: "Take_Out_Of_Loop",
  summary: "Moves the selected statement, the rest of its sequence and every copy of them to after a loop around them.",
  law: "DO IF B THEN T; EXIT(1) FI; S OD ≡ DO IF B THEN EXIT(1) FI; S OD; T",
  relation: "equivalence",
  apply: onSite((site) => {
    let [depth, failure] = [0, undefined as Refusal | undefined];
    for (
      let outer = site.parent;
      outer && ["if", "guardedIf", "do"].includes(outer.statement.kind);
      outer = outer.parent
    ) {
      if (outer.statement.kind !== "do") continue;
      const result = takenOut(outer.statement, [site.statement, ...site.later], ++depth, site.scope);
      if (!isRefusal(result)) return outer.replace(result);
      failure ??= result;
    }
    return failure ?? refuse("no DO loop is around the statement");
  }),
};

/** Tries the ends of the first sequence that leaves the loop, longest first. */
export function separatedFromLoop(whole: Of<"do">, scope: Scope): Result {
  let found: Block | undefined;
  let tried = false;
  mapSequences(whole.body, 1, (block, depth) => {
    if (tried || !isExit(takeEnd(block, 1), depth)) return block;
    tried = true;
    for (let start = 0; start < block.length && !found; start++) {
      const result = takenOut(whole, block.slice(start), depth, scope);
      if (!isRefusal(result)) found = result;
    }
    return block;
  });
  return found ?? refuse("the ways out of the loop do not end with the same code");
}

/** The last statements of a sequence, if they lead straight to the EXIT that ends it and the loop. */
function exitCode(block: Block, depth: number): Block | undefined {
  if (!isExit(takeEnd(block, 1), depth)) return undefined;
  const body = dropEnd(block, 1);
  return body.slice(1 + body.findLastIndex((statement) => firstExit([statement])));
}

function withExitCodeAfter(whole: Of<"do">, flag: Place): Result {
  const { origin } = whole;
  const arms: Arm[] = [];
  const body = mapSequences(whole.body, 1, (block, depth) => {
    const code = exitCode(block, depth) ?? [];
    if (code.length === 0) return block;
    const value = number(arms.length + 1);
    arms.push({ test: relation(flag, "=", value), body: code });
    return [...dropEnd(block, code.length + 1), assign(flag, value, origin), ...takeEnd(block, 1)];
  });
  if (arms.length === 0) return refuse("no code runs only on leaving the loop");
  return withLocals([{ target: flag, value: number(0) }], [{ ...whole, body }, ...conditional(arms, origin)], origin);
}

export const separateExitCode: Transformation = {
  name: "Separate_Exit_Code",
  summary: "Moves code that runs only on leaving a loop to after it, with a local flag if the ways out differ.",
  law: "DO IF B THEN T; EXIT(1) FI; S OD ≡ DO IF B THEN EXIT(1) FI; S OD; T",
  data: "a name for the flag",
  relation: "equivalence",
  apply: on("do", (whole, site) => {
    const plain = separatedFromLoop(whole, site.scope);
    const flag = isRefusal(plain) ? newFlag(site) : plain;
    return typeof flag === "string" ? withExitCodeAfter(whole, variable(flag)) : flag;
  }),
};
