/** Constant text, as hexadecimal digits. */
import type { CodePage } from "../../wsl/code-page.ts";

export const hexOf = (bytes: string): string =>
  Array.from(bytes, (byte) => byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")).join("");
export const bytesOf = (hex: string): string =>
  hex.replace(/../g, (pair) => String.fromCharCode(Number.parseInt(pair, 16)));

/** The digits and the sign code of a field. */
function unravel(notation: string, hex: string): readonly [string, string] {
  if (notation === "packed") return [hex.slice(0, -1), hex.slice(-1)];
  return [hex.replace(/.(.)/g, "$1"), notation === "zoned" ? hex.slice(-2, -1) : "F"];
}

/** Undefined if the field is not a valid number. */
export function decodeField(notation: string, hex: string): bigint | undefined {
  const [figures, sign] = unravel(notation, hex);
  if (!/^\d+$/.test(figures) || sign < "A") return undefined;
  return sign === "B" || sign === "D" ? -BigInt(figures) : BigInt(figures);
}

/** As assembler would write it. */
export function showBytes(bytes: string, { decode }: CodePage): string {
  return /^[ !#-~]*$/.test(decode(bytes)) ? `'${decode(bytes)}'` : `X'${hexOf(bytes)}'`;
}
