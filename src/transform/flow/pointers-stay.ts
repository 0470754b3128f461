/** What following addresses, and every later step, takes on trust about pointers. */
import { effectsOf } from "../../analysis/flow/effects.ts";
import { allRoutines, type Routines } from "../../analysis/flow/routines.ts";
import type { Stmt } from "../../wsl/ast.ts";
import type { Note } from "../../wsl/note.ts";

const POINTERS_STAY =
  "pointers and indexes stay in storage, and stray neither into earlier fields nor into work areas whose address is never taken";

/** The assumption, at the first statement that reaches storage through a pointer; or none, if none does. */
export function pointersStay(routines: Routines): Note[] {
  const usesPointer = (statement: Stmt): boolean => {
    const { loads, stores } = effectsOf(statement);
    return [...loads, ...stores].some((place) => effectsOf(place).uses.length > 0);
  };
  for (const { nodes } of allRoutines(routines))
    for (const { body } of nodes) {
      const first = body.find(usesPointer);
      if (first) return [{ code: "pointers-stay", line: first.origin[0] ?? 0, message: POINTERS_STAY }];
    }
  return [];
}
