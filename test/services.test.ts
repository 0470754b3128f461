/** The built-in macros and their services, on the emulator and lifted. Expected values follow from each macro's definition. */
import { describe, expect, test } from "vitest";
import { assemble, assembledProgram, codePage, liftedProgram, liftModule, recordDataSet, run } from "../src/index.ts";
import { cards, moduleOf } from "./module.ts";

const { encode, decode } = codePage();

function programAt(level, module) {
  if (level === "asm") return assembledProgram(module.name, module);
  const lifted = liftModule(module, module.name, level);
  return liftedProgram(module.name, lifted[level], lifted.layout);
}

const LEVELS = ["asm", "raw"];
const IN = "IN: DCB DDNAME=IN,DSORG=PS,EODAD=EOF";
const OUT = "OUT: DCB DDNAME=OUT,DSORG=PS";
const LISTS = `WORD: DC 2F'0'; SIZES: DC F'8',X'80',FL3'5000'; HUGE: DC F'1000000',X'80',AL3(16777000)
  LIST: GETMAIN MF=L`;

test("a library's WTOR is not taken for a WTO", () => {
  const module = moduleOf("WTOR", "", "MAIN", "MACRO; WTOR; LA 1,AREA; SVC 35; MEND");
  expect(liftModule(module, "MAIN", "raw").findings).toMatchObject([{ code: "unknown-service" }]);
});

test.each([
  ["GM", "GET IN,AREA", true],
  ["GL", "GET IN", true],
  ["GM", "LA 0,AREA; GET IN", false],
  ["GL", "GET IN,AREA", false],
])("with MACRF=%s, whether %s is modelled: %s", (macrf, code, modelled) => {
  expect(liftModule(moduleOf(`${code}; EOF: DS 0H`, `${IN},MACRF=${macrf},LRECL=4`), "MAIN", "raw").complete).toBe(
    modelled,
  );
});

describe.each(LEVELS)("%s", (level) => {
  function behaviour(code, data, { input, attributes, ...options } = {}) {
    const dataSets = new Map(input ? [["IN", recordDataSet(input.map(encode), attributes)]] : []);
    const result = run([programAt(level, moduleOf(code, data))], {
      dataSets,
      keepOutput: true,
      maxSteps: 100_000,
      ...options,
    });
    return {
      ...result,
      code: result.ending.code ?? result.ending.message,
      out: result.records.get("OUT")?.map(decode),
    };
  }

  const copy = (transfer) => `OPEN (IN,,OUT,OUTPUT); LOOP: ${transfer}; B LOOP; EOF: CLOSE (IN,,OUT)`;

  test.each([
    ["fixed, move", "FB,LRECL=2", "M", "GET IN,REC; LA 2,OUT; LA 0,REC; PUT (R2),(0)", ["AB", "CD"]],
    ["fixed, locate", "FB,LRECL=2", "L", "GET IN; LR 2,1; PUT OUT; MVC 0(2,1),0(2)", ["AB", "CD"]],
    ["variable, move", "VB,LRECL=8", "M", "GET IN,REC; PUT OUT,REC", ["ABCD", "", "E"]],
    ["variable, locate", "VB,LRECL=8", "L", "GET IN; LR 2,1; PUT OUT; MVC 0(8,1),0(2)", ["ABCD", "", "E"]],
    ["length from BLKSIZE", "F,BLKSIZE=2", "M", "GET IN,REC; PUT OUT,REC", ["AB"]],
  ])("copying records: %s", (_, format, mode, transfer, input) => {
    const data = `${IN},MACRF=G${mode},RECFM=${format}; ${OUT},MACRF=(P${mode}),RECFM=${format}; REC: DS CL8`;
    expect(behaviour(copy(transfer), data, { input })).toMatchObject({ code: 0, out: input });
  });

  test("a missing LRECL comes from the DD, or else from the area", () => {
    const program = [copy("GET IN,REC; PUT OUT,REC"), `${IN},MACRF=GM; ${OUT},MACRF=PM; REC: DC 3C'.'`];
    expect(behaviour(...program, { input: ["ABC"] })).toMatchObject({
      out: ["ABC"],
      notes: [expect.stringMatching(/IN .*assumed 3/), expect.stringMatching(/OUT .*assumed 3/)],
    });
    const locating = ["OPEN IN; GET IN; EOF: LH 15,IN+82", `${IN},MACRF=GL`];
    expect(behaviour(...locating, { input: ["AB"], attributes: { lrecl: 2 } }).code).toBe(2);
    expect(behaviour(...locating, { input: [] }).code).toMatch("record length of IN is not known");
  });

  test.each(["", ",MODE=31"])("the list and execute forms of OPEN and CLOSE%s, and EXTEND", (mode) => {
    const code = `LA 2,OUT; OPEN ((2),OUTPUT),MF=(E,LIST)${mode}; PUT OUT,=C'A'; CLOSE MF=(E,LIST)${mode}
      OPEN (OUT,EXTEND); PUT OUT,=C'B'; SR 15,15`;
    expect(behaviour(code, `${OUT},MACRF=PM,LRECL=1; LIST: OPEN (,),MF=L${mode}`).out).toEqual(["A", "B"]);
  });

  test("DCBD maps the name, the open flag and the length", () => {
    const code = `LA 2,FILE; USING IHADCB,2; MVC DCBDDNAM,=CL8'OUT'; OPEN ((2),OUTPUT); SR 15,15
      TM DCBOFLGS,DCBOFOPN; BZ *+8; LH 15,DCBLRECL`;
    expect(behaviour(code, "FILE: DCB DSORG=PS,MACRF=PM,LRECL=77; DCBD DSORG=PS")).toMatchObject({ code: 77, out: [] });
  });

  test.each([
    ["OPEN IN; GET IN,AREA", "S337"],
    ["GET IN,AREA", "S0C1"],
    ["OPEN (IN,OUTPUT)", "S013"],
    ["OPEN (OUT,OUTPUT); PUT OUT,=X'00090000'", "S002"],
    ["GETMAIN R,LV=8; LR 2,1; FREEMAIN R,LV=8,A=(2); FREEMAIN R,LV=8,A=(2)", "SA0A"],
    ["ABEND 100,DUMP", "U0100"],
    ["LA 3,4095; ABEND (R3),,STEP", "U4095"],
    ["ABEND X'80A',,,SYSTEM", "S80A"],
  ])("%s abends %s", (code, abend) => {
    const data = `IN: DCB DDNAME=IN,DSORG=PS,MACRF=GM,LRECL=4; ${OUT},MACRF=PM,RECFM=V,LRECL=8`;
    expect(behaviour(code, data, { input: [] }).ending).toMatchObject({ kind: "abend", code: abend });
  });

  test("an abend tells which record was being read", () => {
    const code = "OPEN IN; LOOP: GET IN,AREA; PACK AREA(2),AREA(2); AP AREA(2),AREA(2); B LOOP; EOF: DS 0H";
    expect(behaviour(code, `${IN},MACRF=GM,LRECL=2`, { input: ["12", "  "] })).toMatchObject({
      code: "S0C7",
      notes: ["IN was at record 2, which is blank"],
    });
  });

  test("an exit list stored into a DCB stops the run", () => {
    const code = "LA 2,AREA; STCM 2,7,OUT+37; OPEN (OUT,OUTPUT)";
    expect(behaviour(code, `${OUT},MACRF=PM,LRECL=1`).code).toMatch("exit list");
  });

  test("WTO in its forms", () => {
    const code = `MVI INLINE+8,C'I'; INLINE: WTO '?T''S A&&B',ROUTCDE=11; MVI LIST+4,C'L'; WTO MF=(E,LIST)
      WTO ('ONE',D),('TWO',DE); LA 2,TEXT; WTO TEXT=(2),MF=(E,EMPTY); WTO TEXT=((TEXT,D),((R2),DE))`;
    const data = "LIST: WTO '?IST',MF=L; EMPTY: WTO TEXT=,MF=L; TEXT: DC H'2',C'HI!'";
    expect(behaviour(code, data).console).toEqual(["IT'S A&B", "LIST", "ONE", "TWO", "HI", "HI", "HI"]);
  });

  test("the PARM follows its length, at the last address in the list", () => {
    const code = "L 2,0(,1); WTO TEXT=(2); SRL 2,31; LR 15,2";
    expect(behaviour(code, "", { parm: "A,b c" })).toMatchObject({ code: 1, console: ["A,b c"] });
  });

  test.each([
    ["GETMAIN R,LV=5000; LR 2,1", "FREEMAIN R,LV=5000,A=(2)"],
    ["L 3,=X'01001388'; GETMAIN R,LV=(3); LR 2,1; ST 1,WORD", "FREEMAIN R,LV=(3),A=WORD"],
    ["GETMAIN EC,LV=5000,A=WORD; L 2,WORD", "LA 3,WORD; FREEMAIN E,LV=5000,A=(3)"],
    ["GETMAIN VU,LA=SIZES,A=WORD; L 2,WORD", "FREEMAIN V,A=WORD"],
    ["LA 3,WORD; GETMAIN LU,LA=SIZES,A=(3); L 2,WORD+4", "FREEMAIN L,LA=SIZES,A=WORD"],
    ["GETMAIN EU,LV=5000,A=WORD,MF=(E,LIST); L 2,WORD", "FREEMAIN MF=(E,LIST)"],
    ["STORAGE OBTAIN,LENGTH=5000,ADDR=(2),BNDRY=PAGE,LOC=31", "STORAGE RELEASE,LENGTH=5000,ADDR=(2)"],
  ])("%s", (obtain, release) => {
    expect(behaviour(`${obtain}; MVI 4000(2),7; SR 4,4; IC 4,4000(2); ${release}; AR 15,4`, LISTS).code).toBe(7);
    expect(behaviour(`${obtain}; ${release}; ${release}`, LISTS).code).toBe("SA0A");
  });

  test("a conditional request that cannot be met gives 4", () => {
    expect(behaviour("GETMAIN RC,LV=20000000").code).toBe(4);
    expect(behaviour("GETMAIN LC,LA=HUGE,A=WORD; A 15,WORD", LISTS).code).toBe(4);
  });

  test("a variable request gets its greatest length if there is room, and otherwise less", () => {
    expect(behaviour("GETMAIN VU,LA=SIZES,A=WORD; L 15,WORD+4", LISTS).code).toBe(5000);
    const { code } = behaviour("GETMAIN VC,LA=HUGE,A=WORD; A 15,WORD+4", LISTS);
    expect(code >= 1_000_000 && code < 16_777_000).toBe(true);
  });

  test("MVCOS moves up to 4,096 bytes, and says if there are more", () => {
    const code = (length) =>
      `GETMAIN R,LV=9000; SR 0,0; LHI 3,${length}; MVCOS 0(1),TEXT,3; IPM 15; SRL 15,28; A 15,0(,1)`;
    const results = [0, 3, 4096, 4097].map((length) => behaviour(code(length), "TEXT: DC X'00010203'; DS XL5000").code);
    expect(results).toEqual([0, 0x10200, 0x10203, 0x10203 + 3]);
    expect(behaviour("LA 0,2; LA 3,1; MVCOS AREA,AREA+4,3").ending.kind).toBe("failure");
  });

  test("TIME reads a clock that can be fixed", () => {
    const code = `TIME DEC; STM 0,1,T; TIME BIN; ST 0,T+8; TIME DEC,T+12,LINKAGE=SYSTEM,DATETYPE=MMDDYYYY
      OPEN (OUT,OUTPUT); PUT OUT,T`;
    const { records } = behaviour(code, `${OUT},MACRF=PM,LRECL=24; T: DS 7F`, {
      clock: new Date("2024-03-01T01:02:03.456Z"),
    });
    const words = Buffer.from(records.get("OUT")[0], "latin1").toString("hex").match(/.{8}/g);
    expect(words).toEqual([
      "01020345",
      "0124061f",
      (372345).toString(16).padStart(8, "0"),
      "01020345",
      "60000000",
      "03012024",
    ]);
  });

  test("ASSIST reads, converts and prints, and keeps R15", () => {
    const code = `SR 15,15; LOOP: XREAD CARD,20; BC 4,DONE; LA 1,CARD; SCAN: XDECI 2,0(,1); BO LOOP; AR 15,2
      XDECO 2,LINE+1; LA 3,13; XPRNT LINE,(3); B SCAN; DONE: XDUMP`;
    const cards = recordDataSet([" 12 -3", "+1 1234567890 5"].map((card) => encode(card.padEnd(80))));
    expect(
      behaviour(code, "CARD: DS CL20; DC C'*'; LINE: DC CL13'0'", { dataSets: new Map([["XREAD", cards]]) }),
    ).toMatchObject({
      code: 10,
      console: ["0          12", "0          -3", "0           1"],
    });
  });

  test("XDUMP takes six bytes", () => {
    expect(behaviour("LA 15,AFTER-DUMP; DUMP: XDUMP AREA,4; AFTER: DS 0H").code).toBe(6);
  });

  test("a textbook program, with z390's entry and exit", () => {
    const text = cards(`SYSSTATE ARCHLVL=2; EQUREGS; BEGIN: SUBENTRY; LHI R2,-2; XHEXO R2,HEX; XPRNT HEX,8; SUBEXIT RC=4
      HEX: DS CL8; END BEGIN`);
    const [module] = assemble({ file: "BEGIN", text }, {});
    expect(run([programAt(level, module)])).toMatchObject({ ending: { code: 4 }, console: ["FFFFFFFE"] });
  });

  test("z390's procedures and files keep R14, and GET finds its area in the DCB", () => {
    const text = cards(`BEGIN: SUBENTRY; OPEN (IN,INPUT,OUT,OUTPUT); LOOP: GET IN; PERFORM TWICE; B LOOP
      EOF: CLOSE (IN,,OUT); RETURN
      TWICE: PENTRY; PERFORM ONCE; PERFORM ONCE; PEXIT; ONCE: PENTRY; PUT OUT,REC; PEXIT
      ${IN},MACRF=R,RECFM=FT,LRECL=1,RECORD=REC; ${OUT},MACRF=PM,RECFM=FT,LRECL=1; REC: DS C; END BEGIN`);
    const [module] = assemble({ file: "BEGIN", text }, {});
    const dataSets = new Map([["IN", recordDataSet(["A", "B"].map(encode))]]);
    const { ending, records } = run([programAt(level, module)], { dataSets, keepOutput: true, maxSteps: 1000 });
    expect([ending, records.get("OUT").map(decode).join("")]).toEqual([{ kind: "return", code: 0 }, "AABB"]);
  });

  describe.each(LEVELS)("calling %s", (calleeLevel) => {
    // Adds the number of its calls to the word that its last parameter addresses.
    const CALLEE = [
      "LOOK: L 2,0(,1); LA 1,4(,1); LTR 2,2; BNM LOOK; L 3,CALLS; LA 3,1(,3); ST 3,CALLS; A 3,0(,2); ST 3,0(,2); LA 15,100",
      "CALLS: DC F'0'",
      "SUB",
    ];
    const LINK = "LINK EP=SUB,PARAM=(AREA,SUM),VL=1";
    test.each([
      ["CALL SUB,(AREA,SUM),VL; LA 2,SUM; CALL SUB,((2)),VL,ID=7", 103],
      ["L 15,=V(SUB); CALL (15),(AREA,SUM),VL,MF=(E,LIST); CALL SUB,MF=(E,LIST)", 103],
      [`${LINK}; LINK EPLOC==CL8'SUB',MF=(E,LIST)`, 102],
      [`LOAD EP=SUB; LR 5,0; CALL (5),(SUM),VL; ${LINK}; DELETE EP=SUB; ${LINK}`, 104],
      ["CALL ABSENT", expect.stringContaining("ABSENT is needed")],
    ])("%s", (code, expected) => {
      const main = moduleOf(`${code}; A 15,SUM`, "SUM: DC F'0'; LIST: CALL ,(AREA,SUM),VL,MF=L");
      const { ending } = run([programAt(level, main), programAt(calleeLevel, moduleOf(...CALLEE))], {
        maxSteps: 100_000,
      });
      expect(ending.code ?? ending.message).toEqual(expected);
    });
  });

  test.each([
    "FREEMAIN R,SP=1",
    "OPEN (AREA,UPDAT)",
    "OPEN AREA,TYPE=J",
    "GET RPL=AREA",
    "WTO 'A',MF=(E,AREA)",
    "TIME STCK,AREA",
    "LOAD EP=X,DCB=AREA",
    "DCB MACRF=E",
    "DCB DSORG=PS,MACRF=GM,EXLST=AREA",
  ])("%s is not modelled, and stops the run", (code) => {
    expect(behaviour(code).ending.kind).toBe("failure");
  });
});
