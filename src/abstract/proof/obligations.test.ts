import { expect, test } from "vitest";
import { prover } from "../../host/prover.ts";
import { solve } from "../solve/solution.ts";
import { count, start, sum } from "../solve/stream.ts";
import { choice } from "../terms/choice.ts";
import { readField } from "../terms/decimal.ts";
import { add, number, plus } from "../terms/integers.ts";
import { fileOf, recordOf } from "../terms/lists.ts";
import { and, holds, not } from "../terms/logic.ts";
import { FALSE, make, TRUE, withTerms } from "../terms/term.ts";
import { digits, same, slice, text } from "../terms/text.ts";
import { Evidence } from "./evidence.ts";
import { provesInvariants, provesLines } from "./obligations.ts";

/** A total that starts again when the key changes, and is written after each record. */
function runningTotalByKey() {
  const record = recordOf("input", 10);
  const [key, amount] = [slice(record, 0, 4), readField("zoned", slice(record, 4, 6))];
  const [old, total] = [make("state", "text", { name: "old", width: 4 }), make("state", "integer", { name: "total" })];
  const begun = make("state", "truth", { name: "begun" });
  const next = add(choice(and(holds(begun), same(old, key)), total, number(0)), amount);
  const variable = (leaf, first, value) => [
    leaf,
    { leaf, label: { name: leaf.name, line: 1, rank: 0 }, first: () => first, next: () => value },
  ];
  const variables = new Map([
    variable(old, text("0000"), key),
    variable(begun, FALSE, TRUE),
    variable(total, number(0), next),
  ]);
  const loop = { list: fileOf(record), record, variables, outputs: [], demands: [], care: TRUE, guard: TRUE, line: 1 };
  const solution = solve(loop, [], [{ guard: TRUE, value: digits(next, 5) }], {
    evidence: new Evidence(prover),
    demands: [],
  });
  const claiming = (value) => ({
    ...solution,
    closed: new Map([...solution.closed, [total, { rule: "a guess", value }]]),
  });
  return { solution, claiming, amount, total };
}

test("the right invariant is found and proved, and each wrong one fails", { timeout: 120_000 }, () => {
  withTerms(() => {
    const { solution, claiming, amount, total } = runningTotalByKey();
    expect(solution.closed.get(total)?.value).toBe(sum(amount, 1));
    expect(provesInvariants(prover, claiming(sum(amount, 1)))).toBe(true);
    // The first is false at the start; the others hold there, and are not kept.
    for (const wrong of [plus(sum(amount, 1), 1), sum(amount, 0), amount, add(amount, plus(count(1), -1))])
      expect(provesInvariants(prover, claiming(wrong))).toBe(false);
    expect(provesInvariants(prover, { ...solution, keep: not(start(1)) })).toBe(false);
  });
});

test("a wrong rule for the lines fails", { timeout: 120_000 }, () => {
  withTerms(() => {
    const { solution, amount } = runningTotalByKey();
    const line = { guard: TRUE, value: digits(sum(amount, 1), 5) };
    expect(provesLines(prover, solution, [line], true)).toBe(true);
    for (const wrong of [[], [line, line], [{ ...line, guard: start(1) }], [{ ...line, value: digits(amount, 5) }]])
      expect(provesLines(prover, solution, wrong, true)).toBe(false);
  });
});
