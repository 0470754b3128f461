/** XREAD, XPRNT and XDUMP of ASSIST. XDECI, XDECO and XHEXO are instructions. */
import { ASSIST_IO } from "../../machine/instructions/rows/assist.ts";
import type { BuiltInMacro, MacroCall } from "../macro/built-in.ts";
import { type Code, labelled, op, registerIn, storageAt, takesOnly } from "./generate.ts";

function transfer(call: MacroCall, mask: number, defaultLength: number): Code | undefined {
  const [area, length] = call.positional;
  if (!takesOnly(call, 2) || !area) return undefined;
  const register = registerIn(length ?? "");
  const size = register ? `0(${register})` : length || defaultLength;
  return labelled(call, [op(ASSIST_IO.mnemonic, `${mask},${storageAt(area)},${size}`)]);
}

export const xread: BuiltInMacro = (call) => transfer(call, ASSIST_IO.read, 80);
export const xprnt: BuiltInMacro = (call) => transfer(call, ASSIST_IO.print, 133);

/** A dump is a debugging aid, and no part of a program's behaviour. It keeps its six bytes, which students count on. */
export const xdump: BuiltInMacro = (call) => labelled(call, [op("BRCL", "0,*")]);
