/** The parts of a program that pictures and lists go by: its main body, and each procedure. */
import type { Block, Origin } from "../../wsl/ast.ts";
import { forEachStatement } from "../../wsl/statements.ts";

export type Routine = Readonly<{ name: string; body: Block; origin: Origin; lines: readonly number[] }>;

export function routinesOf(program: Block, mainName: string): Routine[] {
  const procedures: Omit<Routine, "lines">[] = [];
  const body = program.flatMap((stmt) => {
    if (stmt.kind !== "where") return [stmt];
    procedures.push(...stmt.definitions.filter(({ kind }) => kind === "proc"));
    return stmt.body;
  });
  return [{ name: mainName, body, origin: [] }, ...procedures].map((it) => ({ ...it, lines: linesOf(it.body) }));
}

/** The source lines of all that a block does, comments aside. */
export function linesOf(block: Block): number[] {
  const lines = new Set<number>();
  forEachStatement(block, ({ kind, origin }) => {
    if (kind !== "comment") for (const line of origin) lines.add(line);
  });
  return [...lines].sort((a, b) => a - b);
}
