/** Symbolic storage: the stretches that have been written, over what the loader put there. Addresses are in bytes. */
import { choice } from "../terms/choice.ts";
import type { Term } from "../terms/term.ts";
import { join, slice } from "../terms/text.ts";

export type Span = Readonly<{ start: number; end: number }>;
type Written = Span & Readonly<{ value: Term }>;

export class Memory {
  /** In order, with no overlap. Neighbours are not joined, so that their seams still tell the program's fields. */
  readonly written: readonly Written[];
  readonly #loaded: (span: Span) => Term;

  constructor(loaded: (span: Span) => Term, written: readonly Written[] = []) {
    this.#loaded = loaded;
    this.written = written;
  }

  read({ start, end }: Span): Term {
    const pieces: Term[] = [];
    let at = start;
    for (const part of this.written) {
      if (part.end <= at || part.start >= end) continue;
      if (part.start > at) pieces.push(this.#loaded({ start: at, end: part.start }));
      const kept = cut(part, at, end);
      pieces.push(kept.value);
      at = kept.end;
    }
    return join(at < end ? [...pieces, this.#loaded({ start: at, end })] : pieces);
  }

  write(start: number, value: Term): Memory {
    if (value.width === 0) return this;
    const end = start + value.width / 2;
    const before = this.written.filter((part) => part.start < start).map((part) => cut(part, 0, start));
    const after = this.written.filter((part) => part.end > end).map((part) => cut(part, end, part.end));
    return new Memory(this.#loaded, [...before, { start, end, value }, ...after]);
  }

  /** The stretches that either has written since they parted. */
  changesFrom(other: Memory): Span[] {
    const [mine, theirs] = [new Set(this.written), new Set(other.written)];
    return [...this.written.filter((part) => !theirs.has(part)), ...other.written.filter((part) => !mine.has(part))];
  }

  /** This where `test` holds, and the other elsewhere. */
  merge(test: Term, other: Memory): Memory {
    if (other === this) return this;
    const theirs = new Set(other.written);
    const changed = commonSpans(this.changesFrom(other)).map((span) => ({
      ...span,
      value: choice(test, this.read(span), other.read(span)),
    }));
    const parts = [...this.written.filter((part) => theirs.has(part)), ...changed];
    return new Memory(
      this.#loaded,
      parts.sort((a, b) => a.start - b.start),
    );
  }
}

function cut(part: Written, from: number, to: number): Written {
  const [start, end] = [Math.max(part.start, from), Math.min(part.end, to)];
  if (start === part.start && end === part.end) return part;
  return { start, end, value: slice(part.value, 2 * (start - part.start), 2 * (end - start)) };
}

/** What the spans cover, cut at every end of any of them. */
export function commonSpans(spans: readonly Span[]): Span[] {
  const seams = [...new Set(spans.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b);
  return seams
    .slice(1)
    .map((end, index) => ({ start: seams[index] as number, end }))
    .filter(({ start }) => spans.some((span) => span.start <= start && start < span.end));
}
