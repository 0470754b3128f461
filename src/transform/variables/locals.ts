/**
 * A local that only stands for its first value is not needed.
 *
 *     VAR <x := e>: S ENDVAR   ≡   S[e / x]      if S changes neither x nor e
 */

import { constantOf } from "../../analysis/algebra/linear.ts";
import { boundBy, effectsOf, effectsOfTerms, isPure, uses } from "../../analysis/tree/effects.ts";
import { ANYTHING, overlap, touches } from "../../analysis/tree/locations.ts";
import { Needs, unshared } from "../../analysis/tree/needs.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { rewriteInScope } from "../../analysis/tree/scope.ts";
import { numberedName, substituteIn } from "../../analysis/tree/substitution.ts";
import { firstCall, mapOpen } from "../../analysis/tree/terminals.ts";
import type { Assign, Block, Expr, Of, Stmt } from "../../wsl/ast.ts";
import { variable } from "../../wsl/build.ts";
import { mapAllTerms, someStatement, termsOf } from "../../wsl/statements.ts";
import { rewriteTerm, rootName, sameTerm } from "../../wsl/terms.ts";
import { neededPart } from "../delete/redundant.ts";
import { on, onCode, unlessSame } from "../rule.ts";
import { withLocals } from "../shapes.ts";
import type { Site } from "../site.ts";
import type { Transformation } from "../transformation.ts";
import { refuse } from "../transformation.ts";

const nameOf = ({ target }: Assign): string => rootName(target) ?? "";

/** A first statement that assigns a local, and reads none, gives that local's first value. */
function withFirstValues(statement: Of<"var">, scope: Scope): Of<"var"> {
  const { locals, body } = statement;
  const [first, ...rest] = body;
  const at = first?.kind === "assign" ? locals.findLastIndex(({ target }) => sameTerm(target, first.target)) : -1;
  const local = locals[at];
  if (
    first?.kind !== "assign" ||
    !local ||
    ![first.value, ...locals.map(({ value }) => value)].every((it) => isPure(it, scope))
  )
    return statement;
  if (uses(effectsOfTerms([first.value], scope), locals.map(nameOf))) return statement;
  return withFirstValues(
    { ...statement, locals: locals.with(at, { ...local, value: first.value }), body: rest },
    scope,
  );
}

/** Whether a value stays the same up to the last use of a local. A simple statement reads before it writes. */
function lastsWhileUsed({ value }: Assign, name: string, body: Block, scope: Scope): boolean {
  const last = body.findLastIndex((it) => uses(effectsOf([it], scope), [name]));
  const final = body[last];
  const isSimple = final && ["assign", "push"].includes(final.kind) && termsOf(final).every((it) => isPure(it, scope));
  return !overlap(
    effectsOf(body.slice(0, isSimple ? last : last + 1), scope).writes,
    effectsOfTerms([value], scope).reads,
  );
}

function withoutLocal(statement: Of<"var">, name: string, scope: Scope): Of<"var"> {
  const { locals, body } = statement;
  const [local, twin] = locals.filter((it) => nameOf(it) === name);
  const others = locals.filter((it) => it !== local);
  if (!local || twin || !locals.every(({ value }) => isPure(value, scope))) return statement;
  const effects = effectsOf(body, scope);
  if (!uses(effects, [name])) return { ...statement, locals: others };
  if (touches(effects.writes, [name]) || !lastsWhileUsed(local, name, body, scope)) return statement;
  // Inside the block, the value's names must mean what they did outside.
  const { reads } = effectsOfTerms([local.value], scope);
  const isHidden = (it: Stmt): boolean => it.kind === "where" || touches(reads, boundBy(it));
  if (touches(reads, others.map(nameOf)) || (local.value.kind !== "number" && someStatement(body, isHidden)))
    return statement;
  const replaced = substituteIn(body, new Map([[name, local.value]]), scope);
  return replaced ? { ...statement, locals: others, body: replaced } : statement;
}

/** Without the assignments to its locals that nothing reads. */
function withoutDeadStores(statement: Of<"var">, scope: Scope): Of<"var"> {
  const names = statement.locals.map(nameOf);
  if (firstCall([statement])) return statement;
  const [copy] = unshared([statement]) as [Of<"var">];
  const candidates = new Set<Stmt>();
  mapOpen(copy.body, (it) => {
    if (it.kind === "assign" && names.includes(nameOf(it))) candidates.add(it);
    return it;
  });
  const needs = new Needs([copy], scope, { atEnd: [ANYTHING], stays: (it) => !candidates.has(it) });
  return { ...copy, body: mapOpen(copy.body, (it) => (candidates.has(it) ? neededPart(it, needs) : it)) };
}

function withoutRedundantLocals(given: Of<"var">, scope: Scope): Block {
  const statement = withFirstValues(withoutDeadStores(given, scope), scope);
  const { locals, body, origin } = given.locals
    .map(nameOf)
    .reduce((it, name) => withoutLocal(it, name, scope), statement);
  return locals.length < given.locals.length ? withLocals(locals, body, origin) : [given];
}

export const removeRedundantVars: Transformation = {
  name: "Remove_Redundant_Vars",
  summary:
    "Removes the locals of a VAR block that are never read, or that only stand for one value; and the block, if none is left.",
  law: "VAR <x := e>: S ENDVAR ≡ S[e / x], if S changes neither x nor e",
  relation: "equivalence",
  apply: on("var", (statement, { scope }) =>
    unlessSame([statement], withoutRedundantLocals(statement, scope), "every local is needed"),
  ),
};

export const removeAllRedundantVars: Transformation = {
  name: "Remove_All_Redundant_Vars",
  summary: "Applies `Remove_Redundant_Vars` to each VAR block in the selection.",
  relation: "equivalence",
  apply: onCode((code, { scope }) =>
    unlessSame(
      code,
      rewriteInScope(code, scope, (it, within) => (it.kind === "var" ? withoutRedundantLocals(it, within) : it)),
      "every local is needed",
    ),
  ),
};

export const alignNestedVars: Transformation = {
  name: "Align_Nested_Vars",
  summary: "Fuses a VAR block with one that is its whole body.",
  law: "VAR <x := e>: VAR <y := f>: S ENDVAR ENDVAR ≡ VAR <x := e, y := f>: S ENDVAR, if f does not read x",
  relation: "equivalence",
  apply: on("var", (outer, { scope }) => {
    const [inner, other] = outer.body;
    if (inner?.kind !== "var" || other) return refuse("the body is not just another VAR block");
    const names = boundBy(outer);
    if (
      boundBy(inner).some((name) => names.includes(name)) ||
      uses(
        effectsOfTerms(
          inner.locals.map(({ value }) => value),
          scope,
        ),
        names,
      )
    )
      return refuse("the inner block declares, or starts from, a local of the outer one");
    return [{ ...outer, locals: [...outer.locals, ...inner.locals], body: inner.body }];
  }),
};

const MOST_ELEMENTS = 100;

function elementsOf(value: Expr, scope: Scope): readonly Expr[] | undefined {
  if (value.kind === "sequence") return value.items;
  const [size, each] = value.kind === "builtin" && value.name === "ARRAY" ? value.args : [];
  const count = constantOf(size) ?? -1;
  return each && count >= 0 && count <= MOST_ELEMENTS && isPure(each, scope)
    ? Array.from({ length: count }, () => each)
    : undefined;
}

function asScalars(statement: Of<"var">, local: Assign, { scope, selection }: Site): Block | undefined {
  const name = nameOf(local);
  const values = elementsOf(local.value, scope);
  const isRebound = someStatement(statement.body, (it) => it.kind === "where" || boundBy(it).includes(name));
  if (!values || isRebound || boundBy(statement).filter((it) => it === name).length > 1) return undefined;
  const taken = selection.takenNames();
  const scalars = values.map((value) => ({ target: variable(numberedName(`${name}_`, taken)), value }));
  const body = mapAllTerms(statement.body, (whole) =>
    rewriteTerm(
      whole,
      (it) =>
        (it.kind === "element" &&
          sameTerm(it.base, local.target) &&
          scalars[(constantOf(it.index) ?? 0) - 1]?.target) ||
        it,
    ),
  );
  const locals = statement.locals.flatMap((it) => (it === local ? scalars : [it]));
  return uses(effectsOf(body, scope), [name]) ? undefined : withLocals(locals, body, statement.origin);
}

export const arrayToVars: Transformation = {
  name: "Array_To_Vars",
  summary: "Splits a local list, all of whose subscripts are constants, into a local for each element.",
  law: "VAR <v := <e, f>>: S(v[1], v[2]) ENDVAR ≡ VAR <v_1 := e, v_2 := f>: S(v_1, v_2) ENDVAR",
  relation: "equivalence",
  apply: on("var", (statement, site) => {
    for (const local of statement.locals) {
      const result = asScalars(statement, local, site);
      if (result) return result;
    }
    return refuse("no local is a list of fixed length that is used only with constant subscripts");
  }),
};
