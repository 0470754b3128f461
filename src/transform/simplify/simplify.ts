/** Simplification: each statement is replaced by a smaller one that does the same, given what is known before it. */

import { constantOf } from "../../analysis/algebra/linear.ts";
import { negate } from "../../analysis/algebra/logic.ts";
import { effectsOf, effectsOfTerms, isPure, uses } from "../../analysis/tree/effects.ts";
import { assignsOf, type Context, forgetting, throughout, valuesOf } from "../../analysis/tree/facts.ts";
import { keyOf, type Scope } from "../../analysis/tree/scope.ts";
import { decide, knowingNothing, simplify } from "../../analysis/tree/simplify.ts";
import { terminalValues } from "../../analysis/tree/terminals.ts";
import type { Assign, Block, Of, Stmt } from "../../wsl/ast.ts";
import { FALSE } from "../../wsl/build.ts";
import type { Item } from "../../wsl/positions.ts";
import { isSkip, sameBlock, termsOf } from "../../wsl/statements.ts";
import { rootName, sameTerm } from "../../wsl/terms.ts";
import { calledIn, reachedFrom } from "../calls.ts";
import { reachableCode } from "../delete/unreachable.ts";
import { withoutDummyLoop } from "../loops/false-loop.ts";
import { endlessAsAbort, vanishesInAbort } from "../loops/while-to-abort.ts";
import { codeAt, isRefusal, onSelection, onSite, unlessSame } from "../rule.ts";
import {
  armsOf,
  assertion,
  assignment,
  tidyConditional,
  withDefinitions,
  withLocals,
  withoutSkips,
} from "../shapes.ts";
import type { Selection, Site } from "../site.ts";
import { mapValues, sweep, type ValueMapper } from "../sweep.ts";
import type { Transformation } from "../transformation.ts";

export function withoutUnusedDefinitions(statement: Of<"where">): Block {
  const reached = reachedFrom(calledIn(statement.body), statement.definitions);
  return withDefinitions(
    statement.body,
    statement.definitions.filter((it) => reached.has(keyOf(it))),
    statement.origin,
  );
}

export function withoutUnusedLocals({ locals, body, origin }: Of<"var">, scope: Scope): Block {
  const effects = effectsOf(body, scope);
  const isUsed = ({ target, value }: Assign): boolean =>
    uses(effects, [rootName(target) ?? ""]) || !isPure(value, scope);
  return withLocals(locals.filter(isUsed), body, origin);
}

/** What is left of a statement whose blocks may have been emptied. */
export function withoutEmptyParts(statement: Stmt, scope: Scope): Block {
  const { origin } = statement;
  if (statement.kind === "if") return tidyConditional(armsOf(statement), origin, scope);
  if (!("body" in statement) || !isSkip(statement.body) || !termsOf(statement).every((term) => isPure(term, scope)))
    return [statement];
  if (statement.kind === "while") return [assertion(negate(statement.test), origin)];
  const isEndless = statement.kind === "do" || (statement.kind === "for" && !constantOf(statement.step));
  return isEndless ? [statement] : [];
}

function simplerLoop(statement: Of<"do">, scope: Scope): Block {
  const { body, origin } = statement;
  if (terminalValues([statement], scope).size === 0 && vanishesInAbort(statement, scope))
    return [{ kind: "abort", origin }];
  const half = body.slice(0, body.length / 2);
  if (half.length > 0 && sameBlock(half, body.slice(half.length))) return [{ ...statement, body: half }];
  const once = withoutDummyLoop(statement, scope);
  return isRefusal(once) ? [statement] : once;
}

function simplerWhile(statement: Of<"while">, context: Context): Block {
  if (decide(statement.test, context) === false) return [];
  const isPlainlyEndless = statement.test.kind === "truth" || statement.body.at(-1)?.kind === "assert";
  const aborting = isPlainlyEndless ? endlessAsAbort(statement, context) : undefined;
  return aborting && !isRefusal(aborting) ? aborting : withoutEmptyParts(statement, context.scope);
}

/** The laws for the statement itself, whose terms and blocks are taken as they are. */
export function simplerStatement(statement: Stmt, context: Context): Block {
  const { scope } = context;
  switch (statement.kind) {
    case "assert":
      return statement.test.kind === "truth" && statement.test.value ? [] : [statement];
    case "assign":
    case "parallel": {
      const changes = ({ target, value }: Assign): boolean => !sameTerm(target, value);
      return valuesOf(statement, scope)
        ? assignment(assignsOf(statement).filter(changes), statement.origin)
        : [statement];
    }
    case "guardedIf": {
      const arms = statement.arms.filter(({ test }) => !sameTerm(test, FALSE));
      if (arms.length === 1 && arms[0]?.test.kind === "truth") return arms[0].body;
      return [arms.length > 0 ? { ...statement, arms } : { kind: "abort", origin: statement.origin }];
    }
    case "guardedDo":
      return statement.arms.every(({ test }) => decide(test, context) === false) ? [] : [statement];
    case "while":
      return simplerWhile(statement, context);
    case "do":
      return simplerLoop(statement, scope);
    case "var":
      return withoutUnusedLocals(statement, scope);
    case "where":
      return withoutUnusedDefinitions(statement);
    default:
      return withoutEmptyParts(statement, scope);
  }
}

export function simplified(code: Block, context: Context, simplerValue: ValueMapper = simplify): Block {
  const swept = sweep(code, context, {
    before: (statement, known) => mapValues(statement, known, simplerValue),
    after: (statement, known) => withoutSkips(simplerStatement(statement, known)),
  });
  return reachableCode(swept, context.scope);
}

export const simplifyAll: Transformation = {
  name: "Simplify",
  summary: "Simplifies every statement, expression and condition in the selection, given what is known at each.",
  relation: "equivalence",
  apply: onSelection(
    (selection) => simplifiedTerm(selection) ?? codeAt(selection, (code, site) => simplified(code, site)),
  ),
};

/** What holds where a selected term is evaluated: all that holds throughout its statement, unless it is under a quantifier. */
export function contextOfTerm({ site, path }: Selection): Context {
  const { statement, scope } = site as Site;
  const isBound = path.some(
    ({ node }) => typeof node === "object" && "kind" in node && ["quantifier", "set"].includes(node.kind),
  );
  if (statement.kind === "where" || isBound) return knowingNothing(scope.inside(statement));
  const isOnce = statement.kind !== "while" && statement.kind !== "guardedDo" && !("results" in statement);
  return isOnce
    ? forgetting(site as Site, effectsOfTerms(termsOf(statement), scope).writes)
    : throughout(statement, site as Site);
}

function simplifiedTerm(selection: Selection): Block | undefined {
  const { item } = selection;
  if (item.sort !== "expression" && item.sort !== "condition") return undefined;
  return selection.replace({ ...item, node: simplify(item.node, contextOfTerm(selection)) } as Item);
}

export const simplifyItem: Transformation = {
  name: "Simplify_Item",
  summary: "Simplifies the selected statement, expression or condition, but not the statements inside it.",
  relation: "equivalence",
  apply: onSite((site) => {
    const { selection, statement } = site;
    const result =
      simplifiedTerm(selection) ?? site.replace(simplerStatement(mapValues(statement, site, simplify), site));
    return unlessSame(selection.program, result, "it is as simple as it can be made");
  }),
};
