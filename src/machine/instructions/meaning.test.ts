import { expect, test } from "vitest";
import { addressOf, number, operation, string, variable } from "../../wsl/build.ts";
import { compileFragment } from "../../wsl/evaluator/compile.ts";
import { Abend } from "../../wsl/library/index.ts";
import { parse } from "../../wsl/parser.ts";
import { print } from "../../wsl/printer.ts";
import { STATE } from "../emulator.ts";
import { decode, encode, executed, findInstruction, meaningOf, operandAddress } from "./index.ts";
import { casesFor } from "./oracle/cases.ts";
import { replay } from "./oracle/replay.ts";
import { CODE, DATA, DATA_LENGTH, describe, hex } from "./oracle/state.ts";

const decoded = (digits) => decode(Buffer.from(digits, "hex"), 0);
const SETTING = { amode: 24, address: addressOf(variable("m")) };
const expectMeaning = (instruction, text, setting) =>
  expect(print(meaningOf(instruction, { ...SETTING, ...setting }))).toBe(print(parse(text)));

test.each([
  ["SR 1,1", "1B11", "r1 := 0; cc := 0"],
  ["BCTR 1,0", "0610", "r1 := !XF wrap(r1 - 1)"],
  ["LA 1,4(2)", "41120004", "r1 := !XF addr24(r2 + 4)"],
  ["LA 1,4", "41100004", "r1 := 4"],
  ["SLL 1,2", "89100002", "r1 := !XF wrap(r1 * 4)"],
  ["SRDL 2,32", "8C200020", "r3 := r2; r2 := 0"],
  ["STCM 1,7,1(12)", "BE17C001", "a[r12 + 1, 3] := !XF bytes(r1, 3)"],
  ["XC 0(8,12),0(12)", "D707C000C000", 'a[r12, 8] := !XF fill("hex 0x00", 8); cc := 0'],
  ["LGR 1,2", "B9040012", "h1 := h2; r1 := r2"],
  ["LM 1,2,0(1)", "98121000", "r2 := !XF int(a[r1 + 4, 4]); r1 := !XF int(a[r1, 4])"],
  ["BR 14", "07FE", "destination := !XF addr24(r14); CALL dispatch"],
  ["JNE *+4", "A7740002", "IF cc <> 0 THEN destination := ADDRESS_OF(m) + 4; CALL dispatch FI"],
  ["BASR 12,0", "0DC0", "r12 := ADDRESS_OF(m) + 2"],
  ["DR 3,4", "1D34", '!P program_check("S0C6"); ABORT'],
])("%s comes out plain", (_, digits, text) => expectMeaning(decoded(digits), text));

test("a branch that is never taken means nothing, and an opaque row has no meaning", () => {
  expect(["4700C010", "07F0", "2802"].map((digits) => meaningOf(decoded(digits), SETTING))).toEqual([
    [],
    [],
    undefined,
  ]);
});

test("the program mask is consulted only on request", () => {
  const text = (checksProgramMask) => print(meaningOf(decoded("1A12"), { ...SETTING, checksProgramMask }));
  expect(text(false)).not.toContain("S0C8");
  expect(text(true)).toContain("S0C8");
});

test("the caller may spell places, bytes and links", () => {
  const { instruction, operands } = decoded("95D9C000");
  const place = (offset, length) => variable(`part_${offset}_${length.value}`);
  expectMeaning(
    { instruction, operands: { ...operands, S1: { ...operands.S1, place } } },
    'cc := !XF compare(part_0_1, "R")',
    { byteLiteral: string("R") },
  );
  expectMeaning(decoded("0DC0"), "r12 := back", { link: variable("back") });
});

test("under EXRL, BAL links the length code 3", () => {
  const executedBy = { address: number(0x100), length: 6 };
  expectMeaning(decoded("05E0"), "r14 := !XF link24(262, 192 + 16 * cc + program_mask)", { executedBy });
});

test("HLASM's extended mnemonics have the masks of the manual", () => {
  const templates = { JLE: "c084", JLU: "c0f4", BRNE: "a774", BNMR: "07b0", JC: "a704", CIJNH: "ec0c", NOP: "4700" };
  for (const [mnemonic, start] of Object.entries(templates))
    expect(hex(encode(findInstruction(mnemonic), {}).slice(0, 2))).toBe(start);
});

test("what is cut short, or is no operation code, does not decode", () => {
  expect(["", "D200C0", "0000", "A7"].map(decoded)).toEqual([undefined, undefined, undefined, undefined]);
});

const bytes = new Uint8Array(1 << 24);

/** Runs an EX as a lifted program does: one meaning, in which the register's byte is an expression. */
function executeAsExpression({ code, before }) {
  const values = new Int32Array(STATE.length);
  values.set([...before.registers, before.cc, before.programMask]);
  bytes.set(before.data, DATA);
  const procedures = new Map([
    [
      "program_check",
      ([code]) => {
        throw new Abend(code);
      },
    ],
  ]);
  const environment = {
    storage: { bytes, amode: before.amode, encode: (text) => text },
    registers: { names: STATE, values },
    externals: { procedures },
  };
  const value = (name) => values[STATE.indexOf(name)];
  const { R1, S2 } = decode(code, 0).operands;
  compileFragment(
    [
      {
        kind: "assign",
        target: variable("destination"),
        value: { kind: "external", name: `addr${before.amode}`, args: [operandAddress(S2)] },
        origin: [],
      },
    ],
    environment,
  )();
  const at = value("destination");
  const target =
    at % 2 === 0 &&
    executed(decode(bytes, at), R1 === 0 ? number(0) : operation("MOD", variable(`r${R1}`), number(256)));
  const setting = {
    amode: before.amode,
    address: number(at),
    checksProgramMask: true,
    executedBy: { address: number(CODE), length: 4 },
  };
  const meaning = target && meaningOf(target, setting);
  if (!meaning) return undefined;
  try {
    const address = compileFragment(meaning, environment)() ? value("destination") : CODE + 4;
    return {
      address,
      after: {
        ...before,
        registers: values.slice(0, 48),
        cc: value("cc"),
        data: bytes.slice(DATA, DATA + DATA_LENGTH),
      },
    };
  } catch (error) {
    if (error instanceof Abend) return error.code;
    throw error;
  }
}

test("a meaning whose fields are expressions does what the emulator's EX does", () => {
  const compared = casesFor(findInstruction("EX")).filter((each) => {
    const outcome = executeAsExpression(each);
    if (outcome) expect(describe(each, outcome), hex(each.before.data.slice(-8))).toBe(describe(each, replay(each)));
    return outcome;
  });
  expect(compared.length).toBeGreaterThan(64);
});
