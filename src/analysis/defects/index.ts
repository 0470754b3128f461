/** Likely faults in the program itself. Each check prefers silence to a false alarm; docs/findings.md gives the rules. */
import type { Block } from "../../wsl/ast.ts";
import type { Layout } from "../../wsl/layout.ts";
import type { Note } from "../../wsl/note.ts";
import { readRoutines } from "../flow/routines.ts";
import { Lifted } from "../lifted.ts";
import { uncheckedTotals } from "./totals.ts";
import { undefinedRegisters } from "./undefined-registers.ts";
import { unreachableCode } from "./unreachable.ts";
import { unsetFields } from "./unset-fields.ts";
import { mentions, wholeProgram } from "./whole-program.ts";

export type Subject = Readonly<{
  raw: Block;
  /** The program once its procedures are recovered and its addresses folded, but before its fields are named. */
  unnamed: Block;
  layout: Layout;
  /** For each byte of the module, 1 if the source gives it no first value. */
  reserved: Uint8Array;
  /** The source's labels, by line. */
  labels: ReadonlyMap<number, string>;
  /** Whether every statement is modelled. If not, any code may be reached in ways that cannot be seen. */
  complete: boolean;
}>;

export function findDefects({ raw, unnamed, layout, reserved, labels, complete }: Subject): Note[] {
  const lifted = Lifted.of(layout);
  const routines = readRoutines(unnamed, lifted);
  const nodes = routines ? wholeProgram(routines) : [];
  const mention = mentions(labels, lifted);
  const notes = [
    ...(routines ? undefinedRegisters(routines, raw, lifted) : []),
    ...unsetFields(nodes, reserved, mention, lifted),
    ...uncheckedTotals(nodes, mention, lifted),
    ...(complete ? unreachableCode(raw) : []),
  ];
  const distinct = new Map(notes.map((note) => [`${note.code} ${note.line}`, note]));
  return [...distinct.values()].sort((a, b) => a.line - b.line);
}
