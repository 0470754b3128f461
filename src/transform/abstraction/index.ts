/** The steps by which a user raises the level of a program, most of them by proof. */
import type { Transformation } from "../transformation.ts";
import { assertInvariant } from "./assert-invariant.ts";
import { defineFunction } from "./define-function.ts";
import { addGhostVariables } from "./ghost-variables.ts";
import { forToReduce, loopToFor } from "./loops.ts";
import { replaceStatements } from "./replace-statements.ts";
import { changeRepresentation, removeVariable, replaceTerms } from "./representation.ts";

export const abstractingTransformations: readonly Transformation[] = [
  assertInvariant,
  removeVariable,
  addGhostVariables,
  changeRepresentation,
  replaceTerms,
  replaceStatements,
  defineFunction,
  loopToFor,
  forToReduce,
];
