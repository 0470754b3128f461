/** Outputs and rules as nested lists of points. */
import type { Condition, Expr, Of } from "../../wsl/ast.ts";
import { looksHex } from "../../wsl/hex.ts";
import { someTerm } from "../../wsl/terms.ts";
import { statement } from "./conditions.ts";
import { enter, type Scope, spellable } from "./scope.ts";
import { closed, listIn, one, series, type Thing } from "./things.ts";
import { callOn, textWords, value, withItem } from "./values.ts";

export type Point = Readonly<{ text: string; points: readonly Point[] }>;

type Describer = (expr: Expr, scope: Scope) => Point[];

/** More than this on a line is better read as a list. */
const LONG = 110;
const SHORT = 12;

export const point = (text: string): Point => ({ text, points: [] });

/** A heading and its points; or one phrase, if there is one point that is short, or that continues the heading. */
export function headed(head: string, points: readonly Point[], joint = ": "): Point {
  const [only] = points;
  const isLeaf = only && points.length === 1 && only.points.length === 0;
  const fits = isLeaf && (joint === " " || only.text.length < SHORT || head.length + only.text.length < LONG);
  return fits ? point(head + joint + only.text) : { text: `${head}:`, points };
}

function cases(choice: Of<"choice">, scope: Scope, describe: Describer): Point[] {
  const points: Point[] = [];
  let rest: Expr = choice;
  for (; rest.kind === "choice"; rest = rest.ifFalse) {
    const chosen = describe(rest.ifTrue, scope);
    if (chosen.length === 0 && points.length === 0)
      return [headed(`if ${statement(rest.test, scope, false)}`, describe(rest.ifFalse, scope))];
    const head = `${points.length > 0 ? "otherwise, if" : "if"} ${statement(rest.test, scope)}`;
    points.push(headed(head, chosen.length > 0 ? chosen : [point("nothing")]));
  }
  const otherwise = describe(rest, scope);
  return otherwise.length > 0 ? [...points, headed("otherwise", otherwise)] : points;
}

/** What a call of one of the specification's functions gives, spelt out. */
function through(name: string, args: readonly Thing[], scope: Scope, describe: Describer): Point[] | undefined {
  const rule = spellable(name, scope);
  return rule?.kind === "funct" ? describe(rule.result, enter(rule, args, scope)) : undefined;
}

const thingsOf = (args: readonly Expr[], scope: Scope): Thing[] => args.map((arg) => value(arg, scope));

/** The lines of an output, in order. */
export function lines(expr: Expr, scope: Scope): Point[] {
  if (expr.kind === "operation" && expr.operator === "++") return expr.args.flatMap((arg) => lines(arg, scope));
  if (expr.kind === "sequence") return counted(expr.items.flatMap((item) => line(item, scope)));
  if (expr.kind === "choice") return cases(expr, scope, lines);
  const [joined] = expr.kind === "apply" && expr.name === "concat" ? expr.args : [];
  const each = joined?.kind === "map" ? joined : expr.kind === "map" ? expr : undefined;
  if (each) {
    const list = listIn(value(each.list, scope));
    const points = (joined ? lines : line)(callOn(each.name), withItem(list.item, scope));
    return [headed(`for each ${one(list)}`, points, ", ")];
  }
  const spelt = expr.kind === "apply" ? through(expr.name, thingsOf(expr.args, scope), scope, lines) : undefined;
  if (spelt) return spelt;
  const { list, words } = value(expr, scope);
  return [point(list?.item.isRecord ? `a copy of each ${one(list)}` : words)];
}

const BLANK_LINE = "a blank line";

function counted(points: readonly Point[]): Point[] {
  let blanks = 0;
  return points.flatMap((item, index) => {
    blanks = item.text === BLANK_LINE ? blanks + 1 : 0;
    if (blanks > 0 && points[index + 1]?.text === BLANK_LINE) return [];
    return blanks > 1 ? point(`${blanks} blank lines`) : item;
  });
}

function line(expr: Expr, scope: Scope): Point[] {
  if (expr.kind === "choice") return cases(expr, scope, line);
  const spelt = expr.kind === "apply" ? through(expr.name, thingsOf(expr.args, scope), scope, line) : undefined;
  return spelt ?? [showing(together(pieces(expr, scope)))];
}

function showing(things: readonly Thing[]): Point {
  const [only] = things;
  if (!only) return point(BLANK_LINE);
  if (things.length === 1 && only.isRecord) return point(`a copy of ${only.words}`);
  if (things.length === 1 && only.words.startsWith('"') && !only.open) return point(`the line ${only.words}`);
  const words = things.length === 1 ? only.words : series(things.map(closed));
  if (words.length < LONG / 1.5 || things.length === 1) return point(`a line with ${words}`);
  return { text: "a line with:", points: things.map((thing) => point(thing.words)) };
}

/** Neighbouring fields of one record are named together. */
function together(things: readonly Thing[]): Thing[] {
  const runs: [Thing, ...Thing[]][] = [];
  for (const thing of things) {
    const run = runs.at(-1);
    if (thing.attribute && run?.[0].attribute?.[1] === thing.attribute[1]) run.push(thing);
    else runs.push([thing]);
  }
  return runs.map((run) => {
    const names = series(run.map(({ attribute }) => attribute?.[0] ?? ""));
    return run.length > 1 ? { words: `the ${names} of ${run[0].attribute?.[1]}`, open: true } : run[0];
  });
}

/** The fixed texts and the values of a line, from left to right. */
function pieces(expr: Expr, scope: Scope): Thing[] {
  if (expr.kind === "operation" && expr.operator === "++") return expr.args.flatMap((arg) => pieces(arg, scope));
  if (expr.kind === "string") return fixedText(expr.value);
  if (expr.kind === "choice") return [either(expr, scope)];
  const format = expr.kind === "apply" ? scope.formats.get(expr.name) : undefined;
  if (expr.kind !== "apply" || format?.kind !== "funct") return [value(expr, scope)];
  return laidOut(
    format,
    expr.args.map((arg) => pieces(arg, scope)),
  );
}

function either({ test, ifTrue, ifFalse }: Of<"choice">, scope: Scope): Thing {
  const [yes, no] = [together(pieces(ifTrue, scope)), together(pieces(ifFalse, scope))];
  const words = (things: readonly Thing[]): string =>
    things.length === 1 ? (things[0] as Thing).words : series(things.map(closed));
  if (yes.length === 0) return { words: `if ${statement(test, scope, false)}, then ${words(no)}`, open: true };
  const otherwise = no.length > 0 ? `; otherwise ${words(no)}` : "";
  return {
    words: `if ${statement(test, scope)}, then ${ifTrue.kind === "choice" ? `(${words(yes)})` : words(yes)}${otherwise}`,
    open: true,
  };
}

const fixedText = (text: string): Thing[] =>
  text.trim() === "" || looksHex(text) ? [] : [{ words: textWords(text.trim().replace(/ +/g, " ")) }];

/** A format shows each of its parameters where it first uses it. */
function laidOut(format: Of<"funct">, args: readonly Thing[][]): Thing[] {
  const unshown = new Map(format.parameters.map((parameter, index) => [parameter, args[index] ?? []]));
  const within = (expr: Expr): Thing[] => {
    if (expr.kind === "operation" && expr.operator === "++") return expr.args.flatMap(within);
    if (expr.kind === "string") return fixedText(expr.value);
    const used = [...unshown].filter(([parameter]) =>
      someTerm(expr, (term) => term.kind === "variable" && term.name === parameter),
    );
    for (const [parameter] of used) unshown.delete(parameter);
    return used.flatMap(([, things]) => things);
  };
  return [...within(format.result), ...[...unshown.values()].flat()];
}

/** A value, case by case. */
export const outcomes: Describer = (expr, scope) =>
  expr.kind === "choice" ? cases(expr, scope, outcomes) : [point(value(expr, scope).words)];

/** A test, clause by clause. */
export function clauses(head: string, test: Condition, scope: Scope): Point {
  const words = `${head}${statement(test, scope)}`;
  if ((test.kind !== "and" && test.kind !== "or") || words.length < LONG) return point(words);
  const text = `${head}${test.kind === "and" ? "all of these hold" : "any of these holds"}:`;
  return { text, points: test.tests.map((inner) => clauses("", inner, scope)) };
}
