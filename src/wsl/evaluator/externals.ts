/**
 * Compiles `!XF`, `!XC` and `!P`. The commonest library calls on storage have shortcuts that work on the bytes where
 * they lie, and make no string.
 */
import type { Expr, Of } from "../ast.ts";
import { external, number, operation } from "../build.ts";
import { type Decimal, type LibraryFunction, type LibraryProcedure, library, procedures } from "../library/index.ts";
import { assignCode, compileAssign } from "./assignments.ts";
import { asInteger, asNumber, asText, type Code, literal, lowBits, masked, ranged, WORD, within } from "./code.ts";
import { compileExpr, compileOrUnset } from "./expressions.ts";
import * as memory from "./memory.ts";
import { access, extent, isAllStorage, type Located, locate, locateBytes, readInteger, wordLength } from "./places.ts";
import { type Scope, type Unit, withLocals } from "./unit.ts";
import { fail, scalar } from "./values.ts";

type Call = Of<"external" | "externalTest">;

const hosted = ({ unit }: Scope, name: string) => unit.environment.externals?.functions?.get(name);

export function compileExternal(scope: Scope, { kind, name, args }: Call): Code {
  const { unit } = scope;
  const host = hosted(scope, name);
  if (host) return { js: unit.call(host, ...args.map((arg) => compileExpr(scope, arg).js)) };
  const entry = library.get(name);
  if (!entry || (entry.result === "truth") !== (kind === "externalTest"))
    return { js: unit.failure(`there is no external ${kind === "external" ? "function" : "test"} called ${name}`) };
  if (entry.parameters.length !== args.length)
    return { js: unit.failure(`${name} takes ${entry.parameters.length} arguments, not ${args.length}`) };
  const direct = readDirectly(scope, name, args);
  if (direct) return direct;
  const codes = args.map((arg) => compileExpr(scope, arg));
  return fold(unit, entry, codes) ?? onNumber(unit, name, codes) ?? callLibrary(unit, entry, codes);
}

function fold(
  unit: Unit,
  { parameters, traps, result, run }: LibraryFunction,
  codes: readonly Code[],
): Code | undefined {
  const known = codes.every(
    ({ constant, type }, at) => constant !== undefined && (type === "string") === (parameters[at] === "bytes"),
  );
  if (!known || traps || result !== "integer") return undefined;
  return literal(unit, run(...codes.map((code) => code.constant as Decimal)) as Decimal);
}

function callLibrary(unit: Unit, { parameters, result, range, run }: LibraryFunction, codes: readonly Code[]): Code {
  const checked = codes.map((code, at) => {
    if (parameters[at] === "decimal") return code.type ? code.js : unit.call(scalar, code.js);
    return parameters[at] === "bytes" ? asText(unit, code) : asInteger(unit, code);
  });
  const js = unit.call(run, ...checked);
  if (typeof range?.[0] === "number" && typeof range[1] === "number") return ranged(js, [range[0], range[1]]);
  return result === "integer" ? { js, type: "integer" } : result === "bytes" ? { js, type: "string" } : { js };
}

function onNumber(unit: Unit, name: string, [code]: readonly Code[]): Code | undefined {
  if (!code) return undefined;
  if (name === "wrap") return within(code, WORD) ? code : ranged(`(${lowBits(unit, code)} | 0)`, WORD);
  if (name === "unsigned") return unsigned(unit, code);
  if (name === "addr24") return masked(unit, code, 0xffffff);
  if (name === "addr31") return masked(unit, code, 0x7fffffff);
  return name === "dec" && code.type === "integer" ? code : undefined;
}

const unsigned = (unit: Unit, code: Code): Code => ranged(`(${lowBits(unit, code)} >>> 0)`, [0, 2 ** 32 - 1]);

const conditionCode = (order: number): number => (order < 0 ? 1 : order > 0 ? 2 : 0);

function readDirectly(scope: Scope, name: string, [first, second]: readonly Expr[]): Code | undefined {
  const { unit } = scope;
  if (name === "compare") {
    const order = first && second && compareDirectly(scope, first, second);
    return order ? ranged(unit.call(conditionCode, order), [0, 2]) : undefined;
  }
  const place = name === "int" || name === "uint" || name === "dec" ? locateBytes(scope, first) : undefined;
  if (!place) return undefined;
  if (name === "dec") return readPacked(unit, place);
  const length = wordLength(place);
  if (!length) return undefined;
  const signed = readInteger(unit, place);
  return name === "int" ? signed : length === 4 ? unsigned(unit, signed) : masked(unit, signed, 256 ** length - 1);
}

function readPacked(unit: Unit, place: Located): Code {
  const js = access(unit, memory.readPacked, place);
  const limit = 10 ** (2 * (place.length.range?.[1] ?? Infinity) - 1);
  return Number.isSafeInteger(limit) ? ranged(js, [-limit, limit]) : { js, type: "integer" };
}

/** A number with the sign of `left` less `right`, if one is bytes in storage, and the other is too or is a literal. */
export function compareDirectly(scope: Scope, left: Expr, right: Expr): string | undefined {
  const { unit } = scope;
  const [first, second] = [locateBytes(scope, left), locateBytes(scope, right)];
  if (first && second) return access(unit, memory.compare, first, ...extent(unit, second));
  if (first && right.kind === "string") return access(unit, memory.compareWith, first, compileExpr(scope, right).js);
  if (second && left.kind === "string")
    return `(0 - ${access(unit, memory.compareWith, second, compileExpr(scope, left).js)})`;
  return undefined;
}

/** Assigns to bytes in storage without making a string, if the value is of a form that allows it. */
export function storeDirectly(scope: Scope, target: Located, value: Expr): string | undefined {
  const { unit } = scope;
  const source = locateBytes(scope, value);
  if (source)
    return access(
      unit,
      unit.environment.storage?.module ? memory.copyApart : memory.copy,
      target,
      ...extent(unit, source),
    );
  const length = target.length.constant;
  if (value.kind !== "external" || hosted(scope, value.name) || value.args.length !== 2 || !length) return undefined;
  const [first, second] = value.args as readonly [Expr, Expr];
  const fits = second.kind === "number" && second.value === length;
  const storePacked = (sum: Expr): string => access(unit, memory.writePacked, target, compileExpr(scope, sum).js);
  switch (value.name) {
    case "bytes":
      return fits && wordLength(target)
        ? access(unit, memory.writeLow, target, lowBits(unit, compileExpr(scope, first)))
        : undefined;
    case "packed":
      return fits ? storePacked(external("dec", first)) : undefined;
    case "ap":
    case "sp":
      if (locateBytes(scope, first)?.length.constant !== length) return undefined;
      return storePacked(operation(value.name === "ap" ? "+" : "-", external("dec", first), external("dec", second)));
    default:
      return undefined;
  }
}

export function compileService(scope: Scope, stmt: Of<"service" | "effect">): string {
  const { unit } = scope;
  const { name, args } = stmt;
  const results = stmt.kind === "service" ? stmt.results : [];
  const host = unit.environment.externals?.procedures?.get(name);
  if (!host) return compileLibraryProcedure(scope, name, args, results);

  const passed = unit.fresh("t");
  const copies: string[] = [];
  const references = results.map((result, index) => {
    const everything = { kind: "span", address: 0, length: unit.environment.storage?.bytes.length };
    if (isAllStorage(scope, result)) return unit.constant(everything);
    const place = locate(scope, result);
    if (place) return access(unit, memory.span, place);
    copies.push(assignCode(scope, result, { js: `${passed}[${index}].value` }));
    return `{ kind: "cell", value: ${compileOrUnset(scope, result)} ?? 0 }`;
  });
  const values = args.map((arg) => compileExpr(scope, arg).js);
  return `{ const ${passed} = [${references}];\n${unit.call(host, `[${values}]`, passed)};\n${copies.join("")}}\n`;
}

function compileLibraryProcedure(
  scope: Scope,
  name: string,
  args: readonly Expr[],
  results: Of<"service">["results"],
): string {
  const { unit } = scope;
  const [source] = args;
  const [target] = results;
  if (source && name === "evaluate") return `${compileExpr(scope, source).js};\n`;
  if (source && name === "check_decimal") return `${compileExpr(scope, external("dec", source)).js};\n`;
  const procedure = procedures.get(name) ?? fail(`there is no external procedure called ${name}`);
  if (!source || !target || args.length + results.length > 2) return fail(`${name} takes a source and one VAR target`);
  const [from, to] = [locate(scope, source), locate(scope, target)];
  if (!from || !to) return compileTwin(scope, procedure, source, target, to);
  const bytes = unit.constant(unit.environment.storage?.bytes);
  return `${unit.call(memory.inPlace, unit.constant(procedure.run), bytes, ...extent(unit, from), ...extent(unit, to))};\n`;
}

/** An operand that is not in storage overlaps nothing, so the procedure's pure twin serves. */
function compileTwin(
  scope: Scope,
  { twin }: LibraryProcedure,
  source: Expr,
  target: Of<"service">["results"][number],
  place?: Located,
): string {
  const LENGTH = " length";
  const inner = place ? withLocals(scope, [LENGTH], [{ js: asNumber(scope.unit, place.length) }]) : scope;
  const targetLength: Expr = place
    ? { kind: "variable", name: LENGTH }
    : { kind: "builtin", name: "LENGTH", args: [target] };
  const args = twin.args.map((role) => ({ source, target, targetLength })[role]);
  const bytes: Of<"segment"> | undefined = place && {
    kind: "segment",
    base: target,
    start: number(1),
    length: targetLength,
  };
  return compileAssign(inner, bytes ?? target, twin.name ? external(twin.name, ...args) : source);
}
