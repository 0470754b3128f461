import { anyOf, negate } from "../../analysis/algebra/logic.ts";
import { isPure, isTotal } from "../../analysis/tree/effects.ts";
import type { Context } from "../../analysis/tree/facts.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { decide } from "../../analysis/tree/simplify.ts";
import { entails } from "../../analysis/tree/solver.ts";
import { numberedName } from "../../analysis/tree/substitution.ts";
import { firstExit, substituteEnds, terminalValues } from "../../analysis/tree/terminals.ts";
import type { Arm, Block, Condition, Of, Stmt } from "../../wsl/ast.ts";
import { assign, exit, number, relation, variable } from "../../wsl/build.ts";
import { sameTerm } from "../../wsl/terms.ts";
import { exitsLast } from "../exits.ts";
import { andThen, checkedName, isRefusal, onSite, type Result } from "../rule.ts";
import { armsOf, conditional, isExit, orSkip, withoutSkips } from "../shapes.ts";
import type { Site } from "../site.ts";
import { type Refusal, refuse, type Transformation } from "../transformation.ts";

type Parts = Readonly<{ first: Block; test: Condition; second: Block }>;

function partsOf(body: Block, scope: Scope): Parts | Refusal {
  const index = body.findIndex((statement) => firstExit([statement]));
  const guard = body[index];
  const arms = guard?.kind === "if" ? armsOf(guard) : [];
  const leaving = arms.findIndex((arm) => isExit(arm.body));
  const exitArm = arms[leaving];
  if (!guard || !exitArm) return refuse("the loop has no test of the form IF ... THEN EXIT(1) FI");
  const earlier = arms.slice(0, leaving).map(({ test }) => test);
  const remaining =
    arms.length === 2 ? (arms[1 - leaving]?.body ?? []) : conditional(arms.toSpliced(leaving, 1), guard.origin);
  if (arms.length > 2 && !earlier.every((test) => isPure(test, scope)))
    return refuse("a test with an effect would be made twice", guard);
  const second = [...withoutSkips(remaining), ...body.slice(index + 1)];
  const other = firstExit(second);
  if (other) return refuse("the loop has a second way out", other);
  return { first: body.slice(0, index), test: anyOf(...earlier, negate(exitArm.test)), second };
}

export function plainWhile({ body, origin }: Of<"do">, context: Context): Result {
  const parts = partsOf(body, context.scope);
  if (isRefusal(parts)) return parts;
  const { first, test, second } = parts;
  // If the test holds on entry, a loop that ends with it need not be inverted.
  const isEntered = second.length === 0 && decide(test, context) === true;
  return [...(isEntered ? [] : first), { kind: "while", test, body: orSkip([...second, ...first]), origin }];
}

/** IF B THEN DO S; IF NOT B THEN EXIT(1) FI OD FI ≡ WHILE B DO S OD */
export function guardedLoopAsWhile(statement: Stmt, scope: Scope): Block | undefined {
  if (statement.kind !== "if" || statement.arms.length > 1 || statement.otherwise.length > 0) return undefined;
  const { test, body } = statement.arms[0] as Arm;
  const parts = body.length === 1 && body[0]?.kind === "do" ? partsOf(body[0].body, scope) : undefined;
  if (!parts || isRefusal(parts) || parts.second.length > 0) return undefined;
  const isSame =
    sameTerm(test, parts.test) ||
    (isTotal(test, scope) && isTotal(parts.test, scope) && entails([test], parts.test) && entails([parts.test], test));
  return isSame ? [{ kind: "while", test, body: orSkip(parts.first), origin: statement.origin }] : undefined;
}

function flaggedWhile({ body, origin }: Of<"do">, scope: Scope, name: string): Result {
  const flag = variable(name);
  const is = (value: number): Condition => relation(flag, "=", number(value));
  const set = (value: number): Stmt => assign(flag, number(value), origin);
  const further = [...terminalValues(body, scope)].filter((value) => value > 1).sort((x, y) => x - y);
  const onwards = conditional(
    further.map((value) => ({ test: is(value), body: [exit(value - 1, origin)] })),
    origin,
  );
  return andThen(
    exitsLast(body, scope, () => true),
    (code) => {
      const flagged = substituteEnds(code, scope, ({ value, depth }) => [
        set(value),
        ...(depth > 0 ? [exit(depth, origin)] : []),
      ]);
      return [set(0), { kind: "while", test: is(0), body: flagged, origin }, ...onwards];
    },
  );
}

/** The name that the data give for a new flag, or else one made up. */
export function newFlag({ data, selection }: Site): string | Refusal {
  const taken = selection.takenNames();
  return data === "" ? numberedName("fl_flag", taken) : checkedName(data, taken);
}

export const floopToWhile: Transformation = {
  name: "Floop_To_While",
  summary: "Rewrites a DO loop as a WHILE loop, inverting it or adding a flag if need be.",
  law: "DO S1; IF B THEN EXIT(1) FI; S2 OD ≡ S1; WHILE NOT B DO S2; S1 OD",
  data: "a name for the flag, or `-` to forbid one",
  relation: "equivalence",
  apply: onSite((site) => {
    const { statement, parent, scope } = site;
    if (statement.kind !== "do") return refuse("this is not a DO loop");
    const whole = parent && guardedLoopAsWhile(parent.statement, scope);
    if (parent && whole) return parent.replace(whole);
    const plain = plainWhile(statement, site);
    if (!isRefusal(plain)) return site.replace(plain);
    const flag = site.data === "-" ? plain : newFlag(site);
    return typeof flag === "string"
      ? andThen(flaggedWhile(statement, scope, flag), (code) => site.replace(code))
      : flag;
  }),
};
