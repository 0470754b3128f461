import { sameEffect } from "../../analysis/prover/claims.ts";
import { effectsOf } from "../../analysis/tree/effects.ts";
import { isVariable } from "../../analysis/tree/locations.ts";
import type { Block, Stmt } from "../../wsl/ast.ts";
import { print } from "../../wsl/printer.ts";
import { rewriteStatements, sameStatement, someStatement } from "../../wsl/statements.ts";
import { refuse, type Transformation } from "../transformation.ts";
import { cutAt, pairAround, statementsIn } from "./data.ts";
import { byProof, siteOf, USING } from "./proof.ts";

/** These always end, and end at their end. */
const HARMLESS: ReadonlySet<Stmt["kind"]> = new Set(["assign", "parallel", "if", "assert", "skip", "comment"]);

export const addGhostVariables: Transformation = {
  name: "Add_Ghost_Variables",
  summary:
    "Adds statements that set only new variables: before the selected statement, and after others from there on.",
  law: "S1; S2 ≡ S1; G; S2 on the old variables, if G cannot fail and sets only new ones",
  data: `\`first statements\`, then any number of \`AFTER statement ADD statements\`. ${USING}`,
  relation: "equivalence",
  slow: true,
  apply: byProof((selection, data) => {
    const site = siteOf(selection);
    const { statement, later, scope } = site;
    const [opening = "", ...clauses] = cutAt("AFTER", data);
    if (opening === "")
      return refuse("the data must begin with statements that give the new variables their first values");
    const first = statementsIn(opening, statement.origin);
    const additions = clauses.map((clause) => {
      const [anchor, code] = pairAround("ADD", clause);
      return { anchor: statementsIn(anchor, []), code };
    });
    const rest = [statement, ...later];
    const isAnchor = (it: Stmt, [only, other]: Block): boolean => !!only && !other && sameStatement(it, only);
    const unused = additions.find(({ anchor }) => !someStatement(rest, (it) => isAnchor(it, anchor)));
    if (unused) return refuse(`from the selected statement on, there is no statement ${print(unused.anchor)}`);

    const added = [...first, ...additions.flatMap(({ code }) => statementsIn(code, []))];
    const { writes: ghosts, acts, traps } = effectsOf(added, scope);
    if (acts || traps || someStatement(added, ({ kind }) => !HARMLESS.has(kind)))
      return refuse("only assignments, IF statements and assertions that have no other effect can be added");
    const taken = selection.takenNames();
    const old = [...ghosts].find((name) => taken.has(name) || !scope.isPlain(name) || !isVariable(name));
    if (old) return refuse(`${isVariable(old) ? old : "a field of storage"} is not a new variable`);

    function withGhosts(wrap: (code: Block) => Block): Block {
      const followed = rewriteStatements(rest, (it) => [
        it,
        ...additions.flatMap(({ anchor, code }) => (isAnchor(it, anchor) ? wrap(statementsIn(code, it.origin)) : [])),
      ]);
      return site.replace([...wrap(first), ...followed], rest.length);
    }
    return { result: withGhosts((code) => code), claimed: withGhosts((code) => [sameEffect([], code)]), ghosts };
  }),
};
