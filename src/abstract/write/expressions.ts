/** The WSL of each kind of term. */

import type { Builtin, Condition, Expr } from "../../wsl/ast.ts";
import * as build from "../../wsl/build.ts";
import { builtin } from "../../wsl/build.ts";
import { fromHex } from "../../wsl/hex.ts";
import { giveUp } from "../obstacle.ts";
import { combine, gcd, linearOf, magnitude } from "../terms/integers.ts";
import { labelOf, purposeOf } from "../terms/labels.ts";
import { fileOf, isApplied, isRecord, recordIn } from "../terms/lists.ts";
import { not } from "../terms/logic.ts";
import { replacing } from "../terms/rewrite.ts";
import { arg, leavesOf, partsOf, type Term } from "../terms/term.ts";
import { text as hexText, join, sourceOf } from "../terms/text.ts";
import { constantText, editArguments, type TextWriter, writeText } from "./text.ts";
import type { Context, Writer } from "./writer.ts";

const applied = (name: string, ...args: Expr[]): Expr => ({ kind: "apply", name, args });

const BUILTINS: Readonly<Record<string, Builtin>> = {
  length: "LENGTH",
  last: "LAST",
  tail: "TAIL",
  butlast: "BUTLAST",
  reverse: "REVERSE",
};
const READERS: Readonly<Record<string, string>> = { zoned: "zoned", packed: "dec", int: "int", uint: "uint" };

function textWriter(writer: Writer, context: Context): TextWriter {
  function choose(term: Term, outcome: (term: Term) => Expr): Expr {
    const [test, yes, no] = term.args as readonly [Term, Term, Term];
    // A chain of choices reads best when it goes on in its ELSE.
    if (yes.op === "choice" && no.op !== "choice")
      return build.choice(writer.condition(not(test), context), outcome(no), outcome(yes));
    return build.choice(writer.condition(test, context), outcome(yes), outcome(no));
  }
  return { page: writer.page, expr: (term) => writer.expr(term, context), choose };
}

export function writeExpression(writer: Writer, term: Term, context: Context): Expr {
  const text = textWriter(writer, context);
  const of = (index = 0): Expr => writer.expr(arg(term, index), context);
  if (term.sort === "text" && term.width % 2 === 1) giveUp("it keeps half a byte apart from the other half");
  const extreme = asExtreme(writer, term, context);
  if (extreme) return extreme;
  const place = term.op === "slice" || term.op === "read" ? writer.names.placeOf(term) : undefined;
  if (place)
    return build.field(text.expr(sourceOf(term.op === "read" ? arg(term) : term).base), writer.names.field(place));
  switch (term.op) {
    case "number":
      return build.number(term.value);
    case "text":
      return constantText(term.name, writer.page, writer === writer.formats);
    case "file":
      return build.variable(writer.names.variable(term.name));
    case "undefined":
      return giveUp(`what it writes depends on ${term.name}`);
    case "choice":
      return text.choose(term, text.expr);
    case "linear":
      return writeSum(term, text.expr);
    case "product":
      return build.operation("*", of(0), of(1));
    case "quotient":
      return build.operation("DIV", of(0), of(1));
    case "modulo":
      return build.operation("MOD", of(), build.number(term.value));
    case "abs":
      return builtin("ABS", of());
    case "rounded":
      return applied("rounded", of(), build.number(term.value));
    case "read":
      return build.external(
        READERS[term.name] ?? giveUp("it drops the sign of a number that it has moved"),
        asBytes(writer, arg(term), context),
      );
    case "mark":
      return build.external("edit_mark", ...editArguments(text, term), build.number(0), build.number(0));
    case "call":
      if (term.name === "rem") return applied("rem", of(0), of(1));
      if (term.name === "substring")
        return builtin("SUBSTR", asBytes(writer, arg(term), context), of(1), build.number(term.width / 2));
      return build.external(term.name, ...term.args.map((part) => asBytes(writer, part, context)));
    case "apply":
      return writeApplication(writer, term, context);
    case "slice":
    case "join":
    case "digits":
    case "binary":
    case "edit":
    case "overlay":
      return writeText({ ...text, expr: (part) => asBytes(writer, part, context) }, term);
    default:
      return build.variable(
        context.bound.get(term) ?? giveUp("what it writes depends on where an entry is in a table"),
      );
  }
}

/** A whole record is a line as it stands, but is text only by way of a field. */
function asBytes(writer: Writer, term: Term, context: Context): Expr {
  const place = isRecord(term) ? writer.names.placeOf(term) : undefined;
  return place ? build.field(writer.expr(term, context), writer.names.field(place)) : writer.expr(term, context);
}

/** An odd number of half bytes is compared after a leading zero. */
export function writeOperand(writer: Writer, term: Term, context: Context): Expr {
  return asBytes(writer, term.width % 2 === 1 ? join([hexText("0"), term]) : term, context);
}

export function writeAtom(writer: Writer, atom: Term, context: Context): Condition {
  const args = (): Expr[] => atom.args.map((part) => asBytes(writer, part, context));
  if (atom.op === "valid") return build.externalTest(`valid_${atom.name}`, ...args());
  if (atom.op === "call") return build.externalTest(atom.name, ...args());
  if (atom.op === "marks") {
    const mark = build.external(
      "edit_mark",
      ...editArguments(textWriter(writer, context), atom),
      build.number(1),
      build.number(0),
    );
    return build.relation(mark, ">", build.number(0));
  }
  if (!isApplied(atom, "from")) return build.relation(writeExpression(writer, atom, context), "=", build.number(1));
  const [file = ""] = recordIn(arg(atom)).name.split(" ");
  return build.relation(
    build.field(writer.expr(arg(atom), context), "file"),
    "=",
    build.string(writer.names.variable(file)),
  );
}

function writeSum(term: Term, expr: (term: Term) => Expr): Expr {
  const { constant, parts } = linearOf(term);
  const common = parts.map(([, factor]) => factor).reduce(gcd, 0n);
  if (parts.length > 1 && common > 1n) {
    const product = build.operation(
      "*",
      build.number(common),
      expr(combine(parts.map(([part, factor]) => [part, factor / common]))),
    );
    return constant === 0n
      ? product
      : build.operation(constant > 0n ? "+" : "-", product, build.number(magnitude(constant)));
  }
  const items = [
    ...parts.map(([part, factor]) => ({
      isAdded: factor > 0n,
      size: magnitude(factor) === 1n ? expr(part) : build.operation("*", build.number(magnitude(factor)), expr(part)),
    })),
    ...(constant === 0n ? [] : [{ isAdded: constant > 0n, size: build.number(magnitude(constant)) }]),
  ];
  const [first, ...rest] = [...items.filter(({ isAdded }) => isAdded), ...items.filter(({ isAdded }) => !isAdded)] as [
    (typeof items)[number],
    ...typeof items,
  ];
  const start: Expr = first.isAdded ? first.size : { kind: "negate", operand: first.size };
  return rest.reduce((sum, { isAdded, size }) => build.operation(isAdded ? "+" : "-", sum, size), start);
}

/** The key of the record with the least key is the least of the keys. */
function asExtreme(writer: Writer, term: Term, context: Context): Expr | undefined {
  if (term.sort === "list" || term.op === "apply") return undefined;
  const best = partsOf([term], ({ op }) => op !== "apply").find(
    (part) => isApplied(part, "least") || isApplied(part, "greatest"),
  );
  const [key, item] = best ? arg(best, 1).args : [];
  if (!best || !key || !item || replacing([[item, best]])(key) !== term) return undefined;
  const list = isApplied(arg(best), "reverse") ? arg(arg(best)) : arg(best);
  const name = functionOf(writer, arg(best, 1), list, context);
  return applied(best.name === "least" ? "minimum" : "maximum", {
    kind: "map",
    name,
    list: writer.expr(list, context),
  });
}

const outsideOf = (lambda: Term): Term[] => leavesOf(lambda).filter(({ op }) => op !== "file");

/** Defines a function over the items of a list, and gives its name. What it needs from outside is passed after the item. */
function functionOf(writer: Writer, lambda: Term, list: Term, { owner }: Context, stem?: string): string {
  const [body, ...parameters] = lambda.args as readonly [Term, ...Term[]];
  if (!stem && outsideOf(lambda).length > 0)
    giveUp("it computes a value from each pair of a record and a table's entry");
  if (body.op === "apply" && body.args.length === 1 && arg(body) === parameters[0]) {
    const name = body.name === "head" ? "HEAD" : body.name === "prefixes" ? "prefixes" : BUILTINS[body.name];
    if (name) return name;
  }
  const source = isApplied(list, "filter") || isApplied(list, "tail") ? arg(list) : list;
  const place = writer.names.placeOf(body);
  const label = body.sort === "integer" || body.sort === "text" ? labelOf(body) : undefined;
  const subject = isApplied(source, "split") ? writer.keysOf(source) : owner;
  const kind = body.sort === "list" ? "lines" : body.sort === "text" ? "line" : "value";
  const name =
    stem ??
    (place && !isRecord(body)
      ? writer.names.field(place)
      : label && label.rank < 99
        ? label.name
        : `${subject}_${kind}`);
  const isOverPrefixes = isApplied(source, "prefixes") || isApplied(source, "concat");
  return writer.define(body, [...parameters, ...outsideOf(lambda)], name, {
    owner: body.sort === "integer" ? name : owner,
    isOverPrefixes,
  });
}

function writeApplication(writer: Writer, term: Term, outer: Context): Expr {
  const label = labelOf(term);
  const context = label && label.rank < 99 ? { ...outer, owner: label.name } : outer;
  const of = (index = 0): Expr => writer.expr(arg(term, index), context);
  const named = (index: number, stem?: string): Expr =>
    build.string(functionOf(writer, arg(term, index), arg(term), context, stem));
  const closed = (index: number, stem: string): Expr =>
    outsideOf(arg(term, index)).length === 0
      ? named(index, stem)
      : giveUp("it has a loop over a file for each entry of a table");
  const name = BUILTINS[term.name];
  if (name) return builtin(name, of());
  switch (term.name) {
    case "sequence":
      return { kind: "sequence", items: term.args.map((item) => writer.expr(item, context)) };
    case "append":
      return term.args.map((list) => writer.expr(list, context)).reduce((a, b) => build.operation("++", a, b));
    case "head":
      if (
        [...writer.world.inputs].some(
          ({ record, parameter }) => parameter !== undefined && arg(term) === fileOf(record),
        )
      )
        return of();
      return build.element(of(), build.number(1));
    case "item":
    case "part":
      return build.element(of(), of(1));
    case "position":
      return build.field(of(), "position");
    case "map":
      return { kind: "map", name: functionOf(writer, arg(term, 1), arg(term), context), list: of() };
    case "filter":
      return applied(
        "filter",
        named(1, `for_${purposeOf(arg(arg(term, 1))) ?? context.owner}`),
        of(),
        ...outsideOf(arg(term, 1)).map((leaf) => writer.expr(leaf, context)),
      );
    case "split":
      return applied("split", of(), closed(1, `same_${writer.keysOf(term)}`));
    case "before":
      return applied("before", closed(1, "stops"), of());
    case "merge":
      return applied("merge", closed(2, "goes_first"), of(), of(1));
    case "fold":
      return applied("fold", closed(1, "next_state"), of(2), of());
    case "least":
    case "greatest":
      return applied(term.name, named(1), of());
    case "format": {
      const [body, ...parameters] = arg(term).args as readonly [Term, ...Term[]];
      writer.formats.countUses(body);
      const format = writer.formats.define(body, parameters, formatStem(writer, body, parameters));
      return applied(format, ...term.args.slice(1).map((value) => asBytes(writer, value, context)));
    }
    default:
      return applied(term.name, ...term.args.map((part) => writer.expr(part, context)));
  }
}

/** A format is named after its first words, or else after what it shows. */
function formatStem({ page }: Writer, body: Term, parameters: readonly Term[]): string {
  const fixed = partsOf([body], ({ sort }) => sort === "text").filter(({ op, width }) => op === "text" && width > 1);
  const shown = fixed.map(({ name }) => page.decode(fromHex(name.slice(0, name.length - (name.length % 2))))).join(" ");
  const words = shown.toLowerCase().match(/[a-z][a-z0-9]+/g) ?? [];
  if (words.length > 0) return `${words.slice(0, 3).join("_")}_line`;
  const [first] = parameters;
  if (first) return `${first.name}_${body.op === "join" ? "line" : "text"}`;
  return shown.trim() === "" ? "blank_line" : "rule_line";
}
