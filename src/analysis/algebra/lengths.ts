/** The lengths of byte strings, their parts, and their values where constant. */
import type { Expr } from "../../wsl/ast.ts";
import { external, number } from "../../wsl/build.ts";
import { hexLiteral, looksHex } from "../../wsl/hex.ts";
import { Abend, type Decimal, library, ToolFailure } from "../../wsl/library/index.ts";
import type { Lifted } from "../lifted.ts";
import { isStored, partOf } from "../storage.ts";
import { constantOf } from "./linear.ts";
import { isCallOf } from "./traps.ts";

/** Functions whose second argument is their length. Any other that gives bytes gives as many as its first has. */
export const SIZED = [
  "bytes",
  "fill",
  "padded",
  "packed",
  "packed_unsigned",
  "pack",
  "unpack",
  "unpack_unsigned",
  "digits",
];

export function lengthOf(expr: Expr | undefined, lifted: Lifted): number | undefined {
  switch (expr?.kind) {
    case "string":
      return lifted.bytesOf(expr.value).length;
    case "segment":
      return constantOf(expr.length);
    case "external":
      return SIZED.includes(expr.name) ? constantOf(expr.args[1]) : lengthOf(expr.args[0], lifted);
    case "operation": {
      const total = expr.args.reduce((sum, arg) => sum + (lengthOf(arg, lifted) ?? Number.NaN), 0);
      return Number.isNaN(total) ? undefined : total;
    }
    default:
      return undefined;
  }
}

/** An expression for some of a value's bytes, if there is a simple one that fails just when the value does. */
export function sliceOf(value: Expr, offset: number, length: number, lifted: Lifted): Expr | undefined {
  const whole = lengthOf(value, lifted);
  if (offset === 0 && length === whole) return value;
  if (isStored(value)) return partOf(value, offset, length);
  if (value.kind === "string") {
    const bytes = lifted.bytesOf(value.value).slice(offset, offset + length);
    return looksHex(value.value) ? hexLiteral(bytes) : lifted.literal(bytes);
  }
  if (value.kind !== "external") return undefined;
  const isSuffix = offset + length === whole && SIZED.includes(value.name) && value.name !== "padded";
  return isSuffix || value.name === "fill" ? external(value.name, value.args[0] as Expr, number(length)) : undefined;
}

/** The value of a library call or literal with nothing variable in it, unless evaluating it fails. */
export function constantValue(expr: Expr, lifted: Lifted): Decimal | undefined {
  if (expr.kind === "number") return expr.value;
  if (expr.kind === "string") return lifted.bytesOf(expr.value);
  if (expr.kind === "variable") return lifted.constants.get(expr.name);
  const isHuge = isCallOf(expr, ...SIZED) && (constantOf(expr.args[1]) ?? 0) > 4096;
  const result = expr.kind === "external" && !isHuge ? callOnConstants(expr.name, expr.args, lifted) : undefined;
  return typeof result === "boolean" ? undefined : result;
}

export function callOnConstants(name: string, args: readonly Expr[], lifted: Lifted): Decimal | boolean | undefined {
  const entry = library.get(name);
  if (!entry || entry.symbolic) return undefined;
  const values: Decimal[] = [];
  for (const arg of args) {
    const value = constantValue(arg, lifted);
    if (value === undefined) return undefined;
    values.push(value);
  }
  try {
    return entry.run(...values);
  } catch (error) {
    if (error instanceof Abend || error instanceof ToolFailure) return undefined;
    throw error;
  }
}
