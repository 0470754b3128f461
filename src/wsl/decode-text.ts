/** The one place where the bytes of a WSL or JSON file become text. */
import { InputError } from "./note.ts";

const SAMPLE_BYTES = 4096;

/** The share of a file's first bytes that pass a test. */
export function shareOf(bytes: Uint8Array, test: (byte: number, index: number) => boolean): number {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  return sample.filter(test).length / Math.max(1, sample.length);
}

/** The kind of UTF-16 that a file is in, by its byte-order mark or else by where its zero bytes lie. */
export function utf16Order(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const even = shareOf(bytes, (byte, index) => byte === 0 && index % 2 === 0);
  const odd = shareOf(bytes, (byte, index) => byte === 0 && index % 2 === 1);
  if (odd > 0.4 && even < 0.05) return "utf-16le";
  return even > 0.4 && odd < 0.05 ? "utf-16be" : undefined;
}

/** Reads UTF-8 and UTF-16. Any other encoding is refused, since a wrong guess would change the program's strings. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const encoding = utf16Order(bytes) ?? "utf-8";
  const decoded = (fatal: boolean): string => plainLines(new TextDecoder(encoding, { fatal }).decode(bytes));
  try {
    return decoded(true);
  } catch {
    const [before = ""] = decoded(false).split("\uFFFD", 1);
    const line = before.split("\n").length;
    throw new InputError(
      `${file}:${line}: this line is not ${encoding.slice(0, 6).toUpperCase()}: save the file as UTF-8`,
    );
  }
}

const END_OF_DOS_FILE = "\x1a";

function plainLines(text: string): string {
  const whole = text.endsWith(END_OF_DOS_FILE) ? text.slice(0, -1) : text;
  return whole.includes("\n") ? whole : whole.replaceAll("\r", "\n");
}
