/** Turns a library procedure that works in place into an assignment, where the overlap of its operands cannot matter. */
import { constantOf } from "../../analysis/algebra/linear.ts";
import { difference, exactly, type Known, MODULE, type Range, rangeOf } from "../../analysis/algebra/ranges.ts";
import { effectsOf } from "../../analysis/flow/effects.ts";
import { addressOfStored, isStored, offsetFrom, partOf, type Stored } from "../../analysis/storage.ts";
import type { Expr, Of, Stmt } from "../../wsl/ast.ts";
import { assign, external } from "../../wsl/build.ts";
import { procedures } from "../../wsl/library/index.ts";

/** `assumed` is set if the operands are only taken not to overlap, because they are reached by unrelated pointers. */
export type Assignment = Readonly<{ statement: Stmt; assumed: boolean }>;

/** Tells whether one variable is ever computed from the other. */
export type Kinship = (first: string, second: string) => boolean;

export function asAssignment(call: Of<"service">, known: Known, areKin: Kinship): Assignment | undefined {
  const twin = procedures.get(call.name)?.twin;
  const [source, target] = [call.args[0], call.results[0]];
  if (!twin || !source || !target || !isStored(target)) return undefined;
  const assigning = (value: Expr, assumed = false): Assignment => ({
    statement: assign(target, value, call.origin),
    assumed,
  });
  const args = twin.args.map((role) => ({ source, target, targetLength: target.length })[role]);
  const value = twin.name ? external(twin.name, ...args) : source;
  if (!isStored(source)) return assigning(value);

  const fixedGap = offsetFrom(source, target);
  if (call.name === "move" && fixedGap === 1) return assigning(external("fill", partOf(source, 0, 1), target.length));
  const [from, to] = [rangeOf(addressOfStored(source), known), rangeOf(addressOfStored(target), known)];
  const gap =
    fixedGap === undefined
      ? from.base && from.base === to.base
        ? difference(to, from)
        : undefined
      : exactly(fixedGap);
  const harmful = harmfulGaps(call.name, source, target, known);
  if (gap && (gap.high < harmful.low || gap.low > harmful.high)) return assigning(value);
  if (fixedGap !== undefined) return undefined;
  if (gap) return from.base === MODULE && inSeparateFields(from, to, known) ? assigning(value, true) : undefined;
  const [first, second] = [source, target].map((place) => effectsOf(addressOfStored(place)).uses) as [
    string[],
    string[],
  ];
  return first.some((a) => second.some((b) => a === b || areKin(a, b))) ? undefined : assigning(value, true);
}

/** The distances from source to target at which a byte would be read after it had been replaced. */
function harmfulGaps(name: string, source: Stored, target: Stored, known: Known): Range {
  const [sourceLength, targetLength] = [source, target].map(
    ({ length }) => constantOf(length) ?? rangeOf(length, known).high,
  ) as [number, number];
  const isFixed = source.length.kind === "number" && target.length.kind === "number";
  if (name === "pack_into" && isFixed) return { low: 1 - targetLength, high: sourceLength - targetLength - 1 };
  const worksFromLeft = !["pack_into", "unpack_into", "move_offset", "translate_into"].includes(name);
  return { low: worksFromLeft ? 1 : 1 - targetLength, high: sourceLength - 1 };
}

function inSeparateFields(first: Range, second: Range, { lifted }: Known): boolean {
  const fieldsOf = ({ low, high }: Range) =>
    [low, high].filter(Number.isFinite).map((offset) => lifted.fieldAt(offset));
  const [a, b] = [fieldsOf(first), fieldsOf(second)];
  return a.length > 0 && b.length > 0 && a.every((field) => field && !b.includes(field));
}
