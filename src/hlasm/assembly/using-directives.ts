/** USING, DROP, PUSH and POP, which the second pass obeys. */
import { splitOperands } from "../source/operands.ts";
import { qualifierOf, register, type Surroundings } from "./addresses.ts";
import type { Scope } from "./context.ts";
import { evaluate, UnknownValue } from "./evaluate.ts";
import { Fault } from "./fault.ts";
import { Parser } from "./parser.ts";
import type { Expression } from "./syntax.ts";
import { SHORT_RANGE, type Using } from "./usings.ts";
import { baseOf, isAbsolute, type Value } from "./value.ts";

/** What a USING maps, before it has a register. */
type Mapped = Pick<Using, "label" | "base" | "start" | "end">;

export function using(scope: Scope, surroundings: Surroundings): void {
  const { context, usings } = surroundings;
  const { label, operands } = scope.source;
  usings.labels.add(label);
  const parser = new Parser(operands);
  const [range, ...rest] = parser.field(() => parser.optional(() => parser.range()));
  const bases = rest.flatMap((operand) => (operand ? [operand[0]] : []));
  const [first] = bases;
  if (!range || !first) throw new Fault("operand-count", "USING takes a base and at least one register", 0);
  const value = (expression: Expression): Value => context.settle(evaluate(expression, scope, context));
  const start = value(range[0]);
  const end = range[1] && value(range[1]);
  const support = value(first);
  const dependent = !isAbsolute(support) || support.offset > 15;
  const registers = dependent ? [] : bases.map((base) => register(base, scope, context, "a base register"));

  if (label !== "") usings.dropLabel(label);
  else for (const number of registers) usings.dropRegister(number);
  if (start.unknown) return;
  if (support.unknown) throw new UnknownValue(support.unknown.symbol, "the base register");
  const base = baseOf(start);
  if (!base && !isAbsolute(start)) throw new Fault("bad-using", "the base must be absolute or a single address", 0);
  const limit = end && !end.unknown ? end.offset : Number.POSITIVE_INFINITY;
  const mapped = { label, base, start: start.offset, end: limit };

  if (dependent) addDependent(mapped, support, first, surroundings);
  else
    usings.add(
      registers.map((number, index) => ({
        ...mapped,
        register: number,
        origin: start.offset + index * SHORT_RANGE,
        dependent,
      })),
    );
}

export function drop(scope: Scope, { context, usings }: Surroundings): void {
  const parser = new Parser(scope.source.operands);
  const operands = parser.field(() => parser.optional(() => parser.expression())).filter((operand) => !!operand);
  if (operands.length === 0) usings.dropAll();
  for (const operand of operands) {
    if (operand.kind === "symbol" && usings.labels.has(operand.name)) usings.dropLabel(operand.name);
    else {
      const value = context.settle(evaluate(operand, scope, context));
      if (isAbsolute(value)) usings.dropRegister(register(operand, scope, context, "a base register"));
      else if (!value.unknown) usings.dropDependent(baseOf(value), value.offset);
    }
  }
}

export function push({ source }: Scope, { usings }: Surroundings): void {
  if (namesUsing(source.operands)) usings.push();
}

export function pop({ source }: Scope, { context, usings }: Surroundings): void {
  if (namesUsing(source.operands) && !usings.pop() && !context.incomplete)
    context.warn(source, "unmatched-pop", "there is no PUSH USING for this POP");
}

/** Lays a section over an address that the USINGs in force already cover, with each register that may serve it. */
function addDependent(mapped: Mapped, support: Value, operand: Expression, { context, usings }: Surroundings): void {
  if (mapped.label === "") usings.dropDependent(mapped.base, mapped.start);
  const supports = usings.supporting(support, qualifierOf(operand));
  if (supports.length === 0 && !context.incomplete)
    throw new Fault("unaddressable", "no USING covers the address that this one depends on", operand.at);
  const shift = mapped.start - support.offset;
  usings.add(
    supports.map(({ register, origin }) => ({ ...mapped, register, origin: origin + shift, dependent: true })),
  );
}

function namesUsing(operands: string): boolean {
  return splitOperands(operands.toUpperCase()).includes("USING");
}
