/** What a later run does again, and what it leaves alone. */
import { existsSync, renameSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { macro, source } from "../command.ts";
import { shop } from "./shop.ts";

const upToDate = ({ stdout }) => Number(/(\d+) already up to date/.exec(stdout)?.[1] ?? 0);

test("a module is done again only if its source, a member that it looked for, an option or a file has changed", () => {
  const { unspool, write, read, path } = shop({
    "src/A.asm": source("A", "OUTER"),
    "src/B.asm": source("B", "OUTER"),
    "src/C.asm": source("C", "LATER"),
    "src/D.asm": source("D"),
    "src/E.asm": source("E"),
    "mac/OUTER.mac": macro("OUTER", "COPY INNER"),
    "mac/INNER.cpy": " LA 15,111\n",
  });
  const lift = (more = "") => upToDate(unspool(`lift src --maclib mac -o out -j 1 --to raw${more}`));
  expect(lift()).toBe(0);
  write("mac/UNUSED.mac", macro("UNUSED"));
  expect(lift(" --time-limit 99")).toBe(5);

  write("mac/INNER.cpy", " LA 15,222\n");
  write("mac/LATER.mac", macro("LATER", "LA 15,333"));
  expect(lift()).toBe(2);
  expect(read("out/B.raw.wsl")).toContain("222");
  expect(read("out/C.raw.wsl")).toContain("333");

  write("src/D.asm", source("D", "LA 15,444"));
  rmSync(path("out/E.layout.json"));
  write("out/.unspool/A.json", '{"version":1,"fil');
  expect(lift()).toBe(2);
  expect(lift(" --sysparm X")).toBe(0);
});

test("an edited file is kept, with any new version beside it, until --force", () => {
  const { unspool, write, read, path } = shop({ "A.asm": source("A", "LA 15,111"), "out/index.html": "Mine" });
  const lift = (more = "") => unspool(`lift A.asm -o out --to structured${more}`);
  expect(lift()).toMatchObject({ status: 0, stderr: expect.stringContaining("out/index.html.new") });
  expect(read("out/index.html")).toBe("Mine");

  write("out/A.wsl", "SKIP");
  expect(lift().stderr).toMatch(/out\/A.wsl is not as Unspool wrote it, and is kept \(--force replaces it\)\n/);
  write("A.asm", source("A", "LA 15,222"));
  expect(lift().stderr).toContain("the new version is out/A.wsl.new");
  expect([read("out/A.wsl"), read("out/A.wsl.new")]).toEqual(["SKIP", expect.stringContaining("222")]);

  renameSync(path("out/index.html.new"), path("out/index.html"));
  expect(lift().stderr).not.toContain("index.html");
  expect(lift(" --force").stderr).toBe("");
  expect(read("out/A.wsl")).toContain("222");
  expect(existsSync(path("out/A.wsl.new"))).toBe(false);
});

test("files that a module no longer has are removed, unless they were edited", () => {
  const { unspool, write, tree } = shop({ "A.asm": source("A") + source("B") + source("C") });
  unspool("lift A.asm -o out --to raw");
  write("out/A--C.raw.wsl", "SKIP");
  write("A.asm", source("A"));
  unspool("lift A.asm -o out --to raw");
  expect(Object.keys(tree("out")).filter((name) => name.includes("--"))).toEqual(["A--C.raw.wsl"]);
});

test("the output may lie among the sources, or be their folder", () => {
  const { unspool, modules } = shop({ "src/A.asm": source("A") });
  for (const output of ["src/out", "src", "src"]) {
    expect(unspool(`lift src -o ${output} --to structured`)).toMatchObject({ status: 0, stderr: "" });
    expect(modules(output).map(({ name }) => name)).toEqual(["A"]);
  }
});

test("a project file gives each group its own libraries, before those of the command line", () => {
  const groups = ["x", "y"].map((name) => ({ sources: [`${name}/src`], maclib: [`${name}/mac`] }));
  const { unspool, read, write } = shop({
    "shop/estate.json": JSON.stringify({ version: 1, groups }),
    "shop/x/src/X.asm": source("X", "CODE"),
    "shop/x/mac/CODE": macro("CODE", "LA 15,111"),
    "shop/y/src/Y.asm": source("Y", "CODE", "BOTH"),
    "shop/y/mac/CODE": macro("CODE", "LA 15,222"),
    "common/CODE": macro("CODE", "LA 15,999"),
    "common/BOTH": macro("BOTH", "LA 0,333"),
  });
  const { stdout } = unspool("lift --project shop/estate.json --maclib common -o out --to raw --json");
  expect(JSON.parse(stdout)).toEqual(JSON.parse(read("out/summary.json")));
  expect(read("out/X.raw.wsl")).toContain("111");
  expect(read("out/Y.raw.wsl")).toMatch(/222[\s\S]*333/);

  write("bad.json", '{"version": 1, "groups": [{"sources": ["a"], "maclibs": []}]}');
  expect(unspool("lift --project bad.json -o out").stderr).toContain("bad.json: groups.0.maclibs: A group has");
});

test("`c` replaces the C that Unspool wrote, and not what a person has edited", () => {
  const { unspool, write, read } = shop({ "A.asm": source("A") + source("B", "LA 15,111") });
  unspool("lift A.asm -o out --to structured");
  const translated = (code, more = "") => {
    write("out/A--B.wsl", `return_code := ${code}`);
    return unspool(`c out/A--B.wsl -o out${more}`);
  };
  for (const code of [222, 333]) {
    expect(translated(code)).toMatchObject({ status: 0, stderr: "" });
    expect(read("out/A--B.c")).toContain(code);
  }
  write("out/A--B.c", "Mine");
  expect(translated(444)).toMatchObject({ status: 1, stderr: expect.stringContaining("is out/A--B.c.new") });
  expect(read("out/A--B.c")).toBe("Mine");
  expect(translated(444, " --force").status).toBe(0);
  expect(read("out/A--B.c")).toContain("444");
});
