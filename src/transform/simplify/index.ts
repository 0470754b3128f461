/** The transformations that simplify, or state what is known. */

import type { Transformation } from "../transformation.ts";
import { addAssertion, applyToRight, insertAssertion, useAssertion } from "./assertions.ts";
import { constantPropagation, replaceAccsWithValue, replaceWithValue, replaceWithVariable } from "./known-values.ts";
import { simplifyAll, simplifyItem } from "./simplify.ts";

export const simplifyingTransformations: readonly Transformation[] = [
  simplifyAll,
  simplifyItem,
  constantPropagation,
  replaceWithValue,
  replaceWithVariable,
  replaceAccsWithValue,
  insertAssertion,
  addAssertion,
  applyToRight,
  useAssertion,
];
