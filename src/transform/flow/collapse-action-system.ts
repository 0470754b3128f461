/** Turns action systems into loops and conditionals, in time that is nearly linear in their size. */
import { graphOf } from "../../analysis/flow/from-wsl.ts";
import { NameSupply } from "../../analysis/names.ts";
import type { Block, Of, Stmt } from "../../wsl/ast.ts";
import type { Note } from "../../wsl/note.ts";
import { itemAt, replaceAt } from "../../wsl/positions.ts";
import { forEachStatement, rewriteStatements, subBlocks, termsOf } from "../../wsl/statements.ts";
import { forEachTerm } from "../../wsl/terms.ts";
import { type Outcome, refuse, rewrite, type Transformation } from "../transformation.ts";
import { structure } from "./structure/structure.ts";

/** The code of the finding for a loop that had to be written over a state variable. */
export const STATE_LOOP = "state-loop";

export const collapseActionSystem: Transformation = {
  name: "Collapse_Action_System",
  summary: "Turns the selected regular action system into loops and conditionals.",
  relation: "equivalence",
  apply(program, { position, layout }) {
    const item = itemAt(program, position);
    if (item.sort !== "statement" || item.node.kind !== "actions") return refuse("this is not an action system");
    const outcome = collapse(item.node, stateName(program, layout?.fields ?? []));
    return outcome.kind === "refused"
      ? outcome
      : { ...outcome, node: replaceAt(program, position, { sort: "statements", node: outcome.node }) };
  },
};

export const collapseAllSystems: Transformation = {
  name: "Collapse_All_Systems",
  summary:
    "Turns every regular action system of the program into loops and conditionals, unless they would nest over 100 deep.",
  relation: "equivalence",
  slow: true,
  apply(program, { layout }) {
    const state = stateName(program, layout?.fields ?? []);
    const findings: Note[] = [];
    const collapsed = rewriteStatements(program, (statement) => {
      const outcome = statement.kind === "actions" ? collapse(statement, state) : undefined;
      if (outcome?.kind !== "rewritten") return statement;
      if (depthOf(outcome.node) > DEEPEST) {
        findings.push({ code: "nests-too-deep", line: statement.origin[0] ?? 0, message: TOO_DEEP });
        return statement;
      }
      findings.push(...(outcome.findings ?? []));
      return outcome.node;
    });
    return collapsed === program && findings.length === 0
      ? refuse("the program has no regular action system")
      : rewrite(collapsed, { findings });
  },
};

/** Deeper code is harder to read than its actions, and C promises only 127 levels. */
const DEEPEST = 100;
const TOO_DEEP = `loops and conditionals would nest more than ${DEEPEST} deep here, so the action system stays`;

const depthOf = (block: Block): number =>
  block.flatMap(subBlocks).reduce((depth, inner) => Math.max(depth, 1 + depthOf(inner)), 0);

const TANGLED =
  "this loop has several entries, and too much code to copy for each, so it is written over a state variable";

function collapse(system: Of<"actions">, state: string): Outcome<Block> {
  const staysWhole = (statement: Stmt): boolean => statement !== system && !jumpsOut(statement, 0);
  let isHidden = false;
  for (const { body } of system.actions)
    forEachStatement(body, (statement) => {
      isHidden ||= !["if", "while", "do", "exit", "call"].includes(statement.kind) && jumpsOut(statement, 0);
    });
  if (isHidden) return refuse("an action is called from within a statement other than IF, WHILE or DO");
  const entry = graphOf([system], { staysWhole });
  if (!entry) return refuse("the action system is not regular: an action can end without calling another");
  const { body, tangles } = structure(entry, state);
  return rewrite(body, {
    findings: tangles.map((origin) => ({ code: STATE_LOOP, line: origin[0] ?? 0, message: TANGLED })),
  });
}

/** Whether a statement calls an action of the system around it, or leaves more than that many loops. */
function jumpsOut(statement: Stmt, loops: number): boolean {
  if (statement.kind === "call" || statement.kind === "exit")
    return statement.kind === "call" || statement.loops > loops;
  const depth = statement.kind === "do" ? loops + 1 : loops;
  return (
    statement.kind !== "actions" && subBlocks(statement).some((block) => block.some((inner) => jumpsOut(inner, depth)))
  );
}

function stateName(program: Block, fields: readonly Readonly<{ name: string }>[]): string {
  const stem = "next_step";
  const taken = fields.map(({ name }) => name);
  forEachStatement(program, (statement) => {
    for (const whole of termsOf(statement))
      forEachTerm(
        whole,
        (term) => void (term.kind === "variable" && term.name.startsWith(stem) && taken.push(term.name)),
      );
  });
  return new NameSupply(taken).fresh(stem);
}
