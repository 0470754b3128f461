/** Replaying the tutorial with its proofs, and slicing a module of 10,000 lines. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { assemble } from "../src/hlasm/assemble.ts";
import type { Module } from "../src/hlasm/module.ts";
import { restructure } from "../src/restructure/restructure.ts";
import { sliceField } from "../src/transform/slicing/field.ts";
import { translate } from "../src/translate/translate.ts";
import { largeModule } from "./large-module.ts";
import { type Benchmark, costOfCommand, type Figure, inProject } from "./measure.ts";

export const measure: Benchmark = (scratch) => {
  const source = { file: join(scratch, "LARGE.asm"), text: largeModule(10_000) };
  writeFileSync(source.file, source.text);
  const { program: raw, layout } = translate(assemble(source)[0] as Module);
  const { program } = restructure(raw, layout);

  function slicing(field: string): Figure {
    const before = process.cpuUsage();
    const { lines } = sliceField(program, layout, field);
    return {
      what: `  slicing alone, for ${field}: ${lines.length} lines`,
      value: process.cpuUsage(before).user / 1e6,
      unit: "s",
    };
  }

  const replay = costOfCommand(["replay", inProject("examples/derivation/rainfall.derivation.json")], 1);
  const slice = costOfCommand(["slice", source.file, "SUM107"], 1);
  return [
    { what: "replay the tutorial (processor time)", value: replay.processorSeconds, unit: "s" },
    { what: "  peak memory", value: replay.megabytes, unit: "MB" },
    { what: "slice a 10,000-line source (processor time)", value: slice.processorSeconds, unit: "s" },
    ...["SUM107", "LINE"].map(slicing),
  ];
};
