/** A quick version of bench/verify.bench.ts, and checks that its measures can fail. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { branchOutcomes } from "./branches.ts";
import { samples, trialOf } from "./programs.ts";
import { buildFor, cFaults, witnessesFor, wslFaults } from "./scores.ts";

vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 });

const scratch = mkdtempSync(join(tmpdir(), "unspool-"));
afterAll(() => rmSync(scratch, { recursive: true }));

const sample = (name) => samples().find((it) => it.name === name);
const inputsOf = (trial) => trial.runs.map(({ input }) => input);

function trialsOf(name, runs) {
  const scored = trialOf(sample(name), { runs });
  return { scored, witnesses: witnessesFor(sample(name), scored, 0) };
}

const share = (scores) =>
  scores.filter((it) => it.witnessed && it.caught).length / scores.filter((it) => it.witnessed).length;

test.each(["filtcnt", "merge2", "maxmin"])("a short search covers %s, and catches the faults in its WSL", (name) => {
  const trials = trialsOf(name, 1000);
  const { count, missed } = branchOutcomes(trials.scored, inputsOf(trials.scored));
  expect(missed).toEqual([]);
  expect(trials.scored.search.coverage.of(trials.scored.linkage.subjects[0])).toMatchObject({
    outcomes: count,
    missed: [],
  });
  const scores = wslFaults(trials, 20);
  expect(scores.filter((it) => it.witnessed).length).toBeGreaterThan(10);
  expect(share(scores)).toBeGreaterThanOrEqual(0.9);
});

test("it catches faults in C", () => {
  const scores = cFaults(trialsOf("filtcnt", 300), 5, buildFor(scratch));
  expect(scores.filter((it) => it.witnessed).length).toBeGreaterThan(1);
  expect(share(scores)).toBe(1);
});

test("the empty input alone covers little and catches little, and both counts of its branches agree", () => {
  const trials = trialsOf("filtcnt", 1);
  const scored = { ...trials.scored, runs: trials.scored.runs.slice(0, 1) };
  expect(inputsOf(scored)).toEqual([new Map()]);
  expect(branchOutcomes(scored, inputsOf(scored)).missed).toHaveLength(19);
  expect(scored.search.coverage.of(scored.linkage.subjects[0]).missed).toHaveLength(19);
  expect(share(wslFaults({ ...trials, scored }, 20))).toBeLessThan(0.8);
});
