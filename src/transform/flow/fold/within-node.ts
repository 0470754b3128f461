/** Moves a value into the place where it is used, when that is soon after and nothing else needs it. */
import { sliceOf } from "../../../analysis/algebra/lengths.ts";
import { constantOf } from "../../../analysis/algebra/linear.ts";
import { knownAnywhere } from "../../../analysis/algebra/ranges.ts";
import { certainParts, EDITS, isCallOf, ownTraps } from "../../../analysis/algebra/traps.ts";
import { effectsOf, isInPlace } from "../../../analysis/flow/effects.ts";
import type { FlowNode } from "../../../analysis/flow/graph.ts";
import { mayChange } from "../../../analysis/flow/interference.ts";
import type { ReadonlyNameSet } from "../../../analysis/flow/name-set.ts";
import type { Lifted } from "../../../analysis/lifted.ts";
import {
  type Extent,
  fixedExtent,
  isStored,
  mayOverlap,
  offsetWithin,
  type Stored,
  samePlace,
} from "../../../analysis/storage.ts";
import type { Condition, Expr, Of, Stmt, Term } from "../../../wsl/ast.ts";
import { mergeOrigins } from "../../../wsl/build.ts";
import { termsOf } from "../../../wsl/statements.ts";
import { forEachTerm, sameTerm, someTerm, subterms } from "../../../wsl/terms.ts";
import { checksFor } from "../checks.ts";
import { joinedStores } from "./idioms.ts";
import { type Item, isStatement, substitute } from "./substitute.ts";

export type Surroundings = Readonly<{
  lifted: Lifted;
  liveAfter: ReadonlyNameSet;
  isWorkArea: (extent: Extent) => boolean;
}>;

/** The items that read what an assignment left, and what each term that reads it would become. */
type Readers = Readonly<{ indexes: readonly number[]; count: number; replace: (term: Term) => Term | undefined }>;

const FURTHEST = 40;
const LARGEST_STATEMENT = 22;

export function foldWithinNode(node: FlowNode, surroundings: Surroundings): boolean {
  const items: Item[] = node.test ? [...node.body, node.test] : [...node.body];
  let changed = false;
  for (let index = 0; index < items.length; index++) {
    const first = items[index] as Item;
    if (first.kind !== "assign") continue;
    const window = items.slice(index + 1, index + 1 + FURTHEST);
    const reachesEnd = index + 1 + FURTHEST >= items.length;
    const rewritten =
      joinedStores(first, window, surroundings.lifted) ?? moved(first, window, reachesEnd, surroundings);
    if (!rewritten) continue;
    if (node.test && reachesEnd && rewritten.at(-1) !== window.at(-1)) node.origin = mergeOrigins(node, first);
    items.splice(index, window.length + 1, ...rewritten);
    changed = true;
    index = Math.max(index - 3, -1);
  }
  if (changed && node.test) node.test = items.pop() as Condition;
  if (changed) node.body = items as Stmt[];
  return changed;
}

/** What the assignment and the items after it become, if it can go. */
function moved(
  assignment: Of<"assign">,
  after: readonly Item[],
  reachesEnd: boolean,
  surroundings: Surroundings,
): Item[] | undefined {
  const { lifted } = surroundings;
  const { target, value, origin } = assignment;
  const readers = isStored(target)
    ? readersOfStore(target, value, after, reachesEnd, surroundings)
    : target.kind === "variable" && !lifted.names.has(target.name)
      ? readersOfVariable(target.name, value, after, reachesEnd && !surroundings.liveAfter.has(target.name))
      : undefined;
  if (!readers || effectsOf(target).traps.length > 0) return undefined;
  if (readers.count === 0) return isStored(target) ? [...checksFor(value, origin), ...after] : undefined;
  if (readers.count > 1 && !(value.kind === "string" || isStored(value))) return undefined;
  if (!canReach(value, after, readers, lifted)) return undefined;

  const result: Item[] = [];
  for (const [index, item] of after.entries()) {
    const replaced = readers.indexes.includes(index) ? substitute(item, readers.replace, knownAnywhere(lifted)) : item;
    if (replaced && replaced !== item && !isAcceptable(replaced, item, assignment)) return undefined;
    if (replaced)
      result.push(
        replaced !== item && isStatement(replaced)
          ? { ...replaced, origin: mergeOrigins(replaced, assignment) }
          : replaced,
      );
  }
  return result;
}

function isAcceptable(replaced: Item, original: Item, moved: Of<"assign">): boolean {
  if (sizeOf(replaced) > Math.max(LARGEST_STATEMENT, sizeOf(original), sizeOf(moved))) return false;
  // Copying by way of another field is how a program moves bytes that overlap.
  const isCopy = replaced.kind === "assign" && isStored(replaced.target) && isStored(replaced.value);
  return !(isCopy && isStored(moved.target) && mayOverlap(replaced.target as Stored, replaced.value as Stored));
}

/** A place at a fixed address will read as one name. */
function sizeOf(item: Item | Term): number {
  if ("origin" in item) return termsOf(item).reduce((size, term) => size + sizeOf(term), 0);
  if (isStored(item) && effectsOf(item).uses.length === 0) return 1;
  return subterms(item).reduce((size, part) => size + sizeOf(part), 1);
}

function readersOfVariable(name: string, value: Expr, after: readonly Item[], deadAtEnd: boolean): Readers | undefined {
  const indexes: number[] = [];
  let count = 0;
  const replace = (term: Term) => (term.kind === "variable" && term.name === name ? value : undefined);
  for (const [index, item] of after.entries()) {
    const { uses, defines } = effectsOf(item);
    const reads = uses.filter((used) => used === name).length;
    if (reads > 0) indexes.push(index);
    count += reads;
    if (defines.includes(name)) return { indexes, count, replace };
  }
  return deadAtEnd ? { indexes, count, replace } : undefined;
}

function readersOfStore(
  place: Stored,
  value: Expr,
  after: readonly Item[],
  reachesEnd: boolean,
  { lifted, isWorkArea }: Surroundings,
): Readers | undefined {
  const extent = fixedExtent(place, lifted);
  const isWork = extent !== undefined && isWorkArea(extent);
  const mayTouch = (other: Stored): boolean =>
    mayOverlap(place, other) && !(isWork && effectsOf(other.start).uses.length + effectsOf(other.base).uses.length > 0);
  const parts = new Map<Term, Expr>();
  const indexes: number[] = [];
  let count = 0;
  const done = (): Readers => ({ indexes, count, replace: (term) => parts.get(term) });

  for (const [index, item] of after.entries()) {
    const { loads, stores, acts } = effectsOf(item);
    if (acts && !isWork) return undefined;
    const sources = editSources(item, place);
    for (const load of loads.filter((other) => mayTouch(other) && !sources.includes(other))) {
      const offset = offsetWithin(place, load);
      const length = constantOf(load.length);
      const part = samePlace(place, load)
        ? value
        : offset === undefined || length === undefined
          ? undefined
          : sliceOf(value, offset, length, lifted);
      if (!part || (item.kind === "service" && (item.results.includes(load) || isInPlace(item)))) return undefined;
      parts.set(load, part);
      if (indexes.at(-1) !== index) indexes.push(index);
      count++;
    }
    if (item.kind === "invoke") return count > 0 ? done() : undefined;
    if (item.kind === "assign" && stores.some((store) => offsetWithin(store, place) !== undefined)) return done();
    if (
      stores.some(mayTouch) ||
      (isStatement(item) && subterms(place).some((part) => mayChange(item, part as Expr, lifted)))
    )
      return undefined;
  }
  // A store that nothing reads is left alone: it may be meant for someone reading a dump.
  return isWork && reachesEnd && count > 0 ? done() : undefined;
}

/** The machine gives no meaning to an edit whose source overlaps its pattern. */
function editSources(item: Item, pattern: Stored): Term[] {
  const sources: Term[] = [];
  for (const whole of isStatement(item) ? termsOf(item) : [item])
    forEachTerm(
      whole,
      (term) =>
        void (
          isCallOf(term, ...EDITS) &&
          sameTerm(term.args[0] as Expr, pattern) &&
          sources.push(term.args[1] as Expr)
        ),
    );
  return sources;
}

/** Whether the value would be the same at each reader, and would fail at the same point among the program's acts. */
function canReach(value: Expr, after: readonly Item[], { indexes, replace }: Readers, lifted: Lifted): boolean {
  const passed = after.slice(0, indexes.at(-1)) as Stmt[];
  if (passed.some((statement) => mayChange(statement, value, lifted))) return false;
  const codes = new Set(effectsOf(value).traps);
  if (codes.size === 0) return true;
  const failsAlike = (traps: readonly string[]): boolean => traps.every((code) => codes.size === 1 && codes.has(code));
  if (passed.some((statement) => effectsOf(statement).acts || !failsAlike(effectsOf(statement).traps))) return false;

  const reader = after[indexes[0] as number] as Item;
  const terms = !isStatement(reader)
    ? [reader]
    : reader.kind === "assign"
      ? [reader.value, ...subterms(reader.target)]
      : "args" in reader
        ? reader.args
        : [];
  const surelyReads = (term: Term): boolean => replace(term) !== undefined || certainParts(term).some(surelyReads);
  const failsFirst = (term: Term): boolean => !failsAlike(ownTraps(term)) && !surelyReads(term);
  return terms.some(surelyReads) && !terms.some((term) => someTerm(term, failsFirst));
}
