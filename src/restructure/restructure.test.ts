import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { assemble } from "../hlasm/assemble.ts";
import { liftedProgram } from "../machine/system/lifted.ts";
import { run } from "../machine/system/run.ts";
import { assembledProgram } from "../programs.ts";
import { liftingTransformations } from "../transform/flow/index.ts";
import { moduleOf, routine, translated } from "../translate/testing.ts";
import { translate } from "../translate/translate.ts";
import { compare } from "../verify/random/compare.ts";
import { randomProgram } from "../verify/random/program.ts";
import { metrics } from "../wsl/metrics.ts";
import { parse } from "../wsl/parser.ts";
import { print } from "../wsl/printer.ts";
import { restructure } from "./restructure.ts";

function structuredOf(module) {
  const { program, layout } = translate(module);
  return { layout, ...restructure(program, layout) };
}

/** The structured text, on one line, once it has been seen to end as the emulator does. */
function reading(code, data, ending) {
  const module = moduleOf(routine(code, data));
  const { program, layout, structured } = structuredOf(module);
  expect(structured).toBe(true);
  const text = print(program);
  for (const level of [assembledProgram("test.asm", module), liftedProgram("test.wsl", parse(text), layout)])
    expect(run([level], { maxSteps: 10_000 }).ending.code).toBe(ending);
  expect(text).not.toMatch(/\b(cc|dispatch|destination)\b/);
  return text.replace(/\s+/g, " ");
}

describe("reads as what it does", () => {
  test.each([
    [
      "a subroutine, with a register as its parameter",
      "L 2,N; BAL 10,TWICE; BAL 10,TWICE; B EXIT; TWICE: AR 2,2; ST 2,N; BR 10",
      "N: DC F'3'",
      12,
      /twice\(VAR \w+\); twice\(VAR \w+\).*PROC twice\(VAR \w+\)/,
    ],
    [
      "a skip return, as a result",
      "BAL 10,ODD; B EXIT; BAL 10,ODD; B EXIT; LA 2,9; B EXIT; ODD: XI N,1; TM N,1; BZR 10; B 4(,10)",
      "N: DC X'00'",
      0,
      /odd\(VAR outcome\); IF outcome/,
    ],
    [
      "a counted loop",
      "LA 3,5; TOP: AP SUM,=P'2'; BCT 3,TOP; ZAP D,SUM; CVB 2,D",
      "D: DS D; SUM: DC PL2'0'",
      10,
      /FOR r3 := 5 TO 1 STEP -1 DO sum := !XF ap\(sum, 2\) OD/,
    ],
    [
      "a search, whose first test is known to fail",
      "LA 4,TEXT; LA 2,4; TOP: CLI 0(4),C' '; BNE EXIT; LA 4,1(,4); BCT 2,TOP",
      "TEXT: DC C' ABC'",
      3,
      /WHILE \w+ <> 0 AND a\[text_ptr, 1\] = " " DO/,
    ],
    [
      "a chain of branches",
      "CLI K,C'A'; BE YES; CLI K,C'R'; BNE EXIT; YES: LA 2,4",
      "K: DC C'R'",
      4,
      /IF k = "A" OR k = "R" THEN/,
    ],
    [
      "a branch table",
      "L 3,K; B *+4(3); B A; B B; B C; A: MVI N+3,1; B END; B: MVI N+3,2; B END; C: MVI N+3,3; END: L 2,N",
      "K: DC F'4'; N: DC F'0'",
      2,
      /IF (\w+) = 0 OR \1 = 12 THEN .* ELSIF \1 = 4 THEN .* ELSIF \1 = 8 THEN/,
    ],
    [
      "a named bit",
      "OI FLAGS,DONE; TM FLAGS,DONE; BZ EXIT; LA 2,1",
      "FLAGS: DC X'00'; DONE: EQU X'40'",
      1,
      /set_bits\(flags, done\).*any_set\(flags, done\)/,
    ],
    [
      "clearing a field",
      "MVI LINE,C' '; MVC LINE+1(9),LINE; CLI K,0; BNE EXIT; IC 2,LINE+9",
      "LINE: DS CL10; K: DC X'00'",
      0x40,
      /line := !XF fill\(" ", 10\)/,
    ],
    [
      "PACK and CVB, and CVD and UNPK",
      "PACK D,IN; CVB 2,D; CVD 2,D; UNPK OUT,D; OI OUT+2,X'F0'",
      "D: DS D; IN: DC C'042'; OUT: DS CL3",
      42,
      /:= !XF zoned\(in_?\); out := !XF digits\(\w+, 3\)/,
    ],
    ["a signed field of three bytes", "ICM 2,14,N; SRA 2,8; LPR 2,2", "N: DC FL3'-7'", 7, /!XF int\(n\)|ABS\(n\)/],
    [
      "a record, through a pointer",
      "L 4,P; USING ROW,4; LH 2,COUNT",
      "P: DC A(ONE); ONE: DC C'AB',H'6'; ROW: DSECT; KEY: DS CL2; COUNT: DS H",
      6,
      /\]\.row\.count/,
    ],
    ["a data exception, though its result is unused", "ZAP D,BAD; CVB 3,D", "D: DS D; BAD: DC C'  '", "S0C7", /bad/],
  ])("%s", (_, code, data, ending, form) => expect(reading(code, data, ending)).toMatch(form));
});

describe("still ends as the emulator does with", () => {
  test("a branch over a list, by a displacement from the list's address", () => {
    reading("LA 15,LIST; MVI 3(15),7; B 60(,15); LIST: DC 15F'0'; L 2,LIST", "", 7);
  });

  const PUSH = "L 6,TOP; ST 14,0(,6); LA 6,4(,6); ST 6,TOP";
  const POP = "L 6,TOP; S 6,=F'4'; ST 6,TOP; L 14,0(,6); BR 14";
  test.each([
    [
      "recursion through a stack",
      `LA 3,3; BAL 14,DOWN; B EXIT; DOWN: ${PUSH}; BCT 3,MORE; B BACK; MORE: BAL 14,DOWN; BACK: LA 2,5(,2); ${POP}`,
      "LTORG; UNUSED: DC A(MORE); STACK: DS 4F; TOP: DC A(STACK)",
      15,
    ],
    [
      "an address constant that is replaced",
      "AGAIN: L 6,NEXT; BR 6; ONE: LA 6,TWO; ST 6,NEXT; LA 2,1(,2); B AGAIN; TWO: LA 2,10(,2)",
      "NEXT: DC A(ONE)",
      11,
    ],
    [
      "a work area whose value is passed to a subroutine in the condition code",
      "ZAP D,N; CVB 3,D; BAL 10,SUB; BAL 10,SUB; B EXIT; SUB: BZR 10; LA 2,1(,2); BR 10",
      "D: DS D; N: DC P'5'",
      2,
    ],
    [
      "a move from an address that may lie on either side of its target",
      "LA 4,AFTER; CLI AFTER,C'Z'; BNE GO; L 4,0(,1); GO: LA 5,2; LA 6,TO; LA 7,2; MVCL 6,4; IC 2,TO",
      "TO: DC C'  '; AFTER: DC C'AB'",
      0xc1,
    ],
  ])("%s", (_, code, data, ending) => void reading(code, data, ending));

  test.each([
    ["obtained storage", "GETMAIN R,LV=72", "L 13,4(,13)"],
    ["storage whose address is then lost", "LA 1,AREA", "X 13,=F'0'; L 13,4(,13)"],
  ])("a save area that a subroutine chains, in %s", (_, obtain, unchain) => {
    const module = moduleOf(
      `T: CSECT; STM 14,12,12(13); LR 12,15; USING T,12; BAL 9,CHAIN; ${unchain}; LM 14,12,12(13); LA 15,8; BR 14; ` +
        `CHAIN: DS 0H; ${obtain}; ST 13,4(,1); LR 13,1; BR 9; AREA: DS 18F; END`,
    );
    const { program, layout } = structuredOf(module);
    for (const level of [assembledProgram("test.asm", module), liftedProgram("test.wsl", program, layout)])
      expect(run([level]).ending).toEqual({ kind: "return", code: 8 });
  });

  test("an exit from the module within a subroutine", () => {
    const module = moduleOf(
      "T: CSECT; STM 14,12,12(13); LR 12,15; USING T,12; ST 13,AREA+4; LA 13,AREA; LA 3,3; TOP: BAL 14,SUB; B TOP; " +
        "SUB: BCTR 3,14; L 13,4(,13); LM 14,12,12(13); LA 15,8; BR 14; AREA: DS 18F; END",
    );
    const { program, layout } = structuredOf(module);
    expect(run([liftedProgram("test.wsl", program, layout)]).ending).toEqual({ kind: "return", code: 8 });
  });
});

test("a routine whose address is only given away is reported", () => {
  const { findings } = structuredOf(moduleOf(routine("LA 3,HOOK; ST 3,0(,1); B EXIT; HOOK: LA 15,4; BR 14")));
  expect(findings.map(({ code, line }) => [code, line])).toEqual([["code-left-out", 9]]);
});

describe.each([
  ["R15 as given", "", ""],
  ["a BALR at each entry", "BALR 15,0; ", "-2"],
])("entries that share a prologue and then add a distance, from %s", (_, base, less) => {
  const head = (name, body) => `${name}: DS 0H; ${base}USING *,15; B BEGIN; DC AL2(${body}-${name}${less})`;
  const source =
    `T: CSECT; ENTRY TWO; ${head("ONE", "FIRST")}; ${head("TWO", "SECOND")}; ` +
    "BEGIN: AH 15,4(,15); BR 15; FIRST: LA 15,3; BR 14; SECOND: LA 15,40; BR 14; END";

  test("keep their code", () => {
    const { program, layout, structured, findings } = structuredOf(moduleOf(source));
    expect([structured, findings]).toEqual([true, []]);
    const caller = assembledProgram("main.asm", moduleOf(routine("CALL T; LR 2,15; CALL TWO; AR 2,15")));
    expect(run([caller, liftedProgram("t.wsl", program, layout)]).ending).toEqual({ kind: "return", code: 43 });
  });
});

test("a module that begins with a vector of addresses keeps its code, and can be called through the vector", () => {
  const source =
    "T: CSECT; DC A(ONE,TWO); USING *,15; ONE: BAL 1,SUB; LA 15,1(,15); BR 14; " +
    "SUB: LA 15,2; BR 1; USING *,15; TWO: L 15,N; BR 14; N: DC F'40'; END";
  const { findings } = translated(source);
  expect(findings.filter(({ code }) => code === "undeclared-entry").map(({ line }) => line)).toEqual([4, 10]);
  const { program, layout, structured } = structuredOf(moduleOf(source));
  expect(structured).toBe(true);
  const calls = "L 3,=V(T); L 15,0(,3); BALR 14,15; LR 2,15; L 15,4(,3); BALR 14,15; AR 2,15";
  const caller = assembledProgram("main.asm", moduleOf(routine(calls)));
  for (const callee of [assembledProgram("t.asm", moduleOf(source)), liftedProgram("t.wsl", program, layout)])
    expect(run([caller, callee]).ending).toEqual({ kind: "return", code: 43 });
});

test("a result that lacks most of its module does not count as structured", () => {
  const body = Array.from({ length: 20 }, () => "AH 2,0(,1)").join("; ");
  const { structured, findings } = structuredOf(moduleOf(routine(`L 3,0(,1); BALR 9,3; ${body}`)));
  expect(structured).toBe(false);
  expect(findings).toEqual([
    { code: "mostly-left-out", line: 8, message: expect.stringContaining("22 of the 27 lines") },
    { code: "code-left-out", line: 8, message: expect.stringContaining("to line 29") },
  ]);
});

test("other labels and other registers make no difference", () => {
  const text = readFileSync(new URL("../../examples/rainfall/RAINFALL.asm", import.meta.url), "utf8");
  const labels = text.match(/^[A-Z]\w*/gm);
  const disguise = (label) => `Z${labels.indexOf(label).toString(36).toUpperCase()}`.padEnd(label.length, "Q");
  const lineBefore = (at) => text.slice(text.lastIndexOf("\n", at) + 1, at).replaceAll("L'", "");
  const disguised = text
    .replace(/(?<![\w'=])[A-Z]\w{2,}(?![\w=])|(?<=L'|EODAD=)\w+/g, (word, at) => {
      const isOperation = /\n\w* +$/.test(text.slice(0, at)) || /^[^']*('[^']*'[^']*)*'[^']*$/.test(lineBefore(at));
      return labels.includes(word) && !isOperation ? disguise(word) : word;
    })
    .replace(/\bR([3-9])\b/g, (_, digit) => `R${12 - digit}`);
  const [before, after] = [text, disguised].map((one) => assemble({ file: "test.asm", text: one })[0]);
  expect(after.diagnostics).toEqual([]);
  expect(labels.filter((label) => after.symbols.has(label))).toEqual([]);
  expect(metrics(structuredOf(after).program)).toEqual(metrics(structuredOf(before).program));
});

test("every step keeps the behaviour of random programs", { timeout: 300_000 }, () => {
  const applied = new Set();
  for (let seed = 100; seed < 108; seed++) {
    const { program, input } = randomProgram(seed);
    const stages = [];
    const lift = (module) => {
      const { program: raw, layout } = translate(module);
      restructure(raw, layout, ({ name }, result) => stages.push([name, liftedProgram(name, result, layout)]));
      return stages[0][1];
    };
    compare(program, input, lift);
    for (const [name, lifted] of stages) {
      expect(
        compare(program, input, () => lifted),
        `seed ${seed}, ${name}`,
      ).toMatchObject({ kind: "same" });
      applied.add(name);
    }
  }
  const uncommented = liftingTransformations.filter(({ name }) => name !== "Place_Comments");
  expect(uncommented.map(({ name }) => name).filter((name) => !applied.has(name))).toEqual([]);
});

test("comments stay with their code", () => {
  const text = reading("* COUNT THEM; AP N,=P'1'  ONE MORE; LA 2,3  ALL WELL; LA 5,1  NOT NEEDED", "N: DC P'0'", 3);
  expect(text).toMatch(/"COUNT THEM"; C:"ONE MORE"; n := .*"ALL WELL"; return_code := 3/);
  expect(text).not.toContain("NOT NEEDED");
});

describe.each(liftingTransformations.map((one) => [one.name, one]))("%s refuses", (name, { apply }) => {
  test("plain WSL", () => {
    expect(apply(parse("x := 1"), { position: [], data: "" }).kind).toBe("refused");
  });

  // Once storage goes by its names, these would no longer see what overlaps what.
  test.skipIf(name === "Tidy_Structure")("a program whose fields are named", () => {
    const { layout } = translated(routine("MVC X,Y", "X: DS CL2; Y: DC C'AB'"));
    const program = parse("r2 := !XF uint(a[r1, 1]); x := y; r3 := 0; return_code := r2");
    expect(apply(program, { position: [], data: "", layout }).kind).toBe("refused");
  });
});
