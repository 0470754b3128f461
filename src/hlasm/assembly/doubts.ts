/** Works out how far the effects of what could not be assembled reach, once every statement has its place. */
import type { Statement } from "../module.ts";
import type { SecondPass } from "./second-pass.ts";
import type { Section } from "./sections.ts";

type Sized = Extract<Statement, { length: number }>;

/** Instructions after which control never goes on to the next. */
const NO_RETURN = /^(B|BR|J|BRU|BRUL|JLU|PR|LPSW)$/;

/** Revises the statements in the light of one another. */
export function revise({ statements, encoded, image, context }: SecondPass): Statement[] {
  const code = opaqueCode(statements, context.sections);
  return statements.map((statement) => {
    if (statement.kind === "opaque") return { ...statement, amongData: !code.has(statement) };
    if (statement.kind !== "instruction") return statement;
    const { at, length, operands } = statement;
    // After `ORG *-2` and a DC, an instruction's addresses are no longer those that its operands name.
    for (let offset = at.offset + 2; offset < at.offset + length; offset++)
      if (encoded[offset] !== image.bytes[offset])
        return { ...statement, operands: operands.map(({ text, unresolved }) => ({ text, symbols: [], unresolved })) };
    return statement;
  });
}

/** For each dummy section, the first opaque statement that storage is defined after. */
export function untrustedOffsets(statements: readonly Statement[]): Map<string, Sized> {
  const first = new Map<string, Sized>();
  const untrusted = new Map<string, Sized>();
  for (const statement of statements) {
    if (statement.kind === "comment" || statement.at.dsect === undefined) continue;
    const { dsect } = statement.at;
    const culprit = first.get(dsect);
    const usesLocation =
      statement.kind === "data" || (statement.operation === "EQU" && /(^|[(+-])\*/.test(statement.operandText));
    if (!culprit && statement.kind === "opaque") first.set(dsect, statement);
    else if (culprit && usesLocation) untrusted.set(dsect, culprit);
  }
  return untrusted;
}

/** The opaque statements that code runs into, branches to, or follows. */
function opaqueCode(statements: readonly Statement[], sections: readonly Section[]): Set<Statement> {
  const code = new Set<Statement>();
  if (!statements.some((statement) => statement.kind === "opaque")) return code;
  const inImage = statements
    .filter((statement): statement is Sized => "length" in statement && statement.length > 0)
    .filter((statement) => statement.at.dsect === undefined)
    .sort((x, y) => x.at.offset - y.at.offset);
  const entered = branchTargets(statements);
  const real = sections.filter(({ kind, length }) => kind !== "dummy" && length > 0);
  // The unnamed section before a named one is there only because a macro came first.
  const starts = new Map(real.map(({ offset, name }) => [offset, name !== "" || real.length === 1]));

  let running = false;
  let waiting: Sized[] = [];
  for (const statement of inImage) {
    const isEntry = starts.get(statement.at.offset);
    if (isEntry !== undefined) [running, waiting] = [isEntry, []];
    if (statement.kind === "opaque") {
      running ||= entered.has(statement.at.offset);
      if (running) code.add(statement);
      else waiting.push(statement);
      continue;
    }
    if (statement.kind === "instruction") for (const before of waiting) code.add(before);
    waiting = [];
    running = statement.kind === "instruction" && !NO_RETURN.test(statement.operation);
  }
  return code;
}

function branchTargets(statements: readonly Statement[]): Set<number> {
  const offsets = new Set<number>();
  for (const statement of statements) {
    const branches = statement.kind === "instruction" && /^[BJ]/.test(statement.operation);
    const target = branches ? statement.operands.at(-1)?.target : undefined;
    if (target && target.dsect === undefined) offsets.add(target.offset);
  }
  return offsets;
}
