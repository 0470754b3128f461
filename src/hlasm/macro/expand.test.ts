import { describe, expect, test } from "vitest";
import { assemble } from "../assemble.ts";

/** A line that ends in a backslash is given a continuation mark. */
const cards = (text) => text.replace(/^(.*)\\$/gm, (_, line) => `${line.padEnd(71)}X`);

function build(text, members = {}, options = {}) {
  const find = (name) => (Object.hasOwn(members, name) ? { file: name, text: cards(members[name]) } : undefined);
  const source = { file: "t.asm", text: cards(`T CSECT\n${text}\n END`) };
  return assemble(source, { library: { find }, ...options })[0];
}

const codes = (module) => module.diagnostics.map(({ code }) => code);
const written = (module) =>
  module.statements
    .filter(({ kind }) => kind !== "comment")
    .slice(1, -1)
    .map(({ label, operation, operandText }) => `${label} ${operation} ${operandText}`.trim());

function generated(text, members, options) {
  const module = build(text, members, options);
  expect(module.diagnostics).toEqual([]);
  return written(module);
}

/** The value of a SETx operand, as text. */
function valueOfSet(type, operand, before = "", after = "") {
  const show = type === "C" ? "DOUBLE('&V')" : "SIGNED(&V)";
  const [shown] = generated(`${before}\n&V SET${type} ${operand}\n&S SETC ${show}\nSHOWN DC C'<&S>'\n${after}`).filter(
    (line) => line.startsWith("SHOWN"),
  );
  return shown.slice(12, -2).replaceAll("''", "'");
}

describe("expressions", () => {
  test.each([
    ["2+3*4-10/3", 11],
    ["-7/2", -3],
    ["5/0", 0],
    ["X'FFFFFFFF'", -1],
    ["B'101'+C'A'", 198],
    ["C''''", 125],
    ["(12 AND 10 OR 1)", 9],
    ["(NOT 0)", -1],
    ["(1 SLL 31)", -(2 ** 31)],
    ["(-8 SRA 1)", -4],
    ["(-8 SRL 28)", 15],
    ["('ABCD' INDEX 'CD')", 3],
    ["FIND('ABCD','XDB')", 2],
    ["X2A('FF')+B2A('11')+C2A('1')+D2A('-5')", 255 + 3 + 241 - 5],
    ["DCLEN('A''''B&&')", 4],
    ["ISSYM('A1')+ISDEC('1A')+ISHEX('1A')", 2],
  ])("SETA %s", (operand, value) => expect(valueOfSet("A", operand)).toBe(String(value)));

  test.each([
    ["('A' LT '1')", 1],
    ["('a' LT 'A')", 1],
    ["('Z' LT 'AA')", 1],
    ["(1 EQ 2 OR 2 EQ 2 AND NOT 3 LE 2)", 1],
    ["((1 OR 0) XOR 1)", 0],
    ["(2 AND 1)", 1],
    ["((2 AND 1) EQ 0)", 1],
  ])("SETB %s", (operand, value) => expect(valueOfSet("B", operand)).toBe(String(value)));

  test.each([
    ["'AB'.'C''D'", "ABC'D"],
    ["'ABCDE'(2,3)'X'", "BCDX"],
    ["'ABCDE'(4,*)", "DE"],
    ["'ABC'(3,9).'ABC'(9,1)", "C"],
    ["(2)'ABC'(2,2)", "BCBC"],
    ["(UPPER 'aB').LOWER('Cd')", "ABcd"],
    ["A2X(-2).A2D(7).C2X('A').X2C('F1').BYTE(194)", "FFFFFFFE+7C11B"],
    ["B2X('10001').X2B('A').D2X('16')", "11101000000010"],
    ["DEQUOTE('''A''')", "A"],
  ])("SETC %s", (operand, value) => expect(valueOfSet("C", operand)).toBe(value));

  test("a negative number loses its sign in text", () => {
    expect(generated("&A SETA -5\n DC F'&A'")).toEqual(["DC F'5'"]);
  });

  test.each(["2147483647+1", "-2147483647-2", "65536*65536", "(1 SLA 31)"])("%s overflows, and gives 0", (operand) => {
    const module = build(`&A SETA 9\n&A SETA ${operand}\n DC F'&A'`);
    expect(codes(module)).toEqual(["arithmetic-overflow"]);
    expect(written(module)).toEqual(["DC F'0'"]);
  });

  test("attributes come from earlier statements and from lookahead", () => {
    const [before, after] = ["OLD DS PL3\nTEN EQU 10", "NEW DC CL7'A'\nCODE LR 1,2"];
    expect(valueOfSet("A", "L'OLD*100+L'NEW*10+L'CODE+TEN", before, after)).toBe("382");
    expect(valueOfSet("C", "T'OLD.T'NEW.T'CODE.T'NONE.O'LR.O'DC.O'NONE", before, after)).toBe("PCIUOAU");
    expect(valueOfSet("A", "D'OLD*10+D'NEW", before, after)).toBe("10");
  });

  test("arrays and created symbols", () => {
    const before = "&T(2) SETA 5,,7\n&N SETC 'X'\n&(&N.1) SETA 30";
    expect(valueOfSet("A", "N'&T*100+&T(2)+&T(3)+&T(4)+&X1+&(X1)", before)).toBe("472");
  });
});

describe("macros", () => {
  const define = (prototype, body) => ` MACRO\n${prototype}\n${body}\n MEND\n`;

  test("positional and keyword parameters, sublists and &SYSLIST", () => {
    const macro = define(
      "&L MAC &A,&B,&K=(P,Q),&E=",
      "&N SETA N'&SYSLIST*100+N'&A*10+K'&B\n&L DC C'&A(2,1)/&B(1)&B(2)/&K(2)&E/&SYSLIST(3)/&N'",
    );
    expect(generated(`${macro}HERE MAC (1,(2,3),4),E=5,XY,Z=1`)).toEqual(["HERE DC C'2/XY/Q5/Z=1/332'"]);
  });

  test("the type of an operand", () => {
    const macro = define(" MAC &A", "&T SETC T'&A\n DC C'&T'");
    const calls = ["", "12", "(F,1)", "F+2", "=H'1'", "'S'"].map((operand) => ` MAC ${operand}`).join("\n");
    expect(
      generated(`${macro}${calls}\nF DS F`)
        .join("")
        .replace(/DC C|'/g, ""),
    ).toBe("ONFFHUF DS F");
  });

  test("globals last, locals do not, and &SYSNDX counts calls", () => {
    const macro = define(" MAC", " GBLA &G\n&G SETA &G+1\n&L SETA 1\nX&SYSNDX DC A(&G,&L,&SYSECT)");
    expect(generated(`${macro} MAC\n MAC`)).toEqual(["X0001 DC A(1,1,T)", "X0002 DC A(2,1,T)"]);
  });

  test("recursion, MEXIT and computed AGO", () => {
    const macro = define(" MAC &N", " AGO (&N).A,.B\n MEXIT\n.B MAC 1\n.A DC F'&N'");
    expect(generated(`${macro} MAC 2\n MAC 3`)).toEqual(["DC F'1'", "DC F'2'"]);
  });

  test("a definition inside another takes effect when the outer is called", () => {
    const module = build(`${define(" OUTER", define(" INNER &A", " DC F'&A'"))} INNER 1\n OUTER\n INNER 2`);
    expect(module.statements.filter(({ operation }) => operation === "INNER")).toHaveLength(1);
    expect(written(module).at(-1)).toBe("DC F'2'");
  });

  test("substitution leaves doubled quotes and ampersands alone", () => {
    const macro = define(" MAC &R,&S", " LA &R,C''''\n DC C&S,C'&&&R'");
    expect(generated(`${macro} MAC 1,'A''B'`)).toEqual(["LA 1,C''''", "DC C'A''B',C'&&1'"]);
  });

  test("text that is jumped over need not be assembler", () => {
    const macro = define(" MAC", " AGO .ON\n*/ %IF X ^= '( %THEN;\nDCL 1 &( BASED; /* don't\n &X SETA ((\n.ON DC F'1'");
    expect(generated(`${macro} MAC\n AGO .ON\n it's (not\n.ON ANOP`)).toEqual(["DC F'1'"]);
  });

  test("AREAD takes cards, and AINSERT gives them", () => {
    const macro = define(" MAC", "&C AREAD\n&C SETC '&C'(1,5)\n AINSERT ' DC C''&C''',BACK\n AINSERT ' DS F',FRONT");
    expect(generated(`${macro} MAC\nHELLO (there\n DS H`)).toEqual(["DS F", "DC C'HELLO'", "DS H"]);
  });

  test("OPSYN renames, and frees an instruction's name for a macro", () => {
    const text = `COPYR OPSYN LR\nLR OPSYN ,\n COPYR 1,2\n LR 3\nSPACE OPSYN ANOP\n SPACE 2`;
    expect(generated(text, { LR: define(" LR &A", " COPYR &A,&A") })).toEqual(["LR 1,2", "LR 3,3"]);
  });

  test("a library's macro that is named like an instruction serves the calls that cannot be the instruction", () => {
    expect(generated(" MSG 'HI'\n MSG 1,0(2)", { MSG: define(" MSG &T", " DC C&T") })).toEqual([
      "DC C'HI'",
      "MSG 1,0(2)",
    ]);
  });

  test("an underscore ends a variable's name if the longer name is not declared", () => {
    expect(generated("&A SETC 'X'\n&A_B SETC 'Y'\n DC C'&A_&A_B'")).toEqual(["DC C'X_Y'"]);
  });

  test("the complementing mnemonics are NOR of an operand with itself", () => {
    expect(generated("A NOTR 1,2\n NOTGR 3,4\n VNOT 5,6")).toEqual(["A NORK 1,2,2", "NOGRK 3,4,4", "VNO 5,6,6"]);
  });

  test("a loop in open code", () => {
    const text = "&I SETA 0\n.L ANOP\n&I SETA &I+1\n DC F'&I'\n AIF (&I LT 2).L";
    expect(generated(text)).toEqual(["DC F'1'", "DC F'2'"]);
  });

  test("COPY works in open code, in definitions and in lookahead", () => {
    const members = { BODY: " DC F'&N'", FIELDS: "F DS CL9" };
    const text = `${define(" MAC &N", " COPY BODY")}&N SETA L'F\n MAC &N\n COPY FIELDS`;
    expect(generated(text, members)).toEqual(["DC F'9'", "F DS CL9"]);
  });

  test("the source wins over a built-in macro, and that over the library unless the user says otherwise", () => {
    const own = define(" SAVE &R", " DC F'7'");
    expect(generated(`${own} SAVE (14,12)`)).toEqual(["DC F'7'"]);
    expect(generated(" SAVE (14,12)", { SAVE: own }).join()).toContain("STM");
    expect(generated(" SAVE (14,12)", { SAVE: own }, { preferLibrary: true })).toEqual(["DC F'7'"]);
  });

  test("generated statements have the call's line and remark, and a diagnostic has the chain of calls", () => {
    const members = { OUTER: define(" OUTER", " LR 1,2\n INNER"), INNER: define(" INNER", " MNOTE 8,'it''s bad'") };
    const module = build(" OUTER , why", members);
    expect(module.statements[1]).toMatchObject({ operation: "LR", line: 2, remark: "why", macro: "OUTER" });
    expect(module.diagnostics).toMatchObject([{ severity: "error", message: "it's bad", file: "INNER", line: 3 }]);
    expect(module.diagnostics[0].calls).toEqual([
      { macro: "INNER", file: "OUTER", line: 4 },
      { macro: "OUTER", file: "t.asm", line: 2 },
    ]);
  });

  test("what is missing is counted, and holds its place", () => {
    const module = build(" LR 1,2\n NOSUCH A\n NOSUCH B\n COPY GONE\n EXEC CICS SEND FROM(A) \\\n  LENGTH(4)");
    expect(Object.fromEntries(module.missing)).toEqual({ NOSUCH: 2, GONE: 1 });
    expect(module.statements.filter(({ kind }) => kind === "opaque")).toHaveLength(4);
    expect(written(module).at(-1)).toBe("EXEC CICS SEND FROM(A) LENGTH(4)");
  });

  test.each([
    [".L AGO .L", "too-many-branches"],
    [" MAC\n MAC", "too-deep"],
    [" AGO .NOWHERE", "undefined-sequence-symbol"],
    [" MNOTE 8,'NO'\n MNOTE 0,'FINE'", "mnote"],
    [" DC F'&NONE'", "undeclared-variable"],
    ["&C SETC (5000)'A'", "string-too-long"],
    [" COPY SELF", "recursive-copy"],
  ])("a macro that does %j leaves an opaque statement, and assembly goes on", (body, code) => {
    const module = build(" LR 1,2\n MAC\n LR 3,4", { MAC: define(" MAC", body), SELF: " COPY SELF" });
    expect(codes(module)).toEqual([code]);
    expect(module.statements.slice(1, -1).map(({ kind }) => kind)).toEqual(["instruction", "opaque", "instruction"]);
  });

  test("a definition with no MEND is reported", () => {
    expect(codes(build(" LR 1,2\n LR 1,2\n MACRO\n MAC\n LR 1,2"))).toContain("missing-mend");
  });
});
