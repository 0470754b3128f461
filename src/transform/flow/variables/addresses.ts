/** Variables that are only ever used as addresses need not be kept to the width of one. */
import { modulo } from "../../../analysis/algebra/arithmetic.ts";
import { knownAnywhere } from "../../../analysis/algebra/ranges.ts";
import { isCallOf } from "../../../analysis/algebra/traps.ts";
import { effectsOf } from "../../../analysis/flow/effects.ts";
import { type Routine, variablesOf } from "../../../analysis/flow/routines.ts";
import type { Lifted } from "../../../analysis/lifted.ts";
import { isStored, recordPointer } from "../../../analysis/storage.ts";
import type { Expr, Stmt, Term } from "../../../wsl/ast.ts";
import { termsOf } from "../../../wsl/statements.ts";
import { subterms } from "../../../wsl/terms.ts";

/** For each procedure that has been done, which of its parameters are only addresses. */
export type AddressParameters = Map<string, readonly boolean[]>;

export function unwrapAddresses(routine: Routine, done: AddressParameters, lifted: Lifted): void {
  const addresses = addressVariables(routine, done, lifted);
  done.set(
    routine.name,
    routine.parameters.map((name) => addresses.has(name)),
  );
  const bare = (expr: Expr): Expr => modulo(expr, lifted.addressSpace, knownAnywhere(lifted));
  const unwrapped = (statement: Stmt): Stmt => {
    if (statement.kind === "invoke")
      return {
        ...statement,
        args: statement.args.map((arg, index) => (done.get(statement.name)?.[index] ? bare(arg) : arg)),
      };
    return statement.kind === "assign" && addresses.has(effectsOf(statement).defines[0] ?? "")
      ? { ...statement, value: bare(statement.value) }
      : statement;
  };
  for (const node of routine.nodes) node.body = node.body.map(unwrapped);
}

function addressVariables(routine: Routine, done: AddressParameters, lifted: Lifted): Set<string> {
  const whole = new Set(routine.results);
  /** The variables that are added up to make each variable. */
  const parts = new Map<string, string[]>();

  /** `sum` collects the variables whose top bits matter only if those of the whole term do. */
  function visit(term: Term, sum: string[] | undefined): void {
    if (term.kind === "variable") sum ? sum.push(term.name) : whole.add(term.name);
    else if (isStored(term)) {
      const pointer = recordPointer(term);
      visit(pointer ?? term.start, []);
      for (const part of pointer ? [term.start, term.length] : [term.length]) visit(part, undefined);
    } else {
      const keepsSum =
        isCallOf(term, "wrap", "unsigned") ||
        (term.kind === "operation" && (term.operator === "+" || term.operator === "-"));
      for (const part of subterms(term))
        visit(part, isCallOf(term, `addr${lifted.layout.amode}`) ? [] : keepsSum ? sum : undefined);
    }
  }

  for (const { body, test } of routine.nodes) {
    if (test) visit(test, undefined);
    for (const statement of body) {
      const [defined] = effectsOf(statement).defines;
      if (statement.kind === "assign" && defined && !lifted.names.has(defined)) {
        parts.set(defined, parts.get(defined) ?? []);
        visit(statement.value, parts.get(defined));
      } else if (statement.kind === "invoke")
        for (const [index, arg] of statement.args.entries())
          visit(arg, done.get(statement.name)?.[index] ? [] : undefined);
      else
        for (const term of termsOf(statement))
          if (!("results" in statement && term.kind === "variable" && !statement.args.includes(term)))
            visit(term, undefined);
    }
  }
  for (const name of whole) for (const part of parts.get(name) ?? []) whole.add(part);
  return new Set([...variablesOf(routine.nodes, lifted)].filter((name) => !whole.has(name)));
}
