/**
 * Recovers procedures from the flow of return addresses, and replaces every register branch by a call, a return or
 * tests for the places that it can reach. Base registers become fixed addresses, and save words become variables.
 */

import { allRoutines, type Routine } from "../../analysis/flow/routines.ts";
import { Lifted } from "../../analysis/lifted.ts";
import { surveyLinkage } from "../../analysis/linkage/linkage.ts";
import { rawSystemOf } from "../../analysis/linkage/raw-system.ts";
import { namesFields } from "../../analysis/storage.ts";
import type { Note } from "../../wsl/note.ts";
import { refuse, rewrite, type Transformation } from "../transformation.ts";
import { gatherComments } from "./comments.ts";
import { codeLeftOut } from "./dispatch/left-out.ts";
import { rebuild } from "./dispatch/rebuild.ts";
import { pointersStay } from "./pointers-stay.ts";
import { NEEDS_LAYOUT, written } from "./routine-pass.ts";

export const fixDispatch: Transformation = {
  name: "Fix_Dispatch",
  summary: "Recovers procedures from the flow of return addresses, and removes the `dispatch` action of raw WSL.",
  relation: "refinement",
  apply(program, { layout }) {
    if (!layout) return refuse(NEEDS_LAYOUT);
    const lifted = Lifted.of(layout);
    if (namesFields(program, lifted))
      return refuse("the program is not raw WSL: its storage already goes by its names");
    const system = rawSystemOf(program, lifted);
    if (!system) return refuse("the program is not one regular action system");

    const survey = surveyLinkage(system, lifted);
    if (!survey) return refuse("too many register branches can each go to too many places for them to be followed");

    const [main, ...procedures] = rebuild(survey) as [Routine, ...Routine[]];
    procedures.sort((a, b) => (a.origin[0] ?? 0) - (b.origin[0] ?? 0));
    const routines = {
      preface: gatherComments(program),
      main,
      procedures: new Map(procedures.map((one) => [one.name, one])),
    };
    const line = system.nodes.find(({ body }) => body[0]?.origin[0])?.body[0]?.origin[0] ?? 1;
    const assumptions = [
      { code: "linkage-words", line, message: LINKAGE_WORDS },
      ...pointersStay(routines),
      ...uncheckedBranches(allRoutines(routines)),
    ];
    return rewrite(written(routines, lifted), { assumptions, findings: codeLeftOut(program, survey) });
  },
};

const LINKAGE_WORDS =
  "save areas and saved return addresses serve linkage only: no pointer and no called module reads or changes them";

function uncheckedBranches(routines: readonly Routine[]): Note[] {
  const statements = routines.flatMap(({ nodes }) => nodes.flatMap(({ body }) => body));
  return statements
    .filter((statement) => statement.kind === "service" && statement.name === "branch_out")
    .map(({ origin }) => ({
      code: "branch-target",
      line: origin[0] ?? 1,
      message: "this register branch is taken to go to one of the places found for it; a run stops if it does not",
    }));
}
