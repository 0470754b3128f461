/** Forward slicing: the statements that the first values of some variables can affect. */

import { boundBy, effectsOf, effectsOfTerms } from "../../analysis/tree/effects.ts";
import { overlap } from "../../analysis/tree/locations.ts";
import { unshared } from "../../analysis/tree/needs.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { isProper, mapOpenBlocks, openBlocks } from "../../analysis/tree/terminals.ts";
import type { Block, Expr, Stmt } from "../../wsl/ast.ts";
import { flatMapBlock, forEachStatement, mapBlocks, someStatement, subBlocks, termsOf } from "../../wsl/statements.ts";

export function forwardSlice(given: Block, places: readonly Expr[], outermost: Scope): Block {
  const program = unshared(given);
  const tainted = new Set(effectsOfTerms(places, outermost).reads);
  const affected = new Set<Stmt>();

  function take(statement: Stmt, scope: Scope): void {
    forEachStatement([statement], (inner) => affected.add(inner));
    for (const location of [...effectsOf([statement], scope).writes, ...boundBy(statement)]) tainted.add(location);
  }

  /** Gives whether it may depend on the variables where control goes on from the block. */
  function visit(block: Block, scope: Scope): boolean {
    let isSteered = false;
    for (const statement of block) {
      if (isSteered) take(statement, scope);
      else isSteered = visitStatement(statement, scope);
    }
    return isSteered;
  }

  function visitStatement(statement: Stmt, scope: Scope): boolean {
    const blocks = statement.kind === "actions" ? subBlocks(statement) : openBlocks(statement);
    const own = blocks.length > 0 && statement.kind !== "where" ? effectsOfTerms(termsOf(statement), scope) : undefined;
    const readsTainted = (): boolean =>
      statement.kind !== "where" && overlap((own ?? effectsOf([statement], scope)).reads, tainted);
    const repeats = !["if", "guardedIf", "var", "where"].includes(statement.kind);
    for (let size = -1; size < tainted.size && (repeats || size < 0); ) {
      size = tainted.size;
      const isSteered = blocks.map((body) => visit(body, scope.inside(statement))).includes(true);
      const isWhole = readsTainted() || (isSteered && repeats);
      if (isWhole) take(statement, scope);
      if (isWhole || isSteered) return !isProper([statement]);
    }
    return false;
  }

  const pruned = (block: Block): Block =>
    flatMapBlock(block, (statement) => {
      if (affected.has(statement)) return statement;
      if (!someStatement([statement], (inner) => affected.has(inner)))
        return isProper([statement]) ? [] : mapOpenBlocks(statement, pruned);
      return statement.kind === "actions" ? mapBlocks(statement, pruned) : mapOpenBlocks(statement, pruned);
    });
  visit(program, outermost);
  return pruned(program);
}
