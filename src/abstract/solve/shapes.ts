/**
 * Finds what a program remembers from one record to the next. Each place that a loop changes is given the narrowest
 * shape that holds all the values seen in it: a few flags, a number, or text.
 */

import { commonSpans, type Span } from "../execute/memory.ts";
import { binaryOf, decimalOf, unwrapped } from "../execute/numbers.ts";
import type { Path, Step } from "../execute/path.ts";
import { choice, isEnumerated, mapOutcomes, outcomesOf } from "../terms/choice.ts";
import { looselyPacked, packed } from "../terms/decimal.ts";
import { decodeField } from "../terms/hex.ts";
import { digitRange, isNegative, isZero, number, type Range, signedRange, within } from "../terms/integers.ts";
import { labelOf } from "../terms/labels.ts";
import { and, holds, not, truth } from "../terms/logic.ts";
import { arg, make, type Sort, type Term, TRUE, unknown } from "../terms/term.ts";
import { binary, slice } from "../terms/text.ts";

/** The variable that tells at which GET a path waits. */
export const SITE = " site";

const [MOST_OPTIONS, MOST_FLAGS] = [3, 4];

export type Cell = Readonly<{
  name: string;
  /** 0 for a variable. */
  address: number;
  type?: string | undefined;
  read(path: Path): Term;
  write(path: Path, value: Term): void;
}>;

/** One of the things that a cell's value is made from, and how to get it back from a value. */
export type Part = Readonly<{ leaf: Term; extract(step: Step, value: Term, isFirst: boolean): Term }>;

export type Shape = Readonly<{ cell: Cell; value: Term; parts: readonly Part[] }>;

export function shapesOf(entry: Path, samples: readonly Path[]): Shape[] {
  const names = new Set(samples.flatMap(({ variables }) => [...variables.keys()]));
  const spans = commonSpans(samples.flatMap(({ memory }) => memory.changesFrom(entry.memory)));
  return [...[...names].map(variableCell), ...spans.map((span) => storageCell(entry, span))].flatMap((cell) => {
    const values = [...new Set([entry, ...samples].map(cell.read))];
    return values.length > 1 ? [{ cell, ...shapeOf(cell, values) }] : [];
  });
}

const variableCell = (name: string): Cell => ({
  name,
  address: 0,
  read: (path) => path.get(name),
  write: (path, value) => void path.variables.set(name, value),
});

function storageCell({ world }: Path, span: Span): Cell {
  const fields = world.fieldsAt(span.start, span.end);
  const exact = fields.findLast(({ offset, length }) => offset === span.start && length === span.end - span.start);
  return {
    name: exact?.name ?? fields.findLast(({ offset }) => offset <= span.start)?.name ?? "buffer",
    address: span.start,
    type: exact?.type,
    read: ({ memory }) => memory.read(span),
    write(path, value) {
      path.memory = path.memory.write(span.start, value);
    },
  };
}

function leafFor(cell: Cell, sort: Sort, { part = 0, width = 0, range = [] as Range | readonly [] } = {}): Term {
  return make("state", sort, { name: cell.name, value: BigInt(cell.address * 256 + part), width, factors: range });
}

type Form = Omit<Shape, "cell">;

function shapeOf(cell: Cell, values: readonly Term[]): Form {
  const like = values.find(({ sort }) => sort === "text") ?? (values[0] as Term);
  const alike = values.filter(({ sort, width }) => sort === like.sort && width === like.width);
  if (alike.length < values.length)
    return { value: unknown(`the variable ${cell.name}`, like.sort, like.width), parts: [] };
  const outcomes = [...new Set(values.flatMap(outcomesOf))];
  const isFew = values.every(isEnumerated);
  if (like.sort === "integer") {
    if (
      outcomes.every(({ op }) => op === "number" || op === "undefined") &&
      (outcomes.length <= MOST_OPTIONS || cell.name === SITE)
    )
      return asOptions(cell, outcomes);
    const leaf = leafFor(cell, "integer", { range: registerRange(cell, outcomes) });
    return { value: leaf, parts: [{ leaf, extract: unwrapped }] };
  }
  const { width } = like;
  const form =
    (isFew && width === 2 && cell.type !== "packed" ? asFlags(cell, outcomes) : undefined) ??
    asPacked(cell, outcomes, width) ??
    asBinary(cell, outcomes, width);
  const leaf = leafFor(cell, "text", { width });
  return form ?? { value: leaf, parts: [{ leaf, extract: (_, value) => value }] };
}

/** The range that a variable is always asked to fit, if there is one. */
function registerRange(cell: Cell, outcomes: readonly Term[]): Range | readonly [] {
  const range = outcomes.find(({ op }) => op === "wrapped")?.factors as Range | undefined;
  const isItself = ({ op, name }: Term): boolean => op === "state" && name === cell.name;
  return range && outcomes.every((outcome) => isItself(outcome) || within(outcome, range) === TRUE) ? range : [];
}

function flagPart(cell: Cell, part: number, isSet: (outcome: Term) => boolean): Part {
  return {
    leaf: leafFor(cell, "truth", { part }),
    extract: (_, value) => mapOutcomes(value, (outcome) => truth(isSet(outcome))),
  };
}

function asOptions(cell: Cell, [first, ...others]: readonly Term[]): Form {
  const parts = others.map((option, index) => flagPart(cell, index + 1, (outcome) => outcome === option));
  const value = parts.reduce(
    (rest, { leaf }, index) => choice(holds(leaf), others[index] as Term, rest),
    first as Term,
  );
  return { value, parts };
}

/** Bits that always change together are one flag. */
function asFlags(cell: Cell, outcomes: readonly Term[]): Form | undefined {
  const byteOf = ({ name }: Term): number => Number.parseInt(name, 16);
  const first = byteOf(outcomes[0] as Term);
  const masks = new Map<string, number>();
  for (let bit = 1; bit < 256; bit *= 2) {
    const history = outcomes.map((outcome) => ((byteOf(outcome) ^ first) & bit ? 1 : 0)).join("");
    if (history.includes("1")) masks.set(history, (masks.get(history) ?? 0) | bit);
  }
  if (masks.size > MOST_FLAGS) return undefined;
  const flags = [...masks.values()].map((mask) => ({
    mask,
    ...flagPart(cell, mask, (outcome) => ((byteOf(outcome) ^ first) & mask) !== 0),
  }));
  const build = (index: number, byte: number): Term => {
    const flag = flags[index];
    return flag
      ? choice(holds(flag.leaf), build(index + 1, byte ^ flag.mask), build(index + 1, byte))
      : binary(number(byte), 2);
  };
  return { value: build(0, first), parts: flags };
}

/** A field that is not a number until it is first set has a flag that says so. */
function asPacked(cell: Cell, outcomes: readonly Term[], width: number): Form | undefined {
  const numberIn = (outcome: Term): Term | undefined => {
    const [body, known] = [
      slice(outcome, 0, width - 1),
      outcome.op === "text" ? decodeField("packed", outcome.name) : undefined,
    ];
    return body.op === "digits" ? arg(body) : known === undefined ? undefined : number(known);
  };
  const numbers = outcomes.filter(numberIn);
  const junk = outcomes.filter((outcome) => outcome.op === "text" && !numberIn(outcome));
  const isCounted =
    cell.type === "packed"
      ? outcomes.every(isEnumerated)
      : numbers.length > 2 && numbers.length + junk.length === outcomes.length;
  if (junk.length > 1 || numbers.length === 0 || (numbers.every(isEnumerated) && !isCounted)) return undefined;

  const leaf = leafFor(cell, "integer", { range: digitRange(width - 1) });
  const isNormal = outcomes.every(
    (outcome) => junk.includes(outcome) || outcome === packed(numberIn(outcome) ?? leaf, width),
  );
  const stored = isNormal
    ? packed(leaf, width)
    : looselyPacked(leaf, width, unknown(`the sign code of ${cell.name}`, "text", 1, cell.address));
  function extract(step: Step, value: Term, isFirst: boolean): Term {
    const valid = mapOutcomes(value, (outcome) =>
      outcome === junk[0] ? packed(isFirst ? number(0) : leaf, width) : outcome,
    );
    const { value: n, minus } = decimalOf(step, junk[0] ? valid : value);
    if (!isNormal && minus !== isNegative(n))
      step.trace.demand(
        not(and(minus, isZero(n))),
        step.when,
        "negative-zero",
        `${cell.name} is not a negative zero`,
        labelOf(value)?.line ?? step.line,
      );
    return n;
  }
  if (!junk[0]) return { value: stored, parts: [{ leaf, extract }] };
  const unset = flagPart(cell, 1, (outcome) => outcome === junk[0]);
  return { value: choice(holds(unset.leaf), junk[0], stored), parts: [{ leaf, extract }, unset] };
}

function asBinary(cell: Cell, outcomes: readonly Term[], width: number): Form | undefined {
  if (cell.type !== "binary" && !outcomes.some(({ op }) => op === "binary")) return undefined;
  const leaf = leafFor(cell, "integer", { range: signedRange(4 * width) });
  return { value: binary(leaf, width), parts: [{ leaf, extract: binaryOf }] };
}

/** The entry, with each cell in its shape. */
export function withShapes(
  entry: Path,
  shapes: readonly Shape[],
  guard: Term,
  rewrite = (value: Term): Term => value,
): Path {
  const path = entry.copy(guard);
  for (const { cell, value } of shapes) cell.write(path, rewrite(value));
  return path;
}
