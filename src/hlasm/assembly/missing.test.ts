import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../wsl/note.ts";
import { assemble } from "../assemble.ts";
import { formatDiagnostic } from "../diagnostics.ts";
import { printListing } from "../print-listing.ts";
import { stopsOf } from "../stops.ts";
import { assembled, codeAt, codesOf, statementAt, valueAt } from "./testing.ts";

describe("diagnostics", () => {
  it("names an undefined symbol once, with a caret and the macro calls", () => {
    const module = assembled(
      ...[" MACRO", " FETCH &X", " L 3,&X", " MEND", "T CSECT", " USING T,12", " FETCH RATE"],
      ...["A EQU RATE+1", " MVC A,RATE", " LR A,1", " DC A(A)", " DS (A)X", " USING RATE,4"],
    );
    expect(module.diagnostics.map(formatDiagnostic)).toEqual([
      [
        "test.asm:3: error: RATE is not defined [undefined-symbol]",
        "             L     3,RATE",
        "                     ^",
        "    in FETCH, called at test.asm:7",
      ].join("\n"),
    ]);
  });

  it.each([
    [" USING T,BASE", "undefined-symbol"],
    [" USING T,(", "bad-syntax"],
  ])("blames%s alone for what it does not cover", (using, code) => {
    expect(codesOf(assembled("T CSECT", using, " B T"))).toEqual([code]);
  });

  it("keeps the first of two definitions", () => {
    const module = assembled("T CSECT", "A DS F", "A DS F", "N EQU 1", "N EQU 1");
    expect(module.diagnostics).toMatchObject([
      { severity: "error", line: 3, message: "A is already defined, at line 2" },
      { severity: "warning", line: 5 },
    ]);
    expect(valueAt(module, "A")).toBe(0);
  });

  it("does not guess a register when nothing is missing", () => {
    expect(codesOf(assembled("T CSECT", " BR R14"))).toEqual(["undefined-symbol"]);
  });
});

describe("what is missing", () => {
  it("makes an unknown macro an opaque statement that holds its place", () => {
    const module = assembled("T CSECT", " USING T,12", "GO AUDIT F,LEN=L'G,'F',G=1", " B GO", "F DS F", "G DS F");
    expect(statementAt(module, "GO")).toMatchObject({ kind: "opaque", mentions: ["F", "G"], amongData: false });
    expect([codeAt(module, "GO"), module.diagnostics, module.missing]).toEqual([
      "00000000",
      [],
      new Map([["AUDIT", 1]]),
    ]);
    expect([...stopsOf(module).keys()]).toEqual([0]);
  });

  it("tells macros among data from code", () => {
    const module = assembled(
      ...["EARLY MAPPING", "T CSECT", " USING T,12", " BZ OUT", "CALL1 AUDIT", " BR 14", "LIST PLIST", " DS F"],
      ...["OUT LEAVE", " DS F", "SUB ENTER", " BR 14", "LATE MAPPING"],
    );
    const amongData = module.statements.filter(({ amongData }) => amongData).map(({ label }) => label);
    expect(amongData).toEqual(["EARLY", "LIST", "LATE"]);
    expect(module.entries[0]).toEqual({ name: "T", offset: 8 });
  });

  it("leaves undefined symbols unknown, and registers assumed", () => {
    const module = assembled(
      ...["T CSECT", " USING T,R12", "A L R3,BLOCK+8(R2)", "B TM F,FLAG", "C LR BASE,1", "D L 1,F", "E LA 1,F"],
      ...["G L 1,BLOCK-START(,4)", "F DC A(BLOCK)", " MAPPING"],
    );
    expect(module.diagnostics.every(({ severity }) => severity === "warning")).toBe(true);
    expect([valueAt(module, "R3"), valueAt(module, "BLOCK"), codeAt(module, "A")]).toEqual([3, "unknown", "58320000"]);
    expect(["A", "B", "G"].map((label) => statementAt(module, label).operands[1].unresolved)).toEqual([
      { symbol: "BLOCK", addend: 8 },
      { symbol: "FLAG", addend: 0 },
      { symbol: "BLOCK-START", addend: 0 },
    ]);
    expect([statementAt(module, "C").kind, statementAt(module, "F").unresolved]).toEqual(["opaque", "BLOCK"]);
    expect([...stopsOf(module).keys()]).toEqual([0, 4, 8, 10, 18, 28]);
  });

  it("does not invent the length of a missing macro's label", () => {
    const module = assembled("T CSECT", " USING T,12", "I MVC LIST,0(1)", " BR 14", "LIST PLIST");
    expect(statementAt(module, "I").kind).toBe("opaque");
  });

  it("names the module after a missing entry macro, whose section can be resumed", () => {
    const module = assembled("PROG ENTER", "I L 1,=F'1'", "D DSECT", " DS F", "PROG CSECT", "J BR 14");
    expect([module.name, codesOf(module), valueAt(module, "J")]).toEqual(["PROG", ["unaddressable"], 8]);
    expect(statementAt(module, "I").operands[1].target).toEqual({ offset: 16 });
  });

  it("distrusts the offsets after an unknown macro in a DSECT", () => {
    const module = assembled(
      "T CSECT",
      " BR 14",
      "D DSECT",
      " DS F",
      " PLIST",
      "A DS F",
      "E DSECT",
      " DS F",
      " MAPPING",
    );
    expect(module.sections.map(({ untrustedFrom }) => untrustedFrom)).toEqual([undefined, 4, undefined]);
    expect(module.diagnostics).toMatchObject([{ code: "untrusted-offsets", line: 5 }]);
    expect(module.image.length).toBe(2);
  });

  it("leaves a DSECT when code follows an unknown macro", () => {
    const module = assembled(
      "D DSECT",
      "A DS F",
      "PROG ENTER",
      "* comment",
      "TOP EQU *",
      " EXEC CICS RETURN",
      "I BR 14",
    );
    expect([module.name, codesOf(module)]).toEqual(["PROG", ["assumed-section"]]);
    expect(["PROG", "TOP", "I"].map((name) => module.symbols.get(name).value)).toEqual(
      [0, 4, 8].map((offset) => ({ kind: "location", offset })),
    );
    expect(module.statements.map(({ line }) => line)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  });
});

it("prints a listing", () => {
  const listing = printListing(assembled("T CSECT", " USING T,12", "* note", "GO L 1,=F'1'  one", " AUDIT"));
  expect(listing).toMatch(/^000000 {2}5810 C008 +000008 +4 {2}GO {7}L {5}1,=F'1' +one$/m);
  expect(listing).toMatch(/^000004 +5\? +AUDIT$/m);
  expect(listing).toMatch(/^000008 {2}00000001 +6 +=F'1'$/m);
  expect(listing).toMatch(/ 3 {2}\* note$/m);
});

it("survives any statements, and keeps them within the image", () => {
  const term = fc.constantFrom(..."A B C T * 0 1 3 8 4096 -2 L'A =F'1' =A(*) =(B)C'X' A.B ( ) '".split(" "));
  const expression = fc.oneof(
    term,
    fc.tuple(term, fc.constantFrom("+", "-", "*"), term).map((parts) => parts.join("")),
  );
  const forms =
    `DC (#)CL(#)'A'|DC A(#),S(#)|DS (#)H|DC BL.(#)'1',Q(#)|DC (#)PL(#)'1',V(#)|EQU #|EQU #,#|ORG #|ORG ,|ORG #,#,#
|CNOP #,#|USING #,#|USING (#,#),3|DROP #|L 1,#|MVC #(#),#|LARL 1,#|CSECT|DSECT|COM|LOCTR|LTORG|DXD (#)F|CXD|CCW #,#,#,#
|ENTRY #|EXTRN #|POP USING|UNKNOWN #`.split(/\n?\|/);
  const line = fc
    .tuple(
      fc.constantFrom("", "", "A", "B", "C"),
      fc.constantFrom(...forms),
      fc.array(expression, { minLength: 4, maxLength: 4 }),
    )
    .map(([label, form, fills]) => `${label} ${fills.reduce((text, fill) => text.replace("#", fill), form)}`);
  const check = (lines) => {
    try {
      for (const module of assemble({ file: "t", text: ["T CSECT", " USING T,12", ...lines, " END"].join("\n") })) {
        printListing(module);
        for (const { at, length } of module.statements)
          if (length && at.dsect === undefined)
            expect(at.offset >= 0 && at.offset + length <= module.image.length).toBe(true);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  };
  fc.assert(fc.property(fc.array(line, { maxLength: 12, size: "max" }), check), { seed: 1, numRuns: 1500 });
});
