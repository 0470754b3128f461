import { holds } from "../../analysis/prover/claims.ts";
import { isPure } from "../../analysis/tree/effects.ts";
import type { Block, Stmt } from "../../wsl/ast.ts";
import { assertion } from "../shapes.ts";
import { refuse, type Transformation } from "../transformation.ts";
import { conditionIn } from "./data.ts";
import { byProof, isLoop, siteOf, USING } from "./proof.ts";

function around(statement: Stmt, check: Stmt): Block {
  if (!isLoop(statement)) return [check, statement];
  const loop = { ...statement, body: [check, ...statement.body] };
  return statement.kind === "while" ? [loop, check] : [loop];
}

export const assertInvariant: Transformation = {
  name: "Assert_Invariant",
  summary: "States a condition that holds at each turn of the selected loop, or before any other statement.",
  law: "WHILE B DO S OD ≡ WHILE B DO {I}; S OD; {I}, if I holds whenever B is tested",
  data: `the condition. ${USING}`,
  relation: "equivalence",
  slow: true,
  apply: byProof((selection, data) => {
    if (data === "") return refuse("the data must give a condition");
    const site = siteOf(selection);
    const { statement, scope } = site;
    const test = conditionIn(data);
    if (!isPure(test, scope)) return refuse("evaluating the condition may have an effect, or raise a data exception");
    return {
      result: site.replace(around(statement, assertion(test, statement.origin))),
      claimed: site.replace(around(statement, holds(test))),
    };
  }),
};
