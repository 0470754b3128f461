import { describe, expect, test } from "vitest";
import { assemble } from "../assemble.ts";

const LAYOUTS = {
  HLASM: {
    top: [
      "1                    A TITLE                                                                     Page    3",
      "   Active Usings: PROG,R15  ANOTHER(X'1000'),R2  A_THIRD(X'1000'),R3",
      "                   THE_REST,R4",
      "0  Loc  Object Code    Addr1 Addr2  Stmt   Source Statement",
    ],
    left: (at, code) => ` ${at.padEnd(6)} ${code.replace(/(.{4})(?=.)/g, "$1 ")}`.padEnd(34),
  },
  "HLASM, 133 columns": {
    top: ["1      Page    3", "0  Loc    Object Code      Addr1    Addr2    Stmt  Source Statement"],
    left: (at, code) => `0${at ? `00${at}` : ""} ${code}`.padEnd(43),
  },
  Tachyon: {
    top: [
      "\f      PAGE    4",
      "  Active USINGs: None",
      "",
      "  Loc  Object Code    Addr1 Addr2  Stmt   Source Statement",
    ],
    left: (at, code) => `${at.padEnd(6)} ${code}`.padEnd(33),
  },
  "Micro Focus": {
    top: [" Page    2", "  An assembler", "    LOC DATA               ADR1   ADR2   LINE LABEL    OP       OPERANDS"],
    left: (at, code) => ` ${at.padEnd(6)} ${code}`.padEnd(39),
  },
};

/** A row is location, object code, statement number and the flag with the card. "page" starts a page. */
function listing({ top, left }, rows) {
  const lines = ["page", ...rows].flatMap((row) => {
    if (row === "page") return top;
    const [at, code, number, card] = row;
    return left(at, code) + String(number).padStart(6) + card;
  });
  return assemble({ file: "t.lst", text: lines.join("\r\n") })[0];
}

const hex = ({ image }, length) => Buffer.from(image.subarray(0, length)).toString("hex").toUpperCase();
const operations = (module) => module.statements.map(({ operation }) => operation).filter(Boolean);

describe.each(Object.entries(LAYOUTS))("%s", (_, layout) => {
  test("gives the listing's own object code", () => {
    const module = listing(layout, [
      ["000000", "", 1, " PROG     CSECT"],
      ["", "", 2, "          USING PROG,15"],
      ["", "", 3, "          AIF   (1 EQ 1).ON"],
      ["", "", 4, " .ON      ANOP"],
      ["", "", 5, ` ${"         SHOP  A,".padEnd(71)}X`],
      "page",
      ["", "", "", `${" ".repeat(16)}B`],
      ["000000", "5810F010", 6, "+         L     1,=F'1'"],
      ["", "", 7, "+*,a note"],
      ["", "", 8, "          LR    &R,2"],
      ["000004", "1832", "", "+         LR    3,2"],
      ["", "", 9, "          COPY  MORE"],
      ["000006", "5820F014", 10, "=         L     2,=F'2'"],
      ["000010", "", 11, "          LTORG"],
      ["000010", "00000001", 12, "                =F'1'"],
      "page",
      ["000014", "00000002", 13, "                =F'2'"],
      ["", "", 14, "          END"],
    ]);
    expect(module.diagnostics).toEqual([]);
    expect(module.missing.size).toBe(0);
    expect(hex(module, 24)).toBe("5810F01018325820F0140000000000000000000100000002");
    expect(module.statements[0].line).toBe(layout.top.length + 1);
  });
});

test("a service is expanded by the built-in macro, also inside a shop's macro", () => {
  const tagged = (card, tag) => `+${card.padEnd(72)}${tag}`;
  const module = listing(LAYOUTS.HLASM, [
    ["000000", "", 1, " PROG     CSECT"],
    ["", "", 2, "          GET   (2)"],
    ["000000", "1812", 3, tagged("         LR    1,2", "02-IHBIN")],
    ["000002", "58F01030", 4, tagged("         L     15,48(0,1)", "01-GET")],
    ["000006", "05EF", 5, tagged("         BALR  14,15", "01-GET")],
    ["", "", 6, "          SHOP"],
    ["000008", "1803", 7, tagged("         LR    0,3", "03-IHBIN")],
    ["00000A", "58F01030", 8, tagged("         L     15,48(0,1)", "02-PUT")],
    ["00000E", "05EF", 9, tagged("         BALR  14,15", "02-PUT")],
    ["000010", "07FE", 10, "          BR    14"],
    ["", "", 11, "          END"],
  ]);
  expect(operations(module).filter((operation) => /SVC|BALR/.test(operation))).toEqual(["SVC", "SVC"]);
});

test("code that the listing does not show is opaque", () => {
  const module = listing(LAYOUTS.HLASM, [
    ["000000", "", 1, " PROG     CSECT"],
    ["000000", "1812", 2, "          LR    1,2"],
    ["000002", "1812", 3, "          HIDDEN"],
    ["000008", "1812", 7, "          LR    1,2"],
    ["", "", 8, "          PRINT OFF"],
    ["000010", "07FE", 12, "          BR    14"],
    ["", "", 13, "          END"],
  ]);
  expect(module.statements.filter(({ kind }) => kind === "opaque")).toHaveLength(2);
});

test("a pool keeps the listing's order, and inner calls and notes are not taken for statements", () => {
  const module = listing(LAYOUTS["Micro Focus"], [
    ["000000", "", 1, " PROG     CSECT"],
    ["000000", "", 2, "          USING PROG,15"],
    ["000000", "", 2, "          SILENT"],
    ["000000", "", 3, "          QUIET"],
    ["000000", "", 3, "+         SUBENTRY"],
    ["000000", "", 4, "          SHOP"],
    ["000000", "", 5, "+         SAVE  (14,12)"],
    ["000000", "", 6, "+ALL IS WELL"],
    ["000000", "4310F009", 7, "+         IC    1,=C'A'"],
    ["000004", "4310F008", 8, "          IC    1,=C'B'"],
    ["000008", "", 9, "          END"],
    ["000008", "C2", 9, "                =C'B'"],
    ["000009", "C1", 9, "                =C'A'"],
  ]);
  expect(module.missing.size).toBe(0);
  expect(hex(module, 10)).toBe("4310F0094310F008C2C1");
});

test("a listing that is cut short ends in an opaque statement", () => {
  const module = listing(LAYOUTS.HLASM, [
    ["000000", "", 1, " PROG     CSECT"],
    ["000000", "1812", 2, "          LR    1,2"],
  ]);
  expect(module.statements.map(({ kind }) => kind)).toEqual(["directive", "instruction", "opaque", "directive"]);
});
