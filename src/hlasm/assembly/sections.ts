/** Sections and their location counters, which keep working while sizes and origins are still unknown. */

import { roundUp } from "../../machine/system/memory.ts";
import { Fault } from "./fault.ts";
import { Lazy, Pending, type Resolver } from "./resolver.ts";
import { type Anchor, absolute, baseOf, combine, displaced, relative, type Value } from "./value.ts";

const DOUBLEWORD = 8;

export class Section {
  readonly anchor: Anchor;
  /** The counter that is in use, and that goes on when the section is resumed. */
  current: Counter;
  private readonly counters: Counter[];
  /** Both are set by `layOut`. A dummy section stays at offset 0. */
  offset = 0;
  length = 0;

  constructor(
    readonly name: string,
    readonly kind: "control" | "common" | "dummy",
    readonly line: number,
    private readonly resolver: Resolver,
  ) {
    this.anchor = { kind: "section", section: this, alignment: Number.POSITIVE_INFINITY };
    this.current = new Counter(this.anchor, resolver);
    this.counters = [this.current];
  }

  /** The highest offset that any of its counters has reached. */
  get end(): number {
    return this.counters.reduce((highest, counter) => Math.max(highest, counter.end), 0);
  }

  /** Adds a LOCTR, which follows the others with no gap. Until the source has `ended`, nobody knows where that is. */
  addCounter(ended: () => boolean): Counter {
    const previous = this.counters.at(-1) ?? this.current;
    const start = new Lazy(() => {
      if (!ended()) throw new Pending(() => !ended());
      return previous.end;
    });
    const counter = new Counter({ kind: "fragment", section: this, start, alignment: 1 }, this.resolver);
    this.counters.push(counter);
    return counter;
  }
}

export class Counter {
  readonly section: Section;
  private offset = 0;
  /** The anchor as a value, so that the locations measured from it share their terms. */
  private origin = absolute(0);
  /** The furthest that the counter had gone from each anchor when an ORG moved it. */
  private peaks = new Map<Anchor, number>();

  constructor(
    private anchor: Anchor,
    private readonly resolver: Resolver,
  ) {
    this.section = anchor.section;
  }

  get here(): Value {
    if (baseOf(this.origin) !== this.anchor) this.origin = relative(this.anchor, 0);
    return displaced(this.origin, this.offset);
  }

  /** The highest offset in the section that it has reached. */
  get end(): number {
    this.notePeak();
    return this.highest(this.peaks);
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
      this.resolver.define(() => move(this.startOf(anchor) + offset)),
      alignment,
    );
  }

  /** ORG to a location that can be named now. */
  jump(anchor: Anchor, offset: number): void {
    this.notePeak();
    this.anchor = anchor;
    this.offset = offset;
  }

  /** ORG to an offset in the section. If that fails, the counter stays where it is. */
  jumpLater(target: () => number, failed: (fault: Fault) => void): void {
    this.notePeak();
    const { anchor, offset } = this;
    const stay = (fault: Fault): number => {
      failed(fault);
      return this.startOf(anchor) + offset;
    };
    this.moveTo(this.resolver.define(target, stay), 1);
  }

  /** ORG with no operand: to the highest location so far. */
  jumpToEnd(): void {
    this.notePeak();
    const { peaks } = this;
    this.peaks = new Map();
    if (peaks.size === 1) this.offset = peaks.get(this.anchor) ?? this.offset;
    else
      this.moveTo(
        this.resolver.define(() => this.highest(peaks)),
        1,
      );
  }

  /** The offset of a location in this counter's section. */
  offsetOf(location: Value): number {
    const value = settle(location, this.resolver);
    if (baseOf(value) === this.section.anchor) return value.offset;
    throw new Fault("bad-origin", "this is not a location in the section now in use", 0);
  }

  private highest(peaks: ReadonlyMap<Anchor, number>): number {
    let highest = 0;
    for (const [anchor, offset] of peaks) highest = Math.max(highest, this.startOf(anchor) + offset);
    return highest;
  }

  private notePeak(): void {
    this.peaks.set(this.anchor, Math.max(this.peaks.get(this.anchor) ?? 0, this.offset));
  }

  private startOf(anchor: Anchor): number {
    return anchor.kind === "fragment" ? this.resolver.get(anchor.start) : 0;
  }

  private moveTo(start: Lazy<number>, alignment: number): void {
    const { section } = this;
    this.anchor = start.known ? section.anchor : { kind: "fragment", section, start, alignment };
    this.offset = start.known?.value ?? 0;
  }
}

/** The value with every location measured from the start of its section. */
export function settle(value: Value, resolver: Resolver): Value {
  if (!value.terms.some((term) => term.base.kind === "fragment")) return value;
  let sum = absolute(value.offset);
  for (const { base, times } of value.terms) {
    const start =
      base.kind === "fragment" ? relative(base.section.anchor, resolver.get(base.start)) : relative(base, 0);
    sum = combine(sum, start, times);
  }
  return sum;
}

/** Gives each section its length, and each real one its place in the image. Returns the length of the image. */
export function layOut(sections: readonly Section[]): number {
  let end = 0;
  for (const section of sections) {
    section.length = section.end;
    if (section.kind === "dummy") continue;
    section.offset = roundUp(end, DOUBLEWORD);
    end = section.offset + section.length;
  }
  return end;
}
