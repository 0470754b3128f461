/** The parameters and results that a recovered procedure may need. Later steps drop those that it does not. */
import { components } from "../../../analysis/components.ts";
import type { Context } from "../../../analysis/linkage/points.ts";
import type { Survey } from "../../../analysis/linkage/survey.ts";
import { exactAtom, isExactly } from "../../../analysis/linkage/values.ts";
import type { Expr } from "../../../wsl/ast.ts";
import { external, number } from "../../../wsl/build.ts";

export type Signature = Readonly<{
  parameters: readonly string[];
  results: readonly string[];
  /** Variables that it always leaves with one value, which its callers can assign for themselves. */
  constants: ReadonlyMap<string, Expr>;
}>;

/** `mentioned` gives the variables that a routine's own code shares with others. */
export function signaturesOf(
  survey: Survey,
  mentioned: (context: Context) => Iterable<string>,
): Map<Context, Signature> {
  const calleesOf = (context: Context): Context[] =>
    context.points.flatMap(({ kind, callee }) => (kind === "call" && callee ? [callee] : []));
  const signatures = new Map<Context, Signature>();
  for (const group of components([survey.main], calleesOf)) {
    const names = new Set(group.flatMap((context) => [...mentioned(context)]));
    for (const callee of new Set(group.flatMap(calleesOf)))
      for (const name of signatures.get(callee)?.parameters ?? []) names.add(name);
    const parameters = [...names].sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
    for (const context of group) signatures.set(context, signatureOf(context, parameters, survey));
  }
  return signatures;
}

function signatureOf({ outcomes }: Context, parameters: readonly string[], { machine }: Survey): Signature {
  const constants = new Map<string, Expr>();
  const results = parameters.filter((name) => {
    // The survey saw saved words as storage, so it does not know their variables.
    if (name.includes("_saved")) return true;
    const value = machine.union(outcomes.map(({ state }) => machine.read(state, name)));
    const single = exactAtom(value);
    if (single?.base.kind === "undefined" && isExactly(value, single.base)) constants.set(name, external("undefined"));
    else if (single?.base.kind === "number" && single.offset === 0) constants.set(name, number(0));
    return !constants.has(name) && !isExactly(value, machine.entry(name));
  });
  return { parameters, results, constants };
}
