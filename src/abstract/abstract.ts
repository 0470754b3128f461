/**
 * From structured WSL to a specification.
 *
 *     execute/   runs the program on symbolic records, from one GET to the next, and collects preconditions
 *     solve/     gives each loop's variables closed forms, and its lines as a term of the list algebra
 *     proof/     has Z3 confirm both
 *     write/     slices off the formats, names things, and writes WSL
 *     trial/     runs the result beside the program
 */
import type { Prover } from "../analysis/prover/prover.ts";
import type { Block } from "../wsl/ast.ts";
import { codePage } from "../wsl/code-page.ts";
import type { Layout } from "../wsl/layout.ts";
import type { Note } from "../wsl/note.ts";
import { type Stale, World } from "./execute/world.ts";
import { Obstacle } from "./obstacle.ts";
import { Evidence } from "./proof/evidence.ts";
import { resultsOf } from "./solve/results.ts";
import { GROUNDS, type Precondition, type Specification, type SpecStep } from "./specification.ts";
import { isApplied } from "./terms/lists.ts";
import { partsOf, withTerms } from "./terms/term.ts";
import { describeExample } from "./trial/examples.ts";
import { hintsIn } from "./trial/samples.ts";
import { Disagreement, tryOut } from "./trial/trial.ts";
import { inCheckingOrder, writeSpecification } from "./write/document.ts";
import { Names } from "./write/names.ts";

export type AbstractSettings = Readonly<{
  prover?: Prover | undefined;
  /** New names for the specification's functions, lists and fields, by the names that they would have. */
  renames?: ReadonlyMap<string, string> | undefined;
}>;

export type NoSpecification = Readonly<{ kind: "none"; obstacle: Note }>;

export function abstractProgram(
  structured: Block,
  layout: Layout,
  settings: AbstractSettings = {},
): Specification | NoSpecification {
  try {
    return withTerms(() => specify(structured, layout, settings));
  } catch (error) {
    if (error instanceof Obstacle)
      return { kind: "none", obstacle: { code: "no-specification", line: error.line, message: error.message } };
    if (!(error instanceof Disagreement)) throw error;
    return {
      kind: "none",
      obstacle: {
        code: "specification-dropped",
        line: 0,
        message: `one was found, and dropped because ${error.message}`,
      },
    };
  }
}

const law = (rule: string, claim: string): SpecStep => ({ rule, claim, evidence: "law" });

function specify(
  structured: Block,
  layout: Layout,
  { prover, renames = new Map() }: AbstractSettings,
  stale?: Stale,
): Specification {
  const evidence = new Evidence(prover);
  const [world, everyCall] = [new World(structured, layout, stale), stale !== undefined];
  const found = resultsOf(world, evidence);
  const isSubprogram = [...world.inputs, ...world.outputs].every(({ parameter }) => parameter !== undefined);
  if (isSubprogram && !stale)
    try {
      // It holds of every call if it can be found again without what the first call changed.
      return specify(structured, layout, { prover, renames }, found.changed);
    } catch (error) {
      if (!(error instanceof Obstacle)) throw error;
    }
  const [{ results }, demands] = [found, inCheckingOrder(found.demands)];
  const names = new Names(world, renames);
  const files = writeSpecification(world, { ...found, demands }, names, everyCall);
  const values = results.map(({ value }) => value);
  const hints = hintsIn([...values, ...demands.map(({ breach }) => breach)], names);
  const { examples } = tryOut(structured, layout, files, hints);

  const preconditions = demands.map(({ code, line, message, breach }, index): Precondition => {
    const example = examples.get(index);
    const shown = example && describeExample(example, breach, names, files.records, codePage(layout.codePage));
    return example
      ? { code, line, message: shown ? `${message} (broken by ${shown})` : message, example }
      : { code, line, message };
  });
  if (isSubprogram && !everyCall)
    preconditions.push({
      code: "first-call",
      line: 0,
      message: "this is its first call, since it keeps something from one to the next",
    });
  const uses = (name: string): boolean => partsOf(values).some((part) => isApplied(part, name));
  const steps = [
    law(
      "symbolic execution",
      "under the preconditions, fields are integers and text, and each loop is a start, a step for each record and a finish",
    ),
    ...(world.tables.length > 0
      ? [law("table", "a table holds an entry for each record loaded, and a search finds the first that matches")]
      : []),
    ...(uses("merge") ? [law("merge", "the loop over two files takes their records in the order of their merge")] : []),
    ...evidence.steps,
    law("list algebra", "the lines of each record, and of the end of each group, are those of the maps over the lists"),
    law("formats", "each line is its format applied to its values"),
  ];
  const weakest = GROUNDS.findLast((ground) => steps.some((step) => step.evidence === ground)) ?? "law";
  return { ...files, kind: uses("fold") ? "fold" : "closed", steps, evidence: weakest, preconditions };
}
