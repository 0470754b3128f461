/** GETMAIN, FREEMAIN and STORAGE, for one area at a time. All storage is below the line, so any LOC is met. */
import { OBTAIN, SVC } from "../../machine/system/svc.ts";
import type { MacroCall } from "../macro/built-in.ts";
import {
  type Code,
  keyword,
  labelled,
  loadNumber,
  loadWord,
  op,
  option,
  registerIn,
  storageAt,
  svc,
  takesOnly,
} from "./generate.ts";

function obtain(call: MacroCall, conditional: boolean): Code {
  const page = option(call, "BNDRY") === "PAGE";
  if (!conditional && !page) return [svc(SVC.getmain)];
  const options = (conditional ? 0 : OBTAIN.unconditional) | (page ? OBTAIN.pageBoundary : 0);
  return [op("LA", `15,${options}`), svc(SVC.obtain)];
}

/** In the R form, a register that holds the length has the subpool in its high byte. */
function loadLength(call: MacroCall, form: string): Code {
  const length = keyword(call, "LV");
  return [...loadNumber(0, length), ...(form === "R" && registerIn(length) ? [op("NILF", "0,X'00FFFFFF'")] : [])];
}

export function getmain(call: MacroCall): Code | undefined {
  const form = (call.positional[0] ?? "").toUpperCase();
  const word = keyword(call, "A");
  if (!takesOnly(call, 1, ["LV", "A", "SP", "LOC", "BNDRY"]) || keyword(call, "LV") === "") return undefined;
  if (!(word === "" ? /^R[UC]?$/ : /^E[UC]$/).test(form)) return undefined;
  const store = word === "" ? [] : [op("ST", `1,${storageAt(word)}`)];
  return labelled(call, [...loadLength(call, form), ...obtain(call, form.endsWith("C")), ...store]);
}

/** A= names a word that holds the address. In the R forms, A=(register) is the address itself. */
export function freemain(call: MacroCall): Code | undefined {
  const form = (call.positional[0] ?? "").toUpperCase();
  const word = keyword(call, "A");
  if (!takesOnly(call, 1, ["LV", "A", "SP"]) || !/^[RE][UC]?$/.test(form)) return undefined;
  if (keyword(call, "LV") === "" || word === "") return undefined;
  const address = loadWord(1, form.startsWith("E") ? storageAt(word) : word);
  return labelled(call, [...loadLength(call, form), ...address, svc(SVC.freemain)]);
}

export function storage(call: MacroCall): Code | undefined {
  const request = (call.positional[0] ?? "").toUpperCase();
  const [length, address] = [keyword(call, "LENGTH"), keyword(call, "ADDR")];
  if (!takesOnly(call, 1, ["LENGTH", "ADDR", "SP", "LOC", "BNDRY", "COND", "CALLRKY"])) return undefined;
  if (length === "" || (length.startsWith("(") && length.includes(","))) return undefined;
  if (request === "RELEASE" && address !== "")
    return labelled(call, [...loadNumber(0, length), ...loadWord(1, address), svc(SVC.freemain)]);
  if (request !== "OBTAIN") return undefined;
  const register = registerIn(address);
  const deliver = address === "" ? [] : [register ? op("LR", `${register},1`) : op("ST", `1,${address}`)];
  return labelled(call, [...loadNumber(0, length), ...obtain(call, option(call, "COND") === "YES"), ...deliver]);
}
