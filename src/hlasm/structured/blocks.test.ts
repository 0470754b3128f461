import { expect, test } from "vitest";
import { Emulator } from "../../machine/emulator.ts";
import { codePage } from "../../wsl/code-page.ts";
import { assemble } from "../assemble.ts";

const ORIGIN = 0x8000;

function build(lines, options) {
  return assemble({ file: "t", text: ["T CSECT", " USING T,12", ...lines, " BR 14", " END"].join("\n") }, options)[0];
}

/** Runs the lines with R1, R2... set to the inputs, and gives R0. */
function run(lines, ...inputs) {
  const module = build([" COPY ASMMSP", ...lines]);
  expect(module.diagnostics).toEqual([]);
  const bytes = new Uint8Array(1 << 16);
  bytes.set(module.image, ORIGIN);
  const registers = Object.assign(new Array(16).fill(0), [0, ...inputs], { 12: ORIGIN, 14: 0x4000 });
  const emulator = new Emulator({ bytes, encode: codePage().encode, budget: { steps: 10_000 } });
  const stays = { start: ORIGIN, end: ORIGIN + module.image.length };
  return emulator.run({ address: ORIGIN, amode: 31, registers, stays, leave: () => undefined })[0];
}

test.each([
  ["A,AND,B,OR,C", (a, b, c) => a && (b || c)],
  ["A,OR,B,AND,C", (a, b, c) => a || (b && c)],
  ["A,AND,B,ORIF,C", (a, b, c) => (a && b) || c],
  ["A,OR,B,ANDIF,C", (a, b, c) => (a || b) && c],
  ["(A,AND,B),OR,C,THEN", (a, b, c) => (a && b) || c],
])("IF %s", (shape, truth) => {
  const tests = { A: "(LTR,1,1,NZ)", B: "CHI,2,EQ,1", C: "(CIJ,3,GT,0)" };
  const condition = shape.replace(/\b[ABC]\b/g, (letter) => tests[letter]);
  for (let bits = 0; bits < 8; bits++) {
    const inputs = [bits & 1, (bits >> 1) & 1, bits >> 2];
    expect(run([` IF ${condition}`, " LA 0,1", " ELSE", " LA 0,2", " ENDIF"], ...inputs)).toBe(
      truth(...inputs) ? 1 : 2,
    );
  }
});

test("ELSEIF, bare conditions and CC=", () => {
  const lines = [" LTR 1,1", " IF (M)", " LA 0,5", " ELSEIF CC=2", " LA 0,6", " ELSE", " LA 0,7", " ENDIF"];
  expect([-3, 3, 0].map((input) => run(lines, input))).toEqual([5, 6, 7]);
});

test.each([
  [[" DO FROM=(2,4)", " AR 0,2", " ENDDO"], 4 + 3 + 2 + 1],
  [[" DO FROM=(2,1),TO=(5,7),BY=(4,3)", " AR 0,2", " ENDDO"], 1 + 4 + 7],
  [[" DO FROM=(2,6),TO=(5,0),BY=(4,-2)", " AR 0,2", " ENDDO"], 6 + 4 + 2],
  [[" DO WHILE=(CHI,0,LT,0)", " AHI 0,1", " ENDDO"], 0],
  [[" DO UNTIL=(CHI,0,GE,0)", " AHI 0,1", " ENDDO"], 1],
  [[" DO FROM=(2,9),UNTIL=(CHI,0,EQ,3)", " AHI 0,1", " ENDDO"], 3],
  [[" DO INF", " AHI 0,2", " DOEXIT (CHI,0,GT,5)", " ENDDO"], 6],
  [[" DO FROM=(2,3)", " IF CHI,2,EQ,2", " ITERATE", " ENDIF", " AR 0,2", " ENDDO"], 3 + 1],
  [[" DO ,", " AHI 0,1", " IF CHI,0,LT,3", " ITERATE", " ENDIF", " ENDDO"], 3],
  [["OUT DO INF", " DO INF", " AHI 0,1", " ASMLEAVE OUT", " ENDDO", " AHI 0,9", " ENDDO"], 1],
  [["LEAVE OPSYN ASM_LEAVE", " do label=x", " leave x", " AHI 0,1", " enddo"], 0],
])("%j", (lines, result) => expect(run(lines)).toBe(result));

test("SELECT and CASENTRY", () => {
  const clauses = (when) => [` ${when} 1,3`, " LA 0,10", ` ${when} (2)`, " LA 0,20"];
  const results = (lines) => [1, 2, 3, 4].map((input) => run(lines, input));
  expect(results([" SELECT CHI,1,EQ", ...clauses("WHEN"), " OTHRWISE", " LA 0,9", " ENDSEL"])).toEqual([10, 20, 10, 9]);
  expect(results([" CASENTRY 1", ...clauses("CASE"), " ENDCASE"])).toEqual([10, 20, 10, 0]);
  const falling = [
    " SELECT",
    " WHEN (CHI,1,LT,2)",
    " LA 0,1",
    " NEXTWHEN",
    " WHEN (CHI,1,EQ,3)",
    " AHI 0,4",
    " ENDSEL",
  ];
  expect(results(falling)).toEqual([5, 0, 4, 0]);
});

test("a search loop", () => {
  const lines = [
    " STRTSRCH FROM=(2,3)",
    " EXITIF (CR,1,EQ,2)",
    " LA 0,1",
    " ORELSE",
    " ENDLOOP",
    " LA 0,2",
    " ENDSRCH",
  ];
  expect([2, 7].map((input) => run(lines, input))).toEqual([1, 2]);
});

test.each([
  [[" ENDIF"], "unmatched-block"],
  [[" IF (Z)"], "unmatched-block"],
  [[" IF (Z)", " ELSE", " ELSE", " ENDIF"], "unmatched-block"],
  [[" IF (LTR,1,1,MAYBE)", " ENDIF"], "bad-condition"],
])("%j is reported", (lines, code) => expect(build(lines).diagnostics.map((one) => one.code)).toContain(code));

test("a shop's own IF is used unless the source copies ASMMSP", () => {
  const library = {
    find: (name) => (name === "IF" ? { file: name, text: " MACRO\n IF\n DC X'AB'\n MEND" } : undefined),
  };
  expect(build([" IF (Z)"], { library }).image[0]).toBe(0xab);
  expect(build([" COPY ASMMSP", " IF (Z)", " ENDIF"], { library }).image[0]).toBe(0xa7);
});
