/** Splits a text file into lines as it streams in, whichever way it was saved. */
import type { ByteSource } from "./data-set.ts";

/** No record is this long, so a longer line is cut here, and a file with no line ends cannot fill memory. */
const LONGEST_LINE = 1 << 20;

const CONTROL_Z = "\x1a";

/** A byte-order mark decides. Without one, UTF-16 shows by the zero byte beside each ASCII character. */
function encodingOf([a, b, c, d]: Uint8Array, declared: string | undefined): string {
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if (a === 0xff && b === 0xfe) return "utf-16le";
  if (a === 0xfe && b === 0xff) return "utf-16be";
  if (declared !== undefined) return declared;
  if (a && b === 0 && c && d === 0) return "utf-16le";
  return a === 0 && b && c === 0 && d ? "utf-16be" : "utf-8";
}

/** Gives each line without its LF, CRLF or CR, and then undefined. A Ctrl-Z that ends the file is dropped. */
export function lineReader(source: ByteSource, encoding: string | undefined): () => string | undefined {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let text = "";
  let at = 0;
  let heldBack = "";
  let ended = false;

  function refill(): void {
    const piece = source.read();
    ended = piece.length === 0;
    decoder ??= new TextDecoder(encodingOf(piece, encoding));
    let more = heldBack + decoder.decode(piece, { stream: !ended });
    // What a final CR or Ctrl-Z means depends on what follows it.
    const tail = undecidedTail(more);
    heldBack = more.slice(tail);
    if (!ended || heldBack.startsWith(CONTROL_Z)) more = more.slice(0, tail);
    text = text.slice(at) + (more.includes("\r") ? more.replace(/\r\n?/g, "\n") : more);
    at = 0;
  }

  return () => {
    let end = text.indexOf("\n", at);
    while (end < 0 && !ended && text.length - at < LONGEST_LINE) {
      refill();
      end = text.indexOf("\n");
    }
    if (end < 0 && at >= text.length) return undefined;
    const line = end < 0 ? text.slice(at) : text.slice(at, end);
    at += line.length + 1;
    return line;
  };
}

/** Where the text ends in a CR, or in Ctrl-Zs and at most one line end; otherwise its length. */
function undecidedTail(text: string): number {
  const lineEnd = /\r?\n?$/.exec(text.slice(-2))?.[0] ?? "";
  let start = text.length - lineEnd.length;
  if (text[start - 1] !== CONTROL_Z) return lineEnd === "\r" ? start : text.length;
  while (text[start - 1] === CONTROL_Z) start--;
  return start;
}
