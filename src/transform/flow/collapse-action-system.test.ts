import { expect, test } from "vitest";
import { Dice } from "../../wsl/dice.ts";
import { parse } from "../../wsl/parser.ts";
import { print } from "../../wsl/printer.ts";
import { assertEquivalent } from "../../wsl/testing/behaviour.ts";
import { collapseActionSystem, collapseAllSystems, STATE_LOOP } from "./collapse-action-system.ts";

/** Any action may jump to any other, until the fuel runs out. The trace shows the way that was taken. */
function tangle(seed, size, shortShare) {
  const dice = new Dice(seed);
  const jump = () => `CALL a${dice.between(0, size - 1)}`;
  const ending = () =>
    dice.pick([
      jump(),
      `IF x MOD 3 = 0 THEN ${jump()} ELSE ${jump()} FI`,
      `IF x > 40 THEN ${jump()} ELSIF x > 20 THEN ${jump()} ELSE ${jump()} FI`,
      `k := x MOD 4; IF k = 0 THEN ${jump()} ELSIF k = 1 THEN ${jump()} ELSIF k = 2 THEN ${jump()} ELSE ${jump()} FI`,
    ]);
  const step = (at) => `PRINT(${at}); x := (x * 5 + ${at}) MOD 61; fuel := fuel - 1; IF fuel < 0 THEN CALL Z FI`;
  // These are short enough to be repeated. They only go forward, so each way round a loop still uses fuel.
  const short = (at) => `PRINT(${at}); CALL a${dice.between(at + 1, Math.min(at + 2, size - 1))}`;
  const body = (at) => (at < size - 1 && dice.between(1, 100) <= shortShare ? short(at) : `${step(at)}; ${ending()}`);
  const actions = Array.from({ length: size }, (_, at) => `a${at} == ${body(at)} END`);
  return parse(`ACTIONS a0: ${actions.join("\n")} ENDACTIONS`);
}

const states = [0, 7, 23, 44].map((x) => new Map(Object.entries({ x, k: 0, fuel: 60 })));

function collapsed(seed, size, shortShare = 0) {
  const program = tangle(seed, size, shortShare);
  const { node, findings } = collapseActionSystem.apply(program, { position: [1], data: "" });
  expect(print(node)).not.toContain("CALL");
  assertEquivalent(program, parse(print(node)), states);
  return findings;
}

test("small tangles take the same way, and need no state variable", () => {
  for (let seed = 0; seed < 80; seed++) expect(collapsed(seed, 2 + (seed % 5))).toEqual([]);
});

test("repeating short actions gives no loop a second entry", () => {
  for (let seed = 0; seed < 400; seed++) collapsed(seed, 6 + (seed % 10), 55);
});

test("a tangle too large to copy takes the same way, and says that it has a state variable", () => {
  const findings = [1, 2, 3].flatMap((seed) => collapsed(seed, 80));
  expect(findings.map(({ code }) => code)).toContain(STATE_LOOP);
});

test("of all systems, one that would nest too deeply to be read stays as it is, and says so", () => {
  // Each case runs on into the next, so each needs a block of its own round the table.
  const cases = (size) => {
    const numbers = Array.from({ length: size }, (_, at) => at);
    const table = numbers.map((at) => `x = ${at} THEN CALL a${at}`).join(" ELSIF ");
    const actions = numbers.map((at) => `a${at} == PRINT(${at}); IF k = ${at} THEN PRINT(k) FI; CALL a${at + 1} END`);
    return parse(
      `ACTIONS s: s == IF ${table} ELSE CALL Z FI END ${actions.join(" ")} a${size} == CALL Z END ENDACTIONS`,
    );
  };
  const [shallow, deep] = [50, 600].map((size) => collapseAllSystems.apply(cases(size), { position: [], data: "" }));
  expect(print(shallow.node)).not.toContain("ACTIONS");
  expect(deep.findings.map(({ code }) => code)).toEqual(["nests-too-deep"]);
  assertEquivalent(cases(600), parse(print(deep.node)), states);
});
