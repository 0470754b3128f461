/** The families that need neither the prover nor the analyses of lifting, and so are quick to load. */

import { actionTransformations } from "./actions/index.ts";
import { conditionalTransformations } from "./conditionals/index.ts";
import { deletingTransformations } from "./delete/index.ts";
import { loopTransformations } from "./loops/index.ts";
import { movingTransformations } from "./move/index.ts";
import { procedureTransformations } from "./procedures/index.ts";
import { simplifyingTransformations } from "./simplify/index.ts";
import { slicingTransformations } from "./slicing/index.ts";
import { specTransformations } from "./specs/specs.ts";
import type { Transformation } from "./transformation.ts";
import { variableTransformations } from "./variables/index.ts";

export type Family = Readonly<{ title: string; transformations: readonly Transformation[] }>;

export const lawFamilies: readonly Family[] = [
  { title: "Simplifying", transformations: simplifyingTransformations },
  { title: "Deleting", transformations: deletingTransformations },
  { title: "Moving", transformations: movingTransformations },
  { title: "Conditionals", transformations: conditionalTransformations },
  { title: "Loops", transformations: loopTransformations },
  { title: "Action systems", transformations: actionTransformations },
  { title: "Procedures", transformations: procedureTransformations },
  { title: "Variables", transformations: variableTransformations },
  { title: "Specifications", transformations: specTransformations },
  { title: "Slicing", transformations: slicingTransformations },
];
