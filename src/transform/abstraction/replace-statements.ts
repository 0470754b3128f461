import { sameEffect } from "../../analysis/prover/claims.ts";
import { effectsOf } from "../../analysis/tree/effects.ts";
import { mergeOrigins } from "../../wsl/build.ts";
import { type Refusal, refuse, type Transformation } from "../transformation.ts";
import { statementsIn } from "./data.ts";
import { byProof, type Proposal, siteOf, USING } from "./proof.ts";

export const replaceStatements: Transformation = {
  name: "Replace_Statements",
  summary: "Replaces code that has no loop, input or output by other statements that do the same there.",
  law: "S1 ≡ S2, if from each state that reaches them they leave the same way, with the same values, and S1 has no assertion",
  data: `the new statements; or \`n BY statements\`, to replace n statements from the selected one on. ${USING}`,
  relation: "refinement",
  slow: true,
  apply: byProof((selection, data): Proposal | Refusal => {
    if (data === "") return refuse("the data must give the new statements");
    const site = siteOf(selection);
    const [, count, text = data] = /^(\d+)\s+BY\s(.*)$/s.exec(data) ?? [];
    const length = count ? Number(count) : selection.item.sort === "statements" ? site.block.length : 1;
    const old = site.block.slice(site.index, site.index + length);
    if (length === 0 || old.length < length)
      return refuse(`there are not ${length} statements from the selected one on`);
    const fresh = statementsIn(text, mergeOrigins(...old));
    const { acts, traps } = effectsOf([...old, ...fresh], site.scope);
    if (acts || traps) return refuse("the statements have input or output, or may raise a data exception");
    return {
      result: site.replace(fresh, length),
      claimed: site.replace([sameEffect(old, fresh)], length),
      // The old statements are taken to succeed, so an assertion among them may be lost.
      relation: effectsOf(old, site.scope).stops ? "refinement" : "equivalence",
    };
  }),
};
