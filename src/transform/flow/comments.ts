/**
 * The author's comments are set aside while code moves, and then put back by source line. A remark has the line of
 * its instruction as its origin, and goes if all that instruction's code has gone. A comment on lines of its own has
 * two: its own, and that of the code after it.
 */
import type { Block, Definition, Of, Stmt } from "../../wsl/ast.ts";
import { comment } from "../../wsl/build.ts";
import { flatMapBlock, forEachStatement, mapBlocks } from "../../wsl/statements.ts";
import { refuse, rewrite, type Transformation } from "../transformation.ts";

export function gatherComments(program: Block): Block {
  const comments: Of<"comment">[] = [];
  const codeLines = new Set<number>();
  forEachStatement(program, (statement) => {
    if (statement.kind === "comment") comments.push(statement);
    else if (statement.kind !== "actions") for (const line of statement.origin) codeLines.add(line);
  });
  const lineOf = ({ origin }: Stmt): number => origin.at(-1) ?? 0;
  const taken = linesAfterBranches(program);
  const distinct = new Map(comments.map((one) => [`${lineOf(one)} ${one.text}`, one]));
  return [...distinct.values()]
    .filter((one) => !(taken.has(lineOf(one)) && BARE_ANSWER.test(one.text)))
    .map((one) =>
      comment(
        one.text,
        codeLines.has(lineOf(one)) ? [taken.get(lineOf(one)) ?? lineOf(one)] : [lineOf(one), lineOf(one) + 1],
      ),
    )
    .sort((a, b) => (a.origin[0] as number) - (b.origin[0] as number));
}

/** On a branch, this says only which way it goes, and the test may well be turned round. */
const BARE_ANSWER = /^\W*(yes|no)\W*$/i;

/** A conditional branch's remark describes the way taken. Gives the line there, if no other way leads to it. */
function linesAfterBranches(program: Block): Map<number, number | undefined> {
  const actions = new Map(
    program
      .flatMap((statement) => (statement.kind === "actions" ? statement.actions : []))
      .map(({ name, body }) => [name, body]),
  );
  const calls = new Map<string, number>();
  const branches = new Map<number, string>();
  forEachStatement(program, (statement) => {
    if (statement.kind === "call") calls.set(statement.action, (calls.get(statement.action) ?? 0) + 1);
    const [way] = statement.kind === "if" ? (statement.arms[0]?.body ?? []) : [];
    if (way?.kind === "call" && statement.origin[0]) branches.set(statement.origin[0], way.action);
  });
  const firstLine = (action: string) =>
    actions.get(action)?.find(({ kind }) => kind === "assign" || kind === "service")?.origin[0];
  return new Map(
    [...branches].map(([line, action]) => [line, calls.get(action) === 1 ? firstLine(action) : undefined]),
  );
}

export const placeComments: Transformation = {
  name: "Place_Comments",
  summary: "Moves the comments that stand before a lifted program to the code that came from their source lines.",
  relation: "equivalence",
  apply(program) {
    const comments = program.slice(
      0,
      Math.max(
        program.findIndex(({ kind }) => kind !== "comment"),
        0,
      ),
    ) as Of<"comment">[];
    if (comments.length === 0) return refuse("no comments stand before the program");
    const code = program.slice(comments.length);
    const { header, attached } = attach(comments, code);
    const visit = (block: Block): Block =>
      flatMapBlock(block, (statement) => {
        const own = attached.get(statement) ?? [];
        attached.delete(statement);
        return [...own, mapBlocks(statement, visit)];
      });
    return rewrite([...header, ...visit(code)]);
  },
};

function attach(comments: readonly Of<"comment">[], code: Block) {
  const byLine = new Map<number, Stmt>();
  const note = (line: number, statement: Stmt): void => void byLine.set(line, byLine.get(line) ?? statement);
  const noteProcedure = ({ origin, body }: Definition): void => void (origin[0] && body[0] && note(origin[0], body[0]));
  forEachStatement(code, (statement) => {
    if (statement.kind === "where") statement.definitions.forEach(noteProcedure);
    else for (const line of statement.origin) note(line, statement);
  });
  const lines = [...byLine.keys()].sort((a, b) => a - b);

  const header: Stmt[] = [];
  const attached = new Map<Stmt, Of<"comment">[]>();
  let next = 0;
  for (const one of comments) {
    const line = one.origin[0] ?? 0;
    while ((lines[next] ?? Infinity) < line) next++;
    const isRemark = one.origin.length === 1;
    const statement = byLine.get(isRemark ? line : (lines[next] ?? -1));
    if (!isRemark && next === 0) header.push(one);
    else if (statement) attached.set(statement, joined(attached.get(statement) ?? [], one));
  }
  return { header, attached };
}

/** Remarks that now describe one statement become one comment. */
function joined(earlier: readonly Of<"comment">[], added: Of<"comment">): Of<"comment">[] {
  const last = earlier.at(-1);
  if (last?.text === added.text) return [...earlier];
  if (!last || last.origin.length > 1 || added.origin.length > 1) return [...earlier, added];
  return [...earlier.slice(0, -1), { ...last, text: `${last.text}; ${added.text}` }];
}
