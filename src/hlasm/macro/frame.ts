/** Open code, or one call of a macro: its variables and its place among its statements. */
import type { Written } from "../source/cards.ts";
import type { Calls } from "../source/statement.ts";
import { substitute } from "./evaluate.ts";
import type { Input } from "./input.ts";
import type { Scope } from "./scope.ts";
import { type Script, templatesOf } from "./script.ts";

/** Where a frame's statements come from. */
export type Statements = Pick<Input, "next" | "jump" | "calls">;

const DEFAULT_BRANCHES = 4096;

export class Frame {
  /** Counted down by AIF and AGO, and set by ACTR. */
  branchesLeft = DEFAULT_BRANCHES;
  /** The highest of its MNOTEs. */
  severity = 0;
  done = false;

  constructor(
    readonly scope: Scope,
    readonly statements: Statements,
    /** The macros being expanded, innermost first. */
    readonly macros: readonly string[] = [],
    /** What a built-in macro generates is final text, with no variable symbols. */
    readonly builtIn = false,
  ) {}

  get inMacro(): boolean {
    return this.macros.length > 0;
  }

  /** The frame for a call that this frame makes. */
  child(name: string, call: Written, body: Script, scope = this.scope, builtIn = false): Frame {
    const calls = [{ macro: name, file: call.file, line: call.line }, ...this.statements.calls];
    return new Frame(scope, statementsOf(body, calls), [name, ...this.macros], builtIn);
  }

  /** A field of a statement, with its variable symbols replaced. */
  field(written: Written, name: "label" | "operation" | "operands"): string {
    const text = written[name];
    return this.builtIn || !text.includes("&") ? text : substitute(templatesOf(written)[name], this.scope);
  }

  label(written: Written): string {
    return written.label.startsWith(".") ? "" : this.field(written, "label").trim();
  }
}

function statementsOf(body: Script, calls: Calls): Statements {
  let next = 0;
  return {
    calls,
    next: () => body.statements[next++],
    jump(sequenceSymbol) {
      const index = body.find(sequenceSymbol);
      next = index ?? next;
      return index !== undefined;
    },
  };
}
