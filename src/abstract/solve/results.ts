/** What a whole program writes and what it takes for granted, as terms of the list algebra. */

import { variable } from "../../wsl/build.ts";
import { evaluate } from "../execute/evaluate.ts";
import { stepOf } from "../execute/execute.ts";
import { PARAMETER_LIST, parameterAt } from "../execute/parameters.ts";
import { CONSOLE, type Demand, type Guarded } from "../execute/path.ts";
import { STATUS, statusOf } from "../execute/services.ts";
import { BUFFERS, type Stale, type World } from "../execute/world.ts";
import { giveUp } from "../obstacle.ts";
import type { Evidence } from "../proof/evidence.ts";
import { outcomesOf } from "../terms/choice.ts";
import { linearOf, number, rangeOf } from "../terms/integers.ts";
import * as lists from "../terms/lists.ts";
import { filter, hasItems, isApplied, itemOf } from "../terms/lists.ts";
import { and, atomsOf, forSome, holds, implies, not, or, possible } from "../terms/logic.ts";
import { given, replacing } from "../terms/rewrite.ts";
import { arg, FALSE, leavesOf, partsOf, type Term } from "../terms/term.ts";
import type { Place } from "../write/names.ts";
import { linesOfLoop } from "./grouping.ts";
import { lifter, nameTest } from "./lift.ts";
import { linesOf, mergeLines } from "./lines.ts";
import { type Loop, outputsUnder, type Variable } from "./loop.ts";
import { markerDemands } from "./markers.ts";
import { type Course, followProgram } from "./phases.ts";
import { type Findings, type Solution, solve } from "./solution.ts";

/** With `area`, it is the new value of part of a parameter. */
export type Result = Readonly<{ name: string; value: Term; lines: readonly number[]; area?: Place }>;
export type Results = Readonly<{ results: readonly Result[]; demands: readonly Demand[]; changed: Stale }>;

export function resultsOf(world: World, evidence: Evidence): Results {
  const course = followProgram(world, evidence);
  const { trace, end, phases } = course;
  const findings = { evidence, demands: trace.demands };
  const opened = [...world.inputs, ...world.outputs].filter(({ parameter }) => parameter === undefined);
  for (const file of opened)
    if (outcomesOf(given(world.settle(end.get(statusOf(file))), trace.care)).includes(number(STATUS.unopened)))
      giveUp(`it opens ${file.ddname} on only some of its paths`);

  const code = given(evaluate(stepOf(end, trace, 0), variable("return_code")), trace.care);
  const outputs = [...trace.outputs, ...phases.flatMap(({ loop }) => loop.outputs)];
  const changes = changedParameters(course);
  const givesBack = (name: string): boolean =>
    end.variables.has(name) && !outcomesOf(end.get(name)).every(({ op }) => op === "undefined");
  if (opened.length === 0 && (givesBack("result_r0") || givesBack("result_r1")))
    giveUp("it gives a result in R0 or R1");
  if (opened.length + outputs.length + world.inputs.size === 0)
    giveUp("it has no files or parameters, and writes no lines");
  const channels = [
    ...[...world.outputs].map(({ name }) => name),
    ...(outputs.some(({ channel }) => channel === CONSOLE) ? [CONSOLE] : []),
  ];
  const results = channels.map((name) => {
    const lines = [...new Set(outputs.filter(({ channel }) => channel === name).map(({ line }) => line))].sort(
      (a, b) => a - b,
    );
    return { name, value: channelLines(course, name, findings), lines };
  });
  return {
    changed: {
      spans: end.memory.written.filter((span) => !parameterAt(span)),
      variables: Object.keys(world.layout.statics).filter((name) => end.variables.has(name)),
    },
    results: [...results, ...changes, { name: "return_code", value: code, lines: [] }],
    demands: [...strongest(demandsOf(world, course, findings)), ...markerDemands(world)],
  };
}

function changedParameters({ end, trace }: Course): Result[] {
  const { world, memory } = end;
  return memory.written.flatMap((span) => {
    const parameter = parameterAt(span);
    if (!parameter && span.start >= PARAMETER_LIST && span.start < BUFFERS) giveUp("it stores far into a parameter");
    if (!parameter) return [];
    const [file, value] = [world.parameter(parameter), given(world.settle(span.value), trace.care)];
    const area = { file, offset: span.start - file.buffer, length: span.end - span.start, type: "text" } as const;
    const name = `new_${file.name}${area.offset > 0 ? `_from_${area.offset + 1}` : ""}`;
    return value === world.loaded(span) ? [] : [{ name, value, lines: [], area }];
  });
}

/** Works back from the end, since a loop takes the trailers of its last groups from what follows it. */
function channelLines({ trace, phases }: Course, channel: string, findings: Findings): Term {
  const between = (from: number, to: number): Guarded[] =>
    outputsUnder(
      trace.outputs.slice(from, to).filter((output) => output.channel === channel),
      trace.care,
    );
  let [lines, end]: [readonly Guarded[], number] = [[], trace.outputs.length];
  for (const { loop, after } of phases.toReversed()) {
    lines = mergeLines([...between(after, end), ...lines]);
    end = after;
    const own = loop.outputs.filter((output) => output.channel === channel);
    if (own.length === 0) continue;
    const solution = solve(loop, [], own, findings);
    nameTest(solution.list, channel, 0);
    const written = linesOfLoop(solution, lines, findings.evidence, channel);
    lines = [{ guard: given(loop.guard, trace.care), value: written.lines }, ...written.rest];
  }
  return linesOf([...between(0, end), ...lines]);
}

/** One demand for each thing that is asked, with a breach that depends on the files alone. */
function demandsOf(world: World, { trace, phases }: Course, findings: Findings): Demand[] {
  const lifted: Demand[] = [];
  const done = new Set<Demand>();
  // Solving one demand may bring in a variable, and with it more.
  for (let size = -1; size !== done.size; ) {
    size = done.size;
    for (const { loop } of phases)
      for (const demands of grouped(loop.demands.filter((demand) => !done.has(demand)))) {
        for (const demand of demands) done.add(demand);
        const breach = or(...demands.map((demand) => demand.breach));
        if (!possible(breach) || isRuledOutByFlags(loop, breach)) continue;
        const solution = solve(loop, [], [{ guard: breach, value: number(1) }], findings);
        lifted.push({
          ...(demands[0] as Demand),
          breach: and(loop.guard, breachOf(solution, trace.demands, demands[0] as Demand, findings.evidence)),
        });
      }
  }
  const forSomeEntry = (breach: Term): Term =>
    world.tables.reduce(
      (test, { list }) => (leavesOf(test).includes(itemOf(list)) ? hasItems(filter(list, test)) : test),
      breach,
    );
  return grouped([...lifted, ...trace.demands])
    .map((demands) => ({ ...(demands[0] as Demand), breach: forSomeEntry(or(...demands.map(({ breach }) => breach))) }))
    .filter(({ breach }) => possible(breach));
}

/** Whether the flags that a breach needs are never all set: not at first, and never after a record if not before it. */
function isRuledOutByFlags({ variables }: Loop, breach: Term): boolean {
  const flags = atomsOf(breach)
    .filter((atom) => !variables.has(atom))
    .reduce(forSome, breach);
  const at = (moment: "first" | "next"): Term =>
    replacing(atomsOf(flags).map((leaf) => [leaf, (variables.get(leaf) as Variable)[moment]()]))(flags);
  return !possible(at("first")) && implies(not(flags), not(at("next")));
}

/** Leaves out each demand that is met whenever some other is. */
function strongest(demands: readonly Demand[]): Demand[] {
  const covers = (wide: Demand, narrow: Demand): boolean =>
    wide.code === narrow.code && implies(narrow.breach, wide.breach);
  return demands.filter(
    (demand, at) =>
      !demands.some((other, index) => index !== at && covers(other, demand) && (index < at || !covers(demand, other))),
  );
}

function grouped(demands: readonly Demand[]): Demand[][] {
  const groups = new Map<string, Demand[]>();
  for (const demand of demands) {
    const key = `${demand.message} ${demand.code === "no-abend" ? demand.line : ""}`;
    groups.set(key, [...(groups.get(key) ?? []), demand]);
  }
  return [...groups.values()];
}

/** A breach is treated as a line that the loop writes, and there must be none. */
function breachOf(solution: Solution, outside: readonly Demand[], { message }: Demand, evidence: Evidence): Term {
  const atEnd = finalCountBreach(solution);
  if (atEnd) return atEnd;
  const following = outside.filter((other) => other.message === message).map(({ breach }) => breach);
  return isFilled(linesOfLoop(solution, [{ guard: or(...following), value: number(1) }], evidence, "").lines);
}

/** A count only grows, so it is enough that it fits at the end. */
function finalCountBreach(solution: Solution): Term | undefined {
  const { stream, list, lines } = solution;
  const isCount = ([part, factor]: readonly [Term, bigint]): boolean =>
    part.op === "sum" && part.value === 0n && factor > 0n && arg(part) === number(1);
  const breaches = stream.cases.map((at) => {
    const breach = stream.present(or(...lines.map(({ guard }) => guard)), at);
    if (!possible(breach)) return FALSE;
    const atom = atomsOf(breach).find(
      (fits) =>
        fits.op === "within" &&
        implies(breach, not(holds(fits))) &&
        linearOf(arg(fits)).parts.every(isCount) &&
        rangeOf(arg(fits))[0] >= (fits.factors[0] ?? 0n),
    );
    return atom && not(holds(atom));
  });
  return breaches.includes(undefined)
    ? undefined
    : and(hasItems(list), lifter(solution, { list, level: 0 })(or(...(breaches as Term[]))));
}

/** That a list of lines has any. */
function isFilled(lines: Term): Term {
  if (lines.op === "choice")
    return or(and(arg(lines), isFilled(arg(lines, 1))), and(not(arg(lines)), isFilled(arg(lines, 2))));
  if (isApplied(lines, "sequence")) return lines.args.length > 0 ? not(FALSE) : FALSE;
  if (isApplied(lines, "append")) return or(...lines.args.map(isFilled));
  if (isApplied(lines, "concat")) return hasItems(filter(arg(arg(lines)), isFilled(arg(arg(arg(lines), 1)))));
  return hasItems(overRunningTotals(arg(lines)));
}

/** A test of a sum at each record takes linear time over the running totals, and quadratic time over the prefixes. */
function overRunningTotals(filtered: Term): Term {
  if (!isApplied(filtered, "filter") || !isApplied(arg(filtered), "prefixes")) return filtered;
  const [list, test, group] = [arg(arg(filtered)), arg(arg(filtered, 1)), itemOf(arg(filtered))];
  const sum = partsOf([test], (part) => part.op !== "apply").find(
    (part) => isApplied(part, "sum") && arg(arg(part)) === group,
  );
  if (!sum) return filtered;
  const totals = lists.running(replacing([[group, list]])(arg(sum)));
  const onTotal = replacing([[sum, itemOf(totals)]])(test);
  return leavesOf(onTotal).includes(group) ? filtered : filter(totals, onTotal);
}
