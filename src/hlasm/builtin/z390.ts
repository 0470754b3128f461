/** z390's entry, exit and local procedures, in their forms that are not re-entrant. Textbook programs use them. */
import type { MacroCall } from "../macro/built-in.ts";
import { isSymbol } from "../source/operands.ts";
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

// A procedure keeps every register, so R14 waits in one word of the procedure's while another has the return address.
const returnWord = (procedure: string): string => `${procedure}_RETURN`;
const keptWord = (procedure: string): string => `${procedure}_R14`;

export function perform(call: MacroCall): Code | undefined {
  const [procedure] = call.positional;
  if (!takesOnly(call, 1) || !procedure || !isSymbol(procedure)) return undefined;
  const kept = `14,${keptWord(procedure)}`;
  return labelled(call, [op("ST", kept), op("BAS", `14,${procedure}`), op("L", kept)]);
}

export function pentry({ label }: MacroCall): Code | undefined {
  if (label === "") return undefined;
  return [
    [returnWord(label), "DC", "F'0'"],
    [keptWord(label), "DC", "F'0'"],
    [label, "ST", `14,${returnWord(label)}`],
    op("L", `14,${keptWord(label)}`),
  ];
}

export function pexit(call: MacroCall): Code | undefined {
  const procedure = call.latestLabel("PENTRY");
  if (!procedure) return undefined;
  return labelled(call, [op("ST", `14,${keptWord(procedure)}`), op("L", `14,${returnWord(procedure)}`), op("BR", 14)]);
}
