/** Sections and their location counters, which keep working while sizes and origins are still unknown. */
import { attempt, Fault } from "./fault.ts";
import { Lazy, Pending, type Resolver } from "./resolver.ts";
import { type Anchor, absolute, baseOf, combine, relative, roundUp, type Value } from "./value.ts";

const DOUBLEWORD = 8;

export class Section {
  readonly name: string;
  readonly kind: "control" | "common" | "dummy";
  readonly line: number;
  readonly counters: Counter[];
  /** The counter that is in use, and that goes on when the section is resumed. */
  current: Counter;
  readonly anchor: Anchor;
  /** Both are set by `layOut`. A dummy section stays at offset 0. */
  offset = 0;
  length = 0;

  constructor(name: string, kind: Section["kind"], line: number, resolver: Resolver) {
    this.name = name;
    this.kind = kind;
    this.line = line;
    this.current = new Counter(this, resolver);
    this.counters = [this.current];
    this.anchor = this.current.root;
  }
}

export class Counter {
  readonly section: Section;
  readonly root: Anchor;
  private readonly resolver: Resolver;
  private anchor: Anchor;
  private offset = 0;
  /** The furthest that the counter had gone from each anchor when an ORG moved it. */
  private peaks = new Map<Anchor, number>();

  constructor(section: Section, resolver: Resolver, start?: Lazy<number>) {
    this.section = section;
    this.resolver = resolver;
    this.root = { kind: start ? "counter" : "section", counter: this, start, alignment: Number.POSITIVE_INFINITY };
    this.anchor = this.root;
  }

  get here(): Value {
    return relative(this.anchor, this.offset);
  }

  align(boundary: number): void {
    if (boundary <= this.anchor.alignment) this.offset = roundUp(this.offset, boundary);
    else this.adjust((offset) => roundUp(offset, boundary), boundary);
  }

  advance(size: number): void {
    this.offset += size;
  }

  /** Moves on to a function of the present offset, whose result lies on the boundary `alignment`. */
  adjust(move: (offset: number) => number, alignment: number): void {
    const { anchor, offset } = this;
    this.moveTo(
      this.resolver.define(
        () => move(this.startOf(anchor) + offset),
        () => offset,
      ),
      alignment,
    );
  }

  /** ORG to a location that is measured from an anchor of this counter. */
  jump(anchor: Anchor, offset: number): void {
    this.notePeak();
    this.anchor = anchor;
    this.offset = offset;
  }

  /** ORG to an offset in this counter. If that fails, the counter stays where it is. */
  jumpLater(target: () => number, failed: (fault: Fault) => void): void {
    this.notePeak();
    this.adjust(
      (offset) =>
        attempt(target, (fault) => {
          failed(fault);
          return offset;
        }),
      1,
    );
  }

  /** ORG with no operand: to the highest location so far. */
  jumpToEnd(): void {
    this.notePeak();
    const { peaks, offset } = this;
    this.peaks = new Map();
    if (peaks.size === 1) this.offset = peaks.get(this.anchor) ?? offset;
    else
      this.moveTo(
        this.resolver.define(
          () => this.highest(peaks),
          () => offset,
        ),
        1,
      );
  }

  get length(): number {
    this.notePeak();
    return this.highest(this.peaks);
  }

  /** The offset of a location in this counter. */
  offsetOf(location: Value, at?: number): number {
    const value = settle(location, "fragment", this.resolver);
    if (baseOf(value) === this.root) return value.offset;
    throw new Fault("bad-origin", "this is not a location in the section and location counter now in use", at);
  }

  private highest(peaks: ReadonlyMap<Anchor, number>): number {
    let highest = 0;
    for (const [anchor, offset] of peaks) highest = Math.max(highest, this.startOf(anchor) + offset);
    return highest;
  }

  private notePeak(): void {
    this.peaks.set(this.anchor, Math.max(this.peaks.get(this.anchor) ?? this.offset, this.offset));
  }

  private startOf(anchor: Anchor): number {
    return anchor.kind === "fragment" && anchor.start ? this.resolver.get(anchor.start) : 0;
  }

  private moveTo(start: Lazy<number>, alignment: number): void {
    this.anchor = start.known ? this.root : { kind: "fragment", counter: this, start, alignment };
    this.offset = start.known?.value ?? 0;
  }
}

/** Adds a LOCTR, which will follow the section's other counters. Until `ended`, nobody knows where that is. */
export function addCounter(section: Section, resolver: Resolver, ended: () => boolean): Counter {
  const previous = section.counters.at(-1) ?? section.current;
  const start = new Lazy(
    () => {
      if (!ended()) throw new Pending(() => !ended());
      const before = previous.root.start ? resolver.get(previous.root.start) : 0;
      return roundUp(before + previous.length, DOUBLEWORD);
    },
    () => 0,
  );
  const counter = new Counter(section, resolver, start);
  section.counters.push(counter);
  return counter;
}

/** Measures the value from the next larger unit: from counters in place of fragments, or sections in place of those. */
export function settle(value: Value, kind: "fragment" | "counter", resolver: Resolver): Value {
  if (!value.terms.some((term) => term.base.kind === kind)) return value;
  let sum = absolute(value.offset);
  for (const { base, times } of value.terms) {
    if (base.kind !== kind || !base.start) sum = combine(sum, relative(base, 0), times);
    else {
      const outer = kind === "fragment" ? base.counter.root : base.counter.section.anchor;
      sum = combine(sum, relative(outer, resolver.get(base.start)), times);
    }
  }
  return sum;
}

/** Gives each section its length, and each real one its place in the image. Returns the length of the image. */
export function layOut(sections: readonly Section[], resolver: Resolver): number {
  let end = 0;
  for (const section of sections) {
    const last = section.counters.at(-1) ?? section.current;
    section.length = (last.root.start ? resolver.get(last.root.start) : 0) + last.length;
    if (section.kind === "dummy") continue;
    section.offset = roundUp(end, DOUBLEWORD);
    end = section.offset + section.length;
  }
  return end;
}
