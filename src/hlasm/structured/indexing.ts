/** The counting and indexing of a DO loop: FROM, TO and BY. */
import type { Generated, MacroCall } from "../macro/built-in.ts";
import { Fault } from "../macro/fault.ts";
import { sublist } from "../source/operands.ts";

/** The code before the loop, and the branch that ends each turn. */
export type Indexing = Readonly<{ setUp: readonly Generated[]; step: Generated }>;

const BRANCHES = new Map(
  Object.entries({
    ...{ BCT: "BRCT", BCTR: "BRCT", BRCT: "BRCT", JCT: "BRCT", BCTG: "BRCTG", BCTGR: "BRCTG", BRCTG: "BRCTG" },
    ...{ BXH: "BRXH", BRXH: "BRXH", BXLE: "BRXLE", BRXLE: "BRXLE" },
    ...{ BXHG: "BRXHG", BRXHG: "BRXHG", BXLEG: "BRXLG", BRXLG: "BRXLG" },
  }),
);

export function isLoopBranch(word: string): boolean {
  return BRANCHES.has(word);
}

type Counter = Readonly<{ register: string; start: string; value: number | undefined }>;

function counterOf(call: MacroCall, keyword: string): Counter | undefined {
  const operand = call.keywords.get(keyword);
  if (!operand) return undefined;
  const [register = "", start = ""] = sublist(operand) ?? [operand];
  return { register, start, value: /^[+-]?\d+$/.test(start) ? Number(start) : call.attributes(start)?.value };
}

function load({ register, start, value }: Counter, call: MacroCall, wide: boolean): Generated[] {
  if (start === "") return [];
  const g = wide ? "G" : "";
  const source = sublist(start)?.[0];
  if (source) return [["", `L${g}R`, `${register},${source}`]];
  if (value !== undefined || /^[XBC]'/i.test(start)) {
    const short = value !== undefined && Math.abs(value) < 2 ** 15;
    return [["", short ? `L${g}HI` : wide ? "LGFI" : "IILF", `${register},${start}`]];
  }
  const halfword = /^[HY]$/.test(call.attributes(start)?.type ?? "");
  return [["", `L${g}${halfword ? "H" : ""}`, `${register},${start}`]];
}

export function indexingOf(call: MacroCall, top: string): Indexing | undefined {
  const [from, to, by] = ["FROM", "TO", "BY"].map((keyword) => counterOf(call, keyword));
  if (!from) return undefined;
  if (to && !by) throw new Fault("bad-loop", "TO needs BY, which names the register that holds the increment");
  const downwards = by?.value === undefined ? (from.value ?? Number.NaN) > (to?.value ?? Number.NaN) : by.value < 0;
  const implied = by ? (downwards ? "BRXH" : "BRXLE") : "BRCT";
  const branch = BRANCHES.get(call.positional[0]?.toUpperCase() ?? "") ?? implied;
  return {
    setUp: [from, to, by].flatMap((counter) => (counter ? load(counter, call, branch.endsWith("G")) : [])),
    step: ["", branch, [from.register, ...(by ? [by.register] : []), top].join(",")],
  };
}
