/** The one place where the bytes of a source file, a listing or a library member become text. */
import { codePage } from "../../wsl/code-page.ts";
import { shareOf, utf16Order } from "../../wsl/decode-text.ts";

const CARD = 80;
/** Cards, then the usual lengths of print lines. */
const RECORD_LENGTHS = [CARD, 133, 121];

/** Reads UTF-8, UTF-16, Latin-1 (as Windows extends it) and EBCDIC in the given code page. */
export function decodeSource(bytes: Uint8Array, page?: string): string {
  const wide = utf16Order(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  if (isEbcdic(bytes)) return ebcdicLines(bytes, page).join("\n");
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return new TextDecoder("windows-1252").decode(bytes.subarray(marked ? 3 : 0));
  }
}

/** Source is full of blanks: X'40' in EBCDIC, where X'20' is a control character. */
function isEbcdic(bytes: Uint8Array): boolean {
  const blanks = shareOf(bytes, (byte) => byte === 0x40);
  return (
    blanks > 0.05 && blanks > 20 * shareOf(bytes, (byte) => byte === 0x20) && shareOf(bytes, (byte) => byte > 0x80) > 0
  );
}

function ebcdicLines(bytes: Uint8Array, page: string | undefined): string[] {
  const text = codePage(page).decode(bytes);
  const described = describedRecords(bytes, text);
  if (described) return described;
  const lines = text.split(/\r?[\n\u0085]/);
  // A stray X'15' or X'25' in a constant does not make a file of cards into a file of lines.
  if (lines.length > 1 && lines.every((line) => line.length <= 255)) return lines;
  const length = RECORD_LENGTHS.find((candidate) => text.length % candidate === 0) ?? CARD;
  return Array.from({ length: Math.ceil(text.length / length) }, (_, index) =>
    text.slice(index * length, (index + 1) * length).replace(/[\r\n]/g, " "),
  );
}

/** The records of a file in which each follows its record descriptor word. */
function describedRecords(bytes: Uint8Array, text: string): string[] | undefined {
  const records: string[] = [];
  for (let at = 0; at < bytes.length; ) {
    const [high = 0, low = 0, third, fourth] = bytes.subarray(at, at + 4);
    const end = at + 256 * high + low;
    if (third !== 0 || fourth !== 0 || end < at + 4 || end > bytes.length) return undefined;
    records.push(text.slice(at + 4, end));
    at = end;
  }
  return records;
}

/** The lines of a text, less the marks that editors and file transfers leave in it. */
export function splitLines(text: string): string[] {
  const lines = text.replace(/[\0\f]/g, " ").split(text.includes("\n") ? /\r*\n/ : /[\r\u0085]/);
  // biome-ignore lint/suspicious/noControlCharactersInRegex: Ctrl-Z ends a DOS file, and each of several joined ones.
  return lines.map((line) => line.replace(/^[\ufeff\x1a]+|[\r\x1a]+$/g, ""));
}
