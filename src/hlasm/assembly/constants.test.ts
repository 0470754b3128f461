import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assembled, codeAt, codesOf, hexOf, statementAt, valueAt } from "./testing.ts";

const constant = (operands) => assembled("T CSECT", " USING T,12", `K DC ${operands}`);

describe("constants", () => {
  it.each([
    ["C'AB''&&1'", "C1C27D50F1"],
    ["CL4'AB',CL1'XYZ'", "C1C24040E7"],
    ["2CL2'A'", "C140C140"],
    ["C'A,B'", "C16BC2"],
    ["CA'A 1',CAL2'a'", "4120316120"],
    ["CU'A',CUL4'B'", "004100420020"],
    ["X'ABC',XL3'1',XL1'1234'", "0ABC00000134"],
    ["X'1,234,56'", "01023456"],
    ["X'12 34'", "1234"],
    ["B'101',BL2'1',B'100000001'", "0500010101"],
    ["P'0',P'-12',P'+1.25',PL2'12345',PL3'1'", "0C012D125C345C00001C"],
    ["P'1,234'", "1C234C"],
    ["Z'12',Z'-1.5',ZL3'7',ZL1'98'", "F1C2F1D5F0F0C7C8"],
    ["H'-1',H'258'", "FFFF0102"],
    ["F'-2147483648',F'1E3'", "80000000000003E8"],
    ["FL3'1',HL1'-128'", "00000180"],
    ["FD'-9223372036854775808'", "8000000000000000"],
    ["F'U4294967295'", "FFFFFFFF"],
    ["HS4'1.5',HS-2'10',HE2'3',H'2.5',H'-2.5'", "00180003012C0003FFFD"],
    ["FS8E-1'25'", "00000280"],
    ["3H'1,2'", "000100020001000200010002"],
    ["C'A',F'1'", "C100000000000001"],
    ["C'A',FL4'1'", "C100000001"],
    ["C'A',0F'7',C'B'", "C1000000C2"],
    ["(2+1)CL(4/2)'A'", "C140C140C140"],
    ["A(1+2*3,-1),Y(258),AL1(C'A'),AL3(X'ABCDEF')", "00000007FFFFFFFF0102C1ABCDEF"],
    ["AD(-2)", "FFFFFFFFFFFFFFFE"],
    ["AD(65536*65536*2+1,2147483647+1)", "00000002000000010000000080000000"],
    ["4AL1(*-K)", "00010203"],
    ["AL1(*-K,*-K),2AL2(*-K)", "000100020004"],
    ["S(K+6),S(5(3)),S(100)", "C00630050064"],
    ["SY(-1(2))", "2FFFFF"],
    ["AL1(L'K),CL3' ',AL1(T'K)", "01404040D9"],
    ["BL.3'101',BL.5'1'", "A1"],
    ["FL.12'-1',AL.4(2),XL.4'A'", "FFF2A0"],
    ["3AL.3(5)", "B680"],
    ["CL.12'AB',PL.12'12'", "C1C12C"],
    ["BL.1'1',C'A'", "80C1"],
    ["FP(7)'1'", "00000001"],
  ])("%s", (operands, bytes) => {
    const module = constant(operands);
    expect(module.diagnostics).toEqual([]);
    expect(hexOf(module)).toBe(bytes);
  });

  it.each([
    ["E'1',E'-0.5',E'0'", "41100000C080000000000000"],
    ["E'0.1'", "4019999A"],
    ["E'-118.625'", "C276A000"],
    ["EH'0.1R5'", "40199999"],
    ["ES2'1'", "43001000"],
    ["EE2'1'", "42640000"],
    ["E'0.99999999'", "41100000"],
    ["D'0.1'", "401999999999999A"],
    ["DL3'100'", "426400"],
    ["L'1'", "41100000000000003300000000000000"],
    ["L'-0.1'", "C019999999999999B29999999999999A"],
    ["EH'(MAX)'", "7FFFFFFF"],
    ["EB'1',EB'-(INF)',EB'(DMIN)',EB'(MAX)'", "3F800000FF800000000000017F7FFFFF"],
    ["EB'16777217',EB'16777219'", "4B8000004B800002"],
    ["LB'-2'", "C0000000000000000000000000000000"],
    ["ED'1',ED'(MAX)'", "2250000177F3FCFF"],
    ["DD'-7.50'", "A2300000000003D0"],
    ["DD'1234567890123456'", "263934B9C1E28E56"],
    ["ED'888',ED'999',ED'99'", "2250006E225000FF2250005F"],
    ["LD'1'", "22080000000000000000000000000001"],
  ])("floating point %s", (operands, bytes) => {
    const module = constant(operands);
    expect(module.diagnostics).toEqual([]);
    expect(hexOf(module)).toBe(bytes);
  });

  it("gives a binary floating-point constant the bits of the nearest double", () => {
    const view = new DataView(new ArrayBuffer(8));
    const check = (digits, exponent) => {
      view.setFloat64(0, Number(`${digits}E${exponent}`));
      expect(BigInt(`0x${hexOf(constant(`DB'${digits}E${exponent}'`))}`)).toBe(view.getBigUint64(0));
    };
    const digits = fc.bigInt(-(10n ** 19n), 10n ** 19n);
    fc.assert(fc.property(digits, fc.integer({ min: -340, max: 285 }), check), { seed: 1, numRuns: 300 });
  });

  it.each([
    ["X'1G'", "bad-constant"],
    ["P'1E2'", "bad-constant"],
    ["F'ABC'", "bad-constant"],
    ["F", "bad-constant"],
    ["H'65536'", "out-of-range"],
    ["E'1E80'", "out-of-range"],
    ["F'1E99999999'", "out-of-range"],
    ["PL17'1'", "out-of-range"],
    ["CL0'A'", "out-of-range"],
    ["(-1)C'A'", "out-of-range"],
    ["2000000000F'0'", "too-large"],
    ["C'\u4e00'", "bad-character"],
    ["W'1'", "bad-syntax"],
    ["A(T*2)", "not-absolute"],
    ["A(=F'1')", "misplaced-literal"],
  ])("refuses %s", (operands, code) => {
    const module = constant(operands);
    expect(codesOf(module)).toEqual([code]);
    expect(statementAt(module, "K").kind).toBe("opaque");
  });

  it.each(["C'ABC", "A(1,2", "A((1+2)", "A(1))", "(3C'A'", "CL(2'A'", "X'12',F'1", "A(C'A)"])(
    "reports the unbalanced %s on its own statement, and goes on",
    (operands) => {
      const module = assembled("T CSECT", `K DC ${operands}`, "NEXT DC H'7'", " DC A(K)");
      expect(module.diagnostics.length).toBeGreaterThan(0);
      expect(new Set(module.diagnostics.map(({ line }) => line))).toEqual(new Set([2]));
      expect(codeAt(module, "NEXT")).toBe("0007");
    },
  );

  it("describes each operand, and gives the label the attributes of the first", () => {
    const module = assembled("T CSECT", "K DC 3PL4'1.25',2H'1,2'", "R DS 0CL9", "G DS FL3", " DC AL1(S'K,I'K)");
    expect(statementAt(module, "K").items).toEqual([
      { type: "P", offset: 0, length: 4, count: 3, scale: 2 },
      { type: "H", offset: 12, length: 2, count: 4 },
    ]);
    expect(statementAt(module, "R")).toMatchObject({ reserved: true, length: 0, items: [{ length: 9, count: 0 }] });
    expect(["K", "R", "G"].map((name) => module.symbols.get(name))).toMatchObject([
      { type: "P", length: 4 },
      { type: "C", length: 9 },
      { type: "G", length: 3 },
    ]);
    expect(hexOf(module, 23)).toBe("0205");
  });
});

describe("address constants", () => {
  it("relocates each term of a complexly relocatable constant, which takes its usual room", () => {
    const module = assembled("T CSECT", " DS F", "X DC A(X+X)", "Y DC A(0-X)", "Z DC A(X+Y-Z)", "W DC A(Y-X)");
    expect(["Y", "Z", "W"].map((name) => valueAt(module, name))).toEqual([8, 12, 16]);
    expect(hexOf(module, 4)).toBe("00000008FFFFFFFC0000000000000004");
    expect(module.relocations.map(({ offset, sign }) => [offset, sign])).toEqual([
      [4, 1],
      [4, 1],
      [8, -1],
      [12, 1],
    ]);
  });

  it("leaves external names to the loader, but for the module's own entries", () => {
    const module = assembled(
      ...["T CSECT", " EXTRN OUT", " WXTRN MAYBE", " ENTRY SIDE", " DC V(FAR),A(OUT+4),V(MAYBE),V(SIDE),V(U)"],
      ...["SIDE DC A(FIELD)", "U CSECT", " DC C'U'", "D DSECT", " DS XL6", "FIELD DS X"],
    );
    expect(hexOf(module, 0, 24)).toBe("000000000000000400000000000000140000001800000006");
    expect(module.relocations.map(({ offset, external, weak }) => [offset, external, weak])).toEqual([
      [0, "FAR", false],
      [4, "OUT", false],
      [8, "MAYBE", true],
      [12, undefined, undefined],
      [16, undefined, undefined],
    ]);
  });

  it("lays out external dummy sections", () => {
    const module = assembled("T CSECT", "P DXD 3F", "Q DXD 2D", "SUM CXD", " DC Q(P,Q),J(Q)");
    expect(hexOf(module)).toBe("00000020000000000000001000000010");
  });

  it.each([
    ["CCW", "0200000820000050", 9, 3],
    ["CCW0", "0200000820000050", 9, 3],
    ["CCW1", "0220005000000008", 12, 4],
  ])("takes * in %s as its first byte", (operation, bytes, offset, length) => {
    const module = assembled("T CSECT", " DC C'A'", `W ${operation} 2,*,X'20',80`);
    expect(codeAt(module, "W")).toBe(bytes);
    expect(module.relocations).toEqual([{ offset, length, sign: 1 }]);
  });
});
