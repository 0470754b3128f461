import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { decode, encode, findInstruction, instructions } from "./index.ts";
import { casesFor, fingerprint, modelled } from "./oracle/cases.ts";
import { replay } from "./oracle/replay.ts";
import { sampleOf } from "./oracle/samples.ts";
import { describe, hex } from "./oracle/state.ts";

function recorded(file) {
  const [version, ...lines] = readFileSync(new URL(`oracle/${file}`, import.meta.url), "utf8")
    .trimEnd()
    .split("\n");
  expect(version).toMatch(/^version 1 /);
  return new Map(lines.map((line) => line.split(" ")).map(([mnemonic, ...words]) => [mnemonic, words]));
}

const vectors = recorded("hercules.txt");

test.each(modelled.map((instruction) => [instruction.mnemonic, instruction]))(
  "%s does what Hercules does",
  (mnemonic, instruction) => {
    const cases = casesFor(instruction);
    const [print, ...outcomes] = vectors.get(mnemonic) ?? [];
    expect(print, "no vectors for these cases: run scripts/record-meanings.ts").toBe(fingerprint(cases));
    expect(cases.map((each) => describe(each, replay(each)))).toEqual(outcomes);
    expect(
      outcomes.some((outcome) => !outcome.startsWith("S0C")),
      "every case is a program check",
    ).toBe(true);
  },
);

test("every row is encoded as the GNU assembler encodes it, if it knows the mnemonic", () => {
  const encodings = recorded("binutils.txt");
  expect([...encodings.keys()]).toEqual(instructions.map(({ mnemonic }) => mnemonic).sort());
  for (const [mnemonic, [bytes, text = ""]] of encodings) {
    if (bytes === "unknown") continue;
    const instruction = findInstruction(mnemonic);
    const sample = [false, true].map((paired) => sampleOf(instruction, paired)).find((each) => each.text === text);
    expect(sample && hex(encode(instruction, sample.fields)), `${mnemonic} ${text}`).toBe(bytes);
  }
});

test("decoding undoes encoding, and gives the base row of an extended mnemonic", () => {
  for (const instruction of instructions.filter(({ meaning, control }) => meaning || control)) {
    const { fields } = sampleOf(instruction, false);
    const decoded = decode(encode(instruction, fields), 0);
    expect(decoded.instruction.mnemonic).toBe(instruction.extends ?? instruction.mnemonic);
    expect(decoded.operands).toMatchObject(fields);
  }
});
