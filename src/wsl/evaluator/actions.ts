/**
 * Compiles action systems. Each action is a function of its own, so the engine optimises the busy ones however many
 * there are. A CALL after which nothing can run is a jump: the action returns the next one to a driving loop, and the
 * stack does not grow. Any other CALL starts a loop of its own.
 */
import type { Block, Of, Stmt } from "../ast.ts";
import { subBlocks } from "../statements.ts";
import { compileBlock } from "./blocks.ts";
import type { Scope } from "./unit.ts";
import { fail } from "./values.ts";

/** What an action returns for CALL Z. One that just ends returns undefined. */
const LEAVE = "null";

export function compileActions(scope: Scope, { start, actions }: Of<"actions">): string {
  const { unit } = scope;
  const names = new Map(actions.map(({ name }) => [name, unit.fresh("action")]));
  const find = (name: string): string =>
    name === "Z" ? LEAVE : (names.get(name) ?? fail(`there is no action called ${name}`));
  const regular = actions.every(({ body }) => endings(body).size === 0);
  const drive = unit.fresh("drive");
  const call: Scope["call"] = (action, { last, nested }) =>
    action === "Z" || (!nested && (regular || last))
      ? `return ${find(action)};\n`
      : `if (${drive}(${find(action)}) === ${LEAVE}) return ${LEAVE};\n`;

  unit.functions.push(`function ${drive}(next) { while (next) { ${unit.step()}next = next(); } return next; }`);
  for (const { name, body } of actions) {
    const code = compileBlock({ ...scope, loops: [], call, nested: false }, body, true);
    unit.functions.push(`function ${names.get(name)}() {\n${code}}`);
  }
  return `${drive}(${find(start)});\n`;
}

/** The numbers of loops that a block may leave on ending, if no CALL returns. 0 stands for reaching its end. */
function endings(block: Block): ReadonlySet<number> {
  const found = new Set([0]);
  for (const stmt of block) {
    if (!found.delete(0)) break;
    for (const loops of statementEndings(stmt)) found.add(loops);
  }
  return found;
}

function statementEndings(stmt: Stmt): readonly number[] {
  const inner = (): number[] => subBlocks(stmt).flatMap((block) => [...endings(block)]);
  switch (stmt.kind) {
    case "call":
    case "abort":
      return [];
    case "exit":
      return [stmt.loops];
    case "do":
      return inner()
        .filter((loops) => loops > 0)
        .map((loops) => loops - 1);
    case "if":
    case "guardedIf":
    case "var":
      return inner();
    case "where":
      return [...endings(stmt.body)];
    case "actions":
      return [0];
    default:
      return [0, ...inner()];
  }
}
