/** `npm run bench [NAME...]` runs each NAME.bench.ts, or all of them. Exits 1 if a target is missed. */
import { readdirSync } from "node:fs";
import { type Benchmark, type Figure, inProject, inScratch } from "./measure.ts";

const SUFFIX = ".bench.ts";

const meets = ({ value, target }: Figure): boolean =>
  !target || ("atMost" in target ? value <= target.atMost : value >= target.atLeast);

function describe(figure: Figure): string {
  const { what, value, unit, target, peer } = figure;
  const amount = (number: number): string =>
    `${number.toLocaleString("en-US", { maximumFractionDigits: number < 100 ? 2 : 0 })} ${unit}`;
  const bound =
    target && ("atMost" in target ? `at most ${amount(target.atMost)}` : `at least ${amount(target.atLeast)}`);
  const remarks = [bound && `target ${bound}: ${meets(figure) ? "met" : "MISSED"}`, peer && `peer: ${peer}`];
  return `  ${what.padEnd(56)} ${amount(value).padStart(20)}   ${remarks.filter(Boolean).join("; ")}`.trimEnd();
}

const known = readdirSync(inProject("bench"))
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const wanted = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = wanted.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark ${unknown}. There are: ${known.join(", ")}`);
  process.exit(1);
}

for (const name of wanted) {
  console.log(name);
  const { measure }: { measure: Benchmark } = await import(`./${name}${SUFFIX}`);
  const figures = await inScratch(measure);
  for (const figure of figures) console.log(describe(figure));
  if (!figures.every(meets)) process.exitCode = 1;
}
