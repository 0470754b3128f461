/** The transformations that keep only what some variables need. */

import type { Transformation } from "../transformation.ts";
import { semanticSlice } from "./semantic.ts";
import { simpleSlice, syntacticSlice } from "./syntactic.ts";

export const slicingTransformations: readonly Transformation[] = [syntacticSlice, simpleSlice, semanticSlice];
