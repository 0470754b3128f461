/**
 * The lines of a whole loop. Those that a record writes about the group before it are moved to the end of that group,
 * where the program's last lines show that the last group gets them too. That leaves, for each level, a heading, the
 * groups within it, and a trailer.
 */
import type { Guarded } from "../execute/path.ts";
import type { Evidence } from "../proof/evidence.ts";
import { append, flatMap, groupOf, hasItems, head, NOTHING, onlyIf, prefixes, tail } from "../terms/lists.ts";
import { and, differ, implies, not, possible } from "../terms/logic.ts";
import { equal, given, substitution } from "../terms/rewrite.ts";
import { isMemoryless, mentions, type Term, TRUE } from "../terms/term.ts";
import { groupsIn, itemsFor, lifter, type Scope } from "./lift.ts";
import { linesOf } from "./lines.ts";
import { rewriteLines, type Solution, termsOf } from "./solution.ts";
import { start } from "./stream.ts";

type Lines = readonly Guarded[];

/** `rest` is what is left of the lines that followed the loop. */
export type Written = Readonly<{ lines: Term; rest: Lines }>;

/** By level. With `skipsFirst`, the heading of the innermost level stands in for its first record's details. */
type Report = Readonly<{
  headings: readonly Lines[];
  trailers: readonly Lines[];
  details: Lines;
  skipsFirst: boolean;
  rest: Lines;
}>;

const mapLines = (lines: Lines, rewrite: (term: Term) => Term): Lines =>
  lines.map(({ guard, value }) => ({ guard: rewrite(guard), value: rewrite(value) }));
const only = (lines: Lines, test: Term): Lines => lines.map(({ guard, value }) => ({ guard: and(guard, test), value }));

export function linesOfLoop(solution: Solution, following: Lines, evidence: Evidence, subject: string): Written {
  const { stream, list } = solution;
  const report = asReport(solution, following);
  if (report && evidence.lines(solution, reassembled(solution, report), subject, true))
    return { lines: reportLines(solution, report), rest: report.rest };
  const lines = solution.lines.map(({ guard, value }) => ({
    guard: stream.presentForm(guard),
    value: stream.presentForm(value, guard),
  }));
  evidence.lines(solution, lines, subject, false);
  const { items, lift } = itemsFor(solution, termsOf(lines), { list, level: 0 });
  return { lines: flatMap(items, linesOf(mapLines(lines, lift))), rest: following };
}

function asReport(solution: Solution, following: Lines): Report | undefined {
  const { stream } = solution;
  const byCase = stream.cases.map((at) => rewriteLines(solution.lines, (term) => stream.inCase(term, at)));
  const { trailers, rest } = trailersOf(solution, byCase, following);
  const own = byCase.map((lines, at) => lines.slice(at === 0 ? 0 : trailers.slice(at).flat().length));
  const innermost = stream.plainCase - 1;
  const details = mapLines(own[stream.plainCase] ?? [], (term) => stream.present(term, stream.plainCase));

  /** What comes before `inner` in a case. */
  function lead(at: number, inner: Lines): Lines | undefined {
    const [lines, ending] = [own[at] ?? [], rewriteLines(inner, (term) => stream.inCase(stream.unfold(term), at))];
    const count = lines.length - ending.length;
    const matches = ({ guard, value }: Guarded, index: number): boolean => {
      const line = lines[count + index] as Guarded;
      return stream.agree(guard, line.guard, at) && stream.agree(value, line.value, at, guard);
    };
    return count >= 0 && ending.every(matches) ? lines.slice(0, count) : undefined;
  }

  const looksBack = termsOf(details).some((term) => mentions(term, "previous"));
  const first = looksBack ? undefined : lead(innermost, details);
  const headings: Lines[] = [first ?? own[innermost] ?? []];
  for (let level = innermost - 1; level >= 0; level--) {
    const heading = lead(level, own[level + 1] ?? []);
    if (!heading) return undefined;
    headings.unshift(heading);
  }
  const isLocal = (term: Term): boolean => stream.isWithin(stream.following(term), innermost);
  if (!termsOf(headings.flat()).every(isMemoryless) || !termsOf(details).every(isLocal)) return undefined;
  return { headings, trailers, details, skipsFirst: !first, rest };
}

/** The first lines of a record that starts a group, if they are about the past and the program's last lines repeat them. */
function trailersOf(solution: Solution, byCase: readonly Lines[], following: Lines): Pick<Report, "trailers" | "rest"> {
  const { stream, list, loop } = solution;
  const { record, plainCase } = stream;
  const pastLines = (at: number): Lines => {
    const past = substitution((part) => stream.keyPart(part, record, at - 1, stream.previous(record)));
    const lines = mapLines(byCase[at] ?? [], past);
    const end = lines.findIndex((line) => !termsOf([line]).every((term) => stream.isPast(term)));
    return mapLines(end < 0 ? lines : lines.slice(0, end), stream.following);
  };
  const isAlike = (a: Guarded, b: Guarded, care = TRUE): boolean =>
    !possible(and(care, differ(a.guard, b.guard))) &&
    implies(and(care, a.guard), equal(given(a.value, and(care, a.guard)), given(b.value, and(care, a.guard))));
  const sharedLength = (a: Lines, b: Lines, care = TRUE): number => {
    const end = a.findIndex((line, index) => !b[index] || !isAlike(line, b[index], care));
    return end < 0 ? a.length : end;
  };

  const runs = and(loop.guard, hasItems(list));
  const candidates = plainCase > 1 ? pastLines(1) : [];
  const final = following.filter(({ guard }) => possible(and(guard, runs)));
  const lifted = mapLines(candidates, lifter(solution, { list, level: 0 }));
  let all = candidates.slice(
    0,
    sharedLength(
      lifted,
      mapLines(final, (term) => given(term, runs)),
      runs,
    ),
  );
  for (;;) {
    const trailers: Lines[] = [[]];
    for (let [level, end] = [1, all.length]; level < plainCase; level++) {
      const inner = level + 1 < plainCase ? sharedLength(all.slice(0, end), pastLines(level + 1)) : 0;
      trailers.push(all.slice(inner, end));
      end = inner;
    }
    if (trailers.every((lines, level) => termsOf(lines).every((term) => stream.isWithin(term, level)))) {
      const moved = final.slice(0, all.length);
      return {
        trailers,
        rest: following.map((line) => (moved.includes(line) ? (only([line], not(runs))[0] as Guarded) : line)),
      };
    }
    all = all.slice(0, -1);
  }
}

/** What the report says that one record writes. */
function reassembled({ stream }: Solution, { headings, trailers, details, skipsFirst }: Report): Lines {
  const closing = trailers.map((lines, level) =>
    only(mapLines(lines, stream.previous), and(start(level), not(start(0)))),
  );
  return [
    ...closing.reverse().flat(),
    ...headings.flatMap((lines, level) => only(lines, start(level))),
    ...only(details, skipsFirst ? not(start(stream.plainCase - 1)) : TRUE),
  ];
}

function reportLines(solution: Solution, { headings, trailers, details, skipsFirst }: Report): Term {
  const { stream } = solution;
  const innermost = stream.plainCase - 1;
  const isPlain = termsOf(details).every(isMemoryless);
  const isNeeded = (level: number): boolean =>
    !!headings[level]?.length ||
    !!trailers[level]?.length ||
    (level === innermost && details.length > 0 && (skipsFirst || !isPlain));

  function linesIn(scope: Scope): Term {
    const { list, level } = scope;
    const heading = linesOf(mapLines(headings[level] ?? [], (term) => stream.of(term, head(list))));
    const trailer = linesOf(mapLines(trailers[level] ?? [], lifter(solution, scope, true)));
    const inner = stream.cases.slice(level + 1, -1).find(isNeeded);
    const group = groupOf(stream.record);
    const skips = skipsFirst && inner === undefined && details.length > 0;
    let body: Term;
    if (inner !== undefined) body = flatMap(groupsIn(solution, scope, inner), linesIn({ list: group, level: inner }));
    else {
      const items = isPlain ? list : prefixes(list);
      body = flatMap(
        skips ? tail(items) : items,
        linesOf(isPlain ? details : mapLines(details, lifter(solution, { list: group, level }))),
      );
    }
    const lines = append([heading, body, trailer]);
    return level === 0 && (skips || heading !== NOTHING()) ? onlyIf(hasItems(list), lines) : lines;
  }
  return linesIn({ list: solution.list, level: 0 });
}
