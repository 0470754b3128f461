/** Putting expressions in the place of variables, and listing the names that a program has taken. */

import type { Block, Condition, Expr, Stmt, Term } from "../../wsl/ast.ts";
import { mapBlocks, mapTerms } from "../../wsl/statements.ts";
import { mapShared, mapSubterms, rootName, someTerm } from "../../wsl/terms.ts";
import { boundBy, effectsOf, effectsOfTerms } from "./effects.ts";
import { isStoredBytes, touches } from "./locations.ts";
import type { Scope } from "./scope.ts";

export type Values = ReadonlyMap<string, Expr>;

type Sort<T> = T extends Condition ? Condition : Expr;

export const mentions = (term: Term, name: string): boolean =>
  someTerm(term, (part) => part.kind === "variable" && part.name === name);

class Substitution {
  captured = false;
  /** The names that are bound at the point reached. */
  #bound: readonly string[] = [];

  term(term: Term, values: Values): Term {
    if (term.kind === "variable") {
      const value = values.get(term.name);
      this.captured ||= value !== undefined && this.#bound.some((name) => mentions(value, name));
      return value ?? term;
    }
    if (term.kind === "primed") {
      const value = values.get(term.name);
      this.captured ||= value !== undefined && value.kind !== "variable";
      return value?.kind === "variable" ? { ...term, name: value.name } : term;
    }
    // A set does not say which of its variables it binds.
    if (term.kind === "set") this.captured ||= [...values.keys()].some((name) => mentions(term, name));
    const bound = term.kind === "quantifier" ? term.bound.flatMap((place) => rootName(place) ?? []) : [];
    return this.#under(bound, values, (inner) => mapSubterms(term, (part) => this.term(part, inner)));
  }

  block(block: Block, values: Values): Block {
    return mapShared(block, (statement) => this.#statement(statement, values));
  }

  #statement(statement: Stmt, values: Values): Stmt {
    if (statement.kind === "where") return { ...statement, body: this.block(statement.body, values) };
    const inBlocks = (inner: Values): Stmt => mapBlocks(statement, (body) => this.block(body, inner));
    const changed = this.#under(boundBy(statement), values, inBlocks);
    if (changed.kind !== "var") return mapTerms(changed, (term) => this.term(term, values));
    const locals = changed.locals.map((local) => ({ ...local, value: this.term(local.value, values) as Expr }));
    return { ...changed, locals };
  }

  #under<T>(bound: readonly string[], values: Values, map: (values: Values) => T): T {
    if (bound.length === 0) return map(values);
    const outer = this.#bound;
    this.#bound = [...outer, ...bound];
    const result = map(new Map([...values].filter(([name]) => !bound.includes(name))));
    this.#bound = outer;
    return result;
  }
}

const hasStoredBytes = (values: Values, scope: Scope): boolean =>
  [...values.values()].some((value) => isStoredBytes(value, scope));

/** Undefined if a variable of a value would be captured, or a function that is called reads one that is replaced. */
export function substitute<T extends Term>(term: T, values: Values, scope: Scope): Sort<T> | undefined {
  if (touches(effectsOfTerms([term], scope).unseen, values.keys()) || hasStoredBytes(values, scope)) return undefined;
  const substitution = new Substitution();
  const result = substitution.term(term, values);
  return substitution.captured ? undefined : (result as Sort<T>);
}

/** Likewise, for statements. A variable that they assign may only be replaced by a place. */
export function substituteIn(block: Block, values: Values, scope: Scope): Block | undefined {
  if (touches(effectsOf(block, scope).unseen, values.keys()) || hasStoredBytes(values, scope)) return undefined;
  const substitution = new Substitution();
  const result = substitution.block(block, values);
  return substitution.captured ? undefined : result;
}

/** Every name in a program, of whatever sort, and those of its layout. */
export function namesIn(block: Block, { layout }: Scope): Set<string> {
  const fields = [...(layout?.fields ?? []), ...(layout?.records ?? [])].map(({ name }) => name);
  const names = new Set([
    ...(layout ? ["a", layout.module] : []),
    ...fields,
    ...Object.keys({ ...layout?.constants, ...layout?.statics }),
  ]);
  // This walks the tree as plain data, which is several times faster than by its sorts.
  const visit = (node: object): void => {
    for (const key in node) {
      const value: unknown = node[key as keyof object];
      if (typeof value === "object" && value !== null && key !== "origin") {
        if (!Array.isArray(value)) visit(value);
        else for (const item of value) typeof item === "string" ? names.add(item) : visit(item);
      } else if (key === "name" || key === "counter") names.add(value as string);
    }
  };
  for (const statement of block) visit(statement);
  return names;
}

/** The first of `stem1`, `stem2`... that is not taken. It is then added to those taken. */
export function numberedName(stem: string, taken: Set<string>): string {
  let count = 1;
  while (taken.has(`${stem}${count}`)) count++;
  taken.add(`${stem}${count}`);
  return `${stem}${count}`;
}
