***********************************************************************
*  RAINFALL - RAIN MEASURED AT EACH GAUGE                             *
*                                                                     *
*  READINGS COME SORTED BY GAUGE. THE REPORT HAS A LINE FOR EACH      *
*  GAUGE, WITH ITS DAYS AND MILLIMETRES, AND THEN THE OVERALL TOTAL.  *
***********************************************************************
         YREGS
RAINFALL CSECT
         SAVE  (14,12)
         BALR  R12,0
         USING *,R12
         ST    R13,SAVEAREA+4
         LA    R13,SAVEAREA
         OPEN  (READINGS,(INPUT),REPORT,(OUTPUT))
         OI    FIRST+1,X'F0'       NO GAUGE SEEN YET
         MVC   LINE(L'TITLE),TITLE
         BAL   R9,PRINT
*
NEXT     GET   READINGS,CARD
FIRST    NOP   START               A BRANCH, FOR THE FIRST CARD ONLY
         CLC   GAUGE,CURRENT
         BE    SAME
         BAL   R9,SUBTOTAL
START    NI    FIRST+1,X'0F'
         MVC   CURRENT,GAUGE
         ZAP   DAYS,=P'0'
         ZAP   RAIN,=P'0'
SAME     PACK  AMOUNT,TENTHS
         AP    RAIN,AMOUNT
         AP    OVERALL,AMOUNT
         AP    DAYS,=P'1'
         B     NEXT
*
ATEND    TM    FIRST+1,X'F0'       STILL A BRANCH IF THERE WAS NO CARD
         BO    FINISH
         BAL   R9,SUBTOTAL
FINISH   BAL   R9,TOTAL
         CLOSE (READINGS,,REPORT)
         L     R13,SAVEAREA+4
         RETURN (14,12),RC=0
*
*        ONE GAUGE: ITS NAME, THEN A COLON, THEN ITS FIGURES
SUBTOTAL ST    R9,BACK
         LA    R5,L'CURRENT-1
TRIM     LA    R6,CURRENT(R5)      LOOK FOR THE LAST LETTER
         CLI   0(R6),C' '
         BNE   TRIMMED
         BCT   R5,TRIM
TRIMMED  EX    R5,COPYNAME
         LA    R6,LINE+1(R5)
         MVI   0(R6),C':'
         MVC   OUTDAYS,DAYSMASK
         ED    OUTDAYS,DAYS
         MVC   OUTRAIN,RAINMASK
         ED    OUTRAIN,RAIN
         BAL   R9,PRINT
LEAVE    L     R9,BACK
         BR    R9
COPYNAME MVC   LINE(0),CURRENT
*
*        ALL GAUGES. IT BORROWS THE RETURN WORD AND THE EXIT ABOVE.
TOTAL    ST    R9,BACK
         MVC   LINE(11),=C'ALL GAUGES:'
         MVC   OUTRAIN,RAINMASK
         ED    OUTRAIN,OVERALL
         BAL   R9,PRINT
         B     LEAVE
*
PRINT    PUT   REPORT,LINE
         MVI   LINE,C' '
         MVC   LINE+1(L'LINE-1),LINE
         BR    R9
*
         LTORG
SAVEAREA DS    18F
BACK     DS    F
CARD     DS    0CL40
GAUGE    DS    CL12
         DS    CL1
DATE     DS    CL10
         DS    CL1
TENTHS   DS    ZL4                 OF A MILLIMETRE
         DS    CL12
CURRENT  DS    CL12
AMOUNT   DS    PL3
DAYS     DS    PL4
RAIN     DS    PL6
OVERALL  DC    PL6'0'
TITLE    DC    C'GAUGE             DAYS   MILLIMETRES'
DAYSMASK DC    X'4020202020202120'
RAINMASK DC    X'40202020202020202021204B20'
LINE     DC    CL40' '
         ORG   LINE+14
OUTDAYS  DS    CL8
         DS    CL1
OUTRAIN  DS    CL13
         ORG
READINGS DCB   DDNAME=READINGS,DSORG=PS,MACRF=GM,RECFM=FB,LRECL=40,    X
               EODAD=ATEND
REPORT   DCB   DDNAME=REPORT,DSORG=PS,MACRF=PM,RECFM=FB,LRECL=40
         END   RAINFALL
