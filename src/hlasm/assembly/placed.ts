/** What the first pass hands to the second: each statement with its place. */
import type { Instruction } from "../../machine/instruction.ts";
import type { Shape } from "./constant-shapes.ts";
import type { Scope } from "./context.ts";
import type { Fault } from "./fault.ts";
import type { Lazy } from "./resolver.ts";
import type { Value } from "./value.ts";

/** Constants with no gap between them: one operand, or several with lengths in bits. A fault leaves them no size. */
export type Run = Readonly<{ start: Value; shapes: Lazy<readonly Shape[] | Fault> }>;

export type Placed =
  | Readonly<{ kind: "comment"; line: number; text: string }>
  | (Scope & Readonly<{ kind: "directive" }>)
  | (Scope & Readonly<{ kind: "instruction"; instruction: Instruction }>)
  | (Scope & Readonly<{ kind: "opaque"; length: number; reason: string }>)
  /** CNOP, which fills up to `end` with instructions that do nothing. */
  | (Scope & Readonly<{ kind: "filler"; end: Value }>)
  | PlacedData;

export type PlacedData = Scope &
  Readonly<{
    kind: "data";
    runs: readonly Run[];
    reserved: boolean;
    /** For a literal or a CCW, where its expressions stand. Otherwise `*` is the place of each value. */
    scope?: Scope | undefined;
    literal: boolean;
  }>;
