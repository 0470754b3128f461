/** Works out how far the effects of what could not be assembled reach, once every statement has its place. */
import type { Operand, Statement } from "../module.ts";
import type { SecondPass } from "./second-pass.ts";

type Sized = Extract<Statement, { length: number }>;

/** Instructions after which control never goes on to the next. */
const NO_RETURN = /^(B|BR|J|BRU|BRUL|JLU|PR|LPSW)$/;

/** Revises the statements in the light of one another. */
export function revise({ statements, encodings, image }: SecondPass): Statement[] {
  const code = opaqueCode(statements);
  const lostLiterals = new Map<number, string>();
  for (const statement of statements)
    if (statement.kind === "data" && statement.literal && statement.unresolved)
      lostLiterals.set(statement.at.offset, statement.unresolved);

  return statements.map((statement) => {
    if (statement.kind === "opaque") return { ...statement, amongData: !code.has(statement) };
    if (statement.kind !== "instruction") return statement;
    const { at, operands } = statement;
    // After `ORG *-2` and a DC, an instruction's addresses are no longer those that its operands name.
    if (encodings.get(statement)?.some((byte, index) => index > 1 && byte !== image.bytes[at.offset + index]))
      return { ...statement, operands: operands.map(({ text, unresolved }) => ({ text, symbols: [], unresolved })) };
    if (lostLiterals.size === 0) return statement;
    return { ...statement, operands: operands.map((operand) => withLostLiteral(operand, lostLiterals)) };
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

function withLostLiteral(operand: Operand, lost: ReadonlyMap<number, string>): Operand {
  const symbol = operand.literal && operand.target && lost.get(operand.target.offset);
  return symbol ? { ...operand, unresolved: { symbol, addend: 0 } } : operand;
}

/** The opaque statements that code runs into, branches to, or follows. */
function opaqueCode(statements: readonly Statement[]): Set<Statement> {
  const code = new Set<Statement>();
  if (!statements.some((statement) => statement.kind === "opaque")) return code;
  const inImage = statements
    .filter((statement): statement is Sized => "length" in statement && statement.length > 0)
    .filter((statement) => statement.at.dsect === undefined)
    .sort((x, y) => x.at.offset - y.at.offset);
  const entered = entryPoints(statements);

  let running = false;
  let waiting: Sized[] = [];
  for (const statement of inImage) {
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

/** The offsets that are branched to, or that begin a control section. */
function entryPoints(statements: readonly Statement[]): Set<number> {
  const offsets = new Set<number>();
  for (const statement of statements) {
    if (statement.kind === "directive" && /^(START|[CR]SECT)$/.test(statement.operation))
      offsets.add(statement.at.offset);
    const branches = statement.kind === "instruction" && /^[BJ]/.test(statement.operation);
    const target = branches ? statement.operands.at(-1)?.target : undefined;
    if (target && target.dsect === undefined) offsets.add(target.offset);
  }
  return offsets;
}
