/** `replay` and `slice` as a user runs them, and the tutorial. */
import { cpSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { compile, parse } from "../src/index.ts";
import { workFolder } from "./command.ts";

const { folder, read, write, unspool } = workFolder();
cpSync("examples/rainfall", folder, { recursive: true });

const TUTORIAL = resolve("examples/derivation");
const stages = readdirSync(TUTORIAL)
  .filter((file) => file.endsWith(".wsl"))
  .sort();

test("the tutorial replays with nothing assumed, and its page quotes it truly", () => {
  const { status, stdout, stderr } = unspool("replay", join(TUTORIAL, "rainfall.derivation.json"));
  expect(stderr).toMatch(/\d+ steps checked: \d+ by law, \d+ proved, nothing assumed/);
  expect({ status, stdout }).toEqual({ status: 0, stdout: read(join(TUTORIAL, stages.at(-1))) });

  const squeezed = (text) => text.replace(/\s+/g, " ").trim();
  const page = read(resolve("docs/derivation.md"));
  const programs = squeezed(stages.map((file) => read(join(TUTORIAL, file))).join(""));
  const quotations = Array.from(page.matchAll(/```wsl\n(.*?)```/gs), ([, code]) => squeezed(code));
  expect(quotations.length).toBeGreaterThan(2);
  for (const quotation of quotations) expect(programs).toContain(quotation);
});

test.each(stages)("%s gives the figures of the assembler's report", (file) => {
  const program = compile(parse(read(join(TUTORIAL, file))));
  for (const prefix of ["", "empty-"]) {
    const lines = (name) => read(`${prefix}${name}.txt`).split("\n").slice(0, -1);
    const record = (line) =>
      new Map(Object.entries({ gauge: line.slice(0, 12).trim(), tenths: Number(line.slice(24)) }));
    const figures = (line) => line.split(/ {2,}/).map((it) => (/^\d/.test(it) ? Number(it.replace(".", "")) : it));
    const wanted = lines("report").map((line) => figures(line.replace(/(?<!ALL GAUGES):/, "")));
    expect(program(new Map([["input", lines("readings").map(record)]])).get("output")).toEqual(wanted);
  }
});

test("the automatic derivation replays, and stops where it has been tampered with", () => {
  unspool("lift", "RAINFALL.asm", "-o", "out", "--to", "structured");
  const path = "out/RAINFALL.derivation.json";
  expect(unspool("replay", path)).toMatchObject({ status: 0, stdout: read("out/RAINFALL.wsl") });
  expect(unspool("replay", path, "--steps", "0").stdout).toBe(read("out/RAINFALL.raw.wsl"));

  write("out/RAINFALL.raw.wsl", read("out/RAINFALL.raw.wsl").replaceAll("packed(0, 4)", "packed(1, 4)"));
  expect(unspool("replay", path)).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/does not give RAINFALL.wsl.*\n.*packed\(1, 4\);\n.*packed\(0, 4\)/),
  });
});

test("a step made without a prover is proved, an assumption is shown, and both are recorded", () => {
  write("sum.wsl", "i := 0; s := 0; WHILE i < n DO s := s + i; i := i + 1 OD");
  const steps = [
    { name: "Assert_Invariant", at: [3], data: "s >= 0", assume: true },
    { name: "Assert_Invariant", at: [3], data: "i >= 0", evidence: "unproved" },
  ];
  write("sum.json", JSON.stringify({ version: 1, start: "sum.wsl", steps }));
  expect(unspool("replay", "sum.json", "--record", "checked.json").stderr).toContain(
    "1 proved, 1 assumed, 1 assumption",
  );
  expect(JSON.parse(read("checked.json")).steps).toMatchObject([
    { evidence: "assumed", assumptions: [{ message: "s >= 0 holds" }] },
    { evidence: "proved", relation: "equivalence" },
  ]);
  expect(unspool("replay", "sum.json", "--steps", "0", "--record", "sum.wsl")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("sum.wsl is an input"),
  });
});

test("a slice is shown as source lines", () => {
  const { status, stdout } = unspool("slice", "RAINFALL.asm", "overall");
  const source = read("RAINFALL.asm").split("\n");
  const shown = Array.from(stdout.matchAll(/^ *(\d+) {2}(.*)/gm), ([, line, text]) => ({ line, text }));
  expect(status).toBe(0);
  for (const { line, text } of shown) expect(text).toBe(source[line - 1]);
  expect(shown.slice(0, 4).map(({ text }) => text.slice(9, 14).trim())).toEqual(["OPEN", "GET", "PACK", "AP"]);
  expect(unspool("slice", "RAINFALL.asm", "OVERAL")).toMatchObject({
    status: 1,
    stderr: 'unspool: there is no field "OVERAL"; did you mean OVERALL?\n',
  });
});
