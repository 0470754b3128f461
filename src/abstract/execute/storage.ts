/** Reading and writing storage at addresses that may be symbolic. */

import { giveUp } from "../obstacle.ts";
import { choice, firstTest, under } from "../terms/choice.ts";
import { overlay } from "../terms/decimal.ts";
import { atLeast, below, combine, floorOf, linearOf, plus, rangeOf, sameNumber, within } from "../terms/integers.ts";
import { item, length, positionOf, recordIn } from "../terms/lists.ts";
import { and, atomsOf, implies } from "../terms/logic.ts";
import { assuming, replacing } from "../terms/rewrite.ts";
import { arg, leavesOf, make, mentions, type Term, TRUE } from "../terms/term.ts";
import { substring } from "../terms/text.ts";
import type { Span } from "./memory.ts";
import { unmarkedMessage } from "./numbers.ts";
import { Excluded, Fork, type Step } from "./path.ts";
import { type Table, USED_REGISTER } from "./world.ts";

/** The most places that an address may range over, where no field confines it. */
const WIDEST_RANGE = 256n;
const PROTECTED_BYTES = 512;

/** The term with no choice left in it, if need be by dividing the path. */
export function decided({ path }: Step, term: Term): Term {
  const value = under(term, path.guard);
  const test = firstTest(value);
  if (test) throw new Fork(test);
  return value;
}

export function constant(step: Step, term: Term, what: string): number {
  const value = decided(step, term);
  return value.op === "number" ? Number(value.value) : giveUp(`${what} depends on the data`, step.line);
}

/** `extent` is the field that a subscript is meant to stay in. */
export type Address = Readonly<{ address: Term; extent?: Span | undefined }>;

function fixedSpan({ world }: Step, address: Term, size: number): Span {
  const start = Number(BigInt.asUintN(world.layout.amode, address.value));
  return { start, end: start + size };
}

export function load(step: Step, place: Address, size: number): Term {
  const { world, path, trace } = step;
  const read = (span: Span): Term => under(world.settle(path.memory.read(span)), step.when);
  const address = decided(step, place.address);
  const entry = entryAt(step, address, size);
  if (entry) return loadEntry(step, entry, read(entry.span));
  if (address.op === "number") {
    trace.touched.push(fixedSpan(step, address, size));
    return read(fixedSpan(step, address, size));
  }
  const span = reach(step, { ...place, address }, size);
  return substring(read(span), plus(address, -span.start), 2 * size);
}

export function store(step: Step, place: Address, value: Term): void {
  const { world, path, trace, line } = step;
  const size = value.width / 2;
  const address = decided(step, place.address);
  const read = (span: Span): Term => world.settle(path.memory.read(span));
  const write = (start: number, bytes: Term): void => {
    if (start < PROTECTED_BYTES) throw new Excluded("no-abend", "this store into low storage is never reached");
    trace.touched.push({ start, end: start + bytes.width / 2 });
    path.memory = path.memory.write(start, bytes);
  };
  const entry = entryAt(step, address, size);
  if (entry) {
    const isHit = hit(
      entry.table,
      entry.record ?? giveUp(`it changes ${entry.table.name} while it runs through it`, line),
    );
    write(entry.span.start, choice(isHit, assuming(arg(isHit), true)(value), read(entry.span)));
    return;
  }
  if (address.op === "number") {
    write(fixedSpan(step, address, size).start, value);
    return;
  }
  const { constant: offset, parts } = linearOf(address);
  const [pointer, factor] = parts[0] ?? [];
  if (pointer?.op === "state" && factor === 1n && parts.length === 1)
    return void trace.stores.push({ pointer, offset: Number(offset), guard: path.guard, value, line });
  const near = reach(step, { ...place, address }, size);
  // The whole of what was last written there is taken, so that an edited number stays in one piece.
  const span = path.memory.written.find(({ start, end }) => start <= near.start && end >= near.end) ?? near;
  write(span.start, overlay(read(span), plus(address, -span.start), value));
}

/** The storage that a symbolic address may touch. */
function reach({ trace, when, line, world, path }: Step, { address, extent }: Address, size: number): Span {
  const unknown = leavesOf(address).find(({ op }) => op === "undefined");
  if (
    unknown &&
    (unknown.name === USED_REGISTER || path.guard !== TRUE) &&
    linearOf(address).parts.some(([part]) => part === unknown)
  ) {
    const marks = atomsOf(path.guard).findLast(({ op }) => op === "marks");
    if (!implies(path.guard, when)) throw new Fork(when);
    throw new Excluded(
      "undefined-address",
      marks ? unmarkedMessage(marks) : "this use of an undefined address is never reached",
    );
  }
  if (unknown) giveUp(`it uses ${unknown.name}`, line);
  const kept = !extent && linearOf(address).parts.find(([part]) => part.op === "state")?.[0];
  const [low, high] = rangeOf(address);
  if (kept && high - low > WIDEST_RANGE)
    giveUp(`it uses ${kept.name}, a pointer kept between records, other than to add to a table`, line);
  if (!extent && high - low > WIDEST_RANGE) giveUp("it uses an address that depends on the data", line);
  const start = Math.max(Number(low), extent?.start ?? 0);
  const end = Math.min(Number(high) + size, extent?.end ?? Infinity);
  if (
    end - start < size ||
    world.tables.some((table) => start < table.base + table.stride * table.capacity && end > table.base)
  )
    giveUp("it uses an address that depends on the data", line);
  trace.demand(
    within(address, [BigInt(start), BigInt(end - size)]),
    when,
    "in-bounds",
    "the subscript is within its field",
    line,
  );
  trace.touched.push({ start, end });
  return { start, end };
}

/** `span` is in the first slot. `record` is absent for the entry that a loop over the table has in hand. */
type Entry = Readonly<{ table: Table; span: Span; record: Term | undefined }>;

function entryAt(step: Step, address: Term, size: number): Entry | undefined {
  const { constant: start, parts } = linearOf(address);
  for (const table of step.world.tables) {
    const [stride, from] = [BigInt(table.stride), start - BigInt(table.base)];
    const isNear =
      parts.length > 0 ? from >= -stride && from < 2n * stride : from > -size && from < stride * BigInt(table.capacity);
    if (!isNear || parts.some(([, factor]) => factor % stride !== 0n)) continue;
    step.trace.touchesTable = true;
    const slots = floorOf(from, stride);
    const offset = table.base + Number(from - slots * stride);
    if (offset + size > table.base + table.stride) giveUp(`it uses two entries of ${table.name} at once`, step.line);
    const index = combine(
      parts.map(([part, factor]) => [part, factor / stride]),
      slots,
    );
    const span = { start: offset, end: offset + size };
    if (index.op === "index" && index.name === table.name) return { table, span, record: index.args[0] };
    const isFilled = and(atLeast(index, 0n), below(index, length(table.list)));
    step.trace.demand(isFilled, step.when, "in-bounds", `the entry of ${table.name} has been filled`, step.line);
    return { table, span, record: item(table.list, plus(index, 1)) };
  }
  return undefined;
}

/** That the entry is the one for which the first slot stands. */
const hit = ({ list }: Table, record: Term): Term => sameNumber(positionOf(record), positionOf(recordIn(list)));

function loadEntry({ line }: Step, { table, record }: Entry, content: Term): Term {
  if (!mentions(content, "state")) return record ? replacing([[recordIn(table.list), record]])(content) : content;
  if (!record) giveUp(`it searches a part of ${table.name} that it also changes`, line);
  const isHit = hit(table, record);
  const name = `an entry of ${table.name} that it also changes`;
  return choice(isHit, content, make("undefined", "text", { name, args: [isHit], width: content.width }));
}
