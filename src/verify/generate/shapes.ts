/** What has been learnt of each input file: its format, its fields, and the constants that they are compared with. */
import type { Module } from "../../hlasm/module.ts";
import type { RecordFormat } from "../../machine/system/data-sets/data-set.ts";
import type { Field as Declared } from "../../wsl/layout.ts";
import type { Decimal } from "../../wsl/library/index.ts";
import type { Usage } from "../trace/flows.ts";
import { numberIn } from "./values.ts";

export type Field = Readonly<{ offset: number; length: number; usage: Usage; constants: Decimal[] }>;

const MOST_FIELDS = 150;
const MOST_CONSTANTS = 24;
/** Room for a numeral where one was looked for and not found. */
const NUMERAL_LENGTH = 6;

export class Shape {
  readonly format: RecordFormat;
  readonly fields: Field[] = [];
  /** By offset: the address that a word must hold, if the program is to find an area through it. */
  readonly pointers = new Map<number, number>();

  private readonly known = new Map<string, Field>();

  constructor(format: RecordFormat) {
    this.format = format;
  }

  learn({ offset, length: seen, usage }: Omit<Field, "constants">, constant?: Decimal): void {
    const length = usage === "numeral" ? Math.max(seen, NUMERAL_LENGTH) : seen;
    if (length === 0) return;
    const key = `${offset} ${seen} ${usage}`;
    if (!this.known.has(key) && this.fields.length < MOST_FIELDS) {
      // Numerals move about with their lengths, and one place for each is enough.
      const overlaps = (it: Field): boolean =>
        it.usage === usage && it.offset < offset + length && offset < it.offset + it.length;
      const field = (usage === "numeral" ? this.fields.find(overlaps) : undefined) ?? {
        offset,
        length,
        usage,
        constants: [],
      };
      if (!this.fields.includes(field)) this.fields.push(field);
      this.known.set(key, field);
    }
    const constants = this.known.get(key)?.constants;
    if (constant !== undefined && constants && constants.length < MOST_CONSTANTS && !constants.includes(constant))
      constants.push(constant);
  }

  /** Takes the fields that the source declares where a record is read: `start` bytes into what holds `fields`. */
  declare(fields: readonly Declared[], start: number): void {
    for (const { offset, length, type, fields: inner, count = 1 } of fields) {
      if (offset + length * count <= start || offset >= start + this.format.length) continue;
      if (inner) this.declare(inner, start - offset);
      else if (offset >= start && type !== "record" && type !== "file")
        this.learn({ offset: offset - start, length, usage: type });
    }
  }
}

const LONGEST_CONSTANT = 16;
const NUMERIC: Readonly<Record<string, Usage>> = { P: "packed", Z: "zoned", F: "binary", H: "binary" };

/** The short texts and the numbers that a module defines. */
export function constantsOf({ statements, image }: Module): Decimal[] {
  const items = statements.flatMap((it) =>
    it.kind === "data" && !it.reserved && !it.at.dsect && !it.builtIn ? it.items : [],
  );
  return items.flatMap(({ type, offset, length, count }): Decimal[] => {
    if (count === 0 || length > LONGEST_CONSTANT) return [];
    const bytes = String.fromCharCode(...image.subarray(offset, offset + length));
    const usage = NUMERIC[type];
    return usage ? [numberIn(bytes, usage)] : type === "C" ? [bytes] : [];
  });
}
