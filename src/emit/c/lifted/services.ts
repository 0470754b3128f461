/** `!P`: the system's services, the library's procedures, and statements that are not modelled. */
import type { Block, Expr, Of, Place, Stmt } from "../../../wsl/ast.ts";
import { externalTest, mergeOrigins } from "../../../wsl/build.ts";
import { procedures } from "../../../wsl/library/index.ts";
import { mapBlocks } from "../../../wsl/statements.ts";
import { sameTerm } from "../../../wsl/terms.ts";
import { needing } from "../functions.ts";
import { Namer } from "../names.ts";
import { type CFunction, line, refuse, type Scope, type Unit, withPointers } from "../scope.ts";
import { atLeast, type Code, callOf, commentLines, LEVEL, type Part, quoted, remark } from "../text.ts";
import type { Context } from "./context.ts";
import { bytesOf, codeOf, dcbOf, decimalOf, integerOf } from "./expressions.ts";
import { bytesAt, locate } from "./places.ts";
import { RESERVED, runtimeName } from "./runtime-names.ts";

const ARGUMENTS = {
  dcb: dcbOf,
  bytes: (context: Context, expr: Expr) => bytesOf(context, expr).text,
  integer: (context: Context, expr: Expr) => integerOf(context, expr).text,
  mode: (_: Context, expr: Expr) =>
    expr.kind === "string" && /^(INPUT|OUTPUT|EXTEND)$/.test(expr.value)
      ? expr.value
      : refuse("OPEN is modelled only for INPUT, OUTPUT and EXTEND"),
} as const;

type Signature = readonly [name: string, ...parameters: (keyof typeof ARGUMENTS)[]];

/** The runtime's function takes these, and then the VAR results: an area as bytes, and a variable by its address. */
const SERVICES: Readonly<Record<string, Signature>> = {
  open: ["open_file", "dcb", "mode"],
  close: ["close_file", "dcb"],
  open_list: ["open_list", "integer", "integer"],
  close_list: ["close_list", "integer", "integer"],
  get: ["get_record", "dcb"],
  put: ["put_record", "dcb", "bytes"],
  get_locate: ["get_locate", "dcb"],
  put_locate: ["put_locate", "dcb"],
  call: ["call_module", "bytes", "integer", "integer"],
  link: ["link_module", "bytes", "integer", "integer"],
  load: ["load_module", "bytes"],
  delete: ["delete_module", "bytes"],
  getmain: ["getmain", "integer"],
  obtain: ["obtain", "integer", "integer"],
  freemain: ["freemain", "integer", "integer"],
  getmain_list: ["getmain_list", "integer"],
  freemain_list: ["freemain_list", "integer"],
  wto: ["wto", "bytes"],
  time: ["time_of_day", "integer"],
  time_and_date: ["time_and_date", "integer"],
  abend: ["abend", "integer"],
  xread: ["xread"],
  xprnt: ["xprnt", "bytes"],
  xdeco: ["xdeco", "integer"],
  xhexo: ["xhexo", "integer"],
  xdeci: ["xdeci", "integer", "integer"],
  program_check: ["program_check", "bytes"],
  branch_out: ["branch_out", "integer"],
};

const CALL_BY_ADDRESS: Signature = ["call_entry", "integer", "integer", "integer"];

const isStorage = (place: Place): boolean => place.kind === "variable" && place.name === "a";
const words = (places: readonly Place[]) => places.map((place) => ({ place, type: "int64_t" }));

/** The value is not wanted, but evaluating it may abend. */
const discarding = (code: Code): string => `(void)${atLeast(LEVEL.unary, code)}; ${remark("may abend")}`;

export function service(scope: Scope, context: Context, stmt: Of<"service">): Part {
  const { name, args } = stmt;
  const results = stmt.results.filter((place) => !isStorage(place));
  const [first] = args;
  if (name === "opaque") return opaque(scope, context, args, results);
  if (first && name === "evaluate") return line(scope, discarding(codeOf(context, first)));
  if (first && name === "check_decimal") return line(scope, discarding(decimalOf(context, first)));
  const areas = results.flatMap((place) => locate(context, place) ?? []).map((place) => bytesAt(context, place).text);
  if (first && procedures.has(name))
    return line(
      scope,
      `${callOf(runtimeName(name), areas[0] ?? refuse(`${name} needs a target in storage`), areaOf(context, first))};`,
    );

  const byAddress = name === "call" && first && codeOf(context, first).kind === "integer";
  const signature = byAddress ? CALL_BY_ADDRESS : Object.hasOwn(SERVICES, name) ? SERVICES[name] : undefined;
  const [callee, ...parameters] = signature ?? refuse(`there is no external procedure called ${name}`);
  const given = parameters.map((kind, index) =>
    ARGUMENTS[kind](context, args[index] ?? refuse(`${name} lacks an argument`)),
  );
  const variables = results.filter((place) => !locate(context, place));
  return withPointers(scope, words(variables), (pointers) => callOf(callee, ...given, ...areas, ...pointers));
}

/** A field is taken as its bytes, whatever its type. */
function areaOf(context: Context, expr: Expr): string {
  const place = locate(context, expr);
  return (place ? bytesAt(context, place) : bytesOf(context, expr)).text;
}

const textOf = (expr: Expr | undefined): string =>
  expr?.kind === "string" || expr?.kind === "number" ? `${expr.value}` : "";

/** A statement that restructuring has copied still has one function. */
const supplied = new WeakMap<Unit, Map<string, CFunction>>();

/** What every such statement may change comes first among its results. */
const ALWAYS_CHANGED = ["r0", "r1", "r14", "r15", "cc"];

/** A function for the user to fill in. It is given the registers and addresses that the statement names. */
function opaque(scope: Scope, context: Context, args: readonly Expr[], results: readonly Place[]): Part {
  const { unit } = scope;
  const [at, operation = "", operands] = args.slice(0, 3).map(textOf);
  const given = args.slice(3);
  const values = given.map((arg) => integerOf(context, arg).text);
  const statement = `${operation} ${operands}`.trim();
  const key = `${at} ${given.length} ${results.length} ${statement}`;
  const functions = supplied.get(unit) ?? new Map<string, CFunction>();
  const name = functions.get(key)?.name ?? unit.names.claim(`${operation.toLowerCase() || "statement"}_at_line_${at}`);
  const write = () => {
    const names = new Namer(RESERVED);
    const inputs = given.map((arg, index) => names.claim(parameterName(arg) ?? `operand_${index + 1}`));
    const outputs = results.map((place, index) => names.claim(`new_${ALWAYS_CHANGED[index] ?? parameterName(place)}`));
    const declared = [...inputs.map((it) => `int64_t ${it}`), ...outputs.map((it) => `int64_t *${it}`)];
    return {
      comment: commentLines([`TO BE SUPPLIED: ${statement}`]),
      heading: `static void ${name}(${declared.join(", ") || "void"})`,
      body: `${callOf("not_supplied", `${Number(at)}`, quoted(statement), ...inputs, ...outputs)};`,
    };
  };
  const callee = functions.get(key) ?? { name, origin: [Number(at)], write };
  supplied.set(unit, functions.set(key, callee));
  return withPointers(scope, words(results), (pointers) => callOf(needing(scope, callee), ...values, ...pointers));
}

function parameterName(arg: Expr): string | undefined {
  const [place] = arg.kind === "builtin" && arg.name === "ADDRESS_OF" ? arg.args : [];
  if (place) return place.kind === "variable" || place.kind === "field" ? `${place.name}_address` : undefined;
  return arg.kind === "variable" ? arg.name.replace(/_\d+$/, "") : undefined;
}

/** Makes one test of a GET and the test of its end that follows, and drops the ABORT after an abend. */
export function withIdioms(block: Block): Block {
  const joined: Stmt[] = [];
  for (const stmt of block.map((each) => mapBlocks(each, withIdioms))) {
    const previous = joined.at(-1);
    const called = previous?.kind === "service" ? previous : undefined;
    const reading = called?.name === "get" && stmt.kind === "if" && withGet(called, stmt);
    if (reading) joined[joined.length - 1] = reading;
    else if (stmt.kind !== "abort" || (called?.name !== "abend" && called?.name !== "program_check")) joined.push(stmt);
  }
  return joined;
}

function withGet(get: Of<"service">, stmt: Of<"if">): Stmt | undefined {
  const [[dcb], [area], [arm, ...others]] = [get.args, get.results, stmt.arms];
  const test = arm?.test.kind === "not" ? arm.test.test : arm?.test;
  const tested = test?.kind === "externalTest" && test.name === "end_of_file" ? test.args[0] : undefined;
  if (!arm || !area || dcb?.kind !== "variable" || !tested || !sameTerm(dcb, tested)) return undefined;
  const got = externalTest("get_record", dcb, area);
  const first = { ...arm, test: arm.test.kind === "not" ? got : ({ kind: "not", test: got } as const) };
  return { ...stmt, arms: [first, ...others], origin: mergeOrigins(get, stmt) };
}
