/** The built-in operations that Z3 knows the meaning of, each with the condition on which it succeeds. */
import type { Of, Relation, Term } from "../../wsl/ast.ts";
import { type Class, operatorOf } from "./kinds.ts";
import { and, app, ite, not, type Smt } from "./script.ts";
import { as, equal, type Reading, type Sort, type Value } from "./values.ts";

export type Operand = Reading & Readonly<{ class: Class }>;

const reading = (sort: Sort, smt: Smt, ...needs: Smt[]): Reading => ({ sort, smt, ok: and(...needs) });

export const isInteger = (operand: Value & Pick<Operand, "class">): Smt =>
  operand.sort === "Int" || operand.class.kind === "integer" ? "true" : app("(_ is num)", as("V", operand));

const isList = (operand: Operand): boolean => operand.sort === "L" || operand.class.kind === "list";

/** Undefined if its meaning is not known here, or not for operands of these kinds. */
export function operate(term: Term, operands: readonly Operand[]): Reading | undefined {
  const [first, second] = operands;
  if (term.kind === "sequence") return sequence(operands);
  if (!first) return undefined;
  if (term.kind === "not") return reading("Bool", not(first.smt));
  if (term.kind === "relation" && second) return compare(term.operator, first, second);
  const operator = operatorOf(term);
  const tested = KIND_TESTS.get(operator);
  if (tested) return reading("Bool", app(`(_ is ${tested})`, as("V", first)));
  return arithmetic(operator, operands) ?? (isList(first) ? onList(term, first, operands.slice(1)) : undefined);
}

const KIND_TESTS: ReadonlyMap<string, string> = new Map([
  ["NUMBER?", "num"],
  ["STRING?", "text"],
  ["SEQUENCE?", "items"],
]);

function sequence(items: readonly Operand[]): Reading {
  const units = items.map((item) => app("unit", as("V", item)));
  return reading("L", units.length > 0 ? units.reduce((list, unit) => app("cat", list, unit)) : "none");
}

function compare(operator: Relation, x: Operand, y: Operand): Reading | undefined {
  const { kind } = x.class;
  if (operator === "=" || operator === "<>") return reading("Bool", (operator === "=" ? and : not)(equal(x, y, kind)));
  if (operator === "IN" || operator === "NOTIN") {
    if (!isList(y)) return undefined;
    const item: Value = { smt: app("at", as("L", y), "place"), sort: "V" };
    const found = `(exists ((place Int)) (and (<= 1 place (len ${as("L", y)})) ${equal(item, x, kind)}))`;
    return reading("Bool", operator === "IN" ? found : not(found));
  }
  if (and(isInteger(x), isInteger(y)) === "true") return reading("Bool", app(operator, as("Int", x), as("Int", y)));
  const [a, b] = (operator === "<" || operator === ">=" ? [x, y] : [y, x]).map((it) => as("V", it)) as [Smt, Smt];
  const less = kind === "string" ? `(< (text.of ${a}) (text.of ${b}))` : app("less", a, b);
  const ok = kind === "string" ? "true" : app("comparable", as("V", x), as("V", y));
  return reading("Bool", operator.includes("=") ? not(less) : less, ok);
}

const BINARY: ReadonlyMap<string, (x: Smt, y: Smt) => Reading> = new Map([
  ["+", (x, y) => reading("Int", app("+", x, y))],
  ["-", (x, y) => reading("Int", app("-", x, y))],
  ["*", (x, y) => reading("Int", app("*", x, y))],
  ["/", (x, y) => reading("Int", app("div", x, y), `(distinct ${y} 0)`, `(= (mod ${x} ${y}) 0)`)],
  [
    "DIV",
    (x, y) => reading("Int", ite(`(>= ${x} 0)`, `(div ${x} ${y})`, `(- (div (- ${x}) ${y}))`), `(distinct ${y} 0)`),
  ],
  ["MOD", (x, y) => reading("Int", app("mod", x, y), `(distinct ${y} 0)`)],
  ["MAX", (x, y) => reading("Int", ite(app(">", y, x), y, x))],
  ["MIN", (x, y) => reading("Int", ite(app("<", y, x), y, x))],
]);

const UNARY: ReadonlyMap<string, (x: Smt) => Reading> = new Map([
  ["negate", (x) => reading("Int", app("-", x))],
  ["ABS", (x) => reading("Int", app("abs", x))],
  ["SGN", (x) => reading("Int", `(ite (> ${x} 0) 1 (ite (< ${x} 0) (- 1) 0))`)],
  ["EVEN?", (x) => reading("Bool", `(= (mod ${x} 2) 0)`)],
  ["ODD?", (x) => reading("Bool", `(= (mod ${x} 2) 1)`)],
]);

function arithmetic(operator: string, operands: readonly Operand[]): Reading | undefined {
  const integers = and(...operands.map(isInteger));
  const [first = "", ...rest] = operands.map((operand) => as("Int", operand));
  const [unary, binary] = [UNARY.get(operator), BINARY.get(operator)];
  if (unary) return { ...unary(first), ok: integers };
  // MAX and MIN take strings too.
  if (!binary || (/^M(AX|IN)$/.test(operator) && integers !== "true")) return undefined;
  return rest.reduce(
    (sofar, next) => {
      const result = binary(sofar.smt, next);
      return { ...result, ok: and(sofar.ok, result.ok) };
    },
    reading("Int", first, integers),
  );
}

function onList(term: Term, whole: Operand, others: readonly Operand[]): Reading | undefined {
  const list = as("L", whole);
  const length = app("len", list);
  const [i = "", j = ""] = others.map((operand) => as("Int", operand));
  const indexes = others.map(isInteger);
  const item = (index: Smt): Reading => reading("V", app("at", list, index), ...indexes, `(<= 1 ${index} ${length})`);
  const slice = (from: Smt, to: Smt): Reading =>
    reading("L", app("slice", list, from, to), ...indexes, `(<= 1 ${from} (+ ${to} 1))`, `(<= ${to} ${length})`);
  const items = whole.class.parts.get("")?.kind;
  const operator = operatorOf(term);
  switch (term.kind === "map" || term.kind === "reduce" ? `${operator} ${(term as Of<"map">).name}` : operator) {
    case "element":
      return item(i);
    case "HEAD":
      return item("1");
    case "LAST":
      return item(length);
    case "range":
      return slice(i, j);
    case "segment":
      return slice(i, `(+ ${i} (- ${j} 1))`);
    case "rest":
      return slice(i, length);
    case "TAIL":
      return slice("2", length);
    case "BUTLAST":
      return slice("1", `(- ${length} 1)`);
    case "LENGTH":
      return reading("Int", length);
    case "EMPTY?":
      return reading("Bool", `(= ${length} 0)`);
    case "++":
      return others.every(isList)
        ? reading(
            "L",
            others.reduce((all, next) => app("cat", all, as("L", next)), list),
          )
        : undefined;
    case "map LENGTH":
      return items === "list" ? reading("L", app("lengths", list)) : undefined;
    case "reduce +":
      return items === "integer" ? reading("Int", app("total", list)) : undefined;
    case "reduce ++":
      return items === "list" ? reading("L", app("flat", list)) : undefined;
    default:
      return undefined;
  }
}
