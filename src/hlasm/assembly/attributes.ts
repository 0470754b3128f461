/** Answers conditional assembly's questions about ordinary symbols, in the middle of the first pass. */
import { findInstruction } from "../../machine/instructions/table.ts";
import type { Attributes, SourceStatement } from "../source/statement.ts";
import { Context, type Definition } from "./context.ts";
import { constantDefinition, equateDefinition } from "./definitions.ts";
import { attempt } from "./fault.ts";
import { Parser } from "./parser.ts";
import { Lazy } from "./resolver.ts";
import { isAbsolute, relative, type Value } from "./value.ts";

const FIXED = new Map<string, Attributes>([
  ...["START", "CSECT", "RSECT", "DSECT", "COM", "DXD", "LOCTR"].map(
    (name) => [name, { type: "J", length: 1 }] as const,
  ),
  ...["CCW", "CCW0", "CCW1"].map((name) => [name, { type: "W", length: 8 }] as const),
  ["CXD", { type: "A", length: 4 }],
  ["CNOP", { type: "I", length: 1 }],
  ["LTORG", { type: "U", length: 1 }],
  ["ORG", { type: "U", length: 1 }],
]);

export function attributesOfSymbol(name: string, context: Context): Attributes | undefined {
  const entry = context.symbols.get(name);
  return entry && describe(entry.definition, context);
}

/** What a label on the statement would have. */
export function attributesOfStatement(operation: string, operands: string, context: Context): Attributes | undefined {
  const instruction = findInstruction(operation);
  if (instruction) return { type: "I", length: instruction.template.length };
  if (operation !== "DC" && operation !== "DS" && operation !== "EQU") return FIXED.get(operation);

  // A context of its own, over the same symbols, keeps the trial's diagnostics out of the module.
  const trial = new Context(context.page, context);
  const source: SourceStatement = {
    label: "",
    operation,
    operands,
    remark: "",
    line: 0,
    file: "",
    fileLine: 0,
    calls: [],
  };
  const scope = { source, here: relative({ kind: "external", name: "*", weak: false }, 0) };
  const define = (): Definition =>
    operation === "EQU"
      ? equateDefinition(scope, trial)
      : constantDefinition(new Parser(operands).constant(), scope, trial);
  return attempt<Attributes>(
    () => describe(define(), trial),
    () => ({ type: "U", length: 1 }),
  );
}

function describe({ value, length, type, scale, integer }: Definition, context: Context): Attributes {
  const size = numberSoFar(length, context) ?? 1;
  return { type, length: size, scale, integer, value: numberSoFar(value, context) };
}

function numberSoFar(value: Value | Lazy<Value>, context: Context): number | undefined {
  const known = value instanceof Lazy ? context.resolver.peek(value) : value;
  if (!known || known.unknown) return undefined;
  if (known.terms.length < 2) return isAbsolute(known) ? known.offset : undefined;
  const settled = context.resolver.peek(new Lazy(() => context.settle(known)));
  return settled && isAbsolute(settled) ? settled.offset : undefined;
}
