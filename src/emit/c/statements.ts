/** Statements: sequences, choices, assignments and calls. */
import type { Arm, Block, Of, Stmt } from "../../wsl/ast.ts";
import { rootName } from "../../wsl/terms.ts";
import { actionSystem } from "./actions.ts";
import { condition } from "./conditions.ts";
import { define, needing } from "./functions.ts";
import { countedLoop, doLoop, guardedLoop, leave, whileLoop } from "./loops.ts";
import {
  bind,
  bindingOf,
  line,
  orStop,
  refuse,
  type Scope,
  silencing,
  valueFor,
  variableIn,
  withPointers,
} from "./scope.ts";
import { callOf, commentLines, indented, isNothing, type Part } from "./text.ts";

/** The comments that open a block, and the rest of it. */
export function leadingComments(block: Block): [Of<"comment">[], Block] {
  const count = block.findIndex(({ kind }) => kind !== "comment");
  const cut = count < 0 ? block.length : count;
  return [block.slice(0, cut) as Of<"comment">[], block.slice(cut)];
}

export function comments(run: readonly Of<"comment">[]): Part[] {
  const lines = commentLines(run.map(({ text }) => text));
  // The marks that open and close a long comment go with its first and last lines.
  const marks = (lines.length - run.length) / 2;
  return lines.map((text, index) => ({
    text,
    origin: (run[Math.max(index - marks, 0)] ?? run.at(-1))?.origin ?? [],
  }));
}

const LONGEST_ASIDE = 36;

/** A short remark from the statement's own line goes at the end of its line, as it did in the source. */
function remarks(run: readonly Of<"comment">[], stmt: Stmt, written: Part): Part {
  const [only] = run;
  const isOwn = only && run.length === 1 && only.origin.some((at) => at > 0 && stmt.origin.includes(at));
  const hasLine = ["assign", "if", "while", "service", "invoke"].includes(stmt.kind) && !isNothing(written);
  return isOwn && hasLine && only.text.length <= LONGEST_ASIDE ? { aside: only.text } : comments(run);
}

export function statements(scope: Scope, block: Block): Part[] {
  const parts: Part[] = [];
  let run: Of<"comment">[] = [];
  for (const stmt of block) {
    if (stmt.kind === "comment") {
      run.push(stmt);
      continue;
    }
    const here = { ...scope, origin: stmt.origin };
    const written = orStop(
      here,
      () => statement(here, stmt),
      (stop) => line(here, `${stop};`),
    );
    parts.push(run.length > 0 ? [remarks(run, stmt, written), written] : written);
    run = [];
  }
  return [...parts, ...comments(run)];
}

function statement(scope: Scope, stmt: Stmt): Part {
  switch (stmt.kind) {
    case "abort":
      return line(scope, 'stop_run("the program reached ABORT");');
    case "assign":
      return assignment(scope, stmt);
    case "if":
      return conditional(scope, stmt);
    case "while":
      return whileLoop(scope, stmt.test, stmt.body);
    case "do":
      return doLoop(scope, stmt.body);
    case "for":
      return countedLoop(scope, stmt);
    case "guardedDo":
      return guardedLoop(scope, stmt);
    case "exit":
      return leave(
        scope,
        scope.exits.at(-stmt.loops) ?? refuse(`EXIT(${stmt.loops}) is not inside that many DO loops`),
      );
    case "var":
      return ["{", indented(locals(scope, stmt)), "}"];
    case "actions":
      return actionSystem(scope, stmt);
    case "call":
      return scope.call?.(scope, stmt) ?? refuse("this CALL is not in an action system");
    case "where":
      return statements(define(scope, stmt.definitions), stmt.body);
    case "invoke":
      return invocation(scope, stmt);
    default:
      return scope.unit.dialect.statement(scope, stmt);
  }
}

function assignment(scope: Scope, { target, value }: Of<"assign">): Part {
  const variable = target.kind === "variable" ? variableIn(scope, target.name) : undefined;
  if (variable && value.kind === "variable" && variableIn(scope, value.name) === variable) return [];
  if (!variable?.undeclared) return line(scope, `${scope.unit.dialect.assignment(scope, target, value)};`);
  variable.undeclared = false;
  return [
    line(scope, `${variable.type} ${variable.name} = ${valueFor(scope, value, variable.type)};`),
    silencing(variable),
  ];
}

const JUMP = /^(break|continue|goto \w+);$/;

/** An IF that is the whole of an ELSE becomes `else if`. */
function conditional(scope: Scope, stmt: Of<"if">): Part {
  const arms: PlacedArm[] = [];
  let rest: Block = [stmt];
  for (let [next] = rest; next?.kind === "if" && rest.length === 1; [next] = rest) {
    for (const arm of next.arms) arms.push({ ...arm, origin: next.origin });
    rest = next.otherwise;
  }
  return choice(scope, arms, rest.length > 0 ? () => statements(scope, rest) : undefined);
}

type PlacedArm = Arm & Partial<Pick<Scope, "origin">>;

export function choice(scope: Scope, arms: readonly PlacedArm[], last?: () => Part): Part {
  const parts = arms.map((arm, index): Part => {
    const here = { ...scope, origin: arm.origin ?? scope.origin };
    const head = `if (${condition(here, arm.test).text})`;
    const body = statements(scope, arm.body);
    const [only] = body;
    const jump = body.length === 1 && typeof only === "object" && "text" in only && JUMP.test(only.text) && only.text;
    if (jump && arms.length === 1 && !last) return line(here, `${head} ${jump}`);
    const isLast = index === arms.length - 1 && !last;
    return [
      line(here, `${index > 0 ? "} else " : ""}${head} {`),
      indented(body.length > 0 ? body : "/* Nothing to do. */"),
      isLast ? "}" : [],
    ];
  });
  return last ? [parts, "} else {", indented(last()), "}"] : parts;
}

/** The whole of a function, where a VAR block needs no braces of its own. */
export function functionBody(scope: Scope, block: Block): Part {
  const [run, [only, ...others]] = leadingComments(block);
  const isPlain = only?.kind === "var" && only.locals.every(({ target }) => target.kind === "variable");
  if (!isPlain || others.length > 0) return statements(scope, block);
  return [comments(run), locals({ ...scope, origin: only.origin }, only)];
}

function locals(scope: Scope, stmt: Of<"var">): Part {
  const bindings = stmt.locals.map(({ target, value }) =>
    bindingOf(scope, target.kind === "variable" ? target.name : refuse("a local must be a plain variable"), value),
  );
  const { inner, before, after } = bind(scope, bindings, stmt);
  return [before, statements(inner, stmt.body), after];
}

function invocation(scope: Scope, { name, args, results }: Of<"invoke">): Part {
  const { dialect, shared } = scope.unit;
  const callee = scope.definitions.get(`proc ${name}`);
  const definition = callee?.definition;
  if (!callee || definition?.kind !== "proc") return refuse(`there is no procedure called ${name}`);
  if (definition.parameters.length !== args.length || definition.results.length !== results.length)
    return refuse(
      `${name} takes ${definition.parameters.length} arguments and ${definition.results.length} VAR arguments`,
    );
  const typeAt = (names: readonly string[], index: number): string =>
    dialect.typeOf(names[index] as string, definition);
  const values = args.map((arg, index) => valueFor(scope, arg, typeAt(definition.parameters, index)));
  const roots = results.map((place) => rootName(place) ?? "");
  const places = results.map((place, index) => {
    const root = roots[index] as string;
    const copied = shared.has(root) || roots.indexOf(root) !== roots.lastIndexOf(root);
    return { place, type: typeAt(definition.results, index), copied };
  });
  return withPointers(scope, places, (pointers) => callOf(needing(scope, callee), ...values, ...pointers));
}
