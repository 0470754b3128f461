/** The slices that are made by deleting statements. */

import { effectsOfTerms } from "../../analysis/tree/effects.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { namesIn } from "../../analysis/tree/substitution.ts";
import type { Block, Expr } from "../../wsl/ast.ts";
import { field, skip, variable } from "../../wsl/build.ts";
import type { Position } from "../../wsl/positions.ts";
import type { Result } from "../rule.ts";
import { isRefusal, namesOf, onProgram } from "../rule.ts";
import { orSkip } from "../shapes.ts";
import type { Refusal, Transformation } from "../transformation.ts";
import { refuse, rewrite } from "../transformation.ts";
import { forwardSlice } from "./forward.ts";
import { neededCode, SLICE_ASSUMPTION, scopeForSlicing, slice } from "./slice.ts";

/** The variable, or the part of one, that a word of the data names. */
function placeNamed(word: string, taken: ReadonlySet<string>): Expr | Refusal {
  const [root = "", ...fields] = word.split(".");
  if (!taken.has(root)) return refuse(`the program has no variable ${root}`);
  return fields.reduce<Expr>(field, variable(root));
}

type Wanted = Readonly<{ place: Expr; position?: Position }>;

/** A rule for the whole program, whose data list variables. */
function slicing(
  rule: (program: Block, wanted: readonly Wanted[], scope: Scope, forward: boolean) => Result,
): Transformation["apply"] {
  return onProgram((program, { data, layout }) => {
    const scope = scopeForSlicing(program, layout);
    const taken = namesIn(program, scope);
    const words = [...data.matchAll(/([^\s,@]+)(?:@\(([\d\s,]*)\))?/g)];
    const wanted: Wanted[] = [];
    for (const [, word = "", at] of words.filter(([word]) => word !== "-f")) {
      const place = placeNamed(word, taken);
      if (isRefusal(place)) return place;
      wanted.push({ place, position: at === undefined ? at : namesOf(at).map(Number) });
    }
    if (wanted.length === 0) return refuse("the data must name the variables to slice on");
    const result = rule(program, wanted, scope, wanted.length < words.length);
    return isRefusal(result) ? result : rewrite(orSkip(result), { assumptions: layout ? [SLICE_ASSUMPTION] : [] });
  });
}

/** Likewise, for a slice on last values alone. */
export const slicingAtEnd = (
  rule: (program: Block, places: readonly Expr[], scope: Scope) => Result,
): Transformation["apply"] =>
  slicing((program, wanted, scope, forward) =>
    forward || wanted.some(({ position }) => position)
      ? refuse("only Syntactic_Slice goes forwards, or takes positions")
      : rule(
          program,
          wanted.map(({ place }) => place),
          scope,
        ),
  );

export const syntacticSlice: Transformation = {
  name: "Syntactic_Slice",
  summary:
    "Keeps only the statements that the last values of some variables depend on; or, forwards, that their first values affect.",
  data: "variables or fields, separated by commas. `x@(1 2 3)` wants x after the item at that position, and `-f` slices forwards",
  relation: "abstraction",
  slow: true,
  apply: slicing((program, wanted, scope, forward) => {
    const after = wanted.flatMap(({ place, position }) => (position ? [{ place, position }] : []));
    const atEnd = wanted.flatMap(({ place, position }) => (position ? [] : [place]));
    if (!forward) return slice(program, { atEnd, after }, scope.layout);
    return after.length > 0
      ? refuse("a forward slice starts at the start of the program")
      : forwardSlice(program, atEnd, scope);
  }),
};

export const simpleSlice: Transformation = {
  name: "Simple_Slice",
  summary:
    "Puts SKIP for each statement that the last values of some variables do not depend on, so that positions stay as they are.",
  data: "variables or fields",
  relation: "abstraction",
  slow: true,
  apply: slicingAtEnd((program, places, scope) =>
    neededCode(program, scope, effectsOfTerms(places, scope).reads, ({ origin }) => [skip(origin)]),
  ),
};
