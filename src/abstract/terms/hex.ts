/** Constant text, as hexadecimal digits. */
import type { CodePage } from "../../wsl/code-page.ts";
import { hexOf } from "../../wsl/hex.ts";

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
