/** Rows with an encoding and no meaning: they assemble, and translate to opaque calls. */
import type { Instruction } from "../../instruction.ts";
import { row } from "../row.ts";
import { floatingEncodings } from "./opaque-floating.ts";
import { generalEncodings } from "./opaque-general.ts";
import { vectorEncodings } from "./opaque-vector.ts";

/** Where mnemonics share an operation code, the one that fixes the fewest operands comes first, and is decoded. */
export const opaqueRows: readonly Instruction[] = [generalEncodings, floatingEncodings, vectorEncodings]
  .flatMap((encodings) => Object.entries(encodings))
  .flatMap(([format, heads]) => heads.split(/\s+/).map((head) => row(head.replace(":", " "), format)))
  .sort((x, y) => y.operands.length - x.operands.length);
