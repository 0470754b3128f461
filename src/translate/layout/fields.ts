/** The fields of a module's image, and the records of its dummy sections. */
import type { Module, Section, Statement } from "../../hlasm/module.ts";
import type { Field } from "../../wsl/layout.ts";
import type { Names } from "../names.ts";
import { type Area, AreaReader, type Label } from "./area.ts";
import { type Extent, endOf, nest, nestApart } from "./extent.ts";
import { type Use, usageOf } from "./usage.ts";

export type StorageFacts = Readonly<{
  uses: readonly Use[];
  /** Offsets in the image: of file control blocks, of what address constants point at, and of instructions. */
  files: ReadonlySet<number>;
  pointedAt: ReadonlySet<number>;
  isCode: (offset: number) => boolean;
  /** Literals that are not inlined, and bytes of instructions that are used as data. */
  further: readonly Extent[];
}>;

type Declarations = { data: Area["data"][number][]; labels: Label[] };

const NONE: ReadonlySet<number> = new Set();

/** By dummy section; the image is under `undefined`. */
function declarationsOf(module: Module): (dsect: string | undefined) => Declarations {
  const areas = new Map<string | undefined, Declarations>();
  const area = (dsect: string | undefined): Declarations => {
    const found = areas.get(dsect) ?? { data: [], labels: [] };
    areas.set(dsect, found);
    return found;
  };
  const seen = new Set(module.sections.map((section) => section.name));
  for (const statement of module.statements) {
    if (statement.kind === "comment") continue;
    if (statement.kind === "data") area(statement.at.dsect).data.push(statement);
    const symbol = module.symbols.get(statement.label);
    if (symbol?.value.kind !== "location" || seen.has(symbol.name)) continue;
    seen.add(symbol.name);
    area(symbol.value.dsect).labels.push({ symbol, offset: symbol.value.offset, statement });
  }
  return area;
}

export const recordName = (dsect: string, names: Names): string => names.of(dsect || "unnamed record");

export function fieldsOf(module: Module, facts: StorageFacts, names: Names): { fields: Field[]; records: Field[] } {
  const declared = declarationsOf(module);
  const usage = usageOf(module, facts.uses);

  function recordOf({ name, length, line }: Section): Field {
    const area: Area = { ...declared(name), dummy: true, length, files: NONE, pointedAt: NONE, usage, names };
    const extents = new AreaReader(area).read().map((extent) => ({ ...extent, initialised: false }));
    return {
      name: recordName(name, names),
      offset: 0,
      length: extents.reduce((end, extent) => Math.max(end, endOf(extent)), Math.max(length, 1)),
      type: "record",
      initialised: false,
      fields: nest(extents),
      line,
      usedAt: usage(name).lines,
    };
  }

  const { data, labels } = declared(undefined);
  const namesData = ({ offset, statement }: { offset: number; statement: Statement }): boolean =>
    statement.kind !== "instruction" && !facts.isCode(offset);
  const image: Area = {
    ...facts,
    dummy: false,
    length: module.image.length,
    data,
    labels: labels.filter(namesData),
    usage,
    names,
  };
  return {
    fields: nestApart([...new AreaReader(image).read(), ...facts.further], names),
    records: module.sections.filter((section) => section.dummy).map(recordOf),
  };
}
