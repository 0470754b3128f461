import fc from "fast-check";
import { expect, test } from "vitest";
import { number, string, variable } from "./build.ts";
import { parse, parseCondition } from "./parser.ts";
import { print, printLines, printTerm } from "./printer.ts";
import { sameBlock } from "./statements.ts";
import { CHAINING, OPERATOR_LEVEL } from "./syntax/words.ts";
import { programs } from "./testing/programs.ts";

const STANDARD = `BEGIN
  C:"every \\"form\\"";
  <x := 1, h.(k) := HASH_TABLE, @[p..q] := @[p, 2]>;
  IF x = 0 THEN y := 1 ELSE y := 2 FI;
  D_IF x = 0 ->
    PUSH(s, MAP("f", l[2..]))
  [] FORALL <i, j>: i IN {n | n > 0} END ->
    POP(x, s)
  FI;
  D_DO !XC more(x) ->
    MAPHASH("p", h)
  OD;
  JOIN
    SPEC <x>: x' > x ENDSPEC,
    {NOT (x = 1)}
  ENDJOIN;
  FOR item IN REDUCE("++", l) DO
    !XP log(item)
  OD;
  ACTIONS first:
    first == CALL second END

    second ==
      !P get(1 VAR x, y);
      CALL Z
    END
  ENDACTIONS;
  rate := IF the_first_of_some_long_names = 1 THEN 10
          ELSE IF the_second_of_some_long_names = 2 THEN 20
          ELSE 30 FI FI;
  total := !XF wrap(the_first_of_some_long_names + the_second_of_some_long_names
                    - the_third_of_some_long_names)
WHERE
  PROC p(VAR x) ==
    ABORT
  END

  BFUNCT g?(n) == : (EVEN?(n)) END
END`;

test("the standard layout does not depend on the layout read", () => {
  expect(print(parse(STANDARD.replace(/\s+/g, " ")))).toBe(STANDARD);
});

test("each line knows its origin", () => {
  const lines = printLines(parse('IF x = 0 THEN\ny := 1\nFI;\nDO\n\nC:"a\nb" OD'));
  expect(lines.map((line) => line.origin)).toEqual([[1, 2], [4], [6], [6], [4]]);
});

test("MOD is bracketed where FermaT would misread it", () => {
  expect(printTerm(parseCondition("(a + b) MOD 4 + c > 0"))).toBe("((a + b) MOD 4) + c > 0");
});

const { expr, test: condition } = fc.letrec((tie) => {
  const node = (kind, fields) => fc.record({ kind: fc.constant(kind), ...fields }, { noNullPrototype: true });
  const [e, b] = [tie("expr"), tie("test")];
  const deep = { maxDepth: 5, depthIdentifier: "term" };
  const operator = fc.constantFrom(...Object.keys(OPERATOR_LEVEL));
  return {
    expr: fc.oneof(
      deep,
      fc.oneof(
        fc.constantFrom("x", "a_much_longer_name", "constructor").map(variable),
        fc.bigInt(-(2n ** 70n), 2n ** 70n).map(number),
        fc.string({ unit: fc.constantFrom(...'a "\\\r\n'), maxLength: 4 }).map(string),
      ),
      {
        weight: 4,
        // The parser joins `(a + b) + c` into one node, as FermaT's does.
        arbitrary: node("operation", { operator, args: fc.tuple(e, e) }).filter(
          ({ operator, args }) => !CHAINING.has(operator) || args[0].operator !== operator,
        ),
      },
      node("negate", { operand: e }),
      node("field", { base: e, name: fc.constant("f") }),
      node("range", { base: e, start: e, end: e }),
      node("sequence", { items: fc.array(e, { maxLength: 3 }) }),
      node("choice", { test: b, ifTrue: e, ifFalse: e }),
    ),
    test: fc.oneof(
      deep,
      node("relation", { operator: fc.constantFrom("=", "<", ">", ">=", "IN"), left: e, right: e }),
      node("not", { test: b }),
      node("and", { tests: fc.tuple(b, b) }),
      node("or", { tests: fc.tuple(b, b) }),
    ),
  };
});

test("what is printed parses to the same tree", () => {
  const statements = fc.tuple(expr, condition).map(([value, test]) => [
    { kind: "assign", target: variable("x"), value, origin: [] },
    { kind: "assert", test, origin: [] },
  ]);
  const same = fc.property(fc.oneof(statements, programs()), (program) => sameBlock(parse(print(program)), program));
  fc.assert(same, { seed: 1, numRuns: 600 });
});
