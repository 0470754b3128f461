import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "../../../wsl/parser.ts";
import { print } from "../../../wsl/printer.ts";
import { behaviour } from "../../../wsl/testing/behaviour.ts";
import { programs } from "../../../wsl/testing/programs.ts";
import { QUICK, SANITIZED, withProgram } from "../testing.ts";
import { emitPlainC } from "./program.ts";

/** Plain programs keep their memory until they end. */
const KEEPS_MEMORY = { ASAN_OPTIONS: "detect_leaks=0" };

function ran(text, toolchain = SANITIZED) {
  const { text: c, findings } = emitPlainC(parse(text), "plain");
  return { ...withProgram({ "plain.c": c }, ["plain"], toolchain, ({ run }) => run(KEEPS_MEMORY)), findings };
}

const FUNCTIONS = `FUNCT twice(n) == : (2 * n) END
  FUNCT factorial(n) == : (IF n = 0 THEN 1 ELSE n * factorial(n - 1) FI) END
  FUNCT main(list) == VAR <int := 0>: FOR item IN list DO int := int + item OD; (int) END
  BFUNCT close?(p, q) == : (q - p < 2) END
  BFUNCT big?(n) == : (n > 2) END
  PROC show(k, v) == PRINFLUSH(k, "=", v, " ") END
  PROC peek() == PRINFLUSH(x) END
  PROC poke(VAR l) == l[1] := l[1] + x[1] END`;

test("values and statements give what WSL defines", () => {
  const rows = [
    ["PRINT(<-7 DIV 2, -7 MOD 2, 7 MOD -2, 8 / 2, ABS(-3), SGN(-3), MAX(1, 3, 2)>)", "<-3, 1, 1, 4, 3, -1, 3>"],
    ["PRINT(factorial(25), 2 ** 100 - 2 ** 101)", "15511210043330985984000000-1267650600228229401496703205376"],
    ['PRINT(REDUCE("+", MAP("twice", <1, 2, 3>)), main(<4, 5>), MAP("LENGTH", <"ab">))', "129<2>"],
    ['PRINT(<REDUCE("+", < >), REDUCE("++", < >), REDUCE("MAX", <1, 3, 2>)>)', "<0, < >, 3>"],
    ['PRINT(split(<1, 2, 4, 5, 9>, "close"), filter("big?", <1, 3, 2, 4>))', "<<1, 2>, <4, 5>, <9>><3, 4>"],
    ["PRINT(<1, 2, 3, 4>[2..3] ++ <1, 2, 3>[3..] ++ REVERSE(BUTLAST(<5, 6, 7>)))", "<2, 3, 3, 6, 5>"],
    ["PRINT((<3, 1> \\/ <2, 1>) \\ <2>, <1, 2> /\\ <2, 3>, POWERSET(<2, 1>))", "<1, 3><2><< >, <1>, <1, 2>, <2>>"],
    ['PRINT(<SUBSTR("héllo", 1, 3), INDEX("l", "hello"), INDEX("z", "hello"), SLENGTH("é")>)', '<"éll", 2, -1, 1>'],
    ["m := 2; PRINT({n * n | n >= -m AND n < m})", "<0, 1, 4>"],
    ["IF FORALL <n>: n NOTIN <2, 4> OR EVEN?(n) END THEN PRINT(1) FI", "1"],
    ["IF NOT (EXISTS <n>: 1 < n AND n < 4 AND 7 MOD n = 0 END) THEN PRINT(2) FI", "2"],
    ['C:"*/ ??/"; PRINT("%s */ ??/ \\\\")', "%s */ ??/ \\"],
    ["x := <1, 2>; x[1] := 3; y := x; x[2] := 4; x := x ++ x; PRINT(x, y)", "<3, 4, 3, 4><3, 2>"],
    ["x := <1>; y := x ++ <2>; z := x ++ <3>; FOR n IN y DO y := y ++ <n> OD; PRINT(y, z)", "<1, 2, 1, 2><1, 3>"],
    ["x := <<1, 2>, <3>>; y := x[1]; x[1][2] := 9; x[2..2] := <7, 8>; PRINT(x, y)", "<<1, 9>, 7, 8><1, 2>"],
    ["x := <1>; z := <5>; poke(VAR z); y := z; poke(VAR z); poke(VAR x); PRINT(x, y, z)", "<2><6><7>"],
    ['h := HASH_TABLE; h.("a") := 1; g := h; h.("a") := 2; PRINT(g, h.("a"), h.(0))', 'HASH_TABLE{("a"): 1}2< >'],
    [
      'h := HASH_TABLE; FOR i := 9 TO 1 STEP -1 DO h.(i MOD 5) := i OD; MAPHASH("show", h); PRINT("")',
      "4=4 3=3 2=2 1=1 0=5 ",
    ],
    ["i := 1; x := <0, 0>; <i := 2, x[i] := i>; PRINT(x)", "<1, 0>"],
    ["s := < >; PUSH(s, 1); PUSH(s, 2); POP(x, s); PRINT(x, s)", "2<1>"],
    ["x := 1; DO DO VAR <x := 2>: peek(); EXIT(2) ENDVAR OD; x := 3 OD; PRINT(x)", "21"],
    ["x := 9; D_DO x > 5 -> x := x - 3 [] x > 2 -> x := x - 1 OD; SPEC <x>: x' = x + 1 ENDSPEC; PRINT(x)", "3"],
    ["SPEC <x, y>: x' IN <2, 3, 4> AND y' = x' * x' AND y' > 5 ENDSPEC; PRINT(x, y)", "39"],
  ];
  const { stdout, stderr, findings } = ran(`BEGIN ${rows.map(([text]) => text).join(";\n")} WHERE ${FUNCTIONS} END`);
  expect({ stderr, findings }).toEqual({ stderr: "", findings: [] });
  expect(stdout.split("\n").slice(0, -1)).toEqual(rows.map(([, printed]) => printed));
});

test("integers of any size are exact", () => {
  const near = (power) => fc.bigInt(-2n, 2n).map((step) => 10n ** BigInt(power) + step);
  const large = fc.oneof(
    fc.bigInt(-(2n ** 200n), 2n ** 200n),
    fc.bigInt(-(2n ** 64n), 2n ** 64n),
    fc.nat(5).chain((n) => near(9 * n)),
  );
  const pairs = fc.sample(fc.tuple(large, large.filter(Boolean)), { seed: 1, numRuns: 300 });
  const { stdout } = ran(`FOR p IN <${pairs.map(([x, y]) => `<${x}, ${y}>`).join(", ")}> DO x := p[1]; y := p[2];
    PRINT(<x + y, x - y, x * y, x DIV y, IF x < y THEN -1 ELSE SGN(x - y) FI>) OD`);
  expect(stdout).toBe(
    pairs.map(([x, y]) => `<${[x + y, x - y, x * y, x / y, Math.sign(Number(x - y))].join(", ")}>\n`).join(""),
  );
});

test("random programs print the same in C as on the evaluator", () => {
  const parts = fc
    .sample(programs({ size: 30 }), { seed: 1, numRuns: 70 })
    .map((program) => `fuel := 9; w := 1; x := -2; y := 3; z := 7; ${print(program)}; PRINT(<fuel, w, x, y, z>)`);
  // Procedures share the variables that they use, so programs with none go apart, to keep theirs local.
  const isSelfContained = (text) => !/PROC|ACTIONS/.test(text);
  for (const text of [parts.filter(isSelfContained).join(";\n"), parts.join(";\n")]) {
    const expected = behaviour(parse(text));
    expect(expected.stop).toBeUndefined();
    expect(ran(text, QUICK)).toMatchObject({
      stdout: expected.output,
      status: 0,
    });
  }
});

test.each([
  ["JOIN x := 1, x := 2 ENDJOIN", "line 2: JOIN cannot be run", 1],
  ["BEGIN PRINT(f() + f()) WHERE FUNCT f() == : PRINT(3); (1) END END", "assign its value to a variable first", 1],
  ["PRINT(y + 1)", "a variable has no value", 0],
  ['PRINT(1 + "a")', 'expected an integer, found "a"', 0],
])("%s stops the run when it is reached", (text, message, findings) => {
  const result = ran(`PRINT(1);\n${text}`, QUICK);
  expect(result).toMatchObject({ status: 125, stdout: "1\n", stderr: expect.stringContaining(message) });
  expect(result.findings).toHaveLength(findings);
});
