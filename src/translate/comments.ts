/** Gives each of the author's comments and remarks to the instruction that it describes. */
import type { Module, Statement } from "../hlasm/module.ts";
import type { Stmt } from "../wsl/ast.ts";
import { comment } from "../wsl/build.ts";

/** A change number or a compiler's statement number, set apart at the right: `@ZA01234`, `0102`. */
const CHANGE_MARK = /(?:^|\s\s)(?:@?[A-Z]{1,3}\d{5,}[A-Z]?|0\d{3})\s*$/;

/** The words of a comment, without the box that is drawn round them. */
export function undecorated(text: string): string {
  const words = text
    .replace(CHANGE_MARK, "")
    .replace(/^[\s.]*[*/]+(?:[-=*]{2,})?/, "")
    .replace(/(?:\s\*+\/?|[-=*]{3,})\s*$/, "")
    .trim();
  return /[\p{L}\p{N}]/u.test(words) ? words.replace(/\s{3,}/g, "  ") : "";
}

/** The comments that go before each instruction or opaque statement. Those that stand before data describe it. */
export function commentsOf(module: Module): ReadonlyMap<Statement, readonly Stmt[]> {
  const placed = new Map<Statement, readonly Stmt[]>();
  // What a macro generates has the line of its call, so a comment that shares a line with code is the macro's.
  const generated = new Set(module.statements.flatMap((s) => (s.kind !== "comment" && s.macro ? s.line : [])));
  let waiting: Stmt[] = [];
  let previousLine = 0;
  const keep = (text: string, line: number): void => {
    const words = undecorated(text);
    if (words) waiting.push(comment(words, [line]));
  };
  for (const statement of module.statements) {
    if (statement.kind === "comment") {
      if (!generated.has(statement.line)) keep(statement.text, statement.line);
      continue;
    }
    const isAuthors = !statement.macro || statement.line !== previousLine;
    previousLine = statement.line;
    if (statement.kind === "instruction" || (statement.kind === "opaque" && !statement.amongData)) {
      if (isAuthors) keep(statement.remark, statement.line);
      placed.set(statement, waiting);
      waiting = [];
    } else if (statement.kind !== "directive" && statement.length > 0) waiting = [];
    else if (isAuthors && (statement.macro || namesPlace(statement, module))) keep(statement.remark, statement.line);
  }
  return placed;
}

function namesPlace({ label }: Readonly<{ label: string }>, module: Module): boolean {
  return module.symbols.get(label)?.value.kind === "location";
}
