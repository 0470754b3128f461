/** Shorthands for the assembler's tests. */
import { assemble } from "../assemble.ts";
import type { Module, Statement } from "../module.ts";

/** Assembles lines in which a leading blank means no label, as on a card. END is added. */
export function assembled(...lines: string[]): Module {
  const [module] = assemble({ file: "test.asm", text: `${[...lines, " END"].join("\n")}\n` });
  if (!module) throw new Error("the test's source holds no module");
  return module;
}

export function hexOf({ image }: Module, start = 0, length = image.length - start): string {
  const digits = Array.from(image.subarray(start, start + length), (byte) => byte.toString(16).padStart(2, "0"));
  return digits.join("").toUpperCase();
}

export function statementAt(module: Module, label: string): Exclude<Statement, { kind: "comment" }> {
  const found = module.statements.find((statement) => statement.kind !== "comment" && statement.label === label);
  if (!found || found.kind === "comment") throw new Error(`no statement has the label ${label}`);
  return found;
}

/** The object code of the statement with this label. */
export function codeAt(module: Module, label: string): string {
  const statement = statementAt(module, label);
  return hexOf(module, statement.at.offset, "length" in statement ? statement.length : 0);
}

/** A symbol's absolute value or offset; or else the kind of value that it has. */
export function valueAt(module: Module, name: string): number | string | undefined {
  const value = module.symbols.get(name)?.value;
  return value?.kind === "absolute" ? value.value : value?.kind === "location" ? value.offset : value?.kind;
}

export function codesOf({ diagnostics }: Module): string[] {
  return diagnostics.map(({ code }) => code);
}
