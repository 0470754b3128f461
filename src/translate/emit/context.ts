/** What the translation of each instruction needs to know about the module as a whole. */
import type { Module } from "../../hlasm/module.ts";
import type { Expr } from "../../wsl/ast.ts";
import type { Code } from "../code/code.ts";
import type { Destinations } from "../code/destinations.ts";
import type { Patches, Switch } from "../code/patches.ts";
import type { Step } from "../code/step.ts";
import type { Names } from "../names.ts";
import type { Notes } from "../notes.ts";
import type { Literals } from "./literals.ts";
import type { Spelling } from "./spelling.ts";
import type { Targets } from "./targets.ts";

export type Context = Readonly<{
  module: Module;
  code: Code;
  destinations: Destinations;
  patches: Patches;
  /** For each self-modified branch, and each instruction that uses its mask: the switch, and the name of its flag. */
  flags: ReadonlyMap<Step, readonly [Switch, string]>;
  literals: Literals;
  spelling: Spelling;
  targets: Targets;
  /** The names of data. */
  names: Names;
  notes: Notes;
  /** Whether the module sets the program mask, so that an overflow may abend. */
  checksProgramMask: boolean;
  /** The address of a byte of the image. */
  address: (offset: number) => Expr;
}>;
