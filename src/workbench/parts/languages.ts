/** Highlighting and folding for the three languages that the page shows. */
import {
  foldService,
  HighlightStyle,
  StreamLanguage,
  type StringStream,
  syntaxHighlighting,
} from "@codemirror/language";
import { c } from "@codemirror/legacy-modes/mode/clike";
import type { EditorState, Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import { cardColumnOf } from "../../hlasm/listing/rows.ts";
import { KEYWORDS } from "../../wsl/syntax/words.ts";
import type { Listing } from "../model/listing.ts";

function wslToken(stream: StringStream): string | null {
  if (stream.match(/C:"[^"]*"?;?/)) return "comment";
  if (stream.match(/"[^"]*"?/)) return "string";
  if (stream.match(/\d+/)) return "number";
  if (stream.match(/!X?[PFC]\b/)) return "meta";
  if (stream.match(/[A-Za-z_][\w?]*/))
    return KEYWORDS.has(stream.current()) ? "keyword" : stream.match(/\(| ==/, false) ? "labelName" : null;
  stream.next();
  return null;
}

const CONTINUATION_COLUMN = 71;

/** A card has a name, an operation, operands and a remark, with blanks between them. */
type Card = { field: "name" | "operation" | "operands" | "remark"; continued: boolean };

/** In a listing, the cards start at `column`, after a statement's number. All else on its pages is muted. */
function assemblerToken(stream: StringStream, card: Card, column: number): string | null {
  if (stream.pos < column) {
    const isCard = card.continued || /\d[ +=-]$/.test(stream.string.slice(0, column));
    stream.pos = isCard ? Math.min(column, stream.string.length) : stream.string.length;
    return "meta";
  }
  if (stream.pos === column) {
    const continues = card.continued;
    card.continued = /\S/.test(stream.string[column + CONTINUATION_COLUMN] ?? "");
    card.field = continues ? "operands" : "name";
    if (stream.match(/\.?\*.*/)) {
      card.continued = false;
      return "comment";
    }
    if (continues && stream.eatSpace()) return null;
  }
  if (stream.eatSpace()) {
    card.field = card.field === "name" ? "operation" : card.field === "operation" ? "operands" : "remark";
    return null;
  }
  if (card.field !== "operands") {
    stream.match(card.field === "remark" ? /.+/ : /\S+/);
    return { name: "labelName", operation: "keyword", remark: "comment" }[card.field];
  }
  if (stream.match(/[LTKNSID]'(?=[A-Z&@#$*])(?![^' ]*'[ ,]|[^' ]*'$)/i)) return null;
  if (stream.match(/=?\d*(?:[A-Z]{1,2}(?:L\d+)?)?'[^']*'?/i)) return "string";
  if (stream.match(/\d+/)) return "number";
  if (!stream.match(/[\w&@#$]+/)) stream.next();
  return null;
}

/** Folds the lines after a heading, for as long as they are `inside` it. */
function folding(inside: (heading: string, line: string) => boolean): Extension {
  return foldService.of(({ doc }: EditorState, start, from) => {
    const heading = doc.lineAt(start);
    let to = from;
    for (let number = heading.number + 1; number <= doc.lines; number++) {
      const line = doc.line(number);
      if (line.text.trim() === "") continue;
      if (!inside(heading.text, line.text)) break;
      to = line.to;
    }
    return to > from ? { from, to } : null;
  });
}

const indentOf = (line: string): number => line.search(/\S/);
const byIndent = folding((heading, line) => indentOf(heading) >= 0 && indentOf(line) > indentOf(heading));

const colours = syntaxHighlighting(
  HighlightStyle.define([
    { tag: [tags.keyword, tags.typeName], class: "t-keyword" },
    { tag: tags.comment, class: "t-comment" },
    { tag: [tags.string, tags.number, tags.atom], class: "t-literal" },
    { tag: tags.labelName, class: "t-name" },
    { tag: tags.meta, class: "t-meta" },
  ]),
);

const startState = (): Card => ({ field: "name", continued: false });

function assembler(column: number): Extension {
  const token = (stream: StringStream, card: Card): string | null => assemblerToken(stream, card, column);
  const byLabel = folding((heading, line) => /^[^\s*.]/.test(heading.slice(column)) && /^\s/.test(line.slice(column)));
  return [StreamLanguage.define({ token, startState }), byLabel];
}

const OTHERS = { wsl: StreamLanguage.define({ token: wslToken }), c: StreamLanguage.define(c) };

export function languageOf({ language, rows }: Listing): Extension {
  if (language !== "assembler") return [OTHERS[language], byIndent, colours];
  return [assembler(cardColumnOf(rows.map(({ text }) => text)) ?? 0), colours];
}
