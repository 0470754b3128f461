import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { codePage } from "../../../wsl/code-page.ts";
import { END_OF_DATA, memoryFile } from "./data-set.ts";
import { fileDataSet, parseDefinition } from "./file.ts";

const FIXED = { variable: false, length: 4, codePage: "037" };
const VARIABLE = { ...FIXED, variable: true };

/** A file that arrives in pieces, as from a pipe. The first holds any byte-order mark. */
function inPieces(name, bytes, size) {
  const source = () => {
    let at = 0;
    function read() {
      const start = at;
      at = Math.max(4, at + size);
      return bytes.subarray(start, at);
    }
    return { read, close() {} };
  };
  return { ...memoryFile(name), source };
}

function readAll(file, format = FIXED, options = {}) {
  const reader = fileDataSet(file, options).openReader(format);
  const area = new Uint8Array(format.length);
  const records = [];
  for (let length = reader.read(area, 0); length !== END_OF_DATA; length = reader.read(area, 0))
    records.push(String.fromCharCode(...area.subarray(0, length)));
  return records;
}

function written(name, records, format = FIXED, options = {}) {
  const file = memoryFile(name);
  const writer = fileDataSet(file, options).openWriter(format, false);
  for (const record of records) writer.write(record);
  writer.close();
  return Buffer.from(file.contents());
}

const text = (contents) => memoryFile("in.txt", Buffer.from(contents));

describe("text", () => {
  const utf16 = (contents) => Buffer.from(contents, "utf16le");
  test.each([
    ["LF", Buffer.from("AB\n\né\n")],
    ["no last line end", Buffer.from("AB\n\né")],
    ["CRLF", Buffer.from("AB\r\n\r\né\r\n")],
    ["CR", Buffer.from("AB\r\ré\r")],
    ["a byte-order mark", Buffer.from("\ufeffAB\n\né\n")],
    ["Ctrl-Z", Buffer.from("AB\r\n\r\né\r\n\x1a")],
    ["Ctrl-Z padding the last line", Buffer.from("AB\n\né\x1a\x1a")],
    ["Ctrl-Z on a line of its own", Buffer.from("AB\n\né\n\x1a\r\n")],
    ["blanks past the record", Buffer.from("AB      \n\né\n")],
    ["a separate accent", Buffer.from("AB\n\ne\u0301\n")],
    ["UTF-16LE", utf16("\ufeffAB\r\n\r\né\r\n")],
    ["UTF-16BE", utf16("\ufeffAB\n\né\n").swap16()],
    ["UTF-16 with no mark", utf16("AB\n\né\n")],
  ])("%s, in pieces of any size", (_, bytes) => {
    for (const size of [1, 2, 3, 100])
      expect(readAll(inPieces("in.txt", bytes, size))).toEqual([
        "\xc1\xc2\x40\x40",
        "\x40\x40\x40\x40",
        "\x51\x40\x40\x40",
      ]);
  });

  test("a fault is reported with its line", () => {
    expect(() => readAll(text("A\nABCDE\n"))).toThrow("in.txt:2: the line has 5 characters, and a record holds 4");
    expect(() => readAll(text("A\n\nA€\n"))).toThrow(/in.txt:3: .*U\+20AC.* column 2 .* 037/);
    expect(() => readAll(text([0x41, 0xe9, 10]))).toThrow(/in.txt:1: .*encoding=latin1/);
    expect(() => written("out.txt", ["\xc1", "\xc1\x25"])).toThrow("out.txt:2: byte 2");
  });

  test("options choose the encoding and the code page", () => {
    expect(readAll(text([0xe9]), VARIABLE, { encoding: "latin1" })).toEqual(["\x51"]);
    expect(readAll(text("€"), VARIABLE, { codePage: "1140" })).toEqual(["\x9f"]);
    expect(`${written("out.txt", ["\x9f\x40\x40\x40"], FIXED, { codePage: "1140" })}`).toBe("€\n");
  });

  test("writing trims only trailing blanks", () => {
    expect(`${written("out.txt", [" A B", "é   ", "    "].map(codePage().encode))}`).toBe(" A B\né\n\n");
  });
});

describe("binary", () => {
  test("a variable record keeps its descriptor word", () => {
    expect(written("out.bin", ["\xc1", ""], VARIABLE).toString("hex")).toBe("00050000c100040000");
  });

  test("records come back as they were written", () => {
    const record = fc.uint8Array({ maxLength: 4 }).map((bytes) => String.fromCharCode(...bytes));
    const roundTrip = fc.property(fc.array(record), fc.integer({ min: 1, max: 9 }), (records, size) => {
      expect(readAll(inPieces("in.bin", written("out.bin", records, VARIABLE), size), VARIABLE)).toEqual(records);
    });
    fc.assert(roundTrip, { seed: 1 });
  });

  test("a short last record and a bad descriptor are reported", () => {
    expect(() => readAll(memoryFile("in.bin", new Uint8Array(6)))).toThrow("ends in record 2, after 2 of 4 bytes");
    expect(() => readAll(memoryFile("in.bin", Uint8Array.of(0, 9, 0, 0)), VARIABLE)).toThrow("record 1 does not begin");
  });
});

test.each(["big.txt", "big.bin"])("%s is written whole, though it outgrows the buffer", (name) => {
  const records = Array.from({ length: 50_000 }, (_, index) => codePage().encode(`${index % 10_000}`.padStart(4, "é")));
  expect(readAll(memoryFile(name, written(name, records)))).toEqual(records);
});

test("a definition has a name, a path that may hold commas, and options", () => {
  expect(parseDefinition("in=a,b.dat,binary,RECFM=vb,lrecl=84")).toEqual({
    ddname: "IN",
    path: "a,b.dat",
    options: { mode: "binary", recfm: "VB", lrecl: 84 },
  });
  for (const bad of ["IN", "IN=", "IN=a,lrecl=0", "IN=a,recfm=U", "IN=a,size=3", "IN=a,encoding=x"])
    expect(() => parseDefinition(bad), bad).toThrow("IN");
});
