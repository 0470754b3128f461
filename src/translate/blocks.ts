/** Looking into, and joining up, the small blocks of WSL that instructions mean. */
import type { Block, Origin, Stmt, Term } from "../wsl/ast.ts";
import { forEachStatement, someStatement, termsOf } from "../wsl/statements.ts";
import { rootName, someTerm } from "../wsl/terms.ts";

export const abort = (origin: Origin): Stmt => ({ kind: "abort", origin });

export const blockMentions = (block: Block, test: (term: Term) => boolean): boolean =>
  someStatement(block, (statement) => termsOf(statement).some((term) => someTerm(term, test)));

export function assignedIn(block: Block): Set<string> {
  const names = new Set<string>();
  forEachStatement(block, (statement) => {
    const places =
      statement.kind === "assign" ? [statement.target] : statement.kind === "service" ? statement.results : [];
    for (const place of places) names.add(rootName(place) ?? "");
  });
  return names;
}

/** Whether control cannot come out at the end. */
export function ends(block: Block): boolean {
  const last = block.at(-1);
  if (last?.kind === "if") return last.arms.every((arm) => ends(arm.body)) && ends(last.otherwise);
  return last?.kind === "call" || last?.kind === "abort";
}

export const calls = (block: Block): boolean => someStatement(block, (statement) => statement.kind === "call");

export const transfers = (block: Block): "never" | "maybe" | "always" =>
  !calls(block) ? "never" : ends(block) ? "always" : "maybe";

/** `block` and then `rest`, with `rest` moved into the arms of any IF that calls, so that every call comes last. */
export function followedBy(block: Block, rest: () => Block): Block {
  const at = block.findIndex((statement) => calls([statement]));
  const fork = block[at];
  if (fork?.kind !== "if") return ends(block) ? block : [...block, ...rest()];
  const after = (arm: Block): Block => (ends(arm) ? arm : followedBy([...arm, ...block.slice(at + 1)], rest));
  const arms = fork.arms.map((arm) => ({ ...arm, body: after(arm.body) }));
  return [...block.slice(0, at), { ...fork, arms, otherwise: after(fork.otherwise) }];
}
