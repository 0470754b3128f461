/**
 * A statement whose results nothing reads can go, if it only changes variables and is sure to end.
 *
 *     x := e; S; x := f   ≡   S; x := f      if neither S nor f reads x
 */

import { MODULE_RESULTS } from "../../analysis/flow/routines.ts";
import { effectsOf, isQuiet } from "../../analysis/tree/effects.ts";
import { ANYTHING, STORAGE, WORLD } from "../../analysis/tree/locations.ts";
import { Needs, unshared } from "../../analysis/tree/needs.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { mapBranches } from "../../analysis/tree/scope.ts";
import { isProper } from "../../analysis/tree/terminals.ts";
import type { Block, Stmt } from "../../wsl/ast.ts";
import { skip } from "../../wsl/build.ts";
import { flatMapBlock, forEachStatement, subBlocks } from "../../wsl/statements.ts";
import { rootName } from "../../wsl/terms.ts";
import { codeAt, onSelection, onSite } from "../rule.ts";
import { assignment } from "../shapes.ts";
import { withoutEmptyParts } from "../simplify/simplify.ts";
import type { Site } from "../site.ts";
import type { Transformation } from "../transformation.ts";
import { refuse } from "../transformation.ts";

/** What counts at the end: every variable; or, of a lifted module, its storage, its statics and its results. */
const resultsOf = ({ layout }: Scope): readonly string[] =>
  layout ? [STORAGE, WORLD, ...MODULE_RESULTS, ...Object.keys(layout.statics)] : [ANYTHING];

/** What is left of a statement, once that which is not needed has gone. */
export function neededPart(statement: Stmt, { statements, parts }: Needs): Block {
  if (statements.get(statement) === false) return [];
  if (statement.kind === "parallel" && statements.has(statement))
    return assignment(
      statement.assigns.filter((part) => parts.has(part)),
      statement.origin,
    );
  return [statement];
}

export type Deletion = Readonly<{ mayGo: (statement: Stmt) => boolean; leavesSkips?: boolean }>;

/** Some code without its redundant statements. The site is its start, in a program that is `unshared`. */
export function withoutRedundant(code: Block, { scope, selection }: Site, { mayGo, leavesSkips }: Deletion): Block {
  const candidates = new Set<Stmt>();
  const consider = (statement: Stmt): boolean => {
    const inner = subBlocks(statement).flatMap((body) => body.filter((it) => !consider(it)));
    if (inner.length === 0 && mayGo(statement)) candidates.add(statement);
    return candidates.has(statement);
  };
  code.forEach(consider);
  const stays = (statement: Stmt): boolean => !candidates.has(statement);
  const needs = new Needs(selection.program, selection.outermost, { atEnd: resultsOf(scope), stays });
  const pruned = (block: Block, within: Scope): Block =>
    flatMapBlock(block, (statement) => {
      const [left] =
        statement.kind === "comment" || statement.kind === "skip" ? [statement] : neededPart(statement, needs);
      if (!left) return leavesSkips ? skip(statement.origin) : [];
      const rebuilt = mapBranches(left, within, pruned);
      return rebuilt === left || leavesSkips ? rebuilt : withoutEmptyParts(rebuilt, within);
    });
  return pruned(code, scope);
}

const deleting = (deletion: Deletion): Transformation["apply"] =>
  onSelection((given) =>
    codeAt(given.within(unshared(given.program)), (code, site) => withoutRedundant(code, site, deletion)),
  );

export const deleteAllRedundant: Transformation = {
  name: "Delete_All_Redundant",
  summary: "Deletes each statement of the selection whose results are never read.",
  law: "x := e; S; x := f ≡ S; x := f, if neither S nor f reads x",
  relation: "equivalence",
  slow: true,
  apply: deleting({ mayGo: () => true }),
};

export const deleteRedundantStatement: Transformation = {
  ...deleteAllRedundant,
  name: "Delete_Redundant_Statement",
  summary: "Deletes the selected statement, if its results are never read.",
  apply: onSite((given) => {
    const { statement } = given;
    if (!isProper([statement]) || !isQuiet(effectsOf([statement], given.scope)))
      return refuse("the statement does more than change variables, or may not end");
    const { program, outermost, site } = given.selection.within(unshared(given.selection.program)).at(given.position);
    const inside = new Set<Stmt>();
    forEachStatement([(site as Site).statement], (it) => inside.add(it));
    const needs = new Needs(program, outermost, { atEnd: resultsOf(outermost), stays: (it) => !inside.has(it) });
    return needs.statements.get((site as Site).statement) ? refuse("its results may be read") : given.replace([]);
  }),
};

/** Those of the mainframe, and those that FermaT's x86 translator uses. */
const REGISTER = /^(r(\d|1[0-5])|cc|[a-d]x|[sd]i|bp|[zcso]f)$/;

export const deleteRedundantRegs: Transformation = {
  name: "Delete_Redundant_Regs",
  summary: "Puts SKIP for each assignment to a register, or to the condition code, that is never read.",
  data: "ignored",
  relation: "equivalence",
  slow: true,
  apply: deleting({
    mayGo: (it) => it.kind === "assign" && REGISTER.test(rootName(it.target) ?? ""),
    leavesSkips: true,
  }),
};
