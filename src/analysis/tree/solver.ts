/**
 * Decides small questions of logic and linear arithmetic, by splitting cases and eliminating variables. It is quick
 * and incomplete: where it cannot tell, or runs out of its budget, conditions count as able to hold.
 *
 * A term that is not a sum is an unknown. Strings and lists can be unknowns too, since they can be put in one order.
 */
import type { Condition, Expr, Of } from "../../wsl/ast.ts";
import { number, operation, relation } from "../../wsl/build.ts";
import { forEachTerm, sameTerm, termKey } from "../../wsl/terms.ts";
import { constantOf, linear, remaining } from "../algebra/linear.ts";
import { anyOf, negate } from "../algebra/logic.ts";

/** Says that the sum of the unknowns, each times its factor, and the constant is at most 0. */
type Row = Readonly<{ factors: ReadonlyMap<string, number>; constant: number }>;

const MOST_CASES = 300;
const MOST_ROWS = 120;
const LARGEST = 2 ** 50;

export const entails = (facts: readonly Condition[], test: Condition): boolean => !canHold([negate(test), ...facts]);

export function canHold(tests: readonly Condition[]): boolean {
  let budget = MOST_CASES;

  function search(given: readonly Condition[], known: readonly Row[], decided: ReadonlyMap<string, boolean>): boolean {
    const [pending, rows, atoms] = [[...given], [...known], new Map(decided)];
    const choices: Of<"or">[] = [];
    for (const test of pending) {
      if (test.kind === "truth") {
        if (!test.value) return false;
      } else if (test.kind === "and") pending.push(...test.tests);
      else if (test.kind === "or") choices.push(test);
      else if (test.kind === "not" && negate(test.test).kind !== "not") pending.push(negate(test.test));
      else if (test.kind === "not" && test.test.kind === "not") pending.push(test.test.test);
      else if (test.kind === "relation" && test.operator === "<>")
        choices.push({
          kind: "or",
          tests: [
            { ...test, operator: "<" },
            { ...test, operator: ">" },
          ],
        });
      else if (test.kind === "relation" && test.operator !== "IN" && test.operator !== "NOTIN")
        rows.push(...rowsOf(test));
      else {
        const [key, value] = atomOf(test);
        if (atoms.get(key) === !value) return false;
        atoms.set(key, value);
      }
    }
    if (rows.length > known.length && !isFeasible(rows)) return false;
    const [choice, ...others] = choices;
    return !choice || budget-- <= 0 || choice.tests.some((test) => search([test, ...others], rows, atoms));
  }

  return search([...tests, ...axiomsFor(tests)], [], new Map());
}

function atomOf(test: Condition): readonly [string, boolean] {
  if (test.kind === "not") {
    const [key, value] = atomOf(test.test);
    return [key, !value];
  }
  if (test.kind === "predicate" && test.name === "ODD?") return [termKey({ ...test, name: "EVEN?" }), false];
  if (test.kind === "relation" && test.operator === "NOTIN") return [termKey({ ...test, operator: "IN" }), false];
  return [termKey(test), true];
}

/** What is known of unknowns by their form: that literals differ, and that some operations are never negative. */
function axiomsFor(tests: readonly Condition[]): Condition[] {
  const axioms: Condition[] = [];
  const literals = new Map<string, Expr>();
  for (const test of tests)
    forEachTerm(test, (term) => {
      if (term.kind === "string" && !term.value.startsWith("hex ")) literals.set(term.value, term);
      if (term.kind === "builtin" && ["ABS", "LENGTH"].includes(term.name))
        axioms.push(relation(term, ">=", number(0)));
      if (term.kind === "predicate" && /^(EVEN|ODD)/.test(term.name))
        axioms.push(anyOf({ ...term, name: "EVEN?" }, relation(term.args[0] as Expr, "<>", number(0))));
      if (term.kind !== "operation" || term.args.length !== 2) return;
      const [left, right] = term.args as [Expr, Expr];
      const isRemainder = term.operator === "MOD" && (constantOf(right) ?? 0) > 0;
      if (isRemainder || (term.operator === "*" && sameTerm(left, right))) axioms.push(relation(term, ">=", number(0)));
      if (isRemainder) axioms.push(relation(term, "<", right));
    });
  const distinct = [...literals.values()];
  return [
    ...axioms,
    ...distinct.flatMap((one, at) => distinct.slice(at + 1).map((other) => relation(one, "<>", other))),
  ];
}

const rowsByTest = new WeakMap<Condition, readonly Row[]>();

function rowsOf(test: Of<"relation">): readonly Row[] {
  const { left, operator, right } = test;
  const atMost = (low: Expr, high: Expr): Row => {
    const sum = linear(operation("-", low, high));
    const factors = new Map(remaining(sum).map(({ term, factor }) => [termKey(term), factor]));
    return tightened(factors, sum.constant + Number(operator === "<" || operator === ">"));
  };
  const rows = rowsByTest.get(test) ?? [
    ...(operator.startsWith(">") ? [] : [atMost(left, right)]),
    ...(operator.startsWith("<") ? [] : [atMost(right, left)]),
  ];
  rowsByTest.set(test, rows);
  return rows;
}

const gcd = (x: number, y: number): number => (y === 0 ? Math.abs(x) : gcd(y, x % y));

/** Divides by the factors' common divisor. The unknowns are integers, so the constant can be rounded. */
function tightened(factors: ReadonlyMap<string, number>, constant: number): Row {
  const divisor = [...factors.values()].reduce(gcd, 0);
  if (divisor <= 1) return { factors, constant };
  const divided = new Map([...factors].map(([key, factor]) => [key, factor / divisor]));
  return { factors: divided, constant: Math.ceil(constant / divisor) };
}

/** Fourier and Motzkin's method. Rows that grow too many or too large are dropped, which can only lose a refutation. */
function isFeasible(given: readonly Row[]): boolean {
  let rows = given;
  for (;;) {
    if (rows.some(({ factors, constant }) => factors.size === 0 && constant > 0)) return false;
    const [key] = rows.find(({ factors }) => factors.size > 0)?.factors.keys() ?? [];
    if (key === undefined) return true;
    const withSign = (sign: number): Row[] => rows.filter(({ factors }) => Math.sign(factors.get(key) ?? 0) === sign);
    const below = withSign(-1);
    const joined = withSign(1).flatMap((upper) => below.flatMap((lower) => eliminated(upper, lower, key) ?? []));
    rows = [...withSign(0), ...joined].slice(0, MOST_ROWS);
  }
}

function eliminated(upper: Row, lower: Row, key: string): Row | undefined {
  const [upperScale, lowerScale] = [-(lower.factors.get(key) ?? 0), upper.factors.get(key) ?? 0];
  let fits = true;
  const sum = (x = 0, y = 0): number => {
    fits &&= Math.abs(x * upperScale) < LARGEST && Math.abs(y * lowerScale) < LARGEST;
    return x * upperScale + y * lowerScale;
  };
  const factors = new Map<string, number>();
  for (const name of [...upper.factors.keys(), ...lower.factors.keys()]) {
    const factor = sum(upper.factors.get(name), lower.factors.get(name));
    if (factor !== 0) factors.set(name, factor);
  }
  const constant = sum(upper.constant, lower.constant);
  return fits ? tightened(factors, constant) : undefined;
}
