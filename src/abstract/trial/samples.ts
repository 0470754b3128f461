/** Small inputs for a specification's files, made to meet the constants that it tests. */
import { Dice } from "../../wsl/dice.ts";
import { fromHex, hexOf } from "../../wsl/hex.ts";
import type { Input, RecordField, Records } from "../specification.ts";
import { packed } from "../terms/decimal.ts";
import { number } from "../terms/integers.ts";
import { arg, partsOf, type Term } from "../terms/term.ts";
import { binary } from "../terms/text.ts";
import type { Names, Place } from "../write/names.ts";

/** A value that something in a record is compared with. */
export type Hint = Place & Readonly<{ value: string | bigint }>;

export function hintsIn(terms: readonly Term[], names: Names): Hint[] {
  return partsOf(terms).flatMap((atom): Hint[] => {
    const place = atom.sort === "truth" && atom.args[0] && atom.op !== "branch" ? names.placeOf(arg(atom)) : undefined;
    if (!place) return [];
    if (atom.op === "atLeast") return [atom.value, atom.value - 1n].map((value) => ({ ...place, value }));
    const other = atom.args[1];
    if (other?.op === "text") return [{ ...place, value: fromHex(other.name) }];
    return other?.op === "number"
      ? [String.fromCharCode(Number(other.value)), "\0"].map((value) => ({ ...place, value }))
      : [];
  });
}

const digitsOf = ({ type, length }: RecordField): number =>
  type === "packed" ? 2 * length - 1 : type === "int" || type === "uint" ? Math.floor(2.4 * length) : length;

function encode({ type, length }: Omit<RecordField, "name">, n: bigint): string {
  if (type === "packed") return fromHex(packed(number(n), 2 * length).name);
  if (type === "int" || type === "uint") return fromHex(binary(number(n), 2 * length).name);
  const figures = Array.from(`${n < 0n ? -n : n}`.padStart(length, "0").slice(-length));
  return fromHex(figures.map((figure, at) => (n < 0n && at === length - 1 ? "D" : "F") + figure).join(""));
}

function withSign({ type }: RecordField, bytes: string, code: string): string {
  const hex = hexOf(bytes);
  return fromHex(type === "packed" ? hex.slice(0, -1) + code : hex.slice(0, -2) + code + hex.slice(-1));
}

const LETTERS = "\xc1\xc2\xc3\xc4\xc5\xc6\xc7\xc8\xc9";

/** Later seeds give longer files. One sample in three has only small numbers, and one is wild: it has huge numbers, odd signs, and some that are not valid. */
export function sample({ inputs }: Records, hints: readonly Hint[], seed: number): Input {
  const dice = new Dice(seed);
  const [isWild, isSorted] = [seed % 3 === 2, dice.chance(0.5)];
  const longest = seed % 20 === 19 ? 70 : 1 + Math.min(seed >> 3, 8);

  function numberFor(field: RecordField): string {
    if (isWild && dice.chance(0.1)) return dice.pick(["\x40", "\x7b"]).repeat(field.length);
    const size =
      isWild && dice.chance(0.5) ? digitsOf(field) : dice.between(1, Math.min(digitsOf(field), seed % 3 === 1 ? 2 : 4));
    const n = BigInt(dice.times(size, size, () => (isWild ? dice.pick([0, 9, 9, 9]) : dice.between(0, 9))).join(""));
    if (isWild && field.type !== "int" && field.type !== "uint" && dice.chance(0.3))
      return withSign(field, encode(field, dice.pick([0n, 0n, n])), dice.pick([..."ABCDDDEF"]));
    return encode(field, field.type !== "uint" && dice.chance(0.15) ? -n : n);
  }

  function fileFor({ ddname, length, fields, parameter }: Records["inputs"][number]): string[] {
    const ranks = new Map<RecordField, number>();
    const own = hints.filter(({ file }) => file.ddname === ddname);
    const [fewest, most] =
      parameter !== undefined ? [1, 1] : seed === 0 ? [0, 0] : [dice.pick([0, 1, 1, 1, longest]), longest];
    return dice.times(fewest, most, () => {
      let record = dice.times(length, length, () => dice.pick([...LETTERS])).join("");
      const put = (offset: number, bytes: string): void => {
        record = record.slice(0, offset) + bytes + record.slice(offset + bytes.length);
      };
      for (const field of fields.filter(({ type }) => type === "text").sort((a, b) => b.length - a.length)) {
        const rank = isSorted ? (ranks.get(field) ?? 0) + dice.pick([0, 0, 1]) : dice.between(0, 2);
        ranks.set(field, rank);
        const letter = LETTERS[Math.min(rank, LETTERS.length - 1)] as string;
        put(
          field.offset,
          letter
            .repeat(isSorted ? field.length : dice.pick([field.length, field.length, Math.ceil(field.length / 2)]))
            .padEnd(field.length, "\x40"),
        );
      }
      for (const field of fields.filter(({ type }) => type !== "text")) put(field.offset, numberFor(field));
      for (const hint of own) {
        const rivals = own.filter(({ offset }) => offset === hint.offset).length;
        const isRare = typeof hint.value === "string" && hint.value.startsWith("\xff");
        if (dice.chance((isRare && !isWild ? 0 : 0.7) / (rivals + 1)))
          put(hint.offset, typeof hint.value === "string" ? hint.value : encode(hint, hint.value));
      }
      return record;
    });
  }
  return Object.fromEntries(inputs.map((file) => [file.ddname, fileFor(file)]));
}
