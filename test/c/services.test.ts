/** The runtime's services and data files, against those of `run`; and the shape of the C. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { RESERVED as LIFTED_NAMES, runtimeName } from "../../src/emit/c/lifted/runtime-names.ts";
import { SANITIZED, withProgram } from "../../src/emit/c/testing.ts";
import { runtimeFiles } from "../../src/host/c-runtime.ts";
import { diskDataSets } from "../../src/host/data-files.ts";
import { parseDefinition } from "../../src/machine/system/data-sets/file.ts";
import { run } from "../../src/machine/system/run.ts";
import { liftModule } from "../../src/pipeline.ts";
import { assembledProgram } from "../../src/programs.ts";
import { CODE_PAGE_NAMES } from "../../src/wsl/code-page.ts";
import { library, procedures } from "../../src/wsl/library/index.ts";
import { moduleOf } from "../module.ts";

const CLOCK = "2024-03-01T01:02:03.456";

const cOf = (module, name = module.name) => liftModule(module, name, "structured").c;
const filesOf = (modules) => Object.fromEntries(modules.map((module) => [`${module.name}.c`, cOf(module).text]));

/** What each of the two does with DD IN holding some bytes: its status, any abend, its console, and what DD OUT holds. */
function both(modules, built, { parm = "", input = "", from = "in.txt", to = "out.bin" }) {
  const path = (definition) => join(built.folder, definition.split(",")[0]);
  const dds = { IN: join(built.folder, from), XREAD: join(built.folder, from), OUT: join(built.folder, to) };
  const observed = (action) => {
    writeFileSync(path(from), input);
    writeFileSync(path(to), "");
    return { ...action(), out: readFileSync(path(to)).toString("hex") };
  };
  const expected = observed(() => {
    const dataSets = diskDataSets(Object.entries(dds).map(([ddname, text]) => parseDefinition(`${ddname}=${text}`)));
    const programs = modules.map((module) => assembledProgram(module.name, module));
    const { ending, console } = run(programs, { dataSets, parm, clock: new Date(`${CLOCK}Z`), maxSteps: 100_000 });
    const status = ending.kind === "return" ? Math.min(ending.code >>> 0, 254) : ending.kind === "abend" ? 255 : 125;
    return { status, abend: ending.kind === "abend" ? ending.code : undefined, console };
  });
  const found = observed(() => {
    const env = Object.fromEntries(Object.entries(dds).map(([ddname, text]) => [`DD_${ddname}`, text]));
    const { status, stdout, stderr } = built.run({ ...env, UNSPOOL_CLOCK: CLOCK }, parm);
    return { status, abend: /abend (\w+)/.exec(stderr)?.[1], console: stdout.split("\n").slice(0, -1) };
  });
  return { expected, found };
}

test("services, abends and calls between modules behave as under run", () => {
  const scenarios = [
    ["GET IN,W", 255],
    ["OPEN (IN,OUTPUT)", 255],
    ["OPEN IN; GET IN,W; GET IN,W; GET IN,W", 255],
    ["OPEN (VAR,OUTPUT); PUT VAR,=X'00050000C1'; PUT VAR,=X'00090000'", 255],
    ["OPEN MF=(E,FILES); PUT LOC; MVC 0(2,1),=C'AB'; CLOSE MF=(E,FILES); OPEN (LOC,EXTEND); PUT LOC; SR 15,15", 0],
    ["ABEND X'80A',,,SYSTEM", 255],
    ["SR 2,2; MVI 8(2),0", 255],
    [
      "GETMAIN R,LV=24; LR 2,1; FREEMAIN R,LV=8,A=(2); GETMAIN RU,LV=9,BNDRY=PAGE; STM 1,2,W; FREEMAIN R,LV=24,A=(2)",
      255,
    ],
    ["GETMAIN RC,LV=20000000", 4],
    ["GETMAIN VC,LA=HUGE,A=W; FREEMAIN V,A=W; GETMAIN LU,LA=SIZES,A=W+8; FREEMAIN L,LA=SIZES,A=W+8", 0],
    ["GETMAIN LC,LA=HUGE,A=W", 4],
    ["TIME DEC; STM 0,1,W; TIME BIN; ST 0,W+8; TIME DEC,W+12,LINKAGE=SYSTEM,DATETYPE=MMDDYYYY", 0],
    ["XREAD W,9; XDECI 2,W; XDECO 2,W+9; XPRNT W,21; XHEXO 2,W; LA 15,300", 254],
    ["LINK EP=COUNT; LINK EP=COUNT", 1],
    ["LOAD EP=COUNT; STM 0,1,W; LINK EP=COUNT; LINK EP=COUNT; LR 2,15; DELETE EP=COUNT; LINK EP=COUNT; AR 15,2", 3],
    ["CALL TWICE,(W); LR 2,15; CALL TWICE,(W); AR 15,2", 6],
    ["CALL ABSENT", 125],
  ];
  const letter = (index) => String.fromCharCode(65 + index);
  const code = scenarios.map(
    ([text], index) => `CLI 2(9),C'${letter(index)}'; BNE N${index}; ${text}; B DONE; N${index}: DS 0H`,
  );
  const main = moduleOf(
    `L 9,0(,1); ${code.join("\n")}; DONE: LR 8,15; OPEN (OUT,EXTEND); PUT OUT,W; LR 15,8`,
    `W: DC 7F'0'; SIZES: DC F'8',X'80',FL3'5000'; HUGE: DC F'1000000',X'80',AL3(16777000); FILES: OPEN (LOC,OUTPUT),MF=L
    IN: DCB DDNAME=IN,DSORG=PS,MACRF=GM,LRECL=28; OUT: DCB DDNAME=OUT,DSORG=PS,MACRF=PM,LRECL=28
    LOC: DCB DDNAME=OUT,DSORG=PS,MACRF=PL,LRECL=2; VAR: DCB DDNAME=OUT,DSORG=PS,MACRF=PM,RECFM=V,LRECL=8`,
  );
  const counter = (name, step) => moduleOf(`L 15,N; LA 15,${step}(,15); ST 15,N`, "N: DC F'0'", name);
  const modules = [main, counter("TWICE", 2), counter("COUNT", 1)];
  withProgram(filesOf(modules), ["MAIN"], SANITIZED, (built) => {
    for (const [index, [text, status]] of scenarios.entries()) {
      const { expected, found } = both(modules, built, { parm: letter(index), input: " -123 4\nB\n" });
      expect(found, text).toEqual({ ...expected, status });
    }
  });
});

test("data files are read and written as under run, however they were saved", () => {
  const copy = moduleOf(
    "OPEN (IN,,OUT,OUTPUT); LOOP: GET IN; LR 2,1; PUT OUT; MVC 0(256,1),0(2); B LOOP; EOF: CLOSE (IN,,OUT)",
    "IN: DCB DDNAME=IN,DSORG=PS,MACRF=GL,LRECL=256,EODAD=EOF; OUT: DCB DDNAME=OUT,DSORG=PS,MACRF=PL,LRECL=256",
  );
  const text = "Añb [c]\n\n  d  \n";
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
  const printable = Buffer.from(Array.from({ length: 256 }, (_, byte) => Math.max(byte, 0x40)));
  const good = [
    ...["", "\n", text, text.trimEnd(), `\ufeff${text}`, `${text}\x1a`, `${text}\x1a\r\n`, "a\x1ab\n"].map((input) => ({
      input,
    })),
    ...["\r\n", "\r"].map((end) => ({ input: text.replaceAll("\n", end), to: "out.txt" })),
    ...[utf16, Buffer.from(utf16).swap16(), Buffer.from("ab\r\ncd", "utf16le")].map((input) => ({ input })),
    { input: Buffer.from(text, "latin1"), from: "in.txt,encoding=latin1" },
    { input: `${"x".repeat(256)}   \n${"y".repeat(250)}\r\n`.repeat(300), to: "out.txt" },
    { input: text, from: "in.txt,recfm=VB", to: "out.dat,binary,recfm=VB" },
    { input: Buffer.from("00060000c1c200040000", "hex"), from: "in.bin,recfm=V", to: "out.txt,recfm=V" },
    ...CODE_PAGE_NAMES.map((page) => ({ input: printable, from: "in.BIN", to: `out.txt,codepage=${page}` })),
  ];
  const bad = [
    ...[`ok\n${"x".repeat(257)}`, "ok\n€", Buffer.from(text, "latin1")].map((input) => ({ input })),
    { input: "short", from: "in.bin" },
    { input: Buffer.from("00060001c1c2", "hex"), from: "in.bin,recfm=V" },
    { input: Buffer.alloc(256, 0x25), from: "in.bin", to: "out.txt" },
  ];
  withProgram(filesOf([copy]), ["MAIN"], SANITIZED, (built) => {
    for (const given of [...good, ...bad]) {
      const { expected, found } = both([copy], built, given);
      expect(found, JSON.stringify(given).slice(0, 200)).toEqual({
        ...expected,
        status: bad.includes(given) ? 125 : 0,
      });
    }
    expect(built.run({ DD_IN: "in.bin", DD_OUT: "./in.bin" }).stderr).toMatch("named twice");
    expect(built.run({ DD_IN: "in.bin,lrecl=0" }).stderr).toMatch("should be from 1 to 32760");
    expect(built.run({ DD_IN: "in.bin" }).stderr).toMatch("set DD_OUT=PATH");
  });
});

test("a statement that is not modelled stops with its line, until its function is supplied", () => {
  const module = moduleOf("LA 15,3; SVC 99; LA 15,1(,15)");
  const { text, lines } = cOf(module, "A-@");
  const at = module.statements.find(({ operation }) => operation === "SVC").line;
  expect(lines[text.split("\n").findIndex((line) => /^ +svc_at_line/.test(line))]).toContain(at);
  const ran = (c) => withProgram({ "A-@.c": c }, ["A-@"], SANITIZED, (built) => built.run());
  expect(ran(text)).toMatchObject({
    status: 125,
    stderr: expect.stringContaining(`SVC 99, at line ${at} of the source`),
  });
  const supplied = text.replace(/not_supplied\((.*?)\);/s, "if (!new_r0) { not_supplied($1); } *new_r15 = 6;");
  expect(ran(supplied).status).toBe(7);
});

test("a harness can give parameter areas, stand in for absent modules, and bound a run", () => {
  const module = moduleOf("L 2,0(,1); CALL ABSENT; ST 15,0(,2); WTO 'HI'; SPIN: B SPIN");
  const harness = `#include <stdio.h>
    #include "runtime/harness.h"
    static int64_t area;
    static Results absent(const char *name, int64_t r0, int64_t r1) { puts(name); return (Results){r0, r1, 42}; }
    static void console(Bytes line) { printf("%X\\n", line.start[0]); }
    static void stop(const char *code, const char *message) { printf("%d %s %d\\n", !code, message, storage[area + 7]); }
    int main(void) {
        hooks = (Hooks){absent, console, stop};
        load_modules(modules);
        area = obtain_storage(8);
        set_int(at(area, 4), area + 4);
        steps_left = 1000;
        return (int)call_address(entry_address("MAIN"), 0, area).r15;
    }`;
  const files = { "MAIN.c": `#define UNSPOOL_COUNT_STEPS\n${cOf(module).text}`, "harness.c": harness };
  const { stdout } = withProgram(files, ["MAIN", "MAIN=harness.c"], SANITIZED, (built) => built.run());
  expect(stdout).toBe("ABSENT\nC8\n1 the run passed its limit of steps 42\n");
});

test("the source's words stay text, and its names collide with nothing", () => {
  const module = moduleOf(
    `MVC MOVE,=C'"\\??/*/%s' REMARK */ ??/ \\; BAL 9,MAIN_; BAL 9,MAIN_; BAL 9,FREE; WTO TEXT=WS; BAL 9,FREE; SR 15,15; B BYE
    MAIN_: TR MOVE(1),SAME; OI FLAG,INPUT; NI FLAG,255-NULL; XI FLAG,INPUT; BR 9
    FREE: XI FLAG,NULL; MVC INT,FLAG; OC INT,FLAG; NC INT,MOVE; BR 9; BYE: DS 0H`,
    "WS: DC H'9'; MOVE: DS CL9 ENDS */ HERE; FLAG: DC X'00'; INT: DS X; INPUT: EQU 1; NULL: EQU 2; SAME: DC 256AL1(*-SAME)",
  );
  expect(withProgram(filesOf([module]), ["MAIN"], SANITIZED, (built) => built.run()).stdout).toBe('"\\??/*/%s\n');
});

test("the runtime has every function of the library, and the emitter avoids all that the runtime declares", () => {
  const files = runtimeFiles();
  const declared = Array.from(
    (files["runtime/data.h"] + files["runtime/system.h"]).matchAll(/^\w[\w ]* \*?(\w+)\(/gm),
    ([, name]) => name,
  );
  const inline = ["undefined", "bit_and", "bit_or", "bit_xor"];
  const wanted = [...library.keys(), ...procedures.keys()].filter((name) => !inline.includes(name)).map(runtimeName);
  expect(wanted.filter((name) => !declared.includes(name))).toEqual([]);
  expect(declared.filter((name) => !LIFTED_NAMES.has(name) && name !== "_BitInt")).toEqual([]);
});

test("an entry that names data cannot be called", () => {
  const modules = [moduleOf("CALL WORD"), moduleOf("SR 15,15", "ENTRY WORD; WORD: DC F'9'", "TABLE")];
  withProgram(filesOf(modules), ["MAIN"], SANITIZED, (built) => {
    expect(built.run({}, "")).toMatchObject({ status: 125, stderr: expect.stringContaining("not one of its entries") });
  });
});
