/** The search is steered by the original, which knows nothing of a constant that an edit has brought in. */
import { codePage } from "../wsl/code-page.ts";
import { digitsOfLiteral, fromHex } from "../wsl/hex.ts";
import type { Decimal } from "../wsl/library/index.ts";

const COMMENT = /\bC:\s*"[^"]*"|\/\*[\s\S]*?\*\/|\/\/.*/;
const LITERAL = /"[^"\n]+"|'[^'\n]'|\b(?:0x[0-9a-f]+|\d+)\b/i;
const TOKENS = new RegExp(`${COMMENT.source}|(${LITERAL.source})`, "gi");
const MOST_CONSTANTS = 40;

const literalsIn = (text: string): Set<string> =>
  new Set([...text.matchAll(TOKENS)].flatMap(([, literal]) => literal ?? []));

/** The texts and numbers, in WSL or C, that `edited` has and `lifted` has not. */
export function newConstants(lifted: string, edited: string, page: string): Decimal[] {
  const { byteOf, encode } = codePage(page);
  const old = literalsIn(lifted);
  return [...literalsIn(edited)]
    .filter((literal) => !old.has(literal))
    .flatMap((literal): Decimal[] => {
      if (/^\d/.test(literal)) return [BigInt(literal)];
      const text = literal.slice(1, -1);
      const hex = digitsOfLiteral(text);
      if (hex) return [fromHex(hex)];
      return [...text].every((character) => byteOf(character) !== undefined) ? [encode(text)] : [];
    })
    .slice(0, MOST_CONSTANTS);
}
