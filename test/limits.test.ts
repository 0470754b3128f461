/** Limits whose refusal is quick. `npm run bench limits` passes more, and times the refusals. */
import { truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { assemble, InputError, parse } from "../src/index.ts";
import { compile } from "../src/wsl/evaluator/compile.ts";
import { source } from "./command.ts";
import { shop } from "./estate/shop.ts";

test("a file that is too large, or has no end, costs only itself", () => {
  const { unspool, path, modules } = shop({ "src/A.asm": source("A"), "src/BIG.asm": "" });
  truncateSync(path("src/BIG.asm"), 2 ** 32);
  expect(unspool("lift src /dev/zero -o out --to raw").stderr).toBe(
    "unspool: src/BIG.asm is larger than the limit of 64 MB\nunspool: /dev/zero is larger than the limit of 64 MB\n",
  );
  expect(modules("out").map(({ status }) => status)).toEqual(["complete", "failed", "failed"]);
});

test.each([
  ["\n".repeat(1_000_001), "big.asm is longer than the limit of 1000000 lines"],
  [source("P", "ACTR 9999999\n.A SPACE", "AGO .A"), /^big.asm:\d: the module passes the limit of 200000 statements/],
])("too long a source is refused (%#)", (text, message) => {
  expect(() => assemble({ file: "big.asm", text })).toThrow(InputError);
  expect(() => assemble({ file: "big.asm", text })).toThrow(message);
});

test("a list that is appended to itself doubles, once", () => {
  const run = (text) => {
    let printed = "";
    compile(parse(text), { write: (more) => (printed += more) })();
    return printed;
  };
  expect(run("x := <1, 2>; x := x ++ x; PRINT(x)")).toBe("<1, 2, 1, 2>\n");
});

test("names in a source reach no file outside the libraries and the output folder", () => {
  const { unspool, modules, tree } = shop({
    SECRET: " LA 15,777\n",
    "mac/sub/SECRET": " LA 15,777\n",
    "src/-$(x) ..asm": source("A", "COPY ../SECRET", "COPY sub/SECRET", "COPY SECRET") + source("$#@"),
  });
  unspool("lift src --maclib mac -o out/in --to raw");
  expect(modules("out/in").map(({ name }) => name)).toEqual(["___x___", "___x___--__@"]);
  expect(Object.keys(tree("out")).filter((name) => !name.startsWith("in/"))).toEqual([]);
  expect(tree("out")["in/___x___.raw.wsl"]).not.toContain("777");
});
