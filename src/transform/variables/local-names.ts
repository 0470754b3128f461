/** A local with a name of its own can be a global, unless recursion gives it two values at once; and the other way round. */

import { boundBy, effectsOf, uses } from "../../analysis/tree/effects.ts";
import { isOrdinary, touches } from "../../analysis/tree/locations.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { mapBranches, rewriteInScope } from "../../analysis/tree/scope.ts";
import { mentions, substituteIn } from "../../analysis/tree/substitution.ts";
import { firstCall } from "../../analysis/tree/terminals.ts";
import type { Block, Stmt } from "../../wsl/ast.ts";
import { assign, variable } from "../../wsl/build.ts";
import { forEachStatement, termsOf } from "../../wsl/statements.ts";
import { isReserved } from "../../wsl/syntax/words.ts";
import { calledIn } from "../calls.ts";
import type { Result } from "../rule.ts";
import { checkedName, onCode, unlessSame } from "../rule.ts";
import { withLocals } from "../shapes.ts";
import type { Site } from "../site.ts";
import type { Transformation } from "../transformation.ts";

const DEFAULT_PREFIX = "var";

/** Replaces the VAR blocks that it can by globals named `PREFIX_N__name`. */
export function withGlobalsForLocals(code: Block, outer: Scope, taken: Set<string>, prefix = DEFAULT_PREFIX): Block {
  let count = 0;
  return rewriteInScope(code, outer, (statement, scope) => {
    if (statement.kind !== "var") return statement;
    const { locals, body, origin } = statement;
    if ((calledIn(body).size > 0 || firstCall(body)) && effectsOf(body, scope).stops) return statement;
    const names = boundBy(statement);
    const globalOf = (name: string): string => `${prefix}_${count}__${name}`;
    do count++;
    while (names.some((name) => taken.has(globalOf(name))));
    const renamed = substituteIn(body, new Map(names.map((name) => [name, variable(globalOf(name))])), scope);
    if (!renamed) return statement;
    return [
      ...locals.map(({ value }, at) => assign(variable(globalOf(names[at] as string)), value, origin)),
      ...renamed,
    ];
  });
}

const onPrefix = (rule: (code: Block, site: Site, prefix: string) => Result): Transformation["apply"] =>
  onCode((code, site) => {
    const prefix = checkedName(site.data || DEFAULT_PREFIX, new Set());
    return typeof prefix === "string" ? rule(code, site, prefix) : prefix;
  });

export const renameLocalVars: Transformation = {
  name: "Rename_Local_Vars",
  summary: "Replaces VAR blocks by globals with names of their own, such as `var_1__x`.",
  data: "the names' prefix (`var` by default)",
  relation: "equivalence",
  slow: true,
  apply: onPrefix((code, { scope, selection }, prefix) =>
    unlessSame(
      code,
      withGlobalsForLocals(code, scope, selection.takenNames(), prefix),
      "there is no VAR block whose locals only its own body uses",
    ),
  ),
};

function countMentions(code: Block, name: string): number {
  let count = 0;
  forEachStatement(code, (statement) => {
    count += termsOf(statement).filter((term) => mentions(term, name)).length;
  });
  return count;
}

export const restoreLocalVars: Transformation = {
  name: "Restore_Local_Vars",
  summary: "Makes locals again of the globals that `Rename_Local_Vars` made, where each is set before it is used.",
  data: "the names' prefix (`var` by default)",
  relation: "abstraction",
  slow: true,
  apply: onPrefix((code, { scope: outer, selection }, prefix) => {
    const restored = (first: Stmt, rest: Block, scope: Scope): Block | undefined => {
      if (first.kind !== "assign" || first.target.kind !== "variable" || !first.target.name.startsWith(`${prefix}_`))
        return undefined;
      const { name } = first.target;
      const plain = /^\d+__(\D.*)/.exec(name.slice(prefix.length + 1))?.[1];
      const body = rest.slice(0, 1 + rest.findLastIndex((it) => countMentions([it], name) > 0));
      const effects = effectsOf(body, scope);
      const isConfined =
        1 + countMentions(body, name) === countMentions(selection.program, name) && !mentions(first.value, name);
      if (!plain || !isConfined || touches(effects.unseen, [name])) return undefined;
      const isFree = isOrdinary(plain, scope) && !isReserved(plain) && !uses(effects, [plain]);
      const renamed = isFree ? substituteIn(body, new Map([[name, variable(plain)]]), scope) : undefined;
      const local = { target: variable(renamed ? plain : name), value: first.value };
      return [...withLocals([local], renamed ?? body, first.origin), ...rest.slice(body.length)];
    };
    const visit = (block: Block, scope: Scope): Block =>
      block
        .map((it) => mapBranches(it, scope, visit))
        .reduceRight<Block>((rest, it) => restored(it, rest, scope) ?? [it].concat(rest), []);
    return unlessSame(code, visit(code, outer), "no such global is set first, and used only in the code that follows");
  }),
};
