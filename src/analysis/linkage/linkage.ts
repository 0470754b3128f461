/** Works out a module's procedures and register branches, exploring again until every premise has been checked. */
import { components } from "../components.ts";
import type { Lifted } from "../lifted.ts";
import { findCalls } from "./calls.ts";
import { Explorer, type Hints } from "./explore.ts";
import { TooTangled } from "./joins.ts";
import { Machine } from "./machine.ts";
import type { Context } from "./points.ts";
import type { RawSystem } from "./raw-system.ts";
import { Survey } from "./survey.ts";
import { misplacedTrust, noteReplacedConstants, noteStacks } from "./trust.ts";

/** Undefined if the answer does not settle within a budget that is in proportion to the module's size. */
export function surveyLinkage(system: RawSystem, lifted: Lifted): Survey | undefined {
  try {
    return settle(new Machine(system, lifted));
  } catch (error) {
    if (error instanceof TooTangled) return undefined;
    throw error;
  }
}

/** Each round distrusts more loads or adds to the hints, so this ends. */
function settle(machine: Machine): Survey {
  const { system, lifted } = machine;
  const calls = findCalls(machine);
  const hints = firstHints(system, lifted);
  for (;;) {
    const explorer = new Explorer(machine, calls, hints);
    const main = explorer.main();
    if (explorer.mustRestart) continue;
    const survey = new Survey(machine, main);
    const progress = (): number => machine.distrusted.size + hints.jumpedInto.size;
    const before = progress();
    const varied = [noteReplacedConstants(survey), noteStacks(survey)].includes(true);
    const misplaced = varied ? [] : misplacedTrust(survey);
    for (const place of misplaced) machine.distrusted.add(place);
    // A procedure may have been given up, and its return addresses lost, only because of that trust.
    const isStale = varied || misplaced.length > 0;
    if (isStale) {
      hints.plain.clear();
      hints.lostReturns.clear();
    }
    for (const node of jumpsInCycles(survey)) hints.jumpedInto.add(node);
    const known = hints.escaped.size + hints.lostReturns.size;
    for (const offset of survey.storedCode) hints.escaped.add(offset);
    for (const offset of isStale ? [] : survey.lostReturns) hints.lostReturns.add(offset);
    const needsEscaped =
      hints.escaped.size + hints.lostReturns.size > known && [...survey.sites.keys()].some(hasOpenBranch);
    if (progress() === before && !varied && !needsEscaped) return survey;
  }
}

const hasOpenBranch = ({ points }: Context): boolean =>
  points.some(
    ({ kind, guessed, node: { test } }) =>
      guessed || kind === "lost" || (test?.kind === "externalTest" && test.name === "outside"),
  );

function firstHints({ targets }: RawSystem, lifted: Lifted): Hints {
  const escaped = new Set<number>();
  const fileExits = new Set<number>();
  const constants = lifted.innerAddresses.map(({ offset, target }) => ({ holder: lifted.fieldAt(offset), target }));
  // Only the system calls the routines in a list that a DCB points to.
  const exitLists = new Set(
    constants.flatMap(({ holder, target }) => (holder?.type === "file" ? (lifted.fieldAt(target) ?? []) : [])),
  );
  for (const { holder, target } of constants)
    if (targets.has(target) && !(holder && exitLists.has(holder)))
      (holder?.type === "file" ? fileExits : escaped).add(target);
  return { escaped, lostReturns: new Set(), fileExits, plain: new Set(), jumpedInto: new Set() };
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
