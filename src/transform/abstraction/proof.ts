/** What the abstraction steps share: each makes a new program and some claims, and stands or falls with those. */
import { decide, type Question } from "../../analysis/prover/decide.ts";
import type { Block, Stmt } from "../../wsl/ast.ts";
import { InputError } from "../../wsl/note.ts";
import { sameBlock } from "../../wsl/statements.ts";
import { isRefusal } from "../rule.ts";
import { Selection, type Site } from "../site.ts";
import { type Refusal, type Remarks, refuse, rewrite, type Transformation } from "../transformation.ts";
import { withHints } from "./data.ts";

export type Proposal = Pick<Question, "claimed" | "guesses" | "ghosts"> &
  Pick<Remarks, "relation"> &
  Readonly<{ result: Block }>;

export const USING = "`USING condition` adds invariants for the proof";

/** The rule is given the data without their hints. */
export function byProof(rule: (selection: Selection, data: string) => Proposal | Refusal): Transformation["apply"] {
  return (original, request) => {
    const selection = new Selection(original, request);
    const read = readingData(() => {
      const { main, hints } = withHints(request.data);
      return { hints, proposal: rule(selection, main) };
    });
    if (isRefusal(read)) return read;
    const { hints, proposal } = read;
    if (isRefusal(proposal)) return proposal;
    const { result, relation, ...claims } = proposal;
    if (sameBlock(claims.claimed, original)) return rewrite(result, { relation });
    const verdict = decide({ ...claims, original, hints, layout: request.layout, prover: request.prover });
    if (verdict.kind === "false") return refuse(`there is a counterexample: ${verdict.counterexample}`);
    if (verdict.kind !== "undecided")
      return rewrite(result, { relation, evidence: verdict.kind === "proved" ? "proved" : "unproved" });
    if (!request.assume)
      return refuse(`${verdict.reason}, and no counterexample was found. Give an invariant after USING, or assume it`);
    const line = selection.site?.statement.origin[0] ?? 0;
    const assumptions = verdict.open.map((message) => ({ code: "assumed-by-user", line, message }));
    return rewrite(result, { relation, evidence: "assumed", assumptions });
  };
}

/** Data that cannot be read are a reason to refuse. */
export function readingData<T>(read: () => T): T | Refusal {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return refuse(error.message);
    throw error;
  }
}

/** The selected statement; or the first, if a sequence is selected. */
export function siteOf(selection: Selection): Site {
  const { item, position } = selection;
  return (item.sort === "statements" ? selection.at([...position, 1]) : selection).site as Site;
}

export const isLoop = (statement: Stmt): statement is Extract<Stmt, { kind: "do" | "while" | "for" | "forIn" }> =>
  ["do", "while", "for", "forIn"].includes(statement.kind);
