/** Ends an assembly: lays out the sections, runs the second pass, and gathers the module. */
import { InputError } from "../../wsl/note.ts";
import type { Module, Section, Statement, SymbolInfo } from "../module.ts";
import { diagnose } from "../source/statement.ts";
import { locate } from "./addresses.ts";
import type { Context, SymbolEntry } from "./context.ts";
import { revise, untrustedOffsets } from "./doubts.ts";
import type { FirstPass } from "./first-pass.ts";
import { Image } from "./image.ts";
import { link } from "./linkage.ts";
import { LARGEST_IMAGE, type Placer } from "./placer.ts";
import { SecondPass } from "./second-pass.ts";
import { layOut } from "./sections.ts";
import { baseOf, isAbsolute, type Value } from "./value.ts";

export function finishAssembly({ placer, missingMembers }: FirstPass, file: string): Module {
  const { context, placed } = placer;
  const last = placed.at(-1);
  placer.finish(!last ? 1 : last.kind === "comment" ? last.line : last.source.line);
  context.ended = true;
  context.resolver.finish();
  const length = layOut(context.sections);
  if (length > LARGEST_IMAGE)
    throw new InputError(`${file}: its sections take ${length} bytes, and the limit is ${LARGEST_IMAGE}`);

  const image = new Image(length);
  const pass = new SecondPass(context, image);
  for (const statement of placed) pass.assemble(statement);
  for (const statement of pass.statements)
    if (statement.kind === "data" && statement.operation === "CXD" && statement.at.dsect === undefined)
      image.writeNumber(8 * statement.at.offset, 32, image.pseudoRegisterLength);
  const statements = revise(pass);
  const linkage = link(placer, image, stemOf(file));
  context.reportUndefined();
  return {
    ...linkage,
    codePage: context.page.name,
    image: image.bytes,
    sections: sectionsOf(placer, statements),
    symbols: symbolsOf(context),
    statements,
    diagnostics: context.diagnostics.toSorted((x, y) => (x.calls.at(-1) ?? x).line - (y.calls.at(-1) ?? y).line),
    missing: missingMembers,
  };
}

function sectionsOf({ context, placed }: Placer, statements: readonly Statement[]): Section[] {
  const untrusted = untrustedOffsets(statements);
  for (const [dsect, { line, operation }] of untrusted) {
    const culprit = placed.find(
      (one) => one.kind !== "comment" && one.source.line === line && one.source.operation === operation,
    );
    const message = `the length of this ${operation} is not known, so the offsets after it in ${dsect} may be wrong`;
    if (culprit && culprit.kind !== "comment")
      context.diagnostics.push(diagnose(culprit.source, "warning", "untrusted-offsets", message));
  }
  return context.sections
    .filter(({ name, length, kind }) => name !== "" || length > 0 || kind === "dummy")
    .map(({ name, kind, offset, length, line }) => {
      const dummy = kind === "dummy";
      return { name, dummy, offset, length, line, untrustedFrom: dummy ? untrusted.get(name)?.at.offset : undefined };
    });
}

function symbolsOf(context: Context): Map<string, SymbolInfo> {
  const symbols = new Map<string, SymbolInfo>();
  for (const [name, entry] of context.symbols) symbols.set(name, symbolInfo(name, entry, context));
  return symbols;
}

function symbolInfo(name: string, { definition, line }: SymbolEntry, context: Context): SymbolInfo {
  const length = context.force(definition.length);
  const value = valueInfo(context.settle(context.force(definition.value)));
  return {
    name,
    value,
    length: length.unknown ? 1 : length.offset,
    type: definition.type,
    line,
    equated: definition.equated,
  };
}

function valueInfo(value: Value): SymbolInfo["value"] {
  if (isAbsolute(value)) return { kind: "absolute", value: value.offset };
  const location = locate(value);
  if (location)
    return location.dsect === undefined
      ? { kind: "location", offset: location.offset }
      : { kind: "location", offset: location.offset, dsect: location.dsect };
  return { kind: baseOf(value)?.kind === "external" ? "external" : "unknown" };
}

function stemOf(file: string): string {
  return file.replace(/^.*[\\/]|\..*$/g, "").toUpperCase() || "MAIN";
}
