/** The data of the abstraction steps: pieces of WSL, with a few words between them. */
import type { Block, Condition, Origin, Term } from "../../wsl/ast.ts";
import { InputError } from "../../wsl/note.ts";
import { parse, parseCondition, parseTerm } from "../../wsl/parser.ts";
import { rewriteStatements } from "../../wsl/statements.ts";
import { Lexer } from "../../wsl/syntax/lexer.ts";
import { isCondition } from "../../wsl/terms.ts";

const DATA = "the data";

/** The pieces of a text between the uses of a word or a mark. Strings are passed over. */
export function cutAt(word: string, data: string): string[] {
  const text = data.replaceAll("\r\n", "\n");
  const pieces: string[] = [];
  let from = 0;
  for (const lexer = new Lexer(text, DATA); lexer.token.kind !== "end"; ) {
    const { kind, text: spelling, start, end } = lexer.next();
    if (kind === "string" || spelling !== word) continue;
    pieces.push(text.slice(from, start).trim());
    from = end;
  }
  return [...pieces, text.slice(from).trim()];
}

export function pairAround(word: string, text: string): readonly [string, string] {
  const [first, second, third] = cutAt(word, text);
  if (first && second && third === undefined) return [first, second];
  throw new InputError(`${DATA}: expected one ${word}, with something on each side, in: ${text}`);
}

/** main { "USING" condition } */
export function withHints(data: string): Readonly<{ main: string; hints: readonly Condition[] }> {
  const [main = "", ...hints] = cutAt("USING", data);
  return { main, hints: hints.map(conditionIn) };
}

export const conditionIn = (text: string): Condition => parseCondition(text, DATA);

/** New statements take the source lines of the place where they go. */
export const statementsIn = (text: string, origin: Origin): Block =>
  rewriteStatements(parse(text, DATA), (statement) => ({ ...statement, origin }));

export type Replacement = Readonly<{ old: Term; fresh: Term }>;

/** term "->" term { ";" term "->" term } */
export function replacementsIn(text: string): Replacement[] {
  return cutAt(";", text)
    .filter((piece) => piece !== "")
    .map((piece) => {
      const [old, fresh] = pairAround("->", piece).map((side) => parseTerm(side, DATA)) as [Term, Term];
      if (isCondition(old) === isCondition(fresh)) return { old, fresh };
      throw new InputError(`${DATA}: one side is a condition, and the other is not, in: ${piece}`);
    });
}
