/** Finds fields with no first value that are read before any path can have set them. */
import type { Term } from "../../wsl/ast.ts";
import type { Note } from "../../wsl/note.ts";
import { termsOf } from "../../wsl/statements.ts";
import { subterms } from "../../wsl/terms.ts";
import { isCallOf } from "../algebra/traps.ts";
import { effectsOf, isInPlace } from "../flow/effects.ts";
import { type FlowNode, itemsOf } from "../flow/graph.ts";
import { extentOf, type Lifted } from "../lifted.ts";
import { allAnchors } from "../module-storage.ts";
import { addressOfStored, type Extent, fixedExtent, isStored, type Stored } from "../storage.ts";
import { ExtentBits, flowForward, type Item, type Mention } from "./whole-program.ts";

export function unsetFields(
  nodes: readonly FlowNode[],
  reserved: Uint8Array,
  mention: Mention,
  lifted: Lifted,
): Note[] {
  const items = [...new Set(nodes.flatMap(itemsOf))];
  const isOnlyNamed = onlySetByName(items, reserved, lifted);
  const watched = new ExtentBits();
  const reads = new Map(items.map((item) => [item, readsOf(item, lifted).filter(isOnlyNamed)]));
  for (const extent of [...reads.values()].flat()) watched.add(extent);
  if (watched.all === 0n) return [];

  const masks = new Map(
    items.map((item) => {
      const read = (reads.get(item) ?? []).reduce((bits, extent) => bits | watched.exactly(extent), 0n);
      const stores = effectsOf(item).stores.flatMap((place) => bytesStored(place, lifted) ?? []);
      const stored = stores.reduce((bits, extent) => bits | watched.overlapping(extent), 0n);
      return [item, { read, stored: item.kind === "service" && item.name === "opaque" ? watched.all : stored }];
    }),
  );
  const notes = new Map<string, Note>();
  // The two sets: what some path has not yet touched, and what some path set before it read it.
  flowForward(nodes, {
    atLoad: [watched.all, 0n],
    calledAgain: true,
    step([untouched, setFirst], item) {
      const { read, stored } = masks.get(item) ?? { read: 0n, stored: 0n };
      return [untouched & ~(read | stored), setFirst | (untouched & ~read & stored)];
    },
    inspect([untouched, setFirst], item, origin) {
      for (const extent of reads.get(item) ?? []) {
        if (!(watched.exactly(extent) & untouched & ~setFirst)) continue;
        const { name, line } = mention(extent.offset, origin);
        const message = `${name} is read here before anything has set it, and it has no first value`;
        if (!notes.has(name)) notes.set(name, { code: "unset-field", line, message });
      }
    },
  });
  return [...notes.values()];
}

/** A store whose length varies is taken to stay within the outermost field that it starts in. */
function bytesStored(place: Stored, lifted: Lifted): Extent | undefined {
  const offset = lifted.offsetOf(addressOfStored(place));
  const field = offset === undefined ? undefined : lifted.fieldAt(offset);
  return fixedExtent(place, lifted) ?? (field && { offset: field.offset, length: extentOf(field) });
}

/** These change some bits of their first operand, and the rest are often never looked at. */
const IN_PART = ["set_bits", "clear_bits", "and_bytes", "or_bytes", "with_numerics", "with_zones", "with_offset"];

/** The fixed places whose value matters to an item. */
function readsOf(item: Item, lifted: Lifted): Extent[] {
  const within = (term: Term): Extent[] => {
    if (isStored(term)) return [fixedExtent(term, lifted) ?? [], ...subterms(term).map(within)].flat();
    if (isCallOf(term, ...IN_PART)) return term.args.slice(1).flatMap(within);
    if (!isCallOf(term, "edit", "edit_sign", "edit_mark", "edit_mark31")) return subterms(term).flatMap(within);
    // An edit is given more source than it needs.
    return term.args.flatMap(within).map(({ offset }) => ({ offset, length: 1 }));
  };
  if (!("origin" in item)) return within(item);
  if (isInPlace(item)) return [];
  // A plain copy may be no more than saving a field, to put it back later.
  if (item.kind === "assign") return isStored(item.value) ? [] : within(item.value);
  return ("args" in item ? item.args : termsOf(item)).flatMap(within);
}

/** Tells whether bytes have no first value, and lie in fields that no pointer is made to and no other module can name. */
function onlySetByName(items: readonly Item[], reserved: Uint8Array, lifted: Lifted): (extent: Extent) => boolean {
  const anchors = [...allAnchors(items, lifted), ...lifted.layout.entries.map(({ offset }) => offset)];
  const pointedAt = new Set(anchors.map((offset) => lifted.fieldAt(offset)));
  return ({ offset, length }) =>
    offset >= 0 &&
    offset + length <= reserved.length &&
    !reserved.subarray(offset, offset + length).includes(0) &&
    !pointedAt.has(lifted.fieldAt(offset));
}
