/** ABEND and TIME. */
import { DATE_TYPES, SVC, TIME_UNIT } from "../../machine/system/svc.ts";
import type { MacroCall } from "../macro/built-in.ts";
import { type Code, labelled, loadAddress, macroForm, op, option, svc, takesOnly } from "./generate.ts";

/** ABEND code,DUMP,STEP,SYSTEM. R1 has a system code in bits 8-19, or a user code in bits 20-31. */
export function abend(call: MacroCall): Code | undefined {
  const [code, , , kind = ""] = call.positional;
  if (!takesOnly(call, 4, ["REASON"]) || !code || !/^(USER|SYSTEM|)$/i.test(kind)) return undefined;
  const shift = kind.toUpperCase() === "SYSTEM" ? [op("SLL", "1,12")] : [];
  return labelled(call, [...loadAddress(1, code), ...shift, svc(SVC.abend)]);
}

/** TIME DEC or BIN gives R0 and R1. With LINKAGE=SYSTEM it fills an area instead. */
export function time(call: MacroCall): Code | undefined {
  const form = macroForm(call);
  const unit = (call.positional[0] || "DEC").toUpperCase();
  const area = call.positional[1];
  if (!takesOnly(call, 2, ["LINKAGE", "DATETYPE", "ZONE", "MF"]) || !form) return undefined;
  if ((unit !== "DEC" && unit !== "BIN") || !/^(LT)?$/.test(option(call, "ZONE"))) return undefined;
  if (option(call, "LINKAGE") !== "SYSTEM")
    return area || form.kind !== "standard"
      ? undefined
      : labelled(call, [op("LA", `1,${TIME_UNIT[unit]}`), svc(SVC.time)]);

  if (form.kind === "list") return labelled(call, [op("DS", "0F"), op("DC", "XL8'00'")]);
  const dateType = DATE_TYPES.indexOf(option(call, "DATETYPE") || "YYYYDDD");
  if (!area || dateType < 0) return undefined;
  return labelled(call, [
    ...loadAddress(1, area),
    op("LA", `0,${256 * dateType + TIME_UNIT[unit]}`),
    svc(SVC.timeAndDate),
  ]);
}
