/** Changing how values reach procedures and come back from them. Each call changes with its procedure. */

import { boundBy, effectsOfCallee, effectsOfTerms, isPure, uses } from "../../analysis/tree/effects.ts";
import { assignsOf } from "../../analysis/tree/facts.ts";
import type { Locations } from "../../analysis/tree/locations.ts";
import { ANYTHING, isOrdinary } from "../../analysis/tree/locations.ts";
import type { Defined, Scope } from "../../analysis/tree/scope.ts";
import { keyOf } from "../../analysis/tree/scope.ts";
import type { Block, Definition, Of } from "../../wsl/ast.ts";
import { assign, variable } from "../../wsl/build.ts";
import { forEachStatement, someStatement } from "../../wsl/statements.ts";
import { sameTerm } from "../../wsl/terms.ts";
import type { Procedure } from "../calls.ts";
import { calledIn, mapCalls, whyFixed } from "../calls.ts";
import type { Result } from "../rule.ts";
import { andThen, namesOf, on, onCode, onProcedure, unlessSame } from "../rule.ts";
import type { Refusal, Transformation } from "../transformation.ts";
import { refuse } from "../transformation.ts";

type Added = Readonly<{ parameters: readonly string[]; results: readonly string[] }>;

/** Gives each procedure of a WHERE block further parameters, which its calls pass in variables of the same names. */
function withGlobalsPassed(where: Of<"where">, scope: Scope, only: readonly string[]): Result {
  const added = new Map<Definition, Added>();
  for (const definition of where.definitions) {
    const { reads, writes } = effectsOfCallee(scope.inside(where).findKey(keyOf(definition)) as Defined);
    const globals = (locations: Locations): string[] =>
      [...locations]
        .filter(
          (it) =>
            isOrdinary(it, scope) && !boundBy(definition).includes(it) && (only.length === 0 || only.includes(it)),
        )
        .sort();
    if (definition.kind === "proc" && !writes.has(ANYTHING))
      added.set(definition, { parameters: globals(reads).filter((it) => !writes.has(it)), results: globals(writes) });
  }
  let clash: Refusal | undefined;
  const code = mapCalls([where], scope, {
    call(call, procedure, within) {
      const { parameters = [], results = [] } = added.get(procedure) ?? {};
      if (uses(effectsOfTerms(call.results, within), results))
        clash ??= refuse(`${call.name} sets a global that its call also uses for a result`, call);
      return {
        ...call,
        args: [...call.args, ...parameters.map(variable)],
        results: [...call.results, ...results.map(variable)],
      };
    },
    procedure(mapped, procedure) {
      const { parameters = [], results = [] } = added.get(procedure) ?? {};
      return { ...mapped, parameters: [...mapped.parameters, ...parameters], results: [...mapped.results, ...results] };
    },
  });
  return clash ?? code;
}

export const globalsToPars: Transformation = {
  name: "Globals_To_Pars",
  summary:
    "Passes the variables that the procedures of a WHERE block use as parameters: by value, or as VAR if they are set.",
  data: "the variables to pass (all, by default)",
  relation: "equivalence",
  slow: true,
  apply: on(
    "where",
    (where, { scope, data }) => whyFixed([where], scope) ?? withGlobalsPassed(where, scope, namesOf(data)),
  ),
};

/** Each result is also passed by value, unless it is already. */
export function withResultsAsValues(code: Block, scope: Scope): Result {
  const own = new Set<Procedure>();
  forEachStatement(code, (it) => {
    for (const definition of it.kind === "where" ? it.definitions : [])
      if (definition.kind === "proc") own.add(definition);
  });
  const missing = <T>(items: readonly T[], procedure: Procedure): T[] =>
    items.filter((_, at) => own.has(procedure) && !procedure.parameters.includes(procedure.results[at] as string));
  let impure: Refusal | undefined;
  const result = mapCalls(code, scope, {
    call(call, procedure, within) {
      if (!call.results.every((it) => isPure(it, within)))
        impure ??= refuse("a subscript of a result has an effect", call);
      return { ...call, args: [...call.args, ...missing(call.results, procedure)] };
    },
    procedure: (mapped, procedure) => ({
      ...mapped,
      parameters: [...mapped.parameters, ...missing(mapped.results, procedure)],
    }),
  });
  return whyFixed(code, scope) ?? impure ?? result;
}

export const varParsToValPars: Transformation = {
  name: "Var_Pars_To_Val_Pars",
  summary: "Also passes by value each VAR parameter of the procedures that the selection defines.",
  law: "p(VAR v) ≡ p(v VAR v), where PROC p(VAR r) becomes PROC p(r VAR r)",
  relation: "equivalence",
  apply: onCode((code, { scope }) =>
    andThen(withResultsAsValues(code, scope), (result) =>
      unlessSame(code, result, "no VAR parameter is left to pass by value"),
    ),
  ),
};

export const procToFunct: Transformation = {
  name: "Proc_To_Funct",
  summary: "Makes a function of a procedure that has one result and does nothing else.",
  law: "p(e VAR v) ≡ v := p(e), where PROC p(x VAR r) == r := E becomes FUNCT p(x) == : (E)",
  relation: "equivalence",
  apply: onProcedure((procedure, where, { scope }) => {
    const { name, parameters, results, body, origin } = procedure;
    const inner = scope.inside(where);
    const [result, other] = results;
    const { writes, acts } = effectsOfCallee(inner.find("proc", name) as Defined);
    if (result === undefined || other || writes.size > 0 || acts)
      return refuse("the procedure does not just set one VAR parameter");
    if (
      calledIn([where]).has(`funct ${name}`) ||
      inner.find("funct", name) ||
      someStatement([where], (it) => it !== where && it.kind === "where")
    )
      return refuse(`${name} may name a function already`);
    const [only] = body.length === 1 ? assignsOf(body[0]) : [];
    const isDirect =
      only &&
      body[0]?.kind === "assign" &&
      sameTerm(only.target, variable(result)) &&
      !uses(effectsOfTerms([only.value], inner), [result]);
    let impure: Refusal | undefined;
    const [mapped] = mapCalls([where], scope, {
      call(call, called, within) {
        const [target] = call.results;
        if (called !== procedure || !target) return call;
        if (!isPure(target, within)) impure ??= refuse("a subscript of the result has an effect", call);
        return assign(
          target,
          { kind: "apply", name, args: isDirect ? call.args : [...call.args, target] },
          call.origin,
        );
      },
    }) as [Of<"where">];
    const at = where.definitions.indexOf(procedure);
    const funct: Definition = isDirect
      ? { kind: "funct", name, parameters, locals: [], body: [], result: only.value, origin }
      : {
          kind: "funct",
          name,
          parameters: [...parameters, result],
          locals: [],
          body: (mapped.definitions[at] as Definition).body,
          result: variable(result),
          origin,
        };
    return whyFixed([where], scope) ?? impure ?? [{ ...mapped, definitions: mapped.definitions.with(at, funct) }];
  }),
};
