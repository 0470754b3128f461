/** `transform` and `catalogue`, as a user runs them. */
import { expect, test } from "vitest";
import { TEST_LAYOUT } from "../src/transform/testing/runs.ts";
import { workFolder } from "./command.ts";

const { read, write, unspool } = workFolder();
write("sum.wsl", "s := 0;\nDO\n  IF i > n THEN EXIT(1) FI;\n  s := s + i; i := i + 1\nOD\n");
write("lifted.wsl", "a[ADDRESS_OF(f), 4] := g[1, 4]; x := f");
write("lifted.layout.json", JSON.stringify(TEST_LAYOUT));
write("copy.wsl", read("lifted.wsl"));

test.each([[["--at", "2"]], [["--at", "<2>"]], [["--line", "2"]]])("a place is selected by %j", (place) => {
  const { status, stdout } = unspool("transform", "sum.wsl", "Floop_To_While", ...place);
  expect([status, stdout.replace(/\s+/g, " ")]).toEqual([0, "s := 0; WHILE i <= n DO s := s + i; i := i + 1 OD "]);
});

test.each([
  [["Floop_To_While", "--at", "1"], "Floop_To_While does not apply at 1: this is not a DO loop"],
  [["Floop_To_While", "--at", "9"], "sum.wsl: there is nothing at <9>"],
  [["Floop_To_While", "--at", "0"], "--at needs child numbers"],
  [["Floop_To_While", "--line", "5"], "sum.wsl:5: no statement starts on this line"],
  [["Floop_To_Whale"], "did you mean Floop_To_While"],
])("%j is refused", (args, reason) => {
  expect(unspool("transform", "sum.wsl", ...args)).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining(reason),
  });
});

test("a layout is found beside the program, or is given, or else is said to be missing", () => {
  const swapping = (...args) => unspool("transform", ...args, "Move_To_Right", "--at", "1");
  expect(swapping("lifted.wsl").stderr).toContain("affect one another");
  expect(swapping("copy.wsl", "--layout", "lifted.layout.json").stderr).toContain("affect one another");
  expect(swapping("copy.wsl").stderr).toContain("has no layout beside it");
});

test("a result that is not equivalent says so", () => {
  expect(unspool("transform", "sum.wsl", "Syntactic_Slice", "--data", "i")).toMatchObject({
    stdout: expect.not.stringContaining("s :="),
    stderr: "Syntactic_Slice: abstraction, law\n",
  });
});

test("the catalogue is listed, and so is what applies at a place", () => {
  expect(JSON.parse(unspool("catalogue", "--json").stdout).length).toBeGreaterThan(120);
  expect(unspool("catalogue", "loop_doubling").stdout).toContain("DO S OD ≡ DO S; S OD");
  const [applying, others] = unspool("catalogue", "sum.wsl", "--line", "2", "--all").stdout.split("These do not:");
  expect(applying).toMatch(/^ {2}Floop_To_While /m);
  expect(others).toMatch(/^ {2}While_To_Floop +this is not a WHILE loop$/m);
  expect(unspool("catalogue", "sum.wsl", "--positions").stdout).toMatch(/^2,1,2 +s := s \+ i;$/m);
});

test.each(["transform latin.wsl Simplify", "fmt latin.wsl", "run latin.wsl", "c latin.wsl -o c"])(
  "%s refuses a file that is not UTF-8, and does not garble its strings",
  (line) => {
    write("latin.wsl", Buffer.from('x := 1;\nPRINT("café")', "latin1"));
    expect(unspool(...line.split(" "))).toMatchObject({
      stdout: "",
      stderr: expect.stringContaining("latin.wsl:2: this line is not UTF-8"),
    });
  },
);

test.each([
  ["CR alone", (text) => text.replaceAll("\n", "\r")],
  ["a closing Ctrl-Z", (text) => `${text}\x1a`],
  ["UTF-16 with no mark", (text) => Buffer.from(text, "utf16le")],
])("lines are counted in a file with %s", (_, saved) => {
  write("saved.wsl", saved(read("sum.wsl")));
  expect(unspool("transform", "saved.wsl", "Floop_To_While", "--line", "2").stdout).toContain("WHILE i <= n");
});
