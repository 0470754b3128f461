/** How the code uses each label. A declaration often understates a field, and the uses say how far it really goes. */
import type { Location, Module } from "../../hlasm/module.ts";

/** An operand that addresses storage. */
export type Use = Readonly<{
  target: Location;
  /** The label that it is written from. */
  symbol?: string;
  /** Absent if its address is taken or indexed, or its length is not known before the run. */
  length?: number;
  /** Whether all `length` bytes are meant. The source of an edit, or a translation table, may be shorter. */
  exact: boolean;
  /** For a pointer made from it: how far from `target` the code nearby is seen to reach, and by what steps it moves. */
  reach?: number;
  stride?: number;
}>;

export type Usage = Readonly<{
  uses: readonly Use[];
  /** The lines whose operands name it, ascending. */
  lines: readonly number[];
  /** The longest `EQU *-label`, or `end-label` in a constant or EQU: the author's own measure of it. */
  measured: number;
}>;

const MEASURE = /(\*|[A-Z@#$_][\w@#$]*)-([A-Z@#$_][\w@#$]*)/g;

export function usageOf(module: Module, uses: readonly Use[]): (symbol: string) => Usage {
  const table = new Map<string, { uses: Use[]; lines: number[]; measured: number }>();
  const usage = (symbol: string) => {
    const found = table.get(symbol) ?? { uses: [], lines: [], measured: 0 };
    table.set(symbol, found);
    return found;
  };
  const locationOf = (symbol: string): Location | undefined => {
    const value = module.symbols.get(symbol)?.value;
    return value?.kind === "location" ? value : undefined;
  };
  const endMarker = (symbol: string) =>
    module.symbols.get(symbol)?.equated === "plain" ? locationOf(symbol) : undefined;
  for (const use of uses) if (use.symbol) usage(use.symbol).uses.push(use);
  for (const statement of module.statements) {
    if (statement.kind === "instruction" || statement.kind === "opaque") {
      const symbols = statement.kind === "opaque" ? statement.mentions : statement.operands.flatMap((o) => o.symbols);
      for (const { lines } of symbols.map(usage)) if (lines.at(-1) !== statement.line) lines.push(statement.line);
    } else if (statement.kind !== "comment" && (statement.kind === "data" || statement.operation === "EQU")) {
      for (const [, end = "", start = ""] of statement.operandText.toUpperCase().matchAll(MEASURE)) {
        const [from, to] = [
          locationOf(start),
          end === "*" && statement.kind !== "data" ? statement.at : endMarker(end),
        ];
        if (from && to && from.dsect === to.dsect)
          usage(start).measured = Math.max(usage(start).measured, to.offset - from.offset);
      }
    }
  }
  return usage;
}
