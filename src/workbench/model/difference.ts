/** What a step changes: the rows that go and come, with a few on either side. */
import { diffArrays } from "diff";
import type { Listing } from "./listing.ts";

type Row = Readonly<{ text: string; origin: readonly number[]; number: string; change?: "added" | "removed" }>;

export type Difference = Omit<Listing, "rows"> & Readonly<{ rows: readonly Row[] }>;

const CONTEXT = 6;
/** Past this, the whole of the changed stretch is shown as removed and added. */
const PATIENCE_MS = 1500;
const GAP: Row = { text: "⋯", origin: [], number: "" };

/** Moving code in or out of a block changes its indentation and its last semicolon, which is no news. */
const keysOf = ({ rows }: Listing): string[] => rows.map(({ text }) => text.trim().replace(/;$/, ""));

export function differenceBetween(before: Listing, after: Listing): Difference {
  const [old, fresh] = [keysOf(before), keysOf(after)];
  const changes = diffArrays(old, fresh, { timeout: PATIENCE_MS }) ?? [
    { count: old.length, removed: true, added: false },
    { count: fresh.length, removed: false, added: true },
  ];
  const all: Row[] = [];
  let [from, to] = [0, 0];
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
  const isNear = (index: number): boolean =>
    all.slice(Math.max(0, index - CONTEXT), index + CONTEXT + 1).some(({ change }) => change);
  const near = all.map((_, index) => isNear(index));
  const rows = all.flatMap((row, index) => (near[index] ? [row] : index === 0 || near[index - 1] ? [GAP] : []));
  const widest = `${after.rows.length}`.length;
  return { language: "wsl", rows, numberOf: (row) => (rows[row]?.number ?? "").padStart(widest, "\u2007") };
}
