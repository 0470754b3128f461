/** A specification, and the files that hold it. */
import type { Block } from "../wsl/ast.ts";
import type { Note } from "../wsl/note.ts";

/** From the strongest to the weakest. */
export const GROUNDS = ["law", "proved", "tested"] as const;
export type Ground = (typeof GROUNDS)[number];

export type SpecStep = Readonly<{ rule: string; claim: string; evidence: Ground }>;

/** "figures" are zoned digits whose zones are all ignored. A number that is not valid reads as 0. */
export const FIELD_TYPES = ["text", "zoned", "figures", "packed", "int", "uint"] as const;

export type RecordField = Readonly<{
  name: string;
  offset: number;
  length: number;
  type: (typeof FIELD_TYPES)[number];
}>;
/** With `parameter`, it is no file but the bytes at `offset` in that parameter of the caller's; 0 is their list. */
export type FileFormat = Readonly<{
  name: string;
  ddname: string;
  length: number;
  parameter?: number | undefined;
  offset?: number | undefined;
}>;

export type Records = Readonly<{
  version: 1;
  /** Whether it holds of every call, and not only of the first after the module is loaded. */
  everyCall: boolean;
  inputs: readonly (FileFormat & Readonly<{ fields: readonly RecordField[] }>)[];
  outputs: readonly FileFormat[];
}>;

/** Records, as byte strings, by DD name. */
export type Input = Readonly<Record<string, readonly string[]>>;

/** `example` is a small input that breaks it. */
export type Precondition = Note & Readonly<{ example?: Input }>;

/** What is needed to run a specification. */
export type SpecFiles = Readonly<{ program: Block; formats: Block; requires: Block; records: Records }>;

export type Specification = SpecFiles &
  Readonly<{
    kind: "closed" | "fold";
    steps: readonly SpecStep[];
    /** The weakest among the steps. */
    evidence: Ground;
    preconditions: readonly Precondition[];
  }>;

export const SUFFIXES = {
  program: ".spec.wsl",
  formats: ".formats.wsl",
  requires: ".requires.wsl",
  records: ".records.json",
} as const;

export const MOST_PARAMETERS = 16;
