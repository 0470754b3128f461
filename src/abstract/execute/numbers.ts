/** Taking fields for integers, and collecting what must hold for that to be right. */

import { byCases, mapOutcomes, outcomesOf } from "../terms/choice.ts";
import { leastMarked, type Require, readDecimal, type Signed } from "../terms/decimal.ts";
import {
  digitRange,
  isNegative,
  linearOf,
  number,
  type Range,
  rangeOf,
  signedRange,
  within,
} from "../terms/integers.ts";
import { label, labelOf } from "../terms/labels.ts";
import { isRecord, recordIn } from "../terms/lists.ts";
import { and, truth } from "../terms/logic.ts";
import { replacing } from "../terms/rewrite.ts";
import { arg, make, type Term, TRUE } from "../terms/term.ts";
import { piecesOf, readBinary, slice, sourceOf } from "../terms/text.ts";
import type { Step } from "./path.ts";

export const nameOf = (term: Term, otherwise = "the result"): string => {
  const { name = "", rank = 0 } = labelOf(term) ?? {};
  return name.startsWith(" ") ? otherwise : (rank === 99 ? name.replace(/^r(\d+).*/, "R$1") : name) || otherwise;
};

function room([low, high]: Range): string {
  if (low === -high) return `${`${high}`.length} digits`;
  return `${(high - low).toString(2).length} bits`;
}

export function demandFit(step: Step, n: Term, range: Range, named: Term = n, when = step.when): void {
  const message = `${nameOf(named)} fits in ${room(range)}`;
  // A pointer or counter that moves along a table fits everywhere if it fits at both ends.
  const index = linearOf(n).parts.find(([part]) => part.op === "index")?.[0];
  const ends = index ? rangeOf(index).map((end) => replacing([[index, number(end)]])(n)) : [n];
  const isSigned = range[0] < 0n;
  step.trace.demand(
    isSigned ? and(...ends.map((end) => within(end, range))) : within(n, range),
    when,
    "fits",
    message,
    labelOf(named)?.line ?? step.line,
  );
}

function describeField({ world }: Step, bytes: Term): string | undefined {
  const { base, from } = sourceOf(bytes);
  const file = isRecord(base) ? [...world.inputs].find(({ record }) => record === recordIn(base)) : undefined;
  const columns = `the field in columns ${from / 2 + 1} to ${(from + bytes.width) / 2} of ${file?.ddname}`;
  return file && (world.fieldNames.get(slice(file.record, from, bytes.width)) ?? columns);
}

/** The value of packed bytes, or of an integer. */
export function decimalOf(step: Step, value: Term, isShown = false): Signed {
  if (value.sort === "integer") return { value, minus: isNegative(value) };
  // One of several results is asked to fit as a whole, so that a total is asked once, however it was reached.
  const bodies = outcomesOf(value)
    .map((outcome) => slice(outcome, 0, outcome.width - 1))
    .filter(({ op }) => op !== "text");
  const isWhole = value.op === "choice" && bodies.every(({ op }) => op === "digits");
  const require: Require = (test, when, subject) => {
    const atom = test.args[0];
    if (isWhole && subject.op === "digits") return;
    if (atom?.op === "within") return demandFit(step, arg(atom), atom.factors as Range, subject, when);
    if (test === TRUE) return;
    if (subject.op === "digits")
      return step.trace.demand(test, when, "fits", `${nameOf(subject)} fits in its field`, step.line);
    const name = describeField(step, subject) ?? nameOf(value, "the field");
    const notation = atom?.op !== "valid" || atom.name === "packed" ? "packed" : "zoned";
    step.trace.demand(
      test,
      when,
      "valid-number",
      `${name} is a valid ${notation} number wherever it is used`,
      step.line,
    );
  };
  const signed = readDecimal(value, step.when, require, isShown);
  if (isWhole && bodies[0]) demandFit(step, signed.value, digitRange(value.width - 1), bodies[0]);
  if (signed.value.op !== "read") label(signed.value, labelOf(value));
  return signed;
}

export function binaryOf(step: Step, value: Term): Term {
  byCases(value, (outcome, when) => {
    if (outcome.op === "binary")
      demandFit(step, arg(outcome), signedRange(4 * outcome.width), outcome, and(step.when, when));
    return TRUE;
  });
  return readBinary(value, true);
}

/** A register's value, which is only asked to fit if it is used. */
export function wrapped(n: Term, range: Range): Term {
  return within(n, range) === TRUE ? n : make("wrapped", "integer", { args: [n], factors: range });
}

export function unwrapped(step: Step, value: Term): Term {
  if (!outcomesOf(value).some(({ op }) => op === "wrapped")) return value;
  for (const outcome of outcomesOf(value)) {
    if (outcome.op !== "wrapped") continue;
    const when = and(
      step.when,
      mapOutcomes(value, (other) => truth(other === outcome)),
    );
    demandFit(step, arg(outcome), outcome.factors as Range, outcome, when);
  }
  return mapOutcomes(value, (outcome) => (outcome.op === "wrapped" ? arg(outcome) : outcome));
}

/** Names a value, and the number within it, after the place where it is kept. */
export function nameAfter({ world, line }: Step, value: Term, name: string): void {
  const given = world.labelFor(name, line);
  if (value.op === "slice" && isRecord(arg(value))) {
    const field = slice(recordIn(arg(value)), Number(value.value), value.width);
    if (!world.fieldNames.has(field)) world.fieldNames.set(field, name);
    return;
  }
  if (!world.namesValues) return;
  if (value.op !== "read") label(value, given);
  const { base } = sourceOf(piecesOf(value)[0] as Term);
  if (base.op !== "digits" && base.op !== "binary" && base.op !== "wrapped") return;
  if (!labelOf(base)) label(base, given);
  if (arg(base).op !== "read" && (base === value || base === piecesOf(value)[0])) label(arg(base), given);
}

export function unmarkedMessage(marks: Term): string {
  const limit = leastMarked(marks.name) - 1n;
  const range = limit === 0n ? "zero" : `between -${limit} and ${limit}`;
  return `${nameOf(arg(marks), "the number edited")} is never ${range}; else EDMK marks no digit, and this store goes astray`;
}

/** Packed bytes that are about to be shown. Digits lost on the way into them would otherwise go unsaid. */
export function shown(step: Step, value: Term): Term {
  mapOutcomes(value, (outcome) => {
    const { base } = sourceOf(piecesOf(outcome)[0] as Term);
    const when = and(
      step.when,
      mapOutcomes(value, (other) => truth(other === outcome)),
    );
    if (base.op === "digits") demandFit(step, arg(base), digitRange(base.width), base, when);
    return TRUE;
  });
  return value;
}
