/** The list algebra as noun phrases. */
import type { Condition, Expr } from "../../wsl/ast.ts";
import { variable } from "../../wsl/build.ts";
import { rewriteTerm, sameTerm } from "../../wsl/terms.ts";
import { asked } from "./conditions.ts";
import { enter, type Scope, spellable } from "./scope.ts";
import {
  called,
  capitals,
  closed,
  isQualified,
  type List,
  listIn,
  listThing,
  many,
  one,
  series,
  type Thing,
} from "./things.ts";
import { callOn, value, withItem } from "./values.ts";

/** A function's name, where the function takes one; and its other arguments. */
type Call = Readonly<{ name: string; list: List; things: readonly Thing[]; scope: Scope }>;

/** Undefined if the expression is not one of the list algebra. */
export function listValue(expr: Expr, scope: Scope): Thing | undefined {
  const call = (name: string, args: readonly Expr[], at = 0): Call => {
    const things = args.map((arg) => value(arg, scope));
    return { name, things, scope, list: listIn(things[at] ?? { words: "nothing" }) };
  };
  if (expr.kind === "map") return mapped(call(expr.name, [expr.list]));
  if (expr.kind === "reduce") return VOCABULARY.get(REDUCTIONS.get(expr.name) ?? "")?.(call("", [expr.list]));
  if (expr.kind === "element") return itemAt(listIn(value(expr.base, scope)), value(expr.index, scope));
  if ((expr.kind !== "apply" && expr.kind !== "builtin") || scope.rules.has(expr.name)) return undefined;
  const named = expr.args.find((arg) => arg.kind === "string");
  const rest = expr.args.filter((arg) => arg !== named);
  return VOCABULARY.get(expr.name)?.(call(named?.value ?? "", rest, expr.name === "fold" ? 1 : 0));
}

function mapped({ name, list, scope }: Call): Thing {
  const item = value(callOn(name), withItem(list.item, scope));
  const source = list.source ?? list;
  const words = `${closed(item)} for each ${one(source)}`;
  return { words, open: true, list: { noun: source.noun, which: source.which, item, source } };
}

function itemAt(list: List, { words: index }: Thing): Thing {
  const place = index === "1" ? "the first" : index === "last" ? "the last" : undefined;
  if (index === "last" && list.latest) return list.latest;
  const which = place
    ? `${place} ${one(list).replace(/ so far$/, "")}`
    : `${list.noun} number ${index} ${list.which}`.trim();
  if (list.source) return { words: `${closed(list.item)} for ${which}`, open: true };
  return called(list.item, which, isQualified(list));
}

const summary =
  (what: string, preposition: string) =>
  ({ list }: Call): Thing => {
    const words = list.source ? `${closed(list.item)} ${preposition} the ${many(list)}` : `the ${many(list)}`;
    return { words: `the ${what} of ${words}`, open: true };
  };

const extreme =
  (what: string) =>
  ({ name, list, scope }: Call): Thing => {
    const measure = closed(value(callOn(name), withItem(list.item, scope)));
    return called(list.item, `the first ${one(list)} with the ${what} ${measure}`, true);
  };

function narrowed(list: List, clause: string): Thing {
  return listThing({
    noun: list.noun,
    item: list.item,
    which: `${list.which}${isQualified(list) ? "," : ""} ${clause}`.trim(),
  });
}

/** The test of each item. An item is "that record" if the test is also given another that is "the record". */
function itemTest({ name, list, things: [, ...others], scope }: Call): string {
  const clashes = others.some(({ words }) => words === list.item.words);
  return asked(name, [clashes ? { ...list.item, words: `that ${list.noun}` } : list.item, ...others], scope);
}

function groups(call: Call): Thing {
  const { list } = call;
  const outer = /\b((?:sub-?)*group)$/.exec(list.which)?.[1];
  const noun = list.item.list ? "major group" : outer ? `sub${outer === "group" ? "" : "-"}${outer}` : "group";
  const members = { noun: list.noun, which: `in the ${noun}`, item: list.item };
  const item = { words: `the ${noun}`, noun, list: members };
  return listThing({
    noun,
    item,
    which: `of consecutive ${many(list)}${isQualified(list) ? "," : ""} ${sameness(call)}`,
  });
}

/** "with the same KEY", where that is all that the test of neighbours asks. */
function sameness({ name, list, scope }: Call): string {
  const rule = spellable(name, scope);
  const [x = "", y = ""] = rule?.parameters ?? [];
  const tests: readonly Condition[] =
    rule?.kind !== "bfunct" ? [] : rule.result.kind === "and" ? rule.result.tests : [rule.result];
  const asFirst = (expr: Expr): Expr => rewriteTerm(expr, (term) => (sameTerm(term, variable(y)) ? variable(x) : term));
  const keys = tests.flatMap((test) =>
    test.kind === "relation" && test.operator === "=" && sameTerm(asFirst(test.left), asFirst(test.right))
      ? [asFirst(test.left)]
      : [],
  );
  if (rule && keys.length > 0 && keys.length === tests.length) {
    const inner = enter(rule, [list.item, list.item], scope);
    return `with the same ${series(keys.map((key) => closed(value(key, inner))))}`;
  }
  const neighbours = ["earlier", "next"].map((which) => ({ ...list.item, words: `the ${which} ${list.noun}` }));
  return `where, for each two neighbours, ${asked(name, neighbours, scope)}`;
}

function prefixes({ list }: Call): Thing {
  const soFar = { noun: list.noun, item: list.item, which: `${list.which} so far`.trim(), latest: list.item };
  return listThing({ ...list, item: listThing(soFar) });
}

function joined({ list, things: [lists] }: Call): Thing {
  const inner = list.item.list;
  const owner = (list.source ?? list).item.words;
  if (!inner || inner.source || !inner.which.includes(owner))
    return { words: `all the items of ${lists?.words}`, open: true };
  return listThing({ ...inner, which: inner.which.replace(owner, () => `each ${one(list)}`) });
}

function running({ list }: Call): Thing {
  const item = { words: `the running total of ${closed(list.item)}` };
  return {
    words: `${item.words} at each ${one(list)}`,
    open: true,
    list: { ...list, item, source: list.source ?? list },
  };
}

function merged({ name, things, scope }: Call): Thing {
  const [first, second] = things.map(listIn) as [List, List];
  const heads = [first, second].map(({ item, noun }) => ({ ...item, words: `the next ${noun}` }));
  const choice = `where the next ${first.noun} goes first if ${asked(name, heads, scope)}`;
  const item = { words: "the record", noun: "record", isRecord: true };
  return listThing({
    noun: "record",
    item,
    which: `in the merge of the ${many(first)} and the ${many(second)}, ${choice}`,
  });
}

function folded({ name, list, things: [start], scope }: Call): Thing {
  if (!scope.named.has(name)) scope.named.set(name, [{ words: "the state", noun: "state" }, list.item]);
  const steps = `${capitals(name)} changes for each ${one(list)}`;
  return {
    words: `the last value of a state that starts as ${closed(start ?? { words: "nothing" })}, and that ${steps}`,
    open: true,
  };
}

const REDUCTIONS = new Map(Object.entries({ "+": "sum", "++": "concat", MIN: "minimum", MAX: "maximum" }));

const VOCABULARY = new Map<string, (call: Call) => Thing>(
  Object.entries({
    LENGTH: ({ list }: Call) => ({ words: `the number of ${many(list)}`, open: isQualified(list) }),
    HEAD: ({ list }: Call) => itemAt(list, { words: "1" }),
    LAST: ({ list }: Call) => itemAt(list, { words: "last" }),
    TAIL: ({ list }: Call) => narrowed(list, "but the first"),
    BUTLAST: ({ list }: Call) => narrowed(list, list.latest ? "but this one" : "but the last"),
    REVERSE: ({ list }: Call) => narrowed(list, "in reverse order"),
    filter: (call: Call) => narrowed(call.list, `where ${itemTest(call)}`),
    before: (call: Call) => narrowed(call.list, `before the first where ${itemTest(call)}`),
    concat: joined,
    sum: summary("total", "over"),
    minimum: summary("least value", "among"),
    maximum: summary("greatest value", "among"),
    least: extreme("least"),
    greatest: extreme("greatest"),
    split: groups,
    merge: merged,
    fold: folded,
    prefixes,
    running,
  }),
);
