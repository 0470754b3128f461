/** The contents of one field: boundaries, the program's constants and their neighbours, ordinary values, and bad ones. */
import { codePage } from "../../wsl/code-page.ts";
import type { Dice } from "../../wsl/dice.ts";
import { fromHex, hexOf } from "../../wsl/hex.ts";
import type { Decimal } from "../../wsl/library/index.ts";
import type { Usage } from "../trace/flows.ts";
import type { Field } from "./shapes.ts";

// These characters have the same bytes in every code page.
const { encode, decode } = codePage();
export const BLANK = encode(" ");
const LETTERS = encode("ABCDEFGHIJKLMNOPQRSTUVWXYZ");
const DIGITS = encode("0123456789");
const OTHERS = encode("abcdefghijklmnopqrstuvwxyz.,+-*/=()'&%:;?");
const ALPHABETS = [LETTERS, LETTERS, DIGITS, DIGITS, LETTERS + DIGITS, LETTERS + DIGITS + OTHERS + BLANK.repeat(9)];

export const isNumeric = (usage: Usage): boolean => usage !== "text" && usage !== "bits";

/** A bad digit reads as 9. */
export function numberIn(bytes: string, usage: Usage): bigint {
  if (usage === "numeral") return BigInt(/^ *(-?\d+)/.exec(decode(bytes))?.[1] ?? 0);
  const hex = hexOf(bytes).toLowerCase();
  if (usage !== "packed" && usage !== "zoned") return BigInt.asIntN(8 * bytes.length, BigInt(`0x0${hex}`));
  const [digits, sign] = usage === "packed" ? [hex.slice(0, -1), hex.at(-1)] : [hex.replace(/.(.)/g, "$1"), hex.at(-2)];
  return BigInt(digits.replace(/[a-f]/g, "9")) * (sign === "b" || sign === "d" ? -1n : 1n);
}

/** Digits that do not fit are lost. `sign` is a half byte for a decimal, in place of the usual one. */
export function bytesOf(value: bigint, usage: Usage, length: number, sign?: string): string {
  const digits = (count: number): string => `${value < 0n ? -value : value}`.padStart(count, "0").slice(-count);
  if (usage === "packed") return fromHex(digits(2 * length - 1) + (sign ?? (value < 0n ? "d" : "c")));
  if (usage === "zoned") {
    const zoned = digits(length).replace(/./g, "f$&");
    return fromHex(zoned.slice(0, -2) + (sign ?? (value < 0n ? "d" : "f")) + zoned.at(-1));
  }
  if (usage === "numeral") return encode(`${value}`.slice(0, Math.max(1, length - 1)).padStart(length));
  return fromHex(
    BigInt.asUintN(8 * length, value)
      .toString(16)
      .padStart(2 * length, "0"),
  );
}

export class Values {
  private readonly dice: Dice;
  private readonly texts: readonly string[];
  private readonly numbers: readonly bigint[];

  constructor(dice: Dice, constants: readonly Decimal[]) {
    this.dice = dice;
    this.texts = [BLANK, ...new Set(constants.filter((it) => typeof it === "string"))];
    this.numbers = [0n, ...new Set(constants.flatMap((it) => (typeof it === "string" ? [] : BigInt(it))))];
  }

  /** A `valid` value is one that decimal instructions accept. */
  for({ length, usage, constants }: Field, valid: boolean): string {
    const { dice } = this;
    const constant = constants.length > 0 && dice.chance(0.5) ? dice.pick(constants) : undefined;
    if (typeof constant === "string" && length === 1 && usage === "text" && dice.chance(0.3)) {
      // Two constants are often the ends of a range.
      const ends = [constant, `${dice.pick(constants)}`].map((it) => it.charCodeAt(0));
      return String.fromCharCode(dice.between(Math.min(...ends), Math.max(...ends)));
    }
    if (typeof constant === "string" && (usage === "text" || length === 1 || !valid))
      return dice.chance(0.8) ? constant : this.near(constant);
    if (usage === "text") return this.text(length);
    if (usage === "bits") return dice.chance(0.4) ? "\0".repeat(length) : this.anyBytes(length);
    const isNumber = constant !== undefined && typeof constant !== "string";
    const value = isNumber ? BigInt(constant) + BigInt(dice.between(-1, 1)) : this.number(usage, length);
    const sign = dice.chance(0.15) ? dice.pick([..."ccffddabe"]) : undefined;
    const bytes = bytesOf(value, usage, length, sign);
    if (valid || dice.chance(0.7)) return bytes;
    return dice.chance(0.3) ? BLANK.repeat(length) : this.changed(bytes);
  }

  private number(usage: Usage, length: number): bigint {
    const { dice } = this;
    const [base, places] =
      usage === "binary"
        ? [2n, 8 * length - 1]
        : [10n, usage === "packed" ? 2 * length - 1 : usage === "zoned" ? length : length - 1];
    const size = dice.between(1, Math.max(1, places));
    const any = (count: number): bigint =>
      dice
        .times(count, count, () => dice.between(0, Number(base) - 1))
        .reduce((sum, digit) => sum * base + BigInt(digit), 0n);
    const magnitude = dice.pick([
      () => BigInt(dice.between(0, 2)),
      () => BigInt(dice.between(1, 40)),
      () => any(size),
      () => any(size),
      () => any(size),
      () => any(places),
      () => base ** BigInt(places) - BigInt(dice.between(usage === "binary" ? 0 : 1, 2)),
      () => base ** BigInt(size - 1) * BigInt(dice.pick([1, 1, 5])) - BigInt(dice.between(0, 1)),
      () => dice.pick(this.numbers) + BigInt(dice.between(-1, 1)),
    ])();
    return dice.chance(usage === "zoned" ? 0.12 : 0.25) ? -magnitude : magnitude;
  }

  /** Few enough kinds of key that equal ones are common. */
  text(length: number): string {
    const { dice } = this;
    if (length === 0) return "";
    const kind = dice.between(0, 19);
    if (kind < 9) return this.drawn(dice.pick(ALPHABETS), length);
    if (kind < 12) return this.drawn(LETTERS.slice(0, 2), 1).repeat(length - 1) + this.drawn(LETTERS.slice(0, 3), 1);
    if (kind < 15) return this.words(length);
    if (kind < 18) return dice.pick(this.texts).padEnd(length, BLANK).slice(0, length);
    return kind < 19 ? dice.pick([BLANK, BLANK, "\0", "\xff"]).repeat(length) : this.anyBytes(length);
  }

  /** What a record holds where no field is known. No two places hold the same, so a move from the wrong one shows. */
  filler(length: number): string {
    const { dice } = this;
    const made = Math.min(length, 251);
    const text = dice.chance(0.3) ? this.words(made) : this.drawn(dice.pick(ALPHABETS), made);
    return text.padEnd(length, text);
  }

  private words(length: number): string {
    const { dice } = this;
    let text = dice.chance(0.3) ? BLANK : "";
    while (text.length < length) {
      const word = dice.chance(0.2)
        ? dice.pick(this.texts)
        : this.drawn(dice.pick(ALPHABETS), dice.between(1, dice.pick([3, 6, 20])));
      text += word + BLANK.repeat(dice.chance(0.06) ? length : dice.between(1, 2));
    }
    return text.slice(0, length);
  }

  private drawn(alphabet: string, length: number): string {
    let text = "";
    while (text.length < length) text += alphabet[this.dice.between(0, alphabet.length - 1)];
    return text;
  }

  anyBytes(length: number): string {
    return String.fromCharCode(...this.dice.times(length, length, () => this.dice.between(0, 255)));
  }

  /** One more or one less in one byte, which is mostly the last. */
  near(bytes: string): string {
    const { dice } = this;
    const at = dice.chance(0.6) ? bytes.length - 1 : dice.between(0, bytes.length - 1);
    const byte = String.fromCharCode((bytes.charCodeAt(at) + dice.pick([1, -1])) & 255);
    return bytes.slice(0, at) + byte + bytes.slice(at + 1);
  }

  private changed(bytes: string): string {
    const at = this.dice.between(0, bytes.length - 1);
    return bytes.slice(0, at) + this.anyBytes(1) + bytes.slice(at + 1);
  }
}
