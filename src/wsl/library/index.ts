/** The data library: what lifted programs call with `!XF`, `!XC` and, for operands that may overlap, `!P`. */
import { binaryFunctions } from "./binary.ts";
import { conditionFunctions } from "./conditions.ts";
import { decimalFunctions } from "./decimal.ts";
import { editFunctions } from "./edit.ts";
import type { LibraryFunction, LibraryProcedure } from "./entry.ts";
import { idiomFunctions } from "./idioms.ts";
import { storageProcedures, twinFunctions } from "./storage.ts";
import { textFunctions } from "./text.ts";
import { unknownFunctions } from "./unknown.ts";

export type { Bytes, Decimal, LibraryFunction, LibraryProcedure, ValueType } from "./entry.ts";
export { Abend, ToolFailure } from "./errors.ts";
export { UNDEFINED_ADDRESS } from "./unknown.ts";

export const library: ReadonlyMap<string, LibraryFunction> = new Map(
  Object.entries({
    ...binaryFunctions,
    ...conditionFunctions,
    ...decimalFunctions,
    ...editFunctions,
    ...idiomFunctions,
    ...textFunctions,
    ...twinFunctions,
    ...unknownFunctions,
  }),
);

export const procedures: ReadonlyMap<string, LibraryProcedure> = new Map(Object.entries(storageProcedures));
