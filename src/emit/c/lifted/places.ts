/** Places in storage: a member of a struct where the layout names one, and otherwise bytes at an address. */
import { constantOf, fromLinear, linear } from "../../../analysis/algebra/linear.ts";
import { between, fits } from "../../../analysis/algebra/ranges.ts";
import { extentOf } from "../../../analysis/lifted.ts";
import type { Expr, Of } from "../../../wsl/ast.ts";
import { number, operation } from "../../../wsl/build.ts";
import type { Field } from "../../../wsl/layout.ts";
import { refuse } from "../scope.ts";
import { callOf, primary } from "../text.ts";
import type { BytesCode, Context, IntegerCode } from "./context.ts";
import { integerOf } from "./expressions.ts";
import { arithmetic, wordCode } from "./integers.ts";

/** A member of the module's storage or, if it is `laid`, of a DSECT. An empty path is the whole of either. */
type Member = Readonly<{ path: string; field: Field; laid?: Readonly<{ name: string; address: Expr }> }>;

/** `offset` counts from the start of the member, or from address 0. A run of bytes with no type has no `field`. */
export type Located = Readonly<{ member?: Member; offset: Expr; length: Expr; field?: Field; index?: Expr }>;

const ZERO = number(0);

function sum(...parts: Expr[]): Expr {
  const given = parts.filter((part) => constantOf(part) !== 0);
  return given.length < 2 ? (given[0] ?? ZERO) : fromLinear(linear(operation("+", ...given)));
}

const less = (x: Expr, y: Expr): Expr =>
  sum(x, y.kind === "number" ? number(-y.value) : { kind: "negate", operand: y });

const wholeOf = (member: Member): Located => ({
  member,
  offset: ZERO,
  length: number(extentOf(member.field)),
  field: member.field,
});

const isWhole = ({ member, offset, length }: Located): boolean =>
  constantOf(offset) === 0 && !!member && constantOf(length) === extentOf(member.field);

/** Gives nothing if the expression is not a place in storage. */
export function locate(context: Context, expr: Expr): Located | undefined {
  const { root } = context.structs;
  switch (expr.kind) {
    case "variable": {
      const module = wholeOf({ path: "", field: root });
      if (expr.name === root.name) return module;
      return context.structs.children(root).has(expr.name) ? within(context, module, expr.name) : undefined;
    }
    case "field": {
      const base = locate(context, expr.base);
      return base && (base.field ? within(context, base, expr.name) : overlaid(context, base, expr));
    }
    case "element":
    case "segment":
    case "range":
    case "rest":
      return slice(context, expr);
    default:
      return undefined;
  }
}

function within(context: Context, base: Located, name: string): Located {
  const parent = base.field as Field;
  const { field, member } =
    context.structs.children(parent).get(name) ?? refuse(`the layout has no field ${name} here`);
  if (!member || base.member?.field !== parent || parent.count !== undefined)
    return {
      member: base.member,
      offset: sum(base.offset, number(field.offset)),
      length: number(extentOf(field)),
      field,
    };
  return wholeOf({ ...base.member, path: base.member.path ? `${base.member.path}.${member}` : member, field });
}

function overlaid(context: Context, base: Located, { name, base: place }: Of<"field">): Located {
  const { field } = context.structs.record(name) ?? refuse(`the layout has no record ${name}`);
  const address: Expr = base.member ? { kind: "builtin", name: "ADDRESS_OF", args: [place] } : base.offset;
  return wholeOf({ path: "", field, laid: { name, address } });
}

const elements = new WeakMap<Field, Field>();

export function elementOf(table: Field): Field {
  const { count: _, ...element } = table;
  if (!elements.has(table)) elements.set(table, element);
  return elements.get(table) as Field;
}

function slice(context: Context, expr: Of<"element" | "segment" | "range" | "rest">): Located | undefined {
  const start = expr.kind === "element" ? expr.index : expr.start;
  const isAll = expr.base.kind === "variable" && expr.base.name === "a";
  const base: Located | undefined = isAll ? { offset: number(1), length: ZERO } : locate(context, expr.base);
  if (!base) return undefined;
  const skipped = less(start, number(1));
  const where = { member: base.member, offset: isAll ? start : sum(base.offset, skipped) };
  if (expr.kind === "segment") return { ...where, length: expr.length };
  if (expr.kind === "range") return { ...where, length: less(expr.end, skipped) };
  if (expr.kind === "rest") return { ...where, length: less(base.length, skipped) };
  if (base.field?.count === undefined) return { ...where, length: number(1) };

  const field = elementOf(base.field);
  const table = base.member?.field === base.field ? base.member : undefined;
  const index = integerOf(context, skipped);
  const isInside = table && fits(index.range, between(0, base.field.count - 1));
  // An index within a DSECT stays a constant, so that the member has an offset.
  if (isInside && (!table.laid || skipped.kind === "number"))
    return wholeOf({ ...table, path: `${table.path}[${index.text}]`, field });
  const offset = sum(base.offset, operation("*", skipped, number(field.length)));
  return { member: base.member, offset, length: number(field.length), field, ...(table && { index: skipped }) };
}

function lvalue(context: Context, { path, laid }: Member): string {
  const record = laid && context.structs.overlay(laid.name);
  const pointer = laid && record ? callOf(record, integerOf(context, laid.address).text) : "ws";
  return path ? `${pointer}->${path}` : `*${pointer}`;
}

/** An array of bytes is an operand as it stands. */
export const operandText = (context: Pick<Context, "structs">, text: string, field: Field): string =>
  field.count !== undefined || context.structs.isStruct(field) ? callOf("whole", text) : text;

export function bytesAt(context: Context, place: Located): BytesCode {
  const { member, offset, length, index } = place;
  const text = (expr: Expr): string => integerOf(context, expr).text;
  const made = (code: string): BytesCode => ({ ...primary(code), kind: "bytes", length: constantOf(length) });
  if (!member) return made(callOf("at", text(offset), text(length)));
  if (index) return made(callOf("element", lvalue(context, member), text(index)));
  const whole = operandText(context, lvalue(context, member), member.field);
  return made(isWhole(place) ? whole : callOf("part", whole, text(offset), text(length)));
}

export function addressAt(context: Context, { member, offset }: Located): IntegerCode {
  const { structs, lifted } = context;
  const range = between(0, lifted.addressSpace - 1);
  const masked = (code: IntegerCode): IntegerCode =>
    fits(code.range, range) ? code : wordCode(callOf(`addr${lifted.layout.amode}`, code.text), range);
  const moved = (start: IntegerCode): IntegerCode =>
    constantOf(offset) === 0 ? start : arithmetic(context, "+", start, integerOf(context, offset));
  if (!member) return masked(integerOf(context, offset));
  const { path, laid, field } = member;
  if (laid) {
    const start = integerOf(context, laid.address);
    const tag = structs.record(laid.name)?.tag;
    const inside = wordCode(callOf("OFFSET", `struct ${tag}`, path), between(0, 2 ** 31));
    return masked(moved(path ? arithmetic(context, "+", start, inside) : start));
  }
  const text = path ? callOf("address_of", operandText(context, lvalue(context, member), field)) : "module_address()";
  const address = moved(wordCode(text, between(0, 2 ** 24 - 1)));
  return fits(integerOf(context, offset).range, between(0, structs.root.length)) ? address : masked(address);
}
