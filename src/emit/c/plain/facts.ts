/** What the C of plain WSL must know of the whole program. */
import type { Block, Definition, Stmt, Term } from "../../../wsl/ast.ts";
import { forEachStatement, someStatement, termsOf } from "../../../wsl/statements.ts";
import { rootName, someTerm } from "../../../wsl/terms.ts";

export type Facts = Readonly<{
  /** The variables whose lists and tables may be changed in place. */
  updated: ReadonlySet<string>;
  /** Whether evaluating a term may print, or change a variable. C does not fix the order of operands. */
  hasEffect(term: Term): boolean;
}>;

export function factsOf(program: Block, shared: ReadonlySet<string>): Facts {
  const [updated, passed] = [new Set<string>(), new Set<string>()];
  const functions: Exclude<Definition, { kind: "proc" }>[] = [];
  forEachStatement(program, (stmt) => {
    const target = stmt.kind === "assign" ? stmt.target : undefined;
    if ((target?.kind === "element" || target?.kind === "lookup") && target.base.kind === "variable")
      updated.add(target.base.name);
    if (stmt.kind === "invoke") for (const place of stmt.results) passed.add(rootName(place) ?? "");
    for (const definition of stmt.kind === "where" ? stmt.definitions : [])
      if (definition.kind === "proc") for (const name of definition.results) passed.add(name);
      else functions.push(definition);
  });

  const impure = new Set<string>();
  const names = (term: Term): boolean =>
    (term.kind === "string" && impure.has(term.value.replace(/\?$/, ""))) ||
    (["apply", "ask", "map", "reduce"].includes(term.kind) && "name" in term && impure.has(term.name));
  const hasEffect = (term: Term): boolean => impure.size > 0 && someTerm(term, names);
  const isImpure = ({ body, locals, parameters, result }: (typeof functions)[number]): boolean => {
    const own = new Set([...parameters, ...locals.map(({ target }) => rootName(target))]);
    const changes = (stmt: Stmt): boolean =>
      ["print", "invoke", "maphash"].includes(stmt.kind) ||
      (stmt.kind === "assign" && shared.has(rootName(stmt.target) ?? "") && !own.has(rootName(stmt.target))) ||
      termsOf(stmt).some(hasEffect);
    return someStatement(body, changes) || [result, ...locals.map(({ value }) => value)].some(hasEffect);
  };
  for (let count = -1; count < impure.size; ) {
    count = impure.size;
    for (const definition of functions) if (isImpure(definition)) impure.add(definition.name);
  }
  // A VAR argument may be updated under another name.
  return { updated: updated.size > 0 ? new Set([...updated, ...passed]) : updated, hasEffect };
}
