/** SUBENTRY and SUBEXIT, z390's entry and exit, in their forms that are not re-entrant. Textbook programs use them. */
import type { MacroCall } from "../macro/built-in.ts";
import { type Code, keyword, labelled, loadAddress, localLabel, op, option, takesOnly } from "./generate.ts";

/** The new save area lies in the code, so that R13 is the base register too. */
export function subentry(call: MacroCall): Code | undefined {
  if (!takesOnly(call, 0, ["CSECT"])) return undefined;
  const [area, body] = [localLabel(call, "SAVE_AREA"), localLabel(call, "BODY")];
  const startsSection = call.label !== "" && option(call, "CSECT") !== "NO";
  return [
    startsSection ? [call.label, "CSECT", ""] : [call.label, "DS", "0D"],
    op("STM", "14,12,12(13)"),
    op("J", body),
    [area, "DC", "18F'0'"],
    [body, "LARL", `15,${area}`],
    op("ST", "13,4(,15)"),
    op("ST", "15,8(,13)"),
    op("LR", "13,15"),
    op("USING", `${area},13`),
  ];
}

export function subexit(call: MacroCall): Code | undefined {
  if (!takesOnly(call, 0, ["RC"])) return undefined;
  const code = loadAddress(15, keyword(call, "RC") || "0");
  return labelled(call, [...code, op("L", "13,4(,13)"), op("RETURN", "(14,12),RC=(15)")]);
}
