/** What a step changes: the rows that go and come, with a few on either side. */
import { diffArrays } from "diff";
import type { Listing } from "./listing.ts";

type Row = Readonly<{ text: string; origin: readonly number[]; number: string; change?: "added" | "removed" }>;

export type Difference = Omit<Listing, "rows"> & Readonly<{ rows: readonly Row[] }>;

const CONTEXT = 6;
/** A stretch that needs more edits than this is shown as all removed, and all added. */
const MOST_EDITS = 400;
const GAP: Row = { text: "⋯", origin: [], number: "" };

/** Moving code in or out of a block changes its indentation and its last semicolon, which is no news. */
const keysOf = (rows: Listing["rows"]): string[] => rows.map(({ text }) => text.trim().replace(/;$/, ""));

type Change = Readonly<{ count: number; added: boolean; removed: boolean }>;
type Pair = readonly [old: number, fresh: number];

/** The longest run, in order, of lines that stand once in each text. They cut a large comparison into small ones. */
function anchors(old: readonly string[], fresh: readonly string[]): Pair[] {
  const placesIn = (keys: readonly string[]): Map<string, number> =>
    keys.reduce((places, key, at) => places.set(key, places.has(key) ? -1 : at), new Map<string, number>());
  const inFresh = placesIn(fresh);
  type Link = Readonly<{ pair: Pair; before: Link | undefined }>;
  const ends: Link[] = [];
  for (const [key, from] of placesIn(old)) {
    const to = inFresh.get(key) ?? -1;
    if (from < 0 || to < 0) continue;
    const length = 1 + ends.findLastIndex(({ pair }) => pair[1] < to);
    ends[length] = { pair: [from, to], before: ends[length - 1] };
  }
  const pairs: Pair[] = [];
  for (let link = ends.at(-1); link; link = link.before) pairs.push(link.pair);
  return pairs.reverse();
}

function changesBetween(old: readonly string[], fresh: readonly string[]): Change[] {
  const cuts: Pair[] = [[0, 0], ...anchors(old, fresh), [old.length, fresh.length]];
  return cuts.slice(1).flatMap(([oldEnd, freshEnd], index): readonly Change[] => {
    const [oldStart, freshStart] = cuts[index] as Pair;
    const [gone, come] = [old.slice(oldStart, oldEnd), fresh.slice(freshStart, freshEnd)];
    if (gone.length === come.length && gone.every((key, at) => key === come[at]))
      return [{ count: gone.length, removed: false, added: false }];
    return (
      diffArrays(gone, come, { maxEditLength: MOST_EDITS }) ?? [
        { count: gone.length, removed: true, added: false },
        { count: come.length, removed: false, added: true },
      ]
    );
  });
}

export function differenceBetween(before: Listing, after: Listing): Difference {
  // Most steps are local, so pass over what is the same at either end, but for some context and the gap's sign.
  const shortest = Math.min(before.rows.length, after.rows.length);
  let [head, tail] = [0, 0];
  while (head < shortest && before.rows[head]?.text === after.rows[head]?.text) head++;
  while (head + tail < shortest && before.rows.at(-1 - tail)?.text === after.rows.at(-1 - tail)?.text) tail++;
  const [start, spared] = [head, tail].map((count) => Math.max(0, count - CONTEXT - 1)) as [number, number];
  const middle = ({ rows }: Listing): string[] => keysOf(rows.slice(start, rows.length - spared));
  const changes = changesBetween(middle(before), middle(after));

  const all: Row[] = [];
  let [from, to] = [start, start];
  for (const { count, added, removed } of changes)
    for (let left = count; left > 0; left--) {
      const { text, origin } = (removed ? before.rows[from] : after.rows[to]) as Row;
      if (!added) from++;
      if (!removed) to++;
      all.push({
        text,
        origin,
        number: removed ? "" : `${to}`,
        change: added ? "added" : removed ? "removed" : undefined,
      });
    }
  const near = new Uint8Array(all.length);
  for (const [index, { change }] of all.entries())
    if (change) near.fill(1, Math.max(0, index - CONTEXT), index + CONTEXT + 1);
  const rows = all.flatMap((row, index) => (near[index] ? [row] : index === 0 || near[index - 1] ? [GAP] : []));
  const widest = `${after.rows.length}`.length;
  return { language: "wsl", rows, numberOf: (row) => (rows[row]?.number ?? "").padStart(widest, "\u2007") };
}
