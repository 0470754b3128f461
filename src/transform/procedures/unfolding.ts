/**
 * Unfolding: a call can be replaced by the body of what it calls.
 *
 *     p(e VAR v)   ≡   VAR <x := e, r := v>: S; v := r ENDVAR      where PROC p(x VAR r) == S
 */

import { boundBy, effectsOfTerms, functionNamed, isPure, uses } from "../../analysis/tree/effects.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { keyOf, rewriteInScope } from "../../analysis/tree/scope.ts";
import { numberedName, substitute } from "../../analysis/tree/substitution.ts";
import { isProper } from "../../analysis/tree/terminals.ts";
import type { Assign, Block, Definition, Expr, Of, Place, Term } from "../../wsl/ast.ts";
import { assign, number, variable } from "../../wsl/build.ts";
import type { Item } from "../../wsl/positions.ts";
import { isSkip, mapTerms, subBlocks } from "../../wsl/statements.ts";
import { rewriteTerm, rootName, sameTerm } from "../../wsl/terms.ts";
import { whyNotCopied, withoutAction } from "../actions/unfolding.ts";
import { calledBy, calledIn, callsIn, fits, hasSimpleArguments } from "../calls.ts";
import type { Result } from "../rule.ts";
import { andThen, isRefusal, on, onSite, onStatement, unlessSame } from "../rule.ts";
import { withDefinitions, withLocals } from "../shapes.ts";
import type { Site } from "../site.ts";
import type { Refusal, Transformation } from "../transformation.ts";
import { refuse } from "../transformation.ts";

const MEANS_ANOTHER = refuse("a name that the body calls means something else at the call");

const meansTheSame = (keys: Iterable<string>, one: Scope, other: Scope): boolean =>
  [...keys].every((key) => one.findKey(key)?.definition === other.findKey(key)?.definition);

function unfoldedCall(call: Of<"invoke">, scope: Scope, taken: () => Set<string>): Result {
  const found = scope.find("proc", call.name);
  if (found?.definition.kind !== "proc") return refuse(`the definition of ${call.name} is not in sight`);
  const procedure = found.definition;
  const { origin } = call;
  if (!fits(call, procedure) || !isProper(procedure.body))
    return refuse(`${call.name} does not fit its call, or an EXIT or a CALL leaves it`);
  if (!meansTheSame(calledIn(procedure.body), found.scope, scope)) return MEANS_ANOTHER;
  if (new Set(boundBy(procedure)).size < boundBy(procedure).length) return refuse("two parameters have the same name");

  // A result that is passed in the variable of its own name needs no local.
  const isSimple = hasSimpleArguments(call, scope);
  const results = procedure.results
    .map((name, at) => ({ target: call.results[at] as Place, value: variable(name) }))
    .filter(({ target, value }) => !isSimple || !sameTerm(target, value));
  const locals: Assign[] = [
    ...procedure.parameters.map((name, at) => ({ target: variable(name), value: call.args[at] as Expr })),
    ...results.map(({ target, value }) => ({ target: value, value: target })),
  ];
  const copies = (assigns: readonly Assign[]): Block =>
    assigns.map(({ target, value }) => assign(target, value, origin));
  const names = locals.map(({ target }) => rootName(target) as string);
  if (
    !uses(
      effectsOfTerms(
        results.map(({ target }) => target),
        scope,
      ),
      names,
    )
  )
    return withLocals(locals, [...procedure.body, ...copies(results)], origin);

  // The locals would hide the places for the results, so these go out through further locals.
  const free = taken();
  const carriers = results.map(({ value }) => variable(numberedName(`${value.name}_`, free)));
  const inner = [...procedure.body, ...copies(results.map((it, at) => ({ ...it, target: carriers[at] as Place })))];
  return withLocals(
    carriers.map((target) => ({ target, value: number(0) })),
    [
      ...withLocals(locals, inner, origin),
      ...copies(results.map((it, at) => ({ ...it, value: carriers[at] as Expr }))),
    ],
    origin,
  );
}

function unfoldedTerm(call: Of<"apply" | "ask">, scope: Scope): Term | Refusal {
  const found = scope.find(call.kind === "ask" ? "bfunct" : "funct", call.name);
  if (!found || found.definition.kind === "proc") return refuse(`the definition of ${call.name} is not in sight`);
  const { parameters, locals, body, result } = found.definition;
  if (locals.length > 0 || !isSkip(body) || parameters.length !== call.args.length)
    return refuse(`${call.name} has locals or statements, or does not fit its call`);
  if (!meansTheSame(calledBy(found.definition), found.scope, scope)) return MEANS_ANOTHER;
  if (![...call.args, result].every((it) => isPure(it, scope)))
    return refuse("an argument, or the function, has an effect");
  const values = new Map(parameters.map((name, at) => [name, call.args[at] as Expr]));
  return substitute(result, values, found.scope) ?? refuse("an argument cannot be put in the place of its parameter");
}

const isFunctionCall = (term: Term): term is Of<"apply" | "ask"> => term.kind === "apply" || term.kind === "ask";

/** A WHERE block with every call of one of its definitions unfolded, and without that definition. */
function withoutDefinition(definition: Definition, where: Of<"where">, site: Site): Result {
  const key = keyOf(definition);
  if (calledBy(definition).has(key)) return refuse(`${definition.name} calls itself`);
  let failure: Refusal | undefined;
  const orElse = <T extends object>(result: T | Refusal, old: T): T => {
    if (isRefusal(result)) failure ??= result;
    return isRefusal(result) ? old : result;
  };
  const [rebuilt] = rewriteInScope([where], site.scope, (statement, outer, original) => {
    const scope = outer.inside(original);
    if (scope.findKey(key)?.definition !== definition) return statement;
    if (statement.kind === "invoke" && definition.kind === "proc" && statement.name === definition.name)
      return orElse(
        unfoldedCall(statement, scope, () => site.selection.takenNames()),
        [statement],
      );
    return mapTerms(statement, (whole) =>
      rewriteTerm(whole, (term) =>
        isFunctionCall(term) && term.name === definition.name && functionNamed(term)?.kind === definition.kind
          ? orElse(unfoldedTerm(term, scope), term)
          : term,
      ),
    );
  });
  const { body, definitions, origin } = rebuilt as Of<"where">;
  const result = withDefinitions(
    body,
    definitions.filter((it) => keyOf(it) !== key),
    origin,
  );
  return (
    failure ??
    (calledIn(result).has(key)
      ? refuse(`${definition.name} is also named in quotes, where it cannot be unfolded`)
      : result)
  );
}

export const unfoldProcCall: Transformation = {
  name: "Unfold_Proc_Call",
  summary: "Puts a procedure's body in the place of the selected call.",
  law: "p(e VAR v) ≡ VAR <x := e, r := v>: S; v := r ENDVAR, where PROC p(x VAR r) == S",
  relation: "equivalence",
  apply: on("invoke", (call, { scope, selection }) => unfoldedCall(call, scope, () => selection.takenNames())),
};

function unfoldedAction({ action: name }: Of<"call">, site: Site): Result {
  const action = name === "Z" ? undefined : site.scope.action(name);
  const { system } = site.scope;
  if (!action || !system) return refuse(`there is no action ${name} to put here`);
  return meansTheSame(calledIn(action.body), system.scope, site.scope)
    ? (whyNotCopied(action, [], site.scope) ?? action.body)
    : MEANS_ANOTHER;
}

export const expandCall: Transformation = {
  name: "Expand_Call",
  summary: "Puts the body of an action, a procedure or a function in the place of the selected call.",
  law: "CALL A ≡ S, where A == S\nf(e) ≡ E[e / x], where FUNCT f(x) == : (E)",
  relation: "equivalence",
  apply: onSite((site) => {
    const { statement, scope, selection } = site;
    const { item } = selection;
    if ((item.sort === "expression" || item.sort === "condition") && isFunctionCall(item.node)) {
      const node = unfoldedTerm(item.node, scope.inside(statement));
      return isRefusal(node) ? node : selection.replace({ ...item, node } as Item);
    }
    if (statement.kind !== "call" && statement.kind !== "invoke") return refuse("this is not a call");
    const code =
      statement.kind === "call"
        ? unfoldedAction(statement, site)
        : unfoldedCall(statement, scope, () => selection.takenNames());
    return andThen(code, (it) => site.replace(it));
  }),
};

export const substituteAndDelete: Transformation = {
  name: "Substitute_And_Delete",
  summary: "Unfolds every call of the selected definition or action, and deletes it.",
  relation: "equivalence",
  apply: onStatement((statement, site) => {
    const { item } = site.selection;
    if (item.sort === "definition" && statement.kind === "where") return withoutDefinition(item.node, statement, site);
    if (item.sort !== "action" || statement.kind !== "actions") return refuse("this is not a definition or an action");
    const system = withoutAction(item.node, statement, site.scope);
    return isRefusal(system) ? system : [system];
  }),
};

export const unfoldProcCalls: Transformation = {
  name: "Unfold_Proc_Calls",
  summary: "Unfolds and deletes each procedure of a WHERE block that is called once.",
  relation: "equivalence",
  slow: true,
  apply: on("where", (where, site) => {
    let code: Block = [where];
    let remaining = where.definitions.length;
    for (const key of where.definitions.filter(({ kind }) => kind === "proc").map(keyOf)) {
      const current = code[0] as Of<"where">;
      const definition = current.definitions.find((it) => keyOf(it) === key);
      const calls = subBlocks(current)
        .flatMap(callsIn)
        .filter((it) => it === key);
      const result = definition && calls.length === 1 ? withoutDefinition(definition, current, site) : undefined;
      if (!result || isRefusal(result)) continue;
      code = result;
      remaining -= current.definitions.filter((it) => keyOf(it) === key).length;
      if (remaining === 0) break;
    }
    return unlessSame([where], code, "no procedure that can be unfolded is called just once");
  }),
};
