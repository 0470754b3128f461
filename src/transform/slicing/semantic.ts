/** A semantic slice need not be a part of the program: it is any smaller one that gives some variables the same values. */

import type { Scope } from "../../analysis/tree/scope.ts";
import { rewriteInScope } from "../../analysis/tree/scope.ts";
import { knowingNothing } from "../../analysis/tree/simplify.ts";
import { namesIn } from "../../analysis/tree/substitution.ts";
import type { Block, Expr } from "../../wsl/ast.ts";
import { mergeOrigins } from "../../wsl/build.ts";
import { forEachStatement, termsOf } from "../../wsl/statements.ts";
import { rootName, termSize } from "../../wsl/terms.ts";
import { forInAsReduce, whileAsForIn, whileAsReduce } from "../loops/over-lists.ts";
import { isRefusal } from "../rule.ts";
import { withConstants } from "../simplify/known-values.ts";
import { simplified } from "../simplify/simplify.ts";
import { codeOf, pathsOf } from "../specs/paths.ts";
import { refinedSpec } from "../specs/specs.ts";
import type { Transformation } from "../transformation.ts";
import { slice } from "./slice.ts";
import { slicingAtEnd } from "./syntactic.ts";

/** Loops as REDUCE or FOR ... IN, and specifications as code, where they can be. */
function summarised(code: Block, scope: Scope, taken: Set<string>): Block {
  return rewriteInScope(code, scope, (statement, within) => {
    const attempts =
      statement.kind === "while"
        ? [whileAsReduce(statement, within, taken), whileAsForIn(statement, within, new Set(taken))]
        : [
            statement.kind === "forIn"
              ? forInAsReduce(statement, within)
              : statement.kind === "spec"
                ? refinedSpec(statement, within)
                : [statement],
          ];
    return attempts.find((it): it is Block => !isRefusal(it)) ?? [statement];
  });
}

function weightOf(code: Block): number {
  let weight = 0;
  forEachStatement(code, (it) => {
    weight += termsOf(it).reduce((sum, term) => sum + termSize(term), 1);
  });
  return weight;
}

function semanticallySliced(program: Block, places: readonly Expr[], scope: Scope): Block {
  const taken = namesIn(program, scope);
  const sliced = (code: Block): Block =>
    slice(simplified(code, knowingNothing(scope), withConstants), { atEnd: places }, scope.layout);
  const cut = sliced(summarised(sliced(program), scope, taken));
  const names = places.map((place) => rootName(place) ?? "");
  const followed = [summarised(program, scope, taken), cut].flatMap((code) => {
    const paths = pathsOf(code, scope, names);
    return isRefusal(paths) ? [] : [codeOf(paths, mergeOrigins(...program), scope)];
  });
  return [...followed, cut].reduce((best, code) => (weightOf(code) < weightOf(best) ? code : best));
}

export const semanticSlice: Transformation = {
  name: "Semantic_Slice",
  summary:
    "Finds a smaller program that gives some variables the same last values, by slicing, simplifying and summing up loops.",
  data: "variables or fields",
  relation: "abstraction",
  slow: true,
  apply: slicingAtEnd(semanticallySliced),
};
