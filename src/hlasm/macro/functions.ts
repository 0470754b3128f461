/** The built-in functions of conditional assembly, and the conversions between its values. */
import type { CodePage } from "../../wsl/code-page.ts";
import { isSymbol } from "../source/operands.ts";
import { Fault } from "./fault.ts";

/** Arithmetic and binary values are numbers. */
export type Value = number | string;

type BuiltInFunction = Readonly<{
  /** A letter for each: "A" for arithmetic, "C" for character. */
  parameters: string;
  result: "A" | "C";
  /** Whether it may also be written before its operand, as in (UPPER 'a'). */
  prefix?: boolean;
  run(operands: readonly Value[], page: CodePage): Value;
}>;

const SUBSTITUTE = 0x3f;

export function bytesOf(text: string, page: CodePage): number[] {
  return Array.from(text, (character) => page.byteOf(character) ?? SUBSTITUTE);
}

function undouble(text: string): string {
  return text.replace(/(['&])\1/g, "$1");
}

/** The value of 12, X'0C', B'1100' or C'A'; undefined for any other text. */
export function selfDefiningValue(text: string, page: CodePage): number | undefined {
  if (/^\d+$/.test(text)) return Number(text) < 2 ** 31 ? Number(text) : undefined;
  if (!text.endsWith("'")) return undefined;
  if (/^X'[0-9A-F]{1,8}'$/i.test(text)) return Number.parseInt(text.slice(2, -1), 16) | 0;
  if (/^B'[01]{1,32}'$/i.test(text)) return Number.parseInt(text.slice(2, -1), 2) | 0;
  const [, type = "", body] = /^C([AE]?)'((?:[^']|''){1,8})'$/i.exec(text) ?? [];
  const characters = undouble(body ?? "");
  if (characters.length < 1 || characters.length > 4) return undefined;
  const ascii = type.toUpperCase() === "A";
  const bytes = ascii ? Array.from(characters, (character) => character.charCodeAt(0)) : bytesOf(characters, page);
  return bytes.reduce((value, byte) => (value << 8) | byte, 0);
}

function checked(text: Value, pattern: RegExp, what: string): string {
  if (!pattern.test(String(text))) throw new Fault("bad-function-operand", `'${text}' is not ${what}`);
  return String(text);
}

function bitsOf(value: number, width: number): string {
  return (value >>> 0).toString(2).padStart(width, "0");
}

function groupsOf(bits: string, width: number): number[] {
  const padded = bits.padStart(Math.ceil(bits.length / width) * width, "0");
  return (padded.match(new RegExp(`.{${width}}`, "g")) ?? []).map((group) => Number.parseInt(group, 2));
}

function wordOf(bits: string): number {
  if (bits.length > 32) throw new Fault("bad-function-operand", "the value does not fit in 32 bits");
  return Number.parseInt(bits || "0", 2) | 0;
}

function decimalBits(text: Value): string {
  const value = Number(checked(text, /^([+-]?\d{1,10})?$/, "a decimal number"));
  if (value !== (value | 0)) throw new Fault("bad-function-operand", `${text} does not fit in 32 bits`);
  return text === "" ? "" : bitsOf(value, 32);
}

type Notation = Readonly<{ read(value: Value, page: CodePage): string; write(bits: string, page: CodePage): Value }>;

/** The twenty conversions, A2B to X2D, all go by way of a string of bits. */
const NOTATIONS: Readonly<Record<string, Notation>> = {
  A: { read: (value) => bitsOf(Number(value), 32), write: wordOf },
  B: { read: (value) => checked(value, /^[01]*$/, "binary"), write: (bits) => bits },
  C: {
    read: (value, page) => bytesOf(String(value), page).reduce((bits, byte) => bits + bitsOf(byte, 8), ""),
    write: (bits, page) => page.decode(Uint8Array.from(groupsOf(bits, 8))),
  },
  D: { read: decimalBits, write: (bits) => `${wordOf(bits) < 0 ? "" : "+"}${wordOf(bits)}` },
  X: {
    read: (value) =>
      checked(value, /^[0-9A-F]*$/i, "hexadecimal").replace(/./g, (digit) => bitsOf(Number.parseInt(digit, 16), 4)),
    write: (bits) => groupsOf(bits, 4).reduce((digits, digit) => digits + digit.toString(16).toUpperCase(), ""),
  },
};

const conversions = Object.entries(NOTATIONS).flatMap(([from, { read }]) =>
  Object.entries(NOTATIONS)
    .filter(([to]) => to !== from)
    .map(([to, { write }]): [string, BuiltInFunction] => [
      `${from}2${to}`,
      {
        parameters: from === "A" ? "A" : "C",
        result: to === "A" ? "A" : "C",
        run: ([value = ""], page) => write(read(value, page), page),
      },
    ]),
);

function ofText(result: "A" | "C", run: (text: string) => Value, prefix = false): BuiltInFunction {
  return { parameters: "C", result, prefix, run: ([text]) => run(String(text)) };
}

function search(find: (text: string, wanted: string) => number): BuiltInFunction {
  return { parameters: "CC", result: "A", run: ([text, wanted]) => (wanted ? find(`${text}`, `${wanted}`) + 1 : 0) };
}

function byte([value]: readonly Value[], page: CodePage): string {
  if (Number(value) >>> 0 > 255) throw new Fault("bad-function-operand", `${value} is not between 0 and 255`);
  return page.decode(Uint8Array.of(Number(value)));
}

export const FUNCTIONS: ReadonlyMap<string, BuiltInFunction> = new Map([
  ...conversions,
  ["BYTE", { parameters: "A", result: "C", prefix: true, run: byte }],
  ["SIGNED", { parameters: "A", result: "C", prefix: true, run: ([value]) => String(value) }],
  ["UPPER", ofText("C", (text) => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase()), true)],
  ["LOWER", ofText("C", (text) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()), true)],
  ["DOUBLE", ofText("C", (text) => text.replace(/['&]/g, "$&$&"), true)],
  ["DEQUOTE", ofText("C", (text) => text.replace(/^'|'$/g, ""))],
  ["DCVAL", ofText("C", undouble)],
  ["DCLEN", ofText("A", (text) => undouble(text).length)],
  ["ISBIN", ofText("A", (text) => Number(/^[01]{1,32}$/.test(text)))],
  ["ISDEC", ofText("A", (text) => Number(/^\d{1,10}$/.test(text) && Number(text) < 2 ** 31))],
  ["ISHEX", ofText("A", (text) => Number(/^[0-9A-F]{1,8}$/i.test(text)))],
  ["ISSYM", ofText("A", (text) => Number(isSymbol(text)))],
  ["INDEX", search((text, wanted) => text.indexOf(wanted))],
  ["FIND", search((text, wanted) => Array.from(text).findIndex((character) => wanted.includes(character)))],
  // Program and assembler types are not kept, so every symbol has the null string for both.
  ["SYSATTRA", ofText("C", () => "")],
  ["SYSATTRP", ofText("C", () => "")],
]);
