// What the instructions make of the library is checked against Hercules. These are the parts that they do not reach.
import fc from "fast-check";
import { expect, test } from "vitest";
import { library, procedures, ToolFailure } from "./index.ts";

const run = (name, ...args) => library.get(name).run(...args);
const hex = (digits) => String.fromCharCode(...Buffer.from(digits, "hex"));
const exact = (n) => (Number.isSafeInteger(Number(n)) ? Number(n) : n);
const byteString = (length) =>
  fc.uint8Array({ minLength: length, maxLength: length }).map((bytes) => String.fromCharCode(...bytes));
const check = (...args) => fc.assert(fc.property(...args), { seed: 1, numRuns: 300 });
const anyInteger = fc.tuple(fc.bigInt(-(2n ** 100n), 2n ** 100n), fc.bigInt(0n, 100n)).map(([n, shift]) => n >> shift);

test("integers go to bytes and back, and are numbers whenever that is safe", () => {
  check(anyInteger, fc.integer({ min: 1, max: 12 }), (n, length) => {
    const bytes = run("bytes", exact(n), length);
    expect(run("int", bytes)).toBe(exact(BigInt.asIntN(8 * length, n)));
    expect(run("uint", bytes)).toBe(exact(BigInt.asUintN(8 * length, n)));
  });
});

test("integers go to packed decimal and back, losing the digits that do not fit", () => {
  check(anyInteger, fc.integer({ min: 1, max: 16 }), (n, length) => {
    expect(run("dec", run("packed", exact(n), length))).toBe(exact(n % 10n ** BigInt(2 * length - 1)));
  });
});

test("an integer result lies in the range that the table gives", () => {
  for (const { parameters, range, traps, run } of library.values()) {
    if (!range || traps || parameters.includes("bytes")) continue;
    check(
      fc.tuple(...parameters.map(() => anyInteger.map(exact))),
      (args) => run(...args) >= range[0] && run(...args) <= range[1],
    );
  }
});

test.each([...procedures])("%s agrees with its twin where the operands are apart", (name, { run: inPlace, twin }) => {
  const sourceLength =
    name === "translate_into" ? 256 : twin.args.includes("targetLength") || name === "move_offset" ? 3 : 5;
  check(byteString(sourceLength), byteString(5), (source, target) => {
    const storage = Uint8Array.from(target + source, (byte) => byte.charCodeAt(0));
    inPlace(storage, 5, sourceLength, 0, 5);
    const args = twin.args.map((arg) => ({ source, target, targetLength: 5 })[arg]);
    expect(String.fromCharCode(...storage.subarray(0, 5))).toBe(twin.name ? run(twin.name, ...args) : args[0]);
  });
});

test("zoned ignores zones, but checks digits and the sign", () => {
  expect(run("zoned", hex("40F1F2D3"))).toBe(-123);
  expect(() => run("zoned", hex("F1F240"))).toThrow("S0C7");
  expect(() => run("zoned", hex("FAF2"))).toThrow("S0C7");
});

test("an integer multiplier counts as its shortest packed form", () => {
  expect(run("mp", hex("00123C"), -9)).toBe(hex("01107D"));
  expect(() => run("mp", hex("00123C"), 10)).toThrow("S0C7");
});

test("tests of bits", () => {
  expect([0x80, 0xc0, 0x40, 0].map((mask) => run("all_set", hex("81"), mask))).toEqual([true, false, false, true]);
  expect([0x80, 0xc0, 0x40, 0].map((mask) => run("any_set", hex("81"), mask))).toEqual([true, true, false, false]);
});

test("running out of an operand is a failure of the tool, and not an abend", () => {
  expect(() => run("edit", hex("40202020"), hex("12"))).toThrow(ToolFailure);
  expect(() => run("translated", hex("05"), hex("0102"))).toThrow(ToolFailure);
});

test("a missing symbol is named, whether or not it has been encoded", () => {
  expect(() => run("missing", hex("C3E5E37BF1"))).toThrow("CVT#1");
  expect(() => run("missing", "CVT#1")).toThrow("CVT#1");
});
