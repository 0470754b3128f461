/** Parses WSL. A statement's origin is the line on which it starts. Errors are `InputError`s that point at the fault. */
import type { Action, Arm, Assign, Block, Condition, Definition, Expr, Of, Origin, Place, Stmt, Term } from "./ast.ts";
import { call, comment, exit, skip } from "./build.ts";
import { isSkip } from "./statements.ts";
import { Lexer } from "./syntax/lexer.ts";
import {
  closedBy,
  readArguments,
  readBinding,
  readBracketed,
  readCondition,
  readExpr,
  readNameAndExpr,
  readPlace,
  readTerm,
} from "./syntax/read-terms.ts";
import { LEVEL } from "./syntax/words.ts";

const UNNAMED = "<text>";

export function parse(text: string, file: string = UNNAMED): Block {
  const lexer = new Lexer(text, file);
  if (atBlockEnd(lexer)) lexer.expected("a statement");
  return whole(lexer, readBlock);
}

export function parseExpr(text: string, file: string = UNNAMED): Expr {
  return whole(new Lexer(text, file), readExpr);
}

export function parseCondition(text: string, file: string = UNNAMED): Condition {
  return whole(new Lexer(text, file), readCondition);
}

/** An expression or a condition, whichever it is. */
export function parseTerm(text: string, file: string = UNNAMED): Term {
  return whole(new Lexer(text, file), (lexer) => readTerm(lexer, LEVEL.or));
}

function whole<T>(lexer: Lexer, read: (lexer: Lexer) => T): T {
  const result = read(lexer);
  return lexer.token.kind === "end" ? result : lexer.expected("the end of the file");
}

const BLOCK_ENDS = new Set("FI ELSE ELSIF OD ENDVAR WHERE ENDJOIN END ENDACTIONS . , [] (".split(" "));

function atBlockEnd({ token }: Lexer): boolean {
  return token.kind === "end" || (token.kind === "mark" && BLOCK_ENDS.has(token.text));
}

/** [ statement { ";" statement } [ ";" ] ]. An empty block is SKIP. */
function readBlock(lexer: Lexer): Block {
  const depth = lexer.deepen();
  const block: Stmt[] = [];
  while (!atBlockEnd(lexer)) {
    block.push(readStatement(lexer));
    if (!lexer.accept(";") && !atBlockEnd(lexer)) lexer.expected("';'");
  }
  lexer.depth = depth;
  return block.length > 0 ? block : [skip([lexer.token.line])];
}

/** A block whose absence means SKIP, so that a lone SKIP is left out of the tree. */
function readOptionalBlock(lexer: Lexer): Block {
  const block = readBlock(lexer);
  return isSkip(block) ? [] : block;
}

function readStatement(lexer: Lexer): Stmt {
  const { kind, text, line } = lexer.token;
  const origin = [line];
  if (kind === "name") {
    const after = lexer.peek();
    const mark = after.kind === "mark" ? after.text : "";
    if (mark === "(") return { kind: "invoke", ...readCall(lexer), origin };
    if (mark === ":" && (text === "C" || text === "Comment")) {
      lexer.next();
      return readComment(lexer, origin);
    }
  }
  if (kind === "name" || lexer.at("@[")) return { kind: "assign", ...readAssign(lexer), origin };
  const read = (kind === "mark" && FORMS.get(text)) || lexer.expected("a statement");
  lexer.next();
  return read(lexer, origin);
}

/** place ":=" expr */
function readAssign(lexer: Lexer): Assign {
  return { target: closedBy(lexer, readPlace(lexer), ":="), value: readExpr(lexer) };
}

function readComment(lexer: Lexer, origin: Origin): Stmt {
  lexer.expect(":");
  return comment(lexer.take("string"), origin);
}

function readParallel(lexer: Lexer, origin: Origin): Stmt {
  const assigns = closedBy(
    lexer,
    lexer.list(() => readAssign(lexer)),
    ">",
  );
  const [first] = assigns;
  return first && assigns.length === 1 ? { kind: "assign", ...first, origin } : { kind: "parallel", assigns, origin };
}

/** condition `then` block { `between` condition `then` block } */
function readArms(lexer: Lexer, then: string, between: string): Arm[] {
  const arms: Arm[] = [];
  do arms.push({ test: closedBy(lexer, readCondition(lexer), then), body: readBlock(lexer) });
  while (lexer.accept(between));
  return arms;
}

function readIf(lexer: Lexer, origin: Origin): Stmt {
  const arms = readArms(lexer, "THEN", "ELSIF");
  const otherwise = lexer.accept("ELSE") ? readOptionalBlock(lexer) : [];
  return closedBy(lexer, { kind: "if", arms, otherwise, origin }, "FI");
}

/** "DO" block "OD" */
function readLoopBody(lexer: Lexer): Block {
  lexer.expect("DO");
  return closedBy(lexer, readBlock(lexer), "OD");
}

/** name "IN" expr body | name ":=" expr "TO" expr "STEP" expr body */
function readFor(lexer: Lexer, origin: Origin): Stmt {
  const counter = lexer.take("name");
  if (lexer.accept("IN")) return { kind: "forIn", counter, list: readExpr(lexer), body: readLoopBody(lexer), origin };
  lexer.expect(":=");
  const start = closedBy(lexer, readExpr(lexer), "TO");
  const end = closedBy(lexer, readExpr(lexer), "STEP");
  return { kind: "for", counter, start, end, step: readExpr(lexer), body: readLoopBody(lexer), origin };
}

function readExit(lexer: Lexer, origin: Origin): Stmt {
  const start = lexer.token;
  const loops = readBracketed(lexer);
  if (loops.kind === "number" && typeof loops.value === "number" && loops.value >= 0) return exit(loops.value, origin);
  return lexer.fail("EXIT takes a number of loops, such as EXIT(1)", start);
}

/** [ "<" ] assign { "," assign } [ ">" ] ":". A function may have no locals, or put semicolons between them. */
function readLocals(lexer: Lexer): Assign[] {
  const bracketed = !lexer.accept("<>") && lexer.accept("<");
  const locals: Assign[] = [];
  while (!lexer.at(bracketed ? ">" : ":")) {
    locals.push(readAssign(lexer));
    if (!lexer.accept(",") && !lexer.accept(";")) break;
  }
  if (bracketed) lexer.expect(">");
  return closedBy(lexer, locals, ":");
}

function readVar(lexer: Lexer, origin: Origin): Stmt {
  const start = lexer.token;
  const locals = readLocals(lexer);
  if (locals.length === 0) lexer.fail("VAR needs at least one variable", start);
  return closedBy(lexer, { kind: "var", locals, body: readBlock(lexer), origin }, "ENDVAR");
}

function ended<T>(lexer: Lexer, item: T): T {
  return lexer.accept(".") ? item : closedBy(lexer, item, "END");
}

/** name ":" { name "==" block "END" } "ENDACTIONS" */
function readActions(lexer: Lexer, origin: Origin): Stmt {
  const start = closedBy(lexer, lexer.take("name"), ":");
  const actions = new Map<string, Action>();
  do {
    if (lexer.token.kind !== "name") lexer.expected(actions.size > 0 ? "an action or 'ENDACTIONS'" : "an action");
    if (actions.has(lexer.token.text)) lexer.fail(`the action ${lexer.token.text} is defined twice`);
    const name = closedBy(lexer, lexer.next().text, "==");
    actions.set(name, ended(lexer, { name, body: readBlock(lexer) }));
  } while (!lexer.accept("ENDACTIONS"));
  return { kind: "actions", start, actions: [...actions.values()], origin };
}

/** block "WHERE" { definition [ "," ] } "END" */
function readWhere(lexer: Lexer, origin: Origin): Stmt {
  const body = closedBy(lexer, readBlock(lexer), "WHERE");
  const definitions: Definition[] = [];
  while (!lexer.accept("END")) {
    definitions.push(ended(lexer, readDefinition(lexer)));
    lexer.accept(",");
  }
  return { kind: "where", body, definitions, origin };
}

function readDefinition(lexer: Lexer): Definition {
  const origin = [lexer.token.line];
  if (lexer.accept("PROC")) {
    const name = lexer.take("name");
    const parameter = (): string => lexer.take("name");
    const [parameters, results] = closedBy(lexer, readParameters(lexer, parameter, parameter), "==");
    return { kind: "proc", name, parameters, results, body: readBlock(lexer), origin };
  }
  if (lexer.accept("FUNCT")) {
    return { kind: "funct", ...readFunctionHead(lexer), result: closedBy(lexer, readExpr(lexer), ")"), origin };
  }
  if (!lexer.accept("BFUNCT")) lexer.expected("'PROC', 'FUNCT', 'BFUNCT' or 'END'");
  return { kind: "bfunct", ...readFunctionHead(lexer), result: closedBy(lexer, readCondition(lexer), ")"), origin };
}

/** name [ "?" ] "(" names ")" "==" [ "VAR" ] locals block "(" */
function readFunctionHead(lexer: Lexer): Pick<Of<"funct">, "name" | "parameters" | "locals" | "body"> {
  const name = lexer.take("name");
  lexer.accept("?");
  lexer.expect("(");
  const parameters = lexer.at(")") ? [] : lexer.list(() => lexer.take("name"));
  lexer.expect(")");
  lexer.expect("==");
  lexer.accept("VAR");
  const locals = lexer.at("(") ? [] : readLocals(lexer);
  return { name, parameters, locals, body: closedBy(lexer, readOptionalBlock(lexer), "(") };
}

/** "(" [ values ] [ "VAR" [ results ] ] ")" */
function readParameters<V, R>(lexer: Lexer, value: () => V, result: () => R): readonly [V[], R[]] {
  lexer.expect("(");
  const values = lexer.at(")") || lexer.at("VAR") ? [] : lexer.list(value);
  const results = lexer.accept("VAR") && !lexer.at(")") ? lexer.list(result) : [];
  return closedBy(lexer, [values, results], ")");
}

function readCall(lexer: Lexer): Readonly<{ name: string; args: Expr[]; results: Place[] }> {
  const name = lexer.take("name");
  const [args, results] = readParameters(
    lexer,
    () => readExpr(lexer),
    () => readPlace(lexer),
  );
  return { name, args, results };
}

function readSpec(lexer: Lexer, origin: Origin): Stmt {
  const { bound, test } = closedBy(lexer, readBinding(lexer), "ENDSPEC");
  return { kind: "spec", changed: bound, test, origin };
}

function readJoin(lexer: Lexer, origin: Origin): Stmt {
  const left = closedBy(lexer, readBlock(lexer), ",");
  return { kind: "join", left, right: closedBy(lexer, readBlock(lexer), "ENDJOIN"), origin };
}

/** "(" place "," second ")" */
function readPair<T>(lexer: Lexer, second: (lexer: Lexer) => T): readonly [Place, T] {
  lexer.expect("(");
  return [closedBy(lexer, readPlace(lexer), ","), closedBy(lexer, second(lexer), ")")];
}

function readPush(lexer: Lexer, origin: Origin): Stmt {
  const [stack, value] = readPair(lexer, readExpr);
  return { kind: "push", stack, value, origin };
}

function readPop(lexer: Lexer, origin: Origin): Stmt {
  const [target, stack] = readPair(lexer, readPlace);
  return { kind: "pop", target, stack, origin };
}

function readMaphash(lexer: Lexer, origin: Origin): Stmt {
  const [name, table] = readNameAndExpr(lexer);
  return { kind: "maphash", name, table, origin };
}

type Form = (lexer: Lexer, origin: Origin) => Stmt;

const printing = (form: Of<"print">["form"]): [string, Form] => [
  form,
  (lexer, origin) => ({ kind: "print", form, args: readArguments(lexer), origin }),
];

/** What follows each mark that can begin a statement. */
const FORMS = new Map<string, Form>([
  ["SKIP", (_, origin) => skip(origin)],
  ["ABORT", (_, origin) => ({ kind: "abort", origin })],
  ["COMMENT", readComment],
  ["{", (lexer, origin) => ({ kind: "assert", test: closedBy(lexer, readCondition(lexer), "}"), origin })],
  ["<", readParallel],
  ["IF", readIf],
  ["D_IF", (lexer, origin) => closedBy(lexer, { kind: "guardedIf", arms: readArms(lexer, "->", "[]"), origin }, "FI")],
  ["D_DO", (lexer, origin) => closedBy(lexer, { kind: "guardedDo", arms: readArms(lexer, "->", "[]"), origin }, "OD")],
  ["WHILE", (lexer, origin) => ({ kind: "while", test: readCondition(lexer), body: readLoopBody(lexer), origin })],
  ["DO", (lexer, origin) => closedBy(lexer, { kind: "do", body: readBlock(lexer), origin }, "OD")],
  ["EXIT", readExit],
  ["FOR", readFor],
  ["VAR", readVar],
  ["ACTIONS", readActions],
  ["CALL", (lexer, origin) => call(lexer.take("name"), origin)],
  ["BEGIN", readWhere],
  ["!P", (lexer, origin) => ({ kind: "service", ...readCall(lexer), origin })],
  ["!XP", (lexer, origin) => ({ kind: "effect", name: lexer.take("name"), args: readArguments(lexer), origin })],
  ["SPEC", readSpec],
  ["JOIN", readJoin],
  ["PUSH", readPush],
  ["POP", readPop],
  ["MAPHASH", readMaphash],
  printing("PRINT"),
  printing("PRINFLUSH"),
  printing("ERROR"),
]);
