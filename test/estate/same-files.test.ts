/** However a run is split, stopped or resumed, it gives the files of a plain run. */
import { once } from "node:events";
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { macro, source } from "../command.ts";
import { shop } from "./shop.ts";

const COUNT = 40;
const ESTATE = {
  ...Object.fromEntries(
    Array.from({ length: COUNT }, (_, index) => [
      `src/${index % 2}/P${index >> 1}.asm`,
      source(`P${index}`, `LA 15,${index}`, index % 7 ? "ZERO" : "ABSENT"),
    ]),
  ),
  "src/DECK.asm": source("ONE") + source("TWO") + source("TWO"),
  "src/0/P1.aaa": "Notes on P1, which come before it.\n",
  "src/0/P3.aaa": "RECORD DSECT\nKEY DS CL8\n",
  "src/mac/FIELDS.cpy": "TOTAL DS F\nCOUNT DS F\n",
  "src/P2_2.asm": source("P22"),
  "src/mac/ZERO.mac": macro("ZERO", "SR 0,0"),
};
const LIFT = "lift src --maclib src/mac --to raw";

let plain: unknown;

function plainRun() {
  if (!plain) {
    const { unspool, tree, modules } = shop(ESTATE);
    const { stdout, status } = unspool(`${LIFT} -o out --jobs 1`);
    expect(status).toBe(0);
    plain = { stdout, files: tree("out"), modules: modules("out") };
  }
  return plain;
}

test("each module has its own name, which no other kind of file takes", () => {
  const names = Object.fromEntries(plainRun().modules.map(({ name, source }) => [name, source]));
  expect(JSON.parse(plainRun().files["summary.json"]).passedOver).toEqual([
    "src/0/P1.aaa",
    "src/0/P3.aaa",
    "src/mac/FIELDS.cpy",
    "src/mac/ZERO.mac",
  ]);
  expect(Object.keys(names)).toHaveLength(COUNT + 4);
  expect(names).toMatchObject({
    P1: "src/0/P1.asm",
    P1_2: "src/1/P1.asm",
    P3: "src/0/P3.asm",
    P2_2: "src/P2_2.asm",
    P2_3: "src/1/P2.asm",
    DECK: "src/DECK.asm",
    "DECK--TWO": "src/DECK.asm",
    "DECK--TWO_2": "src/DECK.asm",
  });
});

test("the number of workers changes nothing", () => {
  const { unspool, tree } = shop(ESTATE);
  expect(unspool(`${LIFT} -o out --jobs 3`).stdout).toBe(plainRun().stdout);
  expect(tree("out")).toEqual(plainRun().files);
});

test("a run that is killed again and again goes on from what was finished", async () => {
  const { start, unspool, tree, path } = shop(ESTATE);
  let seed = 20_240_229;
  const random = (below) => {
    seed = (seed * 48_271) % 0x7fff_ffff;
    return seed % below;
  };
  let [lines, cutShort] = [0, 0];
  for (const signal of ["SIGKILL", "SIGINT", "SIGKILL", "SIGTERM"]) {
    lines += 1 + random(6);
    const run = start(`${LIFT} -o out --jobs 2`);
    const ended = once(run, "exit");
    let printed = "";
    for await (const text of run.stdout.iterator({ destroyOnReturn: false })) {
      printed += text;
      if (printed.split("\n").length > lines) break;
    }
    await sleep(random(10));
    run.kill(signal);
    await ended;
    if (!existsSync(path("out/summary.json"))) cutShort++;
  }
  expect(cutShort).toBeGreaterThan(0);
  const { stdout, stderr } = unspool(`${LIFT} -o out`);
  expect(Number(/(\d+) already up to date/.exec(stdout)[1])).toBeGreaterThanOrEqual(lines);
  expect(stderr).toBe("");
  expect(tree("out")).toEqual(plainRun().files);
});

test("a write that fails stops the run, leaves no half of a file, and is made good by the next", () => {
  const { shell, unspool, tree } = shop(ESTATE);
  // No file may be over 16 blocks, which the modules' files are not and the folder's are.
  expect(shell(`ulimit -f 16; unspool ${LIFT} -o out`)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^unspool: cannot write out\/.*: file too large\n$/),
  });
  const written = Object.entries(tree("out")).filter(([name]) => !name.startsWith("."));
  expect(plainRun().files).toMatchObject(Object.fromEntries(written));
  expect(unspool(`${LIFT} -o out`).stdout).toContain("already up to date");
  expect(tree("out")).toEqual(plainRun().files);
});

test("shards under GNU parallel merge into the same files, from their own folders or from one", () => {
  const { shell, unspool, tree, write } = shop(ESTATE);
  const shards = (output, numbers) =>
    shell(`PARALLEL_HOME=.parallel parallel -q unspool ${LIFT} -j 1 --shard {}/3 -o ${output} ::: ${numbers}`);
  expect(shards("part{}", "1 2 3").status).toBe(0);
  expect(unspool("merge part3 part1 -o out")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/not finished: 2\n/),
  });
  expect(unspool("merge part3 part1 part2 -o out").status).toBe(0);
  expect(tree("out")).toEqual(plainRun().files);

  expect(shards("common", "1 2 3").status).toBe(0);
  expect(unspool("merge common -o common").status).toBe(0);
  const merged = Object.entries(tree("common")).filter(([name]) => !name.startsWith(".unspool/shard."));
  expect(Object.fromEntries(merged)).toEqual(plainRun().files);

  write("src/LATE.asm", source("LATE"));
  expect(shards("part{}", "2").status).toBe(0);
  expect(unspool("merge part1 part2 part3 -o out").stderr).toContain("are not of one run");
});
