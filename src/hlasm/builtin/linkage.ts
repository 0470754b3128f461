/** SAVE and RETURN, which keep the caller's registers in its save area. */
import type { MacroCall } from "../macro/built-in.ts";
import {
  type Code,
  entries,
  keyword,
  labelled,
  loadAddress,
  op,
  registerIn,
  registerNumber,
  stringLength,
  takesOnly,
  toEven,
} from "./generate.ts";

/** A save area holds R14, R15, R0, ... R12, in that order, from offset 12. A slot is a place in that order. */
const slotOf = (register: number): number => (register + 2) % 16;
const R15_SLOT = 1;
const LAST_SLOT = 14;

type Slots = readonly [first: number, last: number];
const NO_SLOTS: Slots = [0, -1];

/** (first,last) or (only) */
function slots(call: MacroCall): Slots | undefined {
  const registers = entries(call.positional[0] ?? "").map((register) => registerNumber(call, register));
  if (registers.length === 0) return NO_SLOTS;
  const [first, last] = [registers[0], registers.at(-1)];
  if (first === undefined || last === undefined || registers.length > 2) return undefined;
  return slotOf(first) <= slotOf(last) && slotOf(last) <= LAST_SLOT ? [slotOf(first), slotOf(last)] : undefined;
}

function transfer(one: string, several: string, [first, last]: Slots): Code {
  const register = (slot: number): number => (slot + 14) % 16;
  const offset = 12 + 4 * first;
  if (first > last) return [];
  if (first === last) return [op(one, `${register(first)},${offset}(,13)`)];
  return [op(several, `${register(first)},${register(last)},${offset}(13)`)];
}

/** A branch around a length byte and a name, which shows in dumps. */
function identifier(call: MacroCall, operand: string): Code {
  if (operand === "") return [];
  const name = operand === "*" ? call.label || " " : operand;
  const text = stringLength(name) === undefined ? `'${name}'` : name;
  const length = stringLength(text) ?? 0;
  const padded = toEven(length + 1) - 1;
  return [op("J", `*+${5 + padded}`), op("DC", `AL1(${length}),CL${padded}${text}`)];
}

/** SAVE (first,last),T,identifier. T saves R14 and R15 too, with R0 and R1 if the range starts at R1 or R2. */
export function save(call: MacroCall): Code | undefined {
  const range = slots(call);
  if (!takesOnly(call, 3) || !range) return undefined;
  const [, trace, name = ""] = call.positional;
  const [first, last] = range;
  const traced: Slots[] = first <= slotOf(2) ? [[0, Math.max(last, R15_SLOT)]] : [[0, R15_SLOT], range];
  const stores = (trace ? traced : [range]).flatMap((part) => transfer("ST", "STM", part));
  return labelled(call, [...identifier(call, name), ...stores]);
}

/** RETURN (first,last),T,RC=code. T marks the save area as finished with. */
export function returnToCaller(call: MacroCall): Code | undefined {
  const range = slots(call);
  if (!takesOnly(call, 2, ["RC"]) || !range) return undefined;
  const [first, last] = range;
  const code = keyword(call, "RC");
  const aroundR15: Slots[] = [
    [first, Math.min(last, R15_SLOT - 1)],
    [Math.max(first, R15_SLOT + 1), last],
  ];
  const restore = (parts: readonly Slots[]): Code => parts.flatMap((part) => transfer("L", "LM", part));
  const setCode = code === "" ? [] : loadAddress(15, code);
  return labelled(call, [
    ...(registerIn(code) ? [...setCode, ...restore(aroundR15)] : [...restore([range]), ...setCode]),
    ...(call.positional[1] ? [op("OI", "15(13),1")] : []),
    op("BR", 14),
  ]);
}
