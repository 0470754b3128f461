/**
 * Loop inversion.
 *
 *     DO S1; S2 OD   ≡   S1; DO S2; S1 OD                  if no EXIT leaves S1
 *     DO S1; S2 OD   ≡   DO S1; DO S2; S1 OD + 1 OD        for any S1
 */
import { firstExit, increment } from "../../analysis/tree/terminals.ts";
import { onSite } from "../rule.ts";
import { loop } from "../shapes.ts";
import { refuse, type Transformation } from "../transformation.ts";

export const loopInversion: Transformation = {
  name: "Loop_Inversion",
  summary: "Rotates a DO loop so that the selected statement of its body comes first.",
  law: "DO S1; S2 OD ≡ S1; DO S2; S1 OD, if S1 is proper\nDO S1; S2 OD ≡ DO S1; DO S2; S1 OD + 1 OD",
  relation: "equivalence",
  apply: onSite(({ parent, earlier, statement, later, scope }) => {
    if (parent?.statement.kind !== "do") return refuse("the statement is not directly in the body of a DO loop");
    if (earlier.length === 0) return refuse("the statement already comes first");
    const { origin } = parent.statement;
    const rotated = loop([statement, ...later, ...earlier], origin);
    if (!firstExit(earlier)) return parent.replace([...earlier, rotated]);
    return parent.replace([loop([...earlier, ...increment([rotated], scope, 1)], origin)]);
  }),
};
