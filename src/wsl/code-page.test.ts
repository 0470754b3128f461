import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { codePage } from "./code-page.ts";

const ALL_BYTES = Uint8Array.from({ length: 256 }, (_, byte) => byte);

// SHA-1 of what glibc's `iconv -f IBMnnn -t UTF-8` gives for the bytes 0 to 255.
test.each([
  ["037", "f6333063b1f4bbef08de62a44d68b77b9facee9f"],
  ["273", "f3fa89eb4d5a850e27998ce39a483f9dd385d556"],
  ["500", "6ceae5233b61b186a7b35fe0d73f7dc599a40bae"],
  ["1047", "cd6663bcf062e0f0a80802e190f20b88da87653c"],
  ["1140", "a3451ca51e407a5470cb5a43a2df0f20ea83ca4a"],
])("code page %s agrees with iconv, and is reversible", (name, digest) => {
  const text = codePage(name).decode(ALL_BYTES);
  expect(createHash("sha1").update(text).digest("hex")).toBe(digest);
  expect(codePage(name).encode(text)).toBe(String.fromCharCode(...ALL_BYTES));
});

test("the usual spellings name one page", () => {
  expect(["37", "cp037", "IBM-1047", "ibm01140"].map((name) => codePage(name).name)).toEqual([
    "037",
    "037",
    "1047",
    "1140",
  ]);
  expect(() => codePage("constructor")).toThrow("unknown code page");
});

test("a character outside the page is named", () => {
  expect(() => codePage("037").encode("5 €")).toThrow("U+20AC");
});
