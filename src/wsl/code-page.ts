/** The EBCDIC code pages: conversion between Unicode text and bytes. */

import { hexNumber } from "./hex.ts";
import { InputError } from "./note.ts";

const DEFAULT_CODE_PAGE = "037";

/** The Latin-1 code of each byte of code page 037, in hexadecimal. */
const PAGE_037 = [
  "000102039c09867f978d8e0b0c0d0e0f101112139d8508871819928f1c1d1e1f",
  "80818283840a171b88898a8b8c050607909116939495960498999a9b14159e1a",
  "20a0e2e4e0e1e3e5e7f1a22e3c282b7c26e9eaebe8edeeefecdf21242a293bac",
  "2d2fc2c4c0c1c3c5c7d1a62c255f3e3ff8c9cacbc8cdcecfcc603a2340273d22",
  "d8616263646566676869abbbf0fdfeb1b06a6b6c6d6e6f707172aabae6b8c6a4",
  "b57e737475767778797aa1bfd0dddeae5ea3a5b7a9a7b6bcbdbe5b5dafa8b4d7",
  "7b414243444546474849adf4f6f2f3f57d4a4b4c4d4e4f505152b9fbfcf9faff",
  "5cf7535455565758595ab2d4d6d2d3d530313233343536373839b3dbdcd9da9f",
].join("");

/** Where each page differs from 037. */
const DIFFERENCES = new Map<string, Readonly<Record<number, string>>>([
  ["037", {}],
  [
    "273",
    {
      67: "{",
      74: "Ä",
      79: "!",
      89: "~",
      90: "Ü",
      95: "^",
      99: "[",
      106: "ö",
      124: "§",
      161: "ß",
      176: "¢",
      181: "@",
      186: "¬",
      187: "|",
      192: "ä",
      204: "¦",
      208: "ü",
      220: "}",
      224: "Ö",
      236: "\\",
      252: "]",
    },
  ],
  ["500", { 74: "[", 79: "!", 90: "]", 95: "^", 176: "¢", 186: "¬", 187: "|" }],
  ["1047", { 95: "^", 173: "[", 176: "¬", 186: "Ý", 187: "¨", 189: "]" }],
  ["1140", { 159: "€" }],
]);

export const CODE_PAGE_NAMES: readonly string[] = [...DIFFERENCES.keys()];

/** A "byte string" has one character, 0 to 255, for each EBCDIC byte. */
export type CodePage = Readonly<{
  name: string;
  /** The UTF-16 code of each byte. */
  toUnicode: Uint16Array;
  /** The byte for a character, or undefined if the page lacks it. */
  byteOf(character: string): number | undefined;
  /** Text to a byte string. Throws an InputError that names a character which the page lacks. */
  encode(text: string): string;
  /** Bytes, or a byte string, to text. */
  decode(bytes: string | Uint8Array): string;
}>;

const built = new Map<string, CodePage>();

/** Takes the usual spellings: 037, 37, cp037, IBM-1047. */
export function codePage(spelling: string = DEFAULT_CODE_PAGE): CodePage {
  const name = spelling.replace(/^(cp|ibm)?-?0*/i, "").padStart(3, "0");
  const differences = DIFFERENCES.get(name);
  if (!differences) throw new InputError(`unknown code page ${spelling}; use one of ${CODE_PAGE_NAMES.join(", ")}`);
  const page = built.get(name) ?? buildPage(name, differences);
  built.set(name, page);
  return page;
}

function buildPage(name: string, differences: Readonly<Record<number, string>>): CodePage {
  const toUnicode = Uint16Array.from(
    { length: 256 },
    (_, byte) => differences[byte]?.charCodeAt(0) ?? Number.parseInt(PAGE_037.slice(2 * byte, 2 * byte + 2), 16),
  );
  const characters = Array.from(toUnicode, (code) => String.fromCharCode(code));
  const bytes = new Map(characters.map((character, byte) => [character, byte]));

  function encode(text: string): string {
    let result = "";
    for (const character of text) {
      const byte = bytes.get(character);
      if (byte === undefined) throw new InputError(`${describeCharacter(character)} is not in code page ${name}`);
      result += String.fromCharCode(byte);
    }
    return result;
  }

  function decode(source: string | Uint8Array): string {
    let result = "";
    if (typeof source === "string") for (let i = 0; i < source.length; i++) result += characters[source.charCodeAt(i)];
    else for (const byte of source) result += characters[byte];
    return result;
  }

  return { name, toUnicode, byteOf: (character) => bytes.get(character), encode, decode };
}

export function describeCharacter(character: string): string {
  const code = hexNumber(character.codePointAt(0) ?? 0, 4);
  return `the character "${character}" (U+${code})`;
}
