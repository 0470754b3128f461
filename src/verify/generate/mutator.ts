/** Makes inputs: from nothing, or by changing one whose run has been studied. */
import { codePage } from "../../wsl/code-page.ts";
import type { Dice } from "../../wsl/dice.ts";
import type { Decimal } from "../../wsl/library/index.ts";
import { REPLIES, USUAL_CODES } from "../harness/stand-in.ts";
import { type Input, overlaid, PARM, withRecords } from "../input.ts";
import type { Hint, Spot } from "../trace/taint.ts";
import type { Field, Shape } from "./shapes.ts";
import { BLANK, bytesOf, isNumeric, numberIn, type Values } from "./values.ts";

/** An input, with what its run did with it. The hints of one comparison stand together. */
export type Parent = Readonly<{
  input: Input;
  used: readonly Spot[];
  hints: readonly (readonly Hint[])[];
  abended: boolean;
}>;

type Records = readonly string[];

const MOST_BYTES = 100_000;
const REPEATS = [2, 2, 3, 3, 5, 5, 11, 18, 35, 110];
const NULL_POINTER = "\0\0\0\0";

export class Mutator {
  private readonly dice: Dice;
  private readonly values: Values;
  private readonly shapes: ReadonlyMap<string, Shape>;

  constructor(dice: Dice, values: Values, shapes: ReadonlyMap<string, Shape>) {
    this.dice = dice;
    this.values = values;
    this.shapes = shapes;
  }

  fresh(): Input {
    const { dice } = this;
    const valid = dice.chance(0.8);
    const file = (shape: Shape): Records => {
      let last: string | undefined;
      return dice.times(dice.chance(0.1) ? 0 : 1, dice.pick([1, 3, 6, 12]), () => {
        last = last !== undefined && dice.chance(0.5) ? this.varied(last, shape, valid) : this.record(shape, valid);
        return last;
      });
    };
    return this.mended(new Map([...this.shapes].map(([name, shape]) => [name, file(shape)])));
  }

  /** `other` is another input to take records from. */
  child(parent: Parent, other: Input): Input {
    const { dice } = this;
    let { input } = parent;
    // Spots are places in the parent, so these come before any change that moves records.
    if (parent.hints.length > 0 && dice.chance(0.15))
      input = this.continued(input, dice.pick(dice.pick(parent.hints)).spot);
    else if (parent.hints.length > 0 && dice.chance(0.5))
      do input = this.followed(input, dice.pick(dice.pick(parent.hints)));
      while (dice.chance(0.2));
    else if (parent.used.length > 0 && dice.chance(0.45))
      do input = this.refilled(input, parent);
      while (dice.chance(0.4));
    while (input === parent.input || dice.chance(0.2)) {
      const [name, shape] = dice.pick([...this.shapes]);
      input = withRecords(input, name, this.rearranged(input.get(name) ?? [], shape, other.get(name) ?? []));
    }
    return this.mended(input);
  }

  /** To fill a table or overflow a count: the input with one record many times over. */
  flooded(input: Input, { file, index }: Spot, count: number): Input {
    const records = input.get(file) ?? [];
    const copies = Array.from({ length: count }, () => records[index] as string);
    return this.mended(withRecords(input, file, records.toSpliced(index, 0, ...copies)));
  }

  /** The input with a constant in some field of one record, or of all. */
  holding(input: Input, constant: Decimal): Input {
    const { dice } = this;
    const [name, { fields }] = dice.pick([...this.shapes]);
    const isText = typeof constant === "string";
    const fitting = fields.filter(({ usage, length }) => (isText ? length === constant.length : isNumeric(usage)));
    const field = dice.pick(fitting.length > 0 && dice.chance(0.8) ? fitting : fields);
    const records = input.get(name) ?? [];
    if (!field) return input;
    const bytes = isText
      ? constant
      : bytesOf(BigInt(constant) + BigInt(dice.pick([0, 0, 0, 1, -1])), field.usage, field.length);
    const only = dice.chance(0.5) ? dice.between(0, records.length - 1) : undefined;
    const changed = records.map((record, at) => (at === (only ?? at) ? overlaid(record, field.offset, bytes) : record));
    return this.mended(withRecords(input, name, changed));
  }

  /** A PARM is one line of text, and no file is huge. */
  mended(input: Input): Input {
    const mended = new Map(input);
    for (const [name, { format }] of this.shapes) {
      const records = (input.get(name) ?? []).slice(0, name === PARM ? 1 : Math.ceil(MOST_BYTES / format.length));
      mended.set(name, name === PARM ? records.map((text) => printable(text, format.codePage)) : records);
    }
    return this.tamed(mended);
  }

  /**
   * Keeps the harness's files within reason. A return code is a usual one, or near one that is tested for. A pointer
   * leads to its area, with or without the mark of a list's end, or is null.
   */
  tamed(input: Input): Input {
    const tested = this.shapes.get(REPLIES)?.fields.flatMap(({ offset, constants }) => (offset < 4 ? constants : []));
    const answered = (reply: string): string => {
      const code = numberIn(reply.slice(0, 4), "binary");
      const isTested = tested?.some((it) => typeof it !== "string" && (BigInt(it) - code) ** 2n <= 1n);
      const usual = USUAL_CODES[Math.abs(Number(code)) % USUAL_CODES.length] as bigint;
      return isTested || USUAL_CODES.includes(code) ? reply : overlaid(reply, 0, bytesOf(usual, "binary", 4));
    };
    let result = tested ? withRecords(input, REPLIES, (input.get(REPLIES) ?? []).map(answered)) : input;
    for (const [name, { pointers }] of this.shapes)
      for (const [offset, address] of pointers) {
        const [plain, marked] = [0, 2 ** 31].map((mark) => bytesOf(BigInt(address + mark), "binary", 4)) as [
          string,
          string,
        ];
        const aimed = (record: string): string =>
          record.startsWith(NULL_POINTER, offset)
            ? record
            : overlaid(record, offset, record[offset] === "\x80" ? marked : plain);
        result = withRecords(result, name, (result.get(name) ?? []).map(aimed));
      }
    return result;
  }

  private record(shape: Shape, valid: boolean): string {
    const { dice, values } = this;
    const { variable, length } = shape.format;

    let record = values.filler(
      variable && dice.chance(0.8) ? dice.between(0, Math.min(length, dice.pick([4, 12, 50, length]))) : length,
    );
    // Where fields overlap, the later wins: numbers over text, short text over long, and otherwise any.
    const rank = ({ usage, length }: Field): number =>
      (isNumeric(usage) && (valid || dice.chance(0.8)) ? 2000 : 1000 / length) + dice.between(0, 200);
    const fields = shape.fields.map((field) => ({ field, rank: rank(field) })).sort((a, b) => a.rank - b.rank);
    const share = dice.pick([1, 1, 0.7, 0.1]);
    for (const { field } of fields)
      if (isNumeric(field.usage) || dice.chance(share))
        record = overlaid(record, field.offset, values.for(field, valid));
    for (const offset of shape.pointers.keys())
      record = overlaid(record, offset, dice.chance(0.03) ? NULL_POINTER : dice.chance(0.25) ? "\x80" : "\x01");
    return record;
  }

  /** Like a record, but for a field or a few. */
  private varied(record: string, shape: Shape, valid: boolean): string {
    const { dice } = this;
    const [fresh, share] = [this.record(shape, valid), dice.pick([0.15, 0.5])];
    const fields = shape.fields.filter(({ usage }) => dice.chance(isNumeric(usage) ? 0.5 : share));
    return fields.reduce((it, { offset, length }) => overlaid(it, offset, fresh.substr(offset, length)), record);
  }

  /** Follows a record with some like it, which differ at the spot and in their numbers. */
  private continued(input: Input, spot: Spot): Input {
    const { dice, values } = this;
    const records = input.get(spot.file) ?? [];
    const fields = (this.shapes.get(spot.file)?.fields ?? []).filter(
      ({ offset, usage }) => offset === spot.offset || isNumeric(usage),
    );
    const like = (): string =>
      fields.reduce(
        (it, field) => (dice.chance(0.6) ? overlaid(it, field.offset, values.for(field, true)) : it),
        records[spot.index] as string,
      );
    return spot.index < records.length
      ? withRecords(input, spot.file, records.toSpliced(spot.index + 1, 0, ...dice.times(1, 10, like)))
      : input;
  }

  private refilled(input: Input, { used, abended }: Parent): Input {
    const { dice } = this;
    const spot = dice.pick(abended && dice.chance(0.6) ? used.slice(-4) : used);
    const known = this.shapes.get(spot.file)?.fields.find((it) => it.offset === spot.offset && it.usage === spot.usage);
    return changedAt(input, spot, (bytes) =>
      dice.chance(0.2)
        ? this.values.near(bytes)
        : this.values.for(known ?? { ...spot, constants: [] }, dice.chance(0.85)),
    );
  }

  /** Makes a comparison find its operands equal, or nearly so. */
  private followed(input: Input, { spot, value, other }: Hint): Input {
    const { dice, values } = this;
    return changedAt(input, spot, (bytes) => {
      if (typeof other === "string") return dice.chance(0.6) ? other : values.near(other);
      if (typeof value === "string") {
        const bits = dice.chance(0.5) ? Number(other) : Number(other) & dice.between(0, 255);
        return String.fromCharCode(bytes.charCodeAt(0) ^ bits);
      }
      if (!isNumeric(spot.usage)) return values.text(spot.length);
      const [now, got, wanted] = [
        numberIn(bytes, spot.usage),
        BigInt(value),
        BigInt(other) + BigInt(dice.pick([0, 0, 1, -1])),
      ];
      // The value may be the field itself, the field added or taken away, or a multiple of it.
      const guesses = [now + wanted - got, now - wanted + got, wanted, got === 0n ? wanted : (now * wanted) / got];
      return bytesOf(now === got ? wanted : dice.pick(guesses), spot.usage, spot.length);
    });
  }

  private rearranged(records: Records, shape: Shape, others: Records): Records {
    const { dice, values } = this;
    const at = dice.between(0, records.length);
    const inserted = (more: Records): Records => [...records.slice(0, at), ...more, ...records.slice(at)];
    const index = Math.max(0, at - 1);
    const record = records[index];
    if (record === undefined) return others.length > 0 && dice.chance(0.5) ? others : [this.record(shape, true)];
    const field = dice.pick(shape.fields) ?? { offset: 0, length: record.length, usage: "text", constants: [] };
    const key = (it: string): string => it.substr(field.offset, field.length);
    const replaced = (by: string): Records => records.with(index, by);
    const repeats = (make: (count: number) => string): Records =>
      Array.from({ length: dice.pick(REPEATS) }, (_, count) => make(count));
    return dice.pick([
      () => inserted([this.record(shape, dice.chance(0.9))]),
      () => inserted([this.varied(record, shape, true)]),
      () => inserted([this.varied(record, shape, true)]),
      () => inserted([record]),
      () => inserted(others.slice(dice.between(0, others.length)).slice(0, dice.between(1, 8))),
      () => inserted(repeats(() => record)),
      () => inserted(repeats((count) => (count % 2 === 0 ? record : (records.at(index - 1) as string)))),
      () => inserted(repeats(() => overlaid(record, field.offset, values.for(field, true)))),
      () => records.toSpliced(index, dice.pick([1, 1, 3, records.length])),
      () => records.toSpliced(index, 1).toSpliced(dice.between(0, records.length - 1), 0, record),
      () => records.toSorted((a, b) => (key(a) < key(b) ? -1 : key(a) > key(b) ? 1 : 0)),
      () => records.map((it) => overlaid(it, field.offset, key(record))),
      () => replaced(overlaid(record, field.offset, values.for(field, false))),
      () => replaced(overlaid(record, dice.between(0, record.length), values.text(dice.between(1, 8)))),
      () => {
        const length = dice.between(0, Math.min(shape.format.length, 2 * record.length + 2));
        const kept = record.slice(0, length);
        return replaced(
          shape.format.variable ? kept.padEnd(length, values.filler(length)) : kept.padEnd(record.length, BLANK),
        );
      },
    ])();
  }
}

function changedAt(input: Input, { file, index, offset, length }: Spot, change: (bytes: string) => string): Input {
  const records = input.get(file) ?? [];
  const record = records[index];
  if (record === undefined) return input;
  return withRecords(input, file, records.with(index, overlaid(record, offset, change(record.substr(offset, length)))));
}

function printable(bytes: string, page: string): string {
  const { decode, encode } = codePage(page);
  return encode(decode(bytes).replace(/[^ -~]/g, "?"));
}
