/** Runs the recorded Hercules vectors through C: each case's meaning is translated, and works on the runtime. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { emitC } from "../../src/emit/c/emit.ts";
import { type Toolchain, withProgram } from "../../src/emit/c/testing.ts";
import { decode, meaningOf } from "../../src/machine/instructions/index.ts";
import { casesFor, modelled } from "../../src/machine/instructions/oracle/cases.ts";
import {
  type Case,
  CODE,
  CODE_LENGTH,
  DATA,
  DATA_LENGTH,
  describe,
} from "../../src/machine/instructions/oracle/state.ts";
import { STATE } from "../../src/machine/stretch.ts";
import type { Block, Definition } from "../../src/wsl/ast.ts";
import { assign, external, ifThen, number, relation, segment, variable } from "../../src/wsl/build.ts";
import type { Layout } from "../../src/wsl/layout.ts";
import { forEachStatement, someStatement, termsOf } from "../../src/wsl/statements.ts";
import { forEachTerm } from "../../src/wsl/terms.ts";

type Vector = Readonly<{ mnemonic: string; given: Case; recorded: string; meaning: Block }>;

/** The registers, the condition code and the program mask, as words in storage. */
const WORDS = STATE.slice(0, STATE.indexOf("program_mask") + 1);
const WORDS_AT = 0x500000;
const WORDS_LENGTH = 4 * WORDS.length;

/** A case is a byte for its mode, then its code, words and data. An outcome is a text, then the words and data. */
const HARNESS = `#include <setjmp.h>
#include <stdio.h>
#include "runtime/harness.h"
static jmp_buf stopped;
static char ending[100];
static void stop(const char *code, const char *message) {
    snprintf(ending, sizeof ending, "%s", code ? code : message);
    longjmp(stopped, 1);
}
int main(void) {
    static int index, mode;
    FILE *in = fopen("cases", "rb"), *out = fopen("outcomes", "wb");
    hooks.stop = stop;
    load_modules(modules);
    for (; (mode = getc(in)) != EOF; index++) {
        if (!fread(storage + ${CODE}, ${CODE_LENGTH}, 1, in) || !fread(storage + ${WORDS_AT}, ${WORDS_LENGTH}, 1, in)
            || !fread(storage + ${DATA}, ${DATA_LENGTH}, 1, in)) return 1;
        ending[0] = 0;
        if (!setjmp(stopped)) call_address(entry_address(mode == 24 ? "M24" : "M31"), index, 0);
        fwrite(ending, sizeof ending, 1, out);
        fwrite(storage + ${WORDS_AT}, ${WORDS_LENGTH}, 1, out);
        fwrite(storage + ${DATA}, ${DATA_LENGTH}, 1, out);
        if (ending[0]) load_modules(modules);
    }
    return fclose(in) || fclose(out);
}
`;
const ENDING_LENGTH = 100;

function namesIn(block: Block): string[] {
  const names = new Set<string>();
  forEachStatement(block, (stmt) => {
    for (const term of termsOf(stmt)) forEachTerm(term, (part) => part.kind === "variable" && names.add(part.name));
  });
  names.delete("a");
  return [...names];
}

/** Those of single instructions that neither branch nor change the addressing mode, which C never does as such. */
export function vectors(): Vector[] {
  const path = new URL("../../src/machine/instructions/oracle/hercules.txt", import.meta.url);
  const lines = readFileSync(path, "utf8").trimEnd().split("\n");
  const outcomes = new Map(lines.map((line) => line.split(" ")).map(([mnemonic, , ...rest]) => [mnemonic, rest]));
  return modelled.flatMap((instruction) =>
    (instruction.control ? [] : casesFor(instruction)).flatMap((given, index) => {
      const { mnemonic } = instruction;
      const decoded = decode(Uint8Array.from(given.code), 0);
      const setting = { amode: given.before.amode, address: number(CODE), checksProgramMask: true, tracksMode: true };
      const meaning = decoded?.length === given.code.length && meaningOf(decoded, setting);
      if (!meaning || someStatement(meaning, ({ kind }) => kind === "call")) return [];
      if (namesIn(meaning).some((name) => STATE.includes(name) && !WORDS.includes(name))) return [];
      return [{ mnemonic, given, meaning, recorded: outcomes.get(mnemonic)?.[index] ?? "" }];
    }),
  );
}

function procedureFor({ meaning }: Vector, index: number): Definition {
  const wordOf = (name: string) => segment(variable("a"), number(WORDS_AT + 4 * WORDS.indexOf(name)), number(4));
  const names = namesIn(meaning);
  const locals = names.map((name) => ({
    target: variable(name),
    value: WORDS.includes(name) ? external("int", wordOf(name)) : number(0),
  }));
  const stores = names
    .filter((name) => WORDS.includes(name))
    .map((name) => assign(wordOf(name), external("bytes", variable(name), number(4))));
  const body: Block = [{ kind: "var", locals, body: [...meaning, ...stores], origin: [] }];
  return { kind: "proc", name: `case_${index}`, parameters: [], results: [], body, origin: [] };
}

function moduleFor(all: readonly Vector[], amode: 24 | 31): string {
  const own = [...all.entries()].filter(([, { given }]) => given.before.amode === amode);
  const body = own.map(([index]) =>
    ifThen(relation(variable("r0"), "=", number(index)), [
      { kind: "invoke", name: `case_${index}`, args: [], results: [], origin: [] },
    ]),
  );
  const definitions = own.map(([index, vector]) => procedureFor(vector, index));
  const nothing = { relocations: [], fields: [], records: [], constants: {}, statics: {}, files: [] };
  const entries = [{ name: `M${amode}`, offset: 0 }];
  const layout: Layout = { version: 1, module: "vectors", amode, codePage: "037", image: "00", entries, ...nothing };
  return emitC([{ kind: "where", body, definitions, origin: [] }], layout, `M${amode}`).text;
}

function bytesOf({ code, before }: Case): Buffer {
  const words = Buffer.alloc(WORDS_LENGTH);
  for (const [index, value] of [...before.registers, before.cc, before.programMask].entries())
    words.writeInt32BE(value, 4 * index);
  return Buffer.concat([Buffer.of(before.amode), Buffer.concat([Buffer.from(code)], CODE_LENGTH), words, before.data]);
}

function outcomeIn(bytes: Buffer, given: Case): string {
  const ending = bytes.toString("latin1", 0, bytes.indexOf(0));
  if (ending) return ending;
  const words = Int32Array.from(WORDS, (_, index) => bytes.readInt32BE(ENDING_LENGTH + 4 * index));
  const [cc = 0, programMask = 0] = words.slice(-2);
  const after = { ...given.before, registers: words.slice(0, -2), cc, programMask, data: bytes.subarray(-DATA_LENGTH) };
  return describe(given, { address: CODE + given.code.length, after });
}

export type Mismatch = Readonly<{ mnemonic: string; recorded: string; found: string }>;

/** The vectors on which the C does not do what Hercules did. */
export function mismatches(all: readonly Vector[], toolchain: Toolchain): Mismatch[] {
  const files = { "M24.c": moduleFor(all, 24), "M31.c": moduleFor(all, 31), "harness.c": HARNESS };
  return withProgram(files, ["M24", "MODULES=M24 M31", "MAIN=harness.c"], toolchain, ({ folder, run }) => {
    writeFileSync(join(folder, "cases"), Buffer.concat(all.map(({ given }) => bytesOf(given))));
    const { status, stderr } = run();
    if (status !== 0) throw new Error(`the harness exited ${status}: ${stderr}`);
    const [outcomes, size] = [readFileSync(join(folder, "outcomes")), ENDING_LENGTH + WORDS_LENGTH + DATA_LENGTH];
    return all
      .map(({ mnemonic, given, recorded }, index) => ({
        mnemonic,
        recorded,
        found: outcomeIn(outcomes.subarray(index * size, (index + 1) * size), given),
      }))
      .filter(({ recorded, found }) => recorded !== found);
  });
}

/** Only the 128-bit products and dividends of four instructions are too much for the runtime, which says so. */
export const isBeyondWide = ({ mnemonic, found }: Mismatch): boolean =>
  /^[MD]LGR?$/.test(mnemonic) && found.includes("too large");
