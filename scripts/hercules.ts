/**
 * Runs cases on Debian's Hercules, all in one batch. A small driver sets each case up from its record, and starts it
 * in the problem state. Every case ends in a program check, if only on the zeros that follow it, and the driver
 * then writes the machine's state back over the record.
 */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  type Case,
  CODE,
  CODE_LENGTH,
  DATA,
  DATA_LENGTH,
  type Outcome,
} from "../src/machine/instructions/oracle/state.ts";
import { gnuAssemble, inScratchFolder } from "./binutils.ts";

const RECORDS = 1 << 24;
const RECORD = {
  general: 0,
  access: 128,
  psw: 192,
  code: 208,
  interruption: 224,
  data: 256,
  length: 256 + DATA_LENGTH,
};
const STACK = 0x4000;

const eachPage = (line: (offset: number) => string) =>
  Array.from({ length: DATA_LENGTH / 256 }, (_, page) => line(256 * page));

const driver = (count: number): string[] => [
  "zero: .org 0x1A0; .quad 0x180000000, next - zero",
  ".org 0x1D0; .quad 0x180000000, checked - zero",
  `.org 0x200; current: .quad ${RECORDS}; end: .quad ${RECORDS + count * RECORD.length}`,
  "psw: .quad 0, 0; wait: .quad 0x2000180000000, 0; saved: .fill 128",
  // The linkage stack needs address translation on, so the primary and home spaces are real storage.
  `space: .quad 0x20; top: .quad ${STACK + 8}; header: .quad 0, 0x09000FE000000000`,
  "next: lg 1,current - zero; clg 1,end - zero; jl start; lpswe wait - zero",
  `start: lgfi 2,${CODE}; mvc 0(${CODE_LENGTH},2),${RECORD.code}(1); lgfi 2,${DATA}`,
  ...eachPage((offset) => `mvc ${offset}(256,2),${RECORD.data + offset}(1)`),
  `lgfi 2,${STACK}; mvc 0(16,2),header - zero; lctlg 1,1,space - zero; lctlg 13,13,space - zero; lctlg 15,15,top - zero`,
  `mvc psw - zero(16,0),${RECORD.psw}(1); lam 0,15,${RECORD.access}(1); lmg 0,15,0(1); lpswe psw - zero`,
  `checked: stmg 0,15,saved - zero; lg 1,current - zero; mvc 0(128,1),saved - zero; stam 0,15,${RECORD.access}(1)`,
  `mvc ${RECORD.psw}(16,1),0x150; mvc ${RECORD.interruption}(4,1),0x8C; lgfi 2,${DATA}`,
  ...eachPage((offset) => `mvc ${RECORD.data + offset}(256,1),${offset}(2)`),
  `aghi 1,${RECORD.length}; stg 1,current - zero; j next`,
];

/** Where r0-r15, h0-h15 and ar0-ar15 lie in a record. */
const registerOffset = (index: number): number =>
  index < 32 ? 8 * (index & 15) + (index < 16 ? 4 : 0) : RECORD.access + 4 * (index & 15);

function writeRecord(record: Buffer, { code, before }: Case): void {
  for (const [index, value] of before.registers.entries()) record.writeInt32BE(value, registerOffset(index));
  const translating = 0x04;
  const problemState = 0x01;
  record.set(
    [translating, problemState, 16 * before.cc + before.programMask, 0, before.amode === 31 ? 0x80 : 0],
    RECORD.psw,
  );
  record.writeInt32BE(CODE, RECORD.psw + 12);
  record.set(code, RECORD.code);
  record.set(before.data, RECORD.data);
}

function readRecord(record: Buffer): Outcome {
  const check = record.readUInt8(RECORD.interruption + 3);
  if (check === 0) throw new Error("Hercules did not finish the batch");
  const address = record.readInt32BE(RECORD.psw + 12) - record.readUInt8(RECORD.interruption + 1);
  if (check !== 1 || address === CODE) return `S0C${check.toString(16).toUpperCase()}`;
  const flags = record.readUInt8(RECORD.psw + 2);
  const registers = Int32Array.from({ length: 48 }, (_, index) => record.readInt32BE(registerOffset(index)));
  const amode = record.readUInt8(RECORD.psw + 4) & 0x80 ? 31 : 24;
  return {
    address,
    after: { registers, cc: (flags >> 4) & 3, programMask: flags & 15, amode, data: record.subarray(RECORD.data) },
  };
}

export function runOnHercules(cases: readonly Case[]): Outcome[] {
  const program = gnuAssemble(driver(cases.length));
  if (program instanceof Map) throw new Error(`the driver does not assemble: ${[...program].join("; ")}`);
  const records = Buffer.alloc(cases.length * RECORD.length);
  const recordIn = (buffer: Buffer, index: number) =>
    buffer.subarray(index * RECORD.length, (index + 1) * RECORD.length);
  for (const [index, each] of cases.entries()) writeRecord(recordIn(records, index), each);
  const [first, last] = [RECORDS, RECORDS + records.length - 1].map((address) => address.toString(16));
  const seconds = 2 + Math.ceil(cases.length / 50000);
  return inScratchFolder((cwd) => {
    writeFileSync(join(cwd, "driver"), program);
    writeFileSync(join(cwd, "before"), records);
    writeFileSync(
      join(cwd, "config"),
      `ARCHMODE z/Arch\nMAINSIZE ${18 + (records.length >> 20)}\nNUMCPU 1\nOSTAILOR QUIET\n000E 1403 printer\n`,
    );
    writeFileSync(
      join(cwd, "script"),
      `loadcore driver 0\nloadcore before ${first}\nrestart\npause ${seconds}\nsavecore after ${first} ${last}\nquit\n`,
    );
    const { error } = spawnSync("hercules", ["-f", "config", "-d"], {
      cwd,
      env: { ...process.env, HERCULES_RC: "script" },
      stdio: "ignore",
      timeout: 60_000,
    });
    if (error) throw new Error(`hercules did not run: ${error.message}`);
    // Storage is saved only once the driver has stopped the processor.
    if (!existsSync(join(cwd, "after"))) throw new Error(`Hercules did not finish in ${seconds} s`);
    const after = readFileSync(join(cwd, "after"));
    return cases.map((_, index) => readRecord(recordIn(after, index)));
  });
}
