/** Tries a transformation on many programs, and runs each before and after. */

import fc from "fast-check";
import type { Block } from "../../wsl/ast.ts";
import { InputError } from "../../wsl/note.ts";
import { parse } from "../../wsl/parser.ts";
import type { Item, Position } from "../../wsl/positions.ts";
import { children, itemAt } from "../../wsl/positions.ts";
import { print } from "../../wsl/printer.ts";
import { sameBlock } from "../../wsl/statements.ts";
import { programs } from "../../wsl/testing/programs.ts";
import type { Request, Transformation } from "../transformation.ts";
import type { Fixture } from "./fixtures.ts";
import type { Mutant } from "./mutants.ts";
import { isWellFormed, mutant } from "./mutants.ts";
import type { Comparer } from "./runs.ts";
import { comparerOf, statesFor } from "./runs.ts";
import { runnableResult } from "./single-assignment.ts";

const STATES = 5;

/** The positions of all the items of a sort. */
export function positionsOf(program: Block, sort: Item["sort"]): Position[] {
  const visit = (item: Item, position: Position): Position[] => [
    ...(item.sort === sort ? [position] : []),
    ...children(item).flatMap((child, at) => visit(child, [...position, at + 1])),
  ];
  return visit({ sort: "statements", node: program }, []);
}

/** Throws if the result, read back from its text, behaves otherwise. Gives how many runs that ended were compared. */
export function checked(
  transformation: Transformation,
  before: Block,
  request: Request,
  after: Block,
  compare: Comparer,
): number {
  const { compared, difference } = compare(
    runnableResult(transformation.name, parse(print(after))),
    transformation.relation,
  );
  if (!difference) return compared;
  const how = `${transformation.name} at ${request.position}${request.layout ? " in a module" : ""} with ${request.data}`;
  throw new Error(`${difference}\n--- ${how}\n${print(before)}\n--- after\n${print(after)}`);
}

/**
 * Applies it all over mutants of its fixtures, and programs made wholly at random. Gives the number of times that it
 * changed a program, which then ran to its end.
 */
export function tryOnRandomPrograms(
  transformation: Transformation,
  fixtures: readonly Fixture[],
  runs: number,
  seed: number,
  mostPlaces = 10,
): number {
  let applied = 0;
  const choices = fc.array(fc.noBias(fc.nat(5039)), { minLength: 60, maxLength: 60 });
  const whollyRandom = fc.oneof(
    { weight: 7, arbitrary: fc.constant(undefined) },
    { weight: 1, arbitrary: programs({ size: 8 }) },
  );
  const property = fc.property(
    fc.noBias(fc.constantFrom(...fixtures)),
    choices,
    fc.noBias(whollyRandom),
    (fixture, list, random) => {
      const trial: Mutant = random ? { program: random } : mutant(fixture, list);
      if (!isWellFormed(trial)) return;
      const { program, layout } = trial;
      const places = positionsOf(program, itemAt(fixture.program, fixture.request.position).sort);
      const stride = Math.ceil(places.length / mostPlaces);
      let compare: Comparer | undefined;
      for (const position of places.filter(
        (it, at) => at % stride === 0 || `${it}` === `${fixture.request.position}`,
      )) {
        const request = { ...fixture.request, position, layout };
        const outcome = attempted(transformation, program, request);
        if (!outcome || sameBlock(outcome, program)) continue;
        compare ??= comparerOf(program, statesFor(program, fixture.given, STATES, layout), {
          layout,
          observe: fixture.observe,
        });
        applied += Math.sign(checked(transformation, program, request, outcome, compare));
      }
    },
  );
  fc.assert(property, { seed, numRuns: runs, includeErrorInReport: true, endOnFailure: true });
  return applied;
}

/** Data that give a position may not suit a mutant. */
function attempted({ apply }: Transformation, program: Block, request: Request): Block | undefined {
  try {
    const outcome = apply(program, request);
    return outcome.kind === "rewritten" ? outcome.node : undefined;
  } catch (error) {
    if (error instanceof InputError && request.data.includes("@")) return undefined;
    throw new Error(`${(error as Error).stack}\n--- at ${request.position}\n${print(program)}`);
  }
}
