/** `unspool verify`, as a user runs it. */
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { workFolder } from "../command.ts";

vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 });

const { folder, shell } = workFolder();
const verify = (options, prefix = "") => shell(`${prefix} unspool verify ${options} --save saved`);
const NO_C = "CC=no-such-compiler";

function edit(file, from, to) {
  const text = readFileSync(join(folder, file), "utf8");
  expect(text).toMatch(from);
  writeFileSync(join(folder, file), text.replace(from, to));
}

beforeAll(() => {
  cpSync("examples/rainfall", folder, { recursive: true });
  cpSync("test/cases/datecalc/DAYOFYR.asm", join(folder, "DAYOFYR.asm"));
  expect(shell("unspool lift RAINFALL.asm DAYOFYR.asm -o 'my out' --to structured").status).toBe(0);
});

test("every level agrees, on the user's files too, and no file is written", () => {
  const { status, stdout } = verify("RAINFALL.asm --runs 200 --dd READINGS=readings.txt --dd REPORT=new.txt");
  expect(stdout).toMatch(
    /yours among them[\s\S]*raw WSL +tested.*\n.*structured WSL +tested.*\n +C +tested[\s\S]*branch outcomes/,
  );
  expect([status, existsSync(join(folder, "new.txt")), existsSync(join(folder, "saved"))]).toEqual([0, false, false]);
});

test("an edit to a subprogram's C is caught, with a command that repeats it; with no compiler, verify says so", () => {
  edit("my out/DAYOFYR.c", /= 8;/, "= 9;");
  const before = readdirSync(join(folder, "my out"), { recursive: true });
  const { status, stdout } = verify("DAYOFYR.asm --against 'my out' --runs 20");
  expect(stdout).toMatch(/structured WSL +tested.*\n +C +DIFFERS\n.*after call 1: R15/);
  expect(status).toBe(1);
  expect(readdirSync(join(folder, "my out"), { recursive: true })).toEqual(before);
  expect(shell(`${/repeat: (.*)/.exec(stdout)[1]} --save saved --level c`)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("R15"),
  });
  expect(verify("DAYOFYR.asm --against 'my out' --runs 20", NO_C)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/structured WSL +tested.*\n +C +not checked: there is no C compiler/),
  });
});

test("C that crashes differs, and WSL that does not parse fails without stopping the other levels", () => {
  edit("my out/RAINFALL.c", /open_file\(/, "*(volatile int *)8 = 0; open_file(");
  edit("my out/RAINFALL.wsl", /\bOD\b/, "FI");
  const { status, stdout } = verify("RAINFALL.asm --against 'my out' --runs 1");
  expect(stdout).toMatch(
    /raw WSL +tested.*\n.*CANNOT BE RUN\n.*RAINFALL.wsl:\d+[\s\S]*C +DIFFERS[\s\S]*stopped: Segmentation/,
  );
  expect(status).toBe(1);
});

test.each([
  ["--against absent", "absent is not a folder"],
  ["--against . --runs 1", "NOTHING WAS COMPARED"],
  ["--dd READINGS=absent.txt", "cannot read absent.txt"],
])("%s does not pass", (options, message) => {
  const { status, stdout, stderr } = verify(`RAINFALL.asm ${options}`, NO_C);
  expect(stdout + stderr).toContain(message);
  expect(status).toBe(1);
});
