/** CALL, LINK, LOAD and DELETE: reaching other modules. */
import { SVC } from "../../machine/system/svc.ts";
import type { MacroCall } from "../macro/built-in.ts";
import { isSymbol } from "../source/operands.ts";
import {
  type Code,
  entries,
  keyword,
  labelled,
  loadAddress,
  localLabel,
  type MacroForm,
  macroForm,
  op,
  registerIn,
  svc,
  takesOnly,
} from "./generate.ts";

/** A parameter list. With `marked` (VL), the high bit of its last word is set. */
type Parameters = Readonly<{ addresses: readonly string[]; marked: boolean }>;

/** Words in the instruction stream, and a branch around them. */
function inline(call: MacroCall, stem: string, constants: readonly string[]): Code {
  const after = localLabel(call, `PAST_${stem}`);
  return [
    op("J", after),
    [localLabel(call, stem), "DS", "0F"],
    ...constants.map((constant) => op("DC", constant)),
    [after, "DS", "0H"],
  ];
}

function listConstants({ addresses, marked }: Parameters): string[] {
  return addresses.map((address, index) => {
    const value = address === "" || registerIn(address) ? "0" : address;
    return marked && index === addresses.length - 1 ? `A(${value}+X'80000000')` : `A(${value})`;
  });
}

/** Leaves R1 pointing to the list, or alone if there is none. Only the execute form computes addresses as it runs. */
function passParameters(call: MacroCall, form: MacroForm, parameters: Parameters): Code {
  const { addresses, marked } = parameters;
  const list = localLabel(call, "PARMS");
  const execute = form.kind === "execute";
  const stores = addresses.flatMap((address, index) => {
    const register = registerIn(address);
    if (address === "" || !(register || execute)) return [];
    const word = execute ? `${4 * index}(1)` : `${list}+${4 * index}`;
    return [
      ...(register ? [] : loadAddress(14, address)),
      op("ST", `${register ?? 14},${word}`),
      ...(marked && index === addresses.length - 1 ? [op("OI", `${word},X'80'`)] : []),
    ];
  });
  if (execute) return [...loadAddress(1, form.list), ...stores];
  if (addresses.length === 0) return [];
  return [...inline(call, "PARMS", listConstants(parameters)), ...stores, ...loadAddress(1, list)];
}

/** CALL name,(address,...),VL */
export function callProgram(call: MacroCall): Code | undefined {
  const form = macroForm(call);
  const [name = "", list = "", vl = ""] = call.positional;
  if (!takesOnly(call, 3, ["MF", "ID"]) || !form || !/^(VL)?$/i.test(vl)) return undefined;
  const parameters = { addresses: entries(list), marked: vl !== "" };
  if (form.kind === "list")
    return labelled(call, [op("DS", "0F"), ...listConstants(parameters).map((constant) => op("DC", constant))]);

  if (!registerIn(name) && !isSymbol(name)) return undefined;
  const entry = registerIn(name)
    ? loadAddress(15, name)
    : [...inline(call, "CALLEE", [`V(${name})`]), op("L", `15,${localLabel(call, "CALLEE")}`)];
  const id = keyword(call, "ID");
  return labelled(call, [
    ...passParameters(call, form, parameters),
    ...entry,
    op("BALR", "14,15"),
    ...(id === "" ? [] : [op("NOP", id)]),
  ]);
}

/** Points a register to the 8-character name that EP= or EPLOC= gives. */
function pointToName(call: MacroCall, register: number): Code | undefined {
  const [name, location] = [keyword(call, "EP").toUpperCase(), keyword(call, "EPLOC")];
  if (location !== "") return name === "" ? loadAddress(register, location) : undefined;
  if (!isSymbol(name)) return undefined;
  return [...inline(call, "PROGRAM", [`CL8'${name}'`]), ...loadAddress(register, localLabel(call, "PROGRAM"))];
}

/** The control list of SF= holds nothing that we need, given that the execute form names the program. */
export function link(call: MacroCall): Code | undefined {
  const [form, controlForm] = [macroForm(call), macroForm(call, "SF")];
  if (!takesOnly(call, 0, ["EP", "EPLOC", "PARAM", "VL", "MF", "SF"]) || !form || !controlForm) return undefined;
  if (controlForm.kind === "list") return labelled(call, [op("DS", "0F"), op("DC", "3F'0'")]);
  const name = pointToName(call, 15);
  if (!name || form.kind === "list") return undefined;
  const parameters = { addresses: entries(keyword(call, "PARAM")), marked: keyword(call, "VL") === "1" };
  return labelled(call, [...passParameters(call, form, parameters), ...name, svc(SVC.link)]);
}

export function load(call: MacroCall): Code | undefined {
  const name = pointToName(call, 0);
  if (!takesOnly(call, 0, ["EP", "EPLOC", "ERRET"]) || !name) return undefined;
  const onError = keyword(call, "ERRET");
  const register = registerIn(onError);
  const check = onError === "" ? [] : [op("LTR", "15,15"), register ? op("BNZR", register) : op("BNZ", onError)];
  return labelled(call, [...name, svc(SVC.load), ...check]);
}

export function deleteProgram(call: MacroCall): Code | undefined {
  const name = pointToName(call, 0);
  return takesOnly(call, 0, ["EP", "EPLOC"]) && name ? labelled(call, [...name, svc(SVC.delete)]) : undefined;
}
