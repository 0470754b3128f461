/**
 * Replaces places in `a` by the fields and records of the layout.
 *
 *     a[ADDRESS_OF(m) + 664, 4] := a[ADDRESS_OF(m) + 424, 4]   ≡   last_key := record.key
 */

import { knownAnywhere } from "../../analysis/algebra/ranges.ts";
import { simplify } from "../../analysis/algebra/simplify.ts";
import { EDITS, isCallOf } from "../../analysis/algebra/traps.ts";
import { Lifted } from "../../analysis/lifted.ts";
import { unchangingBytes } from "../../analysis/module-storage.ts";
import { type Extent, fixedExtent, isStored, namesFields } from "../../analysis/storage.ts";
import type { Block, Expr, Of, Stmt, Term } from "../../wsl/ast.ts";
import { string } from "../../wsl/build.ts";
import { hexLiteral } from "../../wsl/hex.ts";
import type { Note } from "../../wsl/note.ts";
import { forEachStatement, rewriteStatements, subBlocks, termsOf } from "../../wsl/statements.ts";
import { rewriteTerm, someTerm } from "../../wsl/terms.ts";
import { refuse, rewrite, type Transformation } from "../transformation.ts";
import { Namer } from "./naming/namer.ts";
import { NEEDS_LAYOUT } from "./routine-pass.ts";

export const dataTranslation: Transformation = {
  name: "Data_Translation",
  summary: "Replaces addresses and places in `a` by the fields, records and arrays of the module's layout.",
  relation: "refinement",
  apply(program, { layout }) {
    if (!layout) return refuse(NEEDS_LAYOUT);
    const lifted = Lifted.of(layout);
    if (namesFields(program, lifted)) return refuse("the program's storage already goes by its names");
    const isUnchanging = unchangingBytes(simpleItems(program), lifted);
    const namer = new Namer(lifted);
    const named = rewriteStatements(program, (statement) =>
      namer.statement(statement.kind === "service" ? withFixedOperand(statement, isUnchanging, lifted) : statement),
    );
    return named === program
      ? refuse("the program has no place in storage left to name")
      : rewrite(named, { assumptions: editSources(program) });
  },
};

const EDIT_SOURCE = "the source of an edit has no sign code before its last byte; a run stops if it has";

/** Each edit's source has by now been cut to the bytes that its pattern needs. */
function editSources(program: Block): Note[] {
  let line = Infinity;
  forEachStatement(program, (statement) => {
    const edits = termsOf(statement).some((whole) => someTerm(whole, (term) => isCallOf(term, ...EDITS)));
    if (edits) line = Math.min(line, statement.origin.at(-1) ?? 0);
  });
  return line === Infinity ? [] : [{ code: "edit-source", line, message: EDIT_SOURCE }];
}

function simpleItems(program: Block): (Stmt | Term)[] {
  const items: (Stmt | Term)[] = [];
  forEachStatement(
    program,
    (statement) => void items.push(...(subBlocks(statement).length > 0 ? termsOf(statement) : [statement])),
  );
  return items;
}

/** A message that never changes reads as its text, and a call through an external address constant as its name. */
function withFixedOperand(call: Of<"service">, isUnchanging: (extent: Extent) => boolean, lifted: Lifted): Stmt {
  const [operand, ...rest] = call.args;
  if (operand && call.name === "call")
    return { ...call, args: [externalName(operand, isUnchanging, lifted) ?? operand, ...rest] };
  if (!operand || call.name !== "wto" || !isStored(operand)) return call;

  const fixedBytes = (term: Term): string | undefined => {
    const extent = isStored(term) ? fixedExtent(term, lifted) : undefined;
    const isRelocated = (offset: number): boolean =>
      offset >= (extent?.offset ?? 0) - 3 && offset < (extent?.offset ?? 0) + (extent?.length ?? 0);
    return extent && isUnchanging(extent) && ![...lifted.relocations.keys()].some(isRelocated)
      ? lifted.initial(extent.offset, extent.length)
      : undefined;
  };
  const withBytes = (term: Term): Term => {
    const bytes = fixedBytes(term);
    return bytes === undefined ? term : hexLiteral(bytes);
  };
  const message = { ...operand, length: simplify(rewriteTerm(operand.length, withBytes), knownAnywhere(lifted)) };
  const text = fixedBytes(message);
  return { ...call, args: [text === undefined ? message : lifted.literal(text), ...rest] };
}

function externalName(address: Expr, isUnchanging: (extent: Extent) => boolean, lifted: Lifted): Expr | undefined {
  const [operand] = address.kind === "external" ? address.args : [];
  if (operand && isCallOf(address, "addr24", "addr31")) return externalName(operand, isUnchanging, lifted);
  if (isCallOf(address, "entry_address")) return operand;
  const extent = operand && isCallOf(address, "int") && isStored(operand) ? fixedExtent(operand, lifted) : undefined;
  const name =
    extent?.length === 4 && lifted.initial(extent.offset, 4) === "\0\0\0\0"
      ? lifted.addressConstant(extent.offset)
      : undefined;
  return typeof name === "string" && isUnchanging(extent as Extent) ? string(name) : undefined;
}
