/** Rewrites a raw statement with what the survey knows: fixed addresses for base registers, variables for saved words. */

import { isCallOf } from "../../../analysis/algebra/traps.ts";
import { assertedBase, type State, storedValue } from "../../../analysis/linkage/machine.ts";
import type { Context } from "../../../analysis/linkage/points.ts";
import { isReturnMark, savedWords } from "../../../analysis/linkage/saved-words.ts";
import type { Survey } from "../../../analysis/linkage/survey.ts";
import { exactAtom, isExactly } from "../../../analysis/linkage/values.ts";
import { NameSupply } from "../../../analysis/names.ts";
import { isStored } from "../../../analysis/storage.ts";
import type { Expr, Stmt, Term } from "../../../wsl/ast.ts";
import { assign, external, variable } from "../../../wsl/build.ts";
import { mapTerms } from "../../../wsl/statements.ts";
import { mapSubterms } from "../../../wsl/terms.ts";

export class StatementRewriter {
  /** Variables for saved words that no other routine needs. */
  readonly unshared = new Set<string>();
  readonly #survey: Survey;
  /** For each routine, the variable that stands for a place; or null, for a store that can go. */
  readonly #promoted = new Map<Context, Map<Expr, string | null>>();

  constructor(survey: Survey) {
    this.#survey = survey;
    for (const context of survey.sites.keys()) this.#promoted.set(context, new Map());
    const names = new NameSupply(survey.machine.lifted.names);
    for (const { register, shared, accesses } of savedWords(survey)) {
      const name = names.fresh(`${register}_saved`);
      if (!shared) this.unshared.add(name);
      for (const { context, place } of accesses) this.#promoted.get(context)?.set(place, name);
    }
    for (const access of survey.accesses)
      if (isReturnMark(access)) this.#promoted.get(access.context)?.set(access.place, null);
  }

  statement(statement: Stmt, context: Context, state: State): Stmt | undefined {
    if (this.#isIdle(statement, context, state)) return undefined;
    const name = statement.kind === "assign" ? this.#promoted.get(context)?.get(statement.target) : undefined;
    if (name === null) return undefined;
    if (name === undefined || statement.kind !== "assign")
      return mapTerms(statement, (term) => this.term(term, context, state));
    return assign(
      variable(name),
      external("wrap", this.term(storedValue(statement) as Expr, context, state)),
      statement.origin,
    );
  }

  term<T extends Term>(term: T, context: Context, state: State): T {
    const { machine } = this.#survey;
    const visit = (node: Term, inAddress: boolean): Term => {
      const name = isCallOf(node, "int") ? this.#promoted.get(context)?.get(node.args[0] as Expr) : undefined;
      if (name) return variable(name);
      if (node.kind === "variable") return (inAddress && this.#fixedAddress(node, context, state)) || node;
      if (isStored(node)) {
        const isRecord = node.base.kind === "field";
        return {
          ...node,
          base: visit(node.base, true) as Expr,
          start: visit(node.start, !isRecord) as Expr,
          length: visit(node.length, false) as Expr,
        };
      }
      if (isCallOf(node, "edit_mark", "edit_mark31"))
        return { ...node, args: node.args.map((arg, index) => visit(arg, index === 2) as Expr) };
      const isSum = node.kind === "operation" && node.operator === "+";
      const keepsAddress =
        isCallOf(node, `addr${machine.lifted.layout.amode}`) ||
        (inAddress && (isSum || node.kind === "field" || node.kind === "element"));
      return mapSubterms(node, (part) => visit(part, keepsAddress));
    };
    return visit(term, false) as T;
  }

  #fixedAddress(register: Expr, context: Context, state: State): Expr | undefined {
    const { machine } = this.#survey;
    const address = exactAtom(this.#survey.overall(context, machine.evaluate(register, state, true)));
    return address?.base === machine.module ? machine.lifted.address(address.offset) : undefined;
  }

  /** An assertion about a base register that is not known to fail, or the return of a register that is as it was. */
  #isIdle(statement: Stmt, context: Context, state: State): boolean {
    const { machine } = this.#survey;
    const base = assertedBase(statement);
    if (base) {
      const held = exactAtom(this.#survey.overall(context, machine.read(state, base.register)));
      return held?.base !== machine.module || held.offset === machine.lifted.offsetOf(base.address);
    }
    if (statement.kind !== "assign" || statement.target.kind !== "variable" || statement.value.kind !== "variable")
      return false;
    if (statement.target.name !== `result_${statement.value.name}`) return false;
    const value = machine.read(state, statement.value.name);
    return isExactly(value, machine.entry(statement.value.name)) || exactAtom(value)?.base.kind === "undefined";
  }
}
