/** A comment has no effect, so it can stand anywhere. */
import { substituteEnds } from "../../analysis/tree/terminals.ts";
import type { Block } from "../../wsl/ast.ts";
import { comment } from "../../wsl/build.ts";
import { mapBlocks, rewriteStatements } from "../../wsl/statements.ts";
import { onCode, unlessSame, withNext, withPrevious } from "../rule.ts";
import { refuse, type Transformation } from "../transformation.ts";

const notComment = refuse("this is not a comment");

export const moveCommentLeft: Transformation = {
  name: "Move_Comment_Left",
  summary: "Moves a comment one place earlier.",
  relation: "equivalence",
  apply: withPrevious((first, second) => (second.kind === "comment" ? [second, first] : notComment)),
};

export const moveCommentRight: Transformation = {
  name: "Move_Comment_Right",
  summary: "Moves a comment one place later.",
  relation: "equivalence",
  apply: withNext((first, second) => (first.kind === "comment" ? [second, first] : notComment)),
};

function commentsBeforeCall(body: Block): Block {
  const last = body.findLastIndex(({ kind }) => kind !== "comment");
  return body[last]?.kind === "call" ? [...body.toSpliced(last, 1), body[last]] : body;
}

export const moveComments: Transformation = {
  name: "Move_Comments",
  summary: "Puts the comments that trail an action's last call before that call.",
  relation: "equivalence",
  apply: onCode((code) => {
    const result = rewriteStatements(code, (it) => (it.kind === "actions" ? mapBlocks(it, commentsBeforeCall) : it));
    return unlessSame(code, result, "no action ends with a call and then comments");
  }),
};

export const findTerminals: Transformation = {
  name: "Find_Terminals",
  summary: "Marks with a comment each statement at which the selection can end, and gives its terminal value.",
  data: "the text of the comments (`terminal` by default)",
  relation: "equivalence",
  apply: onCode((code, { scope, data }) => {
    const result = substituteEnds(code, scope, ({ statement, value }) => [
      comment(`${data || "terminal"} ${value}`, statement?.origin),
      ...(statement?.kind === "exit" ? [statement] : []),
    ]);
    return unlessSame(code, result, "the selection never ends");
  }),
};
