/**
 * Seeded mutants of every kind of file that Unspool reads. Each must give a result or an `InputError`, and soon.
 * For a longer search: UNSPOOL_MUTANTS=20000 npx vitest run test/readers.fuzz.test.ts
 */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { expect, test } from "vitest";
import { isListing } from "../src/hlasm/listing/rows.ts";
import { printListing } from "../src/hlasm/print-listing.ts";
import { decodeSource } from "../src/hlasm/source/decode.ts";
import { assemble, InputError, liftModule, parse, parseLayout, print } from "../src/index.ts";
import { parseDerivation } from "../src/transform/derivation/file.ts";
import { replay } from "../src/transform/derivation/replay.ts";
import { Dice } from "../src/wsl/dice.ts";
import { cases } from "./case.ts";

const MUTANTS = Number(process.env.UNSPOOL_MUTANTS ?? 60);
const PATIENCE_MILLISECONDS = 60_000;

const ODD = [..."'\"(),;&*=.<>[]{}:\\-+/ \t\n\r\0\ufeff\u0085é€😀", "\ud800", "''", "&&", "null", "__proto__"];
const NUMBERS = "0 -1 1 255 256 4096 65536 2147483647 2147483648 4294967296 99999999999999999999 1e999";
const WORDS =
  "MACRO MEND AIF AGO COPY ORG EQU DC DS CNOP LTORG END USING DROP CSECT DSECT LOCTR OPSYN ICTL AINSERT EX " +
  "IF FI DO OD EXIT(9) BEGIN WHERE VAR ACTIONS CALL PROC FUNCT constructor";
const TOKEN = /[\w$#@]+|\S/g;

function replacing(text, pattern, dice, make) {
  const matches = [...text.matchAll(pattern)];
  if (matches.length === 0) return text;
  const { 0: old, index } = dice.pick(matches);
  return text.slice(0, index) + make(old, dice.pick(matches)[0]) + text.slice(index + old.length);
}

const EDITS = [
  (text, dice) => text.slice(0, dice.between(0, text.length)),
  (text, dice) => replacing(text, /.*\n/g, dice, (line, other) => dice.pick(["", line + line, other, other + line])),
  (text, dice) => replacing(text, /.*\n/g, dice, (line) => `${line.trimEnd().padEnd(71)}X\n`),
  (text, dice) => replacing(text, /\d+/g, dice, () => dice.word(NUMBERS)),
  (text, dice) => replacing(text, TOKEN, dice, (_, other) => other),
  (text, dice) => replacing(text, TOKEN, dice, () => dice.word(WORDS)),
  (text, dice) => replacing(text, TOKEN, dice, (token) => dice.pick(["", token]) + dice.pick(ODD)),
  (text, dice) => replacing(text, TOKEN, dice, (token) => token.repeat(dice.pick([2, 50, 3000]))),
];

const sources = cases.map(({ folder, sources }) => readFileSync(join(folder, sources[0]), "utf8"));
const modules = sources.slice(-3).flatMap((text) => assemble({ file: "seed", text }));
const lifted = modules.map((module) => liftModule(module, "M", "structured"));
const filesNamed = (...names) => lifted.flatMap(({ files }) => names.map((name) => files.get(name)));

/** In HLASM's layout, with the addresses and bytes of our own. */
function listingOf(module) {
  const rows = printListing(module)
    .split("\n")
    .slice(3, 3 + module.statements.length);
  const listed = rows.map(
    (row, index) =>
      ` ${`${row.slice(0, 6)} ${row.slice(8, 26)}`.padEnd(33)}${`${index + 1}`.padStart(6)} ${row.slice(49, 120)}`,
  );
  return ["1     Page    3", "0  Loc  Object Code    Addr1 Addr2  Stmt   Source Statement", ...listed].join("\n");
}

function readAssembler(text) {
  const found = assemble({ file: "mutant", text: decodeSource(Buffer.from(text)) });
  for (const { findings } of found.map((module) => liftModule(module, "M", "raw")))
    expect(findings.filter(({ code }) => code === "stage-failed")).toEqual([]);
  return found;
}

function readDerivation(text) {
  const [{ raw, layout }] = lifted;
  return replay(raw, parseDerivation(text).steps.slice(0, 2), { layout });
}

const READERS = {
  assembler: [sources, readAssembler],
  listing: [modules.map(listingOf), readAssembler],
  WSL: [filesNamed("M.raw.wsl", "M.wsl"), (text) => print(parse(text))],
  layout: [filesNamed("M.layout.json"), (text) => parseLayout(text, "mutant")],
  derivation: [filesNamed("M.derivation.json").slice(0, 1), readDerivation],
};

test("the listings that are mutated are read as listings", () => {
  for (const text of modules.map(listingOf)) {
    expect(isListing(text.split("\n"))).toBe(true);
    expect(readAssembler(text)[0].statements.filter(({ kind }) => kind === "instruction").length).toBeGreaterThan(30);
  }
});

/** Unlike a test's own timeout, this can interrupt a loop. */
const bounded = new Script("action()");

test.each(Object.keys(READERS))("no mutant %s file crashes or hangs its reader", { timeout: 0 }, (kind) => {
  const [samples, read] = READERS[kind];
  for (const sample of samples) read(sample);
  const faults = [];
  for (let seed = 0; seed < MUTANTS; seed++) {
    const dice = new Dice(seed);
    const edits = dice.times(1, 4, () => dice.pick(EDITS));
    const mutant = edits.reduce((text, edit) => edit(text, dice), dice.pick(samples));
    try {
      bounded.runInNewContext({ action: () => read(mutant) }, { timeout: PATIENCE_MILLISECONDS });
    } catch (error) {
      if (!(error instanceof InputError)) faults.push(`seed ${seed}: ${error.stack} ${JSON.stringify(error.actual)}`);
    }
  }
  expect(faults).toEqual([]);
});
