import { describe, expect, test } from "vitest";
import { liftModule } from "../../pipeline.ts";
import { moduleOf, routine } from "../../translate/testing.ts";

const FILES = "IN: DCB DDNAME=IN,DSORG=PS,MACRF=GM,LRECL=8,EODAD=EXIT; REC: DS CL8; LINE: DC CL8' '";

/** The findings of one kind, each as the statement at its line. */
function found(kind: string, code: string, data = ""): string[] {
  const source = routine(code, data ? `${FILES}; ${data}` : FILES);
  const { findings, complete } = liftModule(moduleOf(source), "test", "structured");
  expect(complete).toBe(true);
  expect(findings.map(({ code }) => code)).not.toContain("stage-failed");
  return findings.filter(({ code }) => code === kind).map(({ line }) => source.split("; ")[line - 1] as string);
}

describe("undefined-register", () => {
  const check = (code: string, data = "") => found("undefined-register", code, data);
  const edit = "MVC LINE(4),=X'40202120'; EDMK LINE(4),REC; BCTR 1,0; MVI 0(1),C'$'";

  test("a store at an edit's mark, unless the register was loaded first", () => {
    expect(check(`GET IN,REC; ${edit}`)).toEqual(["MVI 0(1),C'$'"]);
    expect(check(`GET IN,REC; LA 1,LINE+3; ${edit}`)).toEqual([]);
  });

  test("a pointer that is kept across a service, on any path", () => {
    const loop = (register: number) => `LA ${register},LINE; AGAIN: MVC 0(1,${register}),REC; GET IN,REC; B AGAIN`;
    expect(check(loop(1))).toEqual(["AGAIN: MVC 0(1,1),REC"]);
    expect(check(loop(5))).toEqual([]);
    expect(check("LA 1,LINE; GET IN,REC; LR 5,1; IC 2,4(5)")).toEqual(["IC 2,4(5)"]);
  });

  test("once for one fault", () => {
    expect(check("GET IN,REC; MVI 0(1),0; MVI 8(1),0; IC 2,4(1)")).toEqual(["MVI 0(1),0"]);
  });

  test("not after the GETMAIN of older systems, whose SVC also frees", () => {
    expect(check("LA 0,72; BAL 1,*+4; SVC 10; MVI 0(1),0")).toEqual([]);
    expect(check("L 15,0(,1); LA 0,72; SVC 120; MVI 0(1),0")).toEqual([]);
  });

  test("not by way of a register branch whose target is unknown", () => {
    const code = "L 5,0(,1); LA 6,HERE; LA 1,LINE; HERE: MVI 0(1),0; GET IN,REC; L 5,0(,5); BR 5";
    expect(check(code)).toEqual([]);
  });

  test("into and out of a subroutine, and only from the calls that are at fault", () => {
    const long = "MVC LINE,REC; AP LINE,REC; MVC REC,LINE; AP REC,LINE; TR REC,LINE; TR LINE,REC; TR REC,LINE";
    const store = `SUB: ${long}; MVI 0(1),0; BR 10`;
    expect(check("LA 1,REC; BAL 10,SUB; GET IN,REC; BAL 10,SUB", store)).toEqual(["MVI 0(1),0"]);
    expect(check("LA 1,REC; BAL 10,SUB; GET IN,REC; LA 1,LINE; BAL 10,SUB", store)).toEqual([]);
    const reads = `SUB: ${long}; GET IN,REC; BR 10`;
    expect(check("BAL 10,SUB; LA 1,LINE; BAL 10,SUB; MVI 1(1),0", reads)).toEqual(["MVI 1(1),0"]);
  });
});

describe("unset-field", () => {
  const check = (code: string, data: string) => found("unset-field", code, data);
  const adding = "AGAIN: GET IN,REC; AP TOTAL,REC; B AGAIN";

  test("a total that is never cleared", () => {
    expect(check(adding, "TOTAL: DS PL8")).toEqual(["AP TOTAL,REC"]);
    expect(check(adding, "TOTAL: DC PL8'0'")).toEqual([]);
    expect(check(adding, "TOTAL: DS 0PL8; DC XL7'00',X'0C'")).toEqual([]);
    expect(check(`ZAP TOTAL,=P'0'; ${adding}`, "TOTAL: DS PL8")).toEqual([]);
  });

  test("calls a field by its own label", () => {
    const { findings } = liftModule(moduleOf(routine("L 2,CC", "CC: DS F")), "test", "structured");
    expect(findings[0]?.message).toMatch(/^CC is read/);
  });

  test("the last key, unless a switch keeps the first record from it", () => {
    const compare = "CLC REC,LAST; BE AGAIN; NEW: MVC LAST,REC; LA 2,1(,2); B AGAIN";
    expect(check(`AGAIN: GET IN,REC; ${compare}`, "LAST: DS CL8")).toEqual(["CLC REC,LAST"]);
    expect(check(`AGAIN: GET IN,REC; LTR 2,2; BZ NEW; ${compare}`, "LAST: DS CL8")).toEqual([]);
  });

  test("not what a pointer, an earlier call or a change of bits may have set", () => {
    expect(check("LA 5,WORD; A 5,0(,1); MVI 0(5),1; L 2,WORD", "WORD: DS F")).toEqual([]);
    expect(check("LTR 0,0; BZ LATER; ST 1,WORD; B EXIT; LATER: L 2,WORD", "WORD: DS F")).toEqual([]);
    expect(check("OI BITS,1; IC 2,BITS", "BITS: DS X")).toEqual([]);
    expect(check("L 2,WORD", "WORD: DS F")).toEqual(["L 2,WORD"]);
  });
});

describe("unchecked-total", () => {
  const DATA = "TOTAL: DC PL3'0'; WIDE: DC PL8'0'; WORK: DC PL8'0'";
  const check = (body: string) =>
    found("unchecked-total", `AGAIN: GET IN,REC; PACK WORK,REC(3); ${body}; B AGAIN`, DATA);

  test("says how many additions it takes, from the size of the input field", () => {
    const source = routine("AGAIN: GET IN,REC; PACK WORK,REC(3); AP TOTAL,WORK; B AGAIN", `${FILES}; ${DATA}`);
    const { findings } = liftModule(moduleOf(source), "test", "structured");
    // 100 times 999 fits in five digits, and 101 times does not.
    expect(findings).toMatchObject([
      { line: 8, message: expect.stringMatching(/TOTAL holds 5 digits; 101 additions/) },
    ]);
  });

  test.each([
    ["is wide enough", "AP WIDE,WORK"],
    ["is tested for overflow", "AP TOTAL,WORK; BO EXIT"],
    ["is compared with a limit", "AP TOTAL,WORK; CP TOTAL,=P'500'; BH EXIT"],
    ["starts again with each record", "ZAP TOTAL,WORK; CLI REC,0; BE AGAIN; AP TOTAL,WORK"],
  ])("not one that %s", (_, body) => expect(check(body)).toEqual([]));
});

describe("from a specification's preconditions", () => {
  const OUT = "OUT: DCB DDNAME=OUT,DSORG=PS,MACRF=PM,LRECL=8";
  const findings = (body: string, data: string): string[] => {
    const source = routine(`OPEN (IN,,OUT,OUTPUT); AGAIN: GET IN,REC; ${body}; B AGAIN`, `${FILES}; ${OUT}; ${data}`);
    const lifted = liftModule(moduleOf(source), "test");
    expect(lifted.specKind).toBe("closed");
    return lifted.findings.map(({ code }) => code);
  };

  test("a first key that equals the saved key's first value, unless that is low values", { timeout: 60_000 }, () => {
    const firsts = "CLC REC,LAST; BE AGAIN; MVC LAST,REC; PUT OUT,REC";
    expect(findings(firsts, "LAST: DC CL8'*'")).toEqual(["lost-group"]);
    expect(findings(firsts, "LAST: DC XL8'00'")).toEqual([]);
  });

  test("a product that does not fit in its field", { timeout: 60_000 }, () => {
    const scaling = "PACK WORK,REC(3); MP WORK,=P'9'; ZAP SHORT,WORK; CP SHORT,=P'5'; BL AGAIN; PUT OUT,REC";
    expect(findings(scaling, "WORK: DS PL4; SHORT: DS PL2")).toEqual(["lost-digits"]);
    expect(findings(scaling, "WORK: DS PL4; SHORT: DS PL3")).toEqual([]);
  });
});

describe("unreachable-code", () => {
  const check = (code: string, data = "") => found("unreachable-code", code, data);

  test("once for each stretch", () => {
    expect(check("B EXIT; LA 2,1; LOOP: LA 2,1(,2); BCT 3,LOOP")).toEqual(["LA 2,1"]);
    expect(check("LA 2,1", "UNUSED: MVI LINE,0; BR 10")).toEqual(["UNUSED: MVI LINE,0"]);
  });

  test("not a target of EX, a spare branch, or a label whose address is taken", () => {
    expect(check("EX 3,MOVE; B EXIT; B EXIT", "MOVE: MVC LINE(0),REC")).toEqual([]);
    expect(check("L 5,=A(FAR); BR 5; FAR: LA 2,1")).toEqual([]);
  });
});
