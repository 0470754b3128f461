/** Every transformation, by family and by name. */

import type { Block } from "../wsl/ast.ts";
import { InputError } from "../wsl/note.ts";
import { itemAt } from "../wsl/positions.ts";
import { abstractingTransformations } from "./abstraction/index.ts";
import { flowTransformations, liftingTransformations } from "./flow/index.ts";
import { type Family, lawFamilies } from "./laws.ts";
import { onProgram } from "./rule.ts";
import type { Outcome, Request, Transformation } from "./transformation.ts";
import { refuse } from "./transformation.ts";

export type { Family };

const ofWholeProgram = (pass: Transformation): Transformation => ({
  ...pass,
  slow: true,
  apply: onProgram(pass.apply),
});

export const families: readonly Family[] = [
  ...lawFamilies,
  { title: "Structuring", transformations: flowTransformations.map((it) => ({ ...it, slow: true })) },
  { title: "Lifting", transformations: liftingTransformations.map(ofWholeProgram) },
  { title: "Abstracting", transformations: abstractingTransformations },
];

export const catalogue: readonly Transformation[] = families.flatMap(({ transformations }) => transformations);

const ABBREVIATIONS = new Map([
  ["cp", "constantpropagation"],
  ["ssa", "staticsingleassignment"],
]);

const wordsOf = (name: string): string[] => name.replace(/^TR_/, "").toLowerCase().split(/[-_ ]/);

/** Case and the marks between words do not matter, and FermaT's `TR_`, `C_P` and `SSA` are understood. */
function findTransformation(name: string): Transformation | undefined {
  const spelt = wordsOf(name).join("");
  const wanted = ABBREVIATIONS.get(spelt) ?? spelt;
  return catalogue.find((it) => wordsOf(it.name).join("") === wanted);
}

/** Throws an `InputError`, which suggests the nearest names, if there is none. */
export function transformationNamed(name: string): Transformation {
  const found = findTransformation(name);
  if (found) return found;
  const words = wordsOf(name).filter((word) => word.length > 1);
  const shared = (other: Transformation): number =>
    words.filter((word) => wordsOf(other.name).some((it) => it.startsWith(word.slice(0, 4)))).length +
    Number(wordsOf(other.name)[0] === words[0]) / 2;
  const most = Math.max(1, ...catalogue.map(shared));
  const near = catalogue.filter((it) => shared(it) === most).slice(0, 4);
  const hint = near.length > 0 ? `; did you mean ${near.map((it) => it.name).join(" or ")}?` : "";
  throw new InputError(`there is no transformation ${JSON.stringify(name)}${hint}`);
}

export type Attempt = Readonly<{ transformation: Transformation; outcome: Outcome<Block> }>;

/** What each transformation makes of a place, or why it does not apply there. */
export function attemptsAt(program: Block, request: Request): Attempt[] {
  itemAt(program, request.position);
  return catalogue.map((transformation) => {
    try {
      return { transformation, outcome: transformation.apply(program, request) };
    } catch (error) {
      // Data that suit one transformation may be no use to another.
      if (error instanceof InputError) return { transformation, outcome: refuse(error.message) };
      throw error;
    }
  });
}
