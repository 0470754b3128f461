/** The structs of a module: one for its own storage, and one for each DSECT that it uses. */
import { extentOf, type Lifted } from "../../../analysis/lifted.ts";
import type { Field, FieldType } from "../../../wsl/layout.ts";
import { Namer } from "../names.ts";
import { indented, type Part, remark } from "../text.ts";

const TYPES: Readonly<Record<FieldType, string>> = {
  text: "Text",
  packed: "Packed",
  zoned: "Zoned",
  bits: "Byte",
  binary: "Binary",
  record: "Byte",
  file: "Dcb",
};

/** A field with no `member` name has no room in its parent's struct. */
export type Child = Readonly<{ field: Field; member?: string }>;

export const endOf = (field: Field): number => field.offset + extentOf(field);

export class Structs {
  /** All of the module's storage, as a record. */
  readonly root: Field;
  readonly #names: Namer;
  readonly #tags = new Namer(new Set(["storage"]));
  readonly #children = new Map<Field, ReadonlyMap<string, Child>>();
  readonly #records: ReadonlyMap<string, Field>;
  readonly #used = new Map<Field, string>();
  readonly #fillers = new Map<Field["fields"], ReadonlyMap<string, string>>();
  readonly #overlays = new Map<string, string>();

  constructor({ layout, size }: Lifted, names: Namer) {
    const facts = { offset: 0, type: "record", initialised: true, line: 0, usedAt: [] } as const;
    this.root = { ...facts, name: layout.module, length: Math.max(size, 1), fields: layout.fields };
    this.#records = new Map(layout.records.map((record) => [record.name, record]));
    this.#names = names;
  }

  children(parent: Field): ReadonlyMap<string, Child> {
    let children = this.#children.get(parent);
    if (!children) {
      const names = new Namer();
      const fits = (field: Field): boolean => field.offset >= 0 && extentOf(field) > 0 && endOf(field) <= parent.length;
      const child = (field: Field): Child => (fits(field) ? { field, member: names.claim(field.name) } : { field });
      children = new Map(parent.fields?.map((field) => [field.name, child(field)]));
      this.#children.set(parent, children);
    }
    return children;
  }

  /** Those that are in its struct, by offset. */
  members(parent: Field): Required<Child>[] {
    const members = [...this.children(parent).values()].filter((child): child is Required<Child> => !!child.member);
    return members.sort((a, b) => a.field.offset - b.field.offset);
  }

  /** Whether one element of a field is a struct, and not an array of bytes. */
  isStruct(field: Field): boolean {
    if (field === this.root || this.#records.get(field.name) === field) return true;
    for (const { member } of this.children(field).values()) if (member) return true;
    return false;
  }

  /** A DSECT, which is declared once it has been asked for. */
  record(name: string): Readonly<{ field: Field; tag: string }> | undefined {
    const field = this.#records.get(name);
    if (!field) return undefined;
    const tag = this.#used.get(field) ?? this.#tags.claim(name);
    this.#used.set(field, tag);
    return { field, tag };
  }

  /** The function that lays a DSECT over an address. */
  overlay(name: string): string {
    const overlay = this.#overlays.get(name) ?? this.#names.claim(`${name}_at`);
    this.#overlays.set(name, overlay);
    return overlay;
  }

  declarations(): Part[] {
    const records = [...this.#used].flatMap(([field, tag]): Part[] => {
      const overlay = this.#overlays.get(field.name);
      return [
        [{ text: `struct ${tag} {`, origin: [field.line] }, indented(this.#body(field)), "};"],
        overlay ? `static struct ${tag} *${overlay}(int64_t address) { return record_at(address); }` : [],
      ];
    });
    const own = [
      remark("The module's own storage. Pointers may run from one field into the next, so each keeps its offset."),
      ["struct storage {", indented(this.#body(this.root)), "};"],
      `_Static_assert(sizeof(struct storage) == ${this.root.length}, "fields must keep their offsets");`,
    ];
    return [...records, own, "static struct storage *ws;"];
  }

  /** The member that stands for just these unnamed bytes, if one has been declared. */
  filler(parent: Field, offset: number, length: number): string | undefined {
    return this.#fillers.get(parent.fields)?.get(`${offset} ${length}`);
  }

  /** Fields that overlap go in a union. */
  #body(parent: Field): Part[] {
    const taken = new Namer(new Set(Array.from(this.children(parent).values(), ({ member = "" }) => member)));
    const fillers = new Map<string, string>();
    this.#fillers.set(parent.fields, fillers);
    const filler = (from: number, to: number): Part => {
      if (to <= from) return [];
      const name = taken.claim(`filler_${from}`);
      fillers.set(`${from} ${to - from}`, name);
      return `Byte ${name}[${to - from}];`;
    };
    const inTurn = (layer: readonly Required<Child>[], start: number): Part[] =>
      layer.map((child, index) => {
        const previous = layer[index - 1];
        return [filler(previous ? endOf(previous.field) : start, child.field.offset), this.#member(child)];
      });
    const parts: Part[] = [];
    let reached = 0;
    for (const { start, end, layers } of clustersOf(this.members(parent))) {
      parts.push(filler(reached, start));
      const choices = layers.map((layer) =>
        layer.length === 1 && layer[0]?.field.offset === start
          ? inTurn(layer, start)
          : ["struct {", indented(inTurn(layer, start)), "};"],
      );
      parts.push(choices.length === 1 ? choices : ["union {", indented(choices), "};"]);
      reached = end;
    }
    return [...parts, filler(reached, parent.length)];
  }

  #member({ field, member }: Required<Child>): Part {
    const declared = field.count === undefined ? member : `${member}[${field.count}]`;
    const notes = [field.remark, field.scale && `${field.scale} decimal places`].filter(Boolean).join("; ");
    const placed = (text: string): Part => ({ text: notes ? `${text} ${remark(notes)}` : text, origin: [field.line] });
    if (!this.isStruct(field)) return placed(`${TYPES[field.type]} ${declared}[${field.length}];`);
    return ["struct {", indented(this.#body(field)), placed(`} ${declared};`)];
  }
}

type Cluster = { start: number; end: number; layers: Required<Child>[][] };

/** Groups members that overlap, and deals each group into layers whose members do not. */
function clustersOf(members: readonly Required<Child>[]): Cluster[] {
  const clusters: Cluster[] = [];
  for (const member of members) {
    const { field } = member;
    const cluster = clusters.at(-1);
    if (!cluster || field.offset >= cluster.end) {
      clusters.push({ start: field.offset, end: endOf(field), layers: [[member]] });
      continue;
    }
    cluster.end = Math.max(cluster.end, endOf(field));
    const layer = cluster.layers.findLast((others) => endOf((others.at(-1) as Child).field) <= field.offset);
    if (layer) layer.push(member);
    else cluster.layers.push([member]);
  }
  return clusters;
}
