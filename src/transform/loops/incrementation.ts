/**
 * A statement can be incremented or decremented where each of its ends then still leads to the same place, as it
 * does at the end of a double loop.
 *
 *     DO DO S1; S2 OD OD   ≡   DO DO S1; S2 + 1 OD OD      if S2 is proper
 */
import { increment, terminalValues } from "../../analysis/tree/terminals.ts";
import type { Of } from "../../wsl/ast.ts";
import type { Position } from "../../wsl/positions.ts";
import { decrement } from "../exits.ts";
import { onStatement, type Result } from "../rule.ts";
import type { Site } from "../site.ts";
import { refuse, type Transformation } from "../transformation.ts";

/** A name for the place that control reaches on leaving a statement and `loops` loops around it. */
function destination(site: Site, loops: number): string | undefined {
  const { parent } = site;
  const around = parent?.statement;
  if (loops > 0) {
    const isClosed = around?.kind === "actions" || (around?.kind === "where" && site.branch > 0);
    return parent && !isClosed ? destination(parent, loops - Number(around?.kind === "do")) : undefined;
  }
  if (parent && site.index === site.block.length - 1) {
    if (around?.kind === "if" || around?.kind === "guardedIf") return destination(parent, 0);
    if (around?.kind === "do") return startOf(around, parent.position);
  }
  return `after ${site.position}`;
}

function startOf({ body: [first] }: Of<"do">, position: Position): string {
  return first?.kind === "do" ? startOf(first, [...position, 1, 1]) : `start of ${position}`;
}

function shifted(site: Site, step: number, result: () => Result): Result {
  const values = [...terminalValues([site.statement], site.scope)];
  const keepsItsPlace = (value: number): boolean => {
    const place = value + step < 0 ? undefined : destination(site, value + step);
    return place !== undefined && place === destination(site, value);
  };
  if (values.length === 0) return refuse("the statement never ends");
  return values.every(keepsItsPlace) ? result() : refuse("an end of the statement would then lead somewhere else");
}

export const incrementStatement: Transformation = {
  name: "Increment_Statement",
  summary: "Raises each terminal value of a statement by one, inside a double loop.",
  law: "DO DO S1; S2 OD OD ≡ DO DO S1; S2 + 1 OD OD",
  relation: "equivalence",
  apply: onStatement((statement, site) => shifted(site, 1, () => increment([statement], site.scope, 1))),
};

export const decrementStatement: Transformation = {
  name: "Decrement_Statement",
  summary: "Lowers each terminal value of a statement by one, inside a double loop.",
  law: "DO DO S1; S2 + 1 OD OD ≡ DO DO S1; S2 OD OD",
  relation: "equivalence",
  apply: onStatement((statement, site) => shifted(site, -1, () => decrement([statement], site.scope))),
};
