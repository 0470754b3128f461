/**
 * Source lines assembled in a second of processor time, which counts the collector's and the compiler's threads too:
 * a generated program, and the working sample (see corpus.ts). Lines of macro libraries are not counted.
 */
import { assemble } from "../src/hlasm/assemble.ts";
import type { MacroLibrary, Source } from "../src/hlasm/source/statement.ts";
import { workingSample } from "./corpus.ts";
import type { Benchmark, Figure } from "./measure.ts";

const ROUTINES = 4000;

const MACRO = `         MACRO
&NAME    TALLY &FIELD,&BY=1
&NAME    AP    &FIELD,=P'&BY'
         AIF   ('&BY' EQ '1').DONE
         OI    &FIELD+L'&FIELD-1,X'0F'
.DONE    MEND
BENCH    CSECT
`;

/** Nearly every line is a statement, and no two routines share a symbol. */
const routine = (n: number): string => `* Routine ${n}
         USING GO${n},12
GO${n}     STM   14,12,12(13)            keep the caller's registers
         LA    2,TAB${n}
         LA    3,N${n}
NEXT${n}   CLC   0(L'KEY${n},2),KEY${n}
         BE    HIT${n}
         LA    2,L'TAB${n}(,2)
         BCT   3,NEXT${n}
         WTO   'NOT FOUND'
HIT${n}    TALLY SUM${n},BY=2
         MVC   KEY${n},=CL4'NONE'
         LM    14,12,12(13)
         BR    14
         LTORG
KEY${n}    DC    CL4'KEY'
SUM${n}    DC    PL5'0',A(TAB${n})
TAB${n}    DS    (N${n})CL12
N${n}      EQU   10
`;

type Input = Readonly<{ source: Source; library?: MacroLibrary }>;
type Work = Readonly<{ what: string; lines: number; seconds: number }>;

const target = { atLeast: 30_000 };

function timed(what: string, inputs: readonly Input[]): Work {
  const before = process.cpuUsage();
  for (const { source, library } of inputs) assemble(source, { library });
  const { user, system } = process.cpuUsage(before);
  const lines = inputs.reduce((sum, { source }) => sum + source.text.split("\n").length, 0);
  return { what, lines, seconds: (user + system) / 1e6 };
}

function speed({ what, lines, seconds }: Work): Figure {
  return { what: `${what}, ${lines.toLocaleString("en-US")} lines`, value: lines / seconds, unit: "lines/s" };
}

function generatedProgram(): Figure[] {
  const text = `${MACRO}${Array.from({ length: ROUTINES }, (_, n) => routine(n)).join("")}         END\n`;
  const source = { file: "generated.asm", text };
  // About half of the first run's time is a fixed cost, that of compiling the assembler itself.
  const first = timed("a generated program, first run", [{ source }]);
  const second = timed("the same again", [{ source }]);
  const [problem] = assemble(source).flatMap(({ diagnostics }) => diagnostics);
  if (problem) throw new Error(`the generated program does not assemble: ${problem.message}`);
  return [speed(first), { ...speed(second), target }];
}

function corpus(): Figure[] {
  const sample = workingSample();
  if (!sample) return [];
  const parts = ["general", "mvs"].map((title) => {
    const files = sample.filter(({ part }) => part === title);
    return timed(
      `  ${title}`,
      files.map(({ read, library }) => ({ source: read(), library })),
    );
  });
  const total = (key: "lines" | "seconds"): number => parts.reduce((sum, part) => sum + part[key], 0);
  const whole = { what: "the working sample", lines: total("lines"), seconds: total("seconds") };
  return [{ ...speed(whole), target }, ...parts.map(speed)];
}

export const measure: Benchmark = () => [...generatedProgram(), ...corpus()];
