import { describe, expect, test } from "vitest";
import { endings, routine, translated } from "./testing.ts";

/** Each program leaves its answer in R2. The answers are worked out by arithmetic. */
const IDIOMS = {
  "a loop, with literals": [15, "SR 2,2; LA 3,5; LOOP: AR 2,3; S 3,=F'1'; BP LOOP"],
  "a branch table": [20, "LA 3,8; B T-4(3); T: B A; B B; B A; A: LA 2,10; B EXIT; B: LA 2,20"],
  "a table after the branch, whose last entry is code": [7, "LA 3,12; LA 2,1; B *(3); B EXIT; B EXIT; LA 2,7"],
  "a table with an idle entry": [7, "LA 3,8; LA 2,1; B *+4(3); B EXIT; NOP 0; B X; B EXIT; X: LA 2,7"],
  "a table of groups": [3, "LA 3,16; B *+4(3); LA 2,1; B EXIT; LA 2,2; B EXIT; LA 2,3; B EXIT"],
  "a jump into repeated code": [2, "SR 2,2; LA 3,8; B *+4(3); LA 2,1(2); LA 2,1(2); LA 2,1(2); LA 2,1(2)"],
  "a call through a branch table": [5, "LA 3,4; BAL 3,T(3); B EXIT; T: B A; B B; A: LA 2,4; BR 3; B: LA 2,5; BR 3"],
  "a table of offsets": [9, "LH 3,T+2; B A(3); A: LA 2,8; LA 2,1(2); B EXIT; B: LA 2,9", "T: DC Y(A-A,B-A)"],
  "an address table": [2, "L 3,T+4; BR 3; A: LA 2,1; B EXIT; B: LA 2,2", "T: DC A(A,B)"],
  "a branch table reached by arithmetic": [2, "LA 3,T; LA 4,4; AR 3,4; BR 3; T: B EXIT; B B; B: LA 2,2"],
  "a code address in a variable": [6, "MVC V,=A(B); L 3,V; BR 3; LA 2,1; B EXIT; B: LA 2,6", "V: DS A"],
  "a loop back to a saved address": [3, "SR 2,2; LA 3,3; BALR 4,0; LA 2,1(2); BCTR 3,4"],
  "an inline parameter": [42, "BAL 9,S; DC H'40'; LA 2,2(2); B EXIT; S: LH 2,0(9); B 2(9)"],
  "inline text of any length": [3, "BAL 9,S; DC X'03',C'ABC'; B EXIT; S: SR 2,2; IC 2,0(9); LA 9,1(2,9); BR 9"],
  "a skip return": [2, "BAL 9,S; LA 2,1; LA 2,2; B EXIT; S: B 4(9)"],
  "a skip by addition": [8, "BAL 9,S; B EXIT; B EXIT; LA 2,8; B EXIT; S: AH 9,=H'8'; BR 9"],
  "an indexed return": [4, "BAL 9,S; B EXIT; B X; B EXIT; X: LA 2,4; B EXIT; S: LA 15,4; B 0(15,9)"],
  "BAL over data": [77, "CNOP 0,4; BAL 1,*+8; DC F'77'; L 2,0(1)"],
  "a call within the module by BALR": [11, "L 15,=A(S); BALR 14,15; B EXIT; S: LA 2,11; BR 14"],
  "EX of a move": [0x01020300, "LA 3,2; EX 3,M; L 2,W", "M: MVC W(0),=X'01020304'; W: DC F'0'"],
  "EX of an instruction in line": [0x0102, "LA 3,1; MVC W+2(0),V; EXRL 3,*-6; L 2,W", "W: DC F'0'; V: DC X'0102'"],
  "EX of an immediate": [0x35, "LA 3,X'30'; EX 3,M; L 2,W", "M: MVI W+3,5; W: DC F'0'"],
  "EX of a branch": [1, "LA 3,X'80'; CR 3,3; EX 3,J; B EXIT; X: LA 2,1", "J: BC 0,X"],
  "EX into a table": [6, "LA 3,8; EX 0,T-4(3)", "T: LA 2,5; LA 2,6; LA 2,7"],
  "instructions that ORG blots out": [1, "LA 2,1; LA 2,2; ORG *-4; DC 2X'0700'"],
  "EX of a call": [9, "EX 0,J; LA 2,1(2); B EXIT; S: LA 2,8; BR 9", "J: BAL 9,S"],
  "EX of TRT by a register that it changes": [
    7,
    "LA 2,3; EX 2,M",
    "M: TRT V(0),T; V: DC X'00000001'; T: DC X'0007',254X'00'",
  ],
  "a first-time switch": [13, "SR 2,2; LA 3,3; S: NOP P; OI S+1,X'F0'; LA 2,10(2); P: LA 2,1(2); BCT 3,S"],
  "a flip-flop that is tested": [
    2,
    "SR 2,2; LA 3,5; L: XI S+1,X'F0'; TM S+1,X'F0'; BO *+8; LA 2,1(2); S: NOP N; N: BCT 3,L",
  ],
  "a mask with more than two values": [1, "MVI S+1,X'80'; CR 2,2; S: BH X; B EXIT; X: LA 2,1"],
  "a stored length": [0x01020000, "MVI M+1,1; M: MVC W(0),=X'01020304'; L 2,W", "W: DC F'0'"],
  "a stored immediate": [9, "LA 3,9; STC 3,M+1; M: MVI W+3,0; L 2,W", "W: DC F'0'"],
  "a stored displacement": [32, "LA 2,1; LA 3,5; STH 3,M+2; M: SLL 2,0"],
  "an overlapping move": [0x05050505, "MVI W,5; MVC W+1(3),W; L 2,W", "W: DS F"],
  "a literal that is stored into": [3, "LA 3,3; ST 3,=F'99'; L 2,=F'99'"],
  "a record through a pointer": [
    6,
    "LA 4,V; USING R,4; LA 3,2; LH 2,F2; AH 2,F1(3)",
    "V: DC H'1,3'; LTORG; R: DSECT; F1: DS H; F2: DS H",
  ],
  "an instruction written as a constant": [5, "LA 3,5; DC X'1823'"],
  "decimal literals": [41, "ZAP D,=P'7'; MP D,=P'6'; SP D,=PL3'1'; CVB 2,D", "D: DS D"],
};

describe("the emulator and raw WSL give the answer", () => {
  test.each(Object.entries(IDIOMS))("%s", (_, [answer, code, data]) => {
    const source = routine(code, data);
    expect(translated(source).complete).toBe(true);
    expect(endings(source)).toEqual([answer, answer]);
  });

  // A literal is its bytes, whatever type they were written in. Each of these is X'0000012C', or 300.
  describe.each(["F'300'", "PL4'12'", "XL4'12C'", "A(300)", "BL4'100101100'"])("with =%s", (literal) => {
    test.each([
      [4, `CLC LOW,=${literal}; BNL EXIT; LA 2,4`],
      [4, `CLC =${literal},LOW; BNH EXIT; LA 2,4`],
      [4, `LA 3,299; CLM 3,15,=${literal}; BNL EXIT; LA 2,4`],
      [4, `LA 3,301; CL 3,=${literal}; BNH EXIT; LA 2,4`],
      [4, `CP LOW,=${literal}; BNL EXIT; LA 2,4`],
      [300, `ICM 2,15,=${literal}`],
      [48, `XC LOW,=${literal}; L 2,LOW`],
    ])("%i from %s", (answer, code) =>
      expect(endings(routine(code, "DS 0F; LOW: DC PL4'11'"))).toEqual([answer, answer]),
    );
  });

  test("of a module with two entries, called by another", () => {
    const caller = routine(
      "CALL ONE; LR 2,15; L 15,=V(TWO); BALR 14,15; AR 2,15; LOAD EP=TWO; LR 15,0; BASR 14,15; AR 2,15",
    );
    const callee = "ONE: CSECT; ENTRY TWO; B 8(,15); DC CL4'ONE'; LA 15,1; BR 14; TWO: LA 15,20; BR 14; END";
    expect(endings(caller, callee)).toEqual([41, 41]);
  });

  test("of a call whose link points to its arguments, and whose R14 points past them", () => {
    const callee = "TWICE: CSECT; L 15,0(,1); AR 15,15; BR 14; END";
    for (const load of ["L 15,=V(TWICE)", "L 5,=V(TWICE); LR 15,5"])
      expect(endings(routine(`${load}; CNOP 2,4; LA 14,*+10; BALR 1,15; DC F'21'; LR 2,15`), callee)).toEqual([42, 42]);
  });

  test("of a module that passes control on to another", () => {
    const first = "ONE: CSECT; USING ONE,15; L 15,=V(TWO); BR 15; END";
    expect(endings(first, "TWO: CSECT; LA 15,6; BR 14; END")).toEqual([6, 6]);
  });
});

describe("both abend", () => {
  test.each([
    ["S0C1", "DC H'0'"],
    ["S0C3", "EX 0,*"],
    ["S0CA", "L 3,=X'04000000'; SPM 3; AP P,=P'1'", "P: DC P'9'"],
    ["S0C7", "AP P,=P'1'", "P: DC X'00'"],
  ])("%s: %s", (abend, code, data) => {
    expect(endings(routine(code, data))).toEqual([abend, abend]);
  });
});

describe("raw WSL stops rather than guess", () => {
  test("at a call of an entry that names data, whose address can still be used", () => {
    const table = "T: CSECT; ENTRY WORD; LA 15,1; BR 14; WORD: DC F'9'; END";
    expect(endings(routine("L 3,=V(WORD); L 2,0(,3)"), table)).toEqual([9, 9]);
    expect(endings(routine("CALL WORD"), table)).toEqual(["S0C1", "failure"]);
  });

  test.each([
    ["store-into-code", "MVI X,X'1B'; X: AR 2,2"],
    ["store-into-code", "LA 3,X; MVI 1(3),X'F0'; X: NOP EXIT"],
    ["private-linkage", "L 15,=V(OTHER); BALR 9,15"],
    ["private-linkage", "L 15,=V(OTHER); BALR 14,15; LR 2,15; BZ EXIT"],
    ["unknown-execute", "LA 3,M; EX 0,0(3)", "M: DC X'41200001'"],
    ["unknown-service", "SVC 99"],
    ["opaque-instruction", "LPSW 0(1)"],
    ["opaque-statement", "FROB A,B"],
    ["missing-symbol", "L 2,NOWHERE"],
  ])("%s", (finding, code, data) => {
    const source = routine(code, data);
    const { complete, findings } = translated(source);
    expect([complete, findings.map((note) => note.code)]).toEqual([false, [finding]]);
    expect(endings(source)[1]).toBe("failure");
  });

  test("when code runs into data", () => {
    const source = routine("LA 2,1; DC C'text'");
    expect(translated(source).findings.map((note) => note.code)).toEqual(["runs-into-data"]);
    expect(endings(source)[1]).toBe("failure");
  });

  test("but not when a pattern for EX stands between the last of some branches and data", () => {
    const source = routine("EX 3,M; BAL 14,S", "S: LTR 3,3; BZR 14; BNZR 14; M: MVC X(0),X+1; X: DS CL9");
    expect(translated(source).findings).toEqual([]);
  });

  test("when a store changes a register beside a displacement", () => {
    expect(endings(routine("LA 2,1; LA 3,4; MVC M+2(2),=X'3000'; M: SLL 2,0"))).toEqual([16, "failure"]);
  });

  test("when another module calls back to a label that is not an entry", () => {
    const caller = routine("LA 1,BACK; CALL OTHER; LR 2,15; B EXIT; BACK: LA 15,3; BR 14");
    expect(endings(caller, "OTHER: CSECT; LR 0,14; LR 15,1; BALR 14,15; LR 14,0; BR 14; END")).toEqual([3, "failure"]);
  });

  test("when a base register is not what its USING says", () => {
    expect(endings(routine("LA 12,4(12); B X; X: LA 2,1; LA 12,0(15)"))[1]).toBe("failure");
  });
});
