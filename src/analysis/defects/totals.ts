/** Finds packed totals that grow with the input, that few additions can overflow, and that nothing tests. */
import type { Expr, Of, Term } from "../../wsl/ast.ts";
import { hexLiteral } from "../../wsl/hex.ts";
import type { Note } from "../../wsl/note.ts";
import { termsOf } from "../../wsl/statements.ts";
import { forEachTerm } from "../../wsl/terms.ts";
import { constantValue, lengthOf } from "../algebra/lengths.ts";
import { constantOf } from "../algebra/linear.ts";
import { asNumber, knownAnywhere, rangeOf } from "../algebra/ranges.ts";
import { isCallOf } from "../algebra/traps.ts";
import { effectsOf } from "../flow/effects.ts";
import { type FlowNode, itemsOf } from "../flow/graph.ts";
import type { Lifted } from "../lifted.ts";
import { unchangingBytes } from "../module-storage.ts";
import { type Extent, fixedExtent, isStored, samePlace } from "../storage.ts";
import { ExtentBits, flowForward, type Item, type Mention } from "./whole-program.ts";

/** Any total overflows in the end. One that takes this many additions is not worth a finding. */
const MOST_ADDITIONS = 100_000;
const INPUTS = ["get", "get_locate", "xread"];

type Addition = Readonly<{ total: Extent; amount: Expr }>;

function additionIn(item: Item, lifted: Lifted): Addition | undefined {
  if (item.kind !== "assign" || !isStored(item.target) || !isCallOf(item.value, "ap", "sp")) return undefined;
  const [old, amount] = item.value.args;
  const total = fixedExtent(item.target, lifted);
  return total && amount && old && isStored(old) && samePlace(old, item.target) ? { total, amount } : undefined;
}

export function uncheckedTotals(nodes: readonly FlowNode[], mention: Mention, lifted: Lifted): Note[] {
  const items = [...new Set(nodes.flatMap(itemsOf))];
  const totals = new ExtentBits();
  for (const item of items) {
    const addition = additionIn(item, lifted);
    if (addition) totals.add(addition.total);
  }
  if (totals.all === 0n) return [];

  const bitsOf = (places: readonly Of<"segment">[]): bigint =>
    places.flatMap((place) => fixedExtent(place, lifted) ?? []).reduce((bits, at) => bits | totals.overlapping(at), 0n);
  const tested = items.flatMap(limitsTested).reduce((bits, term) => bits | bitsOf(effectsOf(term).loads), 0n);
  const masks = new Map(
    items.map((item) => {
      const stored = bitsOf(effectsOf(item).stores);
      const addition = additionIn(item, lifted);
      return [item, addition ? { added: totals.exactly(addition.total), reset: 0n } : { added: 0n, reset: stored }];
    }),
  );
  const largest = largestAmounts(items, lifted);
  const notes = new Map<number, Note>();
  // The two sets: totals added to since they were last reset, and those of them that a record was read after.
  flowForward(nodes, {
    atLoad: [0n, 0n],
    calledAgain: false,
    step([growing, carried], item) {
      const { added, reset } = masks.get(item) ?? { added: 0n, reset: 0n };
      const reads = item.kind === "service" && INPUTS.includes(item.name);
      return [(growing | added) & ~reset, (reads ? growing : carried) & ~reset];
    },
    inspect([, carried], item, origin) {
      const addition = carried & ~tested & (masks.get(item)?.added ?? 0n) ? additionIn(item, lifted) : undefined;
      if (!addition || notes.has(addition.total.offset)) return;
      const digits = 2 * addition.total.length - 1;
      const additions = Math.ceil(10 ** digits / largest(addition.amount));
      if (!(additions < MOST_ADDITIONS)) return;
      const { name, line } = mention(addition.total.offset, origin);
      const enough = `${Math.max(additions, 2).toLocaleString("en-US")} additions`;
      const message = `${name} holds ${digits} digit${digits > 1 ? "s" : ""}; ${enough} can overflow it, and nothing tests for that`;
      notes.set(addition.total.offset, { code: "unchecked-total", line, message });
    },
  });
  return [...notes.values()];
}

/** Tests for overflow, and comparisons with anything but zero, such as that of a line count with the page size. */
function limitsTested(item: Item): Term[] {
  const tests: Term[] = [];
  for (const whole of "origin" in item ? termsOf(item) : [item])
    forEachTerm(whole, (term) => {
      const isLimit = term.kind === "relation" && constantOf(term.left) !== 0 && constantOf(term.right) !== 0;
      if (isLimit || isCallOf(term, "overflows_digits", "compare")) tests.push(term);
    });
  return tests;
}

/**
 * The most that an amount can be for one record: by the size of an input field, or by what is put into a work field.
 * NaN where that is not known, since a work field's own size says little.
 */
function largestAmounts(items: readonly Item[], lifted: Lifted): (amount: Expr) => number {
  const stored = new Map<number, Expr[]>();
  for (const item of items) {
    const extent = item.kind === "assign" && isStored(item.target) ? fixedExtent(item.target, lifted) : undefined;
    if (item.kind !== "assign" || !extent) continue;
    const values = stored.get(extent.offset) ?? [];
    values.push(additionIn(item, lifted)?.amount ?? item.value);
    stored.set(extent.offset, values);
  }
  const isUnchanging = unchangingBytes(items, lifted);
  const known = new Map<number, number>();
  const capacity = (expr: Expr): number => 10 ** (2 * (lengthOf(expr, lifted) ?? Number.NaN) - 1) - 1;

  function ofField(place: Of<"segment">): number {
    const extent = fixedExtent(place, lifted);
    const offset = extent?.offset ?? -1;
    if (extent && isUnchanging(extent)) return largest(hexLiteral(lifted.initial(offset, extent.length)));
    const values = stored.get(offset);
    if (!values) return capacity(place);
    if (!known.has(offset)) {
      known.set(offset, Number.NaN);
      known.set(offset, Math.min(capacity(place), Math.max(...values.map(largest))));
    }
    return known.get(offset) as number;
  }

  function largest(amount: Expr): number {
    const constant = constantValue({ kind: "external", name: "dec", args: [amount] }, lifted);
    if (constant !== undefined) return Math.abs(Number(constant));
    if (isStored(amount)) return ofField(amount);
    const [operand] = amount.kind === "external" ? amount.args : [];
    if (operand && isCallOf(amount, "packed")) return Math.min(capacity(amount), largest(operand));
    if (operand && isCallOf(amount, "dec")) return largest(operand);
    if (operand && isCallOf(amount, "pack"))
      return Math.min(capacity(amount), 10 ** (lengthOf(operand, lifted) ?? Number.NaN) - 1);
    return isCallOf(amount, "zoned") ? asNumber(rangeOf(amount, knownAnywhere(lifted))).high : Number.NaN;
  }
  return largest;
}
