/**
 * Follows the input's bytes through a run, to learn which of them the program takes as what, and with what it compares
 * them. This only steers the search, so it may be approximate.
 */
import { address24 } from "../../machine/system/memory.ts";
import type { Expr, Stmt } from "../../wsl/ast.ts";
import type { Decimal } from "../../wsl/library/index.ts";
import {
  boundsOf,
  comparisonOf,
  type Extent,
  extentsOf,
  flowsOf,
  limitOf,
  type Places,
  placesIn,
  type Usage,
} from "./flows.ts";
import type { Probe, Site } from "./probe.ts";

/** Some bytes of one record of the input. */
export type Spot = Readonly<{ file: string; index: number; offset: number; length: number; usage: Usage }>;

/** At `address`, a `value` that came from the spot was compared with `other`, or tested under it as a mask. */
export type Hint = Readonly<{ address: number; spot: Spot; value: Decimal; other: Decimal; constant: boolean }>;

/** Only this much storage is followed. Modules, and what they obtain, come first in it. */
const FOLLOWED = 1 << 21;
const OFFSET_BITS = 15;
const MOST_RECORDS = (1 << 16) - 1;
const MOST_SPOTS = 4;
const MOST_NOTED = 4000;
const NONE: readonly Spot[] = [];

export class Taint {
  /** What the last run did with its input. `addresses` are binary spots from which an address was made. */
  used: Spot[] = [];
  hints: Hint[] = [];
  /** Those that chose where a branch went. */
  selectors: Spot[] = [];
  addresses: Readonly<{ spot: Spot; address: number }>[] = [];
  /** For each byte: 0; or its record's number and its offset there; or, negated, its place in `computed`. */
  private readonly tags = new Int32Array(FOLLOWED);
  private tagged = 0;
  private records: Readonly<{ file: string; index: number }>[] = [];
  private computed: (readonly Spot[])[] = [];
  private readonly variables = new Map<string, readonly Spot[]>();
  /** A record that has been read, and has yet to be put in storage. */
  private card: Readonly<{ file: string; index: number; length: number }> | undefined;

  startRun(): void {
    this.tags.fill(0, 0, this.tagged);
    this.variables.clear();
    [this.used, this.hints, this.addresses, this.records, this.computed] = [[], [], [], [], [NONE]];
    [this.tagged, this.selectors] = [0, []];
  }

  receive(file: string, index: number, length: number, address: number | undefined): void {
    this.card = address === undefined ? { file, index, length } : undefined;
    if (address === undefined || address + length > FOLLOWED || this.records.length >= MOST_RECORDS) return;
    const first = this.records.push({ file, index }) << OFFSET_BITS;
    for (let offset = 0; offset < length; offset++) this.tags[address + offset] = first + offset;
    this.tagged = Math.max(this.tagged, address + length);
  }

  readonly probe: Probe = (site) => ({
    before: (stmt) => [...this.flowHooks(stmt, site), ...this.comparisonHooks(stmt, site)],
    after: (stmt) => {
      const [area] = stmt.kind === "service" && stmt.name === "xread" ? placesIn(stmt.results).accesses : [];
      const place = (address: number, room: number): void => {
        if (this.card)
          this.receive(this.card.file, this.card.index, Math.min(room, this.card.length), address24(address));
      };
      return area ? [site.hook(place, area.address, area.length)] : [];
    },
  });

  private flowHooks(stmt: Stmt, { hook, system }: Site): Expr[] {
    const { bytes } = system.memory;
    return flowsOf(stmt).map(({ from, to }) => {
      const run = (...values: number[]): void => {
        const sources = extentsOf(from.accesses, values, 0, bytes);
        const targets = extentsOf(to.accesses, values, 2 * sources.length, bytes);
        for (const { address, access } of [...sources, ...targets])
          for (const name of access.through)
            for (const spot of this.variables.get(name) ?? NONE)
              if (spot.usage === "binary" && this.addresses.length < MOST_NOTED) this.addresses.push({ spot, address });
        const spots = this.spotsOf(from, sources);
        if (this.used.length < MOST_NOTED) this.used.push(...sources.flatMap((it) => this.directSpot(it) ?? []));
        if (to.variables[0] === "destination" && this.selectors.length < MOST_NOTED) this.selectors.push(...spots);
        for (const name of to.variables) this.variables.set(name, spots);
        for (const target of targets) this.store(target, sources, spots);
      };
      return hook(run, ...boundsOf(from.accesses), ...boundsOf(to.accesses));
    });
  }

  private comparisonHooks(stmt: Stmt, { hook, system, address }: Site): Expr[] {
    const comparison = comparisonOf(stmt) ?? limitOf(stmt);
    if (!comparison) return [];
    const { left, right, masks } = comparison;
    const sides = [left, right].map((side) => placesIn([side], masks ? "test_bits" : "")) as [Places, Places];
    const run = (first: Decimal, second: Decimal, ...values: number[]): void => {
      if (this.hints.length >= MOST_NOTED) return;
      const operands = sides.map((side, at) => {
        const extents = extentsOf(side.accesses, values, 2 * at * sides[0].accesses.length, system.memory.bytes);
        return { extents, spots: this.spotsOf(side, extents), value: at === 0 ? first : second };
      });
      for (const [at, { extents, spots, value }] of operands.entries()) {
        const opposite = operands[1 - at] as (typeof operands)[number];
        const constant = opposite.spots.length === 0;
        const skipped = extents[0] ? this.firstTagged(extents[0]) : 0;
        for (const spot of spots) {
          const other =
            typeof opposite.value === "string" ? opposite.value.substr(skipped, spot.length) : opposite.value;
          this.hints.push({ address, spot, value, other, constant });
        }
      }
    };
    return [hook(run, left, right, ...sides.flatMap(({ accesses }) => boundsOf(accesses)))];
  }

  /** Bytes that are moved, or changed one by one, stay what they were; anything else is computed from its sources. */
  private store({ address, length }: Extent, sources: readonly Extent[], spots: readonly Spot[]): void {
    const { tags } = this;
    const source = sources.find((it) => this.firstTagged(it) < it.length);
    if (source?.access.usage === "text") {
      const copied = Math.min(length, source.length);
      tags.copyWithin(address, source.address, source.address + copied);
      tags.fill(0, address + copied, address + length);
    } else tags.fill(spots.length > 0 ? 1 - this.computed.push(spots) : 0, address, address + length);
    if (spots.length > 0) this.tagged = Math.max(this.tagged, address + length);
  }

  /** An offset in the extent; its length, if it holds nothing of the input. */
  private firstTagged({ address, length }: Extent): number {
    const end = Math.min(length, this.tagged - address);
    for (let offset = 0; offset < end; offset++) if (this.tags[address + offset]) return offset;
    return length;
  }

  /** The first run of the input's own bytes in the extent. */
  private directSpot(extent: Extent): Spot | undefined {
    const skipped = this.firstTagged(extent);
    const [start, { usage }] = [extent.address + skipped, extent.access];
    // An empty extent is a numeral that was looked for and not found.
    const tag = skipped < extent.length || usage === "numeral" ? (this.tags[start] ?? 0) : 0;
    const record = this.records[(tag >> OFFSET_BITS) - 1];
    if (!record) return undefined;
    let length = 1;
    while (skipped + length < extent.length && this.tags[start + length] === tag + length) length++;
    const offset = tag & ((1 << OFFSET_BITS) - 1);
    return { file: record.file, index: record.index, offset, length, usage: usage === "edited" ? "packed" : usage };
  }

  /** The later sources first, since those of a running total are the oldest. */
  private spotsOf({ variables }: Places, extents: readonly Extent[]): readonly Spot[] {
    let spots = NONE;
    const add = (more: readonly Spot[]): void => {
      if (more.length > 0) spots = spots.length === 0 ? more : [...new Set([...more, ...spots])].slice(0, MOST_SPOTS);
    };
    for (const name of variables) add(this.variables.get(name) ?? NONE);
    for (const extent of extents) {
      const direct = this.directSpot(extent);
      const skipped = direct ? extent.length : this.firstTagged(extent);
      if (direct) add([direct]);
      else if (skipped < extent.length) add(this.computed[-(this.tags[extent.address + skipped] ?? 0)] ?? NONE);
    }
    return spots;
  }
}
