/** The built command, as a user runs it. */
import { cpSync, existsSync } from "node:fs";
import { expect, test } from "vitest";
import { source, workFolder } from "./command.ts";

const { folder, path, read, write, unspool } = workFolder();
cpSync("examples/rainfall", folder, { recursive: true });

test("a lifted program runs without its source, and can be measured and formatted", () => {
  expect(unspool("lift", "RAINFALL.asm", "-o", "out")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("McCabe"),
  });
  expect(unspool("run", "out/RAINFALL.raw.wsl", "--dd", "READINGS=readings.txt", "--dd=report=got.txt").status).toBe(0);
  expect(read("got.txt")).toBe(read("report.txt"));
  expect(unspool("fmt", "out/RAINFALL.raw.wsl").stdout).toBe(read("out/RAINFALL.raw.wsl"));
  const keys = Object.keys(JSON.parse(unspool("metrics", "out/RAINFALL.raw.wsl", "--json").stdout));
  expect(keys).toEqual(["statements", "expressions", "mccabe", "cfdf", "branchLoop", "structural"]);

  write("out/RAINFALL.layout.json", read("out/RAINFALL.layout.json").replace('"amode": 24', '"amode": 64'));
  expect(unspool("run", "out/RAINFALL.raw.wsl")).toMatchObject({
    status: 125,
    stderr: expect.stringContaining("layout.json: amode"),
  });
});

test("a folder gives each module its own name, and the missing members, most wanted first", () => {
  write("shop/a/PAY.asm", source("PAY", "RARE", "COMMON", "ZERO") + source("TAX", "COMMON"));
  write("shop/b/pay", source("OTHER", "ZERO"));
  write("shop/macros/zero.mac", " MACRO\n ZERO\n SR 15,15\n MEND\n");
  write("shop/notes.txt", "Nothing to see here.\n");
  const { status } = unspool("lift", "shop", "absent.asm", "--maclib", "shop/macros", "--to", "raw", "-o", "lifted");
  const { modules, missing } = JSON.parse(read("lifted/summary.json"));
  expect(status).toBe(1);
  expect(modules.map(({ name, status }) => `${name} ${status}`)).toEqual([
    "PAY partial",
    "PAY--TAX partial",
    "pay_2 complete",
    "absent failed",
  ]);
  expect(missing.map(({ member }) => member)).toEqual(["COMMON", "RARE"]);
  expect(existsSync(path("lifted/pay_2.raw.wsl"))).toBe(true);
});

test("no input is overwritten", () => {
  write("own/summary.json", source("ODD"));
  expect(unspool("lift", "own/summary.json", "-o", "own").stderr).toContain("is an input");
  expect(read("own/summary.json")).toBe(source("ODD"));
  const before = read("readings.txt");
  expect(unspool("run", "RAINFALL.asm", "--dd=READINGS=readings.txt", "--dd=REPORT=./readings.txt").status).toBe(125);
  expect(read("readings.txt")).toBe(before);
});

test.each([
  [["WTO 'HELLO'", "LA 15,4"], 4, "HELLO\n", /^$/],
  [["LA 15,256"], 254, "", /return code is 256/],
  [["AP =P'1',=C'A'"], 255, "", /S0C7.*one.asm:3/],
  [["L 1,NOWHERE"], 125, "", /NOWHERE/],
  [["B *"], 125, "", /limit/],
])("running %j exits %i", (code, status, stdout, stderr) => {
  write("one.asm", source("ONE", ...code));
  expect(unspool("run", "one.asm", "--max-steps=1000")).toMatchObject({
    status,
    stdout,
    stderr: expect.stringMatching(stderr),
  });
});

test.each([
  ["run absent.asm", 125, "cannot read absent.asm"],
  ["run RAINFALL.asm", 125, "DD READINGS"],
  ["run RAINFALL.asm --dd READINGS=absent.txt", 125, "cannot read absent.txt"],
  ["run RAINFALL.asm --clock 2023-02-30", 125, "--clock"],
  ["assemble readings.txt", 1, "not assembler"],
  ["assemble RAINFALL.asm --maclib absent", 1, "absent is not a folder"],
  ["fmt RAINFALL.asm", 1, "RAINFALL.asm:1"],
])("%s names the fault", (line, status, message) => {
  const result = unspool(...line.split(" "));
  expect(result).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect(result.stderr).not.toMatch(/internal error|\n +at /);
});
