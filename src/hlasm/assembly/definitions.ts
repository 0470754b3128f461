/** The directives that define data and symbols: DC, DS, CCW, CXD, EQU, EXTRN and WXTRN. */
import { splitOperands } from "../source/operands.ts";
import type { SourceStatement } from "../source/statement.ts";
import { lengthAttribute, numericAttributes, typeAttribute } from "./constant-shapes.ts";
import { type Context, type Definition, ONE, type Scope, soonest } from "./context.ts";
import { evaluate, evaluateNumber, inRange, lengthOf, UnknownValue } from "./evaluate.ts";
import { attempt, Fault } from "./fault.ts";
import { Parser } from "./parser.ts";
import type { Placer } from "./placer.ts";
import type { Lazy } from "./resolver.ts";
import type { Address, Constant, Expression } from "./syntax.ts";
import { absolute, relative, unknown, type Value } from "./value.ts";

export function defineConstants(source: SourceStatement, placer: Placer): void {
  const { context, parsedConstants } = placer;
  const constants = parsedConstants.get(source.operands) ?? parseConstants(source.operands);
  parsedConstants.set(source.operands, constants);
  const here = placer.data(source, constants, { reserved: source.operation !== "DC", literal: false });
  if (source.label !== "" && constants[0])
    context.label(source, constantDefinition(constants[0], { source, here }, context));
}

function parseConstants(operands: string): Constant[] {
  const parser = new Parser(operands);
  return parser.field(() => parser.constant());
}

export function constantDefinition(constant: Constant, scope: Scope, context: Context): Definition {
  const length = context.lazily(
    scope.source,
    () => absolute(lengthAttribute(constant, scope, context)),
    (fault) => unknown(fault instanceof UnknownValue ? fault.symbol : scope.source.label, false),
  );
  const { scale, integer } = numericAttributes(constant, length.known?.value.offset ?? 1);
  return { value: scope.here, length: soonest(length), type: typeAttribute(constant), scale, integer };
}

/** A CCW is four address constants in a doubleword. `*` in any of them is the first byte of the CCW. */
export function placeChannelCommand(source: SourceStatement, placer: Placer): void {
  const parser = new Parser(source.operands);
  const [command, address, flags, count, extra] = parser.field(() => parser.address());
  if (!command || !address || !flags || !count || extra)
    throw new Fault("operand-count", `${source.operation} takes a command, an address, flags and a count`, 0);
  const zero: Address = { ...count, value: { kind: "number", at: 0, value: 0 } };
  const constants =
    source.operation === "CCW1"
      ? [field(command, 1), field(flags, 1), field(count, 2), field(address, 4)]
      : [field(command, 1), field(address, 3), field(flags, 1), field(zero, 1), field(count, 2)];

  const { counter, pool, context } = placer;
  counter.align(8);
  const scope = { source, here: counter.here, hereLength: 8, pool };
  for (const term of parser.literals) pool.add(term, scope, false);
  context.label(source, { value: scope.here, length: absolute(8), type: "W" });
  placer.data(source, constants, { reserved: false, literal: false, scope });
}

/** CXD reserves a word, which the second pass fills with the length of the external dummy sections. */
export function defineLength(source: SourceStatement, placer: Placer): void {
  const here = placer.data(source, [new Parser("A(0)").constant()], { reserved: false, literal: false });
  placer.context.label(source, { value: here, length: absolute(4), type: "A" });
}

export function equate(source: SourceStatement, placer: Placer): void {
  const { context } = placer;
  const scope = { source, here: placer.counter.here };
  placer.directive(source);
  attempt(
    () => {
      if (source.label === "") throw new Fault("missing-label", "EQU needs a label");
      context.label(source, equateDefinition(scope, context));
    },
    (fault) => {
      context.report(source, fault);
      const lost = unknown(source.label, true);
      context.label(source, { value: lost, length: unknown(source.label, false), type: "U", equated: "plain" });
    },
  );
}

/** EQU value,length,type. The program type and assembler type after them mean nothing here. */
export function equateDefinition(scope: Scope, context: Context): Definition {
  const { source } = scope;
  const parser = new Parser(source.operands);
  const [value, length, type] = parser.field(() => parser.optional(() => parser.expression()));
  if (!value) throw new Fault("bad-syntax", "EQU needs a value", 0);
  const typeCode = type && attributeOperand(type, "a type attribute", 255, scope, context).known?.value;
  const ownLength = length
    ? attributeOperand(length, "a length attribute", 65535, scope, context)
    : context.resolver.define(
        () => lengthOf(value, scope, context),
        () => unknown(source.label, false),
      );
  return {
    value: soonest(
      context.lazily(
        source,
        () => evaluate(value, scope, context),
        () => unknown(source.label, true),
      ),
    ),
    length: soonest(ownLength),
    type: !typeCode || typeCode.unknown ? "U" : context.page.decode(String.fromCharCode(typeCode.offset)),
    equated: length ? "sized" : "plain",
  };
}

function attributeOperand(
  operand: Expression,
  what: string,
  most: number,
  scope: Scope,
  context: Context,
): Lazy<Value> {
  return context.lazily(
    scope.source,
    () => absolute(inRange(evaluateNumber(operand, scope, context, what), 0, most, what, operand.at)),
    () => unknown(scope.source.label, false),
  );
}

export function defineExternals(source: SourceStatement, placer: Placer): void {
  const { context } = placer;
  const weak = source.operation === "WXTRN";
  const type = weak ? "$" : "T";
  placer.directive(source);
  for (const name of splitOperands(source.operands.toUpperCase().replace(/PART\(([^)]*)\)/g, "$1"))) {
    const declared = context.symbols.get(name)?.definition.type;
    if (declared === "T" || declared === "$") continue;
    context.define(name, source, { value: relative({ kind: "external", name, weak }, 0), length: ONE, type });
  }
}

function field(address: Address, bytes: number): Constant {
  return { ...new Parser(`AL${bytes}`).constant(), at: address.at, addresses: [address] };
}
