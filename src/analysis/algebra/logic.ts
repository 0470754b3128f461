/** Building conditions in their plainest form. The order of evaluation is kept. */
import type { Condition } from "../../wsl/ast.ts";
import { truth } from "../../wsl/build.ts";
import { OPPOSITE } from "../../wsl/syntax/words.ts";

export function negate(test: Condition): Condition {
  switch (test.kind) {
    case "truth":
      return truth(!test.value);
    case "not":
      return test.test;
    case "relation":
      return { ...test, operator: OPPOSITE[test.operator] };
    case "and":
      return { kind: "or", tests: test.tests.map(negate) };
    case "or":
      return { kind: "and", tests: test.tests.map(negate) };
    default:
      return { kind: "not", test };
  }
}

export const allOf = (...tests: Condition[]): Condition => connect("and", tests);
export const anyOf = (...tests: Condition[]): Condition => connect("or", tests);

/** Tests before one that settles the matter are kept, since evaluating them may fail. */
export function connect(kind: "and" | "or", given: readonly Condition[]): Condition {
  const neutral = kind === "and";
  const tests: Condition[] = [];
  for (const test of given.flatMap((part) => (part.kind === kind ? part.tests : [part]))) {
    if (test.kind === "truth" && test.value === neutral) continue;
    tests.push(test);
    if (test.kind === "truth") break;
  }
  return tests.length > 1 ? { kind, tests } : (tests[0] ?? truth(neutral));
}
