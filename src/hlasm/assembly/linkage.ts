/** What ties a module to others: its name, entries, addressing mode and external references. */
import type { Entry, Relocation } from "../../wsl/layout.ts";
import { splitOperands } from "../source/operands.ts";
import { locate } from "./addresses.ts";
import type { Context, Scope } from "./context.ts";
import { evaluate } from "./evaluate.ts";
import { attempt, Fault } from "./fault.ts";
import type { Image } from "./image.ts";
import { Parser } from "./parser.ts";
import type { Placer } from "./placer.ts";
import type { Section } from "./sections.ts";
import type { Expression } from "./syntax.ts";

export type Linkage = Readonly<{ name: string; amode: 24 | 31; entries: Entry[]; relocations: Relocation[] }>;

export function link(placer: Placer, image: Image, fallbackName: string): Linkage {
  const { context } = placer;
  const directives = placer.placed.filter((placed) => placed.kind === "directive");
  const written = (operation: string): Scope[] => directives.filter(({ source }) => source.operation === operation);
  const controls = context.sections.filter((section) => section.kind === "control");
  const first = controls.find((section) => placer.filled.has(section)) ?? controls.find(({ length }) => length > 0);
  const named = controls.filter((section) => section.name !== "");
  const label = first?.name === "" ? firstLabel(first, context) : undefined;

  const unnamed = label ?? (named.some(({ name }) => name === fallbackName) ? "$PRIVATE" : fallbackName);
  const offsets = new Map<string, number>();
  for (const { name, offset } of [
    ...written("END").flatMap((scope) => entriesOf(splitOperands(scope.source.operands)[0] ?? "", scope, context)),
    first ?? named[0] ?? { name: "", offset: 0 },
    ...named.filter(({ length }) => length > 0),
    ...written("ENTRY").flatMap((scope) => entriesOf(scope.source.operands, scope, context)),
  ])
    if (!offsets.has(name || unnamed)) offsets.set(name || unnamed, offset);

  const [start = 0] = offsets.values();
  const main = controls.find(({ offset, length }) => start >= offset && start < offset + length);
  const aliases = new Map(written("ALIAS").map(({ source }) => [source.label, aliasOf(source.operands, context)]));
  // An empty section is no entry, but a V-type constant may still name it.
  const own = new Map([...offsets, ...named.map(({ name, offset }) => [name, offset] as const)]);
  for (const { source } of written("COM"))
    context.warn(source, "common-section", "this common section is treated as the module's own, and is not shared");
  return {
    name: label ?? named[0]?.name ?? fallbackName,
    amode: addressingMode(written("AMODE"), main, context),
    entries: [...offsets].map(([name, offset]) => ({ name: aliases.get(name) ?? name, offset })),
    relocations: image.relocations.map((relocation) => bind(relocation, own, aliases, image)),
  };
}

/** Unnamed code that begins with a label, as after a missing entry macro, goes by that label. */
function firstLabel(section: Section, context: Context): string | undefined {
  for (const [name, { definition }] of context.symbols)
    if (definition.tentative && locate(context.settle(context.force(definition.value)))?.offset === section.offset)
      return name;
  return undefined;
}

function entriesOf(operands: string, scope: Scope, context: Context): Entry[] {
  const entry = (expression: Expression): Entry[] => {
    const value = context.settle(evaluate(expression, scope, context));
    const at = locate(value);
    if (value.unknown || value.terms[0]?.base.kind === "external") return [];
    if (!at || at.dsect !== undefined)
      throw new Fault("bad-entry", "an entry must lie in a control section", expression.at);
    return [{ name: expression.kind === "symbol" ? expression.name : "", offset: at.offset }];
  };
  const parser = new Parser(operands);
  return attempt(
    () =>
      parser.field(() => parser.optional(() => parser.expression())).flatMap((found) => (found ? entry(found) : [])),
    (fault) => {
      context.report(scope.source, fault);
      return [];
    },
  );
}

/** That of the section where the module is entered. */
function addressingMode(statements: readonly Scope[], main: Section | undefined, context: Context): 24 | 31 {
  // A label that is no section's may be that of a section which a missing macro starts.
  const applies = ({ source }: Scope): boolean => source.label === main?.name || !context.counters.has(source.label);
  const source = statements.find(applies)?.source;
  if (!source) return 24;
  const mode = source.operands.toUpperCase();
  if (mode === "64")
    context.warn(source, "amode-64", "64-bit addressing is not modelled; the module is taken as AMODE 31");
  else if (!/^(24|31|ANY|ANY31|ANY64)$/.test(mode))
    context.error(source, "bad-amode", `${mode} is not an addressing mode`, 0);
  return mode === "24" ? 24 : 31;
}

function aliasOf(operand: string, context: Context): string {
  const text = operand.slice(2, -1);
  if (!/^X/i.test(operand)) return text.toUpperCase();
  return context.page
    .decode(Uint8Array.from(text.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16)))
    .toUpperCase();
}

/** A reference to one of the module's own entries needs nothing from outside. */
function bind(
  relocation: Relocation,
  entries: ReadonlyMap<string, number>,
  aliases: ReadonlyMap<string, string>,
  image: Image,
): Relocation {
  const { offset, length, sign, external } = relocation;
  if (external === undefined) return relocation;
  const own = entries.get(external);
  if (own === undefined) return { ...relocation, external: aliases.get(external) ?? external };
  const stored = image.bytes.subarray(offset, offset + length).reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  image.writeBits(8 * offset, 8 * length, stored + BigInt(sign * own));
  return { offset, length, sign };
}
