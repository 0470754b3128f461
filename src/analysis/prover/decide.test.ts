/** What Z3 is told of WSL is checked against the evaluator. Z3 is asked first, so a false proof would show. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { prover } from "../../host/prover.ts";
import { display } from "../../wsl/evaluator/values.ts";
import { parse, parseCondition } from "../../wsl/parser.ts";
import { forEachPosition, itemAt, replaceAt } from "../../wsl/positions.ts";
import { behaviour } from "../../wsl/testing/behaviour.ts";
import { programs, states } from "../../wsl/testing/programs.ts";
import { holds } from "./claims.ts";
import { decide } from "./decide.ts";

const { PROPERTY_RUNS = "24", PROPERTY_SEED = "1" } = process.env;
const settings = { numRuns: Number(PROPERTY_RUNS), seed: Number(PROPERTY_SEED) };

const DEFINITIONS = `FUNCT twice(n) == : (2 * n) END  FUNCT share(n) == : (6 DIV n) END
  BFUNCT positive?(n) == : (n > 0) END  BFUNCT rising?(m, n) == : (m < n) END`;

const within = (body) => [{ ...parse(`BEGIN SKIP WHERE ${DEFINITIONS} END`)[0], body }];

function verdictOn(condition) {
  const claimed = within([holds(parseCondition(condition))]);
  return decide({ original: within(parse("SKIP")), claimed, hints: [], prover }).kind;
}

/** In a form, I stands for an integer and L for a list of them. */
const FORMS = {
  I: [
    ...["(I + I)", "(I - I)", "(I * I)", "(I DIV I)", "(I MOD I)", "(I / I)", "ABS(I)", "SGN(I)", "MAX(I, I)"],
    ...["MIN(I, I)", "L[I]", "HEAD(L)", "LAST(L)", "LENGTH(L)", 'REDUCE("+", L)', "share(I)"],
    ...['LENGTH(split(L, "rising"))', "IF I IN L THEN I ELSE I FI", "IF ODD?(I) OR I < I THEN I ELSE I FI"],
  ],
  L: [
    ...["(L ++ L)", "(<I, I>)", "L[I..I]", "L[I, I]", "L[I..]", "TAIL(L)", "BUTLAST(L)", 'MAP("twice", L)'],
    ...['MAP("share", L)', 'filter("positive", L)', 'split(L, "rising")[I]', 'MAP("LENGTH", split(L, "rising"))'],
  ],
};
const LEAVES = { I: ["1", "2", "0", "3", "(-3)", "1", "2"], L: ["(<1, 2, 0>)", "(<3>)", "(< >)", "(<2, -1, 3, 3>)"] };

function expression(sort, depth, choices) {
  const options = depth === 0 ? LEAVES[sort] : FORMS[sort];
  const form = options[choices.next().value % options.length];
  return form.replace(/\b[IL]\b/g, (part) => expression(part, choices.next().value % depth, choices));
}

test("an expression is never proved to have a value that it has not", () => {
  const counts = { proved: 0, failing: 0 };
  const choices = fc.noBias(fc.infiniteStream(fc.nat(5039)));
  for (const [sort, stream] of fc.sample(fc.tuple(fc.constantFrom("I", "L"), choices), settings)) {
    const text = expression(sort, 2, stream);
    const value = behaviour(within(parse(`v := ${text}`))).state.get("v");
    if (value === undefined) counts.failing++;
    else counts.proved += Number(verdictOn(`${text} = ${display(value)}`) === "proved");
    expect(verdictOn(value === undefined ? `${text} = ${text}` : `${text} <> ${display(value)}`), text).toBe("false");
  }
  expect(counts.proved).toBeGreaterThan(settings.numRuns / 4);
  expect(counts.failing).toBeGreaterThan(0);
});

test("a condition that is proved of a random program holds in its runs", () => {
  const features = ["while", "do", "for", "var", "procedures", "parallel", "print"];
  const start = parse("fuel := ABS(fuel); x := ABS(x); y := x + 1; z := 2; w := 0");
  const conditions = ["fuel >= 0", "x >= 0", "y > x", "z < 11", "w = 0", "z > 0 OR y > 0"].map((it) =>
    parseCondition(it),
  );
  const trials = fc.tuple(programs({ features, size: 6 }), fc.constantFrom(...conditions), fc.nat());
  const verdicts = fc.sample(fc.noBias(trials), settings).map(([code, test, choice]) => {
    const positions = [];
    forEachPosition(code, (node, position) => node.kind !== "proc" && positions.push(position));
    const position = positions[choice % positions.length];
    const withCheck = (check) => [
      ...start,
      ...replaceAt(code, position, { sort: "statements", node: [check, itemAt(code, position).node] }),
    ];
    const { kind } = decide({ original: [...start, ...code], claimed: withCheck(holds(test)), hints: [], prover });
    const asserting = withCheck({ kind: "assert", test, origin: [] });
    for (const state of kind === "proved" ? fc.sample(states, { seed: 1, numRuns: 40 }) : [])
      expect(behaviour(asserting, state).reason).toBeUndefined();
    return kind;
  });
  expect(verdicts.filter((kind) => kind === "proved").length).toBeGreaterThan(settings.numRuns / 4);
  expect(verdicts).toContain("false");
});

test.each([
  ['"a" < "b" AND "b" <> "c"', "proved"],
  ['"b" < "a"', "false"],
  ['NUMBER?(<1, "a">[1]) AND STRING?(<1, "a">[2])', "proved"],
  ['<1, "a">[2] + 1 > 0', "false"],
  ["EXISTS <k>: k IN <1, 2> AND k > 2 END", "false"],
])("%s is %s", (condition, verdict) => {
  expect(verdictOn(condition)).toBe(verdict);
});
