/** A specification in plain English, derived from its tree. */
import type { Block, Expr, Origin, Stmt } from "../../wsl/ast.ts";
import type { Note } from "../../wsl/note.ts";
import { print } from "../../wsl/printer.ts";
import { termsOf } from "../../wsl/statements.ts";
import { forEachTerm } from "../../wsl/terms.ts";
import { clauses, headed, lines, outcomes, type Point, point } from "./outline.ts";
import { enter, isPlain, type Rule, rulesIn, type Scope } from "./scope.ts";
import { article, capitals, fileThing, listThing, one, series, type Thing } from "./things.ts";
import { value } from "./values.ts";

/** Plain text, never markup. `depth` is 0 for a paragraph, and otherwise that of a point in a list. */
export type Sentence = Readonly<{ text: string; origin: Origin; depth: number }>;

type File = Readonly<{ name: string; ddname: string }>;
type Files = Readonly<Record<"inputs" | "outputs", readonly File[]>>;

/** With the `formats` of its lines, their fixed texts are quoted. Without `files`, an output is a value that nothing uses. */
export function englishOf(spec: Block, formats: Block = [], files?: Files): Sentence[] {
  const statements = spec.flatMap((one) => (one.kind === "where" ? one.body : [one]));
  const rules = rulesIn(spec);
  const read = variablesRead(statements, rules);
  const assigned = statements.flatMap((one) => assignment(one)?.name ?? []);
  const inputs = [...read].filter((name) => !assigned.includes(name));
  const globals = new Map(inputs.map((name) => [name, fileThing(name, inputs.length === 1)]));
  const scope: Scope = { rules, formats: rulesIn(formats), globals, locals: new Map(), named: new Map(), within: [] };

  const sentences: Sentence[] = [];
  function say(paragraph: Point, origin: Origin, depth = 0): void {
    const { text, points } = paragraph;
    const sentence = text.charAt(0).toUpperCase() + text.slice(1) + (points.length > 0 ? "" : ".");
    sentences.push({ text: depth > 0 ? text : sentence, origin, depth });
    for (const inner of points) say(inner, origin, depth + 1);
  }
  if (files) say(point(overview(files)), []);
  for (const statement of statements) {
    const { name, expr } = assignment(statement) ?? {};
    if (statement.kind === "comment") continue;
    if (!name || !expr) say(asCode("this step is given as code", [statement]), statement.origin);
    else {
      const isOutput = !read.has(name) || name === "return_code" || files?.outputs.some((file) => file.name === name);
      const meaning = read.has(name) ? naming(name, expr, globals, scope) : undefined;
      say(meaning && !isOutput ? meaning : output(name, expr, scope), statement.origin);
    }
  }
  for (const [name, args] of scope.named) {
    const rule = rules.get(name);
    if (rule) say(definition(rule, args, scope), rule.origin);
  }
  return sentences;
}

function overview({ inputs, outputs }: Files): string {
  const listed = (files: readonly File[]): string =>
    files.length === 0
      ? "no file"
      : series(
          files.map(({ name, ddname }) => (capitals(name) === ddname ? ddname : `${capitals(name)} (DD ${ddname})`)),
        );
  return `the program reads ${listed(inputs)}, and writes ${listed(outputs)}`;
}

export function englishDocument(name: string, sentences: readonly Sentence[], preconditions: readonly Note[]): string {
  const provisos = preconditions.map(({ line, message }) => ({ text: `${message} (line ${line})`, depth: 1 }));
  const heading = provisos.length > 0 ? [{ text: "All this holds provided that:", depth: 0 }] : [];
  const body = [...sentences, ...heading, ...provisos].map(({ text, depth }) =>
    depth > 0 ? wrapped(text, `${"  ".repeat(depth)}- `) : `\n${wrapped(text, "")}`,
  );
  return `What ${name} does\n${body.join("\n")}\n`;
}

const WIDTH = 100;

function wrapped(text: string, lead: string): string {
  const rows = text.match(new RegExp(`\\S.{0,${Math.max(WIDTH - lead.length, 40) - 1}}(?= |$)|\\S+`, "g")) ?? [];
  return lead + rows.join(`\n${" ".repeat(lead.length)}`);
}

function assignment(statement: Stmt): Readonly<{ name: string; expr: Expr }> | undefined {
  return statement.kind === "assign" && statement.target.kind === "variable"
    ? { name: statement.target.name, expr: statement.value }
    : undefined;
}

function variablesRead(statements: Block, rules: ReadonlyMap<string, Rule>): Set<string> {
  const names = new Set<string>();
  const add = (terms: ReturnType<typeof termsOf>, bound: readonly string[] = []): void => {
    for (const whole of terms)
      forEachTerm(
        whole,
        (term) => void (term.kind === "variable" && !bound.includes(term.name) && names.add(term.name)),
      );
  };
  for (const statement of statements) add(statement.kind === "assign" ? [statement.value] : termsOf(statement));
  for (const rule of rules.values()) if (isPlain(rule)) add([rule.result], rule.parameters);
  return names;
}

const asCode = (text: string, code: Block): Point => headed(text, [point(print(code).replace(/\s*\n\s*/g, " "))]);

/** A value that is used later. The first list of groups needs no name: its items are just "the groups". */
function naming(name: string, expr: Expr, globals: Map<string, Thing>, scope: Scope): Point {
  const thing = value(expr, scope);
  const { list } = thing;
  const isFirstOfItsKind = ![...globals.values()].some((other) => other.list?.noun === list?.noun);
  if (list && isFirstOfItsKind && expr.kind === "apply" && expr.name === "split") {
    globals.set(name, listThing({ ...list, which: "" }));
    return point(`${article(list.noun)} is a longest ${one({ ...list, noun: "run" })}`);
  }
  const named = list && !list.source && { list: { ...list, which: `in ${capitals(name)}` } };
  globals.set(name, { words: capitals(name), ...named, ...(thing.isRecord && { isRecord: true }) });
  return headed(`${capitals(name)} stands for`, outcomes(expr, scope), " ");
}

function output(name: string, expr: Expr, scope: Scope): Point {
  if (name === "return_code") return headed("the return code is", outcomes(expr, scope), " ");
  const points = lines(expr, scope);
  const head = name === "console" ? "the console shows" : `the file ${capitals(name)} gets`;
  if (points.length === 0) return point(`${head} nothing`);
  if (points.length > 1) return { text: `${head}${expr.kind === "choice" ? "" : ", in this order"}:`, points };
  const [{ text, points: inner }] = points as [Point];
  // One point continues the sentence, and brings its own points with it.
  return { text: `${head}${/^(for|if) /.test(text) ? "," : ""} ${text}`, points: inner };
}

function definition(rule: Rule, given: readonly Thing[], scope: Scope): Point {
  const name = capitals(rule.name);
  if (!isPlain(rule))
    return asCode(`${name} is given as code`, [{ kind: "where", body: [], definitions: [rule], origin: [] }]);
  const args = rule.parameters.map((parameter, index): Thing => {
    const thing = given[index]?.kind ?? given[index];
    if (thing?.noun || thing?.list?.latest) return thing;
    const list = thing?.list && !thing.list.source && { list: { ...thing.list, which: `in ${capitals(parameter)}` } };
    return { words: capitals(parameter), ...list };
  });
  const inner = enter(rule, args, { ...scope, within: [] });
  const kinds = args
    .map((arg) => arg.list?.latest ?? arg)
    .map(({ noun, words }) => (noun ? words.replace(/^the (.*)/, (_, rest) => article(rest)) : words));
  const subject = kinds.length > 0 ? ` of ${series(kinds)}` : "";
  if (rule.kind === "bfunct") return clauses(`the test ${name} holds${subject} if `, rule.result, inner);
  return headed(`${subject && "the "}${name}${subject} is`, outcomes(rule.result, inner), " ");
}
