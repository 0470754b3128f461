/** The system macros that need no library, by name. Each is written from its documented behaviour. */
import type { BuiltInMacro, Generated, MacroCall } from "../macro/built-in.ts";
import { xdump, xprnt, xread } from "./assist.ts";
import { wto } from "./console.ts";
import { dcb, dcbd } from "./control-block.ts";
import { type Code, takesOnly } from "./generate.ts";
import { returnToCaller, save } from "./linkage.ts";
import { callProgram, deleteProgram, link, load } from "./programs.ts";
import { close, get, open, put } from "./qsam.ts";
import { freemain, getmain, storage } from "./storage.ts";
import { abend, time } from "./task.ts";
import { pentry, perform, pexit, subentry, subexit } from "./z390.ts";

/** R0 to R15, leaving out any that the source defines in some other way or has asked for already. */
function registerEquates(call: MacroCall): Code | undefined {
  if (!takesOnly(call, 0)) return undefined;
  const equates = Array.from({ length: 16 }, (_, number): Generated => [`R${number}`, "EQU", `${number}`]);
  return equates.filter(([name]) => call.attributes(name) === undefined);
}

/** Tells later system macros which instructions to generate, and generates nothing itself. TEST sets variables. */
const setting: BuiltInMacro = (call) => (call.positional[0]?.toUpperCase() === "TEST" ? undefined : []);

/** An extended mnemonic that names its second operand twice, which a row of the instruction table cannot. */
function complement(nor: string): BuiltInMacro {
  return ({ label, positional: [to, from, ...rest] }) =>
    to && from && rest.length === 0 ? [[label, nor, `${to},${from},${from}`]] : undefined;
}

/** These win over a library's macro, unless the user prefers the library. */
export const builtInMacros: ReadonlyMap<string, BuiltInMacro> = new Map<string, BuiltInMacro>([
  ["ABEND", abend],
  ["CALL", callProgram],
  ["CLOSE", close],
  ["DCB", dcb],
  ["DCBD", dcbd],
  ["DELETE", deleteProgram],
  ["FREEMAIN", freemain],
  ["GET", get],
  ["GETMAIN", getmain],
  ["LINK", link],
  ["LOAD", load],
  ["OPEN", open],
  ["PUT", put],
  ["REGEQU", registerEquates],
  ["RETURN", returnToCaller],
  ["SAVE", save],
  ["STORAGE", storage],
  ["TIME", time],
  ["WTO", wto],
  ["XDUMP", xdump],
  ["XPRNT", xprnt],
  ["XREAD", xread],
  // It has no operands, so what follows it is a remark.
  ["YREGS", (call) => registerEquates({ ...call, positional: [] })],
]);

/** These serve only where no library has the macro: they call no service, and a shop may have its own. */
export const fallbackMacros: ReadonlyMap<string, BuiltInMacro> = new Map<string, BuiltInMacro>([
  // It maps what only READ and WRITE use, and those are not modelled.
  ["DECBD", () => []],
  ["EQUREGS", registerEquates],
  ["IEABRCX", setting],
  ["NOTGR", complement("NOGRK")],
  ["NOTR", complement("NORK")],
  ["PENTRY", pentry],
  ["PERFORM", perform],
  ["PEXIT", pexit],
  ["SPLEVEL", setting],
  ["SUBENTRY", subentry],
  ["SUBEXIT", subexit],
  ["SYSSTATE", setting],
  ["VNOT", complement("VNO")],
]);
