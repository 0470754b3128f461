/** The places in a module's image that must not be run, because their bytes are not what the source means. */
import type { Module, Operand } from "./module.ts";

export type Stop = Readonly<{ line: number; reason: string }>;

/** By offset in the image: every opaque statement, and every instruction with an unresolved operand. */
export function stopsOf(module: Module): ReadonlyMap<number, Stop> {
  const stops = new Map<number, Stop>();
  for (const statement of module.statements) {
    if (statement.kind === "opaque" && statement.at.dsect === undefined)
      stops.set(statement.at.offset, { line: statement.line, reason: statement.reason });
    if (statement.kind !== "instruction") continue;
    const reason = statement.operands.map(whyUnresolved).find((why) => why !== undefined);
    if (reason) stops.set(statement.at.offset, { line: statement.line, reason });
  }
  return stops;
}

function whyUnresolved({ unresolved, text }: Operand): string | undefined {
  if (!unresolved) return undefined;
  return "symbol" in unresolved ? `the value of ${unresolved.symbol} is not known` : `no USING covers ${text}`;
}
