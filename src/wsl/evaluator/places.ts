/** Finds the address and length of a place in storage, from the layout, and compiles reading and writing it. */
import type { Expr, Of } from "../ast.ts";
import { number } from "../build.ts";
import type { Field } from "../layout.ts";
import { typeOfPlace } from "../layout.ts";
import { asInteger, asNumber, asText, type Code, masked, numeral, operate, ranged } from "./code.ts";
import { compileExpr } from "./expressions.ts";
import * as memory from "./memory.ts";
import type { Scope, Unit } from "./unit.ts";
import { fail } from "./values.ts";

/** The address is not yet masked. `field` is absent from a run of bytes that has no type. */
export type Located = Readonly<{ address: Code; length: Code; field?: Field }>;

type Slice = Of<"element" | "segment" | "range" | "rest">;

export function isAllStorage(scope: Scope, expr: Expr): boolean {
  return expr.kind === "variable" && expr.name === "a" && !scope.locals.has("a") && !!scope.unit.environment.storage;
}

/** Gives nothing if the expression is not a place in storage. */
export function locate(scope: Scope, expr: Expr): Located | undefined {
  const { storage } = scope.unit.environment;
  if (!storage) return undefined;
  switch (expr.kind) {
    case "variable":
      return scope.locals.has(expr.name) ? undefined : locateName(scope, expr.name);
    case "field": {
      const base = locate(scope, expr.base);
      const members = base?.field ? base.field.fields : storage.module?.layout.records;
      const field =
        base && (members?.find(({ name }) => name === expr.name) ?? fail(`the layout has no field ${expr.name} here`));
      return field && fieldAt(scope.unit, base.address, field);
    }
    case "memory": {
      const [start = number(0), second = number(1)] = expr.args;
      const base: Expr = { kind: "variable", name: "a" };
      return locate(
        scope,
        expr.form === "range"
          ? { kind: "range", base, start, end: second }
          : { kind: "segment", base, start, length: second },
      );
    }
    case "element":
    case "segment":
    case "range":
    case "rest":
      return locateSlice(scope, expr);
    default:
      return undefined;
  }
}

function locateName({ unit }: Scope, name: string): Located | undefined {
  const module = unit.environment.storage?.module;
  if (!module) return undefined;
  const address = numeral(module.address);
  const field = unit.fields.get(name);
  if (field) return fieldAt(unit, address, field);
  return name === module.layout.module ? { address, length: numeral(module.layout.image.length / 2) } : undefined;
}

function fieldAt(unit: Unit, base: Code, field: Field): Located {
  const address = operate(unit, "+", base, numeral(Number(field.offset)));
  return { address, length: numeral(field.length * (field.count ?? 1)), field };
}

function locateSlice(scope: Scope, slice: Slice): Located | undefined {
  const { unit } = scope;
  const all = isAllStorage(scope, slice.base);
  // Positions count from 1, so address 0 is position 0 of something that starts at address 1.
  const base = all ? { address: numeral(1), length: numeral(0) } : locate(scope, slice.base);
  if (!base) return undefined;
  const start = compileExpr(scope, slice.kind === "element" ? slice.index : slice.start);
  const skipped = operate(unit, "-", start, numeral(1));
  const address = all ? start : operate(unit, "+", base.address, skipped);
  if (slice.kind === "segment") return { address, length: compileExpr(scope, slice.length) };
  if (slice.kind === "range") return { address, length: operate(unit, "-", compileExpr(scope, slice.end), skipped) };
  if (slice.kind === "rest") return { address, length: operate(unit, "-", base.length, skipped) };
  if (base.field?.count === undefined) return { address, length: numeral(1) };
  const { count: _, ...field } = base.field;
  const length = numeral(Number(field.length));
  return { address: operate(unit, "+", base.address, operate(unit, "*", skipped, length)), length, field };
}

/** A place in storage whose value is its bytes. */
export function locateBytes(scope: Scope, expr: Expr | undefined): Located | undefined {
  const place = expr && locate(scope, expr);
  return place && typeOfPlace(place) !== "binary" && typeOfPlace(place) !== "file" ? place : undefined;
}

export function addressOf(unit: Unit, { address }: Located): Code {
  return masked(unit, address, unit.environment.storage?.amode === 31 ? 0x7fffffff : 0xffffff);
}

/** The address and length, as arguments for the functions of memory.ts. */
export function extent(unit: Unit, place: Located): readonly string[] {
  return [addressOf(unit, place).js, asNumber(unit, place.length)];
}

/** Calls a function of memory.ts on a place. */
export function access(
  unit: Unit,
  helper: (...args: never[]) => unknown,
  place: Located,
  ...more: readonly string[]
): string {
  return unit.call(helper, unit.constant(unit.environment.storage?.bytes), ...extent(unit, place), ...more);
}

/** The length of a place that is known to fit in a word. */
export function wordLength({ length: { constant } }: Located): number | undefined {
  return typeof constant === "number" && constant >= 1 && constant <= 4 ? constant : undefined;
}

export function readInteger(unit: Unit, place: Located): Code {
  const length = wordLength(place);
  if (!length) return { js: access(unit, memory.readBinary, place), type: "integer" };
  const limit = 2 ** (8 * length - 1);
  return ranged(access(unit, memory.readSigned, place), [-limit, limit - 1]);
}

export function readPlace(unit: Unit, place: Located): Code {
  if (typeOfPlace(place) === "file") return addressOf(unit, place);
  return typeOfPlace(place) === "binary"
    ? readInteger(unit, place)
    : { js: access(unit, memory.read, place), type: "string" };
}

export function writePlace(unit: Unit, place: Located, value: Code): string {
  if (typeOfPlace(place) === "binary") return access(unit, memory.writeBinary, place, asInteger(unit, value));
  return access(unit, memory.write, place, asText(unit, value));
}
