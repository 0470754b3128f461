/** The first way in which a level's outcome differs from the original's. */
import { codePage } from "../wsl/code-page.ts";
import { hexOf } from "../wsl/hex.ts";
import { PARAMETERS, placeInRecord, RESULTS } from "./harness/driver.ts";
import { CALLS, NAME_LENGTH } from "./harness/stand-in.ts";
import type { Outcome } from "./input.ts";
import type { Trial } from "./trial.ts";

export type Difference = Readonly<{ where: string; expected: string; actual: string }>;

const SHOWN = 60;
const SHOWN_IN_HEX = 16;

function describeEnding({ ending, where }: Outcome): string {
  if (ending.kind === "return") return `return code ${ending.code}`;
  return `${ending.kind === "abend" ? `abend ${ending.code}` : `stopped: ${ending.message}`}${where ? ` (${where})` : ""}`;
}

function firstMismatch(expected: ArrayLike<string>, actual: ArrayLike<string>): number | undefined {
  for (let at = 0; at < Math.max(expected.length, actual.length); at++) if (expected[at] !== actual[at]) return at;
  return undefined;
}

export function differenceOf(expected: Outcome, actual: Outcome, trial: Trial): Difference | undefined {
  const [wanted, got] = [expected.ending, actual.ending];
  if (wanted.kind === "failure" || got.kind === "failure" || wanted.kind !== got.kind || wanted.code !== got.code)
    return { where: "the ending", expected: describeEnding(expected), actual: describeEnding(actual) };
  for (const ddname of new Set([...expected.records.keys(), ...actual.records.keys()])) {
    const [first, second] = [expected.records.get(ddname) ?? [], actual.records.get(ddname) ?? []];
    const index = first === second ? undefined : firstMismatch(first, second);
    if (index !== undefined) return inRecord(ddname, index, first[index], second[index], trial);
  }
  // A line may hold a line end, which cannot be told from the end of a line in a process's output.
  const [first = [], second = []] = [expected, actual].map(({ console }) =>
    console.flatMap((line) => line.split("\n")),
  );
  const index = firstMismatch(first, second);
  if (index === undefined) return undefined;
  const quoted = (line: string | undefined): string => (line === undefined ? "no line" : `"${visible(line)}"`);
  return { where: `console line ${index + 1}`, expected: quoted(first[index]), actual: quoted(second[index]) };
}

const visible = (text: string): string => text.replace(/[\p{Cc}\p{Cf}]/gu, ".");

function inRecord(
  ddname: string,
  index: number,
  expected: string | undefined,
  actual: string | undefined,
  { linkage, search }: Trial,
): Difference {
  const { decode } = codePage(linkage.subjects[0].module.codePage);
  const pointers = [...(search.study.shapes.get(PARAMETERS)?.pointers.keys() ?? [])];
  const at = firstMismatch(expected ?? "", actual ?? "") ?? 0;
  const from = ddname === RESULTS ? at & ~3 : at < SHOWN ? 0 : at - SHOWN / 2;
  function shown(record: string | undefined): string {
    if (record === undefined) return ddname === CALLS ? "no call" : "no record";
    const part = record.substr(from, ddname === RESULTS ? SHOWN_IN_HEX : SHOWN);
    const text = decode(ddname === CALLS ? part.replace(/\0+$/, "") : part);
    const hex = hexOf(record.substr(Math.max(from, at - 4), SHOWN_IN_HEX));
    return `${from > 0 && ddname !== RESULTS ? "..." : ""}"${visible(text)}"${/^[ -~]*$/.test(text) ? "" : ` X'${hex}'`}`;
  }
  const both = expected !== undefined && actual !== undefined;
  const where =
    ddname === RESULTS
      ? `after call ${index + 1}: ${placeInRecord(at, pointers)}`
      : ddname === CALLS
        ? `call ${index + 1} to an absent module${both && at >= NAME_LENGTH ? `, byte ${at - NAME_LENGTH + 1} of its arguments` : ""}`
        : `${ddname} record ${index + 1}${both ? `, byte ${at + 1}` : ""}`;
  return { where, expected: shown(expected), actual: shown(actual) };
}
