/** What the built-in macros have in common: reading operands, and writing statements. */

import { hexNumber } from "../../wsl/hex.ts";
import type { Generated, MacroCall } from "../macro/built-in.ts";
import { sublist } from "../source/operands.ts";

export type Code = readonly Generated[];

export const op = (operation: string, operands: string | number = ""): Generated => ["", operation, `${operands}`];
export const svc = (number: number): Generated => op("SVC", number);
export const hex = (byte: number): string => `X'${hexNumber(byte, 2)}'`;

/** Puts the call's label on the first statement, which must have none of its own. */
export function labelled(call: MacroCall, [first = op("DS", "0H"), ...rest]: Code): Code {
  return [[call.label, first[1], first[2]], ...rest];
}

/** A label that no other call makes. */
export const localLabel = (call: MacroCall, stem: string): string => `${stem}_${call.index}`;

/** Whether the call has at most so many positional operands, and only these keywords. Empty operands do not count. */
export function takesOnly(call: MacroCall, positional: number, keywords: readonly string[] = []): boolean {
  if (call.positional.slice(positional).some((operand) => operand !== "")) return false;
  return [...call.keywords].every(([name, value]) => value === "" || keywords.includes(name));
}

/** A keyword's value, or "" if it is absent. */
export const keyword = (call: MacroCall, name: string): string => call.keywords.get(name) ?? "";

/** A keyword whose value is a word such as YES, in capitals. */
export const option = (call: MacroCall, name: string): string => keyword(call, name).toUpperCase();

/** The entries of a sublist; a plain operand is a list of one, and an omitted one of none. */
export const entries = (operand: string): string[] => (operand === "" ? [] : (sublist(operand) ?? [operand]));

/** The R of an operand in register notation, "(R)". */
export function registerIn(operand: string): string | undefined {
  const list = sublist(operand);
  return list?.length === 1 && list[0] ? list[0] : undefined;
}

/** R0 to R15 are taken at their word when they are defined by a macro that is still to come. */
export function registerNumber(call: MacroCall, register: string): number | undefined {
  if (/^\d+$/.test(register)) return Number(register);
  const conventional = /^R(1[0-5]|\d)$/i.exec(register)?.[1];
  return call.attributes(register.toUpperCase())?.value ?? (conventional ? Number(conventional) : undefined);
}

/** Whether the operand is in a register that a service does not keep. */
export function inWorkRegister(call: MacroCall, operand: string): boolean {
  const register = registerIn(operand);
  return register !== undefined && [0, 1, 15].includes(registerNumber(call, register) ?? 0);
}

function load(register: number, operand: string, operation: string): Code {
  const source = registerIn(operand);
  if (source === undefined) return [op(operation, `${register},${operand}`)];
  return source === `${register}` ? [] : [op("LR", `${register},${source}`)];
}

// Each of these copies the register instead, if the operand is in register notation.
export const loadAddress = (register: number, operand: string): Code => load(register, operand, "LA");
export const loadWord = (register: number, operand: string): Code => load(register, operand, "L");
export const loadNumber = (register: number, operand: string): Code => load(register, operand, "IILF");

/** A storage operand for the address that a macro operand gives. */
export function storageAt(operand: string): string {
  const register = registerIn(operand);
  return register === undefined ? operand : `0(,${register})`;
}

export type MacroForm = Readonly<{ kind: "standard" | "list" } | { kind: "execute"; list: string }>;

/** Reads MF=L or MF=(E,list). */
export function macroForm(call: MacroCall, name = "MF"): MacroForm | undefined {
  const [form = "I", list, ...more] = entries(keyword(call, name));
  const letter = form.toUpperCase();
  if (more.length > 0) return undefined;
  if (letter === "E") return list ? { kind: "execute", list } : undefined;
  if (list !== undefined) return undefined;
  return letter === "L" ? { kind: "list" } : letter === "I" ? { kind: "standard" } : undefined;
}

/** The number of characters that a quoted string assembles to, or undefined if the operand is not one. */
export function stringLength(operand: string): number | undefined {
  if (!/^'(?:[^']|'')+'$/.test(operand)) return undefined;
  return operand.slice(1, -1).replace(/''|&&/g, ".").length;
}

export const toEven = (length: number): number => length + (length % 2);
