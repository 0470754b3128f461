import { expect, test } from "vitest";
import { Abend, ToolFailure } from "../wsl/library/index.ts";
import { parse } from "../wsl/parser.ts";
import { Emulator } from "./emulator.ts";

const START = 0x1000;
const RETURN = 0x900;

/** Loads code at START, which is also in r12, with the return address in r14. */
function machine(code, options = {}) {
  const bytes = new Uint8Array(0x10000);
  bytes.set(Buffer.from(code.replaceAll(" ", ""), "hex"), START);
  const emulator = new Emulator({ bytes, encode: (text) => text, ...options });
  function run(values = {}, more = {}) {
    const registers = Object.assign(new Array(32).fill(0), { 12: START, 14: RETURN }, values);
    return emulator.run({
      address: START,
      amode: 24,
      registers,
      stays: { start: START, end: START + 0x1000 },
      leave: () => undefined,
      ...more,
    });
  }
  return { bytes, emulator, run };
}

test("a loop sums 1 to 100", () => {
  // AR 1,2; BCT 2,0(,12); BR 14
  expect(machine("1A12 4620C000 07FE").run({ 2: 100 })[1]).toBe(5050);
});

test("a store into the very next instruction takes effect each time", () => {
  // STC 2,7(,12); LA 3,0; AR 1,3; BCT 2,0(,12); BR 14
  expect(machine("4220C007 41300000 1A13 4620C000 07FE").run({ 2: 200 })[1]).toBe(20100);
});

test("a switch that is set on the first pass is taken on later ones", () => {
  // NOP 12(,12); OI 1(12),X'F0'; LA 1,1(,1); BCT 2,0(,12); BR 14
  expect(machine("4700C00C 96F0C001 41101001 4620C000 07FE").run({ 2: 5 })[1]).toBe(1);
});

test("code that is replaced between runs is compiled again, even by an instruction of another length", () => {
  const { bytes, run } = machine("41100007 07FE"); // LA 1,7
  expect(run({ 2: 4 })[1]).toBe(7);
  bytes.set([0x18, 0x12, 0x1a, 0x11], START); // LR 1,2; AR 1,1
  expect(run({ 2: 4 })[1]).toBe(8);
});

test("bytes that are no instruction are harmless until they are reached", () => {
  // MVI 4(12),X'07'; then X'00FE', which becomes BR 14
  expect(machine("9207C004 00FE").run({ 1: 3 })[1]).toBe(3);
  const { emulator, run } = machine("1812 0000");
  expect(run).toThrow("S0C1");
  expect(emulator.address).toBe(START + 2);
});

test("EX sees each new length, and each change to its target", () => {
  // EX 2,6(,12); BR 14; MVC 256(1,12),12(12); DC X'01020304'
  const { bytes, run } = machine("4420C006 07FE D200C100C00C 01020304");
  run({ 2: 1 });
  expect([...bytes.subarray(0x1100, 0x1104)]).toEqual([1, 2, 0, 0]);
  bytes[START + 9] = 1;
  run({ 2: 0x7702 });
  expect([...bytes.subarray(0x1100, 0x1104)]).toEqual([1, 1, 2, 3]);
});

test("EX decodes its target only after modifying it", () => {
  // The target is EXRL (C6x0), which a 5 turns into CHRL (C6x5): that compares r0 with its own first halfword.
  const { run } = machine("4420C00A B2220010 07FE C60000000000"); // EX 2,10(,12); IPM 1; BR 14
  expect(run({ 2: 5 })[1] >>> 28).toBe(2);
  expect(() => run({ 2: 0 })).toThrow("S0C3");
});

test("in 31-bit mode TRT and EDMK clear the top bit of r1, TRTR keeps it, and all keep the high word", () => {
  const r1 = (code, amode) => {
    const state = machine(`${code} 07FE 20 1C`).run({ 1: -1, 17: 77 }, { amode });
    expect(state[17]).toBe(77);
    return state[1] >>> 0;
  };
  const [trt, edmk, trtr] = ["DD00C100C000", "DF00C008C009", "D000C100C000"];
  expect([trt, edmk, trtr].map((code) => r1(code, 31))).toEqual([0x1100, 0x1008, 0x80001100]);
  expect([trt, edmk, trtr].map((code) => r1(code, 24))).toEqual([0xff001100, 0xff001008, 0xff001100]);
});

test("addresses are cut to the mode, and leave the high word alone", () => {
  // LA 1,1(,2); LAY 3,-1(,2); LARL 4,*; BRAS 5,*+4; BRASL 6,*+6; BR 14
  const { run } = machine("41102001 E3302FFFFF71 C04000000000 A7550002 C06500000003 07FE");
  const results = (amode) => {
    const state = run({ 2: 0xc1000010 | 0, 17: 9, 19: 9, 20: 9, 21: 9, 22: 9 }, { amode });
    expect([1, 3, 4, 5, 6].map((register) => state[16 + register])).toEqual([9, 9, 9, 9, 9]);
    return [1, 3, 4, 5, 6].map((register) => state[register] >>> 0);
  };
  expect(results(24)).toEqual([0x11, 0xf, 0x100a, 0x1014, 0x101a]);
  expect(results(31)).toEqual([0x41000011, 0x4100000f, 0x100a, 0x80001014, 0x8000101a]);
});

test("64-bit addressing is refused, however it is entered", () => {
  expect(machine("010E 07FE").run).toThrow(ToolFailure); // SAM64
  expect(() => machine("0B02 07FE").run({ 2: START + 3 })).toThrow("64-bit addressing"); // BSM 0,2
  expect(() => machine("0B02 07FE").run({ 2: RETURN + 1 })).toThrow("64-bit addressing");
});

test("a change of mode holds for the instructions that follow", () => {
  // LA 1,0(,2); SAM31; LA 3,0(,2); BR 14
  const state = machine("41102000 010D 41302000 07FE").run({ 2: 0x41000010 });
  expect([state[1], state[3]]).toEqual([0x10, 0x41000010]);
});

test("a second entry on the linkage stack stops the run", () => {
  expect(machine("B24000E0 B24000E0 0101").run).toThrow(/assert/i);
});

test("program checks", () => {
  expect(machine("50100100").run).toThrow("S0C4"); // ST 1,256
  expect(machine("47F0C005").run).toThrow("S0C6"); // B 5(,12)
  expect(machine("1D24").run).toThrow(Abend); // DR 2,4
});

test("what is not modelled is a failure of the tool", () => {
  expect(machine("2802").run).toThrow(new ToolFailure("LDR is not modelled"));
  expect(machine("0A63").run).toThrow(new ToolFailure("SVC 99 is not modelled"));
  expect(machine("1812 1812", { stops: (address) => (address === START + 2 ? "no macro" : undefined) }).run).toThrow(
    "no macro",
  );
});

test("an endless loop meets the limit on steps", () => {
  expect(machine("07FC", { budget: { steps: 1000 } }).run).toThrow("limit on steps");
});

test("an SVC has the meaning that it is given", () => {
  const service = (svc) => parse(`r1 := r1 + ${svc}`);
  expect(machine("0A05 0A07 07FE", { service }).run()[1]).toBe(12);
});

test("a run may start another, and then goes on with its own registers", () => {
  const { run } = machine("05EF 1A12 07FB 1A11 07FE"); // BALR 14,15; AR 1,2; BR 11; and at 6: AR 1,1; BR 14
  const leave = (address, registers) => {
    if (address === RETURN) return undefined;
    registers[1] = run({ 1: registers[1] }, { address: START + 6 })[1];
    return registers[14] & 0xffffff;
  };
  expect(run({ 1: 20, 2: 2, 11: RETURN, 15: 0x5000 }, { leave })[1]).toBe(42);
});

test("coverage tells which instructions ran, and which way branches went", () => {
  const seen = [];
  machine("1A12 4620C000 07FE 1812", { coverage: (address, taken) => seen.push([address - START, taken]) }).run({
    2: 2,
  });
  expect(seen).toEqual([
    [0, undefined],
    [2, true],
    [0, undefined],
    [2, false],
    [6, undefined],
  ]);
});
