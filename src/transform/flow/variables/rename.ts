/** Renaming the variables of a routine. */
import { mapReads } from "../../../analysis/flow/effects.ts";
import type { Routine } from "../../../analysis/flow/routines.ts";
import type { Place, Stmt, Term } from "../../../wsl/ast.ts";
import { variable } from "../../../wsl/build.ts";
import { rewriteTerm, sameTerm } from "../../../wsl/terms.ts";

export type Renaming = (name: string) => string;

export function renameIn<T extends Term>(term: T, rename: Renaming) {
  return rewriteTerm(term, (part) =>
    part.kind === "variable" && rename(part.name) !== part.name ? variable(rename(part.name)) : part,
  );
}

export const renameReads = (statement: Stmt, rename: Renaming): Stmt =>
  mapReads(statement, (term) => renameIn(term, rename));

export function renameWrites(statement: Stmt, rename: Renaming): Stmt {
  const place = (written: Place): Place => (written.kind === "variable" ? variable(rename(written.name)) : written);
  if (statement.kind === "assign") return { ...statement, target: place(statement.target) };
  return "results" in statement ? { ...statement, results: statement.results.map(place) } : statement;
}

/** A copy of a variable to itself goes. */
export function renameAll(routine: Routine, rename: Renaming): void {
  const isIdle = (statement: Stmt): boolean =>
    statement.kind === "assign" && sameTerm(statement.target, statement.value);
  for (const node of routine.nodes) {
    node.body = node.body
      .map((statement) => renameWrites(renameReads(statement, rename), rename))
      .filter((statement) => !isIdle(statement));
    node.test = node.test && renameIn(node.test, rename);
  }
  routine.parameters = routine.parameters.map(rename);
  routine.results = routine.results.map(rename);
}
