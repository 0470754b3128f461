/** Prints WSL in the standard layout: 100 columns, a statement to a line, and short forms on one line. */
import type { Arm, Assign, Block, Definition, Of, Origin, Stmt, Term } from "./ast.ts";
import { mergeOrigins } from "./build.ts";
import { isSkip } from "./statements.ts";
import {
  breakLines,
  fill,
  flat,
  hang,
  join,
  MAX_INDENT,
  type Phrase,
  stack,
  WIDTH,
  withCommas,
} from "./syntax/phrase.ts";
import { quote, writeBinding, writeCall, writeList, writeTerm } from "./syntax/write-terms.ts";

/** A line of output, with the source lines that it stands for and the node that printed it. Blank lines have neither. */
export type PrintedLine = Readonly<{ text: string; origin: Origin; node?: Stmt | Definition }>;

/** The text has no line end after its last line. */
export function print(block: Block): string {
  return printLines(block)
    .map((line) => line.text)
    .join("\n");
}

/** What `print` prints, line by line: a source map. */
export function printLines(block: Block): readonly PrintedLine[] {
  const page: Page = [];
  putBlock(page, block, 0, "");
  return page;
}

/** A term on one line, however long. */
export function printTerm(term: Term): string {
  return flat(writeTerm(term));
}

type Page = PrintedLine[];
type Owner = Stmt | Definition;

/** A part of a compound form: a heading, and the block under it. */
type Clause = Readonly<{ head: Phrase; body: Block }>;

const STEP = 2;
const BLANK: PrintedLine = { text: "", origin: [] };

function put(page: Page, phrase: Phrase, indent: number, node: Owner, origin: Origin = node.origin): void {
  for (const line of breakLines(phrase, Math.min(indent, MAX_INDENT))) {
    // A string may hold line ends of its own.
    for (const text of line.split("\n")) page.push({ text, origin, node });
  }
}

/** `end` follows the last statement. */
function putBlock(page: Page, block: Block, indent: number, end: string): void {
  if (block.length === 0) page.push({ text: `${" ".repeat(Math.min(indent, MAX_INDENT))}SKIP${end}`, origin: [] });
  block.forEach((stmt, index) => {
    putStatement(page, stmt, indent, index < block.length - 1 ? ";" : end);
  });
}

function putStatement(page: Page, stmt: Stmt, indent: number, end: string): void {
  const clauses = (parts: readonly Clause[], close: string): void => putClauses(page, parts, close + end, indent, stmt);
  const loop = (head: Phrase, body: Block): void => clauses([{ head: join(head, " DO"), body }], "OD");
  switch (stmt.kind) {
    case "if": {
      const otherwise = isSkip(stmt.otherwise) ? [] : [{ head: "ELSE", body: stmt.otherwise }];
      clauses([...armClauses(stmt.arms, "IF", "ELSIF", "THEN"), ...otherwise], "FI");
      break;
    }
    case "guardedIf":
      clauses(armClauses(stmt.arms, "D_IF", "[]", "->"), "FI");
      break;
    case "guardedDo":
      clauses(armClauses(stmt.arms, "D_DO", "[]", "->"), "OD");
      break;
    case "while":
      loop(join("WHILE ", writeTerm(stmt.test)), stmt.body);
      break;
    case "for":
      loop(forHeading(stmt), stmt.body);
      break;
    case "forIn":
      loop(join(`FOR ${stmt.counter} IN `, writeTerm(stmt.list)), stmt.body);
      break;
    case "do":
      clauses([{ head: "DO", body: stmt.body }], "OD");
      break;
    case "var":
      clauses([{ head: writeLocals(stmt.locals), body: stmt.body }], "ENDVAR");
      break;
    case "join":
      put(page, "JOIN", indent, stmt);
      putBlock(page, stmt.left, indent + STEP, ",");
      putBlock(page, stmt.right, indent + STEP, "");
      put(page, `ENDJOIN${end}`, indent, stmt);
      break;
    case "actions":
      putActions(page, stmt, indent, end);
      break;
    case "where":
      putWhere(page, stmt, indent, end);
      break;
    default:
      put(page, join(writeSimple(stmt), end), indent, stmt);
  }
}

function armClauses(arms: readonly Arm[], first: string, later: string, then: string): Clause[] {
  return arms.map(({ test, body }, index) => ({
    head: join(`${index > 0 ? later : first} `, writeTerm(test), ` ${then}`),
    body,
  }));
}

function forHeading({ counter, start, end, step }: Of<"for">): Phrase {
  return join(
    "FOR ",
    fill([join(`${counter} := `, writeTerm(start)), join("TO ", writeTerm(end)), join("STEP ", writeTerm(step))]),
  );
}

function putClauses(page: Page, clauses: readonly Clause[], close: string, indent: number, node: Owner): void {
  const short = mayShareLine(node) ? oneLine(clauses, close) : undefined;
  if (short !== undefined && indent + short.length <= WIDTH) {
    const inner = clauses.flatMap((clause) => clause.body);
    put(page, short, indent, node, node.kind === "actions" ? mergeOrigins(...inner) : mergeOrigins(node, ...inner));
    return;
  }
  for (const { head, body } of clauses) {
    put(page, head, indent, node, node.kind === "actions" ? (body[0]?.origin ?? []) : node.origin);
    putBlock(page, body, indent + STEP, "");
  }
  put(page, close, indent, node, node.kind === "actions" ? [] : node.origin);
}

function mayShareLine(node: Owner): boolean {
  return node.kind === "if" ? node.arms.length === 1 : node.kind === "actions" || node.kind === "while";
}

/** The clauses on one line, if each has only one simple statement. */
function oneLine(clauses: readonly Clause[], close: string): string | undefined {
  let line = "";
  for (const { head, body } of clauses) {
    const [only] = body;
    if (body.length > 1 || (only && (!isSimple(only) || only.kind === "comment"))) return undefined;
    line += `${flat(head)} ${only ? flat(writeSimple(only)) : "SKIP"} `;
  }
  return line + close;
}

function putActions(page: Page, system: Of<"actions">, indent: number, end: string): void {
  put(page, `ACTIONS ${system.start}:`, indent, system);
  system.actions.forEach(({ name, body }, index) => {
    if (index > 0) page.push(BLANK);
    putClauses(page, [{ head: `${name} ==`, body }], "END", indent + STEP, system);
  });
  put(page, `ENDACTIONS${end}`, indent, system);
}

function putWhere(page: Page, where: Of<"where">, indent: number, end: string): void {
  put(page, "BEGIN", indent, where);
  putBlock(page, where.body, indent + STEP, "");
  put(page, "WHERE", indent, where);
  where.definitions.forEach((definition, index) => {
    if (index > 0) page.push(BLANK);
    for (const line of definitionLines(definition, indent + STEP)) page.push(line);
  });
  put(page, `END${end}`, indent, where);
}

/** A transformation leaves most definitions as they were, so printing its result need not lay those out again. */
const printed = new WeakMap<Definition, Readonly<{ indent: number; page: Page }>>();

function definitionLines(definition: Definition, indent: number): Page {
  const known = printed.get(definition);
  if (known?.indent === indent) return known.page;
  const page: Page = [];
  if (definition.kind === "proc") putProcedure(page, definition, indent);
  else putFunction(page, definition, indent);
  printed.set(definition, { indent, page });
  return page;
}

function putProcedure(page: Page, procedure: Of<"proc">, indent: number): void {
  const { name, parameters, results, body } = procedure;
  const head = join(writeParameters(`PROC ${name}`, parameters, results), " ==");
  putClauses(page, [{ head, body }], "END", indent, procedure);
}

function putFunction(page: Page, definition: Of<"funct" | "bfunct">, indent: number): void {
  const { kind, name, parameters, locals, body } = definition;
  const title = writeParameters(kind === "funct" ? `FUNCT ${name}` : `BFUNCT ${name}?`, parameters, []);
  const head = hang(join(title, " =="), locals.length > 0 ? writeLocals(locals) : ":");
  const result = join("(", writeTerm(definition.result), ")");
  const short = `${flat(head)} ${flat(result)} END`;
  if (isSkip(body) && indent + short.length <= WIDTH) {
    put(page, short, indent, definition);
    return;
  }
  put(page, head, indent, definition);
  if (!isSkip(body)) putBlock(page, body, indent + STEP, ";");
  put(page, result, indent + STEP, definition);
  put(page, "END", indent, definition);
}

function writeParameters(name: string, values: readonly Phrase[], results: readonly Phrase[]): Phrase {
  const before = values.length > 0 ? [fill(withCommas(values))] : [];
  const after = results.length > 0 ? [join("VAR ", fill(withCommas(results)))] : [];
  return join(`${name}(`, stack([...before, ...after]), ")");
}

const writeAssign = ({ target, value }: Assign): Phrase => hang(join(writeTerm(target), " :="), writeTerm(value));
const writeAssigns = (assigns: readonly Assign[]): Phrase => join("<", fill(withCommas(assigns.map(writeAssign))), ">");
const writeLocals = (locals: readonly Assign[]): Phrase => join("VAR ", writeAssigns(locals), ":");

type Simple = Exclude<Stmt, { body: Block } | { arms: unknown } | { kind: "actions" | "join" }>;

function isSimple(stmt: Stmt): stmt is Simple {
  return !("body" in stmt || "arms" in stmt || stmt.kind === "actions" || stmt.kind === "join");
}

function writeSimple(stmt: Simple): Phrase {
  switch (stmt.kind) {
    case "skip":
      return "SKIP";
    case "abort":
      return "ABORT";
    case "comment":
      return `C:${quote(stmt.text)}`;
    case "assert":
      return join("{", writeTerm(stmt.test), "}");
    case "assign":
      return writeAssign(stmt);
    case "parallel":
      return writeAssigns(stmt.assigns);
    case "exit":
      return `EXIT(${stmt.loops})`;
    case "call":
      return `CALL ${stmt.action}`;
    case "invoke":
    case "service": {
      const name = stmt.kind === "service" ? `!P ${stmt.name}` : stmt.name;
      return writeParameters(name, stmt.args.map(writeTerm), stmt.results.map(writeTerm));
    }
    case "effect":
      return writeCall(`!XP ${stmt.name}`, stmt.args);
    case "spec":
      return writeBinding("SPEC", stmt.changed, stmt.test, "ENDSPEC");
    case "push":
      return writeCall("PUSH", [stmt.stack, stmt.value]);
    case "pop":
      return writeCall("POP", [stmt.target, stmt.stack]);
    case "print":
      return writeCall(stmt.form, stmt.args);
    case "maphash":
      return join(`MAPHASH(${quote(stmt.name)}, `, writeList([stmt.table]), ")");
  }
}
