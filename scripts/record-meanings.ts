/**
 * Runs the seeded cases of every modelled instruction on Hercules, and shows where the emulator disagrees.
 *
 *     npx tsx scripts/record-meanings.ts        also records the outcomes, for the tests to replay
 *     npx tsx scripts/record-meanings.ts 10     compares ten times as many cases, and records nothing
 */
import { writeFileSync } from "node:fs";
import { casesFor, fingerprint, modelled } from "../src/machine/instructions/oracle/cases.ts";
import { replay } from "../src/machine/instructions/oracle/replay.ts";
import { describe, hex, type Outcome } from "../src/machine/instructions/oracle/state.ts";
import { runOnHercules } from "./hercules.ts";

const scale = Number(process.argv[2] ?? 1);
const batches = modelled.map((instruction) => ({
  mnemonic: instruction.mnemonic,
  cases: casesFor(instruction, scale),
}));
const outcomes = runOnHercules(batches.flatMap(({ cases }) => cases));
const lines = ["version 1 (scripts/record-meanings.ts)"];
let next = 0;
let disagreements = 0;

for (const { mnemonic, cases } of batches) {
  const results = cases.map((each) => ({
    each,
    theirs: describe(each, outcomes[next++] as Outcome),
    ours: describe(each, replay(each)),
  }));
  const different = results.filter(({ theirs, ours }) => theirs !== ours);
  for (const { each, theirs, ours } of different.slice(0, 3))
    console.log(`${mnemonic} ${hex(each.code)} in ${each.before.amode}-bit mode: Hercules ${theirs}, emulator ${ours}`);
  disagreements += different.length;
  if (scale === 1) lines.push([mnemonic, fingerprint(cases), ...results.map(({ theirs }) => theirs)].join(" "));
}

if (scale === 1)
  writeFileSync(new URL("../src/machine/instructions/oracle/hercules.txt", import.meta.url), `${lines.join("\n")}\n`);
console.log(`${outcomes.length} cases of ${modelled.length} instructions; ${disagreements} disagree`);
process.exitCode = disagreements === 0 ? 0 : 1;
