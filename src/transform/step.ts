/** The lines of a derivation. */
import type { Note } from "../wsl/note.ts";
import type { Evidence, Relation, Remarks, Transformation } from "./transformation.ts";

/** A transformation of the catalogue, where to apply it, and with what data. */
export type Step = Readonly<{
  name: string;
  position: readonly number[];
  data: string;
  /** The user vouches for whatever the prover cannot decide. */
  assume?: boolean;
}>;

/** What applying a step has shown about it. */
export type Grounds = Readonly<{ relation: Relation; evidence: Evidence; assumptions: readonly Note[] }>;

export type CheckedStep = Step & Grounds;

export function groundsOf(transformation: Transformation, remarks: Remarks): Grounds {
  const { relation = transformation.relation, evidence = "law", assumptions = [] } = remarks;
  return { relation, evidence, assumptions };
}
