/** Follows the bounds of integer variables through one routine. */

import type { Condition, Expr, Stmt } from "../../wsl/ast.ts";
import { external } from "../../wsl/build.ts";
import { EQUAL, HIGH, LOW, mirrored, outcomesOf } from "../algebra/comparisons.ts";
import { constantOf } from "../algebra/linear.ts";
import { negate } from "../algebra/logic.ts";
import {
  asNumber,
  fits,
  type Known,
  type Range,
  rangeOf,
  standingRange,
  union,
  withinDigits,
} from "../algebra/ranges.ts";
import { isCallOf, isInteger } from "../algebra/traps.ts";
import type { Lifted } from "../lifted.ts";
import { fixedExtent, isStored, type Stored } from "../storage.ts";
import { effectsOf } from "./effects.ts";
import { type FlowNode, iterate } from "./graph.ts";

/** A variable that is absent has its standing range. */
export type Bounds = ReadonlyMap<string, Range>;

/** Services whose result points into storage outside the module. Two results need not be the same place. */
const GIVE_POINTERS = new Set(["getmain", "get_locate", "put_locate"]);

/** Where a bound that keeps moving round a loop is put next. */
const LOWER_STOPS = [1, 0, -1, 1 - 2 ** 31, -(2 ** 31), -Infinity];
const UPPER_STOPS = [-1, 0, 255, 32767, 2 ** 24 - 2, 2 ** 24 - 1, 2 ** 31 - 2, 2 ** 31 - 1, Infinity];

export const knownFrom = (bounds: Bounds, lifted: Lifted): Known => ({
  lifted,
  variable: (name) => bounds.get(name) ?? standingRange(name, lifted),
  held: (place) => bounds.get(keyOf(place, lifted) ?? ""),
});

/** Packed numbers in the module have bounds too, under keys that no variable can have. */
function keyOf(place: Expr, lifted: Lifted): string | undefined {
  const extent = isStored(place) ? fixedExtent(place, lifted) : undefined;
  return extent && `${extent.offset},${extent.length}`;
}

function applyStores(statement: Stmt, bounds: Map<string, Range>, lifted: Lifted): void {
  const { stores, acts } = effectsOf(statement);
  if (stores.length === 0 && !acts) return;
  const [source] = statement.kind === "assign" && isCallOf(statement.value, "packed") ? statement.value.args : [];
  const range = source && rangeOf(isInteger(source) ? source : external("dec", source), knownFrom(bounds, lifted));
  for (const key of bounds.keys()) {
    if (!key.includes(",")) continue;
    const [offset, length] = key.split(",").map(Number) as [number, number];
    const spares = (place: Stored): boolean => {
      const extent = fixedExtent(place, lifted);
      return extent !== undefined && (extent.offset >= offset + length || offset >= extent.offset + extent.length);
    };
    if (acts || !stores.every(spares)) bounds.delete(key);
  }
  const [target] = stores;
  const key = range && target && keyOf(target, lifted);
  // A number that fills its field tells no more than the field's length does.
  if (key && fits(range, withinDigits(2 * (constantOf(target.length) as number) - 2))) bounds.set(key, asNumber(range));
}

export function applyStatement(statement: Stmt, bounds: Map<string, Range>, lifted: Lifted): void {
  for (const name of effectsOf(statement).defines) {
    if (lifted.statics.has(name)) continue;
    const range =
      statement.kind === "assign" ? rangeOf(statement.value, knownFrom(bounds, lifted)) : resultRange(statement);
    const standing = standingRange(name, lifted);
    if (range?.base) bounds.set(name, range);
    else if (range && (range.low > standing.low || range.high < standing.high))
      bounds.set(name, { low: Math.max(range.low, standing.low), high: Math.min(range.high, standing.high) });
    else bounds.delete(name);
  }
  applyStores(statement, bounds, lifted);
}

function resultRange(statement: Stmt): Range | undefined {
  if (statement.kind !== "service" || !GIVE_POINTERS.has(statement.name)) return undefined;
  return { low: -Infinity, high: Infinity, base: `${statement.name} ${statement.origin[0]}` };
}

/** The bounds where a condition holds, or undefined if it cannot. */
function assuming(test: Condition, bounds: Bounds, lifted: Lifted): Bounds | undefined {
  if (test.kind === "truth") return test.value ? bounds : undefined;
  if (test.kind === "and")
    return test.tests.reduce<Bounds | undefined>((sofar, part) => sofar && assuming(part, sofar, lifted), bounds);
  if (test.kind === "or") return test.tests.some((part) => assuming(part, bounds, lifted)) ? bounds : undefined;
  if (test.kind !== "relation" || !isInteger(test.left) || !isInteger(test.right)) return bounds;
  const outcomes = outcomesOf(test.operator);
  const left = narrowed(test.left, outcomes, test.right, bounds, lifted);
  return left && narrowed(test.right, mirrored(outcomes), test.left, left, lifted);
}

function narrowed(subject: Expr, outcomes: number, other: Expr, bounds: Bounds, lifted: Lifted): Bounds | undefined {
  if (subject.kind !== "variable" || lifted.names.has(subject.name)) return bounds;
  const known = knownFrom(bounds, lifted);
  const old = known.variable(subject.name);
  const given = rangeOf(other, known);
  if (old.base && old.base !== given.base) return bounds;
  const limit = old.base ? given : asNumber(given);
  const strictness = outcomes & EQUAL ? 0 : 1;
  let low = outcomes & LOW ? old.low : Math.max(old.low, limit.low + strictness);
  let high = outcomes & HIGH ? old.high : Math.min(old.high, limit.high - strictness);
  if (strictness && limit.low === limit.high) {
    if (low === limit.low) low++;
    if (high === limit.low) high--;
  }
  if (low > high) return undefined;
  return low === old.low && high === old.high
    ? bounds
    : new Map(bounds).set(subject.name, { low, high, base: old.base });
}

/** Gives back `old` itself if it already covers `added`. */
function joinBounds(old: Bounds, added: Bounds, widen = false): Bounds {
  let joined: Map<string, Range> | undefined;
  for (const [name, range] of old) {
    const other = added.get(name);
    const wider = other && union(range, other);
    if (wider && wider.base === range.base && wider.low === range.low && wider.high === range.high) continue;
    joined ??= new Map(old);
    if (wider) joined.set(name, widen ? widened(range, wider) : wider);
    else joined.delete(name);
  }
  return joined ?? old;
}

function widened(old: Range, { low, high, base }: Range): Range {
  if (base) return { low: low < old.low ? -Infinity : low, high: high > old.high ? Infinity : high, base };
  return {
    low: low < old.low ? (LOWER_STOPS.find((stop) => stop <= low) as number) : low,
    high: high > old.high ? (UPPER_STOPS.find((stop) => stop >= high) as number) : high,
  };
}

/** The bounds along each way out of a node; undefined for a way that is never taken. */
export function boundsOut(node: FlowNode, atEnd: Bounds, lifted: Lifted): (Bounds | undefined)[] {
  return node.test ? [assuming(node.test, atEnd, lifted), assuming(negate(node.test), atEnd, lifted)] : [atEnd];
}

/** The bounds at the start of each node, by index; undefined for a node that is never reached. */
export function boundsOf(nodes: readonly FlowNode[], atEntry: Bounds, lifted: Lifted): (Bounds | undefined)[] {
  const atStart: (Bounds | undefined)[] = nodes.map((_, index) => (index === 0 ? atEntry : undefined));
  iterate(nodes, (node) => {
    const start = atStart[node.index];
    if (!start) return [];
    const bounds = new Map(start);
    for (const statement of node.body) applyStatement(statement, bounds, lifted);
    const ways = boundsOut(node, bounds, lifted);
    return node.next.filter((next, way) => {
      const [old, added] = [atStart[next.index], ways[way]];
      if (added) atStart[next.index] = old ? joinBounds(old, added, next.index <= node.index) : added;
      return atStart[next.index] !== old;
    });
  });
  return atStart;
}
