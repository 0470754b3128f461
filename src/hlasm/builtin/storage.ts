/** GETMAIN, FREEMAIN and STORAGE. All storage is below the line, so any LOC is met. */
import { OBTAIN, STORAGE_REQUEST, SVC } from "../../machine/system/svc.ts";
import type { MacroCall } from "../macro/built-in.ts";
import {
  type Code,
  hex,
  inWorkRegister,
  keyword,
  labelled,
  loadAddress,
  loadNumber,
  loadWord,
  localLabel,
  macroForm,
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

const usesList = (call: MacroCall, form: string): boolean => /^[LV]/.test(form) || keyword(call, "MF") !== "";

/** The forms with a parameter list. What a call gives in registers, or to the execute form, is stored into the list. */
function withList(call: MacroCall, form: string, service: number): Code | undefined {
  const mode = macroForm(call);
  if (!mode || !takesOnly(call, 1, ["LV", "LA", "A", "SP", "LOC", "BNDRY", "MF"]) || !/^([ELV][UC]?)?$/.test(form))
    return undefined;
  const { list, variable, conditional, pageBoundary } = STORAGE_REQUEST;
  const flags =
    (form.startsWith("V") ? list | variable : form.startsWith("L") ? list : 0) |
    (form.endsWith("C") ? conditional : 0) |
    (option(call, "BNDRY") === "PAGE" ? pageBoundary : 0);
  const words = [keyword(call, "LV") || keyword(call, "LA"), keyword(call, "A")];
  if (words.some((word) => inWorkRegister(call, word))) return undefined;
  const constants = words.map((word) => (word === "" || registerIn(word) ? "0" : word));
  const data = op("DC", `A(${constants.join(",")}),AL1(${hex(flags)},0)`);
  if (mode.kind === "list") return labelled(call, [data]);

  const stores = words.flatMap((word, index) => {
    const register = registerIn(word);
    if (word === "" || (mode.kind !== "execute" && !register)) return [];
    const load = index === 0 && keyword(call, "LV") !== "" ? loadNumber : loadAddress;
    return [...(register ? [] : load(0, word)), op("ST", `${register ?? 0},${4 * index}(,1)`)];
  });
  if (mode.kind === "execute") {
    const setFlags = form === "" ? [] : [op("MVI", `8(1),${hex(flags)}`)];
    return labelled(call, [...loadAddress(1, mode.list), ...stores, ...setFlags, svc(service)]);
  }
  const after = localLabel(call, "LIST");
  return [op("CNOP", "0,4"), [call.label, "BRAS", `1,${after}`], data, [after, "DS", "0H"], ...stores, svc(service)];
}

export function getmain(call: MacroCall): Code | undefined {
  const form = (call.positional[0] ?? "").toUpperCase();
  if (usesList(call, form)) return withList(call, form, SVC.getmainList);
  const word = keyword(call, "A");
  if (!takesOnly(call, 1, ["LV", "A", "SP", "LOC", "BNDRY"]) || keyword(call, "LV") === "") return undefined;
  if (!(word === "" ? /^R[UC]?$/ : /^E[UC]$/).test(form)) return undefined;
  const store = word === "" ? [] : [op("ST", `1,${storageAt(word)}`)];
  return labelled(call, [...loadLength(call, form), ...obtain(call, form.endsWith("C")), ...store]);
}

/** A= names a word that holds the address. In the R forms, A=(register) is the address itself. */
export function freemain(call: MacroCall): Code | undefined {
  const form = (call.positional[0] ?? "").toUpperCase();
  if (usesList(call, form)) return withList(call, form, SVC.freemainList);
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
