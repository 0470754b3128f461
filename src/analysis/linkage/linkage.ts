/** Works out a module's procedures and register branches, exploring again until every premise has been checked. */
import { components } from "../components.ts";
import type { Lifted } from "../lifted.ts";
import { findCalls } from "./calls.ts";
import { type Context, Explorer, type Hints } from "./explore.ts";
import { Machine } from "./machine.ts";
import type { RawSystem } from "./raw-system.ts";
import { Survey } from "./survey.ts";
import { misplacedTrust } from "./trust.ts";

/** Each round only adds to the hints, so this ends. */
export function surveyLinkage(system: RawSystem, lifted: Lifted): Survey {
  const machine = new Machine(system, lifted);
  const calls = findCalls(machine);
  const hints = firstHints(system, lifted);
  for (;;) {
    const explorer = new Explorer(machine, calls, hints);
    const main = explorer.main();
    if (explorer.mustRestart) continue;
    const survey = new Survey(machine, main);
    const progress = (): number => machine.distrusted.size + hints.jumpedInto.size;
    const before = progress();
    for (const place of misplacedTrust(survey)) machine.distrusted.add(place);
    for (const node of jumpsInCycles(survey)) hints.jumpedInto.add(node);
    const escaped = [...survey.storedCode].filter((offset) => !hints.escaped.has(offset));
    for (const offset of escaped) hints.escaped.add(offset);
    const needsEscaped = escaped.length > 0 && [...survey.sites.keys()].some(hasOpenBranch);
    if (progress() === before && !needsEscaped) return survey;
  }
}

const hasOpenBranch = ({ guessed, points }: Context): boolean =>
  guessed || points.some(({ node: { test } }) => test?.kind === "externalTest" && test.name === "outside");

function firstHints({ targets }: RawSystem, lifted: Lifted): Hints {
  const escaped = new Set<number>();
  const fileExits = new Set<number>();
  for (const { offset, length } of lifted.layout.relocations) {
    const target = lifted.addressConstant(offset + length - 4);
    if (typeof target === "number" && targets.has(target))
      (lifted.fieldAt(offset)?.type === "file" ? fileExits : escaped).add(target);
  }
  return { escaped, fileExits, plain: new Set(), jumpedInto: new Set() };
}

/** Procedures that jump to one another round a loop would, as calls, use ever more stack. */
function jumpsInCycles({ sites }: Survey) {
  const cycles = components(sites.keys(), (context) => (sites.get(context) ?? []).map(({ caller }) => caller));
  return cycles.flatMap((cycle) =>
    cycle
      .filter((context) => sites.get(context)?.some(({ caller, call }) => !call.linked && cycle.includes(caller)))
      .map(({ entry }) => entry),
  );
}
