/** WTO. Programs store into its text, so that lies where IBM puts it: 8 bytes past the label, or 4 in the list form. */
import { SVC } from "../../machine/system/svc.ts";
import type { MacroCall } from "../macro/built-in.ts";
import {
  type Code,
  entries,
  inWorkRegister,
  keyword,
  labelled,
  loadAddress,
  localLabel,
  macroForm,
  op,
  registerIn,
  stringLength,
  svc,
  takesOnly,
} from "./generate.ts";

/** These say where a message goes and how it looks there, and not what it says. */
const ROUTING = ["ROUTCDE", "DESC", "MCSFLAG", "CONSID", "CONSNAME", "CART", "KEY", "LINKAGE"];

type Line = Readonly<{ text: string; length: number }>;

export function wto(call: MacroCall): Code | undefined {
  const form = macroForm(call);
  if (!form || !takesOnly(call, 10, [...ROUTING, "MF", "TEXT"])) return undefined;
  const operands = call.positional.filter((operand) => operand !== "");

  if (operands.length === 0 && form.kind === "list") return call.keywords.has("TEXT") ? emptyList(call) : undefined;
  if (keyword(call, "TEXT") !== "") return operands.length === 0 ? writeAddressed(call) : undefined;
  if (form.kind === "execute")
    return operands.length === 0 ? labelled(call, [...loadAddress(1, form.list), svc(SVC.wto)]) : undefined;

  const lines = operands.flatMap((operand) => {
    const text = entries(operand)[0] ?? "";
    const length = stringLength(text);
    return length === undefined ? [] : [{ text, length }];
  });
  if (lines.length === 0 || lines.length < operands.length) return undefined;
  if (form.kind === "standard") return writeInline(call, lines);
  return lines.length === 1 ? labelled(call, [op("DS", "0F"), ...parameterList(call, lines)]) : undefined;
}

/** Each line is a halfword length, a halfword of flags and the text. Routing codes and a line count follow the first. */
function parameterList(call: MacroCall, lines: readonly Line[]): Code {
  const multiple = lines.length > 1;
  const routed = multiple || keyword(call, "ROUTCDE") !== "" || keyword(call, "DESC") !== "";
  return lines.flatMap(({ text, length }, index): Code => {
    const first = index === 0;
    return [
      [first ? "" : localLabel(call, `LINE${index + 1}`), "DC", `AL2(${length + 4})`],
      op("DC", first && routed ? "XL2'8000'" : "XL2'0000'"),
      op("DC", `C${text}`),
      ...(first && routed ? [op("DC", "XL4'00'")] : []),
      ...(first && multiple ? [op("DC", `AL1(0,0,0,${lines.length})`)] : []),
    ];
  });
}

function writeInline(call: MacroCall, lines: readonly Line[]): Code {
  const after = localLabel(call, "WTO");
  const later = lines
    .slice(1)
    .flatMap((_, index) => [...loadAddress(1, localLabel(call, `LINE${index + 2}`)), svc(SVC.wto)]);
  return [
    op("CNOP", "0,4"),
    [call.label, "BRAS", `1,${after}`],
    ...parameterList(call, lines),
    [after, "SVC", `${SVC.wto}`],
    ...later,
  ];
}

/** TEXT=address, or TEXT=((address,type),...). At each address is a halfword length, and then the text. */
function writeAddressed(call: MacroCall): Code | undefined {
  const text = keyword(call, "TEXT");
  const lines = text.startsWith("((") ? entries(text) : [text];
  const addresses = lines.map((line) => (registerIn(line) ? line : (entries(line)[0] ?? "")));
  if (addresses.some((address, index) => address === "" || (index > 0 && inWorkRegister(call, address))))
    return undefined;
  return labelled(
    call,
    addresses.flatMap((address) => [...loadAddress(1, address), svc(SVC.wtoText)]),
  );
}

/** The execute form brings its own TEXT and needs nothing from this list. One that does not is stopped by the 0 length. */
function emptyList(call: MacroCall): Code {
  return labelled(call, [op("DS", "0F"), op("DC", "XL8'00'")]);
}
