/** What every transformation of the catalogue is: one function that checks its condition and rewrites, or refuses. */
import type { Prover } from "../analysis/prover/prover.ts";
import type { Block, Stmt } from "../wsl/ast.ts";
import type { Layout } from "../wsl/layout.ts";
import type { Note } from "../wsl/note.ts";

/** From the strongest. An abstraction keeps the output, and the last values of the variables that remain. */
export const RELATIONS = ["equivalence", "refinement", "abstraction"] as const;
export type Relation = (typeof RELATIONS)[number];

/** `law`: a rule whose condition was checked. `unproved`: there was no prover to ask. `assumed`: on the user's word. */
export const EVIDENCE = ["law", "proved", "unproved", "assumed"] as const;
export type Evidence = (typeof EVIDENCE)[number];

export type Transformation = Readonly<{
  name: string;
  /** One sentence, for the catalogue's reference page. */
  summary: string;
  /** The law that it applies, as WSL text, if it fits in a few lines. */
  law?: string;
  /** What its data mean, if it takes any. */
  data?: string;
  /** How the result stands to the program that it was given. */
  relation: Relation;
  /** It works through the whole program, or the whole rest of a sequence, so it takes longer than a local one. */
  slow?: true;
  apply: (program: Block, request: Request) => Outcome<Block>;
}>;

export type Request = Readonly<{
  /** The selected item, as child numbers from the root. Empty for the whole program. */
  position: readonly number[];
  data: string;
  /** The storage of a lifted program. With one, `a` overlaps every field. */
  layout?: Layout;
  /** Without one, a step that needs proof is made all the same, and says that it is unproved. */
  prover?: Prover;
  /** Whether to take on trust what the prover cannot decide. What is shown to be false is still refused. */
  assume?: boolean;
}>;

export type Remarks = Readonly<{
  findings?: readonly Note[];
  assumptions?: readonly Note[];
  /** `law`, if it is absent. */
  evidence?: Evidence;
  /** The transformation's own, if it is absent. */
  relation?: Relation;
}>;

/** A refusal is a value; only a bug throws. */
export type Refusal = Readonly<{ kind: "refused"; reason: string; at?: Stmt }>;
export type Outcome<T> = (Readonly<{ kind: "rewritten"; node: T }> & Remarks) | Refusal;

export const rewrite = <T>(node: T, remarks: Remarks = {}): Outcome<T> => ({ kind: "rewritten", node, ...remarks });
export const refuse = (reason: string, at?: Stmt): Refusal => ({ kind: "refused", reason, at });
