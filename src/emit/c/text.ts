/** The text of C: expressions with their precedence, literals, comments, and laying out lines. */
import type { Origin } from "../../wsl/ast.ts";

/** A function stands for text that is not known until all the rest has been made, such as an unused label. */
export type Part =
  | string
  | Readonly<{ text: string; origin: Origin }>
  | Readonly<{ indented: Part }>
  | Readonly<{ aside: string }> // a remark for the end of the next line that has an origin
  | readonly Part[]
  | (() => Part);

/** `lines[i]` holds the source lines of line i + 1. */
export type CSource = Readonly<{ text: string; lines: readonly Origin[] }>;

/** How tightly each form binds. Bitwise and logical operators bracket any operand of their own sort. */
export const LEVEL = { choice: 1, logic: 2, bits: 3, relation: 4, sum: 5, product: 6, unary: 7, primary: 8 } as const;

export type Code = Readonly<{ text: string; level: number }>;

export const primary = (text: string): Code => ({ text, level: LEVEL.primary });
export const atLeast = (level: number, code: Code): string => (code.level < level ? `(${code.text})` : code.text);
export const callOf = (name: string, ...args: readonly string[]): string => `${name}(${args.join(", ")})`;
export const isNothing = (part: Part): boolean => Array.isArray(part) && part.length === 0;
export const indented = (part: Part): Part => ({ indented: part });

const INDENT = "    ";
/** Deeper nesting is not shown, so that the size of the text stays linear. */
const DEEPEST_INDENT = 24;
const WIDTH = 104;
const REFERENCE_COLUMN = 76;
const MOST_RUNS = 3;

/** Characters that a compiler warns of, or that would hide text from a reader. */
const UNSEEN = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

export function quoted(text: string): string {
  const octal = (character: string): string =>
    Array.from(new TextEncoder().encode(character), (byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
  const escaped = text.replace(/["\\]|(?<=\?)\?/g, "\\$&").replaceAll("\n", "\\n");
  return `"${escaped.replace(UNSEEN, octal)}"`;
}

const harmless = (text: string): string =>
  text
    .replace(UNSEEN, " ")
    .replace(/\*(?=\/)|\/(?=\*)|\?(?=\?\/)/g, "$& ")
    .replace(/\\\s*$/, "\\.")
    .trimEnd();

export const remark = (text: string): string => `/* ${harmless(text)} */`;

export function commentLines(texts: readonly string[]): string[] {
  if (texts.length <= 1) return texts.map(remark);
  return ["/*", ...texts.map((text) => ` * ${harmless(text)}`.trimEnd()), " */"];
}

/** Like `12-14, 20`. */
function reference(origin: Origin): string {
  const runs: [number, number][] = [];
  for (const line of origin) {
    const run = runs.at(-1);
    if (run && line <= run[1] + 1) run[1] = line;
    else runs.push([line, line]);
  }
  const shown = runs.slice(0, MOST_RUNS).map(([first, last]) => (first === last ? `${first}` : `${first}-${last}`));
  return shown.join(", ") + (runs.length > MOST_RUNS ? ", ..." : "");
}

const TOKENS = /"(?:\\.|[^"\\])*"|\/\*.*|[()]|, | (?:&&|\|\||[-+*?:]|[=!<>]=) /g;

/** Where to cut a line that is too long: at the outermost operator or comma that fits, and the last of those. */
function cutAt(text: string, room: number, open: number): Readonly<{ at: number; depth: number }> | undefined {
  let best: { at: number; depth: number; cost: number } | undefined;
  let depth = open;
  for (const { 0: token, index } of text.matchAll(TOKENS)) {
    if (index > room && best) break;
    if (token === "(" || token === ")") depth += token === "(" ? 1 : -1;
    if (!token.endsWith(" ")) continue;
    const cost = 2 * depth + (/[,&|]/.test(token) ? 0 : 1);
    if (!best || cost <= best.cost) best = { at: token === ", " ? index + 2 : index + 1, depth, cost };
  }
  return best;
}

function wrapped(text: string, margin: string): string[] {
  const lines: string[] = [];
  for (const piece of text.split("\n")) {
    for (let rest = piece, depth = 1; rest !== ""; ) {
      const start = lines.length === 0 ? margin : margin + INDENT.repeat(1 + Math.min(Math.max(depth, 1), 4));
      const room = Math.max(WIDTH - start.length, WIDTH / 2);
      const cut = rest.length > room ? cutAt(rest, room, rest === piece ? 0 : depth) : undefined;
      lines.push((start + rest.slice(0, cut?.at)).trimEnd());
      [rest, depth] = cut ? [rest.slice(cut.at), cut.depth] : ["", 0];
    }
  }
  return lines.length > 0 ? lines : [""];
}

/** A line with an origin ends in a comment that gives it. */
export function layOut(whole: Part): CSource {
  const texts: string[] = [];
  const lines: Origin[] = [];
  let aside = "";

  function add(text: string, origin: Origin, depth: number): void {
    const margin = INDENT.repeat(Math.min(depth, DEEPEST_INDENT));
    const known = origin.filter((line) => line > 0);
    const isComment = /^(\/| )\*/.test(text);
    for (const [index, line] of (isComment ? [margin + text] : wrapped(text, margin)).entries()) {
      const refers = index === 0 && known.length > 0 && !isComment;
      texts.push(refers ? `${line.padEnd(REFERENCE_COLUMN)} // ${reference(known)}${aside}` : line);
      if (refers) aside = "";
      lines.push(known);
    }
  }

  function visit(part: Part, depth: number): void {
    if (typeof part === "string") add(part, [], depth);
    else if (typeof part === "function") visit(part(), depth);
    else if ("text" in part) add(part.text, part.origin, depth);
    else if ("aside" in part) aside += `  ${harmless(part.aside)}`;
    else if ("indented" in part) visit(part.indented, depth + 1);
    else for (const each of part) visit(each, depth);
  }

  visit(whole, 0);
  return { text: `${texts.join("\n")}\n`, lines };
}

/** Puts an empty line between those that are not empty lists. */
export function paragraphs(parts: readonly Part[]): Part {
  return parts.filter((part) => !isNothing(part)).map((part, index) => (index ? ["", part] : part));
}
