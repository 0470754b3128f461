import { functionNamed } from "../../analysis/tree/effects.ts";
import type { Block } from "../../wsl/ast.ts";
import { forEachStatement, termsOf } from "../../wsl/statements.ts";
import { forEachTerm } from "../../wsl/terms.ts";
import { isRefusal, onSelection } from "../rule.ts";
import { withDefinitions } from "../shapes.ts";
import { refuse, type Transformation } from "../transformation.ts";
import { statementsIn } from "./data.ts";
import { readingData } from "./proof.ts";

/** The functions that a program defines or calls. A new one must not take over any of their calls. */
function functionNames(program: Block): Set<string> {
  const names = new Set(["split", "filter"]);
  forEachStatement(program, (statement) => {
    for (const { name } of statement.kind === "where" ? statement.definitions : []) names.add(name);
    for (const whole of termsOf(statement)) forEachTerm(whole, (term) => names.add(functionNamed(term)?.name ?? ""));
  });
  return names;
}

export const defineFunction: Transformation = {
  name: "Define_Function",
  summary: "Adds functions to the program's outermost WHERE block, for later steps to use.",
  law: "S ≡ BEGIN S WHERE FUNCT f(x) == : (e) END END, if f is new",
  data: "one or more FUNCT or BFUNCT definitions",
  relation: "equivalence",
  apply: onSelection(({ program, data }) => {
    if (data === "") return refuse("the data must give a FUNCT or a BFUNCT");
    const parsed = readingData(() => statementsIn(`BEGIN SKIP WHERE ${data} END`, []));
    if (isRefusal(parsed)) return parsed;
    const [block, more] = parsed;
    if (block?.kind !== "where" || more || block.definitions.some(({ kind }) => kind === "proc"))
      return refuse("the data must give only FUNCT and BFUNCT definitions");
    const taken = functionNames(program);
    for (const { name } of block.definitions) {
      if (taken.has(name)) return refuse(`the name ${name} is taken`);
      taken.add(name);
    }
    const added = block.definitions.map((definition) => ({ ...definition, origin: [] }));
    const last = program.at(-1);
    return last?.kind === "where" && program.slice(0, -1).every(({ kind }) => kind === "comment")
      ? program.with(-1, { ...last, definitions: [...last.definitions, ...added] })
      : withDefinitions(program, added, []);
  }),
};
