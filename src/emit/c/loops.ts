/** Loops, and leaving them. A goto is needed only to leave several at once. */
import { negate } from "../../analysis/algebra/logic.ts";
import type { Block, Condition, Expr, Of, Stmt } from "../../wsl/ast.ts";
import { number, operation, relation, variable } from "../../wsl/build.ts";
import { condition } from "./conditions.ts";
import { bind, bindingOf, type Exit, type Loop, line, type Scope, valueFor, variableIn, withLocal } from "./scope.ts";
import { choice, comments, leadingComments, statements } from "./statements.ts";
import { indented, type Part } from "./text.ts";
import { forEachName } from "./variables.ts";

/** A label that is named, and written, only if something jumps to it. */
export function lazyLabel(name: () => string): Readonly<{ label: () => string; mark: Part }> {
  let given: string | undefined;
  const label = (): string => {
    given ??= name();
    return given;
  };
  return { label, mark: () => (given ? `${given}:;` : []) };
}

export function leave(scope: Scope, { loop, keyword, label, restores }: Exit): Part {
  const isInnermost = loop !== undefined && loop === scope.loop;
  if (isInnermost) loop.isLeft = true;
  const jump = line(scope, isInnermost ? `${keyword};` : `goto ${label()};`);
  return scope.restores.length > restores ? [scope.restores.slice(restores).reverse(), jump] : jump;
}

function withExit(scope: Scope, keyword: "break" | "continue", wanted: string): [Scope, Part] {
  const { label, mark } = lazyLabel(() => scope.labels.numbered(wanted));
  const exit = { loop: scope.loop, keyword, label, restores: scope.restores.length };
  return [{ ...scope, exits: [...scope.exits, exit] }, mark];
}

const isExit = (stmt: Stmt | undefined, loops = 1): boolean => stmt?.kind === "exit" && stmt.loops === loops;

/** What a DO loop does, if it is no loop at all: it only gives its EXITs somewhere to go. */
function passedOnce(body: Block): Block | undefined {
  if (body.at(-1)?.kind !== "exit") return undefined;
  return isExit(body.at(-1)) ? body.slice(0, -1) : body;
}

/** Leaving a DO that ends the body of a loop, and that need not repeat itself, is `continue`. */
function loopBody(scope: Scope, body: Block): Part {
  const last = body.at(-1);
  const inlined = last?.kind === "do" ? passedOnce(last.body) : undefined;
  if (!inlined) return indented(statements(scope, body));
  const [inner, mark] = withExit(scope, "continue", "next");
  return indented([statements(scope, body.slice(0, -1)), statements(inner, inlined), mark]);
}

export function whileLoop(scope: Scope, test: Condition, body: Block): Part {
  return [line(scope, `while (${condition(scope, test).text}) {`), loopBody({ ...scope, loop: {} }, body), "}"];
}

/** The test of `IF test THEN EXIT(loops) FI`. */
function exitTest(stmt: Stmt | undefined, loops = 1): Condition | undefined {
  const [arm, other] = stmt?.kind === "if" && stmt.otherwise.length === 0 ? stmt.arms : [];
  return arm && !other && arm.body.length === 1 && isExit(arm.body[0], loops) ? arm.test : undefined;
}

function isDeclared(scope: Scope, test: Condition): boolean {
  let declared = true;
  forEachName([test], (name) => {
    if (variableIn(scope, name)?.undeclared) declared = false;
  });
  return declared;
}

export function doLoop(scope: Scope, body: Block): Part {
  const loop: Loop = {};
  const [inner, mark] = withExit({ ...scope, loop }, "break", "done");
  const once = passedOnce(body);
  if (once) {
    const parts = statements(inner, once);
    return loop.isLeft ? ["do {", indented(parts), "} while (false);", mark] : [parts, mark];
  }
  const [only] = body;
  if (only?.kind !== "do" || body.length > 1) return [repetition(inner, body), mark];
  // Leaving the inner of a double loop only starts it again.
  const [innermost, next] = withExit(inner, "continue", "next");
  return [repetition(innermost, only.body, next), mark];
}

/** `next` is the label of a double loop, which it takes EXIT(2) to leave. */
function repetition(scope: Scope, body: Block, next?: Part): Part {
  const testAt = (stmt: Stmt, test: Condition, text: (test: string) => string): Part =>
    line(stmt, text(condition({ ...scope, origin: stmt.origin }, negate(test)).text));
  const turn = (block: Block): Part => [loopBody(scope, block), indented(next ?? [])];
  const [run, [first, ...rest]] = leadingComments(body);
  const [before, last] = [exitTest(first, next ? 2 : 1), body.at(-1)];
  if (first && before) return [comments(run), testAt(first, before, (test) => `while (${test}) {`), turn(rest), "}"];
  const after = !next && exitTest(last);
  if (last && after && isDeclared(scope, after))
    return ["do {", turn(body.slice(0, -1)), testAt(last, after, (test) => `} while (${test});`)];
  return ["for (;;) {", turn(body), "}"];
}

export function guardedLoop(scope: Scope, { arms }: Of<"guardedDo">): Part {
  return ["for (;;) {", indented(choice({ ...scope, loop: {} }, arms, () => "break;")), "}"];
}

/** A negative step counts down. */
function inRange(counter: Expr, end: Expr, step: Expr): Condition {
  const [up, down] = [relation(counter, "<=", end), relation(counter, ">=", end)];
  if (step.kind === "number") return step.value < 0 ? down : up;
  const when = (operator: "<" | ">=", test: Condition): Condition => ({
    kind: "and",
    tests: [relation(step, operator, number(0)), test],
  });
  return { kind: "or", tests: [when("<", down), when(">=", up)] };
}

/** Its limit and step have been lowered to constants or temporaries. */
export function countedLoop(scope: Scope, { counter, start, end, step, body }: Of<"for">): Part {
  const self = variable(counter);
  const next =
    step.kind === "number" && step.value < 0 ? operation("-", self, number(-step.value)) : operation("+", self, step);
  const written = (inner: Scope, first: string): Part => {
    const [test, advance] = [
      condition(inner, inRange(self, end, step)),
      scope.unit.dialect.assignment(inner, self, next),
    ];
    return [line(scope, `for (${first}; ${test.text}; ${advance}) {`), loopBody({ ...inner, loop: {} }, body), "}"];
  };
  if (!scope.unit.shared.has(counter)) {
    const [inner, { type, name }] = withLocal(scope, counter);
    return written(inner, `${type} ${name} = ${valueFor(scope, start, type)}`);
  }
  const { inner, before, after } = bind(scope, [bindingOf(scope, counter, start)], { body });
  return ["{", indented([before, written(inner, ""), after]), "}"];
}
