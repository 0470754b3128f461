import { describe, expect, it } from "vitest";
import { InputError } from "../../wsl/note.ts";
import { assemble } from "../assemble.ts";
import { assembled, codeAt, codesOf, hexOf, statementAt, valueAt } from "./testing.ts";

const values = (module, names) => names.split(" ").map((name) => valueAt(module, name));

describe("expressions", () => {
  it.each([
    ["1+2*3-4/3", 6],
    ["-7/2", -3],
    ["5/0", 0],
    ["2*-(3+1)", -8],
    ["X'FFFFFFFF'", -1],
    ["-2147483648", -2147483648],
    ["B'101'+C'A'", 198],
    ["C''''", 0x7d],
    ["C'&&A'", 0x50c1],
    ["CA'A'", 0x41],
    ["(LATE-T)*2", 12],
    ["L'LATE+l'late", 10],
    ["*-*", 0],
  ])("%s is %d", (expression, value) => {
    const module = assembled("T CSECT", `V EQU ${expression}`, " DS 3H", "LATE DS CL5");
    expect(module.diagnostics).toEqual([]);
    expect(valueAt(module, "V")).toBe(value);
  });

  it("gives an EQU the length of its leftmost term, or the one that it names", () => {
    const module = assembled("T CSECT", "A EQU F+1", "B EQU 1+F", "C EQU F,3,C'P'", "D EQU *", "F DS CL7");
    expect(["A", "B", "C", "D"].map((name) => module.symbols.get(name))).toMatchObject([
      { length: 7, type: "U", equated: "plain" },
      { length: 1 },
      { length: 3, type: "P", equated: "sized" },
      { length: 1 },
    ]);
  });
});

describe("forward references", () => {
  it("resolves lengths, duplication factors and origins by need", () => {
    const module = assembled(
      ...["T CSECT", "A DS CL(N)", "B DS F", "C DS (LEN)X", " ORG *+GAP", "D DS X", "FIRST DS 3H", "LAST EQU *"],
      ...["LEN EQU LAST-FIRST", "N EQU GAP+2", "GAP EQU 3"],
    );
    expect(module.diagnostics).toEqual([]);
    expect(values(module, "B C D FIRST LAST")).toEqual([8, 12, 21, 22, 28]);
    expect(module.symbols.get("A").length).toBe(5);
  });

  it("lets a table's count depend on its own element length", () => {
    const module = assembled("T CSECT", "TAB DS (N)CL8", "N EQU 80/L'TAB", "AFTER DS X");
    expect(valueAt(module, "AFTER")).toBe(80);
  });

  it("follows a chain of any length", () => {
    const chain = Array.from({ length: 20000 }, (_, index) => `S${index} EQU S${index + 1}+1`);
    expect(valueAt(assembled("T CSECT", " DS (S0)X", ...chain, "S20000 EQU 0"), "S0")).toBe(20000);
  });

  it.each([
    [["A EQU B", "B EQU A"]],
    [["A EQU A+1"]],
    [["A DC (B-A)X'01'", "B DC F'1'"]],
    [["A DS CL(L'A)"]],
    [[" ORG A", "A DC F'1'"]],
    [["A DS CL(N)", " DS F", "N EQU *-A"]],
  ])("reports the circle %j once", (lines) => {
    const module = assembled("T CSECT", " USING T,12", " LA 1,A", ...lines, "Z DC H'9'");
    expect(codesOf(module)).toEqual(["circular-definition"]);
    expect(codeAt(module, "Z")).toBe("0009");
  });

  it("tells conditional assembly what is known so far", () => {
    const module = assembled(
      ...["T CSECT", " DS CL(LATE)", "A DS PL3", "B DS X", "N EQU B-A", "&V SETA N*10+L'A", "&T SETC T'A"],
      ...["K DC AL1(&V),C'&T'", "LATE EQU 2"],
    );
    expect(codeAt(module, "K")).toBe("21D7");
  });
});

describe("sections", () => {
  it("lays control sections out on doublewords, and resumes them", () => {
    const module = assembled(
      ...["A START 0", " DC X'01'", "B RSECT", "B1 DC X'02'", "D DSECT", " DS F", "D1 DS X", "A CSECT", " DC X'03'"],
      ...["D DSECT", "D2 DS H", " ENTRY B1", "A AMODE 31"],
    );
    expect(hexOf(module)).toBe("010300000000000002");
    expect(module).toMatchObject({ name: "A", amode: 31, diagnostics: [] });
    expect(module.entries).toEqual([
      { name: "A", offset: 0 },
      { name: "B", offset: 8 },
      { name: "B1", offset: 8 },
    ]);
    expect(module.symbols.get("D2").value).toEqual({ kind: "location", offset: 6, dsect: "D" });
    expect(module.sections.map(({ name, length }) => [name, length])).toEqual([
      ["A", 2],
      ["B", 1],
      ["D", 8],
    ]);
  });

  it("keeps unnamed code apart from the section that it calls", () => {
    const module = assembled(" DC V(SUB,EMPTY)", "SUB CSECT", "SUB AMODE 31", " BR 14", "EMPTY CSECT");
    expect(module.entries).toEqual([
      { name: "TEST", offset: 0 },
      { name: "SUB", offset: 8 },
    ]);
    expect([hexOf(module, 0, 8), module.amode]).toEqual(["0000000800000010", 24]);
  });

  it("takes the main entry from END", () => {
    const [module] = assemble({ file: "t", text: "T CSECT\n DC F'0'\nGO BR 14\n END GO\n" });
    expect(module.entries[0]).toEqual({ name: "GO", offset: 4 });
  });

  it("puts location counters one after another, in the order of their first use", () => {
    const module = assembled(
      ...["T CSECT", " DC X'01'", "DATA LOCTR", "D DC X'D1'", "TAIL LOCTR", "E DC F'14'", "T LOCTR", " DC X'02'"],
      ...["U CSECT", "DATA LOCTR", " DC AL1(E-D)"],
    );
    expect(module.diagnostics).toEqual([]);
    expect(hexOf(module, 0, 8)).toBe("0102D1020000000E");
  });

  it("moves with ORG, and returns to the highest location", () => {
    const module = assembled(
      ...["T CSECT", "TAB DC 4X'FF'", " ORG TAB+1", " DC X'00'", " ORG", "A DC X'01'", " ORG *,8,-2", "B DC X'02'"],
      ...[" ORG TAB+N", " DC X'03'", " ORG ,", "C DC X'04'", "N EQU 3"],
    );
    expect(hexOf(module)).toBe("FF00FF0301000204");
  });

  it.each([[" ORG T-1"], [" ORG 8"], [" ORG D"], [" ORG T,2,-2"]])("refuses%s", (line) => {
    expect(codesOf(assembled("D DSECT", "T CSECT", " BR 14", line, " DC F'1'"))).toEqual(["bad-origin"]);
  });

  it("fills a CNOP with instructions that do nothing", () => {
    const module = assembled("T CSECT", " DC X'01'", " CNOP 6,8", "A LR 1,2", " CNOP 0,4");
    expect(hexOf(module)).toBe("0100070007001812");
    expect(module.statements.filter(({ kind }) => kind === "instruction").map(({ at }) => at.offset)).toEqual([
      2, 4, 6,
    ]);
  });

  it("keeps an instruction in a DSECT out of the image", () => {
    const module = assembled("T CSECT", " BR 14", "D DSECT", "I MVC 0(1,1),0(2)", "J DS X");
    expect([hexOf(module), statementAt(module, "I").kind, valueAt(module, "J")]).toEqual(["07FE", "data", 6]);
  });

  it("refuses an image larger than storage", () => {
    expect(() => assembled("T CSECT", " DS 9000000X", " DS 9000000X")).toThrow(InputError);
    expect(() => assembled("T CSECT", " ORG *+2000000000")).toThrow(/limit is 16777216/);
  });
});

describe("literals", () => {
  const literalsOf = (module) =>
    module.statements.filter(({ literal }) => literal).map(({ at, operandText }) => [at.offset, operandText]);

  it("shares them, and orders the pool by size", () => {
    const module = assembled(
      ...["T CSECT", " USING T,12", " CLC =C'ABC',=H'1'", " L 1,=F'2'", " LM 0,1,=F'3,4'", "A L 1,=F'2'+2", " LTORG"],
      " L 1,=F'2'",
    );
    expect(literalsOf(module)).toEqual([
      [24, "F'3,4'"],
      [32, "F'2'"],
      [36, "H'1'"],
      [38, "C'ABC'"],
      [48, "F'2'"],
    ]);
    expect([hexOf(module, 0, 6), codeAt(module, "A")]).toEqual(["D502C026C024", "5810C022"]);
  });

  it("gives each instruction its own literal for *", () => {
    const module = assembled("T CSECT", " USING T,12", " L 1,=A(*)", " L 1,=A(*)");
    expect(hexOf(module)).toBe("5810C0085810C00C0000000000000004");
  });

  it("sizes a literal by a later symbol", () => {
    const module = assembled("T CSECT", " USING T,12", " MVC 0(N,1),=CL(N)'A'", " LTORG", "Z DC X'01'", "N EQU 3");
    expect(hexOf(module)).toBe("D2021000C0080000C1404001");
  });

  it("pads an odd literal to a halfword only if it is addressed relatively, and leaves it in the last group", () => {
    const module = assembled(
      ...["T CSECT", " USING T,12", " LA 1,=C'A'", "R LARL 1,=C'BCD'", " LA 1,=C'E'", " LA 1,=C'F'", " LH 1,=H'1'"],
    );
    expect(module.diagnostics).toEqual([]);
    expect(literalsOf(module).map(([offset]) => offset)).toEqual([24, 26, 28, 31, 32]);
    expect(codeAt(module, "R")).toBe("C0100000000C");
  });

  it("puts the last pool in the first section, even the unnamed one that an EQU opens", () => {
    const program = ["T CSECT", " USING T,12", " L 1,=F'1'"];
    expect(literalsOf(assembled(...program, "U CSECT", " DC X'01'"))).toEqual([[8, "F'1'"]]);
    expect(assembled("N EQU 1", ...program).diagnostics).toMatchObject([
      { code: "unaddressable", message: expect.stringContaining("unnamed first section") },
    ]);
    expect(assembled("N EQU 1", ...program, " LTORG")).toMatchObject({ name: "T", diagnostics: [] });
  });

  it("does not put it there in a program for ASSIST", () => {
    expect(assembled("N EQU 1", "T CSECT", " USING T,12", " XDECI 2,=C'1 '").diagnostics).toEqual([]);
  });
});
