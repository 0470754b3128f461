/** The expressions and tests of a lifted program: integers, and strings of bytes. */
import { SIZED } from "../../../analysis/algebra/lengths.ts";
import { between, exactly, fits, union, WORD } from "../../../analysis/algebra/ranges.ts";
import type { Lifted } from "../../../analysis/lifted.ts";
import type { Condition, Expr, Of } from "../../../wsl/ast.ts";
import { external } from "../../../wsl/build.ts";
import { digitsOfLiteral } from "../../../wsl/hex.ts";
import { typeOfPlace } from "../../../wsl/layout.ts";
import { library, UNDEFINED_ADDRESS } from "../../../wsl/library/index.ts";
import { comparing, denying } from "../conditions.ts";
import { refuse } from "../scope.ts";
import { atLeast, type Code, callOf, LEVEL, primary, quoted } from "../text.ts";
import type { BytesCode, Context, IntegerCode, Value } from "./context.ts";
import {
  arithmetic,
  asMask,
  bitwise,
  boundsOf,
  constantIn,
  lowProduct,
  negated,
  numeral,
  wideCode,
  wordCode,
} from "./integers.ts";
import { addressAt, bytesAt, type Located, locate } from "./places.ts";
import { runtimeName } from "./runtime-names.ts";

const bytesCode = (text: string, length?: number): BytesCode => ({ ...primary(text), kind: "bytes", length });

export function integerOf(context: Context, expr: Expr): IntegerCode {
  const value = codeOf(context, expr);
  return value.kind === "integer" ? value : refuse("bytes are used as an integer");
}

export function bytesOf(context: Context, expr: Expr): BytesCode {
  const value = codeOf(context, expr);
  return value.kind === "bytes" ? value : refuse("an integer is used as bytes");
}

/** The value of a packed number, or an integer itself. */
export function decimalOf(context: Context, expr: Expr): IntegerCode {
  const value = codeOf(context, expr);
  if (value.kind === "integer") return value;
  return wideCode(
    callOf("dec", value.text),
    boundsOf(context, [value], (args) => external("dec", ...args)),
  );
}

/** A DCB, which is given as its field or as its address. */
export function dcbOf(context: Context, expr: Expr): string {
  const named = expr.kind === "builtin" && expr.name === "ADDRESS_OF" ? expr.args[0] : undefined;
  const place = locate(context, named ?? expr);
  const isField = place?.member && (named ? place.field : typeOfPlace(place) === "file");
  return place && isField ? bytesAt(context, place).text : callOf("dcb_at", integerOf(context, expr).text);
}

export function literal(lifted: Lifted, value: string): BytesCode {
  const digits = digitsOfLiteral(value);
  if (digits !== undefined) return bytesCode(`hex("${digits}")`, digits.length / 2);
  // A C string ends at its first zero.
  if (value.includes("\0")) return literal(lifted, (lifted.literal(lifted.bytesOf(value)) as Of<"string">).value);
  return bytesCode(quoted(value), value.length);
}

export function codeOf(context: Context, expr: Expr): Value {
  const place = locate(context, expr);
  if (place) return read(context, place);
  switch (expr.kind) {
    case "number":
      return numeral(expr.value);
    case "string":
      return literal(context.lifted, expr.value);
    case "variable": {
      const value = context.lifted.constants.get(expr.name);
      if (value === undefined) return context.variable(expr.name);
      return fits(exactly(value), WORD)
        ? { ...numeral(value), ...primary(context.constant(expr.name)), bits: 32 }
        : numeral(value);
    }
    case "negate":
      return negated(integerOf(context, expr.operand));
    case "operation":
      if (expr.operator === "++") return expr.args.map((arg) => bytesOf(context, arg)).reduce(joined);
      return expr.args.map((arg) => integerOf(context, arg)).reduce((x, y) => arithmetic(context, expr.operator, x, y));
    case "choice":
      return choice(context, expr);
    case "builtin":
      return builtin(context, expr);
    case "external":
      return hosted(context, expr) ?? libraryValue(context, expr);
    case "segment": {
      const offset = arithmetic(context, "-", integerOf(context, expr.start), numeral(1));
      const length = integerOf(context, expr.length);
      return bytesCode(callOf("part", bytesOf(context, expr.base).text, offset.text, length.text), constantIn(length));
    }
    default:
      return refuse(`an expression of the kind "${expr.kind}" is not for a lifted program`);
  }
}

const joined = (x: BytesCode, y: BytesCode): BytesCode =>
  bytesCode(callOf("joined", x.text, y.text), x.length && y.length && x.length + y.length);

function read(context: Context, place: Located): Value {
  if (typeOfPlace(place) === "file") return addressAt(context, place);
  const bytes = bytesAt(context, place);
  if (typeOfPlace(place) !== "binary") return bytes;
  return wideCode(
    callOf("int_of", bytes.text),
    boundsOf(context, [bytes], (args) => external("int", ...args)),
  );
}

function choice(context: Context, { test, ifTrue, ifFalse }: Of<"choice">): Value {
  const [yes, no] = [codeOf(context, ifTrue), codeOf(context, ifFalse)];
  const written = (x: string, y: string): Code => ({
    text: `${atLeast(LEVEL.relation, context.condition(test))} ? ${x} : ${y}`,
    level: LEVEL.choice,
  });
  if (yes.kind === "bytes" && no.kind === "bytes") {
    const length = yes.length === no.length ? yes.length : undefined;
    return { ...written(callOf("BYTES", yes.text), callOf("BYTES", no.text)), kind: "bytes", length };
  }
  if (yes.kind === "bytes" || no.kind === "bytes") return refuse("a choice gives either bytes or an integer");
  const code = written(atLeast(LEVEL.sum, yes), atLeast(LEVEL.sum, no));
  return { ...(yes.bits > no.bits ? yes : no), ...code, range: union(yes.range, no.range) };
}

function builtin(context: Context, expr: Of<"builtin">): Value {
  const [first] = expr.args;
  const place = expr.name === "ADDRESS_OF" && first && locate(context, first);
  if (place) return addressAt(context, place);
  const name = { ABS: "absolute", MIN: "minimum", MAX: "maximum" }[expr.name as string];
  if (!name) return refuse(`${expr.name} is not for a lifted program`);
  const applied = (...operands: IntegerCode[]): IntegerCode =>
    wideCode(
      callOf(name, ...operands.map(({ text }) => text)),
      boundsOf(context, operands, (args) => ({ ...expr, args })),
    );
  const operands = expr.args.map((arg) => integerOf(context, arg));
  return expr.name === "ABS" ? applied(...operands) : operands.reduce((x, y) => applied(x, y));
}

/** The functions that the system supplies, and those that stand for unknown values. */
function hosted(context: Context, { name, args: [first] }: Of<"external">): Value | undefined {
  if (name === "undefined") return { ...numeral(UNDEFINED_ADDRESS), text: "UNDEFINED" };
  if (first && name === "missing") return wordCode(callOf(name, bytesOf(context, first).text), WORD);
  if (first && name === "record_length") return wordCode(callOf(name, dcbOf(context, first)), between(0, 2 ** 15));
  if (first && name === "entry_address")
    return wordCode(callOf("entry_of", bytesOf(context, first).text), between(0, 2 ** 24));
  return undefined;
}

const BITWISE: Readonly<Record<string, string>> = { bit_and: "&", bit_or: "|", bit_xor: "^" };
const TAKE_MASKS = /_bits$|_set$/;

/** These look at no more than the low 64 bits of their operand. */
const TAKE_LOW_BITS = /^(wrap|unsigned|addr)\d*$|^high$/;

function lowBitsOf(context: Context, expr: Expr): IntegerCode {
  if (expr.kind !== "operation" || !["+", "-", "*"].includes(expr.operator)) return integerOf(context, expr);
  return expr.args
    .map((arg) => lowBitsOf(context, arg))
    .reduce((x, y) => (expr.operator === "*" ? lowProduct(context, x, y) : arithmetic(context, expr.operator, x, y)));
}

function operandsOf(context: Context, { name, args }: Of<"external" | "externalTest">): Value[] {
  const { parameters } = library.get(name) ?? refuse(`there is no external function called ${name}`);
  if (parameters.length !== args.length) refuse(`${name} takes ${parameters.length} arguments`);
  return args.map((arg, index) => {
    if (parameters[index] === "bytes") return bytesOf(context, arg);
    if (TAKE_LOW_BITS.test(name)) return lowBitsOf(context, arg);
    if (parameters[index] === "integer")
      return TAKE_MASKS.test(name) ? asMask(integerOf(context, arg)) : integerOf(context, arg);
    if (name === "compare") return codeOf(context, arg);
    if (name !== "mp" && name !== "dp") return decimalOf(context, arg);
    // These heed the length of their operand, and the sign of a zero.
    const value = codeOf(context, arg);
    return value.kind === "bytes" ? value : bytesCode(callOf("decimal", value.text));
  });
}

function libraryValue(context: Context, call: Of<"external">): Value {
  const { name } = call;
  const operands = operandsOf(context, call);
  const [first, second] = operands;
  const entry = library.get(name);
  const text = callOf(runtimeName(name), ...operands.map((operand) => operand.text));
  if (entry?.result === "bytes") {
    const size = second?.kind === "integer" ? constantIn(second) : undefined;
    const code = first?.kind === "integer" ? constantIn(first) : undefined;
    if (name === "bytes" && size === 1 && code !== undefined)
      return codeOf(context, context.lifted.literal(String.fromCharCode(code & 255)));
    return bytesCode(text, SIZED.includes(name) ? size : first?.kind === "bytes" ? first.length : undefined);
  }
  if (entry?.result !== "integer") return refuse(`${name} is a test, and has no value`);
  if (name === "dec" && first) return first;
  const range = boundsOf(context, operands, (args) => ({ ...call, args }));
  if (first?.kind === "bytes" && second?.kind === "bytes" && name === "compare")
    return wordCode(`compare(order(${first.text}, ${second.text}), 0)`, range);
  if (first?.kind === "integer" && second?.kind === "integer" && BITWISE[name])
    return bitwise(first, BITWISE[name], second, range);
  const isWide = !entry.range || entry.range[1] >= 2n ** 63n;
  return isWide ? wideCode(text, range) : wordCode(text, range);
}

export function testOf(context: Context, test: Condition): Code {
  if (test.kind === "externalTest") return externalTest(context, test);
  if (test.kind !== "relation" || test.operator === "IN" || test.operator === "NOTIN")
    return refuse("this kind of test is not for a lifted program");
  const [left, right] = [codeOf(context, test.left), codeOf(context, test.right)];
  if (left.kind !== right.kind) return refuse("bytes are compared with an integer");
  if (left.kind === "integer") return comparing(left, test.operator, right);
  const same = primary(callOf("equal", left.text, right.text));
  if (test.operator === "=" || test.operator === "<>") return test.operator === "=" ? same : denying(same);
  return comparing(primary(callOf("order", left.text, right.text)), test.operator, primary("0"));
}

function externalTest(context: Context, test: Of<"externalTest">): Code {
  const { name, args } = test;
  const [first, second] = args;
  if (first && name === "end_of_file") return primary(callOf(name, dcbOf(context, first)));
  if (first && name === "outside") return primary(callOf(name, integerOf(context, first).text));
  if (second && name === "opaque_branch") return comparing(primary("label_taken"), "=", integerOf(context, second));
  const area = second && name === "get_record" && locate(context, second);
  if (first && area) return primary(callOf(name, dcbOf(context, first), bytesAt(context, area).text));
  return primary(callOf(runtimeName(name), ...operandsOf(context, test).map(({ text }) => text)));
}
