/** The literals that instructions have used since the last LTORG. */
import type { SourceStatement } from "../source/statement.ts";
import type { Scope } from "./context.ts";
import type { LiteralTerm } from "./syntax.ts";
import type { Value } from "./value.ts";

export type Literal = {
  readonly term: LiteralTerm;
  /** That of the first instruction to use it. */
  readonly scope: Scope;
  /** Whether an instruction addresses it relatively, which needs an even address. */
  relative: boolean;
  location?: Value;
};

export class LiteralPool {
  readonly literals: Literal[] = [];
  /** The order that a listing shows, which is followed if it covers every literal. */
  listedOrder: readonly string[] = [];
  private readonly shared = new Map<string, Literal>();
  /** A literal that mentions `*` has a value of its own in each instruction. */
  private readonly unshared = new Map<SourceStatement, Map<string, Literal>>();

  add(term: LiteralTerm, scope: Scope, relative: boolean): void {
    const table = this.tableFor(term, scope.source);
    const literal = table.get(term.text) ?? { term, scope, relative };
    if (!table.has(term.text)) this.literals.push(literal);
    table.set(term.text, literal);
    literal.relative ||= relative;
  }

  locationOf(term: LiteralTerm, source: SourceStatement): Value | undefined {
    return this.tableFor(term, source).get(term.text)?.location;
  }

  private tableFor(term: LiteralTerm, source: SourceStatement): Map<string, Literal> {
    if (!term.usesHere) return this.shared;
    const table = this.unshared.get(source) ?? new Map<string, Literal>();
    this.unshared.set(source, table);
    return table;
  }
}
