import { expect, test } from "vitest";
import { assemble } from "../../hlasm/assemble.ts";
import { liftModule } from "../../pipeline.ts";
import { assembledProgram } from "../../programs.ts";
import { liftedProgram } from "./lifted.ts";
import { runner } from "./run.ts";

// Returns 1 on its first run, and more if it sees its counter, its switch or a far word as it left them.
const [module] = assemble({
  file: "once.asm",
  text: `ONCE     CSECT
         USING ONCE,15
         L     2,=A(X'800000')
         L     3,COUNT
         A     3,0(,2)
SWITCH   NOP   AGAIN
         LA    3,1(,3)
         OI    SWITCH+1,X'F0'
         B     DONE
AGAIN    LA    3,100(,3)
DONE     ST    3,COUNT
         ST    3,0(,2)
         LR    15,3
         BR    14
COUNT    DC    F'0'
         END
`,
});

test("each run of a runner starts afresh, at every level", () => {
  const { raw, structured, layout } = liftModule(module, "ONCE", "structured");
  const programs = [
    assembledProgram("asm", module),
    ...[raw, structured].map((it) => liftedProgram("wsl", it, layout)),
  ];
  for (const program of programs) {
    const again = runner([program]);
    const codes = [true, true, true].map((thorough) => again({ maxSteps: 20 }, thorough).ending.code);
    expect(codes).toEqual([1, 1, 1]);
  }
});
