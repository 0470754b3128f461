/** A precondition is a defect if a small and ordinary input breaks it, and the program then goes on to a wrong result. */
import type { Block } from "../../wsl/ast.ts";
import type { Note } from "../../wsl/note.ts";
import { forEachStatement, termsOf } from "../../wsl/statements.ts";
import { someTerm } from "../../wsl/terms.ts";
import { isCallOf } from "../algebra/traps.ts";

/** `example` has the records that break it, as byte strings, by DD name. */
type Precondition = Note & Readonly<{ example?: Readonly<Record<string, readonly string[]>> }>;

/** Low and high values are meant as keys that no record has. */
const isOrdinary = (record: string): boolean => !record.includes("\0") && !record.includes("\xff");

export function defectsAmong(preconditions: readonly Precondition[], known: readonly Note[], program: Block): Note[] {
  const tested = linesTestedForOverflow(program);
  return preconditions.flatMap(({ code, line, message, example }) => {
    if (!example) return [];
    if (code === "key-differs" && Object.values(example).flat().every(isOrdinary))
      return { code: "lost-group", line, message: `a group can be lost, since nothing checks that ${message}` };
    // A binary word may be the low half of a longer sum, so only decimal fields count.
    const isNew = !known.some((other) => other.code === "unchecked-total" && other.line === line);
    if (code === "fits" && message.includes(" digit") && isNew && !tested.has(line))
      return { code: "lost-digits", line, message: `high digits can be lost, since nothing checks that ${message}` };
    return [];
  });
}

function linesTestedForOverflow(program: Block): Set<number> {
  const lines = new Set<number>();
  forEachStatement(program, (statement) => {
    if (termsOf(statement).some((whole) => someTerm(whole, (term) => isCallOf(term, "overflows_digits"))))
      for (const line of statement.origin) lines.add(line);
  });
  return lines;
}
