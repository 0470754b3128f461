import { describe, expect, test } from "vitest";
import { assemble } from "../hlasm/assemble.ts";
import { prover } from "../host/prover.ts";
import { recordDataSet } from "../machine/system/data-sets/data-set.ts";
import { run } from "../machine/system/run.ts";
import { assembledProgram } from "../programs.ts";
import { restructure } from "../restructure/restructure.ts";
import { translate } from "../translate/translate.ts";
import { sourceOf } from "../verify/random/piece.ts";
import { randomProgram } from "../verify/random/program.ts";
import { codePage } from "../wsl/code-page.ts";
import { parse } from "../wsl/parser.ts";
import { print } from "../wsl/printer.ts";
import { abstractProgram } from "./abstract.ts";
import { parseSpecification, specificationFiles } from "./run/files.ts";
import { specProgram } from "./run/program.ts";
import { Disagreement, tryOut } from "./trial/trial.ts";

const { encode } = codePage();
const SLOW = { timeout: 120_000 };

/** Statements are separated by semicolons, and a label ends in a colon. */
const cards = (statements) =>
  statements
    .split(";")
    .map((one) => one.trim())
    .filter(Boolean)
    .map((line) => line.replace(/^(?:(\w+): )?/, (_, label = "") => label.padEnd(9)));

/** Records have a key, a kind and a quantity. */
function batch(loop, { end = "", data = "" } = {}) {
  const statements = `JOB: CSECT; YREGS; STM R14,R12,12(R13); LR R12,R15; USING JOB,R12; ST R13,SAVE+4; LA R13,SAVE;
    OPEN (IN,(INPUT),OUT,(OUTPUT)); NEXT: GET IN,REC; ${loop}; B NEXT; DONE: DS 0H; ${end};
    QUIT: CLOSE (IN,,OUT); L R13,SAVE+4; RETURN (14,12),RC=0; LTORG; SAVE: DS 18F;
    REC: DS 0CL6; KEY: DS CL2; KIND: DS C; QTY: DS CL3; LINE: DC CL20' '; WORK: DS PL4; ${data};
    IN: DCB DDNAME=IN,DSORG=PS,MACRF=GM,LRECL=6,EODAD=DONE; OUT: DCB DDNAME=OUT,DSORG=PS,MACRF=PM,LRECL=20; END`;
  const lines = cards(statements);
  const [module] = assemble({ file: "JOB.asm", text: lines.join("\n") }, {});
  const { program, layout } = translate(module);
  const structured = restructure(program, layout).program;
  const lineOf = (start) => lines.findIndex((line) => line.includes(start)) + 1;
  return {
    module,
    layout,
    structured,
    lineOf,
    specify: (settings = { prover }) => abstractProgram(structured, layout, settings),
  };
}

function outcome(program, records) {
  const dataSets = new Map([["IN", recordDataSet(records.map((record) => encode(record)))]]);
  const { ending, records: written } = run([program], { dataSets, keepOutput: true });
  return { ending, lines: written.get("OUT") };
}

const RECORDS = ["AAR120", "AAI035", "BBI012", "CCR500", "CCR044", "CCI300", "AAR077"];

/** The specification, read back from its files, must do on every prefix what the emulator does. */
function checked(job, settings = undefined) {
  const specification = job.specify(settings);
  expect(specification.obstacle).toBeUndefined();
  const files = specificationFiles("JOB", specification);
  const program = specProgram(
    "JOB",
    parseSpecification("JOB.spec.wsl", (file) => files[file]),
    job.layout,
  );
  for (let count = 0; count <= RECORDS.length; count++)
    expect(outcome(program, RECORDS.slice(0, count))).toEqual(
      outcome(assembledProgram("JOB", job.module), RECORDS.slice(0, count)),
    );
  return { ...specification, files, runnable: program, text: print(specification.program) };
}

const show = (field) => `UNPK LINE+4(7),${field}; OI LINE+10,X'F0'; PUT OUT,LINE`;

describe("a control break with a sentinel key and a floating sign", () => {
  const job = batch(
    `CLC KEY,LAST; BE ADD; CLI BEGUN,1; BNE NEW; BAL R9,TOTAL; NEW: MVI BEGUN,1; MVC LAST,KEY; ZAP NET,=P'0';
     ADD: PACK WORK,QTY; MVI ANY,1; CLI KIND,C'R'; BE PLUS; SP NET,WORK; B NEXT; PLUS: AP NET,WORK`,
    {
      end: `CLI ANY,1; BNE QUIT; BAL R9,TOTAL; B QUIT; TOTAL: MVC LINE(2),LAST; MVC LINE+4(8),=X'4020202020202120';
        EDMK LINE+4(8),NET; BCTR R1,0; MVI 0(R1),C'$'; PUT OUT,LINE; BR R9`,
      data: "LAST: DC C'??'; NET: DC PL4'0'; BEGUN: DC X'00'; ANY: DC X'00'",
    },
  );

  test("is a map over a split, with its four preconditions and inputs that break them", SLOW, () => {
    const { kind, evidence, text, preconditions, runnable } = checked(job);
    expect([kind, evidence]).toEqual(["closed", "proved"]);
    expect(text).toMatch(/out := MAP\("\w+", split\(in, "same_key"\)\)/);
    expect(text).toContain('IF x.kind = "R" THEN x.qty ELSE -x.qty FI');
    const byCode = Object.fromEntries(preconditions.map((one) => [one.code, one]));
    expect(Object.keys(byCode).sort()).toEqual(["fits", "key-differs", "undefined-address", "valid-number"]);
    expect(byCode["undefined-address"]).toMatchObject({
      line: job.lineOf("MVI 0(R1)"),
      message: expect.stringContaining("between -9 and 9"),
    });
    expect(byCode["key-differs"].example.IN[0].slice(0, 2)).toBe(encode("??"));
    expect(byCode.fits.message).toBe("net fits in 7 digits");

    const overflowing = Array.from({ length: 10_011 }, () => "AAR999");
    for (const [records, words] of [
      [["??R100", "AAR100"], "initial value"],
      [["AAR1 #"], "valid zoned"],
      [["AAR100", "AAI095", "BBR100"], "EDMK"],
      [overflowing, "7 digits"],
    ])
      expect(outcome(runnable, records)).toEqual({
        ending: expect.objectContaining({ message: expect.stringMatching(`^precondition.*${words}`) }),
        lines: undefined,
      });
    expect(outcome(runnable, overflowing.slice(1)).ending.kind).toBe("return");
  });

  test("is only tested where there is no prover, and takes new names", SLOW, () => {
    const { evidence, text } = checked(job, {
      renames: new Map([
        ["qty", "quantity"],
        ["same_key", "same_item"],
        ["in", "out"],
      ]),
    });
    expect(evidence).toBe("tested");
    expect(text).toMatch(/same_item\?\(x, y\)[\s\S]*/);
    expect(text).toContain("x.quantity");
  });

  test("keeps no closed form that the prover does not confirm", SLOW, () => {
    expect(job.specify({ prover: { run: () => "unknown\n" } })).toMatchObject({
      kind: "none",
      obstacle: { message: expect.stringContaining("Z3") },
    });
  });

  test("is dropped if it differs from the program on a sample", SLOW, () => {
    const specification = job.specify({});
    const program = parse(print(specification.program).replace("ELSE -x.qty", "ELSE 1 - x.qty"));
    expect(() => tryOut(job.structured, job.layout, specification, [])).not.toThrow();
    expect(() => tryOut(job.structured, job.layout, { ...specification, program }, [])).toThrow(Disagreement);
  });

  test("names the file and the fault if its record formats are damaged", SLOW, () => {
    const files = specificationFiles("JOB", job.specify({}));
    const reading = (change) => () =>
      parseSpecification("JOB.spec.wsl", (file) => (file.endsWith(".json") ? change(files[file]) : files[file]));
    expect(reading((text) => text.replace('"name": "in"', '"name": "input"'))).toThrow("JOB.spec.wsl: in is no input");
    expect(reading((text) => text.slice(9))).toThrow(/^JOB.records.json: /);
    expect(reading((text) => text.replace('"offset": 3', '"offset": 5'))).toThrow(/beyond the end of the record/);
  });
});

test.each([
  [
    "the latest of a kind",
    "CLI KIND,C'I'; BNE KEEP; MVC HELD,KEY; KEEP: MVC LINE(2),HELD; PUT OUT,LINE",
    "",
    /LAST\(filter\(/,
  ],
  ["a page counter", `CP N,=P'3'; BL ROOM; ZAP N,=P'0'; AP T,=P'1'; ${show("T")}; ROOM: AP N,=P'1'`, "", /MOD 3/],
  ["a maximum from zero", "PACK WORK,QTY; CP WORK,T; BNH NEXT; ZAP T,WORK; MVC LINE(2),KEY", show("T"), /maximum\(/],
  [
    "a subscript kept from the last record",
    "L R2,AT; IC R3,DAYS(R2); STC R3,LINE; PUT OUT,LINE; IC R2,QTY; N R2,=F'3'; ST R2,AT",
    "",
    /SUBSTR/,
  ],
  ["a stop at a record", "CLI KEY,C'C'; BE DONE; AP T,=P'1'", show("T"), /LENGTH\(before\(/],
  [
    "groups of some records",
    "CLI KIND,C'I'; BE NEXT; CLC KEY,HELD; BE NEXT; MVC HELD,KEY; AP T,=P'1'",
    show("T"),
    /split\(.*filter/s,
  ],
])("%s has a closed form", SLOW, (_, loop, end, form) => {
  const { kind, evidence, text } = checked(
    batch(loop, { end, data: "T: DC PL4'0'; N: DC PL2'0'; HELD: DC C'--'; AT: DC F'2'; DAYS: DC C'MTWF'" }),
  );
  expect([kind, evidence]).toEqual(["closed", "proved"]);
  expect(text).toMatch(form);
});

test("only the part with no closed form is a fold", SLOW, () => {
  const loop = "PACK WORK,QTY; AP SUM,WORK; AP T,T; AP T,WORK";
  const { kind, text } = checked(
    batch(loop, { end: `${show("T")}; ${show("SUM")}`, data: "T: DC PL4'0'; SUM: DC PL4'0'" }),
  );
  expect(kind).toBe("fold");
  expect(text).toContain('sum(MAP("qty", in))');
  expect(text).toMatch(/<x\.qty \+ 2 \* old_t>|<2 \* old_t \+ x\.qty>/);
});

test("what stands in the way is named, with its line", SLOW, () => {
  const job = batch("TIME DEC; ST R1,LINE; PUT OUT,LINE");
  expect(job.specify()).toEqual({
    kind: "none",
    obstacle: { code: "no-specification", line: job.lineOf("TIME"), message: "it reads the clock" },
  });
});

describe("a subprogram", () => {
  const assembled = (text) => assemble({ file: "P.asm", text: cards(text).join("\n") }, {})[0];
  const caller = assembled(`MAIN: CSECT; STM 14,12,12(13); LR 12,15; USING MAIN,12; ST 13,SAVE+4; LA 13,SAVE;
    CALL FEE,(SMALL,OUT1),VL; CALL FEE,(LARGE,OUT2),VL; LR 2,15; WTO MF=(E,LINE); LR 15,2; L 13,SAVE+4; RETURN (14,12),RC=(15);
    SAVE: DS 18F; SMALL: DC PL3'250'; LARGE: DC PL3'9000'; LINE: DC H'14',H'0'; OUT1: DS CL5; OUT2: DS CL5; END`);

  function fee(start) {
    const module =
      assembled(`FEE: CSECT; STM 14,12,12(13); LR 12,15; USING FEE,12; LM 2,3,0(1); ${start} DUE,0(3,2); SRP DUE,64-1,5; SR 15,15;
      CP DUE,=P'500'; BNH SHOW; ZAP DUE,=P'500'; LA 15,4; SHOW: UNPK 0(5,3),DUE; OI 4(3),X'F0'; RETURN (14,12),RC=(15); DUE: DC PL4'0'; END`);
    const { program, layout } = translate(module);
    const specification = abstractProgram(restructure(program, layout).program, layout, { prover });
    const called = (callee) => run([assembledProgram("MAIN", caller), callee]);
    return {
      specification,
      layout,
      original: called(assembledProgram("FEE", module)),
      specified: called(specProgram("FEE", specification, layout)),
    };
  }

  test("is a function of its parameters", SLOW, () => {
    const { specification, original, specified } = fee("ZAP");
    expect(print(specification.program)).toMatch(/new_parameter_2\w* :=[\s\S]*rounded\(parameter_1\.\w+, 1\)/);
    expect(original).toMatchObject({ console: ["0002500500"], ending: { code: 4 } });
    expect([specified.console, specified.ending]).toEqual([original.console, original.ending]);
  });

  test("is not run without its parameters", SLOW, () => {
    const { specification, layout } = fee("ZAP");
    expect(run([specProgram("FEE", specification, layout)]).ending.message).toMatch(
      /^precondition.*parameter 2 is given/,
    );
  });

  test("that keeps a total is specified for its first call alone", SLOW, () => {
    const { specification, specified } = fee("AP");
    expect(specification.preconditions.map(({ code }) => code)).toContain("first-call");
    expect(specified.ending.message).toMatch(/^precondition.*only once/);
  });
});

test("on random programs, no specification that is found differs from its program", SLOW, () => {
  const outcomes = Array.from({ length: 16 }, (_, seed) => {
    const { program, layout } = translate(
      assemble({ file: "R.asm", text: sourceOf(randomProgram(seed).program) }, {})[0],
    );
    const { kind, obstacle } = abstractProgram(restructure(program, layout).program, layout);
    return obstacle?.code ?? kind;
  });
  expect(outcomes).not.toContain("specification-dropped");
  expect(outcomes.filter((kind) => kind === "closed").length).toBeGreaterThan(5);
});
