/** The logic of conditions. What they compare is the dialect's business. */
import type { Condition, Relation } from "../../wsl/ast.ts";
import { orStop, type Scope } from "./scope.ts";
import { atLeast, type Code, LEVEL, primary } from "./text.ts";

export const comparing = (left: Code, operator: Relation, right: Code): Code => ({
  text: `${atLeast(LEVEL.sum, left)} ${operator === "=" ? "==" : operator === "<>" ? "!=" : operator} ${atLeast(LEVEL.sum, right)}`,
  level: LEVEL.relation,
});

export const denying = (code: Code): Code => ({ text: `!${atLeast(LEVEL.primary, code)}`, level: LEVEL.unary });

export function condition(scope: Scope, test: Condition): Code {
  switch (test.kind) {
    case "truth":
      return primary(`${test.value}`);
    case "not":
      return denying(condition(scope, test.test));
    case "and":
    case "or": {
      const parts = test.tests.map((part) => atLeast(LEVEL.relation, condition(scope, part)));
      return {
        text: parts.join(test.kind === "and" ? " && " : " || ") || `${test.kind === "and"}`,
        level: LEVEL.logic,
      };
    }
    default:
      return orStop(
        scope,
        () => scope.unit.dialect.test(scope, test),
        (stop) => primary(`(${stop}, false)`),
      );
  }
}
