/** Records how the GNU assembler encodes a sample of each row, for the tests to replay. Run it with `npx tsx`. */
import { writeFileSync } from "node:fs";
import { instructionLength, instructions } from "../src/machine/instructions/index.ts";
import { sampleOf } from "../src/machine/instructions/oracle/samples.ts";
import { hex } from "../src/machine/instructions/oracle/state.ts";
import { gnuAssemble } from "./binutils.ts";

const SLOT = 8;
const rows = instructions.toSorted((x, y) => (x.mnemonic < y.mnemonic ? -1 : 1));
const paired = new Set<number>();
const unknown = new Set<number>();

/** HLASM's long jumps begin JL, and GNU's JG. To GNU, JLE is a short jump on low or equal. */
const gnuName = (mnemonic: string) => mnemonic.replace(/^JLU$|^JL(?=.)/, "JG").toLowerCase();

const operands = (index: number) => sampleOf(rows[index] as (typeof rows)[number], paired.has(index)).text;

/** A refused line is tried again with registers that suit pairs. */
function assembleAll(): Uint8Array {
  for (;;) {
    const result = gnuAssemble(
      rows.map(
        ({ mnemonic }, index) =>
          `.org ${SLOT * index}; ${unknown.has(index) ? "" : `${gnuName(mnemonic)} ${operands(index)}`}`,
      ),
    );
    if (result instanceof Uint8Array) return result;
    if (result.size === 0) throw new Error("the assembler failed without naming a line");
    for (const [index, message] of result) {
      if (message.startsWith("Unrecognized opcode")) unknown.add(index);
      else if (paired.has(index)) throw new Error(`${rows[index]?.mnemonic} ${operands(index)}: ${message}`);
      else paired.add(index);
    }
  }
}

const object = assembleAll();
const lines = rows.map(({ mnemonic }, index) => {
  if (unknown.has(index)) return `${mnemonic} unknown`;
  const bytes = object.subarray(SLOT * index, SLOT * index + instructionLength(object[SLOT * index] ?? 0));
  return `${mnemonic} ${hex(bytes)} ${operands(index)}`.trimEnd();
});
writeFileSync(
  new URL("../src/machine/instructions/oracle/binutils.txt", import.meta.url),
  `version 1 (scripts/record-encodings.ts)\n${lines.join("\n")}\n`,
);
console.log(
  `${rows.length - unknown.size} of ${rows.length} mnemonics recorded; the GNU assembler does not know the rest`,
);
