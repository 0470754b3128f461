/**
 * Which variables can be C's locals. WSL binds names dynamically, so one that any procedure uses without binding it is
 * *shared*: it is a static in C, and a block that binds it saves and restores it.
 */
import { isRegular } from "../../analysis/tree/terminals.ts";
import type { Block, Definition, Expr, Of, Stmt, Term } from "../../wsl/ast.ts";
import { someStatement, subBlocks, termsOf } from "../../wsl/statements.ts";
import { forEachTerm, rootName } from "../../wsl/terms.ts";

export const namesOf = (locals: readonly Readonly<{ target: Expr }>[]): string[] =>
  locals.map(({ target }) => rootName(target) ?? "");

export const parametersOf = (definition: Definition): readonly string[] =>
  definition.kind === "proc" ? [...definition.parameters, ...definition.results] : definition.parameters;

function boundBy(stmt: Stmt): readonly string[] {
  if (stmt.kind === "var") return namesOf(stmt.locals);
  return stmt.kind === "for" ? [stmt.counter] : [];
}

/** The terms that a statement evaluates where it stands. */
function ownTerms(stmt: Stmt): readonly Term[] {
  if (stmt.kind === "where") return [];
  return stmt.kind === "var" ? stmt.locals.map(({ value }) => value) : termsOf(stmt);
}

export function forEachName(terms: readonly Term[], visit: (name: string) => void): void {
  for (const term of terms) forEachTerm(term, (part) => part.kind === "variable" && visit(part.name));
}

/** Whether every CALL can be a goto: none returns, and none must keep a local alive. Otherwise actions are functions. */
export function callsAreJumps({ actions }: Of<"actions">): boolean {
  const isCall = (stmt: Stmt): boolean => stmt.kind === "call" && stmt.action !== "Z";
  const keepsLocals = (stmt: Stmt): boolean => boundBy(stmt).length > 0 && someStatement([stmt], isCall);
  return isRegular(actions) && !actions.some(({ body }) => someStatement(body, keepsLocals));
}

/** `free` holds the names that the main program uses without binding them, and all that are shared. */
export function variablesOf(program: Block): Readonly<{ shared: ReadonlySet<string>; free: ReadonlySet<string> }> {
  const [shared, free] = [new Set<string>(), new Set<string>()];
  const note = (terms: readonly Term[], bound: ReadonlySet<string>, into: Set<string>): void =>
    forEachName(terms, (name) => bound.has(name) || into.add(name));

  function inDefinition(definition: Definition): void {
    const bound = new Set(parametersOf(definition));
    if (definition.kind !== "proc") {
      const values = definition.locals.map(({ value }) => value);
      note(values, bound, shared);
      for (const name of namesOf(definition.locals)) bound.add(name);
      note([definition.result], bound, shared);
    }
    inBlock(definition.body, bound, shared);
  }

  function inBlock(block: Block, bound: ReadonlySet<string>, into: Set<string>): void {
    for (const stmt of block) {
      note(ownTerms(stmt), bound, into);
      if (stmt.kind === "where") {
        stmt.definitions.forEach(inDefinition);
        inBlock(stmt.body, bound, into);
      } else if (stmt.kind === "actions" && !callsAreJumps(stmt))
        for (const body of subBlocks(stmt)) inBlock(body, new Set(), shared);
      else {
        const names = boundBy(stmt);
        for (const body of subBlocks(stmt)) inBlock(body, names.length ? new Set([...bound, ...names]) : bound, into);
      }
    }
  }

  inBlock(program, new Set(), free);
  return { shared, free: new Set([...free, ...shared]) };
}

/**
 * The names that can be declared where they are first assigned: that is their first mention, and all others follow it
 * in the same block. `after` is evaluated when the block has ended.
 */
export function declaredByAssignment(block: Block, after: readonly Term[] = []): ReadonlySet<string> {
  const homes = new Map<string, { open: boolean }>();
  const refused = new Set<string>();
  const mention = (name: string): unknown => homes.get(name)?.open || refused.add(name);

  function visit(statements: Block, home: { open: boolean }): void {
    for (const stmt of statements) {
      if (stmt.kind === "assign" && stmt.target.kind === "variable") {
        forEachName([stmt.value], mention);
        if (!homes.has(stmt.target.name)) homes.set(stmt.target.name, home);
      }
      forEachName(ownTerms(stmt), mention);
      for (const name of boundBy(stmt)) if (!homes.has(name)) refused.add(name);
      if (stmt.kind === "where") visit(stmt.body, home);
      else
        for (const body of subBlocks(stmt)) {
          const inner = { open: true };
          visit(body, inner);
          inner.open = false;
        }
    }
  }

  visit(block, { open: true });
  forEachName(after, mention);
  return new Set([...homes.keys()].filter((name) => !refused.has(name)));
}
