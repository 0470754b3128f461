/** Expressions as noun phrases. */
import type { Expr, Of } from "../../wsl/ast.ts";
import { variable } from "../../wsl/build.ts";
import { printTerm } from "../../wsl/printer.ts";
import { termSize } from "../../wsl/terms.ts";
import { statement } from "./conditions.ts";
import { listValue } from "./lists.ts";
import { enter, isSubject, type Scope, spellable } from "./scope.ts";
import { capitals, closed, series, type Thing } from "./things.ts";

/** A rule of at most this many terms is spelt out where it is used. */
const SHORT_RULE = 3;

export function value(expr: Expr, scope: Scope): Thing {
  const ofList = listValue(expr, scope);
  if (ofList) return ofList;
  const part = (inner: Expr): string => closed(value(inner, scope));
  switch (expr.kind) {
    case "number":
      return { words: expr.value.toLocaleString("en-US") };
    case "string":
      return { words: textWords(expr.value) };
    case "variable":
      return scope.locals.get(expr.name) ?? scope.globals.get(expr.name) ?? { words: capitals(expr.name) };
    case "field":
      return attribute(expr.name, [value(expr.base, scope)], scope);
    case "negate":
      return { words: `minus ${part(expr.operand)}`, open: true, level: PRODUCT };
    case "operation":
      return calculation(expr, scope);
    case "choice": {
      const otherwise = value(expr.ifFalse, scope).words;
      return { words: `${part(expr.ifTrue)} if ${statement(expr.test, scope)}, otherwise ${otherwise}`, open: true };
    }
    case "sequence":
      return { words: expr.items.length > 0 ? `the list of ${series(expr.items.map(part))}` : "nothing", open: true };
    case "segment":
    case "range":
      return { words: `${characters(expr, scope)} of ${part(expr.base)}` };
    case "apply":
    case "external":
    case "builtin":
      return applied(
        expr.name,
        expr.args.map((arg) => value(arg, scope)),
        scope,
      );
    default:
      return { words: printTerm(expr) };
  }
}

export function textWords(text: string): string {
  if (/^hex 0x/.test(text)) return `X'${text.slice(6)}'`;
  return /^ +$/.test(text) ? "blank" : JSON.stringify(text.trimEnd());
}

function characters(expr: Of<"segment" | "range">, scope: Scope): string {
  const start = closed(value(expr.start, scope));
  if (expr.kind === "segment") return `the ${closed(value(expr.length, scope))} characters from position ${start}`;
  const end = closed(value(expr.end, scope));
  return start === end ? `character ${start}` : `characters ${start} to ${end}`;
}

/** A field or a named rule, of some things. */
function attribute(name: string, owners: readonly Thing[], scope: Scope): Thing {
  const [owner, ...others] = owners.map((thing) => thing.list?.latest ?? thing);
  if (!owner || (others.length === 0 && isSubject(owner, scope))) return { words: capitals(name) };
  if (others.length === 0 && owner.noun) return { words: `${owner.words}'s ${capitals(name)}` };
  const words = others.length > 0 ? series(owners.map(closed)) : owner.words;
  const open = others.length > 0 || owner.open === true;
  return { words: `the ${capitals(name)} of ${words}`, open, attribute: [capitals(name), words] };
}

const [SUM, PRODUCT] = [1, 2];

const OPERATORS: Readonly<Record<string, readonly [words: string, level: number]>> = {
  "++": ["followed by", 0],
  "+": ["plus", SUM],
  "-": ["minus", SUM],
  "*": ["times", PRODUCT],
  "/": ["divided by", PRODUCT],
  MOD: ["modulo", PRODUCT],
  "**": ["to the power", 3],
};

/** Prose has no precedence, so only a run of operators of one level goes without brackets. */
function calculation({ operator, args }: Of<"operation">, scope: Scope): Thing {
  const operands = args.map((arg) => value(arg, scope));
  const [word, level] = OPERATORS[operator === "DIV" ? "/" : operator] ?? [operator, -1];
  const parts = operands.map((one, index) => (index === 0 && one.level === level ? one.words : closed(one)));
  const words = parts.join(` ${word} `);
  return operator === "DIV" ? { words: `${words}, less any fraction`, open: true } : { words, open: true, level };
}

const ofOne = (before: string) => (args: readonly string[]) => `${before} ${args[0]}`;

const FUNCTIONS: Readonly<Record<string, (args: readonly string[]) => string>> = {
  SGN: ofOne("the sign (-1, 0 or 1) of"),
  MAX: (args) => `the greater of ${series(args)}`,
  MIN: (args) => `the lesser of ${series(args)}`,
  SLENGTH: ofOne("the length of"),
  rem: ([n, divisor]) => `the remainder of ${n} divided by ${divisor}`,
  rounded([n, places = ""]) {
    const divisor = /^\d\d?$/.test(places)
      ? (10n ** BigInt(places)).toLocaleString("en-US")
      : `10 to the power ${places}`;
    return `${n} divided by ${divisor} and rounded, halves away from zero`;
  },
  digits: ([n, length]) => `${n} as ${length} digits`,
  zoned: ofOne("the number in"),
  dec: ofOne("the packed number in"),
  int: ofOne("the binary number in"),
};

/** A function that is given by name, as to MAP, applied to an item. */
export function callOn(name: string): Expr {
  return { kind: "apply", name, args: [variable(ITEM)] };
}
export const withItem = (item: Thing, scope: Scope): Scope => ({ ...scope, locals: new Map([[ITEM, item]]) });
const ITEM = "item";

/** A function of the specification, or one that WSL has. */
function applied(name: string, args: readonly Thing[], scope: Scope): Thing {
  const rule = spellable(name, scope);
  if (rule?.kind === "funct" && termSize(rule.result) <= SHORT_RULE)
    return value(rule.result, enter(rule, args, scope));
  if (scope.rules.has(name)) {
    if (!scope.named.has(name)) scope.named.set(name, args);
    const result = rule?.kind === "funct" ? resultOf(rule, args, scope) : undefined;
    const thing = attribute(name, args, scope);
    const list = result?.list && { ...result.list, which: `in ${closed(thing)}`, source: undefined };
    return {
      ...thing,
      ...(list && { list }),
      ...(result?.isRecord && { isRecord: true, kind: result.kind ?? result }),
    };
  }
  if (name === "ABS") return { words: `the absolute value of ${args.map(closed)}` };
  const known = Object.hasOwn(FUNCTIONS, name) ? FUNCTIONS[name] : undefined;
  if (known) return { words: known(args.map(closed)), open: true };
  if (scope.formats.has(name))
    return { words: `${series(args.map(closed))} laid out as ${capitals(name)}`, open: true };
  return { words: `${name}(${args.map(({ words }) => words).join("; ")})` };
}

const results = new WeakMap<Of<"funct">, Thing>();

/** For its type alone, which does not depend on the call. */
function resultOf(rule: Of<"funct">, args: readonly Thing[], scope: Scope): Thing {
  const result = results.get(rule) ?? value(rule.result, enter(rule, args, { ...scope, named: new Map() }));
  results.set(rule, result);
  return result;
}
