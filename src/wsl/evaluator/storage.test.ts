import fc from "fast-check";
import { expect, test } from "vitest";
import { Abend, library, ToolFailure } from "../library/index.ts";
import { parse } from "../parser.ts";
import { compile, compileFragment } from "./compile.ts";

const LOADED = 1024;
const field = (name, offset, length, type, more) => ({ name, offset, length, type, ...more });
const layout = {
  module: "m",
  image: "00".repeat(24),
  fields: [
    field("rec", 0, 8, "record", { fields: [field("key", 0, 4, "text"), field("sum", 4, 4, "binary")] }),
    field("tab", 8, 2, "binary", { count: 3 }),
    field("input", 16, 8, "file"),
  ],
  records: [field("slot", 0, 4, "record", { fields: [field("tail", 2, 2, "text")] })],
  constants: { mask: 64 },
};

function run(text, { first = [], externals } = {}) {
  const bytes = new Uint8Array(2048);
  bytes.set(first, LOADED);
  const storage = { bytes, amode: 24, encode: (it) => it.toLowerCase(), module: { layout, address: LOADED } };
  const variables = Object.fromEntries(compile(parse(text), { storage, externals })());
  return { ...variables, image: Buffer.from(bytes.subarray(LOADED, LOADED + 24)).toString("hex") };
}

test("names are bound to storage by the layout", () => {
  const result = run(`rec.key := "AB" ++ "hex 0xC1F0"; rec.sum := -2; tab[3] := mask + unset;
    x := <a[ADDRESS_OF(m) + 2 ** 24].slot.tail, rec.sum[4, 1], ADDRESS_OF(tab[2]), input, a[5000, 0]>`);
  expect(result.image.slice(0, 28)).toBe("6162c1f0fffffffe000000000040");
  expect(result.x).toEqual(["\xc1\xf0", "\xfe", LOADED + 10, LOADED + 16, ""]);
});

test.each([
  ['a[511, 1] := "A"', Abend],
  ["x := a[2047, 2]", Abend],
  ["x := !XF dec(rec.key)", Abend],
  ["rec[2, 4] := rec[1, 4]", ToolFailure],
  ['rec.key := "A"', /1 bytes cannot be assigned to a place of 4/],
  ["tab[1] := 32768", /does not fit/],
  ["x := rec.other", /no field other/],
])("%s stops", (text, error) => {
  expect(() => run(text)).toThrow(error);
});

test("a move that overlaps goes byte by byte", () => {
  expect(run('!P move("A" VAR rec[1, 1]); !P move(rec[1, 3] VAR rec[2, 3]); x := rec.key').x).toBe("aaaa");
});

test("a host's procedure gets storage by address and length", () => {
  const seen = [];
  run("!P get(input VAR rec.sum, x, a)", {
    externals: { procedures: new Map([["get", (...given) => seen.push(...given)]]) },
  });
  const span = (address, length) => ({ kind: "span", address, length });
  expect(seen).toEqual([[LOADED + 16], [span(LOADED + 4, 4), { kind: "cell", value: 0 }, span(0, 2048)]]);
});

test("the shortcuts on storage do what the library does", () => {
  // A host's function of the same name turns a shortcut off.
  const externals = { functions: new Map([...library].map(([name, entry]) => [name, entry.run])) };
  const outcome = (text, options) => {
    try {
      return run(text, options);
    } catch (error) {
      return error.message;
    }
  };
  const digits = fc.constantFrom(0x00, 0x00, 0x12, 0x99, 0x70, 0x05, 0x31, 0x48, 0xfa);
  const packed = fc
    .tuple(fc.array(digits, { maxLength: 9 }), fc.constantFrom(0x0c, 0x0d, 0x9f, 0x5b, 0x11))
    .map((it) => it.flat());
  const same = fc.property(packed, packed, (left, right) => {
    const [x, y] = [`m[1, ${left.length}]`, `m[${left.length + 1}, ${right.length}]`];
    const first = [...left, ...right];
    for (const text of [
      `v := <!XF int(${x}), !XF uint(${y}), !XF compare(${x}, ${y}), !XF compare("hex 0x12", ${y})>`,
      `v := !XF int(${x}); v := <!XF wrap(v), !XF unsigned(v), !XF addr24(v), !XF addr31(v)>`,
      `${x} := !XF bytes(!XF int(${y}), ${left.length})`,
      `${x} := !XF packed(${y}, ${left.length})`,
      `${x} := !XF ap(${x}, ${y}); ${y} := !XF sp(${y}, 7)`,
    ])
      expect(outcome(text, { first })).toEqual(outcome(text, { first, externals }));
  });
  fc.assert(same, { seed: 1, numRuns: 200 });
});

test("fragments share registers, and say whether they left by a CALL", () => {
  const registers = { names: ["r1"], values: Int32Array.of(2 ** 31 - 2) };
  const step = compileFragment(parse("r1 := !XF wrap(r1 + 1); IF r1 < 0 THEN CALL dispatch FI"), { registers });
  expect([step(), step(), registers.values[0]]).toEqual([0, 1, -(2 ** 31)]);
  expect(compileFragment(parse("r1 := r1 - 1"), { registers })).toThrow(/32-bit/);
});
