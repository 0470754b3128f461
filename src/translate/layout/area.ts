/** Finds the extents of one area of storage (the image, or a dummy section) from its declarations and their uses. */
import type { DataItem, Statement, SymbolInfo } from "../../hlasm/module.ts";
import type { Names } from "../names.ts";
import { areaAround, type Extent, endOf, type Shape, sizeOf } from "./extent.ts";
import { fieldType, itemEnd, shapeOf } from "./shape.ts";
import type { Usage } from "./usage.ts";

type Data = Extract<Statement, { kind: "data" }>;

export type Label = Readonly<{
  symbol: SymbolInfo;
  offset: number;
  statement: Exclude<Statement, { kind: "comment" }>;
}>;

export type Area = Readonly<{
  dummy: boolean;
  length: number;
  /** Its DC and DS statements, and its labels, in source order. */
  data: readonly Data[];
  labels: readonly Label[];
  /** The offsets of its file control blocks, and those that address constants point at. */
  files: ReadonlySet<number>;
  pointedAt: ReadonlySet<number>;
  usage: (symbol: string) => Usage;
  names: Names;
}>;

/** The most that alignment leaves between two declarations. */
const SLACK = 7;

const filled = (data: Data): DataItem[] => data.items.filter((item) => item.count > 0 && item.length > 0);
const isSome = <T>(items: T[]): items is [T, ...T[]] => items.length > 0;
const follows = (offset: number, end: number): boolean => offset >= end && offset <= end + SLACK;

/** The length of `DS 0CL80` or `EQU X,10`, which name bytes without reserving them. */
function declaredShape({ symbol, statement }: Label): Shape | undefined {
  if (symbol.equated === "sized" && symbol.length > 0)
    return { type: fieldType(symbol.type === "U" ? "C" : symbol.type, symbol.length), length: symbol.length };
  if (statement.kind !== "data" || filled(statement).length > 0) return undefined;
  const [item] = statement.items;
  if (!item || !/^0[A-Z]+L/i.test(statement.operandText) || item.length === 0) return undefined;
  return { type: fieldType(item.type, item.length), length: item.length };
}

export class AreaReader {
  readonly #area: Area;
  /** The declarations that take up room, in source order, and the first of them at each offset. */
  readonly #solid: readonly Data[];
  readonly #indexAt = new Map<number, number>();
  readonly #indexOf = new Map<Statement, number>();
  /** Offsets where a label that takes no room begins something new. */
  readonly #marked = new Set<number>();
  /** Bytes that a declared group holds, and bytes that any extent holds. */
  readonly #grouped: Uint8Array;
  readonly #covered: Uint8Array;
  readonly #extents: Extent[] = [];

  constructor(area: Area) {
    this.#area = area;
    this.#solid = area.data.filter((data) => !data.literal && filled(data).length > 0);
    this.#solid.forEach((data, index) => {
      this.#indexOf.set(data, index);
      if (!this.#indexAt.has(data.at.offset)) this.#indexAt.set(data.at.offset, index);
    });
    this.#grouped = new Uint8Array(area.length);
    this.#covered = new Uint8Array(area.length);
    for (const label of area.labels) {
      const { offset, statement, symbol } = label;
      const declared = declaredShape(label);
      if (declared && !symbol.equated) this.#grouped.fill(1, offset, offset + declared.length);
      if (!this.#indexOf.has(statement) && statement.at.offset === offset) this.#marked.add(offset);
    }
  }

  read(): Extent[] {
    for (const label of this.#area.labels) this.#readLabel(label);
    if (!this.#area.dummy) this.#nameTheRest();
    return this.#extents;
  }

  #add(extent: Extent): void {
    // A group at the end of a dummy section may well go beyond what the section reserves.
    const room = this.#area.dummy ? Number.POSITIVE_INFINITY : this.#area.length - extent.offset;
    if (extent.offset < 0 || room <= 0) return;
    this.#extents.push(sizeOf(extent) <= room ? extent : { ...extent, type: "record", length: room });
    this.#covered.fill(1, extent.offset, endOf(extent));
  }

  #readLabel(label: Label): void {
    const { symbol, offset, statement } = label;
    const { uses, lines, measured } = this.#area.usage(symbol.name);
    const shape = this.#shapeOf(label);
    if (!shape) return;
    const first = this.#solid[this.#indexOf.get(statement) ?? this.#indexAt.get(offset) ?? -1];
    const extent: Extent = {
      name: this.#area.names.of(symbol.name),
      offset,
      ...shape,
      initialised: first !== undefined && !first.reserved,
      line: symbol.line,
      ...(statement.remark && { remark: statement.remark }),
      usedAt: lines,
    };
    const size = sizeOf(shape);
    const ends = uses.flatMap(({ target, length, exact }) =>
      exact && length && target.offset >= offset && target.offset <= offset + size
        ? [target.offset + length - offset]
        : [],
    );
    const reach = ends.reduce((a, b) => Math.max(a, b), measured);
    const { count: _, scale: __, ...plain } = extent;
    const travel = shape.type === "file" ? 0 : this.#travelFrom(label, size);
    const isLonger = shape.type !== "file" && reach > size;
    const stretches = isLonger && ends.every((end) => end > size);
    this.#add(stretches ? { ...plain, type: "text", length: reach } : extent);
    const whole = Math.max(isLonger ? reach : 0, travel);
    if (whole > (stretches ? reach : size) && !this.#grouped[offset] && !this.#area.dummy)
      this.#add(areaAround(extent, whole, this.#area.names));
  }

  /** How far pointers made from a label go. One that steps over the whole field goes on through its neighbours. */
  #travelFrom({ symbol, offset }: Label, size: number): number {
    const uses = this.#area.usage(symbol.name).uses.filter(({ target }) => target.offset < offset + size);
    const reach = uses.reduce((most, use) => Math.max(most, use.reach ? use.target.offset + use.reach - offset : 0), 0);
    const stride = uses.reduce((most, use) => Math.max(most, use.stride ?? 0), 0);
    const index = this.#indexAt.get(offset);
    if (stride < size || index === undefined) return reach;
    const stretch = this.#adjoining(index, (data) => !this.#marked.has(data.at.offset));
    const rows = new Map(stretch.map((data) => [data.at.offset, data.items[0]]));
    const first = rows.get(offset);
    let end = offset;
    while (rows.get(end)?.type === first?.type && rows.get(end)?.length === first?.length) end += stride;
    return Math.max(reach, Math.min(end, endOfAll(stretch)) - offset);
  }

  #shapeOf(label: Label): Shape | undefined {
    const { offset, statement, symbol } = label;
    const index = this.#indexOf.get(statement) ?? this.#indexAt.get(offset);
    if (index !== undefined && this.#area.files.has(offset) && statement.line === this.#solid[index]?.line)
      return { type: "file", length: this.#endOfLine(index) - offset };
    const declared = declaredShape(label);
    if (declared) return declared;
    if (index === undefined) return this.#shapeByUse(label);
    const [first, ...others] = filled(this.#solid[index] as Data) as [DataItem, ...DataItem[]];
    if (this.#indexOf.has(statement)) {
      if (this.#takesWhatFollows(label, first, index)) return shapeOf(this.#run(index));
      const sameKind = others.every((item) => item.type === first.type && item.length === first.length);
      return shapeOf(sameKind ? [first, ...others] : [first]);
    }
    if (statement.at.offset !== offset) return this.#shapeByUse(label);
    if (this.#solid[index]?.label === "") return shapeOf(this.#run(index));
    return this.#isLoose(label) && !this.#endsTable(symbol, index)
      ? { type: "record", length: this.#endOfStretch(index) - offset }
      : this.#shapeByUse(label);
  }

  /** A label such as `EQU X+4` has no declaration of its own, and is as long as the code treats it. */
  #shapeByUse({ symbol, offset, statement }: Label): Shape | undefined {
    const namesData = this.#area.dummy || this.#indexAt.has(offset) || this.#covered[offset];
    if (!namesData && statement.kind !== "opaque") return undefined;
    const { uses, measured } = this.#area.usage(symbol.name);
    const lengths = uses.flatMap((use) => (use.exact && use.target.offset === offset ? (use.length ?? []) : []));
    const length = lengths.reduce((a, b) => Math.max(a, b), measured);
    if (length === 0) return undefined;
    return { type: statement.kind === "data" ? fieldType(symbol.type, length) : "text", length };
  }

  /** Whether a pointer is made from it, so that nothing says how far its uses go. */
  #isLoose({ symbol, offset }: Label): boolean {
    return this.#area.pointedAt.has(offset) || this.#area.usage(symbol.name).uses.some((use) => !use.length);
  }

  #takesWhatFollows(label: Label, first: DataItem, index: number): boolean {
    const { statement, symbol, offset } = label;
    if (this.#area.dummy || this.#grouped[offset]) return false;
    const next = this.#solid[index + 1];
    if (this.#isLoose(label) || (statement.macro && next?.line === statement.line && next.label === "")) return true;
    const { uses, measured } = this.#area.usage(symbol.name);
    const overruns = uses.some(
      ({ target, length = 0, exact }) => (exact || first.type !== "P") && target.offset + length > itemEnd(first),
    );
    return overruns || offset + measured > itemEnd(first);
  }

  /** `END EQU *` after a table names the table's end, and not what comes next. */
  #endsTable(symbol: SymbolInfo, index: number): boolean {
    const before = this.#solid[index - 1];
    if (!symbol.equated || !before || this.#area.usage(symbol.name).measured > 0) return false;
    const isTable = before.label === "" || before.items.length > 1 || before.items.some((item) => item.count > 1);
    return isTable && before.at.offset + before.length === this.#solid[index]?.at.offset;
  }

  /** The declarations from `index` on, for as long as they adjoin and `goesOn` accepts them. */
  #adjoining(index: number, goesOn: (data: Data, previous: Data) => boolean): Data[] {
    let last = this.#solid[index] as Data;
    const run = [last];
    for (let data = this.#solid[index + 1]; data; data = this.#solid[index + run.length]) {
      const { offset } = data.at;
      if (!follows(offset, last.at.offset + last.length) || this.#area.files.has(offset)) break;
      if (!goesOn(data, last) || (offset > last.at.offset + last.length && offset % 2 === 1)) break;
      run.push(data);
      last = data;
    }
    return run;
  }

  /** The items of a declaration, and of the unnamed ones after it. */
  #run(index: number): [DataItem, ...DataItem[]] {
    const run = this.#adjoining(index, (data) => data.label === "" && !this.#marked.has(data.at.offset));
    return run.flatMap(filled) as [DataItem, ...DataItem[]];
  }

  #endOfStretch(index: number): number {
    return endOfAll(this.#adjoining(index, (data) => !this.#marked.has(data.at.offset)));
  }

  #endOfLine(index: number): number {
    return endOfAll(this.#adjoining(index, (data, previous) => data.line === previous.line));
  }

  /** Gives a name to data that no label covers, so that every declared byte lies in a field. */
  #nameTheRest(): void {
    const isBare = (item: DataItem): boolean => this.#covered.subarray(item.offset, itemEnd(item)).includes(0);
    this.#solid.forEach((data, index) => {
      if (!filled(data).some(isBare)) return;
      const run = this.#adjoining(index, (next, last) => filled(next).every(isBare) && sameMaker(next, last));
      const items = run.flatMap(filled).filter(isBare);
      if (!isSome(items)) return;
      const [{ offset }] = items;
      const shape = shapeOf(items);
      this.#add({
        name: this.#area.names.fresh(data.macro ? `${data.macro}_data` : "unnamed"),
        offset,
        ...(this.#area.files.has(offset) ? { type: "file", length: sizeOf(shape) } : shape),
        initialised: run.some((part) => !part.reserved),
        line: data.line,
        usedAt: [],
      });
    });
  }
}

const sameMaker = (a: Data, b: Data): boolean => (a.macro || b.macro ? a.line === b.line : true);
const endOfAll = (run: readonly Data[]): number =>
  run.reduce((end, data) => Math.max(end, data.at.offset + data.length), 0);
