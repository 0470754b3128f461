/**
 * The text of a lifted program has no source lines in it. So in a page or a derivation they travel beside it, in the
 * order of the statements. SKIPs are left out, since printing adds some and drops others.
 */
import type { Block, Origin, Stmt } from "./ast.ts";
import { forEachStatement, mapBlocks } from "./statements.ts";

export function listOrigins(program: Block): Origin[] {
  const origins: Origin[] = [];
  forEachStatement(program, (stmt) => {
    if (stmt.kind !== "skip") origins.push(stmt.origin);
    if (stmt.kind === "where") for (const { origin } of stmt.definitions) origins.push(origin);
  });
  return origins;
}

export function withOrigins(program: Block, origins: readonly Origin[]): Block {
  let next = 0;
  const take = (): Origin => origins[next++] ?? [];
  const restore = (block: Block): Block => block.map((stmt) => mapBlocks(placed(stmt), restore));

  function placed(stmt: Stmt): Stmt {
    const origin = stmt.kind === "skip" ? [] : take();
    if (stmt.kind !== "where") return { ...stmt, origin };
    return { ...stmt, origin, definitions: stmt.definitions.map((definition) => ({ ...definition, origin: take() })) };
  }

  const restored = restore(program);
  if (next !== origins.length) throw new Error(`${origins.length} origins were kept for ${next} statements`);
  return restored;
}
