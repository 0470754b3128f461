import { expect, test } from "vitest";
import { createProver, prover } from "./prover.ts";

const CUBES = `(declare-const x Int) (declare-const y Int) (declare-const z Int)
  (assert (= (+ (* x x x) (* y y y) (* z z z)) 33))`;

test("each script has a context of its own", () => {
  expect(prover.run("(declare-const x Int) (assert (< x x)) (check-sat)")).toBe("unsat\n");
  expect(prover.run("(declare-const x Int) (assert (= (* 3 x) 12)) (check-sat) (eval x)")).toBe("sat\n4\n");
});

test("a faulty script gets Z3's complaint", () => {
  expect(prover.run("(assert (< y 0))")).toMatch(/^\(error .*unknown constant y/);
});

test("an rlimit ends a search, and does not outlive its script", () => {
  expect(prover.run(`(set-option :rlimit 1) ${CUBES} (check-sat)`)).toMatch(/^unknown/);
  expect(prover.run("(declare-const x Int) (assert (= (* x x) 49)) (check-sat)")).toBe("sat\n");
});

test("an answer that does not come is unknown", () => {
  expect(createProver(1).run(`${CUBES} (check-sat)`)).toBe("unknown\n; no answer in 1 ms\n");
});
