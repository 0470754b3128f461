/** Makes an input smaller and plainer for as long as it still shows something. */
import { BLANK } from "./generate/values.ts";
import { type Input, overlaid, PARM, withRecords } from "./input.ts";

/** Gives the input to keep in place of a candidate; or nothing, if the candidate will not do. */
export type Judge = (candidate: Input) => Input | undefined;

/** The result is the last input that the judge kept. `hasPatience` is asked before each attempt. */
export function shrink(start: Input, judge: Judge, hasPatience: () => boolean): void {
  let best = start;
  const recordsOf = (name: string): readonly string[] => best.get(name) ?? [];
  function attempt(name: string, records: readonly string[]): boolean {
    const kept = hasPatience() ? judge(withRecords(best, name, records)) : undefined;
    best = kept ?? best;
    return kept !== undefined;
  }

  for (let before: Input | undefined; before !== best; ) {
    before = best;
    for (const name of best.keys())
      for (let size = recordsOf(name).length; size > 0; size = size === 1 ? 0 : Math.ceil(size / 2))
        for (let at = 0; at < recordsOf(name).length && hasPatience(); )
          if (!attempt(name, recordsOf(name).toSpliced(at, size))) at += size;
  }

  /** Blanks what does not matter, by halves. */
  function blank(name: string, index: number, offset: number, length: number): void {
    const record = recordsOf(name)[index] as string;
    const blanked = overlaid(record, offset, BLANK.repeat(length));
    if (blanked === record || !hasPatience() || attempt(name, recordsOf(name).with(index, blanked)) || length === 1)
      return;
    blank(name, index, offset, length >> 1);
    blank(name, index, offset + (length >> 1), length - (length >> 1));
  }
  for (const [name, records] of best)
    if (name !== PARM) for (const [index, record] of records.entries()) blank(name, index, 0, record.length);
}
