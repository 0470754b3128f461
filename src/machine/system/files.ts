/** Finds a module's data control blocks, and what can be known of their data sets before a run. */

import { codePage } from "../../wsl/code-page.ts";
import type { FileBinding } from "../../wsl/layout.ts";
import { DCB, DCB_LENGTH, DSORG_PS, declaredLength, MACRF, OFLGS, RECFM } from "./dcb.ts";
import { SVC } from "./svc.ts";

type Place = Readonly<{ offset: number; dsect?: string }>;
type Operand = Readonly<{ text: string; target?: Place; literal?: boolean }>;
type Statement = Readonly<{
  kind: string;
  line: number;
  label?: string;
  operation?: string;
  at?: Place;
  length?: number;
  operands?: readonly Operand[];
}>;

/** The part of an assembled module that is read here. */
export type AssembledFiles = Readonly<{
  image: Uint8Array;
  codePage: string;
  statements: readonly Statement[];
  symbols: ReadonlyMap<string, Readonly<{ length: number; equated?: string }>>;
}>;

/** DCBs are known by their bytes, so it does not matter whose macro made them, or whether they came in a listing. */
export function fileBindings(module: AssembledFiles): FileBinding[] {
  const { image } = module;
  const bindings: FileBinding[] = [];
  let areas: ReadonlyMap<number, ReadonlySet<number>> | undefined;
  for (let offset = 0; offset + DCB_LENGTH <= image.length; offset += 4) {
    if (image[offset + DCB.dsorg] !== DSORG_PS || image[offset + DCB.oflgs] !== OFLGS.closed) continue;
    const dcb = new DataView(image.buffer, image.byteOffset + offset, DCB_LENGTH);
    const ddname = codePage(module.codePage).decode(image.subarray(offset + DCB.ddname, offset + DCB.oflgs));
    const access = dcb.getUint8(DCB.macrf) | dcb.getUint8(DCB.macrf + 1);
    if (!(access & (MACRF.queued | MACRF.basic)) || !/^[A-Z0-9@#$]* *$/.test(ddname)) continue;

    const binding = { offset, ddname: ddname.trimEnd(), variable: (dcb.getUint8(DCB.recfm) & RECFM.V) !== 0 };
    const recordLength = declaredLength(dcb);
    if (recordLength > 0) {
      bindings.push({ ...binding, recordLength });
      continue;
    }
    areas ??= areaLengths(module);
    const [assumed, ...others] = areas.get(offset) ?? [];
    const agreed = assumed !== undefined && others.length === 0;
    bindings.push(agreed ? { ...binding, recordLength: assumed, lengthAssumed: true } : binding);
  }
  return bindings;
}

/** A GET or PUT that names its DCB. */
type Transfer = Readonly<{ line: number; dcb: number; input: boolean; locate: boolean; area: Operand | undefined }>;

function transfersOf(module: AssembledFiles): Transfer[] {
  const instructions = module.statements.filter((statement) => statement.kind === "instruction");
  return instructions.flatMap(({ line, operation, operands }, index) => {
    const svc = operation === "SVC" ? Number(operands?.[0]?.text) : undefined;
    const locate = svc === SVC.getLocate || svc === SVC.putLocate;
    const input = svc === SVC.get || svc === SVC.getKeeping || svc === SVC.getLocate;
    if (!locate && !input && svc !== SVC.put && svc !== SVC.putKeeping) return [];
    const [last, before] = [1, 2].map((back) =>
      instructions[index - back]?.line === line ? instructions[index - back] : undefined,
    );
    const dcb = addressLoaded(locate ? last : before, "1")?.target;
    return dcb && !dcb.dsect ? [{ line, dcb: dcb.offset, input, locate, area: addressLoaded(last, "0") }] : [];
  });
}

/** The lines of the GETs and PUTs that name an area though their DCB is for locate mode, or name none though it is not. */
export function modeMismatches(module: AssembledFiles, files: readonly FileBinding[]): number[] {
  const isLocate = ({ dcb, input }: Transfer): boolean =>
    ((module.image[dcb + DCB.macrf + (input ? 0 : 1)] ?? 0) & MACRF.locate) !== 0;
  return transfersOf(module)
    .filter((transfer) => files.some(({ offset }) => offset === transfer.dcb) && transfer.locate !== isLocate(transfer))
    .map(({ line }) => line);
}

/** For the offset of each DCB, the lengths of the areas that its move-mode GETs and PUTs name. */
function areaLengths(module: AssembledFiles): Map<number, Set<number>> {
  const lengths = new Map<number, Set<number>>();
  for (const { dcb, area } of transfersOf(module)) {
    const length = area && areaLength(module, area);
    if (length) lengths.set(dcb, (lengths.get(dcb) ?? new Set()).add(length));
  }
  return lengths;
}

function addressLoaded(statement: Statement | undefined, register: string): Operand | undefined {
  const [first, second] = statement?.operands ?? [];
  return statement?.operation === "LA" && first?.text === register ? second : undefined;
}

/** The whole of `DS 80C` counts, though its length attribute is 1. A mere `EQU *` says nothing of length. */
function areaLength(module: AssembledFiles, area: Operand): number | undefined {
  const data = module.statements.filter((statement) => statement.kind === "data");
  if (area.literal) return data.findLast(({ at }) => !at?.dsect && at?.offset === area.target?.offset)?.length;
  const name = area.text.toUpperCase();
  const symbol = module.symbols.get(name);
  if (!symbol || symbol.equated === "plain") return undefined;
  return Math.max(symbol.length, data.find(({ label }) => label === name)?.length ?? 0);
}
