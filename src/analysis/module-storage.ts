/** How a whole program uses its module's storage: what it writes, and what pointers may reach. */
import type { Expr, Stmt, Term } from "../wsl/ast.ts";
import type { Field } from "../wsl/layout.ts";
import { termsOf } from "../wsl/statements.ts";
import { subterms } from "../wsl/terms.ts";
import { linear } from "./algebra/linear.ts";
import { effectsOf } from "./flow/effects.ts";
import { type FlowNode, itemsOf } from "./flow/graph.ts";
import { extentOf, type Lifted } from "./lifted.ts";
import { addressOfStored, type Extent, fixedExtent, isAllStorage, isStored, type Stored } from "./storage.ts";

/** The most that one instruction reaches, and so what a place of unknown length is taken to cover. */
const LONGEST_OPERAND = 256;

const anchorCache = new WeakMap<Stmt | Term, readonly number[]>();

/** The offsets from which a statement makes a pointer, or indexes. */
function anchorsOf(item: Stmt | Term, lifted: Lifted): readonly number[] {
  const known = anchorCache.get(item);
  if (known) return known;
  const anchors: number[] = [];
  const visit = (term: Term): void => {
    if (isStored(term) && lifted.offsetOf(addressOfStored(term)) !== undefined) visit(term.length);
    else if (lifted.isStart(term as Expr)) anchors.push(0);
    else if (term.kind === "operation" && (term.operator === "+" || term.operator === "-")) {
      const { summands, constant } = linear(term);
      for (const summand of summands) lifted.isStart(summand.term) ? anchors.push(constant) : visit(summand.term);
    } else subterms(term).forEach(visit);
  };
  const isOnlyReported = item.kind === "service" && item.name === "branch_out";
  if (!isOnlyReported) ("origin" in item ? termsOf(item) : [item]).forEach(visit);
  anchorCache.set(item, anchors);
  return anchors;
}

function reachOf(place: Stored, lifted: Lifted): Extent | undefined {
  const offset = lifted.offsetOf(addressOfStored(place));
  return offset === undefined ? undefined : (fixedExtent(place, lifted) ?? { offset, length: LONGEST_OPERAND });
}

const mark = (bytes: Uint8Array, { offset, length }: Extent): unknown =>
  bytes.fill(1, Math.max(offset, 0), Math.max(offset + length, 0));
const isClear = (bytes: Uint8Array, { offset, length }: Extent): boolean =>
  offset >= 0 && offset + length <= bytes.length && !bytes.subarray(offset, offset + length).includes(1);

export function allAnchors(items: readonly (Stmt | Term)[], lifted: Lifted): number[] {
  const ofData = lifted.innerAddresses.map(({ target }) => target).filter((target) => lifted.fieldAt(target));
  return [...ofData, ...items.flatMap((item) => anchorsOf(item, lifted))].filter(
    (offset) => lifted.fieldAt(offset)?.type !== "file",
  );
}

/** Tells whether some bytes keep their first value: nothing stores into them, and no pointer starts in or before them in their field. */
export function unchangingBytes(items: readonly (Stmt | Term)[], lifted: Lifted): (extent: Extent) => boolean {
  const changing = new Uint8Array(lifted.size);
  for (const item of items)
    for (const place of effectsOf(item).stores) mark(changing, reachOf(place, lifted) ?? { offset: 0, length: 0 });
  for (const offset of allAnchors(items, lifted)) {
    const field = lifted.fieldAt(offset);
    mark(changing, { offset, length: field ? field.offset + extentOf(field) - offset : LONGEST_OPERAND });
  }
  return (extent) => isClear(changing, extent);
}

/**
 * Tells whether some bytes are a work area: whatever reads them has just stored them, and no pointer reaches them.
 *
 * A pointer may walk on through every later field, and back through a row of like ones. The exception is a doubleword
 * that is never pointed at, in a module that passes no storage to other code.
 */
export function workAreas(nodes: readonly FlowNode[], lifted: Lifted): (extent: Extent) => boolean {
  const items = nodes.flatMap(itemsOf);
  const needed = new Uint8Array(lifted.size);
  const anchors = allAnchors(items, lifted);
  const { fields } = lifted.layout;
  const first = firstReachable(
    anchors.reduce((a, b) => Math.min(a, b), Infinity),
    lifted,
  );
  needed.fill(1, first);

  const pointedAt = new Set(anchors.flatMap((offset) => [lifted.fieldAt(offset), lifted.fieldAt(offset + 8)]));
  const passesStorage = items.some((item) => item.kind === "service" && item.results.some(isAllStorage));
  if (!passesStorage && ![...pointedAt].some((field) => field && isDoubleword(field) && anchors.includes(field.offset)))
    for (const field of fields)
      if (isDoubleword(field) && !pointedAt.has(field)) needed.fill(0, field.offset, field.offset + 8);
  for (const field of fields) if (field.type === "file") mark(needed, field);

  for (const node of nodes) {
    let stored: Extent[] = [];
    for (const item of itemsOf(node)) {
      const { loads, stores } = effectsOf(item);
      for (const place of loads) {
        const read = reachOf(place, lifted);
        if (
          read &&
          !stored.some(({ offset, length }) => offset <= read.offset && read.offset + read.length <= offset + length)
        )
          mark(needed, read);
      }
      if (item.kind === "invoke") stored = [];
      if (item.kind === "assign")
        stored = [...stored.slice(-30), ...stores.flatMap((place) => fixedExtent(place, lifted) ?? [])];
    }
  }
  return (extent) => isClear(needed, extent);
}

const isDoubleword = ({ type, length, count, offset, fields }: Field): boolean =>
  type === "bits" && length === 8 && offset % 8 === 0 && !count && !fields;

function firstReachable(anchor: number, lifted: Lifted): number {
  if (anchor === Infinity) return lifted.size;
  const { fields } = lifted.layout;
  let index = Math.max(lifted.fieldIndexAt(anchor) - 1, 0);
  while (
    index > 0 &&
    fields[index - 1]?.type === fields[index]?.type &&
    fields[index - 1]?.length === fields[index]?.length
  )
    index--;
  return Math.max(Math.min(fields[index]?.offset ?? 0, anchor), 0);
}
