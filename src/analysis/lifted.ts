/** A layout, with the look-ups that analyses of a lifted program need. */

import type { Expr } from "../wsl/ast.ts";
import { addressOf, string, variable } from "../wsl/build.ts";
import { type CodePage, codePage } from "../wsl/code-page.ts";
import { digitsOfLiteral, fromHex, hexLiteral, looksHex } from "../wsl/hex.ts";
import type { Field, Layout, Relocation } from "../wsl/layout.ts";
import { linear, plus, remaining } from "./algebra/linear.ts";

const PRINTABLE = /^[ -~]*$/;

export const extentOf = (field: Field): number => field.length * (field.count ?? 1);

type InnerAddress = Readonly<{ offset: number; target: number }>;

export class Lifted {
  static readonly #made = new WeakMap<Layout, Lifted>();

  readonly layout: Layout;
  readonly constants: ReadonlyMap<string, number>;
  readonly statics: ReadonlySet<string>;
  readonly relocations: ReadonlyMap<number, Relocation>;
  /** The names that the layout gives a meaning, and that so are no routine's own. */
  readonly names: ReadonlySet<string>;
  /** Addresses are taken modulo this. */
  readonly addressSpace: number;
  readonly #page: CodePage;
  readonly #start: Expr;
  #innerAddresses: readonly InnerAddress[] | undefined;

  static of(layout: Layout): Lifted {
    const lifted = Lifted.#made.get(layout) ?? new Lifted(layout);
    Lifted.#made.set(layout, lifted);
    return lifted;
  }

  private constructor(layout: Layout) {
    this.layout = layout;
    this.constants = new Map(Object.entries(layout.constants));
    this.statics = new Set(Object.keys(layout.statics));
    this.relocations = new Map(layout.relocations.map((relocation) => [relocation.offset, relocation]));
    this.names = new Set([
      "a",
      layout.module,
      ...this.constants.keys(),
      ...this.statics,
      ...layout.fields.map(({ name }) => name),
    ]);
    this.addressSpace = 2 ** layout.amode;
    this.#page = codePage(layout.codePage);
    this.#start = addressOf(variable(layout.module));
  }

  get size(): number {
    return this.layout.image.length / 2;
  }

  /** A name for a variable of ours that the layout does not use. */
  unused(name: string): string {
    return this.names.has(name) ? this.unused(`${name}_`) : name;
  }

  address(offset: number): Expr {
    return plus(this.#start, offset);
  }

  isStart(term: Expr): boolean {
    const [place] = term.kind === "builtin" && term.name === "ADDRESS_OF" ? term.args : [];
    return place?.kind === "variable" && place.name === this.layout.module;
  }

  /** The offset in the module that an address stands for, if it is fixed. */
  offsetOf(address: Expr): number | undefined {
    if (address.kind !== "operation") return this.isStart(address) ? 0 : undefined;
    const sum = linear(address);
    const [only, ...others] = remaining(sum);
    return only?.factor === 1 && others.length === 0 && this.isStart(only.term) ? sum.constant : undefined;
  }

  /** The index of the last field that starts at or before an offset, or -1. */
  fieldIndexAt(offset: number): number {
    let [low, high] = [-1, this.layout.fields.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.layout.fields[middle] as Field).offset <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  fieldAt(offset: number): Field | undefined {
    const field = this.layout.fields[this.fieldIndexAt(offset)];
    return field && offset < field.offset + extentOf(field) ? field : undefined;
  }

  /** Bytes as the module is loaded, before relocation. */
  initial(offset: number, length: number): string {
    return fromHex(this.layout.image.slice(2 * offset, 2 * (offset + length)));
  }

  /** The address constant that ends the word at an offset: where in the module it points, or to what outside. */
  addressConstant(offset: number): number | string | undefined {
    const relocation = this.relocations.get(offset) ?? this.relocations.get(offset + 1);
    if (!relocation || relocation.sign < 0 || relocation.offset + relocation.length !== offset + 4) return undefined;
    const value = Number.parseInt(this.layout.image.slice(2 * relocation.offset, 2 * offset + 8), 16);
    return relocation.external ?? value % this.addressSpace;
  }

  /** Where the address constants that point into the module lie, and where they point. */
  get innerAddresses(): readonly InnerAddress[] {
    this.#innerAddresses ??= this.layout.relocations.flatMap(({ offset, length }) => {
      const target = this.addressConstant(offset + length - 4);
      return typeof target === "number" ? [{ offset, target }] : [];
    });
    return this.#innerAddresses;
  }

  bytesOf(literal: string): string {
    const digits = digitsOfLiteral(literal);
    return digits === undefined ? this.#page.encode(literal) : fromHex(digits);
  }

  /** As text if every byte is a plain character, and otherwise in hexadecimal. */
  literal(bytes: string): Expr {
    const text = this.#page.decode(bytes);
    return PRINTABLE.test(text) && !looksHex(text) ? string(text) : hexLiteral(bytes);
  }
}
