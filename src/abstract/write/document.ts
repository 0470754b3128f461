/** Puts together the files of a specification. */

import * as build from "../../wsl/build.ts";
import type { Demand } from "../execute/path.ts";
import type { World } from "../execute/world.ts";
import { giveUp } from "../obstacle.ts";
import type { Results } from "../solve/results.ts";
import type { FileFormat, SpecFiles } from "../specification.ts";
import { not } from "../terms/logic.ts";
import { leavesOf, type Term } from "../terms/term.ts";
import { withFormats } from "./formats.ts";
import type { Names } from "./names.ts";
import { polished } from "./polish.ts";
import { Writer } from "./writer.ts";

/** Later preconditions may mean nothing unless the numbers are valid. */
export const inCheckingOrder = (demands: readonly Demand[]): Demand[] =>
  demands.toSorted((a, b) => Number(b.code === "valid-number") - Number(a.code === "valid-number") || a.line - b.line);

function refuseUndefined(term: Term, what: string, line = 0): void {
  const leaf = leavesOf(term).find(({ op }) => op === "undefined");
  if (leaf) giveUp(`${what} depends on ${leaf.name}`, line);
}

export function writeSpecification(
  world: World,
  { results, demands }: Results,
  names: Names,
  everyCall: boolean,
): SpecFiles {
  for (const { name, value, lines } of results)
    refuseUndefined(value, name === "return_code" ? "its return code" : `what it writes to ${name}`, lines[0]);
  for (const { breach, line } of demands) refuseUndefined(breach, "whether it works", line);

  const values = results.map(({ value }) =>
    value.sort !== "integer" ? withFormats(polished(value), names) : polished(value),
  );
  const formats = new Writer(world, names, [], false);
  const spec = new Writer(world, names, values, true, formats);
  const changes: FileFormat[] = [];
  for (const [at, { name, lines, area }] of results.entries()) {
    const owner = area ? names.fresh(name) : names.variable(name);
    if (area)
      changes.push({
        name: owner,
        ddname: name,
        length: area.length,
        parameter: area.file.parameter,
        offset: area.offset,
      });
    spec.assign(values[at] as Term, () => owner, owner, lines);
  }

  names.beginProgram();
  const tests = demands.map(({ breach }) => polished(not(breach)));
  const requires = new Writer(world, names, tests, false, formats);
  for (const [at, { line, message }] of demands.entries()) {
    const test = requires.condition(tests[at] as Term, {
      bound: new Map(),
      defining: tests[at],
      owner: `breach_${at + 1}`,
    });
    requires.statements.push(build.comment(`line ${line}: ${message}`, [line]), {
      kind: "assert",
      test,
      origin: [line],
    });
  }
  const records = { ...names.records, everyCall, outputs: [...names.records.outputs, ...changes] };
  return { program: spec.program, formats: formats.program, requires: requires.program, records };
}
