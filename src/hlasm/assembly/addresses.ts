/** Turns an address into a base register and a displacement, for instructions and S-type constants. */
import type { Location, Operand } from "../module.ts";
import type { Context, Scope } from "./context.ts";
import { evaluate, evaluateNumber, inRange } from "./evaluate.ts";
import { Fault } from "./fault.ts";
import { type Address, type Expression, symbolsIn } from "./syntax.ts";
import { LONG_RANGE, SHORT_RANGE, type Using, type Usings } from "./usings.ts";
import { baseOf, isAbsolute, type Value } from "./value.ts";

/** The state of the second pass that an operand is assembled in. */
export type Surroundings = Readonly<{ context: Context; usings: Usings }>;

export type Addressed = Readonly<{ base: number; displacement: number }> &
  Pick<Operand, "target" | "using" | "unresolved">;

/** Where a settled value lies in the image or in a dummy section, if it lies in either. */
export function locate(value: Value): Location | undefined {
  return locationIn(baseOf(value), value.offset);
}

export function register(expression: Expression, scope: Scope, context: Context, what: string, vector = false): number {
  return inRange(evaluateNumber(expression, scope, context, what), 0, vector ? 31 : 15, what, expression.at);
}

/** How an operand that depends on an undefined symbol is described: as that symbol plus a number, if it is that. */
export function unresolvedValue(value: Value, address: Address): Operand["unresolved"] {
  if (!value.unknown) return undefined;
  const { symbol, exact } = value.unknown;
  return exact ? { symbol, addend: value.offset } : { symbol: address.valueText.toUpperCase(), addend: 0 };
}

export function resolveAddress(
  address: Address,
  explicitBase: Expression | undefined,
  long: boolean,
  scope: Scope,
  surroundings: Surroundings,
): Addressed {
  const { context, usings } = surroundings;
  const value = context.settle(evaluate(address.value, scope, context));
  const base = explicitBase ? register(explicitBase, scope, context, "a base register") : 0;
  if (value.unknown) return { base, displacement: 0, unresolved: unresolvedValue(value, address) };

  const [least, most] = long ? [-LONG_RANGE, LONG_RANGE - 1] : [0, SHORT_RANGE - 1];
  if (explicitBase) {
    if (!isAbsolute(value))
      throw new Fault("not-absolute", `with a base register, ${address.valueText} must be absolute`, address.at);
    return { base, displacement: inRange(value.offset, least, most, "a displacement", address.at) };
  }

  const target = locate(value);
  const found = usings.resolve(value, qualifierOf(address.value), long);
  if (found) {
    const { using, displacement } = found;
    const origin = locationIn(using.base, using.origin);
    return { base: using.register, displacement, target, using: origin && { register: using.register, base: origin } };
  }
  if (isAbsolute(value)) inRange(value.offset, least, most, "a displacement", address.at);
  if (!target) throw new Fault("unaddressable", `${address.valueText} is not an address in this assembly`, address.at);
  if (!usings.failed) reportUnaddressable(address, value, scope, context);
  return { base: 0, displacement: 0, target, unresolved: { unaddressable: true } };
}

export function qualifierOf(expression: Expression): string {
  return symbolsIn(expression).find((symbol) => symbol.qualifier)?.qualifier ?? "";
}

function locationIn(base: Using["base"], offset: number): Location | undefined {
  if (base?.kind !== "section") return undefined;
  const { section } = base;
  return section.kind === "dummy" ? { offset, dsect: section.name } : { offset: section.offset + offset };
}

/** Said once for each section, since one missing USING would otherwise be blamed on every statement. */
function reportUnaddressable(address: Address, value: Value, { source }: Scope, context: Context): void {
  const base = baseOf(value);
  const section = base?.kind === "section" ? base.section : undefined;
  if (!context.isFirst(`unaddressable ${section?.kind} ${section?.name}`)) return;
  const message = `no USING covers ${address.valueText}`;
  if (context.incomplete) context.warn(source, "unaddressable", `${message}; a missing macro may hold one`, address.at);
  else if (address.text.startsWith("=") && section?.name === "")
    context.error(
      source,
      "unaddressable",
      `${message}: with no LTORG it lies in the unnamed first section`,
      address.at,
    );
  else context.error(source, "unaddressable", message, address.at);
}
