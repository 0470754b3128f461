/** The places in a module's image that must not be run, because their bytes are not what the source means. */
import type { Module, Operand, Statement } from "./module.ts";

export type Stop = Readonly<{ line: number; reason: string }>;

type Data = Extract<Statement, { kind: "data" }>;

/** Instructions that take a constant's address, or replace its contents. */
const ADDRESS_ONLY = /^(LA[EY]?|LARL|ST[A-Z]*|MVI)$/;

/**
 * By offset in the image: every opaque statement, and every instruction that has an unresolved operand or that uses
 * the contents of a constant whose value is not known.
 */
export function stopsOf(module: Module): ReadonlyMap<number, Stop> {
  const stops = new Map<number, Stop>();
  const lost = module.statements.filter(
    (statement): statement is Data => statement.kind === "data" && statement.unresolved !== undefined,
  );
  for (const statement of module.statements) {
    if (statement.kind === "opaque" && statement.at.dsect === undefined)
      stops.set(statement.at.offset, { line: statement.line, reason: statement.reason });
    if (statement.kind !== "instruction") continue;
    const read = ADDRESS_ONLY.test(statement.operation) ? [] : lost;
    const reason = statement.operands.map((operand) => whyUnresolved(operand, read)).find((why) => why !== undefined);
    if (reason) stops.set(statement.at.offset, { line: statement.line, reason });
  }
  return stops;
}

function whyUnresolved({ unresolved, target, text }: Operand, lost: readonly Data[]): string | undefined {
  if (unresolved && "unaddressable" in unresolved) return `no USING covers ${text}`;
  const holds = ({ at, length }: Data): boolean =>
    !!target && target.dsect === undefined && target.offset >= at.offset && target.offset < at.offset + length;
  const symbol = unresolved?.symbol ?? lost.find(holds)?.unresolved;
  return symbol && `the value of ${symbol} is not known`;
}
