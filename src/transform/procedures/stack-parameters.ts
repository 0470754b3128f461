/**
 * A value that every call passes on a stack can be a parameter, and likewise one that comes back on a stack.
 *
 *     PUSH(s, e); p()   with   PROC p() == POP(x, s); S      ≡      p(e)   with   PROC p(t) == x := t; S
 */

import { boundBy, effectsOfTerms, isPure, uses } from "../../analysis/tree/effects.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { mapBranches } from "../../analysis/tree/scope.ts";
import { numberedName } from "../../analysis/tree/substitution.ts";
import type { Block, Of, Stmt } from "../../wsl/ast.ts";
import { assign, variable } from "../../wsl/build.ts";
import { termsOf } from "../../wsl/statements.ts";
import type { Procedure } from "../calls.ts";
import { whyFixed } from "../calls.ts";
import type { Result } from "../rule.ts";
import { checkedName, isRefusal, on, onProcedure, replacing, unlessSame } from "../rule.ts";
import type { Transformation } from "../transformation.ts";
import { refuse } from "../transformation.ts";
import { popOf, pushOf, withStackStatements } from "../variables/stacks.ts";

type Change = Readonly<{
  procedure: Procedure;
  /** The neighbour of each call that goes into it: the statement before, or the one after. */
  side: -1 | 1;
  call: (call: Of<"invoke">, neighbour: Stmt | undefined, scope: Scope) => Stmt | undefined;
  reason: string;
}>;

/** The WHERE block with a changed procedure in the place of the old, and each call changed to suit. */
function withChange(where: Of<"where">, old: Procedure, outer: Scope, change: Change): Result {
  let isUnmatched = false;
  const isCall = (it: Stmt | undefined, scope: Scope): it is Of<"invoke"> =>
    it?.kind === "invoke" && scope.find("proc", it.name)?.definition === change.procedure;
  const visit = (block: Block, scope: Scope): Block => {
    const code = block.some((it) => isCall(it, scope)) ? withStackStatements(block) : block;
    return code.flatMap((statement, at): Block => {
      if (!isCall(statement, scope))
        return isCall(code[at - change.side], scope) ? [] : [mapBranches(statement, scope, visit)];
      const changed = change.call(statement, code[at + change.side], scope);
      isUnmatched ||= !changed;
      return [changed ?? statement];
    });
  };
  const result = visit([{ ...where, definitions: replacing(where.definitions, old, change.procedure) }], outer);
  return whyFixed([where], outer) ?? (isUnmatched ? refuse(change.reason) : result);
}

const leavesAlone = (call: Of<"invoke">, stack: string, scope: Scope): boolean =>
  termsOf(call).every((it) => isPure(it, scope)) && !uses(effectsOfTerms(termsOf(call), scope), [stack]);

function withStackAsParameter(old: Procedure, where: Of<"where">, scope: Scope, name: string): Result {
  const [first, ...rest] = withStackStatements(old.body);
  const pop = popOf(first, scope.inside(where));
  if (!first || !pop || boundBy(old).includes(pop.stack))
    return refuse("the procedure does not begin by popping a global stack");
  return withChange(where, old, scope, {
    procedure: {
      ...old,
      parameters: [...old.parameters, name],
      body: [assign(pop.target, variable(name), first.origin), ...rest],
    },
    side: -1,
    call(call, neighbour, within) {
      const push = pushOf(neighbour, within);
      return push?.stack === pop.stack && leavesAlone(call, pop.stack, within)
        ? { ...call, args: [...call.args, push.value] }
        : undefined;
    },
    reason: `a call does not come straight after a PUSH on ${pop.stack}, or its arguments use that stack`,
  });
}

export const stackToPar: Transformation = {
  name: "Stack_To_Par",
  summary: "Makes a parameter of a value that each call of the selected procedure pushes, and that it pops first.",
  law: "PUSH(s, e); p() ≡ p(e), where PROC p() == POP(x, s); S becomes PROC p(t) == x := t; S",
  data: "a name for the parameter",
  relation: "equivalence",
  apply: onProcedure((procedure, where, { scope, data, selection }) => {
    const taken = selection.takenNames();
    const name = data === "" ? numberedName("par_", taken) : checkedName(data, taken);
    return typeof name === "string" ? withStackAsParameter(procedure, where, scope, name) : name;
  }),
};

export const allProcStacksToPars: Transformation = {
  name: "All_Proc_Stacks_To_Pars",
  summary: "Applies `Stack_To_Par` to each procedure of a WHERE block for which it holds.",
  relation: "equivalence",
  slow: true,
  apply: on("where", (where, { scope, selection }) => {
    const taken = selection.takenNames();
    const result = where.definitions.reduce((current, _, at) => {
      const procedure = current.definitions[at];
      const code =
        procedure?.kind === "proc"
          ? withStackAsParameter(procedure, current, scope, numberedName("par_", taken))
          : undefined;
      return code && !isRefusal(code) ? (code[0] as Of<"where">) : current;
    }, where);
    return unlessSame([where], [result], "no procedure takes a value from a stack");
  }),
};

export const stackToReturn: Transformation = {
  name: "Stack_To_Return",
  summary: "Makes a VAR parameter of a value that the selected procedure pushes last, and that each call then pops.",
  law: "p(); POP(v, s) ≡ p(VAR v), where PROC p() == S; PUSH(s, e) becomes PROC p(VAR r) == S; r := e",
  relation: "equivalence",
  apply: onProcedure((old, where, { scope, selection }) => {
    const body = withStackStatements(old.body);
    const push = pushOf(body.at(-1), scope.inside(where));
    if (!push || boundBy(old).includes(push.stack))
      return refuse("the procedure does not end by pushing on a global stack");
    const name = numberedName("result_", selection.takenNames());
    return withChange(where, old, scope, {
      procedure: {
        ...old,
        results: [...old.results, name],
        body: body.with(-1, assign(variable(name), push.value, body.at(-1)?.origin)),
      },
      side: 1,
      call(call, neighbour, within) {
        const pop = popOf(neighbour, within);
        const isMatched =
          pop?.stack === push.stack && pop.target.kind === "variable" && leavesAlone(call, push.stack, within);
        return isMatched ? { ...call, results: [...call.results, pop.target] } : undefined;
      },
      reason: `a call is not followed by a POP from ${push.stack} into a variable, or its arguments use that stack`,
    });
  }),
};
