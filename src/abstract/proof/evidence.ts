/** The steps from structured WSL to a specification, each with the ground for trusting it. */
import type { Prover } from "../../analysis/prover/prover.ts";
import type { Guarded } from "../execute/path.ts";
import { giveUp } from "../obstacle.ts";
import type { Solution } from "../solve/solution.ts";
import type { Ground, SpecStep } from "../specification.ts";
import { provesInvariants, provesLines } from "./obligations.ts";

export class Evidence {
  /** With none, claims rest on the rewriting that found them and on the trial runs, and are called `tested`. */
  readonly prover: Prover | undefined;
  readonly #steps = new Map<string, SpecStep>();

  constructor(prover: Prover | undefined) {
    this.prover = prover;
  }

  get steps(): readonly SpecStep[] {
    return [...this.#steps.values()];
  }

  note(rule: string, claim: string, evidence: Ground = this.prover ? "proved" : "tested"): void {
    this.#steps.set(claim, { rule, claim, evidence });
  }

  /** Gives whether the closed forms may be used. */
  invariants(solution: Solution): boolean {
    const { variables, closed } = solution;
    if (variables.length === 0) return true;
    const stands = (claim: Solution): boolean => !this.prover || provesInvariants(this.prover, claim);
    if (!stands(solution)) {
      if (!stands({ ...solution, closed: new Map() }))
        giveUp("Z3 could not confirm which records matter", solution.loop.line);
      return false;
    }
    for (const { leaf, label } of variables) {
      const [rule, name] = [
        closed.get(leaf)?.rule,
        label.name.startsWith(" ") ? "the place in the program" : label.name,
      ];
      if (rule) this.note("invariant", `after each record, ${name} is given by the rule "${rule}"`);
    }
    return true;
  }

  /** Gives whether the loop writes these lines. `subject` is empty where the lines stand for breaches of a precondition. */
  lines(solution: Solution, lines: readonly Guarded[], subject: string, hasAlternative: boolean): boolean {
    if (!subject && solution.variables.length === 0) return true;
    if (this.prover && !provesLines(this.prover, solution, lines, subject !== ""))
      return hasAlternative
        ? false
        : giveUp(`Z3 could not confirm ${subject ? `the lines of ${subject}` : "a precondition"}`, solution.loop.line);
    if (subject)
      this.note(
        "outputs equal",
        `each record of ${solution.loop.record.name.replace(" ", " and ")} adds to ${subject} the lines that the specification gives it`,
      );
    return true;
  }
}
