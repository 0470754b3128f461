/** The front of the assembler: from the text of a file to the statements of each module in it. */
import { type Part, partsOf } from "../source/parts.ts";
import { startsModule } from "../source/recognise.ts";
import type { Assembler, ExpandOptions, Source } from "../source/statement.ts";
import { Expander } from "./expander.ts";
import { Input } from "./input.ts";
import { membersOf } from "./members.ts";
import { Script } from "./script.ts";

/** Calls `startModule` once for each module in the file, and feeds the assembler that it gives. */
export function expand(source: Source, options: ExpandOptions, startModule: () => Assembler): void {
  const parts = partsOf(source, options.preferLibrary);
  const members = membersOf(parts, options);
  for (const { statements } of parts) {
    const script = new Script(statements);
    for (let start = 0; startsModule(statements, start, start === 0 && isWholeFile(parts)); ) {
      const input = new Input(script, start, members);
      new Expander(input, members, startModule(), options).expandModule();
      start = input.position;
    }
  }
}

/** What a file holds: at least one module, only macro definitions, or something other than assembler. */
export function sourceKind(source: Source): "module" | "macros" | "other" {
  const parts = partsOf(source);
  if (parts.some(({ statements }) => startsModule(statements, 0, isWholeFile(parts)))) return "module";
  return parts.some(({ statements }) => statements.some(({ operation }) => operation === "MEND")) ? "macros" : "other";
}

function isWholeFile(parts: readonly Part[]): boolean {
  return parts.filter(({ statements }) => statements.some(({ kind }) => kind === "statement")).length === 1;
}
