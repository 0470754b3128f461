/** What the expressions of a lifted module are written against. */
import type { Range } from "../../../analysis/algebra/ranges.ts";
import type { Lifted } from "../../../analysis/lifted.ts";
import type { Condition } from "../../../wsl/ast.ts";
import type { Code } from "../text.ts";
import type { Structs } from "./structs.ts";

/** `bits` is the width of its C type: that of an int, an int64_t or a Wide. */
export type IntegerCode = Code & Readonly<{ kind: "integer"; range: Range; bits: 32 | 64 | 128 }>;

export type BytesCode = Code & Readonly<{ kind: "bytes"; length?: number | undefined }>;

export type Value = IntegerCode | BytesCode;

export type Context = Readonly<{
  lifted: Lifted;
  structs: Structs;
  /** The C name of a named constant. */
  constant(name: string): string;
  variable(name: string): Value;
  condition(test: Condition): Code;
}>;
