/** Bytes as hexadecimal digits. */
import type { Expr } from "./ast.ts";

const DIGITS = Array.from("0123456789ABCDEF", (digit) => digit.charCodeAt(0));
const ASCII = new TextDecoder();

/** In capitals. A string holds a byte in each character. */
export function hexOf(bytes: string | ArrayLike<number>): string {
  const digits = new Uint8Array(2 * bytes.length);
  for (let index = 0; index < bytes.length; index++) {
    const byte = typeof bytes === "string" ? bytes.charCodeAt(index) : (bytes[index] as number);
    digits[2 * index] = DIGITS[byte >> 4] as number;
    digits[2 * index + 1] = DIGITS[byte & 15] as number;
  }
  return ASCII.decode(digits);
}

export function fromHex(digits: string): string {
  let bytes = "";
  for (let at = 0; at < digits.length; at += 2)
    bytes += String.fromCharCode(Number.parseInt(digits.slice(at, at + 2), 16));
  return bytes;
}

/** A number that is not negative, in capitals and in at least `width` digits. */
export const hexNumber = (value: number | bigint, width = 1): string =>
  value.toString(16).toUpperCase().padStart(width, "0");

const PREFIX = "hex 0x";
const LITERAL = /^hex 0x((?:[0-9A-Fa-f]{2})*)$/;

/** The string by which a lifted program writes bytes that are not text. */
export const hexLiteral = (bytes: string): Expr => ({ kind: "string", value: PREFIX + hexOf(bytes) });

/** Text that passes this cannot be written as itself. */
export const looksHex = (text: string): boolean => text.startsWith(PREFIX);

/** The digits of such a string; undefined for plain text. */
export const digitsOfLiteral = (text: string): string | undefined => LITERAL.exec(text)?.[1];
