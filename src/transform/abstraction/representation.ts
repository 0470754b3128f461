/**
 * Putting one term for another where the two are equal, and so doing without variables.
 *
 *     S(e)   ≡   S(f)        if e = f whenever S evaluates e
 *
 * A variable that is then no longer read need not be set.
 */

import { allOf } from "../../analysis/algebra/logic.ts";
import { MODULE_RESULTS } from "../../analysis/flow/routines.ts";
import { sameValue } from "../../analysis/prover/claims.ts";
import { boundBy, effectsOf, isPure, targetsOf, uses } from "../../analysis/tree/effects.ts";
import { conjuncts } from "../../analysis/tree/facts.ts";
import { touches } from "../../analysis/tree/locations.ts";
import { mapBranches, type Scope } from "../../analysis/tree/scope.ts";
import { mentions } from "../../analysis/tree/substitution.ts";
import type { Assign, Block, Condition, Expr, Stmt, Term } from "../../wsl/ast.ts";
import { relation } from "../../wsl/build.ts";
import { parseTerm } from "../../wsl/parser.ts";
import { print, printTerm } from "../../wsl/printer.ts";
import { flatMapBlock, forEachStatement, isSkip, mapTerms, subBlocks, termsOf } from "../../wsl/statements.ts";
import { isCondition, mapSubterms, rootName, sameTerm } from "../../wsl/terms.ts";
import { codeAt, isRefusal, namesOf } from "../rule.ts";
import { armsOf, assertion, assignment, orSkip, tidyConditional } from "../shapes.ts";
import type { Selection } from "../site.ts";
import { type Refusal, refuse, type Transformation } from "../transformation.ts";
import { cutAt, pairAround, type Replacement, replacementsIn } from "./data.ts";
import { byProof, type Proposal, USING } from "./proof.ts";

/** One pass over the code, which gives either the new program or the old one with its claims. */
class Rewriter {
  readonly used = new Set<Replacement>();
  fault: Refusal | undefined;
  readonly #replacements: readonly Replacement[];
  readonly #isClaiming: boolean;

  constructor(replacements: readonly Replacement[], isClaiming: boolean) {
    this.#replacements = replacements;
    this.#isClaiming = isClaiming;
  }

  /** `hidden` are the removed names that stand for locals here, and so stay. */
  block(block: Block, scope: Scope, removed: readonly string[], hidden: readonly string[] = []): Block {
    return flatMapBlock(block, (statement) => {
      const hiding = boundBy(statement).filter((name) => removed.includes(name));
      if (touches(effectsOf(hiding.length > 0 ? subBlocks(statement).flat() : [], scope).unseen, hiding))
        this.fault ??= refuse(`code that is called here sees a local ${hiding[0]}`, statement);
      const own = this.#statement(statement, scope, removed, hidden);
      return own.flatMap((it) => {
        const inner = mapBranches(it, scope, (body, within, branch) => {
          const definition = it.kind === "where" ? it.definitions[branch - 1] : undefined;
          if (definition && definition.kind !== "proc") return body;
          const locals = definition ? boundBy(definition).filter((name) => removed.includes(name)) : hiding;
          if (definition && touches(effectsOf(body, within).unseen, locals))
            this.fault ??= refuse(`code that ${definition.name} calls sees its parameter ${locals[0]}`, it);
          const rest = removed.filter((name) => !locals.includes(name));
          const result = this.block(body, within, rest, [...hidden, ...locals]);
          return body.length > 0 ? orSkip(result) : result;
        });
        const isEmptied = inner.kind === "if" && inner !== it && !this.#isClaiming && subBlocks(inner).some(isSkip);
        return isEmptied ? tidyConditional(armsOf(inner), inner.origin, scope) : [inner];
      });
    });
  }

  #statement(statement: Stmt, scope: Scope, removed: readonly string[], hidden: readonly string[]): Block {
    const { origin } = statement;
    if (statement.kind === "where") return [statement];
    if (statement.kind === "assert") {
      const parts = conjuncts(statement.test);
      // A later part may have a value only because of an earlier one, but it had one whenever the whole held.
      const kept = parts.filter((part) => !removed.some((name) => mentions(part, name)));
      if (this.#isClaiming || kept.length === parts.length) return [statement];
      return kept.length > 0 ? [assertion(allOf(...kept), origin)] : [];
    }
    const read = (term: Term): Term => this.#term(term, hidden);
    const place = <T extends Term>(target: T): T =>
      mapSubterms(target, (part) => ("base" in target && part === target.base ? place(part) : read(part)));
    const assigns = statement.kind === "assign" ? [statement] : statement.kind === "parallel" ? statement.assigns : [];
    const isGone = ({ target }: Assign): boolean => removed.includes(rootName(target) ?? "");
    if (!assigns.some(isGone)) {
      const targets: readonly Term[] =
        statement.kind === "var" ? statement.locals.map(({ target }) => target) : targetsOf(statement);
      return [mapTerms(statement, (term) => (targets.includes(term) ? place(term) : read(term)))];
    }
    if (!assigns.filter(isGone).every(({ target, value }) => isPure(target, scope) && isPure(value, scope)))
      this.fault ??= refuse(`${print([statement])} may have an effect, or raise a data exception`, statement);
    const changed = (it: Assign): Assign => ({ target: place(it.target), value: read(it.value) as Expr });
    return assignment(
      assigns.flatMap((it) => (isGone(it) ? (this.#isClaiming ? [it] : []) : [changed(it)])),
      origin,
    );
  }

  /** The largest terms that match are replaced. Under a quantifier, a name may mean something else. */
  #term(term: Term, hidden: readonly string[]): Term {
    const match = this.#replacements.find(({ old }) => sameTerm(old, term));
    if (!match || hidden.some((name) => mentions(term, name)))
      return term.kind === "quantifier" || term.kind === "set"
        ? term
        : mapSubterms(term, (part) => this.#term(part, hidden));
    this.used.add(match);
    return this.#isClaiming ? sameValue(term, match.fresh) : match.fresh;
  }
}

function propose(
  selection: Selection,
  replacements: readonly Replacement[],
  removed: readonly string[],
): Proposal | Refusal {
  const { program, outermost } = selection;
  const whole = removed.length > 0 ? selection.at([]) : selection;
  const stored = removed.find(
    (name) =>
      !outermost.isPlain(name) || Object.hasOwn(outermost.layout?.statics ?? {}, name) || MODULE_RESULTS.includes(name),
  );
  if (stored && outermost.layout) return refuse(`${stored} outlives the run, and so is part of the module's behaviour`);
  const absent = removed.find((name) => !uses(effectsOf(program, outermost), [name]));
  if (absent) return refuse(`the program has no variable ${absent}, unless it is a local`);

  const rewriter = new Rewriter(replacements, false);
  const result = codeAt(whole, (code, { scope }) => {
    const inner = code[0] ? scope.inside(code[0]) : scope;
    const impure = replacements.flatMap(({ old, fresh }) => [old, fresh]).find((term) => !isPure(term, inner));
    return impure
      ? refuse(`${printTerm(impure)} may have an effect, or raise a data exception`)
      : rewriter.block(code, scope, removed);
  });
  if (isRefusal(result)) return result;
  if (rewriter.fault) return rewriter.fault;
  const idle = replacements.find((it) => !rewriter.used.has(it));
  if (idle) return refuse(`${printTerm(idle.old)} is not read in the selected code`);
  const left = removed.find((name) => uses(effectsOf(result, outermost), [name]));
  if (left) return stillUsed(result, left);

  const claimed = codeAt(whole, (code, { scope }) =>
    new Rewriter(replacements, true).block(code, scope, removed),
  ) as Block;
  const guesses = replacements.flatMap(({ old, fresh }): Condition[] =>
    old.kind === "variable" && !isCondition(fresh) ? [relation(old, "=", fresh)] : [],
  );
  return { result, claimed, guesses };
}

function stillUsed(program: Block, name: string): Refusal {
  let found: Refusal | undefined;
  forEachStatement(program, (statement) => {
    if (statement.kind !== "where" && termsOf(statement).some((it) => mentions(it, name)))
      found ??= refuse(`${name} would still be used, in: ${print([statement]).split("\n")[0]}`, statement);
  });
  return found ?? refuse(`a function, or code that is not in sight, may use ${name}`);
}

export const replaceTerms: Transformation = {
  name: "Replace_Terms",
  summary: "Replaces expressions or conditions, throughout the selected code, by others that are equal to them there.",
  law: "S(e) ≡ S(f), if e = f whenever S evaluates e",
  data: `\`old -> new\`, with \`;\` between several. ${USING}`,
  relation: "equivalence",
  slow: true,
  apply: byProof((selection, data) =>
    data === ""
      ? refuse("the data must give a replacement, as old -> new")
      : propose(selection, replacementsIn(data), []),
  ),
};

export const removeVariable: Transformation = {
  name: "Remove_Variable",
  summary: "Removes a variable from the whole program, by an invariant that gives its value wherever it is read.",
  law: "x := g; S(x) is abstracted by S(e), if x = e whenever S reads x",
  data: `\`x = e\`; or just \`x\`, if nothing else depends on it. ${USING}`,
  relation: "abstraction",
  slow: true,
  apply: byProof((selection, data) => {
    const term = data === "" ? undefined : parseTerm(data, "the data");
    if (term?.kind === "variable") return propose(selection, [], [term.name]);
    if (term?.kind !== "relation" || term.operator !== "=" || term.left.kind !== "variable")
      return refuse("the data must be a variable, or an equation with a variable on its left");
    return propose(selection, [{ old: term.left, fresh: term.right }], [term.left.name]);
  }),
};

export const changeRepresentation: Transformation = {
  name: "Change_Representation",
  summary: "Replaces every use of some variables by equal terms in others, usually ghosts, and removes them.",
  law: "S(c, g) is abstracted by S'(g), if each term in c equals its replacement whenever S evaluates it",
  data: `\`old -> new\`, with \`;\` between several, then \`REMOVING\` and the variables. ${USING}`,
  relation: "abstraction",
  slow: true,
  apply: byProof((selection, data) => {
    if (cutAt("REMOVING", data).length < 2) return refuse("the data must be: old -> new; ... REMOVING variables");
    const [replacements, names] = pairAround("REMOVING", data);
    return propose(selection, replacementsIn(replacements), namesOf(names));
  }),
};
