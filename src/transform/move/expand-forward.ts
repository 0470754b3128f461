/**
 * Expanding forwards.
 *
 *     IF B THEN S1 ELSE S2 FI; S3   ≡   IF B THEN S1; S3 ELSE S2; S3 FI
 */
import { type Context, inside } from "../../analysis/tree/facts.ts";
import { mapBranches, type Scope } from "../../analysis/tree/scope.ts";
import type { Block, Stmt } from "../../wsl/ast.ts";
import { mapBlocks } from "../../wsl/statements.ts";
import { prunedConditionals } from "../conditionals/simplify-if.ts";
import { followedBy } from "../exits.ts";
import {
  andThen,
  isRefusal,
  on,
  type PairRule,
  type Result,
  unlessSame,
  withNext,
  withPrevious,
  withRest,
} from "../rule.ts";
import { orSkip } from "../shapes.ts";
import { refuse, type Transformation } from "../transformation.ts";
import { separatedBoth } from "./take-out-right.ts";

function expanded(first: Stmt, more: Block, scope: Scope): Result {
  if (first.kind !== "if" && first.kind !== "guardedIf") return refuse("only an IF or a D_IF can be expanded", first);
  return [mapBlocks(first, (body) => followedBy(body, more, scope))];
}

const expandedOnce: PairRule = (first, second, { scope }) => expanded(first, [second], scope);

export const expandForward: Transformation = {
  name: "Expand_Forward",
  summary: "Appends the next statement to each arm of an IF or a D_IF that can reach it.",
  law: "IF B THEN S1 ELSE S2 FI; S3 ≡ IF B THEN S1; S3 ELSE S2; S3 FI",
  relation: "equivalence",
  apply: withNext(expandedOnce),
};

export const addLeft: Transformation = {
  ...expandForward,
  name: "Add_Left",
  summary: "Appends the selected statement to each arm of the IF or D_IF before it.",
  apply: withPrevious(expandedOnce),
};

export const fullyExpandForward: Transformation = {
  ...expandForward,
  name: "Fully_Expand_Forward",
  summary: "Appends the whole rest of the sequence to each arm of an IF or a D_IF.",
  apply: withRest((first, rest, { scope }) =>
    rest.length > 0 ? expanded(first, rest, scope) : refuse("no statement follows this one"),
  ),
};

/** In each arm more is known, so the copies may simplify; what they still share is then taken out again. */
function expandedAndSeparated(first: Stmt, rest: Block, context: Context): Result {
  return andThen(expanded(first, rest, context.scope), (code) => {
    const pruned = prunedConditionals(code, context);
    const [only, other] = pruned;
    const result = only && !other ? separatedBoth(only, context) : pruned;
    return unlessSame([first, ...rest], result, "expanding lets nothing be simplified or taken out");
  });
}

export const expandAndSeparate: Transformation = {
  name: "Expand_And_Separate",
  summary: "Copies the rest of the sequence into an IF, prunes the copies, and takes out what the arms still share.",
  relation: "equivalence",
  slow: true,
  apply: withRest(expandedAndSeparated),
};

export const expandAndSeparateAll: Transformation = {
  name: "Expand_And_Separate_All",
  summary: "Applies `Expand_And_Separate` at the start of each action of a system.",
  relation: "equivalence",
  slow: true,
  apply: on("actions", (system, site) => {
    const result = mapBranches(system, site.scope, (body, _, branch) => {
      const [first, ...rest] = body;
      const code = first ? expandedAndSeparated(first, rest, inside(system, branch, site)) : body;
      return isRefusal(code) ? body : orSkip(code);
    });
    return unlessSame([system], [result], "no action begins with an IF that gains by it");
  }),
};
