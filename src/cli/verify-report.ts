/** What `verify` says of one program. */
import type { LevelName, LevelResult, Result } from "../host/verify/verify-files.ts";
import type { Evidence } from "../verify/check.ts";
import { PARAMETERS } from "../verify/harness/driver.ts";
import { REPLIES } from "../verify/harness/stand-in.ts";
import { type Input, PARM, parmOf } from "../verify/input.ts";
import { type Breach, WATCHED } from "../verify/trace/assumptions.ts";
import type { ModuleCoverage } from "../verify/trace/coverage.ts";
import type { Trial } from "../verify/trial.ts";
import { plural } from "./output.ts";

/** Saves an input, and gives the command that runs it again. */
export type Keep = (trial: Trial, input: Input, label: string) => Readonly<{ folder: string; command: string }>;

const TITLES: Readonly<Record<LevelName, string>> = {
  raw: "raw WSL",
  structured: "structured WSL",
  c: "C",
  spec: "specification",
};
const MOST_LISTED = 20;
const MOST_CAUSES = 3;
const MOST_COMPILER_LINES = 12;

const row = (title: string, text: string): string => `  ${title.padEnd(16)}${text}`;
const indented = (lines: readonly string[]): string[] => lines.map((line) => `    ${line}`);
const listed = (items: readonly string[], most = MOST_LISTED): string =>
  items.slice(0, most).join(", ") + (items.length > most ? `, and ${items.length - most} more` : "");

/** To pass, something must have been compared. */
export function hasPassed(result: Result): boolean {
  const levels = result.trial ? result.levels : [];
  return (
    levels.some((it) => it.kind === "checked" && it.verdict.same > 0) &&
    levels.every((it) => it.kind === "skipped" || (it.kind === "checked" && !it.verdict.different)) &&
    !result.trial?.givenFault
  );
}

export function reportOn(result: Result, keep: Keep): string[] {
  const { name } = result.subject;
  if (!result.trial) return [`${name}: not verified: ${result.fault}`];
  const { trial, levels } = result;
  const { linkage, search, limits, runs, notes, givenFault } = trial;
  const called = linkage.subjects.slice(1).map((it) => it.name);
  const abends = runs.filter(({ expected }) => expected.ending.kind === "abend").length;
  const compared = levels.some((it) => it.kind === "checked" && (it.verdict.same > 0 || it.verdict.different));
  return [
    `${name}, as a ${linkage.driver ? "subprogram" : "job step"}${called.length > 0 ? `, with ${listed(called)}` : ""}`,
    row(
      "inputs",
      `${runs.length}${trial.given && !givenFault ? ", yours among them" : ""}, from ${plural(search.runs, "run")} with seed ${limits.seed}${abends > 0 ? `; the original abends on ${abends}` : ""}`,
    ),
    ...(givenFault ? [row("YOUR INPUT", `was not compared: ${givenFault}`)] : []),
    ...levels.flatMap((level) => levelLines(level, trial, keep)),
    ...coverageLines(linkage.subjects.map((subject) => search.coverage.of(subject))),
    ...assumptionLines(trial, levels, keep),
    ...unfinishedLines(search.unfinished),
    ...(linkage.absent.length > 0 ? [row("absent", `${listed(linkage.absent)}: compared as calls`)] : []),
    ...notes.map((note) => row("note", note)),
    ...(compared ? [] : ["  NOTHING WAS COMPARED"]),
  ];
}

function levelLines(result: LevelResult, trial: Trial, keep: Keep): string[] {
  const title = TITLES[result.level];
  if (result.kind === "skipped") return [row(title, `not checked: ${result.reason}`)];
  if (result.kind === "broken")
    return [row(title, "CANNOT BE RUN"), ...indented(result.reason.split("\n").slice(0, MOST_COMPILER_LINES))];
  const { same, refused, unmodelled, excused, different } = result.verdict;
  if (different)
    return [
      row(title, "DIFFERS"),
      ...indented([
        ...differenceLines(different, title),
        ...(result.step ? [result.step] : []),
        ...inputLines(trial, different.input, result.level, keep),
      ]),
    ];
  const others = [
    refused > 0 && `refused ${refused} as outside its preconditions`,
    unmodelled > 0 && `stopped on ${unmodelled} at what is not modelled`,
    excused > 0 && `differs on ${excused} that break an assumption`,
  ];
  return [row(title, [`tested: the same on ${plural(same, "input")}`, ...others.filter(Boolean)].join("; "))];
}

function differenceLines({ difference: { where, expected, actual } }: Evidence, title: string): string[] {
  const width = Math.max(title.length, "original".length) + 2;
  return [where, `  ${"original".padEnd(width)}${expected}`, `  ${title.padEnd(width)}${actual}`];
}

function inputLines(trial: Trial, input: Input, label: string, keep: Keep): string[] {
  const { folder, command } = keep(trial, input, label);
  const parts = [...input].flatMap(([name, { length }]) => {
    if (length === 0) return [];
    if (name === PARM) return `the PARM "${parmOf(input, trial.linkage.subjects[0].module.codePage)}"`;
    return name === PARAMETERS
      ? plural(length, "call")
      : name === REPLIES
        ? plural(length, "answer")
        : `${plural(length, "record")} of ${name}`;
  });
  return [`input: ${parts.join(", ") || "none"}, saved in ${folder}`, `repeat: ${command}`];
}

function coverageLines(modules: readonly ModuleCoverage[]): string[] {
  const total = (count: (module: ModuleCoverage) => number): number => modules.reduce((sum, it) => sum + count(it), 0);
  const [outcomes, lines] = [total((it) => it.outcomes), total((it) => it.lines.length)];
  const covered = outcomes - total((it) => it.missed.length);
  const share = outcomes === 0 ? "" : ` (${Math.floor((100 * covered) / outcomes)}%)`;
  const gaps = modules.flatMap((module) => {
    const halfRun = module.missed.filter(({ line }) => !module.unreached.includes(line));
    const branches = halfRun.map(
      ({ line, operation, outcome }) => `${line} (${operation} is ${outcome === "taken" ? "never" : "always"} taken)`,
    );
    return [
      ...(module.unreached.length > 0
        ? [`never reached in ${module.file}: ${listed(rangesOf(module), 5 * MOST_LISTED)}`]
        : []),
      ...(branches.length > 0 ? [`one way only in ${module.file}: ${listed(branches)}`] : []),
    ];
  });
  const reached = lines - total((it) => it.unreached.length);
  return [
    row(
      "coverage",
      `${covered} of ${plural(outcomes, "branch outcome")}${share}; ${reached} of ${plural(lines, "line")} of code`,
    ),
    ...indented(gaps),
  ];
}

/** Lines that hold no code do not break a range. */
function rangesOf({ lines, unreached }: ModuleCoverage): string[] {
  const missed = new Set(unreached);
  const isMissed = (at: number): boolean => missed.has(lines[at] ?? 0);
  const [firsts = [], lasts = []] = [-1, 1].map((side) =>
    lines.filter((_, at) => isMissed(at) && !isMissed(at + side)),
  );
  return firsts.map((first, at) => (first === lasts[at] ? `${first}` : `${first}-${lasts[at]}`));
}

function assumptionLines(trial: Trial, levels: readonly LevelResult[], keep: Keep): string[] {
  type Shown = Readonly<{ breach: Breach; input: Input; lines: readonly string[] }>;
  const broken = new Map<Breach["assumption"], Shown>();
  for (const result of levels)
    for (const evidence of result.kind === "checked" ? result.verdict.breaches : [])
      if (evidence.breach && !broken.has(evidence.breach.assumption))
        broken.set(evidence.breach.assumption, {
          ...evidence,
          breach: evidence.breach,
          lines: differenceLines(evidence, TITLES[result.level]),
        });
  for (const [assumption, found] of trial.search.broken)
    if (!broken.has(assumption)) broken.set(assumption, { ...found, lines: [] });

  const all = trial.linkage.subjects.flatMap(({ assumptions }) => assumptions);
  const unwatched = new Set(all.map(({ code }) => code).filter((code) => !WATCHED.includes(code)));
  const summary = `${all.length} listed, ${broken.size > 0 ? `${broken.size} BROKEN` : "none seen broken"}`;
  return [
    row("assumptions", `${summary}${unwatched.size > 0 ? `; not watched: ${listed([...unwatched])}` : ""}`),
    ...[...broken.values()].flatMap(({ breach: { file, line, assumption }, input, lines }) =>
      indented([
        `${file}${line > 0 ? `:${line}` : ""} broke ${assumption.code}: ${assumption.message}`,
        ...[...lines, ...inputLines(trial, input, assumption.code, keep)].map((text) => `  ${text}`),
      ]),
    ),
  ];
}

function unfinishedLines(unfinished: ReadonlyMap<string, number>): string[] {
  const causes = [...unfinished].sort(([, a], [, b]) => b - a);
  const total = causes.reduce((sum, [, count]) => sum + count, 0);
  if (total === 0) return [];
  return [
    row("left out", `${plural(total, "run")} that the original could not finish here`),
    ...indented(causes.slice(0, MOST_CAUSES).map(([cause, count]) => `${count}: ${cause}`)),
  ];
}
