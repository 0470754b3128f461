/**
 * Arms that share code become one arm.
 *
 *     IF B THEN S1; S ELSIF C THEN S2; S FI   ≡   IF B OR C THEN IF B THEN S1 ELSE S2 FI; S FI
 */

import { allOf, anyOf, negate } from "../../analysis/algebra/logic.ts";
import { effectsOf, effectsOfTerms } from "../../analysis/tree/effects.ts";
import { assuming } from "../../analysis/tree/facts.ts";
import { overlap } from "../../analysis/tree/locations.ts";
import { knowingNothing, simplify } from "../../analysis/tree/simplify.ts";
import type { Arm } from "../../wsl/ast.ts";
import { TRUE } from "../../wsl/build.ts";
import { sameBlock } from "../../wsl/statements.ts";
import { assertion, commonEnd, commonStart, dropEnd, takeEnd, tidyConditional } from "../shapes.ts";
import type { Site } from "../site.ts";
import { type Refusal, refuse, type Transformation } from "../transformation.ts";
import { havePureTests, onArms, TEST_HAS_EFFECT } from "./arms.ts";

type Shared = Readonly<{ start: number; end: number; asserts?: boolean }>;

/** One arm for a run of them, which share that many statements at their start and at their end. */
function joined(run: readonly Arm[], { start, end, asserts }: Shared, { scope, statement }: Site): Arm {
  const { body } = run[0] as Arm;
  const { origin } = statement;
  const nothing = knowingNothing(scope);
  const test = simplify(anyOf(...run.map((arm) => arm.test)), nothing);
  const own = run.map((arm, at) => ({
    test: at === run.length - 1 ? TRUE : simplify(arm.test, assuming(nothing, test)),
    body: [...(asserts ? [assertion(arm.test, origin)] : []), ...dropEnd(arm.body, end).slice(start)],
  }));
  return { test, body: [...body.slice(0, start), ...tidyConditional(own, origin, scope), ...takeEnd(body, end)] };
}

function joinedPair(arms: readonly Arm[], index: number, site: Site): readonly Arm[] | Refusal {
  const { scope } = site;
  const pair = arms.slice(Math.max(0, index), index + 2);
  if (pair.length < 2) return refuse("there is no arm on that side");
  if (!havePureTests(pair, scope)) return TEST_HAS_EFFECT;
  const end = commonEnd(pair.map(({ body }) => body));
  const bodies = pair.map(({ body }) => dropEnd(body, end));
  const tested = effectsOfTerms(
    pair.map(({ test }) => test),
    scope,
  ).reads;
  const shared = bodies[0]?.slice(0, commonStart(bodies)) ?? [];
  const disturbing = shared.findIndex((statement) => overlap(effectsOf([statement], scope).writes, tested));
  const start = disturbing < 0 ? shared.length : disturbing;
  return start + end === 0
    ? refuse("the arms share no code that can be taken out")
    : arms.toSpliced(index, 2, joined(pair, { start, end }, site));
}

const NO_ARM = refuse("no arm is selected");

export const joinCasesRight: Transformation = {
  name: "Join_Cases_Right",
  summary: "Combines the selected arm with the next, and takes out the code that they share.",
  law: "IF B THEN S1; S ELSIF C THEN S2; S FI ≡ IF B OR C THEN IF B THEN S1 ELSE S2 FI; S FI",
  relation: "equivalence",
  apply: onArms((arms, selected, site) => (selected === undefined ? NO_ARM : joinedPair(arms, selected, site))),
};

export const joinCasesLeft: Transformation = {
  ...joinCasesRight,
  name: "Join_Cases_Left",
  summary: "Combines the selected arm with the previous one, and takes out the code that they share.",
  apply: onArms((arms, selected, site) => (selected === undefined ? NO_ARM : joinedPair(arms, selected - 1, site))),
};

export const partiallyJoinCases: Transformation = {
  ...joinCasesRight,
  name: "Partially_Join_Cases",
  summary: "Groups the first run of arms that end alike under a nested IF.",
  data: "`1` begins each nested arm with an assertion of its test",
  apply: onArms((arms, _, site) => {
    const endOf = (from: number, to: number): number => commonEnd(arms.slice(from, to).map(({ body }) => body));
    const from = arms.findIndex((_arm, at) => at + 1 < arms.length && endOf(at, at + 2) > 0);
    if (from < 0) return refuse("no two arms in a row end with the same statement");
    let to = from + 2;
    while (to < arms.length && endOf(from, to + 1) > 0) to++;
    const run = arms.slice(from, to);
    if (!havePureTests(run, site.scope)) return TEST_HAS_EFFECT;
    return arms.toSpliced(
      from,
      run.length,
      joined(run, { start: 0, end: endOf(from, to), asserts: site.data === "1" }, site),
    );
  }),
};

export const joinAllCases: Transformation = {
  name: "Join_All_Cases",
  summary: "Combines all the arms of an IF that have equal bodies.",
  law: "IF B THEN S ELSIF C THEN T ELSIF D THEN S FI ≡ IF B OR NOT C AND D THEN S ELSIF C THEN T FI",
  relation: "equivalence",
  apply: onArms((arms, _, { scope }) => {
    if (!havePureTests(arms, scope)) return TEST_HAS_EFFECT;
    const kept: Arm[] = [];
    for (const arm of arms) {
      const index = kept.findIndex(({ body }) => sameBlock(body, arm.body));
      const same = kept[index];
      const passed = kept.slice(index + 1).map(({ test }) => negate(test));
      if (same) kept[index] = { ...same, test: anyOf(same.test, allOf(...passed, arm.test)) };
      else kept.push(arm);
    }
    if (kept.length === arms.length) return refuse("no two arms have the same body");
    const nothing = knowingNothing(scope);
    const simpler = kept.map((arm) => ({ ...arm, test: simplify(arm.test, nothing) }));
    const last = simpler.length - 1;
    // One arm of an IF always runs, so the last need not be tested.
    return simpler.with(last, { ...(simpler[last] as Arm), test: TRUE });
  }),
};
