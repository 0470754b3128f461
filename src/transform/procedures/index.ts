/** The transformations of procedures and functions. */
import type { Transformation } from "../transformation.ts";
import { globalsToPars, procToFunct, varParsToValPars } from "./parameters.ts";
import {
  combineWheres,
  globaliseProcs,
  localiseProcs,
  makeProc,
  renameDefns,
  renameProc,
  sortProcs,
} from "./placing.ts";
import { allProcStacksToPars, stackToPar, stackToReturn } from "./stack-parameters.ts";
import { expandCall, substituteAndDelete, unfoldProcCall, unfoldProcCalls } from "./unfolding.ts";

export const procedureTransformations: readonly Transformation[] = [
  expandCall,
  unfoldProcCall,
  unfoldProcCalls,
  substituteAndDelete,
  makeProc,
  renameProc,
  renameDefns,
  combineWheres,
  globaliseProcs,
  localiseProcs,
  sortProcs,
  globalsToPars,
  varParsToValPars,
  procToFunct,
  stackToPar,
  allProcStacksToPars,
  stackToReturn,
];
