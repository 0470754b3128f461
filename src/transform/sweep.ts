/** Rewriting code from its start to its end, with what is known at each point. */
import { negate } from "../analysis/algebra/logic.ts";
import { effectsOfTerms, isPure } from "../analysis/tree/effects.ts";
import { after, assuming, type Context, forgetting, inside, throughout } from "../analysis/tree/facts.ts";
import { mapBranches, rewriteInScope, type Scope } from "../analysis/tree/scope.ts";
import { knowingNothing, simplify } from "../analysis/tree/simplify.ts";
import type { Block, Condition, Stmt, Term } from "../wsl/ast.ts";
import { flatMapBlock, mapTerms, termsOf } from "../wsl/statements.ts";
import { mapSubterms } from "../wsl/terms.ts";

export type Sweeper = Readonly<{
  /** Is shown a statement before the blocks inside it are rewritten. */
  before?: (statement: Stmt, context: Context) => Stmt;
  after?: (statement: Stmt, context: Context) => Block;
}>;

export function sweep(block: Block, context: Context, sweeper: Sweeper): Block {
  let known = context;
  return flatMapBlock(block, (given) => {
    const statement = sweeper.before?.(given, known) ?? given;
    const rebuilt = mapBranches(statement, known.scope, (body, _, branch) =>
      sweep(body, inside(statement, branch, known), sweeper),
    );
    const code = sweeper.after?.(rebuilt, known) ?? [rebuilt];
    known = after(code, known);
    return code;
  });
}

export type ValueMapper = (term: Term, context: Context) => Term;

/** Maps the terms that a statement itself evaluates, each with what holds when it does. Assigned variables stay. */
export function mapValues(statement: Stmt, context: Context, map: ValueMapper): Stmt {
  if (statement.kind === "where") return statement;
  if (statement.kind === "if") {
    let known = context;
    return mapTerms(statement, (test) => {
      const result = map(test, isPure(test, known.scope) ? known : knowingNothing(known.scope));
      known = assuming(known, negate(result as Condition));
      return result;
    });
  }
  const terms = termsOf(statement);
  const isLoop = statement.kind === "while" || statement.kind === "guardedDo";
  // The places that a call assigns are found after it has returned.
  const known =
    isLoop || "results" in statement
      ? throughout(statement, context)
      : forgetting(context, effectsOfTerms(terms, context.scope).writes);
  const inPlace = (place: Term): Term =>
    mapSubterms(place, (part) => ("base" in place && part === place.base ? inPlace(part) : map(part, known)));
  let index = 0;
  return mapTerms(statement, (term) => (isAssigned(statement, index++) ? inPlace(term) : map(term, known)));
}

/** Whether one of a statement's terms, counted as `termsOf` lists them, is a place that it assigns. */
export function isAssigned(statement: Stmt, index: number): boolean {
  if ("results" in statement) return index >= statement.args.length;
  if (statement.kind === "spec") return index < statement.changed.length;
  return (
    statement.kind === "pop" || (["assign", "parallel", "var", "push"].includes(statement.kind) && index % 2 === 0)
  );
}

/** Simplifies every term by itself, with nothing known. */
export function simplifiedTerms(block: Block, scope: Scope): Block {
  return rewriteInScope(block, scope, (statement, within) =>
    mapValues(statement, knowingNothing(within), (term) => simplify(term, knowingNothing(within))),
  );
}
