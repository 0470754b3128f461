/** All the recorded Hercules vectors that C can run. */
import { QUICK } from "../src/emit/c/testing.ts";
import { isBeyondWide, mismatches, vectors } from "../test/c/hercules.ts";
import type { Benchmark } from "./measure.ts";

const BATCH = 1500;

export const measure: Benchmark = () => {
  const all = vectors();
  const batches = Array.from({ length: Math.ceil(all.length / BATCH) }, (_, at) =>
    all.slice(at * BATCH, (at + 1) * BATCH),
  );
  const found = batches.flatMap((batch) => mismatches(batch, QUICK));
  const wrong = found.filter((each) => !isBeyondWide(each));
  for (const { mnemonic, recorded, found } of wrong.slice(0, 20))
    console.log(`  ${mnemonic}: ${found}, not ${recorded}`);
  return [
    {
      what: `vectors of ${new Set(all.map(({ mnemonic }) => mnemonic)).size} instructions`,
      value: all.length,
      unit: "cases",
    },
    { what: "  stop, needing over 126 bits", value: found.length - wrong.length, unit: "cases" },
    { what: "  differ from Hercules", value: wrong.length, unit: "cases", target: { atMost: 0 } },
  ];
};
