/** Tells a module from a file of macros, from the data after an END, and from text in another language. */
import { findInstruction } from "../../machine/instructions/table.ts";
import type { Written } from "./cards.ts";
import { isSymbol } from "./operands.ts";

const SECTIONS = new Set(["CSECT", "RSECT"]);
const DIRECTIVES = new Set(["DSECT", "USING", "LTORG", "DC", "DS", "EQU", "ORG", "AIF", "SETA", "SETB", "SETC"]);

/** The indexes of the statements from `start` that are outside macro definitions. */
export function* openCode(statements: readonly Written[], start = 0): Generator<[number, Written]> {
  let depth = 0;
  for (let index = start; index < statements.length; index++) {
    const statement = statements[index];
    if (statement?.kind !== "statement") continue;
    if (statement.operation === "MACRO") depth++;
    else if (depth === 0) yield [index, statement];
    else if (statement.operation === "MEND") depth--;
  }
}

function isPlainlyAssembler({ operation, operands }: Written): boolean {
  if (DIRECTIVES.has(operation) || SECTIONS.has(operation)) return true;
  return /^[\w$#@&()*+'-]+,\S|^R?\d+$/i.test(operands) && findInstruction(operation) !== undefined;
}

/** Whether the statements from `start` to the next END make a module. Only a whole file may lack the END. */
export function startsModule(statements: readonly Written[], start: number, wholeFile: boolean): boolean {
  let [all, shaped, plain] = [0, 0, 0];
  let [ended, hasSection, last] = [false, false, true];
  for (const [, statement] of openCode(statements, start)) {
    const { label, operation, operands } = statement;
    if (ended) {
      last = false;
      break;
    }
    ended = operation === "END";
    hasSection ||= SECTIONS.has(operation) || (operation === "START" && /^(|,|\d+|X'.*)$/i.test(operands));
    all++;
    if (isPlainlyAssembler(statement) || statement.expansion) plain++;
    if (isSymbol(operation) && (label === "" || isSymbol(label))) shaped++;
  }
  if (hasSection && (ended || wholeFile)) return plain >= all / 50 || shaped === all;
  if (!wholeFile) return ended && plain > 0 && plain >= all / 10;
  // A program may be nothing but macro calls and its END.
  return (plain > 0 && plain >= all / 8) || (ended && last && all > 1 && shaped === all);
}
