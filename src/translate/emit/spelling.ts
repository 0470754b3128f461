/** Spells constants as the source does: characters as text, and bit masks by their names. */
import type { Module, Operand } from "../../hlasm/module.ts";
import type { Expr, Term } from "../../wsl/ast.ts";
import { operation, string, variable } from "../../wsl/build.ts";
import { type CodePage, codePage } from "../../wsl/code-page.ts";
import { hexLiteral, looksHex } from "../../wsl/hex.ts";
import type { Names } from "../names.ts";

const TAKES_MASK = new Set(["set_bits", "clear_bits", "flip_bits", "test_bits"]);
const CHARACTER = /^C'(?:[^']|'')'$|^C'&&'$/i;

export class Spelling {
  /** The named integers that have been used. */
  readonly constants = new Map<string, number>();
  readonly #module: Module;
  readonly #names: Names;
  readonly #page: CodePage;
  /** The symbols that are equated to a character. */
  readonly #characters: ReadonlySet<string>;

  constructor(module: Module, names: Names) {
    this.#module = module;
    this.#names = names;
    this.#page = codePage(module.codePage);
    this.#characters = new Set(
      module.statements.flatMap((s) => (s.kind === "directive" && CHARACTER.test(s.operandText) ? s.label : [])),
    );
  }

  /** As text, if that is how they were written and they can be read. */
  bytes(bytes: Uint8Array, asText: boolean): Expr {
    const text = this.#page.decode(bytes);
    const isReadable = /^[ -~¡-¬®-ÿ€]*$/.test(text) && !looksHex(text);
    return asText && isReadable
      ? string(text)
      : hexLiteral(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  }

  /** Source text as a literal, which must have only characters of the code page. */
  quoted(text: string): Expr {
    const safe = Array.from(text, (character) => (this.#page.byteOf(character) === undefined ? "?" : character));
    return string(safe.join("").replace(/^hex 0x/, "HEX 0x"));
  }

  immediateByte(value: number, { text }: Operand): Expr {
    return this.bytes(Uint8Array.of(value), CHARACTER.test(text) || this.#characters.has(text.toUpperCase()));
  }

  /** Puts the operand's own symbols in place of a mask that they make up. In `ALL-FLAG` the first is not one. */
  withNamedMask(term: Term, { symbols }: Operand): Term {
    if (term.kind !== "external" || !TAKES_MASK.has(term.name)) return term;
    const [bits, mask] = term.args;
    if (!bits || mask?.kind !== "number") return term;
    const named = symbols.flatMap((symbol) => {
      const value = this.#module.symbols.get(symbol)?.value;
      return value?.kind === "absolute" && value.value > 0 ? [{ symbol, value: value.value }] : [];
    });
    const parts = [named, named.slice(1)].find(
      (some) => some.length > 0 && some.reduce((total, { value }) => total + value, 0) === mask.value,
    );
    if (!parts) return term;
    const names = parts.map(({ symbol, value }) => {
      this.constants.set(this.#names.of(symbol), value);
      return variable(this.#names.of(symbol));
    });
    return { ...term, args: [bits, names.length === 1 ? (names[0] as Expr) : operation("+", ...names)] };
  }
}
