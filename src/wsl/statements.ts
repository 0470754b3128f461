/** Walking, rebuilding and comparing statements. Whatever a mapping leaves unchanged is shared, not copied. */
import type { Assign, Block, Definition, Stmt, Term } from "./ast.ts";
import { mapShared, sameTerm, type TermMapper } from "./terms.ts";

export type BlockMapper = (block: Block) => Block;

const NONE: readonly never[] = [];

/** The node with some fields replaced; or the very same node, if they are as they were. */
function updated<T extends object>(node: T, fields: Partial<T>): T {
  for (const key in fields) if (fields[key] !== node[key]) return { ...node, ...fields };
  return node;
}

/** The blocks directly inside a statement, in the order written: actions' and definitions' bodies too. */
export function subBlocks(stmt: Stmt): readonly Block[] {
  switch (stmt.kind) {
    case "if": {
      const blocks = stmt.arms.map((arm) => arm.body);
      blocks.push(stmt.otherwise);
      return blocks;
    }
    case "guardedIf":
    case "guardedDo":
      return stmt.arms.map((arm) => arm.body);
    case "actions":
      return stmt.actions.map((action) => action.body);
    case "where":
      return [stmt.body, ...stmt.definitions.map((definition) => definition.body)];
    case "join":
      return [stmt.left, stmt.right];
    case "assign":
    case "call":
    case "comment":
      return NONE;
    default:
      return "body" in stmt ? [stmt.body] : NONE;
  }
}

/** Maps the blocks that `subBlocks` lists, in that order. */
export function mapBlocks<T extends Stmt>(stmt: T, map: BlockMapper): T;
export function mapBlocks(stmt: Stmt, map: BlockMapper): Stmt {
  const bodies = <T extends Readonly<{ body: Block }>>(items: readonly T[]): readonly T[] =>
    mapShared(items, (item) => updated(item, { body: map(item.body) } as Partial<T>));
  if (stmt.kind === "if") return updated(stmt, { arms: bodies(stmt.arms), otherwise: map(stmt.otherwise) });
  if (stmt.kind === "actions") return updated(stmt, { actions: bodies(stmt.actions) });
  if (stmt.kind === "where") return updated(stmt, { body: map(stmt.body), definitions: bodies(stmt.definitions) });
  if (stmt.kind === "join") return updated(stmt, { left: map(stmt.left), right: map(stmt.right) });
  if ("arms" in stmt) return updated(stmt, { arms: bodies(stmt.arms) });
  return "body" in stmt ? updated(stmt, { body: map(stmt.body) }) : stmt;
}

/** A statement's own terms, in the order written, the places that it assigns included; not those of its blocks. */
export function termsOf(stmt: Stmt): readonly Term[] {
  // Most statements are of these kinds.
  if (stmt.kind === "assign") return [stmt.target, stmt.value];
  if (stmt.kind === "call" || stmt.kind === "comment") return NONE;
  const terms: Term[] = [];
  mapTerms(stmt, (term) => {
    terms.push(term);
    return term;
  });
  return terms;
}

/** Maps the terms that `termsOf` lists. The mapping must keep an assigned place a place. */
export function mapTerms<T extends Stmt>(stmt: T, map: TermMapper): T;
export function mapTerms(stmt: Stmt, map: TermMapper): Stmt {
  const one = map as <T extends Term>(term: T) => T;
  const all = <T extends Term>(terms: readonly T[]): readonly T[] => mapShared(terms, one);
  const pair = ({ target, value }: Assign): Assign => ({ target: one(target), value: one(value) });
  const pairs = (assigns: readonly Assign[]): readonly Assign[] => mapShared(assigns, (it) => updated(it, pair(it)));
  const define = (it: Definition): Definition =>
    it.kind === "proc" ? it : updated(it, { locals: pairs(it.locals), result: one(it.result) } as Partial<typeof it>);
  switch (stmt.kind) {
    case "assign":
      return updated(stmt, pair(stmt));
    case "parallel":
      return updated(stmt, { assigns: pairs(stmt.assigns) });
    case "var":
      return updated(stmt, { locals: pairs(stmt.locals) });
    case "assert":
    case "while":
      return updated(stmt, { test: one(stmt.test) });
    case "if":
    case "guardedIf":
    case "guardedDo":
      return updated(stmt, { arms: mapShared(stmt.arms, (arm) => updated(arm, { test: one(arm.test) })) });
    case "for":
      return updated(stmt, { start: one(stmt.start), end: one(stmt.end), step: one(stmt.step) });
    case "forIn":
      return updated(stmt, { list: one(stmt.list) });
    case "where":
      return updated(stmt, { definitions: mapShared(stmt.definitions, define) });
    case "invoke":
    case "service":
      return updated(stmt, { args: all(stmt.args), results: all(stmt.results) });
    case "effect":
    case "print":
      return updated(stmt, { args: all(stmt.args) });
    case "spec":
      return updated(stmt, { changed: all(stmt.changed), test: one(stmt.test) });
    case "push":
      return updated(stmt, { stack: one(stmt.stack), value: one(stmt.value) });
    case "pop":
      return updated(stmt, { target: one(stmt.target), stack: one(stmt.stack) });
    case "maphash":
      return updated(stmt, { table: one(stmt.table) });
    default:
      return stmt;
  }
}

/** Whether a block is empty, or a lone SKIP. */
export function isSkip(block: Block): boolean {
  return block.length === 0 || (block.length === 1 && block[0]?.kind === "skip");
}

/** Visits every statement at any depth, each before those inside it. */
export function forEachStatement(block: Block, visit: (stmt: Stmt) => void): void {
  for (const stmt of block) {
    visit(stmt);
    for (const inner of subBlocks(stmt)) forEachStatement(inner, visit);
  }
}

export function someStatement(block: Block, test: (stmt: Stmt) => boolean): boolean {
  return block.some((stmt) => test(stmt) || subBlocks(stmt).some((inner) => someStatement(inner, test)));
}

/** Replaces each statement of one block by a statement, or by any number of them. */
export function flatMapBlock(block: Block, map: (stmt: Stmt) => Stmt | Block): Block {
  const mapped: Stmt[] = [];
  for (const stmt of block) {
    const result = map(stmt);
    if (Array.isArray(result)) for (const each of result) mapped.push(each);
    else mapped.push(result as Stmt);
  }
  return mapped.length === block.length && mapped.every((stmt, index) => stmt === block[index]) ? block : mapped;
}

/** Replaces every statement at any depth, innermost first. */
export function rewriteStatements(block: Block, rewrite: (stmt: Stmt) => Stmt | Block): Block {
  const visit: BlockMapper = (inner) => flatMapBlock(inner, (stmt) => rewrite(mapBlocks(stmt, visit)));
  return visit(block);
}

/** Maps the whole terms of every statement at any depth. Use `rewriteTerm` inside it to reach their parts. */
export function mapAllTerms(block: Block, map: TermMapper): Block {
  return rewriteStatements(block, (stmt) => mapTerms(stmt, map));
}

/** Whether two statements are equal but for their origins. */
export function sameStatement(a: Stmt, b: Stmt): boolean {
  if (a === b) return true;
  if (a.kind !== b.kind || label(a) !== label(b)) return false;
  return sameItems(termsOf(a), termsOf(b), sameTerm) && sameItems(subBlocks(a), subBlocks(b), sameBlock);
}

export function sameBlock(a: Block, b: Block): boolean {
  return a === b || sameItems(a, b, sameStatement);
}

function sameItems<T>(a: readonly T[], b: readonly T[], same: (a: T, b: T) => boolean): boolean {
  return a.length === b.length && a.every((item, index) => same(item, b[index] as T));
}

/** All that a statement says besides its kind, its terms and its blocks. */
function label(stmt: Stmt): string | number {
  switch (stmt.kind) {
    case "comment":
      return stmt.text;
    case "exit":
      return stmt.loops;
    case "call":
      return stmt.action;
    case "print":
      return stmt.form;
    case "for":
    case "forIn":
      return stmt.counter;
    case "invoke":
    case "service":
      return `${stmt.name} ${stmt.args.length}`;
    case "actions":
      return `${stmt.start} ${stmt.actions.map((action) => action.name)}`;
    case "where":
      return stmt.definitions.map(heading).join(";");
    default:
      return "name" in stmt ? stmt.name : "";
  }
}

function heading(definition: Definition): string {
  const rest = definition.kind === "proc" ? definition.results : definition.locals.length;
  return `${definition.kind} ${definition.name} ${definition.parameters} ${rest}`;
}
