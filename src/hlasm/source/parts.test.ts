import { expect, test } from "vitest";
import { codePage } from "../../wsl/code-page.ts";
import { assemble } from "../assemble.ts";
import { sourceKind } from "../macro/expand.ts";
import { decodeSource } from "./decode.ts";
import { deckLibrary } from "./parts.ts";

const LINES = [
  "PROG    CSECT",
  "        LR      1,2             COPY IT",
  `${"        DC      C'¬é',".padEnd(71)}X`,
  "               X'01'",
  "        END",
];
const TEXT = `${LINES.join("\n")}\n`;
const BYTES = "18125f5101";

const ebcdic = (text) => Buffer.from(codePage().encode(text), "latin1");
const modulesOf = (saved) => assemble({ file: "t", text: decodeSource(Buffer.from(saved)) });
const hex = ({ image }) => Buffer.from(image.subarray(0, 5)).toString("hex");

test.each([
  ["as it is", TEXT, 2],
  ["CRLF and Ctrl-Z", `${TEXT.replaceAll("\n", "\r\n")}\x1a`, 2],
  ["CR alone", TEXT.replaceAll("\n", "\r"), 2],
  ["a byte-order mark", `\ufeff${TEXT}`, 2],
  ["UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le"), 2],
  ["big-endian UTF-16 with no mark", Buffer.from(TEXT, "utf16le").swap16(), 2],
  ["Latin-1", Buffer.from(TEXT, "latin1"), 2],
  ["EBCDIC cards", ebcdic(LINES.map((line) => line.padEnd(80)).join("")), 2],
  ["EBCDIC lines", ebcdic(TEXT.replaceAll("\n", "\u0085")), 2],
  ["EBCDIC records", Buffer.concat(LINES.flatMap((line) => [Buffer.of(0, line.length + 4, 0, 0), ebcdic(line)])), 2],
  ["sequence numbers", LINES.map((line, index) => `${line.padEnd(72)}0000${index}000`).join("\n"), 2],
  ["numbers on the left", LINES.map((line, index) => `0000${index}000${line}`).join("\n"), 2],
  ["NULs", `${LINES.map((line) => line.padEnd(80, "\0")).join("\n")}\0\0`, 2],
  ["tabs", TEXT.replace(/^ {8}/gm, "\t").replace("LR      ", "LR\t"), 2],
  ["lower case", TEXT.toLowerCase(), 2],
  ["blank lines", TEXT.replaceAll("\n", "\n\n"), 3],
  ["JCL", `//J JOB\n//S EXEC ASMACLG\n//C.SYSIN DD *\n${TEXT}/*\n//G.SYSIN DD *\n 1 2 3\n/*\n//\n`, 5],
  ["JCL with its own delimiter", `//S EXEC ASMAC\n//SYSIN DD DATA,DLM=@@\n${TEXT}@@\n`, 4],
  ["data after END", `${TEXT}SMITH 100\n ENTRY PROG\n`, 2],
])("%s", (_, saved, line) => {
  const modules = modulesOf(saved);
  expect(modules.map(hex)).toEqual([BYTES]);
  expect(modules[0].diagnostics).toEqual([]);
  expect(modules[0].statements.find(({ operation }) => operation === "LR").line).toBe(line);
});

test("several modules in a file share nothing", () => {
  const one = (name) => `${name} CSECT\n GBLA &N\n&N SETA &N+1\n AGO .X\n DC X'FF'\n.X DC AL1(&N)\n END\n`;
  const modules = modulesOf(one("A") + one("B"));
  expect(modules.map(({ name, image }) => `${name}${image[0]}`)).toEqual(["A1", "B1"]);
});

test("the members of an IEBUPDTE deck serve its modules", () => {
  const program = "./ ADD NAME=P\n./ NUMBER NEW1=10\nP CSECT\n MAC\n COPY REST\n END\n";
  const members = "./ ADD NAME=MAC\n MACRO\n MAC\n LR 1,2\n MEND\n./ ADD NAME=REST\n DC X'5F5101'\n./ ENDUP\n";
  expect(modulesOf(program + members).map(hex)).toEqual([BYTES]);
});

test("a deck serves as a library, with its own line numbers", () => {
  const text = "./ ADD NAME=A\n DC X'01'\n./ ADD NAME=MAC\n MACRO\n MAC\n MNOTE 4,'HERE'\n MEND\n";
  const library = deckLibrary({ file: "deck", text });
  const [module] = assemble({ file: "t", text: "P CSECT\n COPY A\n MAC\n END" }, { library });
  expect(module.image[0]).toBe(1);
  expect(module.diagnostics).toMatchObject([{ file: "deck", line: 6 }]);
  expect(() => deckLibrary({ file: "t", text: TEXT })).toThrow("neither a folder nor a deck");
});

test.each([
  [TEXT, "module"],
  [" BEGIN\n WTO 'HI'\n RETURN\n END\n", "module"],
  ["* A macro\n MACRO\n MAC\nA CSECT\n LR 1,2\n MEND\n", "macros"],
  ["Read this first.\nA note on the END of the tape\n", "other"],
  ["PROC 0\n IF &A = 1 THEN DO\n WRITE HELLO\n END\nEXIT\n", "other"],
  ["//J JOB\n//S EXEC PGM=IEFBR14\n", "other"],
  ["", "other"],
])("%j is %s", (text, kind) => expect(sourceKind({ file: "t", text })).toBe(kind));
