/** The transformations that work on whole programs, through their flow graphs. */
import type { Transformation } from "../transformation.ts";
import { collapseActionSystem, collapseAllSystems } from "./collapse-action-system.ts";
import { placeComments } from "./comments.ts";
import { dataTranslation } from "./data-translation.ts";
import { deleteDeadAssignments } from "./delete-dead-assignments.ts";
import { fixDispatch } from "./fix-dispatch.ts";
import { foldAssignments, forwardValues } from "./fold-expressions.ts";
import { inlineSmallProcedures } from "./inline-procedures.ts";
import { mergePaths } from "./merge-paths.ts";
import { propagateBounds } from "./propagate-bounds.ts";
import { splitVariables } from "./split-variables.ts";
import { tidyStructure } from "./tidy-structure.ts";

export const flowTransformations: readonly Transformation[] = [collapseActionSystem, collapseAllSystems];

/** These need a layout. They are tested on random assembler programs, through restructuring. */
export const liftingTransformations: readonly Transformation[] = [
  fixDispatch,
  deleteDeadAssignments,
  forwardValues,
  foldAssignments,
  propagateBounds,
  mergePaths,
  inlineSmallProcedures,
  splitVariables,
  dataTranslation,
  tidyStructure,
  placeComments,
];
