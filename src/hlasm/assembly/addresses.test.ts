import { describe, expect, it } from "vitest";
import { assembled, codeAt, codesOf, statementAt } from "./testing.ts";

const RECORD = ["REC DSECT", "KEY DS CL4", "AMOUNT DS PL3"];
const program = (...lines) => assembled("T CSECT", ...lines, " ORG T+256", "F DS F", "C DS CL9", ...RECORD);

describe("operands", () => {
  it.each([
    ["L 1,F", "5810C100"],
    ["L 1,F(2)", "5812C100"],
    ["L 1,8(2)", "58120008"],
    ["L 1,8(,2)", "58102008"],
    ["L 1,8(2,3)", "58123008"],
    ["L 1,(4+4)(2,3)", "58123008"],
    ["LM 1,2,8(3)", "98123008"],
    ["SLL 1,3", "89100003"],
    ["MVC C,F", "D208C104C100"],
    ["MVC C+1(2),0(3)", "D201C1053000"],
    ["MVC 2+C,F", "D200C106C100"],
    ["MVC C-T(,5),F", "D2085104C100"],
    ["MVC 0(0,1),0(2)", "D20010002000"],
    ["MVC *,F", "D205C000C100"],
    ["PACK F,C(2)", "F231C100C104"],
    ["MVI F,C'='", "927EC100"],
    ["LA 1,L'=C'ABC'", "41100003"],
    ["LHI 1,-2", "A718FFFE"],
    ["B *+8", "47F0C008"],
    ["J F", "A7F40080"],
    ["LA 1,4095", "41100FFF"],
    ["LAY 1,4096", "E31000000171"],
    ["LAY 1,524287(,2)", "E3102FFF7F71"],
    ["LAY 1,-524288(,2)", "E31020008071"],
    ["LY 1,T-4", "E310CFFCFF58"],
    ["LY 1,T+8192", "E310C0000258"],
    ["VLR 17,2", "E71200000856"],
  ])("%s", (statement, bytes) => {
    const module = program(" USING T,12", `I ${statement}`);
    expect(module.diagnostics).toEqual([]);
    expect(codeAt(module, "I")).toBe(bytes);
  });

  it.each([
    ["LA 1,4096", "out-of-range"],
    ["LA 1,4096(,2)", "out-of-range"],
    ["LA 1,-1(,2)", "out-of-range"],
    ["LAY 1,524288(,2)", "out-of-range"],
    ["LAY 1,-524289(,2)", "out-of-range"],
    ["LR 1,16", "out-of-range"],
    ["MVC F(257),C", "out-of-range"],
    ["AP F(17),C", "out-of-range"],
    ["MVI F,256", "out-of-range"],
    ["J T+65536", "out-of-range"],
    ["J F+1", "odd-address"],
    ["LR 1,F", "not-absolute"],
    ["L 1,F(2,3)", "not-absolute"],
    ["L 1", "operand-count"],
    ["LR 1,2,3", "operand-count"],
    ["L 1,F(", "bad-syntax"],
  ])("refuses %s, which keeps its place", (statement, code) => {
    const module = program(" USING T,12", `I ${statement}`);
    expect(codesOf(module)).toEqual([code]);
    expect(statementAt(module, "I").kind).toBe("opaque");
    expect(codeAt(module, "I")).toMatch(/^(0000){1,3}$/);
  });

  it("says what each operand names, and through which USING", () => {
    const module = program(" USING T+2,12", " USING REC,7", "I ZAP AMOUNT+1(L'KEY),=P'1'  clear it", " LTORG");
    expect(statementAt(module, "I")).toMatchObject({
      line: 4,
      remark: "clear it",
      operands: [
        {
          text: "AMOUNT+1(L'KEY)",
          symbols: ["AMOUNT"],
          target: { offset: 5, dsect: "REC" },
          using: { register: 7, base: { offset: 0, dsect: "REC" } },
        },
        { text: "=P'1'", literal: true, target: { offset: 8 }, using: { register: 12, base: { offset: 2 } } },
      ],
    });
  });

  it("forgets the targets of an instruction that a constant has overwritten", () => {
    const module = program(" USING T,12", "I L 1,F", " ORG *-2", " DC S(C)");
    expect(codeAt(module, "I")).toBe("5810C104");
    expect(statementAt(module, "I").operands[1].target).toBeUndefined();
  });
});

describe("USING", () => {
  it.each([
    ["the smallest displacement", [" USING T,12", " USING T+16,3"], "F", "30F0"],
    ["the highest register of two", [" USING T,9", " USING T,3"], "F", "9100"],
    ["a second register", [" USING T,3,4"], "T+4100", "4004"],
    ["a register's latest USING", [" USING T+8,3", " USING T,3"], "F", "3100"],
    ["what DROP leaves", [" USING T,3", " USING T,4", " DROP 4"], "F", "3100"],
    ["a range", [" USING (T+8,F),3", " USING T,4"], "F", "4100"],
    ["an absolute base", [" USING 5000,3"], "5010", "300A"],
    ["register 0", [" USING REC,0"], "AMOUNT", "0004"],
    ["a label", [" USING REC,3", "OLD USING REC,4"], "OLD.AMOUNT", "4004"],
    ["no label", [" USING REC,3", "OLD USING REC,4"], "AMOUNT", "3004"],
    ["a label whose register is dropped", ["OLD USING REC,4", " DROP 4"], "OLD.AMOUNT", "4004"],
    ["a dependent USING", [" USING T,12", " USING REC,C"], "AMOUNT", "C108"],
    ["the latest dependent USING", [" USING T,12", " USING REC,F", " USING REC,C"], "KEY", "C104"],
    ["a dependent USING on two registers", [" USING T,3,4", " USING REC,T+4094"], "AMOUNT", "4002"],
    ["a labelled dependent USING", ["B USING T,12", "IN USING REC,B.C"], "IN.AMOUNT", "C108"],
    ["what POP restores", [" USING T,3", " PUSH PRINT,USING", " DROP ,", " USING T,4", " POP USING"], "F", "3100"],
  ])("takes %s", (_, usings, address, bytes) => {
    const module = program(...usings, `I LA 1,${address}`);
    expect(module.diagnostics).toEqual([]);
    expect(codeAt(module, "I")).toBe(`4110${bytes}`);
  });

  it.each([
    [[" USING T,3"], "T+4096"],
    [[" USING F,3"], "T"],
    [[" USING T,3", " DROP ,"], "F"],
    [["OLD USING REC,4"], "KEY"],
    [["OLD USING REC,4", " DROP OLD"], "OLD.KEY"],
    [[" USING T,12", " USING REC,C", " DROP 12"], "KEY"],
  ])("finds that %j does not cover %s, and says so once", (usings, address) => {
    const module = program(...usings, `I LA 1,${address}`, ` LA 2,${address}`);
    expect(module.diagnostics).toMatchObject([{ severity: "error", code: "unaddressable" }]);
    expect(statementAt(module, "I").operands[1]).toMatchObject({ target: {}, unresolved: { unaddressable: true } });
  });
});
