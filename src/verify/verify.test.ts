import { expect, test } from "vitest";
import { assemble } from "../hlasm/assemble.ts";
import { liftModule } from "../pipeline.ts";
import { codePage } from "../wsl/code-page.ts";
import { hexOf } from "../wsl/hex.ts";
import { parse } from "../wsl/parser.ts";
import { print } from "../wsl/printer.ts";
import { asProgram, Checker, runnerOf } from "./check.ts";
import { newConstants } from "./edits.ts";
import { Shape } from "./generate/shapes.ts";
import { bytesOf, numberIn } from "./generate/values.ts";
import { PARM } from "./input.ts";
import { stepAtFault } from "./steps.ts";
import { prepareTrial } from "./trial.ts";

const { encode, decode } = codePage();

/** Statements are parted by ";", and one with a label begins with ":". */
function subject(name, code, data = "") {
  const body = `STM 14,12,12(13);LR 12,15;USING ${name},12;ST 13,SAVE+4;LA 13,SAVE;${code};
    :DONE L 13,SAVE+4;RETURN (14,12),RC=(15);:SAVE DS 18F;${data};LTORG;END`;
  const lines = body.split(";").map((line) => ` ${line.trim()}`.replace(/^ :/, ""));
  const [module] = assemble({ file: name, text: `${name} CSECT\n${lines.join("\n")}\n` });
  expect(module.diagnostics).toEqual([]);
  return { ...liftModule(module, name, "structured"), file: name };
}

/** Runs `code` on each record, and returns what it leaves in R9. */
const reading = (code, data = "") =>
  subject(
    "READS",
    `SR 9,9;OPEN (IN,(INPUT));:NEXT GET IN,REC;${code};B NEXT;:EOF LR 15,9`,
    `:REC DS CL20;${data};:IN DCB DDNAME=IN,DSORG=PS,MACRF=GM,LRECL=20,EODAD=EOF`,
  );

const trialOf = (entry, options = {}) => prepareTrial(entry, options.others ?? [], { runs: 300, ...options });
const coverageOf = (trial) => trial.search.coverage.of(trial.linkage.subjects[0]);

function verdictOn(trial, from = "", to = "") {
  const [entry] = trial.linkage.subjects;
  const text = print(entry.structured);
  expect(text).toContain(from);
  const program = asProgram(entry, parse(text.replace(from, to)));
  return new Checker(trial).check(runnerOf(trial, (it) => (it === entry ? program : undefined)));
}

test.each([
  ["packed", -123n, 3, "00123d"],
  ["zoned", -45n, 3, "f0f4d5"],
  ["zoned", 45n, 2, "f4f5"],
  ["binary", -2n, 2, "fffe"],
  ["numeral", -7n, 4, "404060f7"],
])("%s %d", (usage, value, length, hex) => {
  expect(hexOf(bytesOf(value, usage, length)).toLowerCase()).toBe(hex);
  expect(numberIn(bytesOf(value, usage, length), usage)).toBe(value);
});

test.each([
  ["text", "CLC REC+3(9),=C'XANADU-42'"],
  ["a copy of text", "MVC W(6),REC+9;CLC W(6),=C'ZYZZYX'"],
  ["a zoned number, after arithmetic", "PACK W,REC+2(7);AP W,=P'1234';CP W,=P'7654321'"],
  ["a packed number", "CP REC+5(6),=P'-98765432101'"],
  ["a word", "L 2,REC+4;SH 2,=H'77';C 2,=F'123456789'"],
  ["a numeral", "XDECI 2,REC;XDECI 3,0(1);C 3,=F'4242'"],
])("the search finds the one value of %s that a program looks for", (_, test) => {
  const trial = trialOf(reading(`${test};BNE NEXT;LA 9,4`, ":W DS PL8"));
  expect(coverageOf(trial)).toMatchObject({ outcomes: 2, missed: [], unreached: [] });
  expect(verdictOn(trial)).toMatchObject({ same: trial.runs.length, different: undefined });
});

test("it tries invalid decimals and empty files, and a seed fixes the inputs", () => {
  const program = reading("AP W,REC(4)", ":W DC PL8'0'");
  const [first, again, other] = [1, 1, 2].map((seed) => trialOf(program, { seed, runs: 100 }).runs);
  expect(new Set(first.map(({ expected }) => expected.ending.code))).toEqual(new Set([0, "S0C7"]));
  expect(first[0].input.size).toBe(0);
  expect(again).toEqual(first);
  expect(other).not.toEqual(first);
});

test("code that cannot run is reported, and a run that never ends is left out", () => {
  const trial = trialOf(reading("CLI REC,C'L';:SPIN BE SPIN;CR 9,9;BE NEXT;LA 9,8"), { maxSteps: 2000 });
  expect(coverageOf(trial)).toMatchObject({
    unreached: [14, 15],
    missed: [
      { line: 11, outcome: "taken" },
      { line: 13, outcome: "not taken" },
    ],
  });
  expect([...trial.search.unfinished.keys()]).toEqual([expect.stringContaining("limit on steps")]);
});

test("a difference is shrunk to the bytes that show it, and a level that loops differs", () => {
  const trial = trialOf(reading("CLC REC+4(2),=C'NY';BNE NEXT;LA 9,4"));
  const { different } = verdictOn(trial, ":= 4", ":= 5");
  expect(different.difference).toEqual({ where: "the ending", expected: "return code 4", actual: "return code 5" });
  expect(different.input.get("IN").map(decode)).toEqual(["    NY".padEnd(20)]);
  expect(verdictOn(trial, "EXIT(1)", "SKIP").different.difference.actual).toContain("limit of steps");
});

test("the step at fault is named", () => {
  const sound = reading("LA 9,4");
  const trial = trialOf({ ...sound, raw: parse(print(sound.raw).replace("r9 := 4", "r9 := 5")) }, { runs: 20 });
  expect(stepAtFault(trial, new Map([["IN", [encode("".padEnd(20))]]]))).toContain("translation");
  expect(stepAtFault(trial, new Map())).toBeUndefined();
});

test("a constant that only an edit knows is tried", () => {
  const program = reading("CLC REC(5),=C'FIRST';BNE NEXT;LA 9,4");
  const edit = ['= "FIRST"', '= "FIRST" OR rec[1..5] = "QUEUE"'];
  const constants = newConstants('x = "FIRST"', 'C:"12"; x = "FIRST" OR x = "QUEUE" /* 7 */ 0x10', "037");
  expect(constants).toEqual([encode("QUEUE"), 16n]);
  expect(verdictOn(trialOf(program), ...edit).different).toBeUndefined();
  expect(verdictOn(trialOf(program, { constantsOf: () => constants }), ...edit).different).toBeDefined();
});

test("a field of no length is passed over", () => {
  const shape = new Shape({ variable: false, length: 8, codePage: "037" });
  shape.declare(
    [0, 4].map((length) => ({ offset: 2, length, type: "text" })),
    0,
  );
  expect(shape.fields).toMatchObject([{ offset: 2, length: 4 }]);
});

test("a PARM is generated for a program that reads one", () => {
  const trial = trialOf(subject("STEP", "L 2,0(,1);SR 15,15;CLI 1(2),3;BNE DONE;CLC 2(3,2),=C'YES';BNE DONE;WTO 'OK'"));
  expect(trial.linkage.driver).toBeUndefined();
  expect(
    trial.runs
      .find(({ expected }) => expected.console.length > 0)
      .input.get(PARM)
      .map(decode),
  ).toEqual(["YES"]);
});

test("a subprogram gets areas for its pointers, at any depth, and they are compared afterwards", () => {
  const trial = trialOf(subject("SUB", "LM 2,3,0(1);L 4,8(,3);SR 15,15;CP 0(3,2),=P'500';BL DONE;MVC 2(3,4),=C'BIG'"));
  expect(coverageOf(trial).missed).toEqual([]);
  expect(verdictOn(trial).different).toBeUndefined();
  expect(verdictOn(trial, '"BIG"', '"BAG"').different.difference.where).toBe(
    "after call 1: byte 4 of the area addressed by byte 9 of parameter 2",
  );
});

test("a module that does not give back its caller's registers is still compared", () => {
  const trial = trialOf(subject("RUDE", "L 13,SAVE+4;SR 12,12;SR 13,13;LA 15,4;BR 14"), { runs: 30 });
  expect(trial.linkage.driver).toBeDefined();
  expect(verdictOn(trial)).toMatchObject({ same: trial.runs.length, different: undefined });
});

const CALLER = [
  "MVC KEY,=C'ABC';CALL LOOKUP,(KEY,PRICE),VL;LTR 15,15;BNZ DONE;CP PRICE,=P'77';BNE DONE;LINK EP=ALARM",
  ":KEY DC CL3' ';:PRICE DS PL3",
];

test("calls to absent modules are compared as calls, and are answered", () => {
  const trial = trialOf(subject("CALLER", ...CALLER));
  expect(trial.linkage.absent.toSorted()).toEqual(["ALARM", "LOOKUP"]);
  expect(coverageOf(trial).missed).toEqual([]);
  expect(verdictOn(trial).different).toBeUndefined();
  expect(verdictOn(trial, '"ABC"', '"ABD"').different.difference.where).toBe(
    "call 1 to an absent module, byte 3 of its arguments",
  );
});

test("a module that is given is called in earnest, even by LINK", () => {
  const trial = trialOf(subject("CALLER", ...CALLER), {
    others: [subject("ALARM", "LA 15,9"), subject("UNUSED", "SR 15,15")],
  });
  expect(trial.linkage.subjects.map(({ name }) => name)).toEqual(["CALLER", "ALARM"]);
  expect(trial.runs.some(({ expected }) => expected.ending.code === 9)).toBe(true);
});

const OFFSET = "CLI REC,C'X';BNE NEXT;SR 2,2;IC 2,REC+1;N 2,=F'3'";

test.each([
  ["code-is-constant", `${OFFSET};L 3,AT;AR 3,2;MVC 0(1,3),=X'00';B NEXT;:GAP DS H;LA 9,4`, ":AT DC A(GAP)"],
  ["operands-apart", `${OFFSET};L 3,AT;L 4,AT+4;AR 4,2;MVC 0(8,4),0(3)`, ":AT DC A(REC,REC)"],
  ["addressing-mode", "SAM31;SAM24", ":W DS C"],
  ["linkage-words", `${OFFSET};L 3,AT;AR 3,2;MVC W,0(3)`, ":AT DC A(SAVE);:W DS CL8"],
])("a run that breaks %s is seen to", (code, text, data) => {
  const trial = trialOf(reading(text, data), { runs: 150 });
  expect([...trial.search.broken.keys()].map((it) => it.code)).toContain(code);
  expect(verdictOn(trial).different).toBeUndefined();
});

test("a broken assumption excuses no other input, and never the user's own", () => {
  const program = reading(`${OFFSET};L 3,AT;L 4,AT+4;AR 4,2;MVC 0(8,4),0(3);IC 9,REC+5`, ":AT DC A(REC,REC)");
  const trial = trialOf(program, { runs: 150 });
  expect(verdictOn(trial)).toMatchObject({ different: undefined, breaches: [{ breach: { line: 18 } }] });
  expect(verdictOn(trial, "EXIT(1)", "ABORT").different).toBeDefined();
  const given = new Map([["IN", [encode("X1".padEnd(20))]]]);
  const runs = [{ input: given, expected: trial.original(given, 1000) }];
  expect(verdictOn({ ...trial, given, runs }).different.kind).toBe("excused");
});

test("a specification may refuse an input, and nothing else may", () => {
  const trial = trialOf(reading("LA 9,4"), { runs: 60 });
  const refusal = { ending: { kind: "failure", message: "a precondition does not hold", outOfSteps: false } };
  const level = {
    patience: 0,
    run: (jobs) => jobs.map(({ input }) => ({ ...trial.original(input, 1e5), ...(input.size === 0 && refusal) })),
  };
  expect(new Checker(trial).check(level, { mayRefuse: true })).toMatchObject({
    refused: 1,
    same: trial.runs.length - 1,
    different: undefined,
  });
  expect(new Checker(trial).check(level).different).toBeDefined();
});
