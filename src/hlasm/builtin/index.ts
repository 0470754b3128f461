/** The macros that need no library, by name. */
import type { BuiltInCall, BuiltInMacro, Expansion } from "./call.ts";

export type { BuiltInCall, BuiltInMacro, Expansion, Generated } from "./call.ts";

function registerEquates(_call: BuiltInCall): Expansion {
  const statements = Array.from({ length: 16 }, (_, n) => ({ label: `R${n}`, operation: "EQU", operands: `${n}` }));
  return { kind: "expanded", statements };
}

export const builtInMacros: ReadonlyMap<string, BuiltInMacro> = new Map([
  ["REGEQU", registerEquates],
  ["YREGS", registerEquates],
]);
