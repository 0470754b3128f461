/** Text that knows where it may break, and the breaking of it into lines. */

/**
 * How the parts are set when they do not all fit on the line. `join` never breaks between them; `fill` puts as many
 * on a line as fit, and `stack` one, each line under the first part; `hang` moves its second part to an indented
 * line, if it fits there whole.
 */
type Style = "join" | "fill" | "stack" | "hang";

export type Phrase = string | Readonly<{ style: Style; parts: readonly Phrase[]; flat: string }>;

export const WIDTH = 100;

/** Lines are not aligned further right than this, so that deep nesting leaves them room. */
export const MAX_INDENT = 60;

const CONTINUATION = 4;

export const flat = (phrase: Phrase): string => (typeof phrase === "string" ? phrase : phrase.flat);

function group(style: Style, parts: readonly Phrase[]): Phrase {
  const gap = style === "join" ? "" : " ";
  // Concatenation, unlike Array.join, does not copy the parts again at every level of nesting.
  const text = parts.reduce<string>((sum, part, index) => sum + (index > 0 ? gap : "") + flat(part), "");
  return { style, parts, flat: text };
}

export const join = (...parts: Phrase[]): Phrase => group("join", parts);
export const fill = (parts: readonly Phrase[]): Phrase => group("fill", parts);
export const stack = (parts: readonly Phrase[]): Phrase => group("stack", parts);
export const hang = (head: Phrase, rest: Phrase): Phrase => group("hang", [head, rest]);

export function withCommas(items: readonly Phrase[]): Phrase[] {
  return items.map((item, index) => (index < items.length - 1 ? join(item, ",") : item));
}

/** The lines of a phrase that starts at a given indentation. */
export function breakLines(phrase: Phrase, indent: number): string[] {
  const lines: string[] = [];
  let line = " ".repeat(indent);
  const fits = (part: Phrase, column: number, trail: number): boolean => column + flat(part).length + trail <= WIDTH;
  const newLine = (column: number): void => {
    lines.push(line.trimEnd());
    line = " ".repeat(column);
  };

  /** `margin` is where the enclosing phrase starts its lines; `trail` is the room to keep for what follows. */
  function put(part: Phrase, margin: number, trail: number): void {
    if (typeof part === "string" || fits(part, line.length, trail)) {
      line += flat(part);
      return;
    }
    const { style, parts } = part;
    const fallback = Math.min(margin + CONTINUATION, MAX_INDENT + CONTINUATION);
    const aligns = style === "fill" || style === "stack";
    if (aligns && parts.length > 1 && line.length > Math.max(MAX_INDENT, fallback)) newLine(fallback);
    const column = aligns && parts.length > 1 ? line.length : margin;
    parts.forEach((item, index) => {
      const room = trailAfter(parts, index, style, trail);
      if (index > 0 && style !== "join") {
        const stays = style !== "stack" && fits(item, line.length + 1, room);
        if (stays || (style === "hang" && !fits(item, fallback, room))) line += " ";
        else newLine(style === "hang" ? fallback : column);
      }
      put(item, column, room);
    });
  }

  put(phrase, indent, 0);
  return [...lines, line];
}

/** The width of what must follow a part on its line. */
function trailAfter(parts: readonly Phrase[], index: number, style: Style, trail: number): number {
  const next = parts[index + 1];
  if (next === undefined) return trail;
  return style === "join" && typeof next === "string" ? next.length + trailAfter(parts, index + 1, style, trail) : 0;
}
