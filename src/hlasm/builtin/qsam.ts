/** OPEN, CLOSE, GET and PUT. */
import { isOpenMode, OPEN_OPTION, SVC } from "../../machine/system/svc.ts";
import type { BuiltInMacro, MacroCall } from "../macro/built-in.ts";
import {
  type Code,
  entries,
  hex,
  inWorkRegister,
  labelled,
  loadAddress,
  macroForm,
  op,
  option,
  registerIn,
  svc,
  takesOnly,
} from "./generate.ts";

/** One DCB of the list, with the low bits of its option byte if the call gives them. */
type Request = Readonly<{ dcb: string; bits: number | undefined }>;

const LAST_ENTRY = 0x80;

/** Where a tape is left makes no difference to the records, except that CLOSE LEAVE is for reading on or backwards. */
const POSITIONS = ["", "DISP", "REREAD", "REWIND", "LEAVE", "FREE"];

const OPEN_SVC = new Map<number, number>([
  [OPEN_OPTION.INPUT, SVC.openInput],
  [OPEN_OPTION.OUTPUT, SVC.openOutput],
  [OPEN_OPTION.EXTEND, SVC.openExtend],
]);

/** (dcb,options,dcb,options,...) */
function requests(call: MacroCall, opening: boolean): Request[] | undefined {
  const list = entries(call.positional[0] ?? "");
  const found: Request[] = [];
  for (let at = 0; at < list.length; at += 2) {
    const options = entries((list[at + 1] ?? "").toUpperCase());
    const mode = opening ? (options.shift() ?? "") : "";
    if (!options.every((position) => POSITIONS.includes(position)) || !(mode === "" || isOpenMode(mode)))
      return undefined;
    found.push({ dcb: list[at] ?? "", bits: mode === "" ? undefined : OPEN_OPTION[mode] });
  }
  return found;
}

/** An entry is an option byte and a 3-byte address; with MODE=31, an option word and an address word. */
function listForm(list: readonly Request[], wide: boolean): Code {
  const constants = list.map(({ dcb, bits = 0 }, index) => {
    const options = hex(bits | (index === list.length - 1 ? LAST_ENTRY : 0));
    const address = dcb === "" || registerIn(dcb) ? "0" : dcb;
    return op("DC", wide ? `AL1(${options},0,0,0),A(${address})` : `AL1(${options}),AL3(${address})`);
  });
  return [op("DS", "0F"), ...constants];
}

/** Stores what the call gives into the list that R1 points to, and keeps the rest. */
function updateList(list: readonly Request[], wide: boolean): Code {
  return list.flatMap(({ dcb, bits }, index) => {
    const entry = index * (wide ? 8 : 4);
    const register = registerIn(dcb) ?? "0";
    const store = wide ? op("ST", `${register},${entry + 4}(,1)`) : op("STCM", `${register},7,${entry + 1}(1)`);
    return [
      ...(dcb === "" ? [] : [...(registerIn(dcb) ? [] : loadAddress(0, dcb)), store]),
      ...(bits === undefined ? [] : [op("NI", `${entry}(1),${hex(LAST_ENTRY)}`), op("OI", `${entry}(1),${hex(bits)}`)]),
    ];
  });
}

function openOrClose(call: MacroCall, opening: boolean): Code | undefined {
  const form = macroForm(call);
  const list = requests(call, opening);
  if (!takesOnly(call, 1, ["MF", "MODE"]) || !form || !list) return undefined;
  const wide = option(call, "MODE") === "31";
  if (form.kind === "execute") {
    const markWide = wide ? [op("LR", "0,1"), op("SR", "1,1")] : [];
    const service = svc(opening ? SVC.openList : SVC.closeList);
    return labelled(call, [...loadAddress(1, form.list), ...updateList(list, wide), ...markWide, service]);
  }
  if (form.kind === "list") return labelled(call, listForm(list.length > 0 ? list : [{ dcb: "", bits: 0 }], wide));

  // One service call for each DCB, so that the WSL names each file and no list needs decoding.
  if (list.length === 0 || list.some(({ dcb }, index) => dcb === "" || (index > 0 && inWorkRegister(call, dcb))))
    return undefined;
  const service = (bits = 0): number => (opening ? (OPEN_SVC.get(bits) ?? SVC.openInput) : SVC.close);
  return labelled(
    call,
    list.flatMap(({ dcb, bits }) => [...loadAddress(1, dcb), svc(service(bits))]),
  );
}

/** With an area, its own or the DCB's, move mode; without, locate mode. The service checks that the DCB agrees. */
function transfer(call: MacroCall, move: number, keeping: number, locate: number): Code | undefined {
  const [dcb, named] = call.positional;
  if (!takesOnly(call, 2) || !dcb) return undefined;
  const declared = call.keywordsAt(dcb.toUpperCase());
  const area = named || declared?.get("RECORD");
  const forZ390 = call.latestLabel("SUBENTRY") !== undefined || /^\(?[RW]\b/i.test(declared?.get("MACRF") ?? "");
  const service = forZ390 ? keeping : move;
  return labelled(call, [...loadAddress(1, dcb), ...(area ? [...loadAddress(0, area), svc(service)] : [svc(locate)])]);
}

export const open: BuiltInMacro = (call) => openOrClose(call, true);
export const close: BuiltInMacro = (call) => openOrClose(call, false);
export const get: BuiltInMacro = (call) => transfer(call, SVC.get, SVC.getKeeping, SVC.getLocate);
export const put: BuiltInMacro = (call) => transfer(call, SVC.put, SVC.putKeeping, SVC.putLocate);
