/** The six metrics of one or more programs, side by side. */
import type { Metrics } from "../wsl/metrics.ts";
import { table } from "./output.ts";

const HEADINGS: readonly (readonly [keyof Metrics, string])[] = [
  ["statements", "Statements"],
  ["expressions", "Expressions"],
  ["mccabe", "McCabe"],
  ["cfdf", "Control/data flow"],
  ["branchLoop", "Branch-loop"],
  ["structural", "Structural"],
];

export function metricsTable(title: string, rows: readonly (readonly [label: string, Metrics])[]): string {
  return table([
    [title, ...HEADINGS.map(([, heading]) => heading)],
    ...rows.map(([label, measured]) => [label, ...HEADINGS.map(([key]) => measured[key])]),
  ]);
}
