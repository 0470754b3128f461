import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "../parser.ts";
import { behaviour } from "../testing/behaviour.ts";
import { compile, lineOf } from "./compile.ts";

const FUNCTIONS = `FUNCT twice(n) == : (2 * n) END
  FUNCT factorial(n) == : (IF n = 0 THEN 1 ELSE n * factorial(n - 1) FI) END
  BFUNCT close?(p, q) == : (q - p < 2) END
  BFUNCT big?(n) == : (n > 2) END`;
const printed = (text) => behaviour(parse(text)).output.trim();

test.each([
  ["<-7 DIV 2, -7 MOD 2, 7 MOD -2, -7 MOD 3, 8 / 2, 0 * -1>", "<-3, 1, 1, 2, 4, 0>"],
  ["2 ** 53 + 1", "9007199254740993"],
  ["factorial(25)", "15511210043330985984000000"],
  ['REDUCE("+", MAP("twice", <1, 2, 3>))', "12"],
  ['<REDUCE("+", < >), REDUCE("++", < >), REDUCE("MAX", <1, 3, 2>)>', "<0, < >, 3>"],
  ['split(<1, 2, 4, 5, 9>, "close")', "<<1, 2>, <4, 5>, <9>>"],
  ['filter("big?", <1, 3, 2, 4>)', "<3, 4>"],
  ["<1, 2, 3, 4>[2..3] ++ <1, 2, 3>[3..] ++ <5, 6>[1, 1]", "<2, 3, 3, 5>"],
  ["(<3, 1> \\/ <2, 1>) \\ <2>", "<1, 3>"],
  ["POWERSET(<2, 1>)", "<< >, <1>, <1, 2>, <2>>"],
  ['<SUBSTR("hello", 1, 3), INDEX("l", "hello"), INDEX("z", "hello")>', '<"ell", 2, -1>'],
  ["{n * n | n >= -2 AND n < 2}", "<0, 1, 4>"],
  ["IF FORALL <n>: n NOTIN <2, 4> OR EVEN?(n) END THEN 1 ELSE 0 FI", "1"],
  ["IF EXISTS <n>: 1 < n AND n < 4 AND 7 MOD n = 0 END THEN 1 ELSE 0 FI", "0"],
  ['"`); process.exit(\\"); //"', '`); process.exit("); //'],
])("%s is %s", (text, value) => {
  expect(printed(`BEGIN PRINT(${text}) WHERE ${FUNCTIONS} END`)).toBe(value);
});

test.each([
  ["x := <1, 2>; x[1] := 3; y := x; x[2] := 4; x := x ++ x; PRINT(x, y)", "<3, 4, 3, 4><3, 2>"],
  ["x := <1>; x := x ++ <2>; FOR n IN x DO x := x ++ <n> OD; PRINT(x)", "<1, 2, 1, 2>"],
  ['h := HASH_TABLE; h.("a") := 1; g := h; h.("a") := 2; PRINT(g.("a"), h.("a"), h.(0))', "12< >"],
  ["i := 1; x := <0, 0>; <i := 2, x[i] := i>; PRINT(x)", "<1, 0>"],
  ["s := < >; PUSH(s, 1); PUSH(s, 2); POP(x, s); PRINT(x, s)", "2<1>"],
  ["x := 1; DO DO VAR <x := 2>: EXIT(2) ENDVAR OD; x := 3 OD; PRINT(x)", "1"],
  ["FOR i := 5 TO 1 STEP -2 DO PRINFLUSH(i) OD", "531"],
  ["x := 9; y := 6; D_DO x > y -> x := x - y [] y > x -> y := y - x OD; PRINT(x)", "3"],
  ["x := 1; SPEC <x>: x' = x + 1 AND x' > 0 ENDSPEC; PRINT(x)", "2"],
  ["BEGIN x := 1; p(VAR x); PRINT(x) WHERE PROC p(VAR r) == r := 2; PRINFLUSH(x) END END", "12"],
  ["BEGIN x := 1; VAR <x := 2>: p() ENDVAR WHERE PROC p() == PRINT(x) END END", "2"],
  ["ACTIONS a: a == CALL b; PRINFLUSH(2); CALL c; PRINT(4) END b == PRINFLUSH(1) END c == CALL Z END ENDACTIONS", "12"],
  ["__proto__ := 1; line := 2; PRINT(__proto__ + line)", "3"],
])("%s prints %s", (text, output) => {
  expect(printed(text)).toBe(output);
});

test.each([
  ["x := 7 / 2", "error", "not a whole number"],
  ["x := y", "error", "y has no value"],
  ["x := <1>[2]", "error", "position 2 is not within a list of length 1"],
  ['x := 1 + "a"', "error", "expected an integer"],
  ["{1 = 2}", "assertion", "{1 = 2}"],
  ["D_IF FALSE -> SKIP FI", "abort", "no guard"],
  ["DO SKIP OD", "step-limit", "limit of steps"],
  ["EXIT(1)", "error", "not inside"],
  ["!P nothing()", "error", "no external procedure called nothing"],
  ["{EXISTS <n>: n > 0 END}", "error", "nothing confines n"],
  ["BEGIN p() WHERE PROC p() == p() END END", "error", "too much room"],
])("%s stops, with its line", (text, stop, reason) => {
  const run = compile(parse(`SKIP;\n${text}`), { budget: { steps: 1e6 } });
  expect(run).toThrow(expect.objectContaining({ stop, line: 2, message: expect.stringContaining(reason) }));
});

test("arithmetic on registers is exact", () => {
  const registers = { names: ["p", "q"], values: new Int32Array(2) };
  const run = compile(parse("x := <p * q - p, (p + q) MOD 256, (p - q) MOD 7, (p * 65536) DIV 10>"), { registers });
  const exact = fc.property(fc.integer(), fc.integer(), (first, second) => {
    const [p, q] = [BigInt(first), BigInt(second)];
    const values = run(new Map(Object.entries({ p: first, q: second }))).get("x");
    expect(values.map(BigInt)).toEqual([p * q - p, (p + q) & 255n, (((p - q) % 7n) + 7n) % 7n, (p * 65536n) / 10n]);
  });
  fc.assert(exact, { seed: 1, numRuns: 300 });
});

test("a regular system of 30,000 actions runs without growing the stack", () => {
  const actions = Array.from({ length: 30_000 }, (_, n) => `a${n} == x := x + 1; CALL a${n + 1} END`);
  const text = `x := 0; ACTIONS a0: ${actions.join(" ")} a30000 == IF x < 90000 THEN CALL a0 FI; CALL Z END ENDACTIONS`;
  expect(compile(parse(text))().get("x")).toBe(90_000);
}, 30_000);

test("the host supplies records and procedures, and may run the program from inside itself", () => {
  const inner = ([depth], [cell]) => {
    cell.value = depth > 0 ? run(new Map([["r", new Map([["depth", depth - 1]])]])).get("x") : 0;
  };
  const run = compile(parse("!P inner(r.depth VAR x); x := x + r.depth"), {
    externals: { procedures: new Map([["inner", inner]]) },
  });
  expect(run(new Map([["r", new Map([["depth", 3]])]])).get("x")).toBe(6);
});

test("probes tell which blocks ran", () => {
  const ran = [];
  compile(parse("IF 1 = 2 THEN\nx := 1\nELSE\nx := 2 FI"), { probe: (lines) => () => ran.push(lines) })();
  expect(ran).toEqual([[1], [4]]);
});

test("a list that the host has seen is never changed", () => {
  const run = compile(parse("x := x ++ <1>"));
  const first = run(new Map([["x", []]]));
  expect([run(first).get("x"), first.get("x")]).toEqual([[1, 1], [1]]);
});

test("an external's own error passes through, and its line can be had", () => {
  const error = new Error("from the host");
  const stop = () => {
    throw error;
  };
  expect(compile(parse("SKIP;\n!P stop()"), { externals: { procedures: new Map([["stop", stop]]) } })).toThrow(error);
  expect(lineOf(error)).toBe(2);
});

test("an expression too large for the engine is refused", () => {
  expect(() => compile(parse(`x := y${" + y".repeat(30_000)}`))).toThrow("too large to run");
});
