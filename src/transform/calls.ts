/** Calls of procedures and functions: finding them, and changing them together with what they call. */

import { effectsOf, functionNamed, isPure } from "../analysis/tree/effects.ts";
import { touches } from "../analysis/tree/locations.ts";
import type { Scope } from "../analysis/tree/scope.ts";
import { keyOf, mapBranches } from "../analysis/tree/scope.ts";
import type { Block, Definition, Of, Stmt } from "../wsl/ast.ts";
import { flatMapBlock, someStatement, subBlocks, termsOf } from "../wsl/statements.ts";
import { forEachTerm } from "../wsl/terms.ts";
import type { Refusal } from "./transformation.ts";
import { refuse } from "./transformation.ts";

/** The keys of the procedures and functions that a statement itself calls. */
function ownCalls(statement: Stmt): string[] {
  const keys =
    statement.kind === "invoke" || statement.kind === "maphash" ? [keyOf({ ...statement, kind: "proc" })] : [];
  for (const term of termsOf(statement))
    forEachTerm(term, (part) => {
      const named = functionNamed(part);
      if (named) keys.push(keyOf(named));
    });
  return keys;
}

/** The keys of the procedures and functions that code calls and does not define, once for each call. */
export function callsIn(block: Block): string[] {
  return block.flatMap((statement) => {
    const keys = [...ownCalls(statement), ...subBlocks(statement).flatMap(callsIn)];
    const defined = statement.kind === "where" ? statement.definitions.map(keyOf) : [];
    return defined.length > 0 ? keys.filter((key) => !defined.includes(key)) : keys;
  });
}

export const calledIn = (block: Block): Set<string> => new Set(callsIn(block));

/** What a definition calls, itself included. */
export const calledBy = (definition: Definition): Set<string> =>
  calledIn([{ kind: "where", body: [], definitions: [{ ...definition, name: "" }], origin: [] }]);

/** The given keys, and all that the definitions of those keys go on to call. */
export function reachedFrom(keys: Iterable<string>, definitions: readonly Definition[]): Set<string> {
  const byKey = new Map(definitions.map((definition) => [keyOf(definition), definition]));
  const reached = new Set(keys);
  for (const key of reached) {
    const definition = byKey.get(key);
    for (const next of definition ? calledBy(definition) : []) reached.add(next);
  }
  return reached;
}

export type Procedure = Of<"proc">;

export type CallMapper = Readonly<{
  call: (call: Of<"invoke">, procedure: Procedure, scope: Scope) => Stmt | Block;
  /** Is given a procedure with its calls mapped, and then the same as it was. */
  procedure?: (mapped: Procedure, procedure: Procedure, scope: Scope) => Procedure;
}>;

/** Maps each call whose procedure is in sight, and each procedure. Outer ones come first. */
export function mapCalls(block: Block, scope: Scope, mapper: CallMapper): Block {
  return flatMapBlock(block, (statement) => {
    const found = statement.kind === "invoke" ? scope.find("proc", statement.name)?.definition : undefined;
    if (statement.kind === "invoke") return found?.kind === "proc" ? mapper.call(statement, found, scope) : statement;
    const mapped = mapBranches(statement, scope, (body, within) => mapCalls(body, within, mapper));
    const { procedure } = mapper;
    if (statement.kind !== "where" || mapped.kind !== "where" || !procedure) return mapped;
    const definitions = mapped.definitions.map((it, at) =>
      it.kind === "proc" ? procedure(it, statement.definitions[at] as Procedure, scope.inside(statement, at + 1)) : it,
    );
    return { ...mapped, definitions };
  });
}

export const fits = (call: Of<"invoke">, { parameters, results }: Procedure): boolean =>
  call.args.length === parameters.length && call.results.length === results.length;

/** Why the names or the parameters of the procedures in some code cannot be changed. */
export function whyFixed(code: Block, scope: Scope): Refusal | undefined {
  let refusal: Refusal | undefined;
  mapCalls(code, scope, {
    call: (call, procedure) => {
      if (!fits(call, procedure)) refusal ??= refuse(`${call.name} is given the wrong number of arguments`, call);
      return call;
    },
  });
  const isMapped = someStatement(code, ({ kind }) => kind === "maphash");
  return isMapped ? refuse("MAPHASH calls a procedure, whose name and parameters must stay") : refusal;
}

/** Whether a call's arguments are pure, and its results are different variables that only the call itself sets. */
export function hasSimpleArguments(call: Of<"invoke">, scope: Scope): boolean {
  const names = call.results.flatMap((it) => (it.kind === "variable" && scope.isPlain(it.name) ? [it.name] : []));
  const { writes } = effectsOf([{ ...call, results: [] }], scope);
  return (
    new Set(names).size === call.results.length &&
    !touches(writes, names) &&
    call.args.every((arg) => isPure(arg, scope))
  );
}
