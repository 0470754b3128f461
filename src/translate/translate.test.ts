import { describe, expect, test } from "vitest";
import { parse } from "../wsl/parser.ts";
import { print } from "../wsl/printer.ts";
import { sameBlock } from "../wsl/statements.ts";
import { undecorated } from "./comments.ts";
import { Names } from "./names.ts";
import { routine, translated } from "./testing.ts";

const text = (source) => print(translated(source).program).replace(/\s+/g, " ");

describe("names", () => {
  test("are legal, and apart from ours and from each other", () => {
    const symbols = ["A#B", "A_NO_B", "CC", "R1", "T12", "INT", "@1", "$", "R16"];
    const names = new Names(symbols);
    expect(symbols.map((symbol) => names.of(symbol))).toEqual([
      "a_no_b_2",
      "a_no_b",
      "cc_",
      "r1_",
      "t12_",
      "int_",
      "at_1",
      "s",
      "r16",
    ]);
    expect([names.fresh("r16"), names.fresh("CC")]).toEqual(["r16_2", "cc_2"]);
  });
});

describe("raw WSL", () => {
  test.each([
    ["CLI 0(1),C'R'", 'compare(a[r1, 1], "R")'],
    ["CLI 0(1),X'D9'", 'compare(a[r1, 1], "hex 0xD9")'],
    ["MVI 0(1),STAR", 'a[r1, 1] := "*"'],
    ["MVC 0(3,1),=CL3'AB'", 'a[r1, 3] := "AB "'],
    ["AP 0(3,1),=P'-12'", "ap(a[r1, 3], -12)"],
    ["L 2,=F'4'", "r2 := 4"],
    ["L 2,=V(OTHER)", 'r2 := !XF entry_address("OTHER")'],
    ["OI 0(1),ON+UP", "set_bits(a[r1, 1], on + up)"],
    ["NI 0(1),255-ON", "clear_bits(a[r1, 1], on)"],
    ["S: NOP EXIT; MVI S+1,X'F0'", "f_s := 1"],
    ["USING R,7; MVI KEY,0", "a[r7].r[5, 1] :="],
    ["MVI LOST+2,0", 'a[!XF missing("LOST") + 2, 1]'],
    ["IPK", "VAR r0, r1, r14, r15, cc, r2, a)"],
    ["FROB (5),ERR=EXIT", "opaque_branch(6, 1) THEN CALL exit"],
  ])("spells %s", (code, expected) => {
    const data = "STAR: EQU C'*'; ON: EQU 128; UP: EQU 1; LTORG; R: DSECT; DS F; KEY: DS C";
    expect(text(routine(code, data))).toContain(expected);
  });

  test("reads back as it was printed", () => {
    const { program } = translated(
      routine(`MVC 0(4,1),=C'"\\''&&'; BAL 9,EXIT; EX 2,M; WTO 'HI'`, "M: CLC 0(0,1),0(2)"),
    );
    expect(sameBlock(parse(print(program)), program)).toBe(true);
  });

  test("has no action for an instruction that only EX runs", () => {
    expect(text(routine("EX 2,ONLY", "ONLY: CLC 0(0,1),0(2)"))).not.toContain("only ==");
  });

  test("ends at an unknown macro that only data follows, and does without a USING", () => {
    const wsl = text("M: CSECT; ENTER; MVI V,1; LEAVE; V: DS X; END");
    expect(wsl).toContain("a[ADDRESS_OF(m) + 12, 1] :=");
    expect(wsl).toMatch(/"LEAVE"[^;]*; CALL finish/);
  });

  test("keeps comments with the code that they describe", () => {
    const wsl = text(routine("B SUB; ****************; * ADDS ONE     *; SUB: DS 0H; LA 2,1(2)  COUNT IT"));
    expect(wsl).toContain('sub == C:"ADDS ONE"; C:"COUNT IT"; r2 :=');
    expect(["*-------*", "*--- TITLE ---*", "* A * B"].map(undecorated)).toEqual(["", "TITLE", "A * B"]);
    expect(["SAVE IT    @ZA01234", "0102", "AT MOST  1000"].map(undecorated)).toEqual(["SAVE IT", "", "AT MOST  1000"]);
  });
});

function outline({ name, type, length, count, fields }) {
  return `${name} ${type} ${count ? `${count}x` : ""}${length}${fields ? ` (${fields.map(outline).join(", ")})` : ""}`;
}

describe("the layout", () => {
  test.each([
    ["", "F: DS F; H: DS 3H; D: DS D; P: DC P'1'", "f binary 4, h binary 3x2, d bits 8, p packed 1"],
    ["LA 1,K", "G: DS 0CL9; K: DS CL4; DS C; N: DS ZL4", "g record 9 (k text 4, n zoned 4)"],
    ["", "L: DS CL9; ORG L+2; X: DS PL2; ORG; Y: EQU L+5,3", "l record 9 (x packed 2, y text 3)"],
    ["LA 1,T", "T: DC C'AB',H'1'; DC C'CD',H'2'; E: EQU *; N: DS C", "t record 2x4, n text 1"],
    ["L 1,T", "T: DC F'1'; DC C'XY'", "t binary 4, unnamed text 2"],
    ["LA 1,T", "T: DS 0F; X: DC F'1'; Y: DC F'2'", "t record 8 (x binary 4, y binary 4)"],
    ["MVC L(5),0(1)", "L: DC C' '; N: DS CL4", "l record 5 (n text 4)"],
    ["XC X(8),X; L 1,X", "X: DS F; Y: DS F", "x_area record 8 (x binary 4, y binary 4)"],
    ["", "X: DS CL4; Y: DS CL4; W: EQU X+2,4", "x_area record 8 (x text 4, w text 4, y text 4)"],
    [
      "LA 3,X; MVI 0(3),0; LA 3,2(3)",
      "X: DS H; Y: DS H; Z: DS C",
      "x_area record 4 (x binary 2, y binary 2), z_ text 1",
    ],
    ["L 1,X(3)", "X: DS F; Y: DS F; N: DS H", "x_area record 8 (x binary 4, y binary 4), n binary 2"],
    ["LA 3,X; MVI 5(3),0", "X: DS CL4; Y: DS CL2; N: DS C", "x_area record 6 (x text 4, y text 2), n text 1"],
    ["LA 1,M", "M: DC Y(E-M); N: DS CL4; E: EQU *", "m record 6 (n text 4)"],
    ["ED 0(9,1),P", "P: DS PL2; Q: DS CL9", "p packed 2, q text 9"],
    ["", "M: WTO 'HELLO',MF=L", "m record 9"],
    ["PUT O,L", "L: DC C' '; N: DS CL7; O: DCB DDNAME=O,DSORG=PS,MACRF=PM,LRECL=8", "l record 8 (n text 7), o file 96"],
    ["LA 1,=C'ABC'; CLC 0(2,1),=C'XY'", "", "literal_abc text 3"],
  ])("%s / %s", (code, data, expected) => {
    const { fields } = translated(routine(code || "SR 2,2", data)).layout;
    expect(fields.map(outline).join(", ")).toBe(expected);
  });

  test("keeps scale, remarks and the lines of use", () => {
    const [rate] = translated(routine("AP RATE,RATE", "RATE: DC P'38.50'  PER HOUR")).layout.fields;
    expect(rate).toMatchObject({ scale: 2, remark: "PER HOUR", usedAt: [6], initialised: true });
  });
});
