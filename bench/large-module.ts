/** A generated batch program of any size: a main loop that reads records, and passes each to many small routines. */

const ROUTINE_LINES = 40;

const routine = (n: number): string => `*
*        RATE ${n}: LOOK THE CODE UP, AND ADD THE AMOUNT TO ITS TOTAL
         USING RT${n},R11
RT${n}     ST    R9,RET${n}
         CLI   KIND,C'${"ABCDEFGH"[n % 8]}'           IS THE RECORD ONE OF OURS?
         BNE   OUT${n}
         LA    R2,TAB${n}
         LA    R3,4
NXT${n}    CLC   0(2,R2),CODE
         BE    HIT${n}
         LA    R2,4(,R2)
         BCT   R3,NXT${n}
         AP    BAD${n},=P'1'       NOT IN THE TABLE
         B     OUT${n}
HIT${n}    PACK  WRK${n},AMOUNT
         MP    WRK${n},2(2,R2)     TIMES THE RATE
         CP    WRK${n},MAX${n}
         BNH   ADD${n}
         ZAP   WRK${n},MAX${n}       NO MORE THAN THE CEILING
ADD${n}    AP    SUM${n},WRK${n}
         AP    CNT${n},=P'1'
         CP    CNT${n},=P'${2 + (n % 7)}'
         BL    OUT${n}
         MVC   LINE(8),=CL8'RATE ${n}'
         UNPK  LINE+10(9),SUM${n}
         OI    LINE+18,X'F0'
         PUT   REPORT,LINE
         ZAP   CNT${n},=P'0'
OUT${n}    L     R9,RET${n}
         BR    R9
         LTORG
RET${n}    DS    F
WRK${n}    DS    PL6
SUM${n}    DC    PL8'0'
CNT${n}    DC    PL2'0'
BAD${n}    DC    PL3'0'
MAX${n}    DC    PL4'${50_000 + n}'
TAB${n}    DC    C'N1',PL2'3',C'N2',PL2'5',C'S1',PL2'7',C'S2',PL2'9'
         DS    0H
         DROP  R11
`;

export function largeModule(lines: number): string {
  const numbers = Array.from({ length: Math.ceil(lines / (ROUTINE_LINES + 2)) }, (_, index) => 100 + index);
  return `         YREGS
LARGE    CSECT
         SAVE  (14,12)
         LR    R12,R15
         USING LARGE,R12
         ST    R13,SAVEAREA+4
         LA    R13,SAVEAREA
         OPEN  (SALES,(INPUT),REPORT,(OUTPUT))
NEXT     GET   SALES,CARD
${numbers.map((n) => `         L     R11,=A(RT${n})\n         BALR  R9,R11\n`).join("")}         B     NEXT
ATEND    CLOSE (SALES,,REPORT)
         L     R13,SAVEAREA+4
         RETURN (14,12),RC=0
         LTORG
SAVEAREA DS    18F
CARD     DS    0CL8
KIND     DS    C
CODE     DS    CL2
AMOUNT   DS    ZL5
LINE     DC    CL20' '
SALES    DCB   DDNAME=SALES,DSORG=PS,MACRF=GM,LRECL=8,EODAD=ATEND
REPORT   DCB   DDNAME=REPORT,DSORG=PS,MACRF=PM,LRECL=20
${numbers.map(routine).join("")}         END   LARGE
`;
}
