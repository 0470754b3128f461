/** Folds assignments into the expressions that use them. This is what turns tests of `cc` into comparisons. */
import { Liveness } from "../../analysis/flow/liveness.ts";
import { allRoutines } from "../../analysis/flow/routines.ts";
import { workAreas } from "../../analysis/module-storage.ts";
import type { Transformation } from "../transformation.ts";
import { foldAcrossNodes } from "./fold/across-nodes.ts";
import { foldWithinNode } from "./fold/within-node.ts";
import { routinePass } from "./routine-pass.ts";

export const forwardValues: Transformation = {
  name: "Forward_Values",
  summary: "Replaces condition codes, copies and variables with one use by the expressions assigned to them.",
  relation: "equivalence",
  apply: routinePass("no value can be forwarded", (routines, lifted) =>
    allRoutines(routines).reduce((changed, routine) => foldAcrossNodes(routine, lifted) || changed, false),
  ),
};

export const foldAssignments: Transformation = {
  name: "Fold_Assignments",
  summary: "Moves a value from a register or work area into the nearby statement that alone uses it.",
  relation: "refinement",
  apply: routinePass("no assignment can be folded", (routines, lifted) => {
    const isWorkArea = workAreas(
      allRoutines(routines).flatMap(({ nodes }) => nodes),
      lifted,
    );
    let changed = false;
    for (const { nodes, results } of allRoutines(routines)) {
      const liveness = new Liveness(nodes, results);
      for (const node of nodes)
        changed = foldWithinNode(node, { lifted, isWorkArea, liveAfter: liveness.atEnd(node) }) || changed;
    }
    return changed;
  }),
};
