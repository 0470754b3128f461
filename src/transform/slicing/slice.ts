/**
 * Backward slicing. A slice is a part of a program that gives some variables the same values, in every run in which
 * the whole ends normally.
 */

import type { Effects } from "../../analysis/tree/effects.ts";
import { effectsOf, effectsOfTerms, isPure, targetsOf, uses } from "../../analysis/tree/effects.ts";
import { overlap, reachOfPointers } from "../../analysis/tree/locations.ts";
import { Needs, unshared } from "../../analysis/tree/needs.ts";
import { rewriteInScope, Scope } from "../../analysis/tree/scope.ts";
import { fallsThrough, mapOpen } from "../../analysis/tree/terminals.ts";
import type { Block, Expr, Of, Place, Stmt } from "../../wsl/ast.ts";
import { assign, number, variable } from "../../wsl/build.ts";
import type { Layout } from "../../wsl/layout.ts";
import type { Note } from "../../wsl/note.ts";
import type { Position } from "../../wsl/positions.ts";
import { itemsTo } from "../../wsl/positions.ts";
import {
  flatMapBlock,
  forEachStatement,
  mapBlocks,
  rewriteStatements,
  sameBlock,
  termsOf,
} from "../../wsl/statements.ts";
import type { Procedure } from "../calls.ts";
import { hasSimpleArguments, mapCalls, whyFixed } from "../calls.ts";
import { neededPart } from "../delete/redundant.ts";
import { reachableCode, withoutUncalledActions } from "../delete/unreachable.ts";
import { singleLoop } from "../loops/doubling.ts";
import { codeAt, isRefusal } from "../rule.ts";
import { withoutEmptyParts, withoutUnusedDefinitions, withoutUnusedLocals } from "../simplify/simplify.ts";
import { Selection } from "../site.ts";

export type Criterion = Readonly<{
  /** Variables or fields, whose last values are wanted. */
  atEnd?: readonly Expr[];
  /** Those of which every value is wanted that they are ever given. */
  throughout?: readonly Expr[];
  /** Those whose values are wanted each time that the statement or procedure at a position has run. */
  after?: readonly Readonly<{ place: Expr; position: Position }>[];
}>;

/** What a slice of a lifted program takes on trust. Without it, any store through an index would be in every slice. */
export const SLICE_ASSUMPTION: Note = {
  code: "slice-stays-in-field",
  line: 0,
  message: "the slice takes it that each index and each pointer stays within the field in which it starts",
};

export const scopeForSlicing = (program: Block, layout: Layout | undefined): Scope =>
  new Scope(layout, layout && reachOfPointers(program, layout));

/** A value that is wanted at a point is added there to this variable, whose last value is wanted. */
const WATCH = variable(" watch");
const watching = (places: readonly Expr[]): Stmt => assign(WATCH, { kind: "sequence", items: [WATCH, ...places] });
const isWatch = (statement: Stmt): boolean => statement.kind === "assign" && statement.target === WATCH;

/** A position within a term or a heading stands for the statement or the procedure around it. */
function withWatchAfter(program: Block, given: Position, place: Expr): Block {
  const level = itemsTo(program, given).findLastIndex(({ sort }) => /^(statements?|definition|action)$/.test(sort));
  const watched = codeAt(new Selection(program, { position: given.slice(0, level), data: "" }), (code, { scope }) =>
    fallsThrough(code, scope) ? [...code, watching([place])] : code.toSpliced(-1, 0, watching([place])),
  );
  return isRefusal(watched) ? program : watched;
}

function withWatches(program: Block, scope: Scope, { throughout = [], after = [] }: Criterion): Block {
  // The last comes first, so that no position is moved before it is used.
  const ordered = after.toSorted((x, y) => comparePositions(y.position, x.position));
  const watched = ordered.reduce((code, { place, position }) => withWatchAfter(code, position, place), program);
  const { reads } = effectsOfTerms(throughout, scope);
  return rewriteInScope(watched, scope, (statement, within) => {
    const isWatched = targetsOf(statement).some((target) =>
      overlap(effectsOf([assign(target as Place, number(0))], within).writes, reads),
    );
    return isWatched ? [statement, watching(throughout)] : statement;
  });
}

function comparePositions(x: Position, y: Position): number {
  const at = x.findIndex((number, index) => number !== y[index]);
  return at < 0 ? x.length - y.length : (x[at] as number) - (y[at] ?? 0);
}

/** Puts what `gap` gives in the place of each statement that is not needed. */
export function neededCode(given: Block, scope: Scope, atEnd: Iterable<string>, gap: (gone: Stmt) => Block): Block {
  const program = unshared(given);
  const needs = new Needs(program, scope, { atEnd });
  const pruned = (block: Block): Block =>
    flatMapBlock(block, (statement) => {
      const [left] = neededPart(statement, needs);
      if (!left) return gap(statement);
      if (left.kind !== "var" || !needs.statements.has(left)) return mapBlocks(left, pruned);
      const locals = left.locals.map((local) => (needs.parts.has(local) ? local : { ...local, value: number(0) }));
      return { ...left, locals, body: pruned(left.body) };
    });
  return pruned(program);
}

/** The statements of the slice keep their origins. With a layout, it rests on `SLICE_ASSUMPTION`. */
export function slice(program: Block, criterion: Criterion, layout?: Layout): Block {
  const scope = scopeForSlicing(program, layout);
  const atEnd = [WATCH.name, ...effectsOfTerms(criterion.atEnd ?? [], scope).reads];
  let code = withWatches(program, scope, criterion);
  // Tidying takes away tests and arguments, and so lets more go.
  for (let size = Infinity; weightOf(code) < size; ) {
    size = weightOf(code);
    code = tidied(
      neededCode(tidied(code, scope), scope, atEnd, () => []),
      scope,
    );
  }
  return rewriteStatements(code, (statement) => (isWatch(statement) ? [] : statement));
}

function weightOf(code: Block): number {
  let weight = 0;
  forEachStatement(code, (statement) => {
    weight += 1 + termsOf(statement).length;
  });
  return weight;
}

function tidied(code: Block, scope: Scope): Block {
  const plain = rewriteInScope(reachableCode(code, scope), scope, tidiedStatement);
  return whyFixed(plain, scope) ? plain : withoutUnusedParameters(plain, scope);
}

function tidiedStatement(statement: Stmt, scope: Scope): Block {
  switch (statement.kind) {
    case "if": {
      const isSame = statement.arms.every(
        ({ test, body }) => isPure(test, scope) && sameBlock(body, statement.otherwise),
      );
      return isSame ? statement.otherwise : withoutEmptyParts(statement, scope);
    }
    case "var":
      return withoutUnusedLocals(statement, scope);
    case "where":
      return withoutUnusedDefinitions(statement);
    case "actions":
      return withoutBareJumps(statement);
    case "do": {
      const single = singleLoop(statement, scope, 0);
      return isRefusal(single) ? [statement] : single;
    }
    default:
      return [statement];
  }
}

/** Leads the calls of each action that only calls another straight to that one. */
function withoutBareJumps(system: Of<"actions">): Block {
  const onwards = new Map(
    system.actions.flatMap(({ name, body: [first, second] }) =>
      first?.kind === "call" && !second ? [[name, first.action]] : [],
    ),
  );
  const target = (name: string): string => {
    const passed = new Set([name]);
    for (const step of passed) passed.add(onwards.get(step) ?? step);
    return [...passed].at(-1) as string;
  };
  const start = target(system.start);
  const direct = mapBlocks(system, (body) =>
    mapOpen(body, (it) => (it.kind === "call" && onwards.has(it.action) ? { ...it, action: target(it.action) } : it)),
  );
  return start === "Z" ? [] : [withoutUncalledActions({ ...direct, start })];
}

function withoutUnusedParameters(code: Block, scope: Scope): Block {
  const effects = new Map<Procedure, Effects>();
  const fixed = new Set<Procedure>();
  mapCalls(code, scope, {
    call: (call, procedure, within) => {
      if (!hasSimpleArguments(call, within)) fixed.add(procedure);
      return call;
    },
    procedure: (_, procedure, within) => {
      effects.set(procedure, effectsOf(procedure.body, within));
      return procedure;
    },
  });
  const kept = <T>(items: readonly T[], names: readonly string[], procedure: Procedure): T[] => {
    const own = fixed.has(procedure) ? undefined : effects.get(procedure);
    return items.filter((_, at) => !own || uses(own, names.slice(at, at + 1)));
  };
  return mapCalls(code, scope, {
    call: (call, procedure) => ({
      ...call,
      args: kept(call.args, procedure.parameters, procedure),
      results: kept(call.results, procedure.results, procedure),
    }),
    procedure: (mapped, procedure) => ({
      ...mapped,
      parameters: kept(procedure.parameters, procedure.parameters, procedure),
      results: kept(procedure.results, procedure.results, procedure),
    }),
  });
}
